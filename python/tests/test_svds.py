"""svds on matrices that are made from their singular values."""

import inspect

import numpy as np
import pytest
import scipy.sparse.linalg as arpack
from scipy import sparse

import rfeast


def with_values(values, shape, is_complex=False):
    rng = np.random.default_rng(len(values))
    u, v = (
        np.linalg.qr(
            rng.normal(size=(rows, len(values), 2)) @ [1, 1j if is_complex else 0],
        )[0]
        for rows in shape
    )
    return u * values @ v.conj().T


def assert_triplets(a, triplets, expected, norm):
    u, s, vh = triplets
    np.testing.assert_allclose(s, expected, rtol=0, atol=1e-13 * norm)
    np.testing.assert_allclose(a @ vh.conj().T, u * s, rtol=0, atol=1e-9 * norm)
    np.testing.assert_allclose(a.conj().T @ u, vh.conj().T * s, rtol=0, atol=1e-9 * norm)
    for basis in (u, vh.T):
        np.testing.assert_allclose(basis.conj().T @ basis, np.eye(len(s)), atol=1e-9)


def test_the_signature_is_scipys():
    ours, theirs = (list(inspect.signature(f).parameters) for f in (rfeast.svds, arpack.svds))
    assert ours[:9] == theirs[:9]
    assert set(theirs) <= set(ours)


@pytest.mark.parametrize("shape", [(500, 320), (320, 500)])
@pytest.mark.parametrize("is_complex", [False, True])
@pytest.mark.parametrize("form", [np.asarray, arpack.aslinearoperator])
def test_the_largest_with_their_copies(shape, is_complex, form):
    values = np.r_[np.linspace(0, 1, 315), 2, 2, 2, 3, 3]
    a = with_values(values, shape, is_complex)
    assert_triplets(a, rfeast.svds(form(a), k=5), values[-5:], 3)


@pytest.mark.parametrize("form", [sparse.csr_array, arpack.aslinearoperator])
def test_the_smallest_keep_their_accuracy(form):
    """Through A^H A, the values below 1e-8 would have no digit."""
    values = np.r_[1e-12, 1e-10, 1e-10, 1e-7, np.linspace(0.1, 1, 96)]
    a = with_values(values, (150, 100))
    assert_triplets(a, rfeast.svds(form(a), k=4, which="SM"), values[:4], 1)


def test_the_largest_may_fall_steeply_and_pass_the_rank():
    values = np.r_[np.zeros(396), 1e-11, 1e-8, 1e-4, 1]
    a = with_values(values, (450, 400))
    assert_triplets(a, rfeast.svds(a, k=6), values[-6:], 1)


def test_a_difference_matrix():
    n = 3000
    a = sparse.diags([1.0, -1.0], [0, -1], shape=(n + 1, n), format="csr")
    values = 2 * np.sin(np.pi * np.arange(1, n + 1) / (2 * n + 2))
    assert_triplets(a, rfeast.svds(a, k=3, which="SM"), values[:3], 2)
    assert_triplets(a, rfeast.svds(a, k=3), values[-3:], 2)


@pytest.mark.parametrize("smallest", [[1e-12, 1e-10, 1e-8, 1e-6], [0, 0, 1e-5, 2e-5, 3e-5]])
@pytest.mark.parametrize("k", [1, 4])
def test_the_smallest_of_an_operator_too_large_to_assemble(smallest, k):
    values = np.r_[smallest, np.linspace(0.5, 0.6, 100) ** 2, np.linspace(0.5, 1, 4000)]
    a = sparse.diags(values, shape=(4500, len(values)), format="csr")
    assert_triplets(a, rfeast.svds(arpack.aslinearoperator(a), k=k, which="SM"), values[:k], 1)


@pytest.mark.parametrize("form", [sparse.csr_array, arpack.aslinearoperator])
@pytest.mark.parametrize(("unit", "dtype"), [(1e-170, float), (1e170, float), (1e-25, np.float32)])
def test_any_unit_serves(form, unit, dtype):
    values = unit * np.linspace(1, 2, 200)
    found = rfeast.svds(form(sparse.diags(values, dtype=dtype)), k=3)[1]
    np.testing.assert_allclose(found, values[-3:], rtol=1e-5)


@pytest.mark.parametrize("weights", [-1, np.r_[np.ones(199), 0.5]])
def test_a_wrong_adjoint_is_named(weights):
    d = np.linspace(1, 2, 200)
    a = arpack.LinearOperator((200, 200), lambda x: d * x, lambda y: weights * d * y, dtype=float)
    with pytest.raises(ValueError, match="not the adjoint"):
        rfeast.svds(a, k=3)
