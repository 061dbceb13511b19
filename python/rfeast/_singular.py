"""Singular triplets of a tall matrix T, from verified eigenpairs.

The Gram matrix T^H T is the cheapest, but it squares the condition. Where that would cost digits,
its place is taken by

    [ -a I   T ]
    [ T^H    0 ],   whose eigenvalues have x (x + a) = s^2, beside copies of -a.

The values always come last, from the SVD of T times the vectors.
"""

from dataclasses import replace
from typing import Any

import numpy as np
from scipy import linalg, sparse
from scipy.sparse.linalg import LinearOperator, lsmr, splu

from rfeast._errors import NoConvergence, UndecidedError
from rfeast._library import lib
from rfeast._scipy import Ranking, Search, solve_ranked
from rfeast._tall import Tall
from rfeast._types import Array

Triplets = tuple[Array, Array, Array]  # u, s and v, with s descending

# LAPACK takes a matrix with up to 2k + this many columns, for which a search would need as many
# products. No dense copy has more than _MOST_DENSE entries.
_LAPACK_COLUMNS = 60
_MOST_DENSE = 4e7
# The Gram matrix serves down to this part of the largest value, where it has lost five digits.
_GRAM_RANGE = 3e-3
# It gets so many restarts, if a sparse matrix is at hand that could be factored.
_GRAM_RESTARTS = 25
# The residuals of small values go to the level of rounding.
_TIGHT = 1e-14
# The shift a may exceed the values by this factor, and stays above this part of the norm.
_SHIFT_RANGE = 100
_LEAST_SHIFT = 1e-9
# Below this part of the norm, u = T v / s has lost too many digits.
_SMALL_VALUE = 1e-5
# Within so many roundings of the norm, T v holds nothing of u.
_NOISE_ROUNDINGS = 100
# An operator may have so many more values below the Gram matrix's range than are wanted.
_MOST_SPARE = 64
# A few steps of the power method give the norm well enough to place that range.
_POWER_STEPS = 5


def _vectors(matrix: Any, which: str, sigma: float | None, search: Search) -> Array:
    """With the best first."""
    ranking = Ranking(which, "NONE" if sigma is None else "INVERT", sigma or 0, True)
    answer = solve_ranked(matrix, None, ranking, search)
    return answer.result.vectors[:, answer.order]


def _project(tall: Tall, right: Array, left: Array | None = None) -> Triplets:
    v = linalg.qr(right, mode="economic")[0]
    image = tall.times(v).astype(v.dtype, copy=False)
    basis = linalg.qr(image if left is None else left, mode="economic")[0]
    u, s, vh = linalg.svd(basis.conj().T @ image)
    return basis @ u, s, v @ vh.conj().T


def _by_gram(tall: Tall, which: str, search: Search) -> Triplets:
    gram = tall.operator(tall.columns, lambda x: tall.adjoint_times(tall.times(x)))
    return _project(tall, _vectors(gram, which, None, search))


def _bordered(matrix: Any, upper: float, lower: float) -> Any:
    """[upper I, T; T^H, lower I]"""
    m, n = matrix.shape
    blocks = [[upper * sparse.identity(m), matrix], [matrix.conj().T, lower * sparse.identity(n)]]
    return sparse.bmat(blocks, format="csr")


def _largest(tall: Tall, search: Search) -> Triplets:
    is_sparse = sparse.issparse(tall.matrix)
    own = (
        search if tall.matrix is None else replace(search, tol=min(search.tol, 1e-10), maxiter=None)
    )
    try:
        found = _by_gram(
            tall, "LARGEST_REAL", replace(own, maxiter=_GRAM_RESTARTS) if is_sparse else own
        )
        if found[1][-1] >= _GRAM_RANGE * found[1][0]:
            return found
    except NoConvergence:
        if own.maxiter is not None:
            raise
    m = tall.rows
    whole = (
        _bordered(tall.matrix, 0, 0)
        if is_sparse
        else tall.operator(
            m + tall.columns, lambda x: np.vstack([tall.times(x[m:]), tall.adjoint_times(x[:m])])
        )
    )
    vectors = _vectors(whole, "LARGEST_REAL", None, replace(own, tol=_TIGHT, v0=None))
    return _project(tall, vectors[m:], vectors[:m])


def _orthonormalize(block: Array) -> Array:
    """Each column keeps its sign."""
    basis, triangle = linalg.qr(block, mode="economic")
    return np.asarray(basis * np.where(triangle.diagonal().real < 0, -1, 1))


def _mend_left(matrix: Any, found: Triplets, norm: float) -> Triplets:
    """Two steps of inverse iteration with T T^H + b^2 I, for a b as small as these values."""
    u, s, v = found
    is_small = s < _SMALL_VALUE * norm
    if not is_small.any():
        return found
    shift = max(s[is_small][0], _TIGHT * norm)
    factors = splu(sparse.csc_matrix(_bordered(matrix, shift, -shift)))
    for _ in range(2):
        padded = np.vstack([u[:, is_small], np.zeros((len(v), is_small.sum()))])
        u[:, is_small] = shift * factors.solve(padded)[: len(u)]
        u = _orthonormalize(u)
    return u, s, v


def _smallest_of_sparse(tall: Tall, search: Search) -> Triplets:
    matrix = tall.matrix
    sizes = abs(matrix)
    norm = shift = float(np.sqrt(sizes.sum(axis=0).max() * sizes.sum(axis=1).max())) or 1.0
    while True:
        whole = _bordered(matrix, -shift, 0)
        vectors = _vectors(whole, "LARGEST_REAL", -shift / 2, replace(search, tol=_TIGHT, v0=None))
        found = _project(tall, vectors[tall.rows :])
        if _SHIFT_RANGE * found[1][0] >= shift or shift <= _LEAST_SHIFT * norm:
            return _mend_left(matrix, found, norm)
        shift = max(found[1][0], _LEAST_SHIFT * norm)


def _estimate_norm(tall: Tall) -> float:
    x = np.random.default_rng(0).standard_normal((tall.columns, 1))
    for _ in range(_POWER_STEPS):
        x = tall.adjoint_times(tall.times(x / (linalg.norm(x) or 1)))
    return float(np.sqrt(linalg.norm(x)))


def _mend_left_by_iteration(tall: Tall, found: Triplets, norm: float) -> Array:
    """The left vectors, less their parts in the range of T on the complement of v."""
    u, s, v = found
    is_noise = s <= _NOISE_ROUNDINGS * tall.roundoff * norm
    u[:, is_noise] = np.random.default_rng(0).standard_normal((len(u), is_noise.sum()))

    def deflate(x: Array) -> Array:
        column = x.reshape(-1, 1)
        return np.asarray(column - v @ (v.conj().T @ column))

    make: Any = LinearOperator
    rest = make(
        (tall.rows, tall.columns),
        lambda x: tall.times(deflate(x)),
        lambda y: deflate(tall.adjoint_times(y.reshape(-1, 1))),
        dtype=v.dtype,
    )
    solve: Any = lsmr
    for j in np.flatnonzero(s < _GRAM_RANGE * norm):
        u[:, j] -= rest @ solve(rest, u[:, j], atol=tall.roundoff, btol=0)[0]
    return _orthonormalize(u)


def _smallest_of_operator(tall: Tall, search: Search) -> Triplets:
    """The Gram matrix mixes the vectors of small values, but gives the span of them all."""
    k, norm = search.k, _estimate_norm(tall)
    edge = norm * max(_GRAM_RANGE, tall.roundoff**0.25)
    spare = 0
    while spare <= _MOST_SPARE:
        own = replace(search, k=min(k + spare, tall.columns), tol=search.tol or _TIGHT)
        u, s, v = found = _by_gram(tall, "SMALLEST_REAL", own)
        if s[0] >= edge:
            u = u if s[-1] >= edge else _mend_left_by_iteration(tall, found, norm)
            return u[:, -k:], s[-k:], v[:, -k:]
        spare = 4 * spare or 4
    raise UndecidedError(
        f"more than {k + _MOST_SPARE} singular values are too small to be told apart by products; "
        "give A as a sparse matrix"
    )


def _by_lapack(matrix: Any, is_largest: bool, k: int) -> Triplets:
    dense = matrix if isinstance(matrix, np.ndarray) else matrix.toarray()
    u, s, vh = linalg.svd(dense.astype(np.result_type(dense, np.float64)), full_matrices=False)
    chosen = slice(k) if is_largest else slice(-k, None)
    return u[:, chosen], s[chosen], vh[chosen].conj().T


def triplets(tall: Tall, is_largest: bool, search: Search) -> Triplets:
    fits = tall.rows * tall.columns <= _MOST_DENSE
    if fits and tall.columns <= _LAPACK_COLUMNS + 2 * search.k:
        return _by_lapack(tall.assembled(), is_largest, search.k)
    if is_largest:
        return _largest(tall, search)
    can_assemble = fits and tall.columns <= min(
        lib.RFEAST_MAX_ASSEMBLED_ORDER, search.most_products or tall.columns
    )
    if tall.matrix is None and not can_assemble:
        return _smallest_of_operator(tall, search)
    matrix = tall.assembled()
    if not sparse.issparse(matrix):
        return _by_lapack(matrix, False, search.k)
    stored = Tall(matrix)
    u, s, v = _smallest_of_sparse(stored, search)
    return u, s / stored.scale, v
