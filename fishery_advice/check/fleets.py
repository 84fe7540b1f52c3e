"""The fleets as they were read, and in figures that follow from that."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from fishery_advice.blocks import Table, Text
from fishery_advice.check.figures import Activity, exactly, largest, per, per_kilo, ratio
from fishery_advice.study.load import Study, calibration_of
from fishery_advice.words import Measure, Words
from fishlib.models.arguments import Array
from fishlib.models.fishery import Fishery, Units

Columns = dict[str, tuple[Array, Measure]]
Cells = dict[str, list[str]]
PLAIN = Measure(1, "")


def fleets(study: Study, rows: Activity, w: Words) -> Iterator[Text | Table]:
    """A base year needs two tables: it is read by métier, but its figures are a whole vessel's."""
    yield Text(w("Fleets"), "heading")
    shown = largest(rows.vessels * rows.revenue)
    cut_short = ""
    if len(shown) < len(rows.fleet):
        total = w.whole(len(rows.fleet))
        cut_short = " " + w("rows_with_most_revenue", shown=len(shown), total=total)
    if study.today:
        figures = _of_a_vessel(study.fishery, rows, shown, w)
        yield Table("fleet_figures", figures, w("meaning_of_revenue_and_cost") + cut_short)
        yield _metiers(study, study.today.effort, w)
    if rows.stock is not None:
        derived = _of_a_unit_of_effort(study.fishery.units, rows, shown, w)
        table = _as_read(study, rows.fleet[shown], rows.stock[shown], w).assign(**derived)
        yield Table("fleet_inputs", table, w("biomass_behind_the_catch") + cut_short)


def _metiers(study: Study, effort: Array, w: Words) -> Table:
    totals = study.fishery.fleets.count[:, None] * effort
    used = np.argwhere(totals > 0)
    fleet, metier = used[largest(totals[totals > 0])].T
    caption = w("The fleets' accounts, as they were read.")
    if len(fleet) < len(used):
        caption += " " + w("rows_with_most_effort", shown=len(fleet), total=w.whole(len(used)))
    return Table("fleet_inputs", _as_read(study, fleet, metier, w), caption)


def _as_read(study: Study, fleet: np.ndarray, metier: np.ndarray, w: Words) -> pd.DataFrame:
    """A row for each of these pairs. Without a base year, a fleet's métiers are the stocks."""
    fishery, given, units = study.fishery, study.fishery.fleets, study.fishery.units
    effort = w.measure(units.effort, 0)
    columns: Columns = {
        w("vessels"): (np.broadcast_to(given.count[:, None], given.cost.shape), PLAIN),
        w("cost"): (calibration_of(study).running_cost(), per(w.measure(units.money, 0), effort)),
    }
    if study.today:
        columns[w("effort of each")] = (study.today.effort, effort)
    else:
        columns[w("price") + units.label("price").removeprefix("price")] = (fishery.price, PLAIN)
        columns[w("greatest effort")] = (given.max_effort, effort)
        columns[w("share_caught")] = (given.catchability / effort.factor, PLAIN)
    keys = {w("fleet"): np.array(given.names)[fleet]}
    if fishery.metiers != ("all",):
        keys["métier" if given.mixed else "stock"] = np.array(fishery.metiers)[metier]
    cells = {
        measure.title(title): [_typed(x * measure.factor, w) for x in values[fleet, metier]]
        for title, (values, measure) in columns.items()
    }
    return pd.DataFrame(keys | cells).set_index(list(keys))


def _typed(value: float, w: Words) -> str:
    """With a minus sign that programs can read, as in 2.5e-05. Blank for no limit."""
    return exactly(value, PLAIN, w).replace("−", "-") if value < np.inf else ""


def _of_a_vessel(fishery: Fishery, rows: Activity, shown: np.ndarray, w: Words) -> pd.DataFrame:
    units = fishery.units
    columns = {
        w("effort a vessel"): (rows.effort, w.measure(units.effort, 0)),
        w("catch a vessel"): (rows.catch, w.measure(units.biomass, 0)),
        w("revenue a vessel"): (rows.revenue, w.measure(units.money, np.median(rows.revenue))),
        w("cost"): (ratio(rows.cost, rows.effort), _per_effort(units.money, units, w)),
        w("price"): (rows.price, per_kilo(units, w)),
        w("revenue over cost"): (rows.revenue_over_cost(), PLAIN),
    }
    vessels = {w("vessels"): [w.whole(count) for count in rows.vessels[shown]]}
    names = pd.Index(np.array(fishery.fleets.names)[shown], name=w("fleet"))
    return pd.DataFrame(vessels | _rounded(columns, shown, w), names)


def _of_a_unit_of_effort(units: Units, rows: Activity, shown: np.ndarray, w: Words) -> Cells:
    columns = {
        w("catch"): (rows.catch, _per_effort(units.biomass, units, w)),
        w("revenue"): (rows.revenue, _per_effort(units.money, units, w)),
        w("revenue over cost"): (rows.revenue_over_cost(), PLAIN),
    }
    return _rounded(columns, shown, w)


def _rounded(columns: Columns, shown: np.ndarray, w: Words) -> Cells:
    """A column with no figure in it is left out."""
    return {
        measure.title(title): w.numbers(values[shown] * measure.factor)
        for title, (values, measure) in columns.items()
        if np.isfinite(values[shown]).any()
    }


def _per_effort(unit: str, units: Units, w: Words) -> Measure:
    measure = per(w.measure(unit, 0), w.measure(units.effort, 0))
    return measure._replace(name=measure.name or w("per unit of effort"))
