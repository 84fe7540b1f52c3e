"""The fishery without its units, and the conditions that any answer must meet."""

from typing import Literal

import numpy as np

from fishlib.models.arguments import Array, shared
from fishlib.models.fishery import Fishery
from fishlib.optimize import Offers

Regime = Literal["Nash equilibrium", "sole owner", "open access"]

TOLERANCE = 1e-8


class Game:
    """A fisherman of row i causes mortality 0 ≤ x[i] ≤ cap[i], and earns

        Σ_j (value[i, j] level[j] - cost[i, j]) x[i, j],    level = 1 - D Σ_i count[i] x[i] ≥ floor.

    Biomass is measured against the unfished biomass, mortality against each stock's own rates
    and money against the greatest value, so the solvers see the same numbers in tonnes as in
    grams. `value` and `cap` have a single row when all fleets share it.
    """

    def __init__(self, fishery: Fishery) -> None:
        community, fleets = fishery.community, fishery.fleets
        catchability = np.atleast_2d(shared(fleets.catchability))
        usable = catchability > 0
        self.fishery = fishery
        self.count = fleets.count
        self.D = community._unitless_depletion
        self.floor = np.minimum(fishery.floor / community.unfished, 1)
        self.effort_unit = community._rates / np.where(usable, catchability, 1)
        self.cap = np.where(usable, shared(fleets.max_effort) / self.effort_unit, 0)

        price = np.atleast_2d(shared(fishery.price))
        if len(price) > 1:  # a price for a stock that the fleet cannot fish means nothing
            open_to = np.broadcast_to(self.cap > 0, price.shape)
            top = price.max(axis=0, where=open_to, initial=0)
            price = np.where(open_to, price, top)
            price = top[None] if (price == top).all() else price
        value = price * (community.unfished * community._rates)
        self.money = float(value.max()) or 1.0
        self.value = value / self.money
        self.cost = fleets.cost * (self.effort_unit / self.money)

    def level(self, x: Array) -> Array:
        return 1 - self.D @ (self.count @ x)

    def offers(self) -> Offers:
        """The rows' totals, as seen by someone who chooses for them all."""
        value, cap = np.broadcast_to(self.value, self.cost.shape), self.cap * self.count[:, None]
        return Offers(value, self.cost, cap, self.count, self.D, np.ones(len(self.D)), self.floor)

    def each(self, amount: Array) -> Array:
        """Per-fisherman mortality from the rows' totals, exactly at the cap where those are."""
        count = self.count[:, None]
        return np.where(amount >= self.cap * count, self.cap, amount / count)

    def marginal_profit(self, x: Array, multiplier: Array, regime: Regime) -> Array:
        """(n, m): what more mortality would earn, as a share of the terms that make it up.

        The regimes differ only in whose catch is counted as harmed by a thinner stock: the
        fisherman's own, everybody's, or nobody's.
        """
        level, revenue = self.level(x), self.value * x
        total = self.count @ revenue
        harmed = {"Nash equilibrium": revenue, "sole owner": total, "open access": 0 * total}[
            regime
        ]
        gain = (self.value * level - multiplier @ self.D) - self.cost
        gain -= harmed @ self.D
        terms = self.value.max(axis=0) + (multiplier + total) @ np.abs(self.D)
        gain /= np.where(terms > 0, terms, 1)
        return gain

    def residual(self, x: Array, multiplier: Array, regime: Regime) -> float:
        """The largest relative violation of the optimality conditions.

        The point is an exact solution if costs and floors are changed by that share of the
        revenue per effort and of the unfished biomass.
        """
        if not (x.min() >= 0 and multiplier.min() >= 0 and (x <= self.cap).all()):
            return np.inf
        gain = self.marginal_profit(x, multiplier, regime)
        room = self.level(x) - self.floor
        violations = [
            (gain * (x < self.cap)).max(),
            -(gain * (x > 0)).min(),
            -room.min(),
            (room * (multiplier > 0)).max(),
        ]
        return float(np.max(violations, initial=0)) + 0.0
