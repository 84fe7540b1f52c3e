"""The commands `fishlib check`, `fishlib solve` and `fishlib report`."""

import argparse
import io
import json
import os
import sys
from dataclasses import asdict
from importlib.util import find_spec
from pathlib import Path

import fishlib as fl
from fishery_advice.assessment.fit import MEANINGS
from fishery_advice.sheets.writing import to_csv
from fishery_advice.study.load import Study, study_to_advise_on
from fishery_advice.words import LANGUAGES, Words
from fishlib.errors import missing_extra, quietly
from fishlib.games.leaps import find_leap

REGIMES = {"nash": fl.nash, "sole-owner": fl.sole_owner, "open-access": fl.open_access}
YEAR = "the base year, if the accounts hold several; by default the latest"
REPORT_OPTIONS = {
    "year": (int, YEAR),
    "adjustment": (float, "the share of the way to their best effort that fleets go in a year"),
    "language": (str, "en, or fr for French"),
    "draws": (int, "plausible versions of the stocks; by default 1000, and 0 for none"),
    "seed": (int, "of the draws"),
    "level": (float, "of the intervals; by default 0.9"),
    "years": (float, "of the paths from today; by default 20"),
    "discount": (float, "a year, for present values; by default 0.05"),
    "licence_share": (float, "licences to try, as a share of the active fishermen; by default 0.5"),
}
FIT_FACTS = ("method", "grade", "warnings", "growth", "capacity", "msy")


def check(options: argparse.Namespace) -> None:
    from fishery_advice.check.faults import faults
    from fishery_advice.check.terminal import as_text
    from fishery_advice.check.understood import understood

    w = Words(options.language)
    try:
        study = study_to_advise_on(options.path, options.year)
    except ValueError as refusal:
        heading = w("The study cannot be read. Mend these faults, and check it again:")
        found = [w.note(fault) for fault in faults(options.path, refusal)]
        raise ValueError("\n- ".join([heading, *found])) from None
    print(as_text(understood(study, [w.note(note) for note in study.notes], w)))


def solve(options: argparse.Namespace) -> None:
    study = Study(options.path, options.year)
    with quietly():
        outcome = REGIMES[options.regime](study.fishery)
    notes = study.notes + ((str(leap),) if (leap := find_leap(outcome)) else ())
    for note in notes + (outcome.notes if options.format != "table" else ()):
        print(f"note: {note}", file=sys.stderr)
    if options.format == "table":
        print(outcome)
        for name, fit in study.fits.items():
            print(f"The {fit.method} fit of {name} is {fit.grade}: {MEANINGS[fit.grade]}.")
    elif options.format == "csv":
        print(to_csv(outcome.to_frame(), digits=12), end="")
    else:
        facts = ("regime", "rent", "residual", "unique", "stable", "only_local")
        result = {name: getattr(outcome, name) for name in facts} | {
            "units": asdict(study.fishery.units),
            "notes": notes + outcome.notes,
            "fits": [
                {"stock": name} | {key: getattr(fit, key) for key in FIT_FACTS}
                for name, fit in study.fits.items()
            ],
            "stocks": outcome.by_stock(units=False).reset_index().to_dict("records"),
            "lost": outcome.lost,
            "metiers": outcome.by_metier(units=False).reset_index().to_dict("records"),
            "fleets": outcome.to_frame(units=False).reset_index().to_dict("records"),
        }
        print(json.dumps(result, indent=2, ensure_ascii=False))


def report(options: argparse.Namespace) -> None:
    if not find_spec("matplotlib"):
        raise missing_extra("fishlib report", "plots")
    from fishery_advice.report.write import Settings, write_report

    given = {k: v for k, v in vars(options).items() if k in REPORT_OPTIONS and v is not None}
    name = options.path.resolve().name if options.path.is_dir() else options.path.stem
    folder = options.output or Path(f"{name}-report")
    print(f"The report is {write_report(options.path, folder, Settings(**given))}")


def add_commands(commands: "argparse._SubParsersAction") -> None:
    command = commands.add_parser("check", help="say what was understood of a study")
    command.add_argument("path", type=Path, help="a folder of tables, or a workbook")
    command.add_argument("--language", choices=LANGUAGES, default="en")
    command.add_argument("--year", type=int, help=YEAR)
    command.set_defaults(run=check)
    command = commands.add_parser("solve", help="print a study's equilibrium")
    command.add_argument("path", help="a folder of tables, or a workbook")
    command.add_argument("--format", choices=["table", "csv", "json"], default="table")
    command.add_argument("--regime", choices=list(REGIMES), default="nash")
    command.add_argument("--year", type=int, help=YEAR)
    command.set_defaults(run=solve)
    command = commands.add_parser("report", help="write a report on a study, for a manager")
    command.add_argument("path", type=Path, help="a folder of tables, or a workbook")
    command.add_argument("--output", type=Path, help="a folder; by default NAME-report, here")
    for name, (kind, about) in REPORT_OPTIONS.items():
        command.add_argument(f"--{name.replace('_', '-')}", type=kind, help=about)
    command.set_defaults(run=report)


def run(options: argparse.Namespace) -> None:
    """Carry out a parsed command. Bad input ends it with a message, and no traceback."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8")  # names may be Arabic, whatever the locale
    try:
        options.run(options)
    except BrokenPipeError:  # the reader, such as head, has seen enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except MemoryError:
        sys.exit("fishlib: out of memory: remove the rows and columns that are not needed")
    except (ValueError, OSError, ImportError, fl.SolverError) as error:
        sys.exit(f"fishlib: {error}")
