"""A primal-dual interior point method, with Mehrotra's predictor and corrector."""

import numpy as np

from fishlib.lcp.problem import Array, Clock, Stalled, settle


def interior_point(M: Array, q: Array, clock: Clock, patience: float = np.inf) -> Array:
    """Follow z w = μ, with z and w positive, as μ falls to zero; then round to a solution.

    For a positive semidefinite M it takes a few dozen linear solves, however many exchanges a
    pivoting method would need.

    References
    ----------
    Wright (1997), Primal-Dual Interior-Point Methods, chapters 8 and 10.
    """
    from scipy.linalg.lapack import dgetrf, dgetrs

    z, w = np.ones((2, len(q)))
    for _ in range(int(min(patience, 200))):
        clock.left()
        gap, mismatch = z @ w / len(q), w - M @ z - q
        if gap < 1e-7 and (rounded := settle(M, q, np.where(z > w, z, 0))) is not None:
            return rounded
        factors, order, singular = dgetrf(M + np.diag(w / z))
        if singular or not 1e-40 < gap < 1e60:
            break
        wanted = -z * w
        for predicting in (True, False):
            dz = dgetrs(factors, order, wanted / z + mismatch)[0]
            dw = (wanted - w * dz) / z
            length = min(1, 0.99 * longest_step(np.append(z, w), np.append(dz, dw)))
            if predicting:
                reached = (z + length * dz) @ (w + length * dw) / len(q)
                wanted = gap * min(1, reached / gap) ** 3 - z * w - length * dz * dw
        z, w = z + length * dz, w + length * dw
    raise Stalled("the central path did not lead to a solution")


def longest_step(positive: Array, change: Array) -> float:
    """How far one can go along `change` before some entry reaches zero."""
    return 1 / max(float((-change / positive).max(initial=0)), 1e-300)
