"""The table that `sweep` returns. It has a module of its own so that pandas loads only on use."""

from collections.abc import Sequence
from typing import Any

import pandas as pd
from pandas.plotting import PlotAccessor

from fishlib.models.fishery import Units

QUANTITIES = ("effort", "catch", "profit", "biomass")


class SweepTable(pd.DataFrame):
    """A DataFrame that remembers what was swept. Any table made from it is a plain one."""

    _metadata = ["_swept", "_units", "_relative"]
    _swept: list[str]
    _units: Units
    _relative: bool

    def totals(self, by_stock: bool = False) -> pd.DataFrame:
        """The whole fishery's effort, catch, profit and biomass, in a row per combination."""
        summed = list(QUANTITIES[:3])
        groups = self.groupby([*self._swept, "stock"], sort=False)
        table = groups[[f"total_{name}" for name in summed]].sum().set_axis(summed, axis=1)
        table["biomass"] = groups["biomass"].first().to_numpy()
        return table if by_stock else table.groupby(level=self._swept, sort=False).sum()

    @property
    def plot(self) -> "_Plot":
        """`plot()` draws the totals against the first swept value. With arguments it is pandas'."""
        return _Plot(self)


def sweep_table(
    columns: dict[str, Any], swept: list[str], units: Units, relative: bool
) -> SweepTable:
    """A table of these columns, which knows what it needs to add them up and to draw them."""
    table = SweepTable(columns)
    table._swept = swept
    table._units = units
    table._relative = relative
    return table


class _Plot(PlotAccessor):
    def __call__(
        self, *given: Any, quantities: Sequence[str] = QUANTITIES, log: str = "", **named: Any
    ) -> Any:
        if given or named:
            if log:
                named["log"] = log
            return super().__call__(*given, **named)
        if isinstance(quantities, str) or not set(quantities) <= set(QUANTITIES):
            raise ValueError(f"quantities must list some of {QUANTITIES}, not {quantities!r}")
        from fishlib.drawing.results import draw_sweep

        table = self._parent
        return draw_sweep(
            table.totals(by_stock=True), table._units, table._relative, quantities, log
        )
