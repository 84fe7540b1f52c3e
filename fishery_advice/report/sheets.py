"""The tables of the workbook: every stock and fleet, in the study's units and with all digits."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from fishery_advice.report.analysis import Analysis
from fishery_advice.report.cautions import gives_advice
from fishery_advice.report.choices import scores
from fishery_advice.report.spread import Spread
from fishery_advice.report.status import status
from fishery_advice.report.trust import is_too_narrow
from fishlib.games.game import Game
from fishlib.games.regimes import at_msy, side_by_side, totals
from fishlib.policy.quota import Quota

MONEY = [
    "rent low",
    "rent high",
    "worst loss",
    "present value",
    "profit before",
    "profit after",
    "change for the fleet",
    "lease income",
]
MASS = ["next catch", "allowed next year", "caught next year", "uncaught quota"]
Sheet = tuple[str, pd.DataFrame]


def sheets(analysis: Analysis, spread: Spread) -> Iterator[tuple[str, pd.DataFrame, str]]:
    """Each table, after its name and before its caption."""
    for name, table in _tables(analysis, spread):
        yield name, table, analysis.w(f"sheet_{name}", level=analysis.w.percent(spread.level))


def _tables(analysis: Analysis, spread: Spread) -> Iterator[Sheet]:
    """What the report withholds as advice is not in the workbook either."""
    yield "today", _with_units(analysis, status(analysis, spread))
    yield "stocks", stocks(analysis)
    if analysis.study.fits:
        yield "fits", fits(analysis)
    if analysis.track_record is not None:
        yield "track_record", analysis.track_record
    if gives_advice(analysis, spread):
        yield from _advice(analysis, spread)
        yield from _uncertainty(analysis, spread)


def _advice(analysis: Analysis, spread: Spread) -> Iterator[Sheet]:
    yield "options", _with_units(analysis, scores(analysis, spread))
    yield "options_by_stock", _with_units(analysis, by_stock(analysis))
    gains = {name: each.policy.to_frame() for name, each in analysis.options.items()}
    yield "options_by_fleet", _with_units(analysis, pd.concat(gains, names=["option"]))
    if analysis.ways:
        yield "paths", paths(analysis)
        yield "next_year", next_year(analysis)
    yield "regimes", regimes(analysis)
    yield "fleets", analysis.game.by_metier()


def _uncertainty(analysis: Analysis, spread: Spread) -> Iterator[Sheet]:
    if not (spread.uncertainty and len(spread.uncertainty.draws)):
        return
    doubtful = np.array(analysis.names)[~analysis.trusted]
    intervals = spread.uncertainty.intervals(spread.level).dropna()
    intervals = intervals.rename(index=analysis.units.label, level="quantity")
    yield "intervals", intervals[~intervals.index.isin(doubtful, "subject")]
    risks = 100 * spread.uncertainty.risks()
    narrow = [name for name, each in analysis.calibration.sources.items() if is_too_narrow(each)]
    risks.loc[risks.index.isin(narrow, "stock")] = np.nan
    yield "risks", risks[~risks.index.isin(doubtful, "stock")]


def _with_units(analysis: Analysis, table: pd.DataFrame) -> pd.DataFrame:
    units = dict.fromkeys(MONEY, analysis.units.money) | dict.fromkeys(MASS, analysis.units.biomass)
    titles = {name: f"{name} ({unit})" for name, unit in units.items() if unit}
    return table.rename(columns=lambda name: titles.get(name) or analysis.units.label(name))


def stocks(analysis: Analysis) -> pd.DataFrame:
    study, label = analysis.study, analysis.units.label
    community = study.fishery.community
    columns = {
        "growth (1/year)": community.growth,
        f"unfished {label('biomass')}": community.at_rest(),
        f"today's {label('biomass')}": study.biomass,
        label("catch").replace("catch", "MSY"): analysis.msy.catch,
        label("biomass").replace("biomass", "limit"): analysis.calibration.limit,
        label("floor"): study.fishery.floor,
        "grade": [verdict.grade or "given" for verdict in analysis.verdicts],
    }
    return pd.DataFrame(columns, pd.Index(analysis.names, name="stock"))


def fits(analysis: Analysis) -> pd.DataFrame:
    label = analysis.units.label
    rows = {
        name: {
            "fit": fit.method,
            "grade": fit.grade,
            "years": f"{fit.series.index[0]}–{fit.series.index[-1]}",
            "indices": "; ".join(fit.series.columns[1:]),
            "scatter of the best index (sigma)": np.min(fit.sigma),
            "reasons": " ".join(fit.warnings),
            "growth (1/year)": fit.growth,
            label("biomass").replace("biomass", "capacity"): fit.capacity,
            label("catch").replace("catch", "MSY"): fit.msy,
        }
        for name, fit in analysis.study.fits.items()
    }
    if analysis.w.language != "en":  # beside the English ones, whose column programs may rely on
        for name, fit in analysis.study.fits.items():
            rows[name]["translated reasons"] = " ".join(map(analysis.w.note, fit.warnings))
    return pd.DataFrame.from_dict(rows, "index").rename_axis("stock")


def regimes(analysis: Analysis, units: bool = True) -> pd.DataFrame:
    """Today first, wherever the study has accounts or catches."""
    study, msy, cases = analysis.study, analysis.msy, {}
    if study.today:
        cases["today"] = totals(study.today, msy)
    elif not np.isnan(study.catch).all():
        blank, fmsy = study.catch * np.nan, np.where(msy.mortality > 0, msy.mortality, np.nan)
        ratios = study.biomass / analysis.bmsy, study.catch / analysis.calibration.fished / fmsy
        cases["today"] = np.array([blank, study.catch, study.biomass, blank, *ratios])
    cases |= {
        out.regime: totals(out, msy)
        for out in (analysis.game, analysis.owner, analysis.crowd)
        if out
    }
    for case in cases.values():  # as on the first page, the catch is everyone's
        case[1] += np.nan_to_num(analysis.fishery.other_mortality * case[2])
    table = side_by_side(
        analysis.fishery, cases | {"MSY": at_msy(Game(analysis.fishery), msy)}, units
    )
    return table[np.tile(analysis.trusted, len(cases) + 1)]


def by_stock(analysis: Analysis) -> pd.DataFrame:
    parts, blank = {}, np.full(len(analysis.names), np.nan)
    for name, (scenario, policy, _) in analysis.options.items():
        after, way = policy.after, analysis.ways.get(name)
        quota = policy if isinstance(policy, Quota) else None
        allowed = np.where(quota.setting < np.inf, quota.setting, np.nan) if quota else blank
        columns = {
            "allowed next year": allowed * analysis.study.next_biomass,
            "caught next year": way.catch[0] if way else blank,
            "catch": after.mortality * after.biomass,
            "B/Bmsy": after.biomass / analysis.bmsy,
            "uncaught quota": quota.uncaught if quota else blank,
            "lease_price": quota.lease_price if quota and scenario.tradable else blank,
            "tax": blank if scenario.tax is None else scenario.tax,
        }
        table = pd.DataFrame(columns, pd.Index(analysis.names, name="stock"))
        parts[name] = table[analysis.trusted]
    return pd.concat(parts, names=["option"])


def next_year(analysis: Analysis) -> pd.DataFrame:
    """A row for each option and fleet. Efforts are the whole fleet's."""
    fleets, label = analysis.fishery.fleets, analysis.units.label("effort")
    today = fleets.count * analysis.today.effort.sum(axis=1)
    stocks = np.array([*analysis.names, None])
    parts = {}
    for name, way in analysis.ways.items():
        effort = analysis.effort_next_year(name)
        columns = {
            label.replace("effort", "effort today", 1): today,
            label.replace("effort", "effort next year", 1): effort,
            "share of today's": effort / np.where(today > 0, today, np.nan),
            "choke": stocks[way.choke[0]],
        }
        parts[name] = pd.DataFrame(columns, pd.Index(fleets.names, name="fleet"))
    return pd.concat(parts, names=["option"])


def paths(analysis: Analysis) -> pd.DataFrame:
    label, parts = analysis.units.label, {}
    for name, way in analysis.ways.items():
        columns = {
            f"{label(quantity)}: {analysis.names[j]}": values[:, j]
            for quantity, values in [("biomass", way.biomass[:-1]), ("catch", way.catch)]
            for j in np.flatnonzero(analysis.trusted)
        }
        columns |= {label("rent"): way.rent, label("profit"): way.profit}
        if analysis.calibration.observed:
            columns[label("profit").replace("profit", "crews' pay", 1)] = way.pay
        parts[name] = pd.DataFrame(columns)
    return pd.concat(parts, names=["option", "year"])
