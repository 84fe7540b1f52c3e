"""Classes of matrices for which the theory promises something."""

from dataclasses import dataclass
from fractions import Fraction
from itertools import combinations

import numpy as np
from numpy.typing import ArrayLike

from fishlib.lcp.problem import Array, as_matrix

MAX_SIZE = 20


@dataclass(frozen=True)
class PMatrixTest:
    """True for a P-matrix. Otherwise `indices` give a smallest failing `minor`."""

    indices: tuple[int, ...] | None = None
    minor: float | None = None

    def __bool__(self) -> bool:
        return self.indices is None


def is_p_matrix(M: ArrayLike) -> PMatrixTest:
    """Whether all principal minors are positive: exactly when every q has one solution.

    Positive definite matrices, and H-matrices with a positive diagonal (diagonally dominant and
    triangular ones among them), are recognised at any size. For others the minors are tried in
    turn, and past 2^20 of them the test gives up with a `ValueError`.

    Examples
    --------
    >>> is_p_matrix([[1, 2], [3, 1]])
    PMatrixTest(indices=(0, 1), minor=-5.0)
    """
    M = as_matrix(M)
    n = len(M)
    if is_positive_definite(M) or _is_h_matrix(M):
        return PMatrixTest()
    tried, minors = 0, 1
    for size in range(1, n + 1):
        minors = minors * (n - size + 1) // size
        if (tried := tried + minors) > 2**MAX_SIZE:
            raise ValueError(
                f"M is too large to test: its minors below size {size} are positive, "
                f"but there are 2^{n} in all"
            )
        subsets = np.array(list(combinations(range(n), size)))
        blocks = M[subsets[:, :, None], subsets[:, None, :]]
        doubtful = np.linalg.det(_balanced(blocks)) < 1e-9
        for subset, block in zip(subsets[doubtful], blocks[doubtful], strict=True):
            if (minor := _exact_determinant(block)) <= 0:
                return PMatrixTest(tuple(subset.tolist()), float(max(minor, Fraction(-1e308))))
    return PMatrixTest()


def is_positive_definite(M: ArrayLike) -> bool:
    """Whether z · M z > 0 for all z ≠ 0, by more than rounding. M need not be symmetric.

    Examples
    --------
    >>> is_positive_definite([[1, 5], [-5, 1]]), is_positive_definite([[1, 5], [0, 1]])
    (True, False)
    """
    M = as_matrix(M)
    symmetric = M / 2 + M.T / 2
    symmetric.flat[:: len(M) + 1] *= 1 - 1e-12
    try:
        np.linalg.cholesky(symmetric)
    except np.linalg.LinAlgError:
        return False
    return True


def is_z_matrix(M: ArrayLike) -> bool:
    """Whether no entry off the diagonal is positive. A feasible problem then has a solution.

    Examples
    --------
    >>> is_z_matrix([[2, -1], [0, 2]])
    True
    """
    M = as_matrix(M)
    return bool((M[~np.eye(len(M), dtype=bool)] <= 0).all())


def _is_h_matrix(M: Array) -> bool:
    """Whether some scaling of the columns makes a positive diagonal dominate its rows."""
    if not (M.diagonal() > 0).all():
        return False
    if not np.triu(M, 1).any() or not np.tril(M, -1).any():
        return True
    comparison = 2 * np.diag(M.diagonal()) - np.abs(M)
    try:
        weights = np.linalg.solve(comparison, M.diagonal())
    except np.linalg.LinAlgError:
        return False
    return bool(weights.min() > 0 and (comparison @ weights > 1e-12 * np.abs(M) @ weights).all())


def _balanced(blocks: Array) -> Array:
    """Each row, and then each column, over its largest entry. No determinant changes its sign."""
    for axis in (2, 1):
        largest = np.abs(blocks).max(axis=axis, keepdims=True)
        blocks = blocks / np.where(largest > 0, largest, 1)
    return blocks


def _exact_determinant(block: Array) -> Fraction:
    """By Bareiss's elimination, which stays in whole numbers."""
    ratios = [[entry.as_integer_ratio() for entry in row] for row in block.tolist()]
    scale = max(below for row in ratios for _, below in row)  # all are powers of two
    rows = [[above * (scale // below) for above, below in row] for row in ratios]
    sign, last = 1, 1
    while rows:
        k = next((k for k, row in enumerate(rows) if row[0]), None)
        if k is None:
            return Fraction(0)
        lead, *rest = rows.pop(k)
        rows = [
            [(lead * a - row[0] * b) // last for a, b in zip(row[1:], rest, strict=True)]
            for row in rows
        ]
        sign, last = sign * (-1) ** k, lead
    return Fraction(sign * last, scale ** len(block))


def groups(matrix: Array) -> list[np.ndarray]:
    """The sets of indices that the matrix links to one another, directly or not."""
    linked = (matrix != 0) | (matrix.T != 0)
    label = np.arange(len(linked))
    while True:  # each index takes the lowest label among its neighbours, until none changes
        lowest = np.minimum(label, np.where(linked, label, len(label)).min(axis=1))
        if (lowest == label).all():
            return [(label == first).nonzero()[0] for first in sorted(set(label.tolist()))]
        label = lowest
