"""Questions about a problem answered without rounding. Every float is a fraction."""

from fractions import Fraction
from math import gcd, lcm

import numpy as np

from fishlib.lcp.problem import Array, Clock, Mask


class Exact:
    """A face of the problem is z ≥ 0 and w ≥ 0, with some z and some w held at zero."""

    def __init__(self, M: Array, q: Array, clock: Clock) -> None:
        self.data, self.clock = np.column_stack([M, q]), clock
        self._rows: dict[int, tuple[np.ndarray, Fraction]] = {}

    def row(self, i: int) -> tuple[np.ndarray, Fraction]:
        """Row i of [M q] as integers, and the factor that gives it back."""
        if i not in self._rows:
            self.clock.left()
            ratios = [entry.as_integer_ratio() for entry in self.data[i].tolist()]
            common = max(bottom for _, bottom in ratios)
            whole = [top * (common // bottom) for top, bottom in ratios]
            divisor = gcd(*whole) or 1
            self._rows[i] = np.array(whole, dtype=object) // divisor, Fraction(divisor, common)
        return self._rows[i]

    def refutes(self, y: Array, zero_z: Mask, zero_w: Mask) -> bool:
        """Whether weights y, rounded to simple fractions, prove the face empty (Farkas's lemma).

        They do if the sum y · w cannot be negative on the face, yet is so for every allowed z.
        """
        y = np.where(zero_w, y, y.clip(0)) / (np.abs(y).max() or 1)
        rows = np.flatnonzero(np.abs(y) > 1e-9).tolist()
        weights = [Fraction(y[i]).limit_denominator(10**4) * self.row(i)[1] for i in rows]
        common = lcm(*(weight.denominator for weight in weights))
        total = np.zeros(len(y) + 1, dtype=object)
        for i, weight in zip(rows, weights, strict=True):
            total += int(weight * common) * self.row(i)[0]
        return bool(total[-1] < 0 and (total[:-1][~zero_z] <= 0).all())

    def solution(self, near: Array) -> Array | None:
        """The exact solution with the same support as `near`, rounded; None if there is none.

        Any unknown that the equations leave free keeps its value in `near`.
        """
        support = np.flatnonzero(near).tolist()
        rows = [self.row(i)[0][[*support, -1]] for i in support]
        pivots = []
        for k in range(len(support)):
            involved = sorted((row for row in rows if row[k]), key=np.count_nonzero)
            rows = [row for row in rows if not row[k]]
            for row in involved[1:]:
                self.clock.left()
                reduced = row * involved[0][k] - involved[0] * row[k]
                rows.append(reduced // (gcd(*reduced) or 1))
            pivots += [(k, row) for row in involved[:1]]
        values = np.array([*map(Fraction, near[support]), Fraction(1)])
        for k, row in reversed(pivots):
            values[k] = -(row[k + 1 :] @ values[k + 1 :]) / row[k]
        common = lcm(*(value.denominator for value in values))
        top = np.array([int(value * common) for value in values], dtype=object)
        w = np.array([self.row(i)[0][[*support, -1]] @ top for i in range(len(near))])
        if (top < 0).any() or (w < 0).any() or w[support].any():
            return None
        z = np.zeros(len(near))
        z[support] = values[:-1]
        return z

    def point(self, zero_z: Mask, zero_w: Mask, first: Mask) -> tuple[Array, Array] | None:
        """A point (z, w) of the face, rounded only on return, or None if the face is empty.

        The rows in `first` are tried alone, and others are added as the point violates them.
        """
        rows, columns = first.copy(), np.append(~zero_z, True)
        while True:
            both = [
                sign * self.row(i)[0][columns]
                for i in np.flatnonzero(rows).tolist()
                for sign in (1, -1)[: 1 + zero_w[i]]
            ]
            found = self._feasible(np.array(both, dtype=object).reshape(len(both), columns.sum()))
            if found is None:
                return None
            top = np.zeros(len(columns), dtype=object)
            top[columns] = found  # z times the last entry
            w = np.array(
                [(self.row(i)[0] @ top) * self.row(i)[1] / top[-1] for i in range(len(rows))]
            )
            violated = (w < 0) | (zero_w & (w != 0))
            if not violated.any():
                return (top[:-1] / top[-1]).astype(float), w.astype(float)
            rows |= violated

    def _feasible(self, table: np.ndarray) -> np.ndarray | None:
        """Integers x ≥ 0, the last of them positive, with table @ x ≥ 0; or None if there are none.

        This is the dual simplex method on a condensed tableau, with divisions that leave no
        remainder (Edmonds 1967). Bland's rule takes over if the greedy one is slow to end.
        """
        height, width = table.shape[0], table.shape[1] - 1
        outside, inside = np.arange(width), width + np.arange(height)
        denominator, pivots = 1, 0
        while (negative := np.flatnonzero(table[:, -1] < 0)).size:
            self.clock.left()
            greedy = (pivots := pivots + 1) < 5 * (height + width)
            r = negative[(table[negative, -1] if greedy else inside[negative]).argmin()]
            helpful = np.flatnonzero(table[r, :-1] > 0)
            if not helpful.size:
                return None
            c = helpful[(-table[r, helpful] if greedy else outside[helpful]).argmin()]
            row, column, pivot = table[r].copy(), table[:, c].copy(), table[r, c]
            for i in range(height):
                self.clock.left()
                table[i] = (table[i] * pivot - column[i] * row) // denominator
            table[r], table[:, c], table[r, c] = -row, column, denominator
            denominator, inside[r], outside[c] = pivot, outside[c], inside[r]
        values = np.zeros(width + height + 1, dtype=object)
        values[inside], values[-1] = table[:, -1], denominator
        return np.delete(values, np.s_[width:-1])
