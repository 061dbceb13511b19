"""Matrices, LinearOperators and solvers in one form: a checked function of a block of vectors."""

import functools
import inspect
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import linalg, sparse
from scipy.sparse.linalg import LinearOperator, aslinearoperator, gcrotmk, minres, splu

from rfeast._matrices import as_rows, check_square, is_operator, is_single
from rfeast._types import Array, Matrix

# The library refines an inexact solve, so two of these reach the level of rounding.
_ITERATIVE_TOLERANCE = 1e-9
# A complex FFT of a real operator leaves less than this of an imaginary part.
_DUST = 1e-5


@dataclass(frozen=True)
class LinearMap:
    name: str
    n: int
    dtype: np.dtype[Any]  # of the vectors that `function` gets
    function: Callable[[Array], Array]
    matrix: Any = None  # behind it, if there is one

    @property
    def is_complex(self) -> bool:
        return self.dtype.kind == "c"

    @property
    def roundoff(self) -> float:
        return float(np.finfo(self.dtype).eps)

    @property
    def was_single(self) -> bool:
        return is_single(self.matrix)

    def __call__(self, block: Array) -> Array:
        """The image has the block's field."""
        if np.iscomplexobj(block) and not self.is_complex:
            image = self(block.real.copy("F")).astype(np.complex128)
            return image + 1j * self(block.imag.copy("F")) if block.imag.any() else image
        image = self.function(block.astype(self.dtype, copy=False))
        if np.iscomplexobj(block) or not np.iscomplexobj(image):
            return image
        if np.linalg.norm(image.imag) > _DUST * np.linalg.norm(image.real):
            raise ValueError(
                f"{self.name} gave a complex vector for a real one; give A a complex dtype"
            )
        return image.real


def working_type(dtype: Any) -> np.dtype[Any]:
    """Single precision stays, since SuperLU's factors take nothing else."""
    own: np.dtype[Any] = np.dtype(dtype)
    if own in (np.float32, np.complex64):
        return own
    return np.dtype(np.complex128 if own.kind == "c" else np.float64)


def by_columns(function: Callable[[Array], Any], rows: int, name: str) -> Callable[[Array], Array]:
    """A user's matvec need only take vectors of one dimension, as under SciPy."""

    def one(x: Array) -> Array:
        try:
            image = np.asarray(function(np.ascontiguousarray(x)))
        except ValueError as fault:
            if "reshape" not in str(fault):
                raise
            raise ValueError(f"{name} gave an array of the wrong shape: {fault}") from fault
        if image.size != rows:
            raise ValueError(
                f"{name} gave an array of the wrong shape {image.shape}, not ({rows},)"
            )
        return image.reshape(rows)

    def apply(block: Array) -> Array:
        if block.shape[1] == 1:
            return one(block[:, 0])[:, None]
        # An operator may return the same buffer each time.
        return np.array([one(x).copy() for x in block.T]).T

    return apply


def _dense_product(matrix: Array, is_hermitian: bool) -> Callable[[Array], Array]:
    """One triangle takes half the time. Blocks, with which the library checks, get the whole."""
    is_transposed = not matrix.flags.f_contiguous
    stored = np.asfortranarray(matrix.T if is_transposed else matrix)
    takes_triangle = is_hermitian and matrix.dtype.kind == "f"
    gemm, gemv = linalg.get_blas_funcs(("gemm", "symv" if takes_triangle else "gemv"), (stored,))
    options = {} if takes_triangle else {"trans": is_transposed}

    def apply(block: Array) -> Array:
        if block.shape[1] > 1:
            return np.asarray(gemm(1, stored, block, trans_a=is_transposed))
        return np.asarray(gemv(1, stored, block[:, 0], **options))[:, None]

    return apply


def as_map(matrix: Matrix, name: str, n: int | None, is_hermitian: bool = False) -> LinearMap:
    """`n` is the order that it must have, if that is known."""
    source: Any = matrix
    if is_operator(source):
        source = aslinearoperator(source)
        check_square(source.shape, name)
        order, dtype = source.shape[0], working_type(source.dtype)
        linear = LinearMap(name, order, dtype, by_columns(source.matvec, order, name))
    elif isinstance(source, np.ndarray) and source.dtype.kind in "biufc":
        check_square(source.shape, name)
        dense = np.asarray(source, working_type(source.dtype))
        linear = LinearMap(
            name, len(dense), dense.dtype, _dense_product(dense, is_hermitian), dense
        )
    else:
        rows = as_rows(source, name)
        linear = LinearMap(name, rows.shape[0], rows.dtype, lambda x: np.asarray(rows @ x), source)
    if n is not None and linear.n != n:
        raise ValueError(f"A has the shape {n, n}, but {name} has {linear.n, linear.n}")
    return linear


def _iterative(linear: LinearMap, is_hermitian: bool) -> Callable[[Array], Array]:
    method: Any = minres if is_hermitian and not linear.is_complex else gcrotmk
    dtype = np.result_type(linear.dtype, np.float64)
    make: Any = LinearOperator
    operator = make((linear.n,) * 2, lambda x: linear(x.reshape(-1, 1).copy()), dtype=dtype)
    # SciPy 1.12 renamed the tolerance.
    name = "rtol" if "rtol" in inspect.signature(method).parameters else "tol"
    options = {name: max(_ITERATIVE_TOLERANCE, 10 * linear.roundoff)}
    return by_columns(lambda b: method(operator, b, **options)[0], linear.n, linear.name)


def inverse_of(linear: LinearMap, is_hermitian: bool) -> LinearMap:
    """By SuperLU's factors, which are made at the first solve, or for an operator by iteration."""

    @functools.cache
    def factors() -> Any:
        try:
            return splu(sparse.csc_matrix(as_rows(linear.matrix, linear.name)))
        except RuntimeError as fault:
            raise np.linalg.LinAlgError(f"{linear.name} is singular: {fault}") from None

    solve = (
        _iterative(linear, is_hermitian)
        if linear.matrix is None
        else lambda block: np.asarray(factors().solve(block))
    )
    dtype = np.result_type(linear.dtype, np.float64)
    return LinearMap(f"the inverse of {linear.name}", linear.n, dtype, solve)


def mass_inverse(mass: LinearMap, is_hermitian: bool, can_assemble: bool) -> LinearMap | None:
    """None where the library does better to assemble the pencil: to iterate, or with no inverse."""
    inverse = inverse_of(mass, is_hermitian)
    if not can_assemble:
        return inverse
    if mass.matrix is None:
        return None
    try:
        inverse(np.zeros((mass.n, 1), inverse.dtype))
    except np.linalg.LinAlgError:
        return None
    return inverse


def shifted(a: LinearMap, b: LinearMap | None, sigma: complex) -> LinearMap:
    """A - sigma B"""
    shift = sigma if sigma.imag else sigma.real
    dtype = np.result_type(a.dtype, a.dtype if b is None else b.dtype, type(shift))
    return LinearMap("A - sigma M", a.n, dtype, lambda x: a(x) - shift * (x if b is None else b(x)))
