"""The names that outside scripts rely on: flags, Snakemake targets, and a report's columns."""

import contextlib
import csv
import html
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import openpyxl
from observe import printed_by

import fishlib

CHECKOUT = Path(fishlib.__file__).parents[1]
DOCUMENTED_OUTPUTS = ("build/site", "build/studies/", "build/notebooks/")


def flags(*commands):
    """Each command's flags, and the choices that they offer."""
    found = {}
    for command in commands:
        usage = printed_by(command, "--help").split("\n\n")[0]
        found[command] = re.findall(r"-[\w-]+", re.sub(r"\{.*?\}", "", usage))
        for flag, choices in re.findall(r"(--[\w-]+)\s+\{(.*?)\}", usage):
            found[f"{command} {flag}"] = choices.split(",")
    return found


@contextlib.contextmanager
def copy_of_the_workflow():
    """A folder in which Snakemake and notebooks can work without touching the checkout."""
    with TemporaryDirectory() as name:
        for folder in ("data", "notebooks", "profiles", "rules"):
            shutil.copytree(CHECKOUT / folder, Path(name, folder))
        for file in ("Snakefile", "config.yaml", "environment.yml"):
            shutil.copy(CHECKOUT / file, name)
        yield Path(name)


def targets():
    """The rules that Snakemake can be asked for, and the outputs that the manual names."""

    def first_words(option):
        done = subprocess.run(
            [sys.executable, "-m", "snakemake", option],
            cwd=folder,
            env=os.environ | {"PYTHONPATH": str(CHECKOUT)},
            capture_output=True,
            text=True,
        )
        assert done.returncode == 0, done.stderr
        return sorted(line.split()[0] for line in done.stdout.splitlines() if line.strip())

    with copy_of_the_workflow() as folder:
        rules = first_words("--list-target-rules")
        outputs = first_words("--summary")
    return {"rules": rules, "paths": [p for p in outputs if p.startswith(DOCUMENTED_OUTPUTS)]}


def report_columns(study, *options):
    """The files that `fishlib report` writes, and the titles in each CSV file and each sheet."""
    with TemporaryDirectory() as name:
        folder = Path(name)
        printed_by("report", study, "--output", folder, *options)
        found = {"files": sorted(p.relative_to(folder).as_posix() for p in folder.rglob("*.*"))}
        for file in sorted(folder.glob("tables/*.csv")):
            found[file.name] = next(csv.reader(file.read_text("utf-8").splitlines()))
        for sheet in openpyxl.load_workbook(folder / "results.xlsx"):
            found[f"sheet {sheet.title}"] = [cell.value for cell in sheet[1]]
    return found


def page_columns(study, *options):
    """The titles of the tables in `report.html`, which the report's notebook saves as CSV files."""
    with TemporaryDirectory() as name:
        printed_by("report", study, "--output", name, *options)
        page = Path(name, "report.html").read_text("utf-8")
    return {"titles": sorted(set(map(html.unescape, re.findall(r"<th [^>]*>(.*?)</th>", page))))}


def notebook_columns():
    """The titles in each table that the target `report` publishes."""
    files = sorted((CHECKOUT / "tables/report").glob("*.csv"))
    return {file.name: next(csv.reader(file.read_text("utf-8").splitlines())) for file in files}
