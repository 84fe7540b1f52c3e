"""Given the state-space model's parameters, draw a biomass path that suits the series.

Write x for the log biomass over the years. Its negative log posterior is a sum of squares: each
year's departure from the model's step, and each index's departure from x + log q. Gauss-Newton
finds the least, and the curvature there gives a normal law around it (Laplace's approximation).
The path is drawn from that law and weighed by its exact density, so a poor approximation costs
precision, and brings no bias.

Each year is tied only to its neighbours, so the curvature is tridiagonal, with a border for the
catchabilities. Arrays run over the years first and over the rows of parameters last.
"""

from typing import NamedTuple

import numpy as np

from fishlib.models.arguments import Array

HEAVIEST = 0.9  # a catch of more than this share of the fish that are there is implausible,
LEEWAY = 0.035  # by one standard deviation for each such step in its logarithm
STEPS = 12


class Rows(NamedTuple):
    """Parameters, with a value for each row."""

    growth: Array
    capacity: Array
    process_error: Array
    observation_error: Array  # (indices, rows)

    def at(self, rows: np.ndarray) -> "Rows":
        return Rows(*(part[..., rows] for part in self))


class Step(NamedTuple):
    """A year's growth and catch, from a log biomass x."""

    expected: Array  # next year's x, but for the process error
    slope: Array  # of that, by x
    excess: Array  # of the catch over the heaviest that is plausible, in standard deviations
    pull: Array  # of x on the log of the fish that are there


class _Terms(NamedTuple):
    cost: Array  # half the sum of squares
    downhill: Array  # by the path,
    downhill_q: Array  # and by the log catchabilities
    diagonal: Array  # of the curvature
    beside: Array


class Paths:
    """For catches, log indices (years, indices), and a prior on the first biomass over capacity.

    Surplus production has Pella and Tomlinson's (1969) `shape`. Whatever that is, it peaks at half
    of `capacity`, where it is `growth` × `capacity` / 4.
    """

    def __init__(
        self,
        catch: Array,
        logs: Array,
        absolute: np.ndarray,
        first: tuple[float, float],
        shape: float,
    ) -> None:
        self.catch, self.first, self.relative = catch[:, None], first, ~absolute
        self.shape = shape
        self.unfished = shape ** (1 / (shape - 1)) / 2  # over capacity
        self.seen = np.vstack([np.isfinite(logs), np.zeros(logs.shape[1])])  # none after the last
        self.logs = np.vstack([np.nan_to_num(logs), np.zeros(logs.shape[1])])
        self.counts = self.seen.sum(axis=0)[:, None]
        self.means = self.logs.sum(axis=0)[:, None] / self.counts
        self.centred = self.logs - self.seen * self.means.T

    def draw(self, rows: Rows, rng: np.random.Generator) -> tuple[Array, Array, Array]:
        """The log weight of each row, with its log biomass and its log catchabilities."""
        with np.errstate(all="ignore"):
            x, log_q = self._guess(rows)
            moving = np.arange(x.shape[1])
            for _ in range(STEPS):
                some = rows.at(moving)
                terms = self._terms(some, x[:, moving], log_q[:, moving])
                step, step_q, _ = self._solve(some, terms)
                size = np.abs(step).max(axis=0)
                x[:, moving] += step / (size / 0.7).clip(1)
                log_q[:, moving] += step_q / (size / 0.7).clip(1)
                if not (moving := moving[size > 0.02]).size:
                    break
            noise = rng.normal(size=(len(x) + self.relative.sum(), x.shape[1]))
            step, step_q, log_determinant = self._solve(rows, self._terms(rows, x, log_q), noise)
            x, log_q = x + step, log_q + step_q
            spreads = (
                len(self.catch) * np.log(rows.process_error)
                + np.log(np.hypot(self.first[1], rows.process_error))
                + (self.counts * np.log(rows.observation_error)).sum(axis=0)
            )
            proposed = (log_determinant - (noise**2).sum(axis=0)) / 2
            weight = -self._terms(rows, x, log_q).cost - spreads - proposed
        return np.where(np.isfinite(weight), weight, -np.inf), x, log_q

    def step(self, rows: Rows, x: Array, catch: Array) -> Step:
        """Where a log biomass `x` leads, after a year's growth and `catch`."""
        biomass, bend, fmsy = np.exp(x), self.shape - 1, rows.growth / 2
        crowding = fmsy * (biomass * (2 / rows.capacity)) ** bend
        rise = (1 + fmsy * self.shape / bend - crowding / bend).clip(0.1)
        pull = 1 - crowding / rise * (rise > 0.1)
        there = biomass * rise
        taken = catch / there
        excess = np.log((taken / HEAVIEST).clip(1)) / LEEWAY
        left = 1 - taken.clip(max=HEAVIEST)
        slope = np.where(excess == 0, pull / left, pull)
        return Step(np.log(there * left), slope, excess, pull)

    def _guess(self, rows: Rows) -> tuple[Array, Array]:
        """The indices' common shape, under the capacity and well above the catches."""
        years, seen = np.arange(len(self.seen)), self.seen.any(axis=1)
        shape = np.interp(years, years[seen], self.centred[seen].sum(1) / self.seen[seen].sum(1))
        least = 1.5 * np.append(self.catch, self.catch[-1])[:, None]
        x = np.log(np.maximum(np.exp(shape - shape.max())[:, None] * rows.capacity, least))
        return x, (self.means - self.seen.T @ x / self.counts) * self.relative[:, None]

    def _terms(self, rows: Rows, x: Array, log_q: Array) -> _Terms:
        expected, slope, excess, pull = self.step(rows, x[:-1], self.catch)
        departure, precision = x[1:] - expected, rows.process_error**-2
        start = x[0] - np.log(self.first[0] * rows.capacity)
        start_precision = 1 / (self.first[1] ** 2 + rows.process_error**2)

        # The indices' sums of squares, expanded so that no array runs over years and indices both.
        weight, level = rows.observation_error**-2, self.means - log_q
        diagonal, target = self.seen @ weight, self.centred @ weight + self.seen @ (weight * level)
        constant = weight * ((self.centred**2).sum(axis=0)[:, None] + self.counts * level**2)
        squares = constant.sum(axis=0) + (x * (diagonal * x - 2 * target)).sum(axis=0)
        squares += (precision * departure**2 + excess**2).sum(axis=0) + start_precision * start**2

        downhill = target - diagonal * x
        downhill[0] -= start_precision * start
        downhill[1:] -= precision * departure
        downhill[:-1] += precision * slope * departure + excess * pull / LEEWAY
        diagonal[0] += start_precision
        diagonal[1:] += precision
        diagonal[:-1] += precision * slope**2 + (excess > 0) * (pull / LEEWAY) ** 2
        downhill_q = weight * (self.counts * level - self.seen.T @ x)
        return _Terms(squares / 2, downhill, downhill_q, diagonal, -precision * slope)

    def _solve(
        self, rows: Rows, terms: _Terms, noise: Array | None = None
    ) -> tuple[Array, Array, Array]:
        """Newton's step, by a Cholesky factor L, and the logarithm of the curvature's determinant.

        With standard normal `noise`, the step lands on a draw from Laplace's approximation.
        """
        weight, years = rows.observation_error[self.relative] ** -2, len(self.seen)
        border = self.seen[:, self.relative, None] * weight
        sides = np.concatenate([terms.downhill[:, None], border], axis=1)  # becomes L⁻¹ times these
        pivots = terms.diagonal.copy()
        for pivot, following, squared in zip(pivots, pivots[1:], terms.beside**2, strict=False):
            following -= squared / pivot
        root, ratios = np.sqrt(pivots), terms.beside / pivots[:-1]
        _eliminate(sides, ratios)
        sides /= root[:, None]

        products = np.einsum("tin,tjn->ijn", sides[:, 1:], sides)
        corner = (
            np.eye(len(weight))[..., None] * self.counts[self.relative] * weight - products[:, 1:]
        )
        side = terms.downhill_q[self.relative] - products[:, 0]
        for k in range(len(side)):  # the same factorisation, carried through the border
            corner[k:, k] /= np.sqrt(corner[k, k])
            side[k] /= corner[k, k]
            side[k + 1 :] -= corner[k + 1 :, k] * side[k]
            corner[k + 1 :, k + 1 :] -= corner[k + 1 :, k, None] * corner[k + 1 :, k]
        step = sides[:, 0]
        if noise is not None:
            step, side = step + noise[:years], side + noise[years:]
        for k in reversed(range(len(side))):
            side[k] = (side[k] - (corner[k + 1 :, k] * side[k + 1 :]).sum(axis=0)) / corner[k, k]
        step = (step - np.einsum("tin,in->tn", sides[:, 1:], side)) / root
        _eliminate(step[::-1], ratios[::-1])
        step_q = np.zeros_like(terms.downhill_q)
        step_q[self.relative] = side
        return step, step_q, 2 * (np.log(root).sum(axis=0) + np.log(corner.diagonal()).sum(axis=1))


def _eliminate(values: Array, ratios: Array) -> None:
    """In place, take from each year's values their ratio times those of the year before."""
    for earlier, later, ratio in zip(values, values[1:], ratios, strict=False):
        later -= ratio * earlier
