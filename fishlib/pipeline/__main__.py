"""The Snakefile's steps, as `python -m fishlib.pipeline STEP ARGUMENTS`."""

import json
import shutil
import sys
from collections.abc import Callable
from pathlib import Path

from fishlib.errors import SolverError
from fishlib.pipeline.draws import save_draws


def run(notebook: str, executed: str, results: str, parameters: str, log: str) -> None:
    from fishlib.pipeline.execute import NotebookError, execute

    try:
        execute(Path(notebook), Path(executed), Path(results), json.loads(parameters), Path(log))
    except NotebookError as error:
        sys.exit(str(error))
    for kind in ("figures", "tables"):
        Path(results, kind).mkdir(parents=True, exist_ok=True)


def draw(study: str, output: str, seed: str) -> None:
    """Make the bootstrap draws that the output's name calls for."""
    first, last = map(int, Path(output).stem.split("-"))
    try:
        save_draws(study, output, first, last, int(seed))
    except (ValueError, SolverError) as error:
        sys.exit(str(error))


def report(notebook: str, folder: str, parameters: str, log: str) -> None:
    """Run the report's notebook on a study, and leave it as a page beside its files."""
    import nbformat

    from fishlib.pipeline.page import as_page

    executed = Path(folder, "report.ipynb")
    run(notebook, str(executed), folder, parameters, log)
    page = as_page(nbformat.read(executed, 4), f"Fishery report: {Path(folder).name}")
    executed.with_suffix(".html").write_text(page, encoding="utf-8")
    print(f"The report is {executed.with_suffix('.html')}")


def publish(results: str, figures: str, tables: str) -> None:
    """Copy a finished notebook's files to where they are committed."""
    for kind, target in [("figures", figures), ("tables", tables)]:
        shutil.copytree(Path(results, kind), target, copy_function=shutil.copy, dirs_exist_ok=True)


def gather(ledger: str, *results: str) -> None:
    """Join the studies' ledgers under one header."""
    parts = [Path(folder, "tables/ledger.csv").read_bytes().split(b"\n", 1) for folder in results]
    Path(ledger).write_bytes(parts[0][0] + b"\n" + b"".join(rows for _, rows in parts))


def refresh(*paths: str) -> None:
    """Replace notebooks, the second half of the paths, by their executed copies, the first."""
    half = len(paths) // 2
    for executed, committed in zip(map(Path, paths[:half]), map(Path, paths[half:]), strict=True):
        if executed.read_bytes() != committed.read_bytes():
            committed.write_bytes(executed.read_bytes())
            print(f"refreshed {committed}")


def site(entries: str, ledger: str, target: str) -> None:
    from fishlib.pipeline.site.build import build_site

    build_site(json.loads(entries), Path(ledger), Path(target))


STEPS: list[Callable[..., None]] = [run, draw, report, publish, gather, refresh, site]

if __name__ == "__main__":
    {step.__name__: step for step in STEPS}[sys.argv[1]](*sys.argv[2:])
