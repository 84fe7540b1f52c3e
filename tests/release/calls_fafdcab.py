"""What release fafdcab added to that which `calls_f3217ce.py` covers."""

import contextlib
from functools import cache, partial
from pathlib import Path

import calls_f3217ce
import listings
import numpy as np
from calls_f3217ce import sea
from observe import Release, command, tables_of

import fishery_compendium
import fishlib as fl

FOLDER = Path(__file__).parent / "fafdcab"
MODULES = [*calls_f3217ce.MODULES, "fishery_compendium", "fishery_compendium.plots"]
STUDIES = ["base_year", "assessed"]  # with accounts, draws and scenarios; with fleets
OUTCOME_TABLES = ("to_frame", "by_stock", "by_metier")
# Between them these give every table: one has three fits, and the other a base year.
REPORTED = [calls_f3217ce.FOLDER / "example", FOLDER / "base_year"]
REPORT_FLAGS = [
    "--draws",
    "4",
    "--seed",
    "1",
    "--level",
    "0.8",
    "--years",
    "3",
    "--discount",
    "0.1",
    "--licence-share",
    "0.6",
]


@cache
def mixed():
    """Two fleets with two métiers each. One métier is held, and one fleet runs out of days."""
    stocks = fl.Community.logistic([0.6, 0.4], [1000, 500], names=["cod", "ray"])
    fleets = fl.Fleets(
        catchability=[[[0.002, 0.0005], [0.0003, 0.002]], [[0.001, 0.001], [0, 0.0015]]],
        cost=[[6, 5], [4, 7]],
        max_effort=[[np.inf, np.inf], [np.inf, 2]],
        count=[6, 10],
        names=["large", "small"],
        max_total=[40, 11],
        cost_slope=[[0.2, 0.3], [0.25, 0.1]],
        fixed_cost=[20, 5],
        min_effort=[[0, 0], [0, 2]],
        metiers=["trawl", "net"],
    )
    units = fl.Units("t", "days", "EUR")
    return fl.Fishery(stocks, fleets, [10, 18], units=units, other_mortality=[0.02, 0])


@cache
def study(name):
    return fl.Study(FOLDER / name)


@cache
def state_space_fit():
    series = fl.read_series(FOLDER / "fitted/series.csv", catch="taken", indices=["acoustic"])
    priors = {"growth": (0.5, 0.3), "initial": 0.9}
    return fl.fit_state_space(series, priors=priors, absolute="acoustic", seed=1)


def quota(fishery, **options):
    return tables_of(fl.quota(fishery, [0.15, 0.1], **options), "to_frame", "by_stock")


def projected(subject, **options):
    path = fl.project(subject, 4, **options)
    return [path, path.to_frame(), path.present_value(0.1), path.years_to_rebuild(0.8)]


def lean_years():
    usual = fl.project(mixed(), 4, biomass=[400, 200])
    return fl.project(fl.quota(mixed(), 0.12), 4, biomass=[400, 200]).lean_years(usual)


def scenarios(name):
    before = fl.nash(study(name).fishery)
    return {title: each.solve(before) for title, each in study(name).scenarios.items()}


def drawn_from_an_assessment():
    spread = study("base_year").bootstrap(draws=6, seed=3, progress=False)
    return [spread.intervals(level=0.8), spread.risks(), spread.limit, spread.failures]


def estimates(fit):
    """What a state-space fit knows well enough to be compared."""
    names = ("method", "grade", "growth", "capacity", "msy", "biomass", "priors")
    return {name: getattr(fit, name) for name in names} | {"status": fit.status()}


def fitted_study(name):
    found = study(name)
    fits = {stock: estimates(fit) for stock, fit in found.fits.items()}
    return [
        fits,
        found.biomass,
        found.catch,
        found.year,
        found.scenarios,
        fl.nash(found.fishery).biomass,
    ]


def state_space_tables():
    fit = state_space_fit()
    return {
        "draws": list(fit.draws),
        "paths": list(fit.paths),
        "intervals": list(fit.intervals(0.8)),
        "rows of intervals": list(fit.intervals(0.8).index),
        "retrospective": list(fit.retrospective(1)),
    }


def returned():
    with listings.copy_of_the_workflow() as folder, contextlib.chdir(folder):
        chapter = fishery_compendium.Chapter("mine")
    return {
        "BaseYear": study("base_year").fishery.base_year,
        "Chapter": chapter,
        "Ledger": chapter.ledger,
        "Prior": state_space_fit().priors["growth"],
        "Quota": fl.quota(mixed(), 0.12),
        "Scenario": study("base_year").scenarios["quota"],
        "StateSpaceFit": state_space_fit(),
        "SteadyState": sea().community.steady_states()[0],
        "Yield": sea().community.msy(),
    }


CALLS = {
    "mixed fishery": lambda: [mixed(), mixed().replace(price={"ray": 20}).price],
    "at rest": lambda: sea().community.at_rest([0.1, 0.4]),
    "mixed nash": lambda: tables_of(fl.nash(mixed()), *OUTCOME_TABLES),
    "mixed sole_owner": lambda: tables_of(fl.sole_owner(mixed()), *OUTCOME_TABLES),
    "mixed open_access": lambda: tables_of(fl.open_access(mixed()), *OUTCOME_TABLES),
    "mixed limits on mortality": lambda: [
        fl.nash(mixed().replace(max_total_mortality=[0.15, 1])),
        fl.nash(mixed().replace(max_mortality=[0.012, 1])),
    ],
    "mixed compare": lambda: fl.compare(study("base_year").fishery),
    "mixed sweep": lambda: fl.sweep(mixed(), price=[0.8, 1.2], relative=True, by_stock=True),
    "mixed landing_tax": lambda: tables_of(fl.landing_tax(mixed(), {"ray": 3}), "to_frame"),
    "mixed best_landing_tax": lambda: fl.best_landing_tax(mixed()).rent,
    "mixed licence_limit": lambda: tables_of(fl.licence_limit(mixed(), 9), "to_frame"),
    "mixed effort_cap": lambda: tables_of(fl.effort_cap(mixed(), 8, total=True), "to_frame"),
    "mixed biomass_floor": lambda: tables_of(fl.biomass_floor(mixed(), {"ray": 300}), "to_frame"),
    "best_response": lambda: [
        fl.best_response(sea(), [[1, 1], [2, 0.25]]),
        fl.best_response(mixed(), [[5, 5], [4, 2]]),
    ],
    "quota": lambda: quota(sea()),
    "mixed quota": lambda: quota(mixed()),
    "mixed quota, not traded": lambda: quota(mixed(), tradable=False),
    "mixed quota with shares": lambda: quota(mixed(), shares=[[0.5, 0.2], [0.3, 0.8]]),
    "project": lambda: projected(sea(), biomass=[400, 300]),
    "project a tax": lambda: projected(fl.landing_tax(mixed(), 2), biomass=[400, 200]),
    "project a quota": lambda: projected(fl.quota(study("base_year").fishery, 0.2)),
    "project today's effort": lambda: projected(study("base_year").fishery, respond=False),
    "lean years": lean_years,
    "bootstrap of an assessment": drawn_from_an_assessment,
}
for name in STUDIES:
    CALLS[f"study {name}"] = partial(study, name)
    CALLS[f"scenarios {name}"] = partial(scenarios, name)
    for form in ("json", "csv", "table"):
        CALLS[f"solve {name} {form}"] = partial(command, FOLDER / name, "--format", form)

SAMPLED = {
    "fit_state_space": lambda: estimates(state_space_fit()),
    "study fitted": partial(fitted_study, "fitted"),
    "study template.xlsx": partial(fitted_study, "template.xlsx"),
}

LISTINGS = {
    "flags": partial(listings.flags, "solve", "report", "init", "upgrade"),
    "targets": listings.targets,
    "state-space tables": state_space_tables,
    "the report's notebook": listings.notebook_columns,
}
for path in REPORTED:
    for language in ("en", "fr"):
        LISTINGS[f"report {path.name} {language}"] = partial(
            listings.report_columns, path, "--language", language, *REPORT_FLAGS
        )
        LISTINGS[f"page {path.name} {language}"] = partial(
            listings.page_columns, path, "--language", language, *REPORT_FLAGS
        )

RELEASE = Release(FOLDER, MODULES, CALLS, SAMPLED, LISTINGS, returned)
