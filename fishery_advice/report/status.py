"""Each stock today, against the biomass and the fishing that give MSY."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from fishery_advice.report.analysis import Analysis
from fishery_advice.report.document import Block, Table, Text
from fishery_advice.report.spread import Spread
from fishlib.models.arguments import Array

MAX_STOCKS = 10  # on the page
F01, B01 = 0.9, 1.1  # in the Schaefer model, as multiples of Fmsy and Bmsy


def status(analysis: Analysis, spread: Spread) -> pd.DataFrame:
    """Each stock today, with NaN for whatever rests on an unusable fit."""
    study, msy = analysis.study, analysis.msy
    usable = np.where([verdict.fit_is_usable for verdict in analysis.verdicts], 1, np.nan)

    def ratios(biomass: Array, fished: Array, bmsy: Array, fmsy: Array) -> dict[str, Array]:
        bmsy, fmsy = (np.where(each > 0, each, np.nan) for each in (bmsy, fmsy))
        return {"B/Bmsy": usable * biomass / bmsy, "F/Fmsy": usable * study.catch / fished / fmsy}

    columns = {"year": study.year, "catch": study.catch} | ratios(
        study.biomass, analysis.calibration.fished, msy.biomass, msy.mortality
    )
    columns |= {"B/B0.1": columns["B/Bmsy"] / B01, "F/F0.1": columns["F/Fmsy"] / F01}
    if spread.get("", "biomass") is not None:
        drawn = ratios(*(spread.arrays["", name] for name in ("biomass", "fished", "bmsy", "fmsy")))
        for name, values in drawn.items():
            ends = spread.ends(values) + 0 * columns[name]
            columns[f"{name} low"], columns[f"{name} high"] = ends
    return pd.DataFrame(columns, pd.Index(analysis.names, name="stock"))


def stocks_today(analysis: Analysis, spread: Spread) -> Iterator[Block]:
    w, table = analysis.w, status(analysis, spread).iloc[analysis.shown(MAX_STOCKS)]
    if table[["catch", "B/Bmsy"]].isna().all(axis=None):
        return
    yield Text(w("The stocks today"), "heading")
    mass = w.measure(analysis.units.biomass, table["catch"].max())
    cells = {
        w("year"): [
            f"{year:.0f}" if year > 0 else w("base") * (analysis.study.today is not None)
            for year in table["year"]
        ],
        mass.title(w("catch")): w.numbers(table["catch"] * mass.factor),
    }
    for name in ("B/Bmsy", "F/Fmsy", "B/B0.1", "F/F0.1"):
        ends = table.reindex(columns=[f"{name} low", f"{name} high"]).to_numpy()
        pairs = zip(table[name], ends, strict=True)
        cells[w(name)] = [w.interval(value, pair, 0.01) or w("not known") for value, pair in pairs]
    caption = w("meaning_of_status")
    if not np.array_equal(analysis.study.biomass, analysis.study.next_biomass, equal_nan=True):
        caption += " " + w("paths_start_from_next_year")
    if others := float(np.nansum(analysis.fishery.other_mortality * analysis.calibration.fished)):
        taken = w.amount(others, analysis.units.biomass)
        caption += " " + w("catch_of_others", taken=taken)
    if rest := len(analysis.names) - len(table):
        caption += " " + w("more_stocks_in_the_workbook", rest=rest)
    yield Table("today", pd.DataFrame(cells, table.index), caption)
