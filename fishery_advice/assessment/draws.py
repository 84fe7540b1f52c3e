"""Many plausible versions of a study's stocks, and a fishery solved for each of them."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import NamedTuple, Protocol

import numpy as np

from fishery_advice.assessment.base_year import Observed
from fishery_advice.assessment.fit import Fit, Refits, refits_of
from fishlib.errors import SolverError, quietly
from fishlib.games.accounts import Accounts
from fishlib.games.batch import MAX_EFFORTS, solve_together
from fishlib.games.extinction import are_independent
from fishlib.games.game import Game
from fishlib.games.market import game_at_catch
from fishlib.games.nash.solve import nash
from fishlib.games.outcome import Outcome
from fishlib.games.owner.solve import open_access, sole_owner
from fishlib.games.search import efforts_in
from fishlib.games.stacks import times
from fishlib.models.arguments import Array
from fishlib.models.community import Community, Scales, Yield
from fishlib.models.fishery import Fishery, options_of
from fishlib.policy.years import draw_luck

BATCH = 250  # draws at a time, unless the fleets are many
BELOW_CATCH = "the drawn biomass was below the year's catch"
REGIMES = {nash: "Nash equilibrium", sole_owner: "sole owner", open_access: "open access"}


class Assessment(Protocol):
    """The draws of an assessment that was made elsewhere."""

    def refits(self, generators: Sequence[np.random.Generator]) -> Refits: ...


Source = Fit | Assessment  # what knows a stock's uncertainty


def _refits(source: Source, generators: Sequence[np.random.Generator]) -> Refits:
    if isinstance(source, Fit):
        return refits_of(source, generators)
    return source.refits(generators)


class Calibration(NamedTuple):
    """A fishery, with what it was made from."""

    fishery: Fishery
    sources: Mapping[str, Source]
    fitted_catchability: np.ndarray  # (n, m): which catchabilities come from a fit
    biomass: Array  # (m,): today's, NaN where unknown
    fitted_biomass: np.ndarray  # (m,)
    limit: Array  # (m,): a biomass not to fall below, NaN for none
    observed: Observed | None  # the base year, to which each draw is calibrated anew
    fished: Array  # (m,): the biomass from which the base year's catch, or the last, was taken
    fished_row: Mapping[str, int]  # where a fit gives that: its year's row in the series
    start: Array  # (m,): where paths start
    process_error: Array  # (m,): the size of good and bad years

    def running_cost(self) -> Array:
        """(n, k): the cost of a unit of effort, before anything is taken off it."""
        return self.observed.running_cost if self.observed else self.fishery.fleets.cost


def batches(study: Calibration, numbers: range, seed: int, years: int = 1) -> Iterator["Draws"]:
    """Fewer at a time where the fleets are many, or are to be followed for many `years`."""
    fleets = study.fishery.fleets
    in_a_year = fleets.cost.size + len(fleets.count) * len(study.biomass)  # efforts and catches
    size = max(1, min(BATCH, 10**6 // fleets.catchability.size, 4 * 10**6 // (years * in_a_year)))
    return (Draws(study, numbers[k : k + size], seed) for k in range(0, len(numbers), size))


class Draws:
    """Draw k has its own random stream, from (seed, k), so any split gives the same draws.

    Arrays have a row for each draw. One that fails gets its reason in `failures`, and NaN results.
    """

    def __init__(self, study: Calibration, numbers: range, seed: int) -> None:
        self.numbers, self.failures = numbers, dict[int, str]()
        fleets, stocks = study.fishery.fleets, study.fishery.community
        self.names, self.study, self.seed = stocks.names, study, seed
        self.growth, self.interaction, self.biomass, q = (
            np.repeat(each[None], len(numbers), axis=0)
            for each in (stocks.growth, stocks.interaction, study.biomass, fleets.catchability)
        )
        self.fished = np.tile(study.fished, (len(numbers), 1))
        generators = [np.random.default_rng([seed, k]) for k in numbers]
        for name, source in study.sources.items():
            j, refit = self.names.index(name), _refits(source, generators)
            sound = ~np.isnan(refit.growth)
            self.fail(~sound, f"the fit to {name!r} did not converge")
            self.growth[sound, j] = refit.growth[sound]
            self.interaction[sound, j, j] = (refit.growth / refit.capacity)[sound]
            known = ~np.isnan(refit.biomass) & study.fitted_biomass[j]
            self.biomass[known, j] = refit.biomass[known]
            self.fished[known, j] = refit.biomass[known]
            if refit.past is not None and name in study.fished_row:
                self.fished[known, j] = refit.past[known, study.fished_row[name]]
            if study.observed is None:
                fitted = study.fitted_catchability[:, j] & ~np.isnan(refit.per_effort)[:, None]
                q[..., j] = np.where(fitted, refit.per_effort[:, None], q[..., j])

        # A draw's next biomass is off the estimate by as much as today's is.
        error = self.biomass / np.where(study.biomass > 0, study.biomass, np.nan)
        self.start = study.start * np.nan_to_num(error, nan=1)

        depletion = np.linalg.inv(self.interaction).astype(float)
        unfished = times(depletion, self.growth)
        self.coexist = unfished.min(axis=1) > 0  # the others are solved one by one
        unfished = np.where(self.coexist[:, None], unfished, np.abs(unfished) + 1e-300)
        self.scales = Scales.of(self.interaction, depletion, unfished, unfished)
        self.changes = {"catchability": q}
        if study.observed:
            self.changes = study.observed.calibrated(depletion, self.fished)
            self.changes["cost_slope"] *= fleets.cost_slope > 0
            over = (
                study.observed.others + fleets.count @ study.observed.catch.sum(axis=1)
            ) > self.fished
            self.fail(over.any(axis=1), BELOW_CATCH)

    def fail(self, which: np.ndarray, reason: str) -> None:
        for k in np.flatnonzero(which).tolist():
            self.failures.setdefault(self.numbers[k], reason.split(":")[0])

    def game(self, fishery: Fishery, catch: Array | None = None) -> Game:
        """The batch, for the study's fishery or for that fishery under some measures.

        Where a quota was set as a `catch`, it is a higher mortality in a draw with fewer fish.
        """
        # A floor above what a draw's stock could reach closes the fishery; it is no failure.
        floor = np.minimum(fishery.floor, self.scales.biomass)
        changes = dict(self.changes)
        if catch is not None:
            by_weight = (catch < np.inf) & (self.start > 0)
            factor = np.where(by_weight, self.study.start / self.start.clip(1e-300), 1)
            if "max_total_mortality" in options_of(fishery):
                changes["max_total_mortality"] = fishery.max_total_mortality * factor
            if "max_mortality" in options_of(fishery):
                changes["max_mortality"] = fishery.fleets.max_mortality * factor[:, None]
        return Game(fishery, scales=self.scales, floor=floor, **changes)

    def luck(self, years: int) -> Array:
        """(years, draws, m): each draw's good and bad years, the same under any option."""
        streams = (np.random.default_rng([self.seed, k, 1]) for k in self.numbers)
        return np.stack([draw_luck(self.study.process_error, years, rng) for rng in streams], 1)

    def alone(self, fishery: Fishery, k: int) -> Fishery:
        community = Community(self.growth[k], self.interaction[k], self.names)
        changes = {name: values[k] for name, values in self.changes.items()}
        varied = fishery.replace(
            community=community, floor=0, max_total_mortality=None, max_mortality=None, **changes
        )
        # What is held at its effort is covered first, as in the batch.
        least = varied.total_mortality(held := varied.fleets.min_effort)
        return varied.replace(
            floor=np.minimum(fishery.floor, community.at_rest(least)),
            max_total_mortality=np.maximum(fishery.max_total_mortality, least),
            max_mortality=np.maximum(fishery.fleets.max_mortality, varied.fleets.mortality(held)),
        )

    def solve(self, fishery: Fishery, solver: Callable[[Fishery], Outcome] = nash) -> Accounts:
        """All together where that can be done and checked, and otherwise one by one."""
        game, shape = self.game(fishery), self.biomass.shape
        choices = efforts_in(Game(fishery))
        if choices == 0 and are_independent(game):  # a stock that cannot bear the effort dies out
            effort = np.tile(fishery.fleets.min_effort, (shape[0], 1, 1))
            biomass = game.biomass(effort / game.effort_unit)
            sound = np.ones(shape[0], bool)
        elif choices <= MAX_EFFORTS:
            sound, effort, biomass, _ = solve_together(game, REGIMES[solver])  # type: ignore[index, arg-type]
        else:
            sound, biomass = np.zeros(shape[0], bool), np.empty(shape)
            effort = np.empty((shape[0], *fishery.fleets.cost.shape))
        for k in np.flatnonzero(~(sound & self.coexist)).tolist():
            effort[k], biomass[k] = np.nan, np.nan
            if self.numbers[k] not in self.failures:
                try:
                    with quietly():
                        outcome = solver(self.alone(fishery, k))
                    effort[k], biomass[k] = outcome.effort, outcome.biomass
                except (ValueError, SolverError) as error:
                    self.fail(np.arange(shape[0]) == k, str(error))
        mortality = Accounts(game.given, fishery.fleets.mixed, effort, biomass).mortality()
        priced = game_at_catch(game, np.nan_to_num(mortality * biomass))
        return Accounts(priced.given, fishery.fleets.mixed, effort, biomass)

    def msy(self) -> Yield:
        own = np.diagonal(self.interaction, axis1=1, axis2=2)
        if np.count_nonzero(self.interaction) == own.size:
            return Yield(self.growth**2 / own / 4, self.growth / own / 2, self.growth / 2)
        found = np.full((3, *own.shape), np.nan)
        for k in range(len(own)):
            try:
                found[:, k] = Community(self.growth[k], self.interaction[k]).msy()
            except (ValueError, SolverError) as error:
                self.fail(np.arange(len(own)) == k, str(error))
        return Yield(*found)
