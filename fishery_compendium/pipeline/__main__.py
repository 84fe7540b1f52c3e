"""The Snakefile's steps, as `python -m fishery_compendium.pipeline STEP ARGUMENTS`."""

import json
import sys
import traceback
from collections.abc import Callable
from pathlib import Path

from fishery_compendium.pipeline import publish as committed
from fishery_compendium.pipeline.supervise import record_failure
from fishlib.errors import SolverError


def run(notebook: str, executed: str, results: str, parameters: str, log: str, *work: str) -> None:
    from fishery_compendium.pipeline.execute import execute

    execute(Path(notebook), Path(executed), Path(results), json.loads(parameters), Path(log), work)
    Path(results).mkdir(parents=True, exist_ok=True)


def analyse(study: str, output: str, settings: str, draws: str) -> None:
    """Fit and solve a study, picture its fits, and make so many draws, for several jobs to use."""
    from fishery_advice.report import spread
    from fishery_advice.report.analysis import Analysis, Settings
    from fishery_advice.report.details import fit_pictures
    from fishery_advice.report.drawn import drawn
    from fishery_advice.report.saved import Work
    from fishlib.drawing.canvas import use_style

    try:
        analysis = Analysis(Path(study), Settings(**json.loads(settings)))
    except (ValueError, SolverError):  # the report meets it too, and says it once
        Work().save(Path(output))
    else:
        use_style()
        fits = [each._replace(figure=drawn(each.figure)) for each in fit_pictures(analysis)]
        pieces = spread.draw(analysis, range(int(draws)))
        Work(analysis, tuple(pieces), tuple(fits)).save(Path(output))


def draw(study: str, output: str, settings: str, analysed: str) -> None:
    """Make the draws that the output's name calls for."""
    from fishery_advice.report import spread
    from fishery_advice.report.analysis import Settings
    from fishery_advice.report.saved import Work, load

    first, last = map(int, Path(output).stem.split("-"))
    analysis = load([Path(analysed)], Path(study), Settings(**json.loads(settings))).analysis
    pieces = spread.draw(analysis, range(first, last + 1)) if analysis else []
    Work(pieces=tuple(pieces)).save(Path(output))


def report(study: str, folder: str, settings: str, *work: str) -> None:
    from fishery_advice.report.write import Report, Settings

    try:
        made = Report(Path(study), Settings(**json.loads(settings)), list(map(Path, work)))
    except (ValueError, SolverError) as error:
        raise ValueError(f"There is no report on {Path(folder).name}:\n{error}") from None
    print(f"The report is {made.save(Path(folder))}")


def publish(results: str, figures: str, tables: str, receipt: str) -> None:
    committed.publish(Path(results), Path(figures), Path(tables), Path(receipt))


def gather(ledger: str, receipt: str, *tables: str) -> None:
    committed.gather(list(map(Path, tables)), Path(ledger), Path(receipt))


def refresh(*paths: str) -> None:
    """The first half of the paths are executed copies, and the second half their notebooks."""
    half, refused = len(paths) // 2, []
    for executed, notebook in zip(paths[:half], paths[half:], strict=True):
        try:
            if committed.refresh(Path(executed), Path(notebook)):
                print(f"refreshed {notebook}")
        except ValueError as error:
            refused.append(str(error))
    if refused:
        raise ValueError("\n".join(refused))


def site(entries: str, ledger: str, target: str) -> None:
    from fishery_compendium.site.build import build_site

    build_site(json.loads(entries), Path(ledger), Path(target))


STEPS: list[Callable[..., None]] = [run, analyse, draw, report, publish, gather, refresh, site]


def main(name: str, *arguments: str) -> None:
    try:
        {step.__name__: step for step in STEPS}[name](*arguments)
    except Exception as error:
        message = str(error)
        if not isinstance(error, ValueError | OSError | SolverError):
            traceback.print_exc()
            message = f"The step {name!r} failed, with its traceback in build/logs/: {error!r}"
        record_failure(message)
        sys.exit(message)


if __name__ == "__main__":
    main(*sys.argv[1:])
