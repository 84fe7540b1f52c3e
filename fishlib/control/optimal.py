"""The best path of effort for one owner of a community."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, Literal

import numpy as np
from numpy.typing import ArrayLike

from fishlib.control.collocation import collocate
from fishlib.control.forward_backward import sweep
from fishlib.control.problem import Path, Problem, follow
from fishlib.errors import SolverError
from fishlib.lcp.matrices import groups
from fishlib.models.arguments import Array, Names, checked, frozen
from fishlib.models.community import Community, stock_axis

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure

MAX_GAP = 5e-3
FINER = 4  # steps of the check for each of the solver's

Solver = Callable[[Problem], tuple[Array, Array, float]]  # as `collocate` and `sweep` return


@dataclass(frozen=True, eq=False, repr=False)
class Trajectory:
    """An optimal path. The arrays have a row per time and a column per stock.

    Attributes
    ----------
    times, biomass, effort
        Without a quadratic cost, each effort holds until the next time, and is drawn as steps.
    shadow_price
        What one more unit of biomass is worth, in money of that time.
    switching
        (price - shadow price) × catchability × biomass - cost. Without a quadratic cost, effort
        is zero where this is negative, at its cap where it is positive, and singular where zero.
    objective : float
    residual : float
        How far the Hamiltonian falls short of its maximum, summed along the path, over revenue.

    Examples
    --------
    >>> import fishlib as fl
    >>> stock = fl.Community.logistic([1], [1])
    >>> best = fl.optimal_control(stock, 0.2, 20, price=1, catchability=1, max_effort=1, cost=0.1)
    >>> float(best.effort[0, 0]), best.biomass[len(best.times) // 2].round(2)
    (0.0, array([0.55]))
    """

    names: Names
    times: Array
    biomass: Array
    effort: Array
    shadow_price: Array
    switching: Array
    objective: float
    residual: float
    _stepwise: Names = ()  # the stocks whose effort is constant on each step

    def to_frame(self) -> "pd.DataFrame":
        """The path as a table.

        Returns
        -------
        DataFrame
            A row per time, with columns by quantity and stock.
        """
        import pandas as pd

        index = pd.Index(self.times, name="time")
        quantities = ("biomass", "effort", "shadow_price", "switching")
        tables = {q: pd.DataFrame(getattr(self, q), index, list(self.names)) for q in quantities}
        return pd.concat(tables, axis=1)

    def plot(self, until: float | None = None) -> "Figure":
        """Draw the path. `until` leaves out the run-down before the horizon.

        Returns
        -------
        Figure
            Biomass and effort through time.
        """
        from fishlib.drawing.results import draw_trajectory

        return draw_trajectory(self, until, self._stepwise)

    def __repr__(self) -> str:
        return f"Trajectory(horizon {self.times[-1]:g}, objective {self.objective:.6g})"


def optimal_control(
    community: Community,
    initial: ArrayLike,
    horizon: float,
    *,
    price: ArrayLike,
    catchability: ArrayLike,
    max_effort: ArrayLike,
    cost: ArrayLike = 0.0,
    quadratic_cost: ArrayLike = 0.0,
    discount: float = 0.0,
    method: Literal["collocation", "sweep"] = "collocation",
    steps: int = 200,
    iterations: int = 500,
    steadiness: float = 3e-4,
) -> Trajectory:
    """Choose efforts 0 ≤ E(t) ≤ max_effort, from the biomass `initial`, to maximize

        ∫ exp(-discount t) Σ_j [(price catchability B - cost) E - quadratic_cost E²] dt

    over 0 ≤ t ≤ horizon. What is left at the horizon has no value, so the last years run the
    stocks down: for an endless horizon, take a long one and leave out its end.

    "collocation" needs the `control` extra. "sweep" iterates on Pontryagin's conditions, and needs
    a quadratic cost on every fished stock. Both find a local optimum. The path is integrated again
    on a finer grid and held against Pontryagin's conditions; a `SolverError` says if that fails,
    or if `iterations` do not suffice.

    Unless every fished stock has a quadratic cost, collocation puts a small charge on each change
    of effort, to keep singular arcs from zigzagging. `steadiness` is its weight: a change from no
    effort to a typical one costs that share of a typical step's revenue. A smaller weight follows
    gentle slopes more closely, and zero removes the charge. Too large a weight distorts the path
    until it fails the check. The objective never includes the charge. Where stocks interact, pulses
    of effort can earn slightly more than any steady effort. The charge may then hide them, and the
    steady path still pass the check. To find out, solve again with `steadiness=0`.

    Returns
    -------
    Trajectory
        Biomass, effort and shadow prices at `steps` + 1 times, with the objective.

    Examples
    --------
    >>> stock = Community.logistic(growth=[1], capacity=[1])
    >>> best = optimal_control(stock, 1, 40, price=1, catchability=1, max_effort=1, discount=0.1)
    >>> best.biomass[100].round(3)  # the golden rule: (r - discount) K / 2r
    array([0.45])
    """
    stocks = stock_axis(community)
    for name, count, least in [("steps", steps, 2), ("iterations", iterations, 1)]:
        if not isinstance(count, int | np.integer) or count < least:
            raise ValueError(f"{name} must be a whole number of at least {least}, not {count!r}")
    q = checked(catchability, "catchability", stocks)
    problem = Problem(
        r=community.growth,
        C=community.interaction,
        initial=checked(initial, "initial", stocks, sign="positive").copy(),
        p=checked(price, "price", stocks),
        q=q.copy(),
        c=checked(cost, "cost", stocks).copy(),
        A=checked(quadratic_cost, "quadratic_cost", stocks).copy(),
        theta=float(checked(discount, "discount")),
        most=np.where(q > 0, checked(max_effort, "max_effort", stocks), 0.0),
        times=np.linspace(0, checked(horizon, "horizon", sign="positive"), steps + 1),
    )
    solver = _solver(problem, method, iterations, float(checked(steadiness, "steadiness")))

    biomass, effort, shadow_price, switching = np.zeros((4, steps + 1, stocks.size))
    objective = worst_gap = 0.0
    stepwise: list[str] = []
    for group in groups(community.interaction):
        part = problem.part(group)
        start, end, path, gap = _in_stages(part, solver)
        effort[:, group] = np.vstack([start, end[-1]])
        biomass[:, group] = path.biomass[::FINER]
        shadow_price[:, group] = path.shadow_price[::FINER]
        switching[:, group] = path.switching[::FINER]
        objective += path.objective
        worst_gap = max(worst_gap, gap)
        if not part.smooth:
            stepwise.extend(community.names[j] for j in group)
    return Trajectory(
        names=community.names,
        times=frozen(problem.times),
        biomass=frozen(biomass),
        effort=frozen(effort),
        shadow_price=frozen(shadow_price),
        switching=frozen(switching),
        objective=objective,
        residual=worst_gap,
        _stepwise=tuple(stepwise),
    )


def _solver(problem: Problem, method: str, iterations: int, steadiness: float) -> Solver:
    if method == "collocation":
        return partial(collocate, iterations=iterations, steadiness=steadiness)
    if method != "sweep":
        raise ValueError(f"method must be 'collocation' or 'sweep', not {method!r}")
    if not problem.smooth:
        raise ValueError("the sweep needs a positive quadratic_cost on every fished stock")
    return partial(sweep, iterations=iterations)


def _in_stages(whole: Problem, solver: Solver) -> tuple[Array, Array, Path, float]:
    """The efforts at each step's start and end, the path that they give, and the worst gap.

    Years that discounting hides from a solver are solved again: the rest of an optimal path is
    optimal from where it starts (Bellman's principle).
    """
    if not whole.most.any():
        idle = np.zeros((len(whole.times) - 1, len(whole.r)))
        return idle, idle, _follow_finely(whole, idle, idle), 0.0
    problem, starts, ends, worst = whole, [], [], 0.0
    while len(problem.times) > 1:
        left = len(problem.times) - 1
        seen, kept = _stage_lengths(left, problem.theta * problem.times[1])
        stage = problem._replace(times=problem.times[: seen + 1])
        start, end, objective = solver(stage)
        path = _follow_finely(stage, start, end)
        _check(stage, path, objective)
        starts.append(start[:kept])
        ends.append(end[:kept])
        worst = max(worst, float(path.gap))
        rest = problem.times[: left - kept + 1]
        problem = problem._replace(initial=path.biomass[FINER * kept], times=rest)
    start, end = np.vstack(starts), np.vstack(ends)
    if len(starts) > 1:
        path = _follow_finely(whole, start, end)
    return start, end, path, worst


def _stage_lengths(steps: int, discount_per_step: float) -> tuple[int, int]:
    """How many of the remaining steps a stage solves, and how many of those it keeps.

    A long stage keeps six e-foldings of the discount, and looks ten further.
    """
    if discount_per_step * steps <= 10:
        return steps, steps
    seen = int(np.ceil(16 / discount_per_step))
    kept = int(np.ceil(6 / discount_per_step))
    return min(steps, seen), min(steps, kept)


def _check(problem: Problem, path: Path, objective: float) -> None:
    """The solver's objective must hold on the finer grid, as must Pontryagin's conditions."""
    allowed = 1e-4 * path.revenue + 1e-9 * problem.p @ problem.initial
    agrees = abs(path.objective - objective) <= allowed
    if not (agrees and path.gap <= MAX_GAP):
        raise SolverError(
            f"the path failed its check: the objective is {objective:.6g}, but "
            f"{path.objective:.6g} on a finer grid, and the Hamiltonian falls short by "
            f"{path.gap:.1e}. Take more steps"
        )


def _follow_finely(problem: Problem, start: Array, end: Array) -> Path:
    steps = FINER * len(start)
    between = np.linspace(start, end, FINER + 1, axis=1)
    fine = problem._replace(
        times=np.linspace(0, problem.times[-1], steps + 1),
        most=np.maximum(problem.usual_effort, between.max(axis=(0, 1))),  # not a cap far off
    )
    fine_start = between[:, :-1].reshape(steps, -1)
    fine_end = between[:, 1:].reshape(steps, -1)
    return follow(fine, fine_start, fine_end)
