"""What an option is, and those that a report tries when the study names none."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from fishery_advice.assessment.base_year import Observed
from fishery_advice.words import Words
from fishlib.games.game import Game
from fishlib.games.outcome import Outcome
from fishlib.models.arguments import Array
from fishlib.policy.effects import Policy
from fishlib.policy.limits import licensed
from fishlib.policy.scenario import Scenario
from fishlib.policy.years import Years

MAX_FOR_QUOTA = 2_000_000  # fleets × métiers × stocks


class Way(NamedTuple):
    """An option year by year. In a batch, the draws come second."""

    biomass: Array  # (years + 1, m)
    catch: Array  # (years, m)
    effort: Array  # (years, n, k): one fisherman's
    choke: np.ndarray  # (years, n): a stock's position, or -1
    profit: Array  # (years,): the owners' together
    pay: Array  # the crews', where the accounts give their share
    tax: Array
    rent: Array

    @property
    def income(self) -> Array:
        return self.profit + self.pay

    @property
    def has_chokes(self) -> bool:
        """Whether a quota stops some fleet next year."""
        return bool((self.choke[0] >= 0).any())


class Option(NamedTuple):
    scenario: Scenario
    policy: Policy  # its long run, measured from that of no new measure
    observed: Observed | None

    @property
    def is_a_measure(self) -> bool:
        """A manager does not choose prices and costs."""
        return self.scenario.price_factor is None and self.scenario.extra_cost is None

    def rent(self, effort: Array, catch: Array, profit: Array) -> Array:
        """From each fisherman's, the rent to society: his profit, plus taxes, less subsidies."""
        subsidy = self.observed.subsidy if self.observed else 0
        if self.scenario.extra_subsidy is not None:
            subsidy = subsidy + self.scenario.extra_subsidy
        each = profit + self._tax_on(catch) - (subsidy * effort).sum(axis=-1)
        return each @ self.policy.after.fishery.fleets.count

    def long_run_rent(self) -> float:
        after = self.policy.after
        return float(self.rent(after.effort, after.catch, after.profit))

    def way(self, game: Game, path: Years) -> Way:
        """A path of this option's game, with who earns what."""
        levels, catch, effort, profit, choke = path
        mortality = game.mortality(effort / game.effort_unit)
        own_catch = mortality * (game.scales.rates * levels[:-1])[..., None, :]
        pay, tax = np.zeros_like(profit), self._tax_on(own_catch)
        if self.observed:
            unit_cost = game.given("cost") + game.given("cost_slope") * effort / 2
            costs = (unit_cost * effort).sum(axis=-1) + game.given("fixed_cost")
            pay = self.observed.crews_pay(profit + costs + tax, effort)
        count, rent = game.count, self.rent(effort, own_catch, profit)
        return Way(levels, catch, effort, choke, profit @ count, pay @ count, tax @ count, rent)

    def _tax_on(self, catch: Array) -> Array:
        tax = self.scenario.tax
        return np.zeros(catch.shape[:-1]) if tax is None else catch @ tax


def usual_options(
    game: Outcome, owner: Outcome | None, fmsy: Array, tax: Array, licence_share: float, w: Words
) -> dict[str, list[Scenario]]:
    """Each with the settings to try. The one that earns most stands for the option."""
    fleets = game.fishery.fleets
    # Effort that is held seems to lose money, so cutting it would show a gain that may not be real.
    spared = fleets.min_effort.any(axis=1)
    others = max(1, round(licence_share * fleets.count[game.effort.any(axis=1) & ~spared].sum()))
    kept = licensed(
        replace(game, profit=np.where(spared, np.inf, game.profit)), others + fleets.count @ spared
    )
    quota = np.where(fmsy > 0, fmsy, np.inf)
    options: dict[str, list[Scenario]] = {}
    if fleets.cost.size * len(fmsy) <= MAX_FOR_QUOTA:
        options[w("Quota at Fmsy, traded")] = [Scenario(quota=quota)]
        options[w("Quota at Fmsy, not traded")] = [Scenario(quota=quota, tradable=False)]
        options[w("Quota at 0.75 Fmsy, traded")] = [Scenario(quota=0.75 * quota)]
    if fleets.mixed:
        options[w("Cap on each vessel's effort")] = _cuts(game)
    elif owner:
        options[w("Cap on each vessel's effort")] = [Scenario(max_effort=_equal_caps(game, owner))]
    licences = w("Licences for {licences:,}", licences=round(kept.sum()))
    options[licences] = [Scenario(fleet_licences=kept)]
    options[w("Tax on the catch")] = [Scenario(tax=tax)]
    return options


def _equal_caps(game: Outcome, owner: Outcome) -> Array:
    """For each stock, the one cap that would cut the game's efforts to the owner's mortality."""
    power = game.fishery.fleets.count[:, None] * game.fishery.fleets.catchability
    target = (power * owner.effort).sum(axis=0)
    low, high = 0 * target, game.effort.max(axis=0)
    for _ in range(40):
        middle = (low + high) / 2
        over = (power * np.minimum(game.effort, middle)).sum(axis=0) > target
        low, high = np.where(over, low, middle), np.where(over, middle, high)
    caps = np.where((power * game.effort).sum(axis=0) > target * (1 + 1e-9), low, np.inf)
    return np.broadcast_to(caps, game.effort.shape)


def _cuts(game: Outcome) -> list[Scenario]:
    """The same share of today's effort for every vessel, in tenths."""
    fishery = game.fishery
    days = (fishery.base_year.effort if fishery.base_year else game.effort).sum(axis=1)
    held = fishery.fleets.min_effort.sum(axis=1)
    return [Scenario(max_total=held + tenths / 10 * (days - held)) for tenths in range(10, 2, -1)]
