"""The method behind the paper's tables, and their correction over parameter sets that fit them."""

import math
from collections.abc import Callable, Sequence
from functools import cached_property
from itertools import chain
from typing import Any

import numpy as np
import pandas as pd

import fishlib as fl
from fishery_compendium.chapter import Chapter
from fishery_compendium.ledger import matches, side_by_side
from fishlib.errors import quietly

Case = tuple[float, int]  # the price of species 1, and the number of fishermen
Model = Callable[[pd.Series], fl.Fishery]  # one fisherman's fishery, from a set of parameters
QUANTITIES = ["effort", "catch", "profit"]


def method(fishery: fl.Fishery, cases: Sequence[Case]) -> pd.DataFrame:
    """Return totals as the tables compute them, a row per case. All prices move with the first.

    Effort solves the printed LCP, and profit follows from it rightly. Catch is taken from the
    biomass that one fisherman's effort would leave.
    """
    first_price = np.array([[price] for price, _ in cases])
    n = np.array([[fishermen] for _, fishermen in cases])
    price = first_price * fishery.price[0] / fishery.price[0, 0]
    stocks, q, cost = fishery.community, fishery.fleets.catchability[0], fishery.fleets.cost[0]
    drop = (stocks.unfished - cost / (price * q)) / (n + 1)  # A E, for one fisherman's E
    effort = n * drop @ stocks.interaction.T / q
    catch = q * effort * (stocks.unfished - drop)
    profit = effort * (price * q * (stocks.unfished - n * drop) - cost)
    return pd.DataFrame(np.sum([effort, catch, profit], axis=2).T, columns=QUANTITIES)


def equilibria(fishery: fl.Fishery, cases: Sequence[Case]) -> pd.DataFrame:
    """Return the totals at the true equilibrium, a row per case, and whether all stocks survive."""
    rows = []
    for first_price, fishermen in cases:
        price = first_price * fishery.price[0] / fishery.price[0, 0]
        with quietly():  # a stock that is fished out is reported in the table
            game = fl.nash(fishery.replace(price=price, count=fishermen))
        totals = fishermen * np.array([game.effort.sum(), game.catch.sum(), game.profit.sum()])
        rows.append([*totals, game.stable])
    return pd.DataFrame(rows, columns=[*QUANTITIES, "survive"])


class Printed:
    """Tables I to III as printed, and the case that each row stands for.

    A table is named "I", "II" or "III". Table II is per fisherman, and the others are totals.
    """

    def __init__(self, chapter: Chapter, fishermen_in_table1: int = 10) -> None:
        self.text = {
            "I": chapter.printed("table1", keys=2),
            "II": chapter.printed("table2"),
            "III": chapter.printed("table3"),
        }
        prices = [float(p1) for p1, _ in self.text["I"].index]
        self.cases: dict[str, list[Case]] = {"I": [(p1, fishermen_in_table1) for p1 in prices]}
        for table in ("II", "III"):
            self.cases[table] = [(prices[-1], int(n)) for n in self.text[table].index]

    def like(self, table: str, totals: pd.DataFrame) -> pd.DataFrame:
        """Return totals, a row per case, laid out as a printed table is."""
        if table == "II":
            totals = totals[QUANTITIES].div([n for _, n in self.cases[table]], axis=0)
        return totals.set_axis(self.text[table].index)

    def computed(self, table: str, fishery: fl.Fishery) -> pd.DataFrame:
        """Return a table by the paper's method."""
        return self.like(table, method(fishery, self.cases[table]))

    def matched(self, fishery: fl.Fishery) -> int:
        """Return how many of the 44 cells of Tables I and III the paper's method gives."""
        count = 0
        for table in ("I", "III"):
            computed = self.computed(table, fishery)
            for quantity, column in self.text[table].items():
                count += sum(map(matches, column, computed[quantity]))
        return count


class Tables:
    """The printed tables beside the true equilibrium of `model` at each of the parameter `sets`.

    The first set is the one at which the paper's method is shown.
    """

    def __init__(self, printed: Printed, model: Model, sets: pd.DataFrame) -> None:
        self.printed = printed
        self.fisheries = {name: model(values) for name, values in sets.iterrows()}
        self.first = self.fisheries[sets.index[0]]
        self._cases = list(dict.fromkeys(chain(*printed.cases.values())))  # the tables share some
        self._corrected: dict[str, pd.DataFrame] = {}

    @cached_property
    def _totals(self) -> dict[Any, pd.DataFrame]:
        return {name: equilibria(each, self._cases) for name, each in self.fisheries.items()}

    def corrected(self, table: str, quantity: str) -> pd.DataFrame:
        """Return one column of a table at the true equilibrium, as a column per set."""
        if table not in self._corrected:
            rows = [self._cases.index(case) for case in self.printed.cases[table]]
            by_set = {
                name: self.printed.like(table, totals.iloc[rows])
                for name, totals in self._totals.items()
            }
            self._corrected[table] = pd.concat(by_set, axis=1, names=["set", "quantity"])
        return self._corrected[table].xs(quantity, axis=1, level="quantity")

    def shared(self, table: str) -> pd.DataFrame:
        """Return the corrected table with one number in each cell, as the ledger needs it."""
        columns = self.printed.text[table].columns
        return pd.DataFrame(
            {name: self.corrected(table, name).apply(shared_digits, axis=1) for name in columns}
        )

    def versions(self, table: str) -> pd.DataFrame:
        """Return a table as printed and by the paper's method, and the range of its corrections."""
        text = self.printed.text[table]
        levels, changes = {}, {}
        for quantity in text:
            by_set = self.corrected(table, quantity)
            levels[quantity] = by_set.apply(span, axis=1)
            changes[quantity] = change(by_set).apply(span, axis=1)
        versions = {
            "printed": text,
            "paper's method": self.printed.computed(table, self.first),
            "corrected": pd.DataFrame(levels),
            "corrected change (%)": pd.DataFrame(changes),
        }
        return side_by_side(versions)

    def overview(self) -> pd.DataFrame:
        """Return, for each set, the cells that it matches and what its true equilibria do."""
        matched = {name: self.printed.matched(each) for name, each in self.fisheries.items()}
        by_price = change(self.corrected("I", "catch")).iloc[-1]
        by_crowding = change(self.corrected("III", "catch")).iloc[-1]
        survive = self.corrected("I", "survive").all() & self.corrected("III", "survive").all()
        columns = {
            "cells matched": pd.Series(matched),
            "catch, lowest to highest price (%)": by_price.round(1),
            "catch, 1 to 50 fishermen (%)": by_crowding.round(1),
            "all species survive": survive,
        }
        return pd.DataFrame(columns).rename_axis("set")


def fitted_sets(chapter: Chapter) -> pd.DataFrame:
    """Return the committed results of the search, a row per set, with the fixed parameters too."""
    found = chapter.printed("fitted_sets").astype(float)
    fixed = chapter.parameters(shown=False).drop(found.columns)
    return found.assign(**fixed)


def change(table: pd.DataFrame) -> pd.DataFrame:
    """Return each row's change from the first, in percent."""
    return 100 * (table / table.iloc[0] - 1)


def shared_digits(values: pd.Series) -> float:
    """Return the median to the digits that all values share, or to one digit if they share none.

    >>> shared_digits(pd.Series([44.38, 44.41])), shared_digits(pd.Series([53.7, 57.0, 85.3]))
    (44.4, 60.0)
    """
    for digits in range(6, 1, -1):
        rounded = {float(f"{value:.{digits}g}") for value in values}
        if len(rounded) == 1:
            return rounded.pop()
    return float(f"{values.median():.1g}")


def span(values: pd.Series) -> str:
    """Return the range as text, rounded outward at the first digit on which the values differ.

    Each end keeps at least two significant digits.

    >>> span(pd.Series([62.4, 66.2])), span(pd.Series([68.52, 68.87]))
    ('62 to 67', '68.5 to 68.9')
    """
    least, greatest = values.min(), values.max()
    if least == greatest:
        return f"{least:g}"
    sizes = [greatest - least, abs(least) / 10, abs(greatest) / 10]
    place = math.floor(math.log10(min(size for size in sizes if size > 0)))
    unit, decimals = 10.0**place, max(-place, 0)
    low, high = math.floor(least / unit) * unit, math.ceil(greatest / unit) * unit
    return f"{low:,.{decimals}f} to {high:,.{decimals}f}".replace("-", "−")


def catch_law(catches: pd.Series) -> tuple[float, float]:
    """Return the U and V for which (n U + V) / (n + 1)² best fits the catches, indexed by n."""
    n = catches.index.to_numpy(dtype=float)
    terms = np.column_stack([n, np.ones_like(n)]) / (n[:, None] + 1) ** 2
    U, V = np.linalg.lstsq(terms, catches.to_numpy(dtype=float))[0]
    return float(U), float(V)
