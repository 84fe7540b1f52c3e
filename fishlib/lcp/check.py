"""The gate that every method's answer has to pass."""

import numpy as np

from fishlib.lcp.exact import Exact
from fishlib.lcp.problem import TOLERANCE, Array, Clock, Scaled, residual, settle


def checked(
    M: Array, q: Array, scaled: Scaled, candidate: Array, clock: Clock
) -> tuple[Array, Array] | None:
    """(z, w) for the original problem, if a candidate for the scaled one stands up."""
    z = settle(scaled.M, scaled.q, candidate)
    if z is not None and _is_doubtful(scaled, z):
        z = Exact(scaled.M, scaled.q, clock).solution(z)
    if z is None or not residual(M, q, z := z * scaled.unit) <= TOLERANCE:
        return None
    return z, np.where(z > 0, 0, (M @ z + q).clip(0))


def _is_doubtful(scaled: Scaled, z: Array) -> bool:
    """Whether z is so large that its terms dwarf q, or one row's q that it then fails to meet.

    A problem without any solution can look solved at such a z, so only exact arithmetic will do.
    """
    w, size = scaled.M @ z + scaled.q, np.abs(scaled.q)
    violation = np.where(z > 0, np.abs(w), -w)
    if violation.max() + 1e-16 * z.sum() > 1e-8:
        return True
    (rows,) = ((violation > 1e-6 * size) & (size > 0)).nonzero()
    return bool((violation[rows] > 1e-14 * np.abs(scaled.M[rows]) @ z).any())
