"""Direct collocation: the path becomes one sparse nonlinear program, solved by IPOPT."""

from typing import Any

import numpy as np

from fishlib.control.interrupts import interruptible
from fishlib.control.problem import Problem
from fishlib.errors import SolverError, missing_extra
from fishlib.models.arguments import Array

CASADI_OPTIONS = {"print_time": False, "show_eval_warnings": False, "detect_simple_bounds": True}
IPOPT_OPTIONS = {
    "print_level": 0,
    "sb": "yes",  # no banner
    "tol": 1e-11,
    "acceptable_iter": 0,
    "mu_strategy": "adaptive",
    "bound_relax_factor": 0,
}
AT_BOUND = 1e-6  # of the usual effort: an effort this near a bound is put on it


@interruptible()
def collocate(
    problem: Problem, iterations: int, *, steadiness: float
) -> tuple[Array, Array, float]:
    """Find the best path of effort by collocation.

    Log-biomass is a cubic on each step, which meets the dynamics at the three Radau points.
    Effort is piecewise linear if the problem is smooth. Otherwise it is constant on each step,
    and since profit is then nearly blind to a zigzag along a singular arc, a very small charge
    on its total variation rules one out without blunting the jumps. `steadiness` is the weight
    of that charge.

    Returns
    -------
    start, end : (steps, stocks) arrays
        Effort at the start and at the end of each step.
    objective : float
        The discounted profit, without the charge.
    """
    try:
        import casadi as ca
    except ImportError:
        raise missing_extra("optimal control by collocation", "control") from None

    stocks, steps = len(problem.r), len(problem.times) - 1
    fished = problem.most > 0
    unit = np.where(fished, problem.usual_effort, 1)
    usual_revenue = problem.p * problem.q * problem.initial * unit
    money = usual_revenue[fished].sum() or 1.0

    program = ca.Opti()
    logs = program.variable(stocks, 3 * steps)
    columns = steps + 1 if problem.smooth else steps  # one for each time, or for each step
    effort = program.variable(stocks, columns)
    start, end = effort[:, :steps], effort[:, -steps:]

    defects, profits = _every_step(problem, logs, ca.diag(unit) @ start, ca.diag(unit) @ end)
    discount = np.exp(-problem.theta * problem.times[:-1])
    total = profits @ discount / money
    caps = np.tile(problem.most / unit, columns)
    program.subject_to(ca.vec(defects) == 0)
    program.subject_to(program.bounded(0, ca.vec(effort), caps))

    charge = ca.MX(0)
    if steadiness and not problem.smooth:
        jump = ca.diff(effort[np.flatnonzero(fished).tolist(), :], 1, 1)
        rise, fall = program.variable(*jump.shape), program.variable(*jump.shape)
        program.subject_to([ca.vec(rise - fall - jump) == 0, ca.vec(rise) >= 0, ca.vec(fall) >= 0])
        charge = steadiness * ca.sum1(rise + fall) @ discount[1:]
    program.minimize(charge - total)
    program.set_initial(effort, 0.1)
    found = _solve(program, iterations)

    best = np.reshape(found.value(effort), effort.shape).T * unit
    idle = best < AT_BOUND * unit
    at_cap = best > problem.most - AT_BOUND * unit
    best = np.where(at_cap, problem.most, best)
    best = np.where(idle, 0, best)
    objective = float(found.value(total) * money * problem.times[1])
    return best[:steps], best[-steps:], objective


def _every_step(problem: Problem, logs: Any, start: Any, end: Any) -> tuple[Any, Any]:
    """The defects, by which each step's cubic misses the dynamics, and each step's mean profit.

    `logs` has a column for each Radau point: the logarithm of biomass over its initial value.
    `start` and `end` are the efforts, with a column for each step, as the results have.
    """
    import casadi as ca

    r, C, initial, p, q, c, A, theta, _, times = problem
    h = times[1]
    points = ca.collocation_points(3, "radau")
    derivative, _, weights = map(np.array, ca.collocation_coeff(points))
    at_points = [logs[:, k::3] for k in range(3)]
    at_start = ca.horzcat(ca.DM.zeros(len(r)), at_points[-1][:, :-1])  # where the last step ended
    nodes = [at_start, *at_points]

    def by_stock(values: Array) -> Any:
        return ca.repmat(ca.DM(values), 1, start.shape[1])

    defects, profits = [], 0
    for k, tau in enumerate(points):
        B = by_stock(initial) * ca.exp(at_points[k])
        E = (1 - tau) * start + tau * end
        growth_rate = by_stock(r) - ca.DM(C) @ B - by_stock(q) * E
        slope = sum(node * weight for node, weight in zip(nodes, derivative[:, k], strict=True))
        defects.append(slope - h * growth_rate)
        profit = ca.sum1((by_stock(p * q) * B - by_stock(c) - by_stock(A) * E) * E)
        profits += weights[k, 0] * np.exp(-theta * h * tau) * profit
    return ca.vertcat(*defects), profits


def _solve(program: Any, iterations: int) -> Any:
    program.solver("ipopt", CASADI_OPTIONS, {**IPOPT_OPTIONS, "max_iter": iterations})
    try:
        return program.solve()
    except RuntimeError:
        status = program.return_status().replace("_", " ").lower()
        raise SolverError(f"IPOPT did not converge: {status}") from None
