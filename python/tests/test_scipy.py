"""eigs and eigsh against SciPy's, and against dense LAPACK with SciPy's documented rules."""

import inspect

import numpy as np
import pytest
import scipy.linalg
import scipy.sparse.linalg as arpack
from pencils import (
    assert_pairs,
    assert_same_set,
    grid_laplacian,
    path_laplacian,
    path_values,
    random_definite,
    random_hermitian,
    random_matrix,
)
from scipy import sparse

import rfeast

MAPS = {
    "normal": lambda w, sigma: 1 / (w - sigma),
    "buckling": lambda w, sigma: w / (w - sigma),
    "cayley": lambda w, sigma: (w + sigma) / (w - sigma),
}
DRIFTING = sparse.diags([-1.001, 2, -1], [-1, 0, 1], shape=(1001, 1001))
RULES = ["LM", "SM", "LA", "SA", "BE"]
# With a basis as large as the matrix, ARPACK converges for every rule.
THOROUGH = {"ncv": 120, "v0": np.random.default_rng(0).standard_normal(120)}


@pytest.mark.parametrize("name", ["eigs", "eigsh"])
def test_the_signature_is_scipys(name):
    ours, theirs = (
        [(p.name, p.default, p.kind) for p in inspect.signature(function).parameters.values()]
        for function in (getattr(rfeast, name), getattr(arpack, name))
    )
    assert ours[: len(theirs)] == theirs


@pytest.mark.parametrize("which", RULES)
@pytest.mark.parametrize("mode", [None, *MAPS])
def test_eigsh_matches_scipy(mode, which):
    a, m = random_hermitian(1), random_definite(2)
    if mode == "buckling":
        a, m = m, a
    options = {"k": 5, "M": m, "which": which} | ({"sigma": 0.7, "mode": mode} if mode else {})
    expected, their_vectors = arpack.eigsh(a, **options, **THOROUGH)
    values, vectors = rfeast.eigsh(a, **options)
    np.testing.assert_allclose(values, np.sort(expected), rtol=1e-8)
    assert (values.dtype, vectors.dtype) == (expected.dtype, their_vectors.dtype)
    assert_pairs(a, m, values, vectors)
    gram = vectors.T @ (a if mode == "buckling" else m) @ vectors
    np.testing.assert_allclose(gram, np.eye(5), atol=1e-8)
    np.testing.assert_allclose(
        rfeast.eigsh(a, **options, return_eigenvectors=False),
        arpack.eigsh(a, **options, **THOROUGH, return_eigenvectors=False),
        rtol=1e-8,
    )


@pytest.mark.parametrize("seed", range(90))
def test_eigsh_follows_the_rule_for_any_sigma_and_k(seed):
    rng = np.random.default_rng(seed)
    n = int(rng.integers(4, 40))
    k, which, mode = int(rng.integers(1, n + 1)), RULES[seed % 5], list(MAPS)[seed % 3]
    a = random_hermitian(seed, n) + rng.choice([0, 9, -9]) * sparse.identity(n)
    m = random_definite(seed + 100, n)
    truth = scipy.linalg.eigvalsh(a.toarray(), m.toarray())
    if mode == "buckling":
        a, m, truth = m, a, 1 / truth
    sigma = None if seed % 7 == 0 and mode != "buckling" else rng.normal(0, abs(truth).max())
    images = truth if sigma is None else MAPS[mode](truth, sigma)
    order = np.argsort(abs(images) if which[1] == "M" else images)
    from_top = {"L": k, "S": 0, "B": (k + 1) // 2}[which[0]]
    expected = truth[np.r_[order[: k - from_top], order[n - from_top :]]]
    values, vectors = rfeast.eigsh(a, k, m, sigma, which, mode=mode)
    assert_same_set(values, expected)
    assert_pairs(a, m, values, vectors)


@pytest.mark.parametrize("is_complex", [False, True])
@pytest.mark.parametrize(
    "options",
    [
        {},
        {"which": "SM"},
        {"which": "LR"},
        {"which": "SR", "M": random_definite(4)},
        {"which": "LI"},
        {"sigma": 0.5, "which": "SM"},
        {"M": random_definite(4)},
        {"sigma": 0.5},
        {"sigma": 0.5, "M": random_definite(4)},
        {"sigma": 0.5, "which": "LR"},
        {"sigma": 0.5, "which": "SR"},
        {"sigma": 0.5, "which": "LI"},
        {"sigma": 1 + 2j},
        {"sigma": 1 - 0.4j, "M": random_definite(4)},
        {"sigma": 1 + 1j, "OPpart": "i"},
        {"sigma": 1 + 1j, "which": "SI"},
    ],
    ids=lambda options: "-".join(name if name == "M" else str(options[name]) for name in options),
)
def test_eigs_matches_scipy(options, is_complex):
    a = random_matrix(3, is_complex=is_complex)
    if "OPpart" in options and is_complex:
        with pytest.raises(ValueError, match="OPpart"):
            rfeast.eigs(a, **options)
        return
    if options.get("which") == "SI" and not is_complex:
        # Every real eigenvalue has the best rank, so any six of them are right.
        assert abs(rfeast.eigs(a, **options)[0].imag).max() < 1e-10
        return
    m = options.get("M")
    values, vectors = rfeast.eigs(a, **options)
    theirs = options | ({} if m is None else {"M": m.astype(a.dtype)})
    expected = arpack.eigs(a, **theirs, **THOROUGH)[0]
    # Where k parts a conjugate pair, either half is right.
    fold = (lambda z: z) if is_complex else (lambda z: z.real + 1j * abs(z.imag))
    assert_same_set(fold(values), fold(expected))
    assert values.dtype == vectors.dtype == np.complex128
    assert_pairs(a, m, values, vectors)
    assert np.linalg.matrix_rank(vectors) == 6


@pytest.mark.parametrize("which", ["LM", "LR", "SR"])
def test_eigs_serves_the_ends_of_a_hermitian_spectrum(which):
    a = random_hermitian(5, is_complex=True)
    assert_same_set(rfeast.eigs(a, which=which)[0], arpack.eigs(a, which=which, **THOROUGH)[0])


@pytest.mark.parametrize("dtype", ["f4", "f8", "c8", "c16"])
@pytest.mark.parametrize("name", ["eigs", "eigsh"])
def test_the_types_are_scipys(name, dtype):
    a = path_laplacian(30).astype(dtype)
    ours, theirs = (getattr(module, name)(a, k=3, sigma=0) for module in (rfeast, arpack))
    assert type(ours) is tuple
    assert [(x.dtype, x.shape) for x in ours] == [(x.dtype, x.shape) for x in theirs]


def test_scipy_misses_copies_of_a_multiple_eigenvalue_and_we_do_not():
    """From one vector, Lanczos sees a multiple eigenvalue once. Only rounding brings the rest."""
    a, truth = grid_laplacian(10, dimensions=3)
    starts = np.random.default_rng(0).standard_normal((5, 1000))
    theirs = [np.sort(arpack.eigsh(a, k=17, sigma=0, v0=v0, tol=1e-8)[0]) for v0 in starts]
    assert any(abs(values - truth[:17]).max() > 0.01 for values in theirs)
    for seed in range(5):
        np.testing.assert_allclose(
            rfeast.eigsh(a, k=17, sigma=0, tol=1e-8, rng=seed)[0], truth[:17]
        )


def test_eigs_with_a_far_sigma_or_a_singular_matrix():
    a, truth = path_laplacian(300), path_values(300)
    images = (1 / (truth - (1 + 2j))).real
    assert_same_set(rfeast.eigs(a, sigma=1 + 2j)[0], truth[np.argsort(-abs(images))[:6]])
    triangular = np.diag(np.arange(8.0)) + np.eye(8, k=1)
    np.testing.assert_allclose(rfeast.eigs(triangular, 8)[0], np.arange(8)[::-1], atol=1e-10)


def test_cutting_a_multiple_eigenvalue_warns():
    a, truth = grid_laplacian(8)
    with pytest.warns(rfeast.RfeastWarning, match="k=3 would"):
        np.testing.assert_allclose(rfeast.eigsh(a, k=2, sigma=0)[0], truth[:2])


def test_a_singular_stiffness_or_mass():
    free = path_laplacian(50).tolil()
    free[0, 0] = free[-1, -1] = 1
    values = rfeast.eigsh(free, k=4, sigma=0)[0]
    np.testing.assert_allclose(values, 2 - 2 * np.cos(np.arange(4) * np.pi / 50), atol=1e-12)
    lumped = sparse.diags(np.arange(51) % 2.0)
    values = rfeast.eigsh(path_laplacian(51), k=4, M=lumped, sigma=0)[0]
    np.testing.assert_allclose(values, path_values(25)[:4] / 2)


def test_the_rightmost_of_a_large_matrix():
    expected = 2 + np.sqrt(1.001) * (path_values(1001)[-6:] - 2)
    assert_same_set(rfeast.eigs(DRIFTING, which="LR")[0], expected)


@pytest.mark.parametrize("sigma", [None, 0.0])
def test_eigs_normalizes_by_the_mass(sigma):
    a, mass = random_matrix(1), random_definite(2)
    for solver in (rfeast.eigs, arpack.eigs):
        vectors = solver(a, k=1, M=mass, sigma=sigma, which="LR")[1]
        np.testing.assert_allclose(np.diag(vectors.conj().T @ mass @ vectors), 1)


def test_a_mass_in_single_precision_beside_a_double_stiffness():
    a, mass = path_laplacian(120), random_definite(2).astype(np.float32).toarray()
    mass += np.spacing(np.tril(mass, -1)) * (np.tril(mass, -1) != 0)
    values = rfeast.eigsh(a, k=3, M=mass, sigma=0)[0]
    assert values.dtype == float
    np.testing.assert_allclose(values, scipy.linalg.eigvalsh(a.toarray(), mass)[:3], rtol=1e-6)


@pytest.mark.parametrize(
    ("name", "a", "options", "kind", "alternative"),
    [
        ("eigs", random_matrix(1), {"M": sparse.diags(np.arange(120.0))}, ValueError, "infinite"),
        ("eigs", random_matrix(1), {"which": "LA"}, ValueError, "LM, SM, LR"),
        ("eigsh", random_matrix(1), {}, ValueError, "rfeast.eigs"),
        ("eigsh", random_hermitian(1), {"M": random_hermitian(2), "sigma": 0}, ValueError, "eigs"),
        ("eigsh", np.eye(9), {"k": 0}, ValueError, "greater than 0"),
        ("eigsh", np.eye(9), {"sigma": 0, "mode": "cayley"}, ValueError, "move sigma"),
    ],
)
def test_what_cannot_be_served_names_the_alternative(name, a, options, kind, alternative):
    with pytest.raises(kind, match=alternative):
        getattr(rfeast, name)(a, **options)
