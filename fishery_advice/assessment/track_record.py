"""How the game's forecasts would have fared, on a fishery's own past.

An *error* is the absolute logarithm of a forecast over what happened, as a weighted mean. *Skill*
is our error over that of forecasting no change, so below 1 we do better, and above 1 worse.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import cache, partial
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from fishery_advice.assessment.base_year import Observed
from fishlib.games.accounts import Accounts
from fishlib.models.arguments import Array
from fishlib.models.fishery import Fishery
from fishlib.policy.projection import project

if TYPE_CHECKING:
    import pandas as pd

USUAL_ADJUSTMENT = 0.05
ADJUSTMENTS = np.arange(1, 101) / 100  # those that are tried
HORIZONS = (1, 3)  # years ahead
LEAST_FORECAST = 0.01  # of what happened, so that a forecast of nothing has a finite error
GIVEN = {"effort": "biomass and prices", "catch": "biomass and prices", "biomass": "nothing"}


class Year(NamedTuple):
    """A fishery as it could have been calibrated in one past year."""

    fishery: Fishery
    observed: Observed
    biomass_in: Callable[[int], Array]  # each year's biomass, as it was known then

    @property
    def effort(self) -> Array:
        """(n, k): each whole fleet's."""
        return self.observed.effort * self.fishery.fleets.count[:, None]

    @property
    def catch(self) -> Array:
        """(m,): all the fleets'."""
        return self.fishery.fleets.count @ self.observed.catch.sum(axis=1)


History = Mapping[int, Year]


class Forecast(NamedTuple):
    """Flat arrays, with an entry for each métier or stock."""

    start: Array  # which is also the forecast of no change
    predicted: Array
    happened: Array
    weight: Array

    def errors(self, predicted: Array) -> Array:
        return np.abs(np.log((predicted / self.happened).clip(LEAST_FORECAST)))


Move = Callable[[int, tuple[float, ...]], tuple[Forecast, Array]]  # `_move`, for one history


def estimate_adjustment(history: History) -> float | None:
    """The share of the way to their best response that best explains the next year's efforts.

    A few years say little. So of the shares whose error is within one standard error of the least,
    we take the nearest to the usual one. None if the history has no two consecutive years.
    """
    return _adjustment_in(max(history), history, partial(_move, history))


def _adjustment_in(year: int, history: History, move: Move) -> float | None:
    """The estimate that could have been made in some year."""
    starts = [start for start in history if start < year and start + 1 in history]
    starts = [start for start in starts if start - 1 in history] or starts  # see `_reaction`
    if not starts:
        return None
    biomasses = (_biomass(history[start], start, start + 1, history[year]) for start in starts)
    each_move, each_reaction = zip(*map(move, starts, map(tuple, biomasses)), strict=True)
    moves, reactions = _joined(each_move), np.concatenate(each_reaction)
    if not len(moves.start):
        return None
    shares = ADJUSTMENTS[:, None]
    pull = moves.predicted - moves.start - shares * reactions
    errors = moves.errors(moves.start + shares * pull)
    weight = moves.weight / moves.weight.sum()

    excess = errors - errors[(errors @ weight).argmin()]  # over the best share's, métier by métier
    mean_excess = excess @ weight
    standard_error = np.sqrt((excess - mean_excess[:, None]) ** 2 @ weight**2)
    plausible = ADJUSTMENTS[mean_excess <= standard_error + 1e-12]
    return float(plausible[np.abs(plausible - USUAL_ADJUSTMENT).argmin()])


def _move(history: History, start: int, biomass: tuple[float, ...]) -> tuple[Forecast, Array]:
    """Each métier's effort, best response and outcome a year later, and its `_reaction`.

    `biomass` is that of the later year.
    """
    first, last = history[start], history[start + 1]
    efforts = _given_the_stocks(history, start, [np.array(biomass)], 1.0)["effort"]
    in_both = (first.effort > 0) & (_aligned(last.effort, last.fishery, first.fishery) > 0)
    return efforts, _reaction(history, start)[in_both]


def _reaction(history: History, year: int) -> Array:
    """(n, k): the part of a year's best response that was a reaction to the year before.

    Fleets hold back when fishing has just risen. A calibration takes that for a lasting cost, which
    would make quick fleets look slower than they are.
    """
    this = history[year]
    if year - 1 not in history:
        return np.zeros(this.effort.shape)
    before, fishery = history[year - 1], this.fishery.replace(demand=None)
    count = fishery.fleets.count[:, None]
    earlier = _aligned(before.effort, before.fishery, fishery) / count
    response = project(fishery, 1, biomass=this.biomass_in(year), effort=earlier).effort[0]
    return count * response - this.effort


def hindcast(history: History, adjustment: float | None = None) -> "pd.DataFrame":
    """Forecast from each past year, and score it. See `Study.hindcast`."""
    import pandas as pd

    made: dict[tuple[str, int], list[Forecast]] = {(q, h): [] for q in GIVEN for h in HORIZONS}
    for _, ahead, by_quantity in forecasts(history, adjustment):
        for quantity, forecast in by_quantity.items():
            made[quantity, ahead].append(forecast)
    rows = {key: _score(each, GIVEN[key[0]]) for key, each in made.items() if each}
    return pd.DataFrame.from_dict(rows, "index").rename_axis(["quantity", "years ahead"])


def forecasts(
    history: History, adjustment: float | None
) -> Iterator[tuple[int, int, dict[str, Forecast]]]:
    """Each starting year and horizon, with its forecasts. The adjustment is the one known then."""
    latest = history[max(history)]
    move = cache(partial(_move, history))  # a year's estimate looks again at all years before it
    for start in history:
        reached = [h for h in HORIZONS if all(start + k in history for k in range(1, h + 1))]
        if not reached:
            continue
        share = adjustment
        if share is None:
            share = _adjustment_in(start, history, move) or USUAL_ADJUSTMENT
        for ahead in reached:
            years = range(start + 1, start + ahead + 1)
            biomasses = [_biomass(history[start], start, year, latest) for year in years]
            made = _given_the_stocks(history, start, biomasses, share)
            made["biomass"] = _given_nothing(history, start, ahead, share, latest)
            yield start, ahead, made


def _given_the_stocks(
    history: History, start: int, biomasses: list[Array], adjustment: float
) -> dict[str, Forecast]:
    """Effort and catch some years on, if each year's biomass and prices are as they turned out."""
    first = history[start]
    fishery, effort = first.fishery.replace(demand=None), first.observed.effort
    for year, biomass in enumerate(biomasses, start + 1):
        priced = fishery.replace(price=_prices(first, history[year]))
        effort = project(priced, 1, biomass=biomass, effort=effort, adjustment=adjustment).effort[0]
    last, count = history[start + len(biomasses)], fishery.fleets.count
    catch = count @ Accounts.of(fishery, effort, biomass).catch()
    happened = _aligned(last.effort, last.fishery, fishery)
    return {
        "effort": _forecast(first.effort, count[:, None] * effort, happened, first.effort),
        "catch": _forecast(first.catch, catch, last.catch, np.ones(len(catch))),
    }


def _given_nothing(
    history: History, start: int, ahead: int, adjustment: float, known: Year
) -> Forecast:
    """The biomass at the end of a path that begins with the starting year's own fishing."""
    first = history[start]
    before = _biomass(first, start, start, known)
    after = project(first.fishery, 1, biomass=before, respond=False).biomass[-1]
    if ahead > 1:
        after = project(first.fishery, ahead - 1, biomass=after, adjustment=adjustment).biomass[-1]
    happened = _biomass(first, start, start + ahead, known)
    return _forecast(before, after, happened, np.ones(len(before)))


def _biomass(first: Year, start: int, year: int, known: Year) -> Array:
    """A year's biomass, on the scale of the starting year's: a later fit may differ in scale."""
    change = known.biomass_in(year) / known.biomass_in(start)
    return first.biomass_in(start) * change


def _prices(first: Year, later: Year) -> Array:
    """The first year's net prices, moved as the market's have. Those without news stay."""
    before = first.observed.market_price
    after = _aligned(later.observed.market_price, later.fishery, first.fishery)
    known = (before > 0) & (after > 0)
    return first.fishery.price * np.where(known, after / np.where(known, before, 1), 1)


def _aligned(values: Array, of: Fishery, to: Fishery) -> Array:
    """One year's (n, k, ...) by another's fleets and métiers, with zero for any that it lacks."""
    places = []
    for have, want in [(of.fleets.names, to.fleets.names), (of.metiers, to.metiers)]:
        position = {name.casefold(): k for k, name in enumerate(have)}
        places.append([position.get(name.casefold(), len(have)) for name in want])
    padding = [(0, 1), (0, 1), *[(0, 0)] * (values.ndim - 2)]
    return np.pad(values, padding)[np.ix_(*places)]


def _forecast(start: Array, predicted: Array, happened: Array, weight: Array) -> Forecast:
    """Only what is there in both years can be scored."""
    both = (start > 0) & (happened > 0)
    return Forecast(start[both], predicted[both], happened[both], weight[both])


def _joined(parts: Iterable[Forecast]) -> Forecast:
    return Forecast(*map(np.concatenate, zip(*parts, strict=True)))


def _score(parts: list[Forecast], given: str) -> dict[str, object]:
    every = _joined(parts)
    weight = every.weight / every.weight.sum()
    ours = float(every.errors(every.predicted) @ weight)
    theirs = float(every.errors(every.start) @ weight)
    verdict = "no better than no change"
    if ours < 0.95 * theirs:
        verdict = "better than no change"
    elif ours > 1.05 * theirs + 1e-9:
        verdict = "worse than no change"
    return {
        "error": ours,
        "no change": theirs,
        "skill": ours / theirs if theirs else np.nan,
        "verdict": verdict,
        "starting years": len(parts),
        "given": given,
    }
