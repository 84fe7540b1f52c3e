"""Several solves in one table: the regimes side by side, and sweeps over parameters."""

import warnings
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from itertools import chain, product
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from fishlib.errors import FisheryWarning, SolverError
from fishlib.models.arguments import Array, checked
from fishlib.models.community import Yield
from fishlib.models.fishery import Fishery
from fishlib.solutions.extremes import open_access, sole_owner
from fishlib.solutions.nash import nash
from fishlib.solutions.outcome import Outcome

if TYPE_CHECKING:
    import pandas as pd

QUANTITIES = ["effort", "catch", "biomass", "profit", "B/Bmsy", "F/Fmsy"]
SUMMED = ("effort", "catch", "profit")
SWEPT = ("price", "cost", "catchability", "count", "max_effort", "floor")


@contextmanager
def quietly() -> Iterator[None]:
    """Silence `FisheryWarning`, for callers that report an outcome's notes themselves."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", FisheryWarning)
        yield


def compare(fishery: Fishery, units: bool = True) -> "pd.DataFrame":
    """Nash, sole owner, open access and MSY: totals by regime and stock, with B/Bmsy and F/Fmsy.

    MSY is the community's greatest total catch, whatever the floor. Its effort and profit are
    those of the fleets that would take it most profitably, and blank if their caps do not allow
    it. A ratio is blank where MSY would leave a stock unfished or remove it.
    """
    outcomes = [solve(fishery) for solve in (nash, sole_owner, open_access)]
    msy = fishery.community.msy()
    cases = {out.regime: totals(out, msy) for out in outcomes} | {"MSY": at_msy(fishery, msy)}
    return side_by_side(fishery, cases, units)


def side_by_side(
    fishery: Fishery, cases: Mapping[Any, Array], units: bool = True
) -> "pd.DataFrame":
    import pandas as pd

    names = [list(cases), fishery.community.names]
    index = pd.MultiIndex.from_product(names, names=["regime", "stock"])
    table = pd.DataFrame(np.hstack(list(cases.values())).T, index, QUANTITIES)
    return table.rename(columns=fishery.units.label) if units else table


def totals(outcome: Outcome, msy: Yield) -> Array:
    """A row for each of `QUANTITIES`, and a column per stock."""
    fleets = outcome.fishery.fleets
    each = (outcome.effort, outcome.catch, outcome._profits(), fleets.catchability * outcome.effort)
    effort, catch, profit, mortality = (fleets.count @ values for values in each)
    return np.array(
        [effort, catch, outcome.biomass, profit, *_ratios(outcome.biomass, mortality, msy)]
    )


def at_msy(fishery: Fishery, msy: Yield) -> Array:
    effort, profit = _cheapest_way(fishery, msy)
    return np.array(
        [effort, msy.catch, msy.biomass, profit, *_ratios(msy.biomass, msy.mortality, msy)]
    )


def _ratios(biomass: Array, mortality: Array, msy: Yield) -> list[Array]:
    pairs = [(biomass, msy.biomass), (mortality, msy.mortality * (msy.biomass > 0))]
    return [value / np.where(reference > 0, reference, np.nan) for value, reference in pairs]


def _cheapest_way(fishery: Fishery, target: Yield) -> tuple[Array, Array]:
    """Each stock's effort and profit when the best-placed fleets cause the target mortality."""
    fleets = fishery.fleets
    effort, profit = np.full((2, len(target.biomass)), np.nan)
    for j, (B, F) in enumerate(zip(target.biomass, target.mortality, strict=True)):
        rows = np.flatnonzero(fleets.catchability[:, j])
        q = fleets.catchability[rows, j]
        margin = fishery.price[rows, j] * B - fleets.cost[rows, j] / q
        order = np.argsort(-margin, kind="stable")
        reach = np.append(0, (q * fleets.max_effort[rows, j] * fleets.count[rows])[order].cumsum())
        if reach[-1] >= F:
            taken = np.diff(np.minimum(reach, F))
            effort[j], profit[j] = taken @ (1 / q[order]), taken @ margin[order]
    return effort, profit


def sweep(
    fishery: Fishery,
    *,
    relative: bool = False,
    solve: Callable[[Fishery], Outcome] = nash,
    by_stock: bool = False,
    **values: Iterable[ArrayLike] | Mapping[Any, ArrayLike],
) -> "pd.DataFrame":
    """Solve the fishery at every combination of the values given, in one tidy table.

    Parameters
    ----------
    price, cost, catchability, count, max_effort, floor : iterable or mapping
        Values to try, each a number or an array that `Fishery.replace` accepts. The result's
        column of the same name holds a mapping's keys, the numbers, or the arrays' positions.
        A DataFrame gives a value per row.
    relative : bool
        Whether the values multiply the fishery's own, in place of replacing them.
    solve : function
        `nash`, `sole_owner` or `open_access`.
    by_stock : bool
        Whether to give only totals, in a row per combination and stock. That suits large fleets.

    Returns
    -------
    A row per combination, fleet and stock. `effort`, `catch` and `profit` are per fisherman, and
    the `total_` columns are for the row's `fishermen` together.

    Examples
    --------
    >>> import fishlib as fl
    >>> fishery = fl.Fishery(fl.Community.logistic([1], [1]), fl.Fleets([1], [[0]]), price=[1])
    >>> fl.sweep(fishery, count=[1, 3])[["count", "total_effort", "biomass"]]
       count  total_effort  biomass
    0      1          0.50     0.50
    1      3          0.75     0.25
    """
    import pandas as pd

    if not values or (values.keys() - set(SWEPT)):
        raise ValueError(f"sweep takes one or more of {list(SWEPT)}, but got {list(values)}")
    cases = [_cases(fishery, name, given, relative) for name, given in values.items()]
    tables: list[dict[str, Any]] = []
    for combination in product(*cases):
        keys = {name: key for name, (key, _) in zip(values, combination, strict=True)}
        changes = {name: value for name, (_, value) in zip(values, combination, strict=True)}
        try:
            with quietly():
                outcome = solve(fishery.replace(**changes))
        except (ValueError, SolverError) as error:
            raise type(error)(f"in the sweep at {keys}: {error}") from error
        rows = _stock_rows(outcome) if by_stock else _fleet_rows(outcome)
        size, flags = len(rows["stock"]), {"stable": outcome.stable, "unique": outcome.unique}
        first, last = ({name: [key] * size for name, key in each.items()} for each in (keys, flags))
        tables.append(first | rows | last)
    return pd.DataFrame({name: list(chain(*(t[name] for t in tables))) for name in tables[0]})


def _fleet_rows(outcome: Outcome) -> dict[str, Any]:
    rows, fleets, stocks = (
        outcome._columns(),
        outcome.fishery.fleets.names,
        outcome.fishery.community.names,
    )
    names = {"fleet": [name for name in fleets for _ in stocks], "stock": stocks * len(fleets)}
    count = rows.pop("count")
    return (
        names
        | {"fishermen": count}
        | rows
        | {f"total_{name}": count * rows[name] for name in SUMMED}
    )


def _stock_rows(outcome: Outcome) -> dict[str, Any]:
    table = outcome.by_stock(units=False).reset_index()
    return table.rename(columns={name: f"total_{name}" for name in SUMMED}).to_dict("list")


def _cases(fishery: Fishery, name: str, given: Any, relative: bool) -> list[tuple[Any, Any]]:
    if hasattr(given, "iterrows"):
        cases = list(given.iterrows())
    elif isinstance(given, Mapping):
        cases = list(given.items())
    elif isinstance(given, Iterable) and not isinstance(given, str):
        cases = [(value if np.ndim(value) == 0 else k, value) for k, value in enumerate(given)]
    else:
        cases = []
    if not cases:
        raise ValueError(f"{name} must list one or more values to sweep over, not {given!r}")
    if not relative:
        return cases
    own = getattr(fishery if name in ("price", "floor") else fishery.fleets, name)
    rows, stocks = fishery.fleets._fleets, fishery.community._stocks
    axes = {"count": [rows], "floor": [stocks]}.get(name, [rows, stocks])
    scaled = [(key, own * checked(factor, name, *axes)) for key, factor in cases]
    return [(key, value.round(9) if name == "count" else value) for key, value in scaled]
