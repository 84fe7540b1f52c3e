"""The fishermen: what a unit of their effort catches and costs."""

from collections.abc import Iterable
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from fishlib.models.arguments import Array, Axis, Immutable, Names, axis, checked, floats, labels


class Fleets(Immutable):
    """n fleets, each of which chooses an effort on each of m stocks.

    Parameters
    ----------
    catchability : (m,) or (n, m)
        Fishing mortality per unit of effort. Zero means that the fleet cannot fish the stock.
    cost : (n, m)
        Cost per unit of effort.
    max_effort : (m,) or (n, m), optional
        Each fisherman's greatest effort. `inf` means no cap.
    count : (n,), optional
        Row i stands for `count[i]` identical, independent fishermen.
    names : n strings, optional

    Examples
    --------
    >>> Fleets(catchability=[0.025], cost=[[7.237], [11.014]], names=["small", "large"])
    Fleets(2 rows, 2 fishermen, 1 stocks)
    """

    catchability: Array
    cost: Array
    max_effort: Array
    count: Array
    _fleets: Axis
    _stocks: Axis

    def __init__(
        self,
        catchability: ArrayLike,
        cost: ArrayLike,
        max_effort: ArrayLike | None = None,
        count: ArrayLike | None = None,
        names: Iterable[str] | None = None,
    ) -> None:
        shape = floats(cost, "cost").shape
        if len(shape) != 2:
            raise ValueError(f"cost has shape {shape}: give a row per fleet and a column per stock")
        fleets = axis("fleet", shape[0], labels(cost, 0) if names is None else names)
        stock_names = labels(cost, 1) or labels(catchability, -1) or labels(max_effort, -1)
        stocks = Axis("stock", shape[1], stock_names)

        count = checked(1 if count is None else count, "count", fleets, sign="positive")
        if (broken := np.flatnonzero((count % 1 > 0) | (count > 1e15))).size:
            raise ValueError(
                f"count must be a whole number up to 1e15, but is {count[broken[0]]:g} "
                f"for {fleets.mention(broken[0])}"
            )
        cap = np.inf if max_effort is None else max_effort
        self._set(
            catchability=checked(catchability, "catchability", fleets, stocks),
            cost=checked(cost, "cost", fleets, stocks),
            max_effort=checked(cap, "max_effort", fleets, stocks, infinite=True),
            count=count,
            _fleets=fleets,
            _stocks=stocks,
        )

    @cached_property
    def names(self) -> Names:
        """The fleets' names: "fleet 1", "fleet 2", ... unless others were given."""
        return self._fleets.all_names()

    def __repr__(self) -> str:
        n, m = self.cost.shape
        return f"Fleets({n} rows, {self.count.sum():.0f} fishermen, {m} stocks)"
