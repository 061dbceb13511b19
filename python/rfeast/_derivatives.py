"""How eigenvalues move as the matrices change, to first order."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
from scipy.sparse.csgraph import connected_components

from rfeast._matrices import as_rows, is_operator
from rfeast._types import Array

if TYPE_CHECKING:
    from rfeast._result import Result

# As in a sweep, values are copies within ten times their errors plus this part of their size.
_CLUSTER_ERRORS = 10
_CLUSTER_PART = 1e-9
# An imaginary part below this part of the largest derivative is rounding.
_DUST = 1e-12
# The vectors of a Jordan chain have a condition of about 1e8 or more.
_DEPENDENT = 1e6


def _clusters(result: Result) -> list[Array]:
    errors = np.fmax(result.errors, 0)
    reach = _CLUSTER_ERRORS * np.add.outer(errors, errors) + _CLUSTER_PART * abs(result.values)
    are_copies = abs(np.subtract.outer(result.values, result.values)) <= reach
    count, labels = connected_components(are_copies, directed=False)
    return [np.flatnonzero(labels == label) for label in range(count)]


def _terms(result: Result, d_a: Any, d_b: Any) -> list[tuple[str, Any, Array]]:
    """Each matrix with its name, and its weight at each eigenvalue in dlambda = y^H (sum) x."""
    if result.weights is None:
        return [("dA", d_a, np.ones(len(result))), ("dB", d_b, -result.values)]
    count = result.weights.shape[1]
    if d_b is not None or not isinstance(d_a, list | tuple) or len(d_a) != count:
        raise TypeError(
            f"give one list with the derivatives of all {count} matrices; a constant one has None"
        )
    return [(f"matrix {k + 1}", d_a[k], -result.weights[:, k]) for k in range(count)]


def _are_dependent(vectors: Array) -> bool:
    return len(vectors) < vectors.shape[1] or bool(np.linalg.cond(vectors) > _DEPENDENT)


def derivatives(result: Result, d_a: Any, d_b: Any) -> Array:
    """At a multiple eigenvalue they are the eigenvalues of Y^H (dA - lambda dB) X on its copies."""
    x = result.vectors
    y = x if result.self_adjoint else result.left_vectors
    if y is None:
        raise ValueError(
            "derivatives need the left vectors, unless the pencil is Hermitian-definite; "
            "solve with left_vectors=True"
        )
    images = np.zeros(x.shape, np.complex128)
    for name, matrix, weights in _terms(result, d_a, d_b):
        if matrix is None:
            continue
        change = matrix if is_operator(matrix) else as_rows(matrix, name)
        if change.shape != (len(x), len(x)):
            raise ValueError(f"{name} has the shape {change.shape}, but the order is {len(x)}")
        images += (change @ x) * weights
    slopes = np.empty(len(result), np.complex128)
    for copies in _clusters(result):
        slopes[copies] = np.sort_complex(
            np.linalg.eigvals(y[:, copies].conj().T @ images[:, copies])
        )
        if len(copies) > 1 and not result.b_orthonormal and _are_dependent(x[:, copies]):
            slopes[copies] = np.nan
    is_real = not (abs(slopes.imag) > _DUST * np.nanmax(abs(slopes), initial=0)).any()
    return slopes.real.copy() if is_real and np.isrealobj(result.values) else slopes
