"""What every fisherman does at a given level of the stocks and multiplier of the floor.

In terms of y = value × x, his marginal profit is t - y D, where t = value × level - μ D - cost.
So all fishermen solve a small box-constrained LCP with the same matrix. Those who are strictly
between their bounds on the same set of stocks share the inverse of that part of D.
"""

import numpy as np

from fishlib.errors import SolverError
from fishlib.lcp.problem import Mask
from fishlib.models.arguments import Array
from fishlib.solutions.blocks import Blocks
from fishlib.solutions.game import pieces, rows_of


class Responses:
    """The fishermen's best y, found by block pivoting from where they stood before."""

    def __init__(self, value: Array, cost: Array, cap: Array, count: Array, blocks: Blocks) -> None:
        self.value = np.where(value > 0, value, 1)  # it is zero only where the cap is
        self.cost, self.cap, self.count = cost, cap, count
        self.blocks, self.D = blocks, blocks.D
        self.capped = bool((cap < np.inf).any())
        self.y = np.zeros(cost.shape)
        self.free, self.full = np.zeros((2, *cost.shape), bool)
        self.fresh = True
        self.chunks = pieces(len(cost), max(100, 2**18 // max(self.D.size, 16)))

    def update(self, level: Array, multiplier: Array) -> tuple[Array, Array, Array]:
        """Total mortality F, and its derivatives [k, j] by level[k] and by (μ D)[k]."""
        m = len(level)
        total, by_level, by_toll = np.zeros(m), np.zeros((m, m)), np.zeros((m, m))
        toll, ones = multiplier @ self.D, np.ones(m)
        for rows in self.chunks:
            value, cap = rows_of(self.value, rows), rows_of(self.cap, rows)
            t = (value * level - toll) - self.cost[rows]
            y, free, full = self.y[rows], self.free[rows], self.full[rows]
            keen = np.flatnonzero((t > 0) @ ones)  # the rest stay out, whatever they did before
            some = slice(None) if len(keen) > 0.7 * len(t) else keen
            value, limit, t = rows_of(value, some), rows_of(cap * value, some), t[some]
            state = self._first_guess(t, limit) if self.fresh else (free[some], full[some])
            if some is keen:
                y[:], free[:], full[:] = 0, False, False
            if not keen.size:
                continue
            y[some] = self._pivot(t, limit, *state)
            free[some], full[some] = state

            count = self.count[rows][some]
            total += count @ (y[some] / value)
            plain, weighted = self.blocks.slopes(state[0], count, value)
            by_toll -= plain
            by_level += weighted
        self.fresh = False
        return total, by_level, by_toll

    def mortality(self, level_change: Array, multiplier_change: Array) -> Array:
        """x after a last, tiny Newton step. Taking it on y itself avoids the rounding in t."""
        toll = multiplier_change @ self.D
        for rows in self.chunks:
            value, cap, x = rows_of(self.value, rows), rows_of(self.cap, rows), self.y[rows]
            if level_change.any() or toll.any():
                change = np.broadcast_to(value * level_change - toll, x.shape)
                x += self.blocks.solve(self.free[rows], change)
            x /= value
            x.clip(0, cap, out=x)
            if self.capped:
                np.copyto(x, cap, where=self.full[rows])
        return self.y

    def _first_guess(self, t: Array, limit: Array) -> tuple[Mask, Mask]:
        full = (t > limit * self.D.diagonal()) & (limit > 0)
        return (t > 0) & (limit > 0) & ~full, full

    def _pivot(self, t: Array, limit: Array, free: Mask, full: Mask) -> Array:
        """Solve each row's LCP, updating `free` and `full`. Rows drop out as they are solved.

        A row that is slow to settle changes one stock at a time, which cannot cycle (Murty).
        """
        y, ones = np.empty(t.shape), np.ones(len(self.D))
        rows: slice | np.ndarray = slice(None)
        for turn in range(1000):
            is_free, is_full, top = free[rows], full[rows], rows_of(limit, rows)
            if self.capped:
                fixed = np.where(is_full, top, 0)
                trial = fixed + self.blocks.solve(is_free, t[rows] - fixed @ self.D)
            else:
                trial = self.blocks.solve(is_free, t[rows])
            y[rows] = trial
            gain = t[rows] - trial @ self.D
            noise = 1e-17 * 2.0 ** min(turn, 16)
            wrong = (gain > noise) & ~is_free
            if self.capped:
                over = trial > top + noise
                wrong = (wrong & ~is_full & (top > 0)) | (is_full & (gain < -noise)) | over
            wrong |= trial < -noise
            left = np.flatnonzero(wrong @ ones)
            if not left.size:
                return y
            rows, wrong = np.arange(len(t))[rows][left], wrong[left]
            if turn >= 8:
                wrong &= wrong.cumsum(axis=1) == 1
            free[rows] ^= wrong
            if self.capped:
                full[rows] = np.where(wrong, over[left], is_full[left])
        raise SolverError("a fisherman's best response did not settle in 1000 exchanges")
