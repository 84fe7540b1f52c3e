"""The control problem, and Pontryagin's conditions along any path of effort."""

from typing import NamedTuple

import numpy as np

from fishlib.models.arguments import Array


class Problem(NamedTuple):
    """Maximize ∫ e^(-θt) Σ_j [(p q B - c) E - A E²] dt, where dB/dt = B (r - C B - q E)."""

    r: Array
    C: Array
    initial: Array
    p: Array
    q: Array
    c: Array
    A: Array
    theta: float
    most: Array  # the cap on effort; zero for a stock that cannot be fished
    times: Array  # evenly spaced from zero

    @property
    def smooth(self) -> bool:
        """Whether every effort has a quadratic cost, so that the optimum is continuous."""
        return bool((self.A[self.most > 0] > 0).all())

    def part(self, stocks: np.ndarray) -> "Problem":
        """Cut out some stocks that no other stock interacts with.

        Returns
        -------
        Problem
            The problem of those stocks alone.
        """
        by_stock = ["r", "initial", "p", "q", "c", "A", "most"]
        own = {name: getattr(self, name)[stocks] for name in by_stock}
        return self._replace(C=self.C[stocks][:, stocks], **own)

    @property
    def usual_effort(self) -> Array:
        """An effort whose mortality is about the stocks' own rates, or the cap if that is less."""
        crowding = np.abs(self.C) @ self.initial
        rate = max(np.abs(self.r).max(), crowding.max(), 1 / self.times[-1])
        return np.minimum(self.most, rate / np.where(self.q > 0, self.q, 1))

    def profit(self, B: Array, E: Array) -> Array:
        """The rate of profit at biomass `B` and effort `E`, whose last axis is the stocks.

        Returns
        -------
        array
            Undiscounted, and summed over the stocks.
        """
        margin = self.p * self.q * B - self.c - self.A * E
        return (margin * E).sum(axis=-1)

    def best_effort(self, switching: Array) -> Array:
        """Maximize the Hamiltonian, given its slope in effort at zero effort.

        Returns
        -------
        array
            The best effort within its bounds, shaped as `switching`.
        """
        curved = self.A > 0
        at_peak = switching / np.where(curved, 2 * self.A, 1)
        all_or_nothing = np.where(switching > 0, np.inf, 0)
        return np.where(curved, at_peak, all_or_nothing).clip(0, self.most)


class Path(NamedTuple):
    """Everything that follows from a path of effort, at the ends of the steps."""

    biomass: Array
    shadow_price: Array  # in current value: the adjoint times e^(θt)
    switching: Array  # the Hamiltonian's slope in effort, at zero effort
    objective: float
    revenue: float
    gap: float  # the Hamiltonian's shortfall from its maximum, integrated, over revenue


def follow(problem: Problem, start: Array, end: Array) -> Path:
    """Integrate the stocks forward and the adjoints backward, by the classical Runge-Kutta rule.

    Over step k, effort goes linearly from `start[k]` to `end[k]`.

    Returns
    -------
    Path
        The states at each time, what the path earns, and how far it is from optimal.
    """
    E = np.stack([start, (start + end) / 2, end])  # axis 0: a step's start, middle and end
    h = problem.times[1]
    moments = problem.times[:-1] + np.array([[0], [h / 2], [h]])
    simpson = np.exp(-problem.theta * moments) * np.array([[1], [4], [1]]) * h / 6

    def present_value(rate: Array) -> float:
        return float(np.vdot(simpson, rate))

    with np.errstate(over="ignore", invalid="ignore"):
        B = _forward(problem, E)
        shadow = _backward(problem, B, E)
        switching = (problem.p - shadow) * problem.q * B - problem.c
        best = problem.best_effort(switching)
        shortfall = switching * (best - E) - problem.A * (best**2 - E**2)
        sales = problem.p * problem.q * B * E
        revenue = present_value(sales.sum(axis=-1))
        least_revenue = float(1e-6 * problem.p @ problem.initial) or 1.0
        return Path(
            biomass=_at_times(B),
            shadow_price=_at_times(shadow),
            switching=_at_times(switching),
            objective=present_value(problem.profit(B, E)),
            revenue=revenue,
            gap=present_value(shortfall.sum(axis=-1)) / max(revenue, least_revenue),
        )


def _at_times(values: Array) -> Array:
    """From values at each step's start, middle and end: every start, and the last end."""
    return np.vstack([values[0], values[2, -1]])


def _forward(problem: Problem, E: Array) -> Array:
    """In logarithms, so that biomass stays positive."""
    h, net = problem.times[1], problem.r - problem.q * E
    crowding = problem.C * problem.initial
    y = np.zeros((len(problem.times), len(problem.r)))
    for k, (first, middle, last) in enumerate(zip(*net, strict=True)):
        k1 = first - crowding @ np.exp(y[k])
        k2 = middle - crowding @ np.exp(y[k] + h / 2 * k1)
        k3 = middle - crowding @ np.exp(y[k] + h / 2 * k2)
        k4 = last - crowding @ np.exp(y[k] + h * k3)
        y[k + 1] = y[k] + h / 6 * (k1 + 2 * (k2 + k3) + k4)
    ends = np.stack([y[:-1], y[1:]])
    slopes = net[::2] - np.exp(ends) @ crowding.T
    return problem.initial * np.exp(_with_middles(ends, slopes, h))


def _backward(problem: Problem, B: Array, E: Array) -> Array:
    """The value of each stock, V = shadow price × B, follows dV/dt = θ V + B (Cᵀ V) - revenue."""
    h, revenue = problem.times[1], problem.p * problem.q * E * B

    def slope(V: Array, biomass: Array, earned: Array) -> Array:
        return problem.theta * V + biomass * V.dot(problem.C) - earned

    first, middle, last = (list(zip(*stage, strict=True)) for stage in zip(B, revenue, strict=True))
    V = np.zeros((len(problem.times), len(problem.r)))
    for k in reversed(range(len(V) - 1)):
        later = V[k + 1]
        k1 = slope(later, *last[k])
        k2 = slope(later - h / 2 * k1, *middle[k])
        k3 = slope(later - h / 2 * k2, *middle[k])
        k4 = slope(later - h * k3, *first[k])
        V[k] = later - h / 6 * (k1 + 2 * (k2 + k3) + k4)
    ends = np.stack([V[:-1], V[1:]])
    slopes = slope(ends, B[::2], revenue[::2])
    return _with_middles(ends, slopes, h) / B


def _with_middles(ends: Array, slopes: Array, h: float) -> Array:
    """Cubic Hermite interpolation to the middle of each step."""
    middles = ends.mean(axis=0) + h / 8 * (slopes[0] - slopes[1])
    return np.stack([ends[0], middles, ends[1]])
