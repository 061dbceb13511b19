"""A rectangular matrix or operator in the one form that the search for singular values takes."""

from typing import Any

import numpy as np
from scipy import linalg, sparse
from scipy.sparse.linalg import LinearOperator, aslinearoperator

from rfeast._maps import by_columns, working_type
from rfeast._matrices import is_operator
from rfeast._types import Array

# An assembled operator with more than this part of its entries counts as dense.
_DENSE_PART = 0.1
# A size within this many powers of two from 1 is safe to square twice, even in single precision.
_SAFE_EXPONENT = 12
# A product and its adjoint may differ by so many roundings.
_ADJOINT_ROUNDINGS = 1e3


def _scale_for(size: float) -> float:
    exponent = int(np.frexp(size)[1])
    return 2.0 ** -max(exponent, -1000) if abs(exponent) > _SAFE_EXPONENT else 1.0


class Tall:
    """A matrix or an operator, or its adjoint if it has more columns than rows.

    It is multiplied by `scale`, a power of two that brings its size near 1.
    """

    def __init__(self, matrix: Any) -> None:
        self.matrix: Any = None
        self.scale = 1.0
        if is_operator(matrix):
            operator = aslinearoperator(matrix)
            self.dtype = working_type(operator.dtype)
            m, n = operator.shape
            maps = by_columns(operator.matvec, m, "A"), by_columns(operator.rmatvec, n, "A^H")
            self._maps = maps if m >= n else maps[::-1]
        else:
            is_sparse = bool(sparse.issparse(matrix))
            own: Any = sparse.csr_array(matrix) if is_sparse else np.atleast_2d(matrix)
            self.dtype = np.result_type(working_type(own.dtype), np.float64)
            m, n = own.shape
            own = own.astype(self.dtype, copy=False)
            entries = own.data if is_sparse else own
            size = float(abs(entries).max(initial=0))
            if not np.isfinite(size):
                raise ValueError("A has an entry that is not finite")
            self.scale = _scale_for(size)
            own = own if self.scale == 1 else own * self.scale
            adjoint = own.T.conj() if self.dtype.kind == "c" else own.T
            self.matrix, other = (own, adjoint) if m >= n else (adjoint, own)
            self._maps = lambda x: np.asarray(self.matrix @ x), lambda x: np.asarray(other @ x)
        self.rows, self.columns = int(max(m, n)), int(min(m, n))
        if self.matrix is None:
            self._sound()

    def _sound(self) -> None:
        """Scales an operator, and tests its adjoint."""
        rng = np.random.default_rng(0)
        x, y = (rng.standard_normal((length, 1)) for length in (self.columns, self.rows))
        wide = np.result_type(self.dtype, np.float64)
        tx, ty = self.times(x).astype(wide), self.adjoint_times(y).astype(wide)
        size = float(np.maximum(abs(tx).max(), abs(ty).max()))
        if not np.isfinite(size):
            raise ValueError("A gave NaN, or a number that is infinite")
        scale = self.scale = _scale_for(size)
        tx, ty = scale * tx, scale * ty
        rounding = max(_ADJOINT_ROUNDINGS * self.roundoff, np.sqrt(np.finfo(float).eps))
        if abs(np.vdot(y, tx) - np.vdot(ty, x)) > rounding * (linalg.norm(tx) + linalg.norm(ty)):
            raise ValueError("the rmatvec of A is not the adjoint of its matvec")
        if scale != 1:
            forward, backward = self._maps
            self._maps = lambda v: scale * forward(v), lambda v: scale * backward(v)

    @property
    def roundoff(self) -> float:
        return float(np.finfo(self.dtype).eps)

    def times(self, block: Array) -> Array:
        return self._maps[0](block.astype(self.dtype, copy=False))

    def adjoint_times(self, block: Array) -> Array:
        return self._maps[1](block.astype(self.dtype, copy=False))

    def assembled(self) -> Any:
        if self.matrix is not None:
            return self.matrix
        columns = self.times(np.eye(self.columns, order="F"))
        is_dense = np.count_nonzero(columns) > _DENSE_PART * columns.size
        return columns if is_dense else sparse.csr_array(columns)

    def operator(self, order: int, function: Any) -> Any:
        make: Any = LinearOperator
        return make((order, order), lambda x: function(x.reshape(-1, 1)), dtype=self.dtype)
