"""Polynomial and nonlinear problems against their known answers.

SEEDS=10 SIZES=3 in the environment runs each problem of the study on more seeds and sizes.
"""

import inspect
import os
import threading

import numpy as np
import pytest
from nonlinear_problems import PROBLEMS, assemble, evaluate
from scipy import sparse
from scipy.optimize import linear_sum_assignment
from scipy.sparse.linalg import aslinearoperator, norm
from scipy.special import lambertw

import rfeast

SEEDS = range(1, 1 + int(os.environ.get("SEEDS", "1")))
SIZE_FACTORS = [1, 0.5, 3][: int(os.environ.get("SIZES", "1"))]
ONE = np.eye(1)


def assert_same_set(found, truth, tolerance):
    assert len(found) == len(truth)
    distances = abs(np.subtract.outer(found, truth))
    assert distances[linear_sum_assignment(distances)].max(initial=0) <= tolerance


def keywords(region):
    if region.kind == "disk":
        return {"center": region.center, "radius": region.half_width}
    return {region.kind: region.box if region.kind == "rectangle" else region.box[:2]}


@pytest.mark.parametrize("factor", SIZE_FACTORS)
@pytest.mark.parametrize("name", PROBLEMS)
def test_the_studys_problems(name, factor):
    size = inspect.signature(PROBLEMS[name]).parameters["n"].default
    problem = PROBLEMS[name](int(np.ceil(factor * size)))
    terms = [(matrix, function) for function, matrix in problem.terms]
    norms = [norm(matrix, 1) for matrix in problem.matrices]
    for seed in SEEDS:
        options = {**keywords(problem.region), "seed": seed, "threads": 1 + seed // 6}
        if problem.is_polynomial:
            result = rfeast.solve_polynomial(problem.matrices, **options)
        else:
            result = rfeast.solve_nonlinear(terms, **options)
        assert_same_set(result.values, problem.values, problem.tolerance)
        for value, x in zip(result.values, result.vectors.T, strict=True):
            scale = np.dot([abs(evaluate(f, value)) for f in problem.functions], norms)
            assert np.linalg.norm(assemble(problem.terms, value) @ x) <= 1e-9 * scale
            assert np.linalg.norm(x) == pytest.approx(1)
    assert rfeast.count_nonlinear(terms, **keywords(problem.region)) == len(problem.values)


def test_left_vectors_and_conditions():
    rng = np.random.default_rng(1)
    K, C, M = rng.standard_normal((3, 30, 30))
    result = rfeast.solve_polynomial([K, C, M], nearest=7, center=0.3j, left_vectors=True)
    for k, z in enumerate(result.values):
        x, y = result.vectors[:, k], result.left_vectors[:, k]
        assert np.linalg.norm(y.conj() @ (K + z * C + z * z * M)) < 1e-8 * np.linalg.norm(y)
        assert y.conj() @ (C + 2 * z * M) @ x == pytest.approx(1)
        assert result.conditions[k] == pytest.approx(np.linalg.norm(y))


def test_a_long_delay_takes_parts():
    result = rfeast.solve_nonlinear([(ONE, "z"), (ONE, "exp(-z)")], rectangle=(-7, 1, -200, 200))
    truth = lambertw(-1, np.arange(-40, 40))
    assert_same_set(result.values, truth[abs(truth.imag) < 200], 1e-8)


def test_copies_have_vectors_of_their_own():
    stiffness = sparse.diags(np.r_[[4.0] * 9, 10 + np.arange(91)])
    eye = sparse.identity(100)
    result = rfeast.solve_polynomial([stiffness, 0 * eye, eye], center=2j, radius=0.5)
    assert_same_set(result.values, [2j] * 9, 1e-9)
    assert np.linalg.cond(result.vectors) < 1e4


def test_callbacks_keep_to_one_thread_and_may_take_single_numbers():
    threads = set()

    def delay(z):
        threads.add(threading.get_ident())
        return np.exp(-complex(z.item() if isinstance(z, np.ndarray) else z))

    result = rfeast.solve_nonlinear(
        [(ONE, "z"), (ONE, delay)], center=0, radius=9, parts=4, threads=2
    )
    assert_same_set(result.values, lambertw(-1, [-2, -1, 0, 1]), 1e-9)
    assert len(threads) == 1


def test_a_callbacks_exception_reaches_the_caller():
    def broken(z):
        raise KeyError("no such material")

    with pytest.raises(KeyError, match="no such material"):
        rfeast.solve_nonlinear([(ONE, "z"), (ONE, broken)], center=0, radius=1)


def test_an_eigenvalue_on_a_pole_is_not_hidden():
    terms = [(np.diag([1.0, 3.0]), 1), (np.eye(2), "-z"), (np.diag([0.0, 1.0]), "1/(z-1)")]
    with pytest.raises(rfeast.NoConvergence, match="pole"):
        rfeast.solve_nonlinear(terms, center=1, radius=0.5)


def test_a_singular_polynomial_is_refused():
    with pytest.raises(np.linalg.LinAlgError, match="singular"):
        rfeast.solve_polynomial([np.ones((2, 2))] * 3, center=5, radius=1)


@pytest.mark.parametrize(
    ("terms", "error", "message"),
    [
        ([(ONE, "1"), (ONE, "log(z)")], ValueError, "branch cut"),
        ([(ONE, "1"), (ONE, np.conj)], ValueError, "not analytic"),
        ([(ONE, "__import__('os')")], ValueError, "column 1: unknown name"),
        ([(ONE, "1; z")], ValueError, "function 1"),
        ([(ONE, "1"), (np.eye(2), "z")], ValueError, "sizes must match"),
        ([(aslinearoperator(ONE), "z")], TypeError, "must be matrices"),
        ([ONE, ONE], TypeError, "as a pair"),
    ],
)
def test_mistakes_name_their_cause(terms, error, message):
    with pytest.raises(error, match=message):
        rfeast.solve_nonlinear(terms, center=0, radius=2)
