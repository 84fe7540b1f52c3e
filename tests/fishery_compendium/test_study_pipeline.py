"""Reports on users' studies, through the real Snakefile and the real notebook."""

import os
import re
import shutil
import signal
import subprocess
import sys
import time

import nbformat
import openpyxl
import pandas as pd
import pytest
from helpers import ROOT, snakemake
from numpy.testing import assert_allclose

import fishlib as fl
from fishery_advice.report.write import Report, Settings
from fishery_compendium.pipeline import studies
from fishery_compendium.pipeline.sameness import same_picture, table_changes

AWKWARD = "l'été {x} $(touch oops); 2"
STOCK, FLEET = "<script>*a*_$x$", "=1+1"


@pytest.fixture
def project(tmp_path):
    for folder in ("profiles", "rules", "data/inrh"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    (tmp_path / "notebooks").mkdir()
    for file in ("Snakefile", "environment.yml", "notebooks/report_your_fishery.ipynb"):
        shutil.copy(ROOT / file, tmp_path / file)
    (tmp_path / "config.yaml").write_text("notebooks: {report: []}\ndraws: 12\ndraws_per_job: 7\n")

    study = tmp_path / "data/studies" / AWKWARD
    study.mkdir(parents=True)
    (study / "stocks.csv").write_text(f"stock,price\n{STOCK},3")
    (study / "fleets.csv").write_text(f"fleet,stock,cost,count\n{FLEET},{STOCK},6,5")
    series = pd.read_csv(ROOT / "data/studies/example/series.csv").query("stock == 'anchovy'")
    series.iloc[:, 1:4].set_axis(["year", "catch", "effort"], axis=1).to_csv(
        study / "series.csv", index=False
    )
    return tmp_path


def test_reports_through_a_cluster_beside_a_broken_study(project):
    (project / "data/inrh/fleets.csv").write_text("fleet,stock,q,cost\na,centrall,1,1")
    submit = project / "submit"
    submit.write_text(
        '#!/bin/sh\necho "$1 $2" >> submitted\nsh "$3" >> cluster.log 2>&1 &\necho $!\n'
    )
    submit.chmod(0o755)
    snakemake(
        project,
        "studies",
        "--executor",
        "cluster-generic",
        "--jobs",
        "2",
        "--seconds-between-status-checks",
        "1",
        "--cluster-generic-submit-cmd",
        "./submit {rule} {resources.mem_mb}",
        fails=True,
    )
    assert (
        sorted((project / "submitted").read_text().split("\n")[:-1])
        == ["analyse 2000"] + ["draws 2000"] * 2 + ["study 2000"] * 2
    )
    assert re.search("row 2.*did you mean 'central'", (project / "cluster.log").read_text())
    (folder,) = (project / "build/studies").iterdir()
    assert folder.name == "l-été-x-touch-oops-2" and not list(project.rglob("oops"))

    page = (folder / "report.html").read_text(encoding="utf-8")
    assert "<script" not in page and "&lt;script&gt;*a*_$x$" in page and "data:image/png" in page
    cell = openpyxl.load_workbook(folder / "results.xlsx")["fleets"]["A2"]
    assert (cell.value, cell.data_type) == (FLEET, "s")
    assert f"\n'{FLEET}," in (folder / "tables/fleets.csv").read_text()

    study = fl.Study(project / "data/studies" / AWKWARD, default_fit="state-space")
    unsplit = study.bootstrap(12, progress=False)
    saved = pd.read_csv(folder / "tables/intervals.csv")[["estimate", "low", "high"]]
    assert_allclose(saved, unsplit.intervals().dropna(), rtol=1e-7, atol=1e-9)


def test_the_notebook_and_the_report_on_its_study_share_one_analysis(project):
    study = project / "data/studies/mixed"
    (project / "data/studies" / AWKWARD).rename(study)
    (project / "config.yaml").write_text("notebooks: {report: []}\n")
    assert snakemake(project, "report", "build/studies/mixed").count("Fitting and solving") == 1
    notebook = nbformat.read(project / "build/notebooks/report.ipynb", 4)
    source = nbformat.read(project / "notebooks/report_your_fishery.ipynb", 4)
    assert [(c.source, c.get("execution_count")) for c in notebook.cells] == [
        (c.source, c.get("execution_count")) for c in source.cells
    ]

    # The pictures of the fits were drawn once for both, and are what a lone report would draw.
    alone = Report(study, Settings(draws=0)).save(project / "alone").parent
    for folder in ("build/results/report", "build/studies/mixed"):
        assert same_picture(project / folder / "figures/fit_1.png", alone / "figures/fit_1.png")
        assert not table_changes(project / folder / "tables/fit_1.csv", alone / "tables/fit_1.csv")
    assert (project / "figures/report/fit_1.pdf").read_bytes().startswith(b"%PDF")

    (study / "series.csv").write_text("not to be read again")
    saved = [project / "build/analyses/mixed.pickle"]
    assert Report(study, Settings(), saved).spread.made == 1000
    with pytest.raises(ValueError, match="series.csv"):  # other settings need new work
        Report(study, Settings(seed=1), saved)


def test_a_typo_in_a_workbook_has_the_last_word(project):
    book = openpyxl.load_workbook(ROOT / "tests/release/f3217ce/template.xlsx")
    book["fleets"]["B3"] = "anchovvy"
    book.save(project / "typo.xlsx")
    lines = snakemake(project, "--config", "study=typo.xlsx", fails=True).splitlines()
    assert re.search("typo.xlsx, sheet 'fleets', row 3.*did you mean 'anchovy'", lines[-1])
    assert sum("Error in rule" in line for line in lines) == 1


def test_no_error_in_a_study_stops_the_planning(project, monkeypatch):
    monkeypatch.setattr(studies, "find_tables", lambda path: [][0])
    jobs = studies.StudyJobs({"inrh": project / "data/inrh"}, {"draws": 50}, {}, 5)
    assert jobs.draws("inrh") == []


def test_a_killed_run_resumes(project):
    arguments = ["--cores", "1", "--until", "draws", "--config", f"study=data/studies/{AWKWARD}"]
    log = project / "first.log"
    with log.open("w") as output:
        first = subprocess.Popen(
            [sys.executable, "-m", "snakemake", *arguments],
            cwd=project,
            stdout=output,
            stderr=output,
            start_new_session=True,
        )
    while len(started := re.findall(r"Drawing (\S+)", log.read_text())) < 2:
        assert first.poll() is None, log.read_text()
        time.sleep(0.02)
    os.killpg(first.pid, signal.SIGSTOP)
    try:
        assert "Another run" in snakemake(project, *arguments, fails=True)
    finally:
        os.killpg(first.pid, signal.SIGKILL)
        first.wait()
    assert re.findall(r"Drawing (\S+)", snakemake(project, *arguments)) == started[1:]
    assert len(list(project.glob("build/draws/*/*.pickle"))) == 2
    (project / "data/studies" / AWKWARD / "stocks.csv").write_text(f"stock,price\n{STOCK},4")
    assert snakemake(project, "--dry-run", *arguments).count("Drawing") == 2


def test_snakemake_accepts_the_slurm_profile(project):
    output = snakemake(
        project, "--profile", "profiles/slurm", "--dry-run", "--config", "study=data/inrh"
    )
    assert "profiles/slurm" in output and "Reporting on inrh" in output and "Drawing" not in output


@pytest.mark.parametrize(("typed", "misread"), [("2024_25", "202425"), ("2024.10", "2024.1")])
@pytest.mark.parametrize("place", ["command", "config.yaml", "other.yaml"])
def test_a_study_named_like_a_number_is_the_folder_that_was_typed(project, typed, misread, place):
    for name in (typed, misread):
        shutil.copytree(project / "data/inrh", project / name)
    arguments = {
        "command": ["--config", f"study={typed}"],
        "config.yaml": [],
        "other.yaml": ["--configfile", "other.yaml"],
    }
    if place != "command":
        with (project / place).open("a") as file:
            file.write(f"study: {typed}\n")
    output = snakemake(project, "--dry-run", "--printshellcmds", *arguments[place])
    assert f" report {project / typed} " in output


def test_a_cluster_job_reads_the_study_that_was_typed(project):
    shutil.copytree(project / "data/inrh", project / "2024.10")
    cluster = ["--executor", "cluster-generic", "--cluster-generic-submit-cmd", "sh"]
    pace = ["--jobs", "1", "--seconds-between-status-checks", "1"]
    snakemake(project, *cluster, *pace, "--config", "study=2024.10")
    assert (project / "build/studies/2024-10/report.html").is_file()
