"""The Schaefer model's likelihood, and its maximum from many starts at once.

A row of parameters holds the logarithms of r, of K over the largest catch, and of the first
biomass over K. Each index's catchability and sigma have closed forms, and are not searched for.
"""

from copy import copy
from typing import NamedTuple

import numpy as np

from fishlib.models.arguments import Array

LEAST_SIGMA = 1e-6
SHORT = 6  # an index with fewer years could be fitted exactly, so it shares the longest's sigma


def project(theta: Array, catch: Array) -> tuple[Array, Array]:
    """Biomass (rows, years + 1), NaN once it is exhausted, and its logarithm's derivatives."""
    r, K, share = np.exp(theta).T
    biomass = np.empty((len(catch) + 1, len(theta)))
    slopes = np.zeros((len(catch) + 1, 3, len(theta)))
    biomass[0] = slopes[0, 1:] = share * K
    for t, taken in enumerate(catch):
        B = biomass[t]
        crowding = r * B / K
        growth = (r - crowding) * B
        left = B + growth - taken
        biomass[t + 1] = np.where(left > 0, left, np.nan)
        slopes[t + 1] = slopes[t] * (1 + r - 2 * crowding)
        slopes[t + 1, 0] += growth
        slopes[t + 1, 1] += crowding * B
    return biomass.T.copy(), (slopes / biomass[:, None]).transpose(2, 0, 1)


class Score(NamedTuple):
    nll: Array  # (rows,), inf where the stock would have been exhausted
    gradient: Array
    information: Array  # Gauss-Newton's approximation to the Hessian
    log_q: Array  # (rows, indices)
    sigma: Array
    biomass: Array


class Likelihood:
    """For a catch series, and indices that are observed in the years marked `seen`."""

    def __init__(self, catch: Array, seen: np.ndarray, lower: Array, upper: Array) -> None:
        self.catch, self.lower, self.upper = catch, lower, upper
        self.years = [np.flatnonzero(column) for column in seen.T]
        self.counts = seen.sum(axis=0)
        self.pool = np.where(self.counts < SHORT, self.counts.argmax(), range(len(self.counts)))

    def score(self, theta: Array, logs: Array) -> Score:
        """`logs` holds the log indices, as (rows, years, indices)."""
        with np.errstate(all="ignore"):
            biomass, slopes = project(theta, self.catch)
            gaps = [
                np.ascontiguousarray(logs[:, t, k] - np.log(biomass[:, t]))
                for k, t in enumerate(self.years)
            ]
            log_q = np.column_stack([gap.mean(axis=1) for gap in gaps])
            errors = [gap - log_q[:, [k]] for k, gap in enumerate(gaps)]
            squares = [(error**2).sum(axis=1) for error in errors]
            nll, gradient, information, sigma = (
                0 * theta[:, 0],
                0 * theta,
                np.zeros((len(theta), 3, 3)),
                0 * log_q,
            )
            for k, (t, error) in enumerate(zip(self.years, errors, strict=True)):
                (peers,) = (self.pool == self.pool[k]).nonzero()
                variance = sum(squares[j] for j in peers) / self.counts[peers].sum()
                variance = np.maximum(variance, LEAST_SIGMA**2)
                J = np.ascontiguousarray(slopes[:, t].transpose(0, 2, 1))
                J -= J.mean(axis=2, keepdims=True)
                nll += (len(t) * np.log(2 * np.pi * variance) + squares[k] / variance) / 2
                gradient -= (J * error[:, None]).sum(axis=2) / variance[:, None]
                information += (J[:, None] * J[:, :, None]).sum(axis=3) / variance[:, None, None]
                sigma[:, k] = np.sqrt(variance)
        sound = np.isfinite(nll + biomass[:, -1] + information.sum(axis=(1, 2)))
        return Score(np.where(sound, nll, np.inf), gradient, information, log_q, sigma, biomass)

    def descend(
        self, theta: Array, logs: Array, steps: int = 300
    ) -> tuple[Array, Score, np.ndarray]:
        """Levenberg-Marquardt within the bounds. Returns the ends, and which of them converged.

        Rows move independently, so a row's result does not depend on the rows beside it.
        """
        theta, logs = theta.copy(), np.broadcast_to(logs, (len(theta), *logs.shape[1:]))
        best = self.score(theta, logs)
        damping, converged = np.full(len(theta), 1e-2), np.zeros(len(theta), bool)
        rows = np.flatnonzero(best.nll < np.inf)
        for _ in range(steps):
            if not rows.size:
                break
            here, gradient = theta[rows], best.gradient[rows]
            pinned = ((here <= self.lower) & (gradient >= 0)) | (
                (here >= self.upper) & (gradient <= 0)
            )
            curvature = best.information[rows] * ~pinned[:, None] * ~pinned[:, :, None]
            floor = 1e-14 * curvature.max(axis=(1, 2)) + damping[rows]
            curvature += floor[:, None, None] * np.eye(3)
            step = np.linalg.solve(curvature, -(gradient * ~pinned)[..., None])[..., 0]
            step /= np.abs(step).max(axis=1, keepdims=True).clip(1)
            trial = (here + step).clip(self.lower, self.upper)
            scored = self.score(trial, logs[rows])
            gain = best.nll[rows] - scored.nll
            better = gain > 0
            theta[rows[better]] = trial[better]
            for kept, new in zip(best, scored, strict=True):
                kept[rows[better]] = new[better]
            fulfilled = gain / np.maximum((gradient * (here - trial)).sum(axis=1) / 2, 1e-300)
            harder = damping[rows] * np.where(better, 3, 8) + 1e-4
            damping[rows] = np.where(fulfilled > 0.5, damping[rows] / 4, harder)
            done = (better & (gain < 1e-10)) | (np.abs(step).max(axis=1) < 1e-9)
            converged[rows[done]] = True
            rows = rows[~done]
        return theta, best, converged

    def profile(self, logs: Array, k: int, value: float) -> float:
        """A nll that can be reached with parameter k held at a value; close to the least."""
        held = copy(self)
        held.lower, held.upper = (
            np.where(np.arange(3) == k, value, b) for b in (self.lower, self.upper)
        )
        return float(held.descend(held.starts(logs), logs, steps=25)[1].nll.min(initial=np.inf))

    def starts(self, logs: Array) -> Array:
        """For each of a range of growth rates and first biomasses, the best capacity on a grid."""
        sizes = np.where(self.lower < self.upper, [9, 40, 4], 1)
        low = np.maximum(self.lower, np.minimum(self.upper, [-np.inf, -np.inf, np.log(0.15)]))
        r, K, share = (np.linspace(*span) for span in zip(low, self.upper, sizes, strict=True))
        grid = np.stack(np.meshgrid(r, share, K, indexing="ij"), axis=-1)[..., [0, 2, 1]]
        nll = self.score(grid.reshape(-1, 3), logs).nll.reshape(-1, len(K))
        chosen = grid.reshape(-1, len(K), 3)[np.arange(len(nll)), nll.argmin(axis=1)]
        return chosen[nll.min(axis=1) < np.inf]
