"""Two tests of whether a steady state attracts its neighbours, given the Jacobian there."""

import numpy as np

from fishlib.models.arguments import Array

MARGIN = 1e-10  # a real part this near zero, relative to the largest eigenvalue, is neutral


def by_eigenvalues(jacobian: Array) -> bool:
    """Whether every eigenvalue has a negative real part."""
    eigenvalues = np.linalg.eigvals(jacobian)
    return bool(eigenvalues.real.max() < -MARGIN * np.abs(eigenvalues).max())


def by_routh_hurwitz(jacobian: Array) -> bool:
    """Whether the first column of the characteristic polynomial's Routh array is positive.

    The arithmetic is exact, because the array loses all its digits to rounding from about twenty
    stocks on. No eigenvalue is computed, so this is an independent check of `by_eigenvalues`.
    """
    rates = np.sqrt(np.abs(jacobian * jacobian.T))  # these do not depend on the stocks' units
    shifted = jacobian + MARGIN * rates.max() * np.eye(len(jacobian))
    ratios = [value.as_integer_ratio() for value in shifted.flat]
    common = max(denominator for _, denominator in ratios)
    whole = np.array([top * (common // bottom) for top, bottom in ratios], dtype=object)
    coefficients = _characteristic_polynomial(whole.reshape(jacobian.shape))

    upper, lower, divisors = coefficients[0::2], coefficients[1::2], [1, 1]
    while lower:
        if lower[0] <= 0:
            return False
        pairs = zip(upper[1:], [*lower[1:], 0], strict=False)
        following = [(lower[0] * a - upper[0] * b) // divisors[-2] for a, b in pairs]
        divisors.append(lower[0])  # Bareiss's trick: these divisions leave no remainder
        upper, lower = lower, following
    return True


def _characteristic_polynomial(matrix: np.ndarray) -> list[int]:
    """Coefficients of det(λI - A) for a matrix of Python integers, by Faddeev-LeVerrier."""
    identity = np.eye(len(matrix), dtype=int).astype(object)
    coefficients, product = [1], 0 * identity
    for k in range(1, len(matrix) + 1):
        product = matrix @ (product + coefficients[-1] * identity)
        coefficients.append(-product.trace() // k)
    return coefficients
