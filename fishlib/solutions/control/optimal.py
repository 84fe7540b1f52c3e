"""The best path of effort for one owner of a community."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

import numpy as np
from numpy.typing import ArrayLike

from fishlib.errors import SolverError
from fishlib.models.arguments import Array, Names, checked, frozen
from fishlib.models.community import Community
from fishlib.solutions.control.collocation import collocate
from fishlib.solutions.control.problem import Problem, follow
from fishlib.solutions.control.sweep import sweep

if TYPE_CHECKING:
    import pandas as pd

MAX_GAP = 5e-3


@dataclass(frozen=True, eq=False, repr=False)
class Trajectory:
    """An optimal path. The arrays have a row per time and a column per stock.

    Attributes
    ----------
    times, biomass, effort
        Without a quadratic cost, each effort holds until the next time.
    shadow_price
        What one more unit of biomass is worth, in money of that time.
    switching
        (price - shadow price) × catchability × biomass - cost. Without a quadratic cost, effort
        is zero where this is negative, at its cap where it is positive, and singular where zero.
    objective : float
    residual : float
        How far the Hamiltonian falls short of its maximum along the path, as a share of revenue.
    """

    names: Names
    times: Array
    biomass: Array
    effort: Array
    shadow_price: Array
    switching: Array
    objective: float
    residual: float

    def to_frame(self) -> "pd.DataFrame":
        """A row per time, with columns by quantity and stock."""
        import pandas as pd

        index = pd.Index(self.times, name="time")
        quantities = ("biomass", "effort", "shadow_price", "switching")
        tables = {q: pd.DataFrame(getattr(self, q), index, list(self.names)) for q in quantities}
        return pd.concat(tables, axis=1)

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
) -> Trajectory:
    """Choose efforts 0 ≤ E(t) ≤ max_effort, from the biomass `initial`, to maximize

        ∫ exp(-discount t) Σ_j [(price catchability B - cost) E - quadratic_cost E²] dt

    over 0 ≤ t ≤ horizon. What is left at the horizon has no value, so the last years run the
    stocks down: for an endless horizon, take a long one and leave out its end.

    "collocation" needs the `control` extra. "sweep" iterates on Pontryagin's conditions, and needs
    a quadratic cost on every fished stock. Both find a local optimum. The path is integrated again
    on a finer grid and held against Pontryagin's conditions; a `SolverError` says if that fails,
    or if `iterations` do not suffice.

    Examples
    --------
    >>> stock = Community.logistic(growth=[1], capacity=[1])
    >>> best = optimal_control(stock, 1, 40, price=1, catchability=1, max_effort=1, discount=0.1)
    >>> best.biomass[100].round(3)  # the golden rule: (r - discount) K / 2r
    array([0.45])
    """
    stocks = community._stocks
    for name, count, least in [("steps", steps, 2), ("iterations", iterations, 1)]:
        if not isinstance(count, int | np.integer) or count < least:
            raise ValueError(f"{name} must be a whole number of at least {least}, not {count!r}")
    q = checked(catchability, "catchability", stocks)
    problem = Problem(
        community.growth,
        community.interaction,
        checked(initial, "initial", stocks, sign="positive").copy(),
        checked(price, "price", stocks),
        q.copy(),
        checked(cost, "cost", stocks).copy(),
        checked(quadratic_cost, "quadratic_cost", stocks).copy(),
        float(checked(discount, "discount")),
        checked(max_effort, "max_effort", stocks) * (q > 0),
        np.linspace(0, checked(horizon, "horizon", sign="positive"), steps + 1),
    )
    if method not in ("collocation", "sweep"):
        raise ValueError(f"method must be 'collocation' or 'sweep', not {method!r}")
    if method == "sweep" and not problem.smooth:
        raise ValueError("the sweep needs a positive quadratic_cost on every fished stock")
    start, end, objective = (collocate if method == "collocation" else sweep)(problem, iterations)

    parts = 4
    fine = problem._replace(times=np.linspace(0, problem.times[-1], parts * steps + 1))
    between = np.linspace(start, end, parts + 1, axis=1)
    path = follow(fine, *(e.reshape(parts * steps, -1) for e in (between[:, :-1], between[:, 1:])))
    if not (
        abs(path.objective - objective) <= 1e-4 * path.revenue + 1e-9 * problem.p @ problem.initial
        and path.gap <= MAX_GAP
    ):
        raise SolverError(
            f"the path failed its check: the objective is {objective:.6g}, but {path.objective:.6g}"
            f" on a finer grid, and the Hamiltonian falls short by {path.gap:.1e}. Take more steps"
        )
    return Trajectory(
        community.names,
        frozen(problem.times),
        frozen(path.biomass[::parts]),
        frozen(np.vstack([start, end[-1]])),
        frozen(path.shadow_price[::parts]),
        frozen(path.switching[::parts]),
        objective,
        float(path.gap),
    )
