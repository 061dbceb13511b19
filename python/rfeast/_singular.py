"""Singular triplets of a tall matrix T, from verified eigenpairs.

The Gram matrix T^H T is the cheapest, but it squares the condition. Where that would cost digits,
its place is taken by

    [ -a I   T ]
    [ T^H    0 ],   whose eigenvalues have x (x + a) = s^2, beside copies of -a.

The values always come last, from the SVD of T times the vectors.
"""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy import linalg, sparse
from scipy.sparse.linalg import LinearOperator, aslinearoperator, splu

from rfeast._errors import NoConvergence
from rfeast._library import lib
from rfeast._maps import by_columns, working_type
from rfeast._matrices import is_operator
from rfeast._scipy import Ranking, Search, solve_ranked
from rfeast._types import Array

__all__ = ["Search", "Tall", "triplets"]

Triplets = tuple[Array, Array, Array]  # u, s and v, with s descending

# LAPACK takes a matrix with up to 2k + this many columns, for which a search would need as many
# products. No dense copy has more than _MOST_DENSE entries.
_LAPACK_COLUMNS = 60
_MOST_DENSE = 4e7
# An assembled operator with more than this part of its entries counts as dense.
_DENSE_PART = 0.1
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


class Tall:
    """A matrix or an operator, or its adjoint if it has more columns than rows."""

    def __init__(self, matrix: Any) -> None:
        self.matrix: Any = None
        if is_operator(matrix):
            operator = aslinearoperator(matrix)
            self.dtype = working_type(operator.dtype)
            m, n = operator.shape
            maps = by_columns(operator.matvec, m, "A"), by_columns(operator.rmatvec, n, "A^H")
            self._maps = maps if m >= n else maps[::-1]
        else:
            own: Any = (
                sparse.csr_array(matrix) if sparse.issparse(matrix) else np.atleast_2d(matrix)
            )
            self.dtype = np.result_type(working_type(own.dtype), np.float64)
            m, n = own.shape
            own = own.astype(self.dtype, copy=False)
            if not np.isfinite(own.data if sparse.issparse(own) else own).all():
                raise ValueError("A has an entry that is not finite")
            adjoint = own.T.conj() if self.dtype.kind == "c" else own.T
            self.matrix, other = (own, adjoint) if m >= n else (adjoint, own)
            self._maps = lambda x: np.asarray(self.matrix @ x), lambda x: np.asarray(other @ x)
        self.rows, self.columns = int(max(m, n)), int(min(m, n))

    def times(self, block: Array) -> Array:
        return self._maps[0](block.astype(self.dtype, copy=False))

    def adjoint_times(self, block: Array) -> Array:
        return self._maps[1](block.astype(self.dtype, copy=False))

    def assembled(self) -> Any:
        if self.matrix is not None:
            return self.matrix
        columns = self.times(np.eye(self.columns, order="F"))
        if not np.isfinite(columns).all():
            raise ValueError("A gave NaN, or a number that is infinite")
        is_dense = np.count_nonzero(columns) > _DENSE_PART * columns.size
        return columns if is_dense else sparse.csr_array(columns)

    def operator(self, order: int, function: Any) -> Any:
        make: Any = LinearOperator
        return make((order, order), lambda x: function(x.reshape(-1, 1)), dtype=self.dtype)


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
        u, triangle = linalg.qr(u, mode="economic")
        u *= np.where(triangle.diagonal().real < 0, -1, 1)
    return u, s, v


def _smallest_of_sparse(matrix: Any, search: Search) -> Triplets:
    tall = Tall(matrix)
    sizes = abs(matrix)
    norm = shift = float(np.sqrt(sizes.sum(axis=0).max() * sizes.sum(axis=1).max())) or 1.0
    while True:
        whole = _bordered(matrix, -shift, 0)
        vectors = _vectors(whole, "LARGEST_REAL", -shift / 2, replace(search, tol=_TIGHT, v0=None))
        found = _project(tall, vectors[tall.rows :])
        if _SHIFT_RANGE * found[1][0] >= shift or shift <= _LEAST_SHIFT * norm:
            return _mend_left(matrix, found, norm)
        shift = max(found[1][0], _LEAST_SHIFT * norm)


def _by_lapack(matrix: Any, is_largest: bool, k: int) -> Triplets:
    dense = matrix.toarray() if sparse.issparse(matrix) else matrix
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
        return _by_gram(tall, "SMALLEST_REAL", replace(search, tol=search.tol or _TIGHT))
    matrix = tall.assembled()
    if sparse.issparse(matrix):
        return _smallest_of_sparse(matrix, search)
    return _by_lapack(matrix, False, search.k)
