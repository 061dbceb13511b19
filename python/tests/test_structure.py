"""Pencils whose structure once cost an answer or its speed, against spectra in closed form.

Where the cost is the point, a test counts the library's operations and not its seconds.
"""

import numpy as np
import pytest
import scipy.linalg
from pencils import assert_pairs, assert_same_set, path_laplacian, path_values
from scipy import sparse

import rfeast

pytestmark = pytest.mark.filterwarnings("ignore::rfeast.RfeastWarning")


def curl_curl(m):
    """Edge elements on a rectangle. Half of the eigenvalues are 0."""
    d, eye = sparse.diags([1.0, -1.0], [0, -1], shape=(m, m - 1)), sparse.identity(m)
    curl = sparse.hstack([-sparse.kron(eye, d), 1.1 * sparse.kron(d, eye)])
    modes = 4 * np.sin(np.pi * np.arange(m) / (2 * m)) ** 2
    return (curl.T @ curl).tocsr(), np.sort(np.add.outer(modes, 1.21 * modes).ravel())[1:]


def test_a_null_space_beside_the_wanted_values_is_not_spanned():
    a, truth = curl_curl(30)
    for request in (
        {"lowest": 6, "above": 0},
        {"lowest": 6, "above": 1e-7},
        {"interval": (1e-9, (truth[5] + truth[6]) / 2)},
    ):
        result = rfeast.solve(a, verify=True, **request)
        np.testing.assert_allclose(result.values, truth[:6], rtol=1e-9)
        assert result.statistics["subspace"] < 200
    np.testing.assert_allclose(rfeast.eigsh(a, 6, sigma=1e-4, which="LA")[0], truth[:6], rtol=1e-9)
    assert "left out" in rfeast.solve(a, lowest=1, above=0).notes[0]


@pytest.mark.parametrize("options", [{"which": "SA"}, {"which": "SM"}, {"sigma": -0.01}])
def test_a_tie_at_the_last_takes_only_the_copies_that_are_asked_for(options):
    a, _ = curl_curl(30)
    values, vectors = rfeast.eigsh(a, 13, **options)
    np.testing.assert_allclose(values, np.zeros(13), atol=1e-12)
    np.testing.assert_allclose(vectors.T @ vectors, np.eye(13), atol=1e-10)


def test_more_eigenvalues_than_the_rank():
    factor = np.random.default_rng(1).standard_normal((300, 4))
    a = factor @ np.diag([1.0, 2, -3, 4]) @ factor.T
    truth = scipy.linalg.eigvalsh(a)
    assert_same_set(rfeast.eigsh(a, 6)[0], truth[[0, 1, 2, -3, -2, -1]])
    assert_same_set(rfeast.eigsh(a, 10, which="BE")[0], np.r_[truth[:5], truth[-5:]])


def test_buckling_with_tension_and_compression():
    n = 400
    k = path_laplacian(n)
    g = sparse.diags(np.sin(np.arange(n) / 40) * (np.arange(n) % 3 > 0))
    inverse = scipy.linalg.eigvalsh(g.toarray(), k.toarray())
    loads = 1 / inverse[::-1][:5]
    result = rfeast.solve(k, g, lowest=5, above=0, verify=True)
    np.testing.assert_allclose(result.values, loads, rtol=1e-9)
    assert result.b_orthonormal
    assert rfeast.count(k, g, interval=(0, 1.001 * loads[-1])) == 5
    assert rfeast.count(k, g, interval=(0, np.inf)) == (g.diagonal() > 0).sum()
    assert_same_set(rfeast.solve(k, g, interval=(1.001 / inverse[1], 0)).values, 1 / inverse[:2])
    with pytest.raises(ValueError, match="above=0"):
        rfeast.solve(k, g, lowest=5)


@pytest.mark.parametrize("mass", [0, 1])
def test_replaced_rows_leave_a_hermitian_core(mass):
    inner = sparse.diags(np.r_[0, np.ones(50), 0])
    outer = sparse.identity(52) - inner
    a, m = inner @ path_laplacian(52) + 0.01 * outer, inner + mass * outer
    truth = np.sort(np.r_[path_values(50), [0.01] * 2 * mass])[:5]
    values, vectors = rfeast.eigsh(a, 5, m, sigma=0)
    np.testing.assert_allclose(values, truth)
    assert_pairs(a, m, values, vectors)
    result = rfeast.solve(a, m, lowest=5, left_vectors=True, verify=True)
    assert_pairs(a.T, m.T, result.values, result.left_vectors)


@pytest.mark.parametrize("seed", range(12))
def test_a_permuted_block_triangle_has_lapacks_eigenvalues(seed):
    rng = np.random.default_rng(seed)
    n, first, end = 40, *np.sort(rng.integers(0, 41, 2))
    pattern = np.triu(np.ones((n, n)))
    pattern[first:end, first:end] = 1
    a = pattern * (rng.standard_normal((n, n)) + 1j * (seed % 2) * rng.standard_normal((n, n)))
    a = (a if seed % 2 else a.real) + np.diag(np.arange(n))
    m = np.eye(n) + 0.02 * pattern * rng.standard_normal((n, n))
    order = rng.permutation(n)
    a, m = a[np.ix_(order, order)], m[np.ix_(order, order)]
    result = rfeast.solve(a, m, center=0, radius=1e3, verify=True)
    assert_same_set(result.values, scipy.linalg.eigvals(a, m))
    assert_pairs(a, m, result.values, result.vectors)
    assert np.linalg.matrix_rank(result.vectors) == n


def test_a_skew_coupling_is_not_hidden_by_large_entries():
    a = sparse.diags([-1.3, 2, -0.7], [-1, 0, 1], shape=(30, 30), format="lil")
    a[0, 0] = 1e20
    truth = 2 - 2 * np.sqrt(0.91) * np.cos(np.pi * np.arange(1, 4) / 30)
    assert_same_set(rfeast.eigs(a, 3, which="SR")[0], truth)

    springs = np.kron(np.eye(2), [[1e6 + 1, -1e6], [-1e6, 1e6 + 1]])
    springs[0, 2], springs[2, 0] = 10, -10
    tied = sparse.block_diag([springs, path_laplacian(50) + 2 * sparse.identity(50)])
    with pytest.raises(ValueError, match="not Hermitian"):
        rfeast.solve(tied, lowest=1)
    np.testing.assert_allclose(abs(rfeast.eigs(tied, 2, which="SR")[0].imag), 5, rtol=1e-4)


def test_single_precision_may_leave_the_triangles_apart():
    a = path_laplacian(60).toarray().astype(np.float32)
    a[np.arange(59), np.arange(1, 60)] *= np.float32(1 + 2**-23)
    values, vectors = rfeast.eigsh(a, 4, which="SA")
    np.testing.assert_allclose(values, path_values(60)[:4], atol=1e-6)
    np.testing.assert_allclose(vectors.T @ vectors, np.eye(4), atol=1e-6)


@pytest.mark.parametrize("seed", range(20))
def test_rounding_in_a_low_rank_load_brings_in_no_eigenvalue(seed):
    rng = np.random.default_rng(seed)
    factor = rng.standard_normal((12, 4)) * 10.0 ** rng.integers(-4, 1, (12, 1))
    g = factor @ np.diag([1.0, 2, -1, 3]) @ factor.T
    k = path_laplacian(12)
    assert rfeast.count(k, g, interval=(0, np.inf)) == 3
    assert len(rfeast.solve(k, g, interval=(0, 1e30))) == 3


def test_an_exact_eigenvalue_at_the_bound_does_not_exceed_it():
    result = rfeast.solve(np.diag([0.3, 1, 2]), np.diag([3, 1, 1]), lowest=1, above=0.3 / 3 - 1e-17)
    np.testing.assert_allclose(result.values, [1])


def test_a_null_space_within_rounding_is_cut_only_once():
    rotation = np.linalg.qr(np.random.default_rng(0).standard_normal((450, 450)))[0]
    a = rotation @ np.diag(np.r_[np.zeros(200), np.logspace(3, 10, 250)]) @ rotation.T
    assert len(rfeast.solve((a + a.T) / 2, interval=(-50, 900))) == 200


def test_copies_in_far_apart_units_never_share_a_vector():
    blocks = [[[k, 2.0], [-0.5, k]] for k in [0, *range(300)]]
    units = sparse.diags(np.r_[1e-18, 1e-18, np.ones(600)])
    result = rfeast.solve(sparse.block_diag(blocks) @ units, units, center=1j, radius=0.1)
    assert len(result) == 2
    assert scipy.linalg.svdvals(result.vectors)[-1] > 1e-9


def test_explain_shows_each_step(capsys):
    rfeast.solve(path_laplacian(2000), lowest=3, explain=True)
    assert "step 1: krylov on the first 3 above -inf; predicted" in capsys.readouterr().err


@pytest.mark.parametrize(("cells", "swirl"), [(10, 0), (6, 1e4), (12, 1e4)])
def test_the_rightmost_modes_of_an_incompressible_flow(cells, swirl):
    """The truth comes from the equations on the divergence-free velocities."""
    outer = sparse.identity(cells)

    def transport(m):
        return cells * sparse.diags(
            [0.5, -0.5], [-1, 1], (m, m)
        ) - 0.03 * cells**2 * path_laplacian(m)

    flow = sparse.block_diag(
        [
            sparse.kronsum(-0.03 * cells**2 * path_laplacian(b), transport(a))
            for a, b in ((cells - 1, cells), (cells, cells - 1))
        ]
    ).tolil()
    flow[cells, cells + 2] += swirl
    flow[cells + 2, cells] -= swirl
    step = cells * sparse.diags([-1.0, 1.0], [0, 1], (cells - 1, cells))
    gradient = sparse.vstack([sparse.kron(step, outer), sparse.kron(outer, step)]).tocsc()[:, 1:]
    free = scipy.linalg.null_space(gradient.T.toarray())
    truth = scipy.linalg.eigvals(free.T @ (flow @ free))
    a = sparse.bmat([[flow, gradient], [gradient.T, None]])
    b = sparse.diags(1.0 * (np.arange(a.shape[0]) < flow.shape[0]))
    values = rfeast.solve(a, b, rightmost=4).values
    assert len(values) in (4, 5)
    assert_same_set(values, truth[np.argsort(-truth.real)[: len(values)]], 1e-7)


@pytest.mark.parametrize("seed", range(3))
def test_a_multiple_eigenvalue_has_independent_vectors_when_all_are_wanted(seed):
    n = 200
    random = np.random.default_rng(seed)
    a = np.eye(n) + random.normal(size=(n, 2)) @ random.normal(size=(2, n))
    result = rfeast.solve(a, rightmost=n, left_vectors=True)
    assert np.linalg.cond(result.vectors) < 1e4
    assert np.allclose(result.left_vectors.conj().T @ result.vectors, np.eye(n))


def test_a_refusal_blames_no_b_that_was_not_given():
    with pytest.raises(ValueError, match="A is so graded"):
        rfeast.solve(np.array([[1, 1e-20], [-2e-20, 1e-40]]), largest=1)


def test_unit_vectors_that_b_links_are_not_called_b_orthonormal():
    B = np.array([[1.0, 1, 0], [0, 1, 0], [0, 0, 1]])
    result = rfeast.solve(np.diag([2.0, 2, 7]) @ B, B, center=2, radius=1)
    assert result.values == pytest.approx([2, 2])
    assert not result.b_orthonormal


def driven(core, column, value):
    """The core, and a last unknown with this eigenvalue that drives it through the column."""
    return np.block([[core, np.c_[column]], [np.zeros(len(core)), value]])


@pytest.mark.parametrize(("unit", "penalty"), [(1e-15, 0), (1e15, 0), (1, 1e12), (1, 1e20)])
def test_a_driving_eigenvalue_0_has_its_vector_in_any_units(unit, penalty):
    n = 50
    A = driven(path_laplacian(n).toarray(), -np.eye(n)[-1], 0)
    A[n - 1, n - 1 :] += [penalty, -penalty]
    result = rfeast.solve(unit * A, unit * np.eye(n + 1), center=0, radius=1e-3)
    x = result.vectors[:, 0]
    ramp = np.arange(1, n + 1) / (n + 1 / (1 + penalty))
    assert result.values == pytest.approx([0])
    assert x[:n] / x[n] == pytest.approx(ramp)


@pytest.mark.parametrize("value", [0, 2.0**-12, 1])
@pytest.mark.parametrize("defect", [0, 1e-8, 1e-4, 1])
def test_an_eigenvalue_of_both_parts_has_two_vectors_or_is_called_defective(value, defect):
    A = driven(np.full((2, 2), 8) + value * np.eye(2), [1 + defect, 1 - defect], value)
    result = rfeast.solve(A, center=value, radius=1)
    assert result.values == pytest.approx([value, value], abs=1e-12)
    assert any("defective" in note for note in result.notes) == (defect > 0)
    assert defect > 0 or np.linalg.cond(result.vectors) < 100


@pytest.mark.parametrize(("massless", "in_pairs"), [(0, False), (7, False), (0, True)])
def test_equations_in_any_order_cost_no_more_and_keep_their_left_vectors(massless, in_pairs):
    n = 3000
    K = sparse.diags([-1.0, 2, -1], [-1, 0, 1], shape=(n, n), format="csr")
    masses = np.ones(n)
    masses[: 400 * massless : 400] = 0
    M = sparse.diags(masses, format="csr")
    rows = np.random.default_rng(5).permutation(n)
    if in_pairs:
        rows[rows.copy()] = rows.reshape(-1, 2)[:, ::-1].ravel()
    disk = {"center": 1, "radius": 0.01}
    plain = rfeast.solve(K, M, **disk)
    result = rfeast.solve(K[rows], M[rows], left_vectors=True, verify=True, **disk)
    X, Y = result.vectors, result.left_vectors
    assert result.values == pytest.approx(plain.values)
    assert result.statistics["factor_entries"] <= 3 * plain.statistics["factor_entries"]
    assert not result.b_orthonormal
    assert np.linalg.norm(X, axis=0) == pytest.approx(1)
    assert Y.conj().T @ (M[rows] @ X) == pytest.approx(np.eye(len(result)), abs=1e-8)
    assert abs(K[rows].T @ Y - M[rows].T @ Y * result.values).max() < 1e-8


@pytest.mark.parametrize("engine", ["auto", "contour", "krylov"])
@pytest.mark.parametrize("offset", [1, -1])
def test_a_periodic_upwind_difference_is_solved_from_inside_its_circle(engine, offset):
    n = 600
    shift = sparse.csr_array(np.roll(np.eye(n), offset, axis=1))
    roots = np.exp(2j * np.pi * np.arange(n) / n)
    result = rfeast.solve(shift, center=0.7, radius=0.302, engine=engine, left_vectors=True)
    assert_same_set(result.values, roots[abs(roots - 0.7) < 0.302])
    assert result.conditions == pytest.approx(1)
