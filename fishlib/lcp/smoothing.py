"""A smoothing Newton method on the problem's absolute value equation."""

import numpy as np

from fishlib.lcp.problem import Array, Clock, Stalled, settle


def smoothing(M: Array, q: Array, clock: Clock, patience: float = np.inf) -> Array:
    """Solve (M + I) x + (M - I) |x| + q = 0, whose root gives z = |x| + x and w = |x| - x.

    |x| is replaced by √(x² + μ²), and μ shrinks whenever damped Newton steps have come near the
    smoothed root. The Jacobian is nonsingular if no principal minor of M is negative.

    References
    ----------
    Chen and Harker (1993), A non-interior-point continuation method for linear complementarity
    problems. The equation is also that of El Foutayeni and Khaladi's "vector divisions", but this
    is not their method.
    """

    def parts(x: Array, mu: float) -> tuple[Array, Array]:
        larger = np.hypot(x, mu) + np.abs(x)
        return np.where(x > 0, larger, mu**2 / larger), np.where(x > 0, mu**2 / larger, larger)

    def equation(x: Array, mu: float) -> Array:
        z, w = parts(x, mu)
        return M @ z + q - w

    x, mu = np.zeros(len(q)), 1.0
    for _ in range(int(min(patience, 500))):
        clock.left()
        if np.abs(equation(x, mu)).max() <= mu:
            if mu < 1e-3 and (rounded := settle(M, q, 2 * x.clip(0))) is not None:
                return rounded
            mu /= 5
        (z, w), error = parts(x, mu), equation(x, mu)
        try:
            step = np.linalg.solve(M * z + np.diag(w), -error) * (z + w) / 2
        except np.linalg.LinAlgError:
            break
        size, length = np.linalg.norm(error), 1.0
        while length > 1e-12 and not np.linalg.norm(equation(x + length * step, mu)) <= size:
            length /= 2
        if length <= 1e-12:
            if (rounded := settle(M, q, 2 * x.clip(0))) is not None:
                return rounded
            break
        x = x + length * step
    raise Stalled("Newton's steps did not reach a root")
