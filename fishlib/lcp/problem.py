"""What every method shares: checked input, scaling, the clock and the test of an answer."""

import time
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[np.float64]
Mask = NDArray[np.bool_]

TOLERANCE = 1e-10


class Stalled(Exception):
    """A method gave up. That says nothing about whether a solution exists."""


class OutOfTime(Stalled):
    pass


class Clock:
    def __init__(self, seconds: float) -> None:
        self.seconds = seconds
        self.end = time.monotonic() + seconds

    def left(self) -> float:
        """The seconds that remain. Raises `OutOfTime` if there are none."""
        seconds = self.end - time.monotonic()
        if seconds <= 0:
            raise OutOfTime(f"the time limit of {self.seconds:g} s was reached")
        return seconds


def _floats(value: ArrayLike, name: str) -> Array:
    dense = value.toarray() if hasattr(value, "toarray") else value
    try:
        if np.iscomplexobj(dense):
            raise TypeError("they are complex")
        array = np.asarray(dense, dtype=float)
    except (TypeError, ValueError, OverflowError) as error:
        raise ValueError(f"{name} must be a regular array of real numbers: {error}") from None
    if not np.isfinite(array).all():
        place = [int(k) for k in np.argwhere(~np.isfinite(array))[0]]
        raise ValueError(f"{name} must be finite, but {name}{place} is {array[tuple(place)]}")
    return array


def as_matrix(M: ArrayLike) -> Array:
    matrix = _floats(M, "M")
    if matrix.shape == (0,):
        return matrix.reshape(0, 0)
    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1]:
        raise ValueError(f"M must be a square matrix, but has shape {matrix.shape}")
    return matrix


def as_problem(M: ArrayLike, q: ArrayLike) -> tuple[Array, Array]:
    matrix, vector = as_matrix(M), _floats(q, "q")
    if hasattr(q, "toarray") and 1 in vector.shape:  # a sparse matrix cannot be flat
        vector = vector.ravel()
    if vector.shape != (len(matrix),):
        raise ValueError(f"q must have shape {(len(matrix),)} to match M, but has {vector.shape}")
    return matrix, vector


class Scaled(NamedTuple):
    """An equivalent problem with entries near 1, whose solutions times `unit` are the original's.

    The factors are powers of two, so that scaling rounds nothing.
    """

    M: Array
    q: Array
    unit: Array


def scale(M: Array, q: Array) -> Scaled:
    """Equilibrate rows and columns (Ruiz 2001), then bring the largest |q| near 1."""
    size = np.abs(M)
    rows, columns = np.ones(len(q)), np.ones(len(q))
    for _ in range(8):
        row, column = _halfway(size.max(axis=1)), _halfway(size.max(axis=0))
        if (row == 1).all() and (column == 1).all():
            break
        size *= row[:, None]
        size *= column
        rows, columns = rows * row, columns * column
    level = 2.0 ** np.frexp(np.abs(q * rows).max())[1]
    np.multiply(M, rows[:, None], out=size)
    size *= columns
    return Scaled(size, q * rows / level, columns * level)


def _halfway(largest: Array) -> Array:
    return np.ldexp(1.0, -(np.frexp(largest)[1] // 2))


def residual(M: Array, q: Array, z: Array) -> float:
    """The least relative change to the entries of M and q that makes z an exact solution.

    Each row's violation is set against the terms that were added up in that row (Oettli and
    Prager 1964), so no choice of units can hide it.
    """
    if not np.isfinite(z).all() or z.min(initial=0) < 0:
        return np.inf
    w, terms = M @ z + q, np.abs(M) @ z + np.abs(q)
    if not np.isfinite(terms).all():
        return np.inf
    violation = np.where(z > 0, np.abs(w), -w)
    return float(np.max(violation / np.where(terms > 0, terms, 1), initial=0))


def on_support(M: Array, q: Array, support: Mask) -> Array:
    """The z that is zero outside `support` and makes w zero on it, as nearly as that can be."""
    z = np.zeros(len(q))
    block = M[np.ix_(support, support)]
    try:
        z[support] = np.linalg.solve(block, -q[support])
    except np.linalg.LinAlgError:
        z[support] = np.linalg.lstsq(block, -q[support])[0]
    return z


def settle(M: Array, q: Array, z: Array) -> Array | None:
    """Clear an approximate solution of its rounding errors. None if it is not near a solution."""
    if not np.isfinite(z).all():
        return None
    z = z.clip(0)
    if residual(M, q, z) <= TOLERANCE / 100:
        return z
    for noise in (0.0, 1e-14, 1e-11):
        kept = z > noise * z.max(initial=0)
        refined = z * kept
        refined = (refined + on_support(M, M @ refined + q, kept)).clip(0)
        for candidate in (refined, z * kept):
            if residual(M, q, candidate) <= TOLERANCE:
                return candidate
    return None
