import pickle

import numpy as np
import pytest
import scipy.linalg
from pencils import (
    assert_pairs,
    assert_same_set,
    path_laplacian,
    path_values,
    random_definite,
    random_hermitian,
    random_matrix,
)
from scipy import sparse
from scipy.sparse.linalg import ArpackNoConvergence, LinearOperator, aslinearoperator, splu

import rfeast

K = path_laplacian(40)
VALUES = path_values(40)
LAYOUTS = ["csr", "csc", "coo", "bsr", "dia", "dok", "lil"]
TYPES = ["i1", "i8", "f4", "f8", "g", "c8", "c16", "G"]


@pytest.mark.parametrize("family", ["array", "matrix"])
@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_sparse_layout_and_type(layout, family):
    for dtype in TYPES:
        matrix = getattr(sparse, f"{layout}_{family}")(K.toarray().astype(dtype))
        result = rfeast.solve(matrix, lowest=3)
        np.testing.assert_allclose(result.values, VALUES[:3])
        assert result.values.dtype == result.vectors.dtype == np.float64
        assert matrix.dtype == dtype


def test_every_dense_form():
    dense = K.toarray()
    strided = np.repeat(dense, 2, axis=1)[:, ::2]
    for matrix in dense.tolist(), dense.T, strided, dense.astype(">f8"), dense.astype("f2"):
        np.testing.assert_allclose(rfeast.solve(matrix, highest=2).values, VALUES[-2:])
    assert rfeast.count(np.eye(3, dtype=bool), np.eye(3, dtype="u1"), center=1, radius=0.5) == 3


def test_repeated_and_unsorted_entries_are_summed_in_a_copy():
    data, columns, starts = np.int8([1, 100, 100, 7]), [1, 0, 0, 1], [0, 3, 4]
    for matrix in (
        sparse.csr_array((data, columns, starts)),
        sparse.csr_array((data.astype(float), columns, starts)),
        sparse.coo_array((data, ([0, 0, 0, 1], columns))),
    ):
        np.testing.assert_allclose(rfeast.solve(matrix, center=0, radius=300).values, [7, 200])
        np.testing.assert_allclose(rfeast.eigs(matrix, k=1, sigma=190)[0], [200])
        assert matrix.data.tolist() == data.tolist()


@pytest.mark.parametrize("is_complex", [False, True])
def test_every_region_against_qz(is_complex):
    a, b = random_matrix(1, is_complex=is_complex), random_definite(2)
    z = scipy.linalg.eigvals(a.toarray(), b.toarray())
    w = z - (1 + 0.5j)
    for region, inside in [
        ({"center": 1 + 0.5j, "radius": 0.9}, abs(w) < 0.9),
        ({"center": 1 + 0.5j, "ellipse": (1, 0.4)}, np.hypot(w.real, w.imag / 0.4) < 1),
        ({"rectangle": (0, 2, 0.2, 0.8)}, (abs(w.real) < 1) & (abs(w.imag) < 0.3)),
        ({"center": 100, "radius": 1}, abs(z - 100) < 1),
    ]:
        result = rfeast.solve(a, b, **region, verify=True)
        assert_same_set(result.values, z[inside])
        assert_pairs(a, b, result.values, result.vectors)
        assert rfeast.count(a, b, **region) == inside.sum() == result.vectors.shape[1]
        assert (result.residuals <= 1e-10).all()
        assert (result.errors < 1e-7).all()
    assert_same_set(
        rfeast.solve(a, b, nearest=5, center=1 + 0.5j).values, z[np.argsort(abs(w))[:5]]
    )


@pytest.mark.parametrize("engine", ["auto", "contour", "krylov"])
@pytest.mark.parametrize("center", [1, 1 + 0.1j])
@pytest.mark.parametrize("drift", [0, 0.05])
def test_real_answers_are_real_arrays(engine, center, drift):
    a = sparse.diags([-1 - drift, 2.0, -1 + drift], [-1, 0, 1], shape=(90, 90))
    result = rfeast.solve(a, center=center, radius=0.2, engine=engine)
    assert len(result) > 4
    assert result.values.dtype == result.vectors.dtype == np.float64
    assert_pairs(a, None, result.values, result.vectors)


def test_complex_hermitian_has_real_values_and_orthonormal_vectors():
    a, b = random_hermitian(3, is_complex=True), random_definite(4)
    result = rfeast.solve(a, b, interval=(-np.inf, -2))
    assert (result.values.dtype, result.vectors.dtype) == (np.float64, np.complex128)
    assert result.b_orthonormal
    gram = result.vectors.conj().T @ b @ result.vectors
    np.testing.assert_allclose(gram, np.eye(len(result)), atol=1e-10)


def test_left_vectors():
    a, b = random_matrix(5), random_definite(6)
    result = rfeast.solve(a, b, center=1, radius=0.5, left_vectors=True)
    gram = result.left_vectors.conj().T @ b @ result.vectors
    np.testing.assert_allclose(gram, np.eye(len(result)), atol=1e-8)
    assert (result.conditions > 0).all()


def test_a_doubtful_answer_raises_with_the_partial_result():
    with pytest.raises(ArpackNoConvergence) as caught:
        rfeast.solve(K, center=1, radius=0.5, method="bfeast", tol=0, max_iter=2)
    failure = pickle.loads(pickle.dumps(caught.value))
    assert isinstance(failure, rfeast.NoConvergence)
    assert failure.result.status == "not_converged"
    assert str(failure) == failure.result.message != ""
    assert_same_set(failure.result.values, VALUES[abs(VALUES - 1) < 0.5], 1e-4)
    with pytest.raises(rfeast.NoConvergence) as caught:
        rfeast.solve(np.diag([1.0, 2, 3]), center=0, radius=2, verify=True)
    assert caught.value.result.status == "unverified"
    with pytest.raises(rfeast.UndecidedError):
        rfeast.count(np.diag([1.0, 2, 3]), center=0, radius=2)


@pytest.mark.parametrize(
    ("arguments", "options", "kind", "cause"),
    [
        ((K,), {}, TypeError, "just one of"),
        ((K,), {"lowest": 1, "interval": (0, 1)}, TypeError, "not both"),
        ((K,), {"radius": 1}, TypeError, "needs a center"),
        ((K,), {"center": 0, "lowest": 1}, TypeError, "takes no center"),
        ((K,), {"center": 0, "radius": -1}, ValueError, "radi"),
        ((K,), {"rectangle": (0, 1)}, ValueError, "left, right"),
        ((K,), {"lowest": 1.5}, TypeError, "integer"),
        ((K,), {"lowest": 41}, ValueError, "41"),
        ((K,), {"lowest": 1, "engine": "steam"}, ValueError, "'krylov'"),
        ((K,), {"lowest": 1, "memory": 1e3}, MemoryError, "limit"),
        ((K[:3],), {"lowest": 1}, ValueError, "square"),
        ((K, np.eye(3)), {"lowest": 1}, ValueError, "but B has"),
        ((K, K * np.nan), {"lowest": 1}, ValueError, "B: .* not finite"),
        (([["a"]],), {"lowest": 1}, TypeError, "numbers"),
        (("K.mtx",), {"lowest": 1}, TypeError, "rfeast.read"),
        ((aslinearoperator(sparse.identity(5000)),), {"interval": (0, 1)}, ValueError, "solver"),
        ((np.ones((3, 3)),) * 2, {"center": 0, "radius": 2}, np.linalg.LinAlgError, "singular"),
    ],
)
def test_bad_input_names_its_cause(arguments, options, kind, cause):
    with pytest.raises(kind, match=cause):
        rfeast.solve(*arguments, **options)


def test_the_table_is_short_and_the_plot_shows_the_values():
    result = rfeast.solve(K, interval=(0, 4))
    assert len(repr(result).splitlines()) == 15
    assert f"{VALUES[-1]:.10g}"[:9] in str(result)
    assert repr(rfeast.solve(K, interval=(5, 6))).startswith("0 eigenvalues")
    np.testing.assert_array_equal(result.plot().lines[1].get_xdata(), result.values)


@pytest.mark.parametrize("is_complex", [False, True])
@pytest.mark.parametrize("form", ["factors", "function", "operator", "negated"])
def test_operators_with_the_users_solver(form, is_complex):
    a, b = random_matrix(7, is_complex=is_complex), random_definite(8)

    def solver(z):
        factors = splu(sparse.csc_matrix((z * b - a) * (-1 if form == "negated" else 1)))
        if form == "operator":
            return LinearOperator(a.shape, factors.solve, dtype=complex)
        return factors.solve if form == "function" else factors

    operators = [
        LinearOperator(m.shape, lambda x, m=m: m @ x.astype(m.dtype, casting="safe"), dtype=m.dtype)
        for m in (a, b)
    ]
    z = scipy.linalg.eigvals(a.toarray(), b.toarray())
    result = rfeast.solve(*operators, solver=solver, center=1, radius=0.6)
    assert_same_set(result.values, z[abs(z - 1) < 0.6])
    assert rfeast.count(*operators, solver=solver, center=1, radius=0.6) == len(result) > 0
    result = rfeast.solve(*operators, solver=solver, center=1j, nearest=4)
    assert_same_set(result.values, z[np.argsort(abs(z - 1j))[:4]])


@pytest.mark.parametrize(
    ("solver", "kind", "cause"),
    [
        (lambda z: lambda b: {}["mine"], KeyError, "mine"),
        (lambda z: lambda b: b[:3], ValueError, "shape"),
        (lambda z: lambda b: 1j * b, ValueError, "solves neither"),
    ],
)
def test_a_faulty_solver_is_reported(solver, kind, cause):
    with pytest.raises(kind, match=cause):
        rfeast.solve(aslinearoperator(K), solver=solver, center=1, radius=0.5)
