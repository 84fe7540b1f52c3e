import json
from fractions import Fraction
from itertools import product

import numpy as np
import pytest
import scipy.sparse
from helpers import shared_folder
from numpy.testing import assert_allclose
from scipy.linalg import hilbert
from scipy.optimize import linprog

from fishlib import lcp
from fishlib.lcp import driver

METHODS = ["auto", "pivoting", "lemke", "interior-point", "smoothing", "search"]
SCALES = [(1, 1), (1e-9, 1), (1e12, 1), (1, 1e-9), (1, 1e12), (1e-9, 1e12), (1e12, 1e-9)]


def assert_solves(M, q, result):
    """The definition, in exact arithmetic, with each row's error set against its own terms."""
    assert result.status == "solved", result.reason
    assert (result.z >= 0).all() and (result.w >= 0).all() and not (result.z * result.w).any()
    z = [Fraction(value) for value in result.z]
    for row, constant, own in zip(np.asarray(M, float), np.asarray(q, float), z, strict=True):
        terms = [Fraction(constant), *(Fraction(a) * b for a, b in zip(row, z, strict=True) if b)]
        assert (abs(sum(terms)) if own else -sum(terms)) <= 2e-10 * sum(map(abs, terms))


@pytest.mark.parametrize(("a", "b"), SCALES)
def test_public_problems(a, b):
    files = sorted(shared_folder("lcp-cases").glob("*.json"))
    assert len(files) == 36
    for case in (json.loads(file.read_text()) for file in files):
        M, q = a * np.array(case["M"]), b * np.array(case["q"])
        result = lcp.solve(M, q)
        assert result.status == ("solved" if case["solvable"] else "infeasible"), case["name"]
        if case["solvable"]:
            assert_solves(M, q, result)


@pytest.mark.parametrize("method", METHODS[1:])
def test_no_single_method_is_ever_wrong_on_the_public_problems(method):
    statuses = []
    for file in sorted(shared_folder("lcp-cases").glob("*.json")):
        case = json.loads(file.read_text())
        result = lcp.solve(case["M"], case["q"], method, time_limit=1)
        statuses.append(result.status)
        assert result.status != ("infeasible" if case["solvable"] else "solved"), case["name"]
    assert statuses.count("solved") >= 18


def families(n):
    ones, lower = np.ones(n), np.tril(np.ones((n, n)), -1)
    murty, csizmadia = np.eye(n) + 2 * lower, np.eye(n) - lower
    return {
        "Murty": (murty, -ones),
        "Murty, transposed": (murty.T, -ones),
        "Murty, graded": (murty, -np.cumsum(2.0 ** np.arange(n, 0, -1))),
        "Fathi": (murty @ murty.T, -ones),
        "Csizmadia": (csizmadia, ones - csizmadia @ ones),
        "Csizmadia, planted": (csizmadia, -csizmadia @ ones),
        "Csizmadia, doubling": (csizmadia, -ones),
        "Hilbert": (hilbert(n), -hilbert(n) @ ones),
        "all ties": (np.ones((n, n)), -ones),
    }


@pytest.mark.parametrize("name", families(2))
@pytest.mark.parametrize("n", [1, 7, 32, 64])
def test_hard_families_at_any_scale(name, n):
    M, q = families(n)[name]
    for a, b in SCALES:
        assert_solves(a * M, b * q, lcp.solve(a * M, b * q))


def test_a_solution_that_spans_nineteen_orders_is_exact():
    assert list(lcp.solve(*families(64)["Csizmadia, doubling"]).z) == [2.0**k for k in range(64)]


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("seed", range(15))
def test_every_method_finds_a_planted_degenerate_solution(method, seed):
    rng = np.random.default_rng(seed)
    n = rng.integers(1, 12)
    A = rng.integers(-2, 3, (n, n))
    M, z = A @ A.T + np.eye(n) + A - A.T, rng.integers(0, 3, n)
    w = (z == 0) * rng.integers(0, 2, n)
    assert_allclose(lcp.solve(M, w - M @ z, method).z, z, atol=1e-8)


def has_solution(M, q):
    """By a linear program on every support."""
    for support in map(np.array, product([False, True], repeat=len(q))):
        bounds = [(0, None if free else 0) for free in support]
        if linprog(0 * q, -M, q, M[support], -q[support], bounds).status == 0:
            return True
    return False


def test_arbitrary_small_problems_get_the_status_of_brute_force():
    rng, solvable = np.random.default_rng(0), []
    for n in rng.integers(1, 5, 150):
        M, q = rng.integers(-2, 3, (n, n)), rng.integers(-2, 3, n)
        rows, columns = 2.0 ** rng.integers(-30, 30, (2, n))
        solvable.append(has_solution(M, q))
        for problem in [(M, q), (rows[:, None] * M * columns, rows * q)]:
            result = lcp.solve(*problem)
            if solvable[-1]:
                assert_solves(*problem, result)
            else:
                assert result.status == "infeasible" and np.isnan(result.z).all()
    assert 40 < sum(solvable) < 120


@pytest.mark.parametrize("n", [2, 9, 60])
def test_a_huge_z_does_not_pass_for_a_solution(n):
    laplacian = n * np.eye(n) - 1  # its rows sum to zero, so the entries of w sum to those of q
    for method in METHODS:
        assert lcp.solve(laplacian, -np.arange(1, n + 1) / 7, method).status == "infeasible"


def test_a_barely_solvable_problem_is_not_called_infeasible():
    M, q = [[1, -1], [-1, 1 + 2.0**-50]], [-1, -1]
    for method in ("auto", "search"):
        assert list(lcp.solve(M, q, method).z) == [2.0**51 + 1, 2.0**51]


@pytest.mark.parametrize("method", ["lemke", "pivoting"])
def test_the_examples_on_which_plain_pivoting_cycles(method):
    M = [[1, 2, 0], [0, 1, 2], [2, 0, 1]]  # Kostreva (1979)
    assert_allclose(lcp.solve(M, [-1, -1, -1], method).z, 1 / 3)
    for q in product([-3, -1, 0, 2], repeat=3):
        assert_solves(M, q, lcp.solve(M, q, method))


def test_a_method_that_lies_is_caught(monkeypatch):
    monkeypatch.setitem(driver.METHODS, "lemke", lambda M, q, *_: np.array([0.0, 1.0]))
    result = lcp.solve([[2, 1], [1, 2]], [-3, 1], "lemke")
    assert result.status == "failed" and "failed the check" in result.reason


def test_the_time_limit_gives_failed_with_the_reason():
    result = lcp.solve(*families(64)["Murty, graded"], "lemke", time_limit=0.05)
    assert result.status == "failed" and "time limit of 0.05 s" in result.reason


def test_kinds_of_input():
    M, q = np.array([[2.0, 1], [1, 2]]), np.array([-3.0, -3])
    M.flags.writeable = q.flags.writeable = False
    sparse = scipy.sparse.csr_matrix
    for problem in [(M, q), (M.astype(int).tolist(), [-3, -3]), (sparse(M), sparse(q))]:
        for method in METHODS:
            assert_allclose(lcp.solve(*problem, method).z, 1)
    for empty in ([], np.zeros((0, 0))):
        assert lcp.solve(empty, []).status == "solved"
    statuses = [lcp.solve([[a]], [b]).status for a, b in [(2, -4), (0, 0), (0, -1), (-1, -1)]]
    assert statuses == ["solved", "solved", "infeasible", "infeasible"]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (([[np.nan]], [1]), r"M\[0, 0\] is nan"),
        (([[1]], [-np.inf]), r"q\[0\] is -inf"),
        (([[1, 2]], [1]), "square"),
        (([[1]], [1, 2]), "q must have shape"),
        (([[1, 2], [3]], [1, 2]), "regular array"),
        (([[1j]], [1]), "complex"),
        (([[1]], [1], "simplex"), "method"),
        (([[1]], [1], "auto", 0), "time_limit"),
        ((scipy.sparse.eye(10**6), np.ones(10**6)), "limit"),
    ],
)
def test_bad_input(arguments, message):
    with pytest.raises(ValueError, match=message):
        lcp.solve(*arguments)


def test_all_solutions():
    assert len(lcp.all_solutions(-np.eye(5), np.ones(5))) == 2**5
    assert lcp.all_solutions([[-1]], [-1]) == []
    found = lcp.all_solutions([[1, 2], [2, 1]], [-1, -1])
    assert_allclose(found, [[1, 0], [0, 1], [1 / 3, 1 / 3]])
    with pytest.raises(ValueError, match="enumeration stops"):
        lcp.all_solutions(np.eye(30), np.ones(30))


def test_a_p_matrix_has_one_solution_and_a_failing_minor_fails():
    rng, verdicts = np.random.default_rng(1), []
    for _ in range(100):
        M = rng.integers(-2, 3, (4, 4)) + 3 * np.eye(4)
        test = lcp.is_p_matrix(M)
        verdicts.append(bool(test))
        if test:
            assert len(lcp.all_solutions(M, rng.normal(size=4))) == 1
        else:
            minor = np.linalg.det(M[np.ix_(test.indices, test.indices)])
            assert test.minor == round(minor) <= 0
    assert 10 < sum(verdicts) < 90


def test_no_scaling_of_rows_and_columns_changes_which_minor_fails():
    rng = np.random.default_rng(2)
    for _ in range(100):
        M = rng.integers(-2, 3, (4, 4)) + 3 * np.eye(4)
        rows, columns = 2.0 ** rng.integers(-60, 60, (2, 4))  # exact, so a zero minor stays zero
        assert lcp.is_p_matrix(rows[:, None] * M * columns).indices == lcp.is_p_matrix(M).indices


def test_matrix_classes():
    murty, csizmadia = (families(64)[name][0] for name in ("Murty", "Csizmadia"))
    assert lcp.is_p_matrix(murty) and not lcp.is_positive_definite(murty)
    assert lcp.is_z_matrix(csizmadia) and not lcp.is_z_matrix(murty)
    assert lcp.is_positive_definite([[1e-20, 5], [-5, 1e20]])
    assert not lcp.is_positive_definite(np.ones((2, 2))) and not lcp.is_p_matrix(np.ones((50, 50)))


def test_a_small_infeasible_block_is_not_lost_beside_a_large_one():
    assert lcp.solve([[1, 0, 0], [0, 1, -1], [0, -1, 1]], [-1, -1e-9, 0]).status == "infeasible"


def test_enumeration_keeps_tiny_and_huge_solutions():
    assert len(lcp.all_solutions([[1, 0], [0, -1]], [-1, 1e-10])) == 2
    assert len(lcp.all_solutions([[1, -1], [-1, 1 + 1e-13]], [-1, 0])) == 1
