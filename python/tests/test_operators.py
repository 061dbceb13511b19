"""eigs and eigsh on what only multiplies, against closed forms."""

import subprocess
import sys

import numpy as np
import pytest
from pencils import assert_pairs, assert_same_set, grid_laplacian, path_laplacian, path_values
from scipy import sparse
from scipy.sparse.linalg import LinearOperator, aslinearoperator, splu

import rfeast

# Too large to be assembled, so that products alone must answer.
A, VALUES = grid_laplacian(65)
N = A.shape[0]
SPREAD = sparse.diags(np.r_[np.linspace(0, 1, N - 3), 2, 3, 4], format="csr")


class Spy(LinearOperator):
    def __init__(self, function, dtype=float):
        super().__init__(dtype, (N, N))
        self.function, self.seen = function, []

    def _matvec(self, x):
        self.seen.append((x.dtype, x.shape))
        return self.function(x)


def test_a_real_operator_gets_real_vectors_and_every_copy_comes():
    spy = Spy(A.dot)
    values, vectors = rfeast.eigsh(spy, k=6, which="SA")
    np.testing.assert_allclose(values, VALUES[:6])
    assert_pairs(A, None, values, vectors)
    assert set(spy.seen) == {(np.dtype(float), (N,))}


def test_one_inverse_is_enough():
    product, inverse = Spy(A.dot), Spy(splu(sparse.csc_matrix(A)).solve)
    np.testing.assert_allclose(rfeast.eigsh(product, k=6, sigma=0, OPinv=inverse)[0], VALUES[:6])
    assert 0 < len(inverse.seen) < 300
    assert len(product.seen) < 300


def test_the_inverse_of_the_mass_is_heeded():
    masses = np.linspace(1, 2, N)
    mass, inverse = aslinearoperator(sparse.diags(masses)), Spy(lambda x: x / masses)
    values, vectors = rfeast.eigsh(SPREAD, k=2, M=mass, Minv=inverse)
    np.testing.assert_allclose(values, (SPREAD.diagonal() / masses)[-2:])
    np.testing.assert_allclose(vectors.T @ (mass @ vectors), np.eye(2), atol=1e-12)
    assert inverse.seen


def test_a_good_start_saves_products():
    cold, warm = Spy(A.dot), Spy(A.dot)
    vector = rfeast.eigsh(cold, k=1, which="SA")[1][:, 0]
    assert rfeast.eigsh(warm, k=1, which="SA", v0=vector)[0] == pytest.approx(VALUES[0])
    assert len(warm.seen) < 0.8 * len(cold.seen)


def test_a_start_without_the_wanted_vectors_hides_nothing():
    start = np.r_[np.ones(N - 2), 0, 0]
    np.testing.assert_allclose(rfeast.eigsh(Spy(SPREAD.dot), k=2, v0=start)[0], [3, 4])


def test_maxiter_bounds_an_operator_but_not_a_matrix():
    spy = Spy(A.dot)
    with pytest.raises(rfeast.NoConvergence):
        rfeast.eigsh(spy, k=1, which="SA", maxiter=2)
    assert len(spy.seen) < 100
    assert rfeast.eigsh(A, k=1, which="SA", maxiter=2)[0] == pytest.approx(VALUES[0])


def test_single_precision_is_verified_to_its_own_rounding():
    values, vectors = rfeast.eigsh(aslinearoperator(SPREAD.astype(np.float32)), k=3)
    assert values.dtype == vectors.dtype == np.float32
    np.testing.assert_allclose(values, [2, 3, 4], rtol=1e-5)


@pytest.mark.parametrize(
    ("function", "cause"),
    [
        (lambda x: np.nan * x, "NaN"),
        (lambda x: x[1:], "wrong shape"),
        (lambda x: SPREAD @ x + 1e-3 * np.roll(x, 1), "not Hermitian"),
        (lambda x: SPREAD @ x + abs(x), "not linear|not Hermitian"),
        (lambda x: 1j * x, "complex vector"),
    ],
)
def test_a_faulty_operator_is_named(function, cause):
    with pytest.raises((ValueError, ArithmeticError), match=cause):
        rfeast.eigsh(Spy(function), k=2)


def test_a_wrong_inverse_gives_no_answer():
    wrong = Spy(splu(sparse.csc_matrix(A + sparse.identity(N))).solve)
    with pytest.raises((ValueError, ArithmeticError, rfeast.NoConvergence)):
        rfeast.eigsh(Spy(A.dot), k=1, sigma=0, OPinv=wrong)


def test_an_operators_exception_passes_through():
    with pytest.raises(KeyError, match="mine"):
        rfeast.eigs(Spy(lambda _: {}["mine"]), k=2)


def test_an_interrupt_stops_the_products():
    program = """
import signal, rfeast
from scipy.sparse.linalg import LinearOperator
signal.signal(signal.SIGINT, signal.default_int_handler)
calls = []
def apply(x):
    calls.append(1)
    if len(calls) == 50:
        signal.raise_signal(signal.SIGINT)
    return x * range(5000)
try:
    rfeast.eigsh(LinearOperator((5000, 5000), apply, dtype=float))
except KeyboardInterrupt:
    print(len(calls))
"""
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, timeout=120)
    assert (done.returncode, done.stdout, done.stderr) == (0, b"50\n", b"")


@pytest.mark.parametrize("height", [30, 1e3, 1e5])
def test_an_unstable_pair_far_up_the_axis_is_found(height):
    """Shift-invert at 0 sees the slow modes of the stiff part, and never the pair."""
    n = 3000
    stiff = -((n + 1) ** 2) * path_laplacian(n)
    a = sparse.block_diag([stiff, [[0.01, height], [-height, 0.01]]], format="csr")
    a = sparse.csr_array(a + sparse.csr_array(([1.0], ([7], [n])), a.shape))
    slowest = -((n + 1) ** 2) * path_values(n)[0]
    assert_same_set(
        rfeast.eigs(a, k=3, which="LR")[0],
        np.array([0.01 + height * 1j, 0.01 - height * 1j, slowest]),
    )


@pytest.mark.parametrize("tol", [0, 1e-8, 1e-4])
def test_a_spectrum_far_from_zero(tol):
    values = 100 + np.r_[np.linspace(0, 1, N - 3), 1.01, 1.01, 1.02]
    found = rfeast.eigsh(Spy(lambda x: values * x), k=3, tol=tol, maxiter=100)[0]
    np.testing.assert_allclose(found, values[-3:], rtol=1e-5)


@pytest.mark.parametrize(("dominant", "dtype"), [(1e5, float), (1e8, float), (1e3, np.float32)])
def test_one_dominant_eigenvalue(dominant, dtype):
    values = np.r_[np.linspace(0, 1, N - 3), 1.5, 2, dominant].astype(dtype)
    found = rfeast.eigsh(Spy(lambda x: values * x, dtype), k=3)[0]
    np.testing.assert_allclose(found, values[-3:], rtol=1e-4 if dtype is np.float32 else 1e-8)


def test_a_tight_cluster_at_the_end():
    values = np.r_[1e-10, 4e-10, 9e-10, 16e-10, np.linspace(0.25, 1, N - 4)]
    found = rfeast.eigsh(Spy(lambda x: values * x), k=1, which="SA", maxiter=100)[0]
    assert found == pytest.approx(1e-10, abs=1e-14)


def test_products_that_underflow_give_no_wrong_answer():
    a = np.diag(np.linspace(1e-170, 2e-170, 400))
    for form in (a, sparse.csr_array(a), aslinearoperator(a)):
        assert rfeast.eigsh(form, k=1)[0] / 1e-170 == pytest.approx(2)
    with pytest.raises(np.linalg.LinAlgError, match="underflow"):
        rfeast.eigsh(aslinearoperator(1e-170 * SPREAD), k=1)
    with pytest.raises(np.linalg.LinAlgError, match="underflow"):
        rfeast.solve(a, highest=1, engine="products")


def test_a_kernel_that_was_centred_in_single_precision():
    points = np.random.default_rng(0).normal(30, 1, (500, 100)).astype(np.float32)
    kernel = points @ points.T
    kernel = kernel - kernel.mean(axis=0) - kernel.mean(axis=1)[:, None] + kernel.mean()
    expected = np.linalg.eigvalsh(kernel.astype(float) + kernel.T)[-4:] / 2
    with pytest.warns(rfeast.RfeastWarning, match="Hermitian part"):
        np.testing.assert_allclose(rfeast.eigsh(kernel, k=4, which="LA")[0], expected, rtol=1e-5)


def test_a_pseudo_inverse_hides_no_null_space():
    free = path_laplacian(N).tolil()
    free[0, 0] = free[-1, -1] = 1
    grounded = splu(sparse.csc_matrix(free[1:, 1:]))

    def solve(b):
        x = np.r_[0, grounded.solve((b - b.mean())[1:])]
        return x - x.mean()

    assert abs(rfeast.eigsh(free, k=3, sigma=0, OPinv=Spy(solve))[0][0]) < 1e-12
    with pytest.raises(ValueError, match="does not fit"):
        rfeast.eigsh(aslinearoperator(free.tocsr()), k=3, sigma=0, OPinv=Spy(solve))


def test_a_start_that_the_inverse_serves_does_not_vouch_for_it():
    values = np.arange(1.0, N + 1)
    faulty = np.r_[1, 1e-4, 1 / values[2:]]
    with pytest.raises(ValueError, match="does not fit"):
        rfeast.eigsh(
            Spy(lambda x: values * x),
            k=3,
            sigma=0,
            v0=1.0 * (values == 1),
            OPinv=Spy(lambda x: faulty * x),
        )


@pytest.mark.parametrize("engine", ["auto", "products"])
def test_the_lowest_are_never_complex(engine):
    a = sparse.block_diag([[[-9.0, 1], [1, 9]], SPREAD], format="csr")
    with pytest.raises(ValueError, match="real"):
        rfeast.solve(a, sparse.diags(np.r_[1.0, -1, np.ones(N)]), lowest=3, engine=engine)


def test_a_small_operator_may_have_a_singular_mass():
    a, mass = aslinearoperator(sparse.diags(np.arange(1.0, 501))), np.r_[0, np.ones(499)]
    values = rfeast.solve(a, sparse.diags(mass), nearest=2, center=0, hermitian=True).values
    np.testing.assert_allclose(values, [2, 3])
