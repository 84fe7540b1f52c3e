import numpy as np
import pytest
from numpy.testing import assert_allclose

from fishlib import lcp


@pytest.mark.parametrize("seed", range(30))
def test_lemke_finds_a_planted_solution(seed):
    rng = np.random.default_rng(seed)
    n = rng.integers(1, 12)
    A = rng.integers(-2, 3, (n, n))
    M = A @ A.T + np.eye(n) + A - A.T
    z = rng.integers(0, 3, n)
    w = (z == 0) * rng.integers(0, 2, n)
    assert_allclose(lcp.solve(M, w - M @ z, method="lemke").z, z, atol=1e-9)


def test_lemke_does_not_call_an_unsolvable_problem_solved():
    assert lcp.solve([[-1]], [-1]).status != "solved"
