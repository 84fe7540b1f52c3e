"""The front door: scale the problem, run a method, and check what it returns."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from fishlib.lcp.lemke import lemke
from fishlib.lcp.problem import Array, Clock, Stalled, as_problem, residual, scale, settle


@dataclass(frozen=True)
class Result:
    z: Array
    w: Array
    status: Literal["solved", "infeasible", "failed"]
    method: str
    residual: float
    reason: str = ""


def solve(M: ArrayLike, q: ArrayLike, method: str = "auto", time_limit: float = 60.0) -> Result:
    """Find z ≥ 0 such that w = M z + q ≥ 0 and z · w = 0."""
    M, q = as_problem(M, q)
    if method not in ("auto", "lemke"):
        raise ValueError(f"method must be 'auto' or 'lemke', not {method!r}")
    if q.min(initial=0) >= 0:
        return Result(np.zeros(len(q)), q.copy(), "solved", "trivial", 0.0)
    scaled = scale(M, q)
    try:
        z = settle(scaled.M, scaled.q, lemke(scaled.M, scaled.q, Clock(time_limit)))
        if z is None:
            raise Stalled("its answer failed the check")
    except Stalled as reason:
        nothing = np.full(len(q), np.nan)
        return Result(nothing, nothing, "failed", "lemke", np.nan, str(reason))
    z *= scaled.unit
    return Result(z, M @ z + q, "solved", "lemke", residual(M, q, z))
