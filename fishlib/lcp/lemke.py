"""Lemke's complementary pivoting, with the lexicographic rule against cycling."""

from contextlib import suppress

import numpy as np

from fishlib.lcp.problem import Array, Clock, Stalled


def lemke(M: Array, q: Array, clock: Clock, patience: float = np.inf) -> Array:
    """Follow the solutions of w = M z + q + z₀ from a large z₀ down to z₀ = 0.

    The path ends in a solution whenever M is a P-matrix, or is copositive-plus (for instance
    positive semidefinite) and the problem is feasible. It can be exponentially long, so
    `patience` limits the pivots.

    The lexicographic rule needs to know a tie when it sees one, and rounding blurs them. So a path
    that cycles or ends on a ray is tried again with a looser idea of a tie, and then with unequal
    weights on z₀, which remove most ties altogether.

    References
    ----------
    Cottle, Pang and Stone (1992), The Linear Complementarity Problem, sections 4.4 and 4.9.
    """
    uneven = 1 + np.sqrt(np.arange(len(q)) + 0.5) % 1
    for tie in (1e-14, 1e-10):
        with suppress(_DeadEnd):
            return _follow(M, q, clock, patience, tie)
    return _follow(M * uneven[:, None], q * uneven, clock, patience, 1e-12)


class _DeadEnd(Stalled):
    pass


def _follow(M: Array, q: Array, clock: Clock, patience: float, tie: float) -> Array:
    n = len(q)
    artificial = 2 * n  # variables 0 to n-1 are w, n to 2n-1 are z
    basis = np.arange(n)
    tableau = np.column_stack([q, np.eye(n)])  # the basic values, then the basis's inverse
    values, inverse = tableau[:, 0], tableau[:, 1:]

    first = row = n - 1 - int(q[::-1].argmin())  # the last of the least keeps rows lexico-positive
    entering, column = artificial, -np.ones(n)
    pivots, landmark = 0, basis.copy()
    while pivots < patience:
        pivots += 1
        clock.left()
        pivot_row = tableau[row] / column[row]
        tableau -= column[:, None] * pivot_row
        tableau[row] = pivot_row
        leaving, basis[row] = basis[row], entering
        if leaving == artificial:
            variables = np.zeros(2 * n)
            variables[basis] = values
            return variables[n:]

        if (np.sort(basis) == landmark).all():
            raise _DeadEnd("the path cycled")
        if pivots.bit_count() == 1:  # Brent's way to notice a cycle without storing the path
            landmark = np.sort(basis)

        entering = (leaving + n) % artificial
        column = inverse[:, entering].copy() if entering < n else -(inverse @ M[:, entering - n])
        row = _leaving_row(tableau, column, first, tie)
    raise Stalled(f"no solution within {pivots} pivots")


def _leaving_row(tableau: Array, column: Array, preferred: int, tie: float) -> int:
    """The minimum-ratio row. A tie goes to z₀'s row, or else is broken by the later columns."""
    rows = np.flatnonzero(column > 100 * tie * np.abs(column).max())
    if not rows.size:
        raise _DeadEnd("the path ended on a ray")
    for k, entries in enumerate(tableau.T):
        ratios = entries[rows] / column[rows]
        slack = (ratios - ratios.min()) * column[rows]
        rows = rows[slack <= tie * np.abs(entries).max()]
        if k == 0 and preferred in rows:
            return preferred
        if rows.size <= 1:
            break
    if not rows.size:
        raise Stalled("the tableau overflowed")
    return int(rows[0])
