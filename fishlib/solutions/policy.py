"""What a regulator can do about competition, and who gains and who loses by it."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from fishlib.errors import SolverError
from fishlib.models.arguments import Array, checked, shared
from fishlib.models.fishery import Fishery
from fishlib.optimize.offers import groups
from fishlib.solutions.nash import nash
from fishlib.solutions.outcome import Outcome, readable
from fishlib.solutions.tables import quietly

if TYPE_CHECKING:
    import pandas as pd

MAX_TAXED_APART = 8  # interacting stocks for which the best tax is found stock by stock


@dataclass(frozen=True, eq=False, repr=False)
class Policy:
    """The Nash equilibrium before and after a measure.

    Attributes
    ----------
    setting : array
        The tax, the number of licences, the cap or the floor.
    before, after : Outcome
        After a tax, prices and profits are net of it.
    excluded : (n,)
        How many of each row's fishermen are refused a licence.
    revenue : float
        What the state collects.
    """

    setting: Array
    before: Outcome
    after: Outcome
    excluded: Array
    revenue: float = 0.0

    @property
    def rent(self) -> float:
        """The fishermen's profit and the state's revenue together."""
        return self.after.rent + self.revenue

    @property
    def winners(self) -> int:
        """The number of fishermen whose profit rises."""
        return int(self._staying() @ (self._change() > 0))

    @property
    def losers(self) -> int:
        """The number of fishermen whose profit falls, those who are shut out among them."""
        return int(
            self._staying() @ (self._change() < 0) + self.excluded @ (self.before.profit > 0)
        )

    def to_frame(self) -> "pd.DataFrame":
        """A row per fleet: profit per fisherman who stays, and the change for the whole fleet."""
        import pandas as pd

        fleets, before = self.before.fishery.fleets, self.before.profit
        columns = {
            "fishermen": fleets.count.astype(int),
            "excluded": self.excluded.astype(int),
            "profit before": before,
            "profit after": self.after.profit,
            "change for the fleet": self._staying() * self._change() - self.excluded * before,
        }
        return pd.DataFrame(columns, pd.Index(fleets.names, name="fleet"))

    def _staying(self) -> Array:
        return self.before.fishery.fleets.count - self.excluded

    def _change(self) -> Array:
        change = self.after.profit - self.before.profit
        return np.where(np.abs(change) > 1e-7 * np.abs(self.before.profit), change, 0)

    def __repr__(self) -> str:
        return (
            f"Policy(rent from {readable(self.before.rent)} to {readable(self.rent)}, "
            f"{self.winners:,} gain, {self.losers:,} lose)"
        )


def landing_tax(fishery: Fishery, tax: ArrayLike) -> Policy:
    """Charge `tax`, a number or one per stock, on each unit of catch.

    A fleet whose whole price it takes leaves that stock.
    """
    return levy(nash(fishery), checked(tax, "tax", fishery.community._stocks))


def taxed(fishery: Fishery, tax: Array) -> Fishery:
    """The fishery as its fishermen see it, with prices net of the tax."""
    net = shared(fishery.price) - tax
    cap = np.where((net <= 0) & (tax > 0), 0, shared(fishery.fleets.max_effort))
    return fishery.replace(price=net.clip(0), max_effort=cap)


def levy(before: Outcome, tax: Array) -> Policy:
    after = nash(taxed(before.fishery, tax))
    revenue = before.fishery.fleets.count @ after.catch @ tax
    return Policy(tax, before, after, np.zeros(len(after.profit)), float(revenue))


def best_landing_tax(fishery: Fishery) -> Policy:
    """The tax on each stock that gives the greatest rent, counting the state's revenue.

    Each stock's tax is searched for in turn, on a grid and then by golden section, until none
    can be bettered alone. More than 8 interacting stocks all pay the same share of their price.

    Examples
    --------
    >>> import fishlib as fl
    >>> fleets = fl.Fleets(catchability=[1], cost=[[0.2]], count=4)
    >>> fishery = fl.Fishery(fl.Community.logistic([1], [1]), fleets, price=[1])
    >>> best = fl.best_landing_tax(fishery)
    >>> best.setting.round(3), round(best.rent / fl.sole_owner(fishery).rent, 6)
    (array([0.6]), 1.0)
    """
    before, top = nash(fishery), fishery.price.max(axis=0)
    # The k-th stocks of all groups are searched together, since they do not affect each other.
    turn, linked = np.zeros(len(top), int), np.zeros((len(top), len(top)), bool)
    for stocks in groups(fishery.community.depletion):
        turn[stocks] = np.arange(len(stocks)) * (len(stocks) <= MAX_TAXED_APART)
        linked[np.ix_(stocks, stocks)] = True

    def rents(depth: Array) -> Array:
        """Each stock's group's rent, when a share exp(-depth) of each price is left."""
        with suppress(SolverError):
            after = nash(taxed(fishery, -np.expm1(-depth) * top))
            earned = fishery.price * after.catch - fishery.fleets.cost * after.effort
            return (fishery.fleets.count @ earned) @ linked
        return np.full(len(top), -np.inf)

    depth = np.zeros(len(top))
    with quietly():
        best = rents(depth)
        for _ in range(8 if turn.any() else 1):
            reached = best
            for k in range(turn.max() + 1):
                depth, best = _line_search(rents, depth, best, turn == k)
            if (best - reached <= 1e-7 * np.abs(best)).all():
                break
    return levy(before, -np.expm1(-depth) * top)


def _line_search(
    rents: Callable[[Array], Array], depth: Array, best: Array, moving: np.ndarray
) -> tuple[Array, Array]:
    """Improve the `moving` entries of `depth`, each for its own rent."""

    def attempt(trial: Array) -> np.ndarray:
        nonlocal depth, best
        found = rents(np.where(moving, trial, depth))
        better = found > best + 1e-13 * np.abs(best)
        depth, best = np.where(better & moving, trial, depth), np.where(better, found, best)
        return better

    grid = np.array([0, 0.1, 0.25, 0.5, 0.8, 1.2, 1.8, 2.6, 3.6, 5, 7, 10])
    for value in grid:
        attempt(np.full(len(depth), value))
    low = grid[(np.searchsorted(grid, depth) - 1).clip(0)]
    high = grid[np.searchsorted(grid, depth, "right").clip(max=len(grid) - 1)]
    for _ in range(22):
        centre, upward = depth, high - depth > depth - low
        trial = centre + 0.382 * (np.where(upward, high, low) - centre)
        better = attempt(trial)
        edge = np.where(better, centre, trial)
        low, high = np.where(upward == better, edge, low), np.where(upward == better, high, edge)
    return depth, best


def licence_limit(fishery: Fishery, licences: int) -> Policy:
    """Let only so many fish: those who earn most without the limit, as in an auction.

    Among those who earn nothing, the nearest to breaking even come first.
    """
    number = checked(licences, "licences", sign="positive")
    if number % 1:
        raise ValueError(f"licences must be a whole number, not {licences}")
    before, fleets = nash(fishery), fishery.fleets
    order = np.lexsort(
        [(fishery.break_even / fishery.community.unfished).min(axis=1), -before.profit]
    )
    kept = np.empty(len(order))
    kept[order] = np.diff(np.minimum(fleets.count[order].cumsum(), number), prepend=0)
    cap = np.where(kept[:, None] > 0, fleets.max_effort, 0)
    after = nash(fishery.replace(count=kept.clip(1), max_effort=cap))
    return Policy(number, before, after, fleets.count - kept)


def effort_cap(fishery: Fishery, max_effort: ArrayLike) -> Policy:
    """Cap each fisherman's effort: by a number, by stock, or by fleet and stock.

    A tighter cap that he already has stays.
    """
    axes = fishery.fleets._fleets, fishery.community._stocks
    cap = checked(max_effort, "max_effort", *axes, infinite=True)
    tighter = np.minimum(shared(cap), shared(fishery.fleets.max_effort))
    after = nash(fishery.replace(max_effort=tighter))
    return Policy(shared(cap), nash(fishery), after, np.zeros(len(cap)))


def biomass_floor(fishery: Fishery, floor: ArrayLike) -> Policy:
    """Require `floor` of each stock to be left. `after.shadow_price` is what that costs."""
    least = checked(floor, "floor", fishery.community._stocks)
    after = nash(fishery.replace(floor=np.maximum(least, fishery.floor)))
    return Policy(least, nash(fishery), after, np.zeros(len(after.profit)))
