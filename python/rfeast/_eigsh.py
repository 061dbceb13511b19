"""SciPy's `eigsh`, with the check that no eigenvalue is missed."""

import math
import warnings
from typing import Literal, overload

import numpy as np

from rfeast._errors import RfeastWarning
from rfeast._matrices import is_single
from rfeast._scipy import Answer, Ranking, Search, check_which, is_real_pencil, solve_ranked
from rfeast._types import Array, Matrix, Seed

_WHICH = {
    "LM": "LARGEST_MODULUS",
    "SM": "SMALLEST_MODULUS",
    "LA": "LARGEST_REAL",
    "SA": "SMALLEST_REAL",
    "BE": "BOTH_ENDS",
}
_MODES = {"normal": "INVERT", "buckling": "BUCKLING", "cayley": "CAYLEY"}


def _ranking(which: str, sigma: float | None, mode: str) -> Ranking:
    check_which(which, list(_WHICH))
    if sigma is None:
        return Ranking(_WHICH[which], "NONE", 0, True)
    if complex(sigma).imag != 0 or not math.isfinite(sigma.real):
        raise ValueError(
            f"sigma must be real and finite, not {sigma}; rfeast.eigs takes a complex one"
        )
    if mode not in _MODES:
        raise ValueError(f"mode must be normal, buckling or cayley, not {mode!r}")
    return Ranking(_WHICH[which], _MODES[mode], float(sigma.real), True)


def _normalized(answer: Answer, is_real: bool, is_buckling: bool) -> Array:
    """The vectors with length 1 in M, or for buckling in A."""
    result, vectors = answer.result, answer.result.vectors
    if result.b_orthonormal and not is_buckling:
        return vectors
    inner = answer.products[0 if is_buckling else 1]
    squares = (vectors.conj() * inner(vectors.copy())).sum(axis=0).real
    if (abs(result.values.imag) > result.errors).any() or (is_real and np.iscomplexobj(vectors)):
        raise ValueError("some of these eigenvalues are not real; use rfeast.eigs or rfeast.solve")
    if not (squares > 0).all():
        raise ValueError(
            f"{'A' if is_buckling else 'M'} is not positive definite on the eigenvectors, "
            "as eigsh needs; use rfeast.eigs or rfeast.solve"
        )
    if not result.b_orthonormal and not is_buckling:
        warnings.warn(
            "A or M is not Hermitian as it is given, so the eigenvectors need not be orthogonal; "
            "if it holds one triangle of a symmetric matrix, mirror that first",
            RfeastWarning,
            stacklevel=3,
        )
    normalized: Array = vectors / np.sqrt(squares)
    return normalized


@overload
def eigsh(
    A: Matrix,
    k: int = 6,
    M: Matrix | None = None,
    sigma: float | None = None,
    which: str = "LM",
    v0: Matrix | None = None,
    ncv: int | None = None,
    maxiter: int | None = None,
    tol: float = 0,
    return_eigenvectors: Literal[True] = True,
    Minv: Matrix | None = None,
    OPinv: Matrix | None = None,
    mode: str = "normal",
    rng: Seed = None,
) -> tuple[Array, Array]: ...
@overload
def eigsh(
    A: Matrix,
    k: int = 6,
    M: Matrix | None = None,
    sigma: float | None = None,
    which: str = "LM",
    v0: Matrix | None = None,
    ncv: int | None = None,
    maxiter: int | None = None,
    tol: float = 0,
    *,
    return_eigenvectors: Literal[False],
    Minv: Matrix | None = None,
    OPinv: Matrix | None = None,
    mode: str = "normal",
    rng: Seed = None,
) -> Array: ...
@overload
def eigsh(
    A: Matrix,
    k: int = 6,
    M: Matrix | None = None,
    sigma: float | None = None,
    which: str = "LM",
    v0: Matrix | None = None,
    ncv: int | None = None,
    maxiter: int | None = None,
    tol: float = 0,
    return_eigenvectors: bool = True,
    Minv: Matrix | None = None,
    OPinv: Matrix | None = None,
    mode: str = "normal",
    rng: Seed = None,
) -> Array | tuple[Array, Array]: ...
def eigsh(
    A: Matrix,
    k: int = 6,
    M: Matrix | None = None,
    sigma: float | None = None,
    which: str = "LM",
    v0: Matrix | None = None,
    ncv: int | None = None,
    maxiter: int | None = None,
    tol: float = 0,
    return_eigenvectors: bool = True,
    Minv: Matrix | None = None,
    OPinv: Matrix | None = None,
    mode: str = "normal",
    rng: Seed = None,
) -> Array | tuple[Array, Array]:
    """Find k eigenpairs of a Hermitian pencil, as `scipy.sparse.linalg.eigsh` does.

    They are verified to be the k that `which` asks for, with every copy of a multiple eigenvalue.

    Parameters
    ----------
    A : sparse matrix or array, ndarray or LinearOperator
        Real symmetric or complex Hermitian.
    k : int, optional
        The number of pairs, up to the order.
    M : the same, optional
        Positive semidefinite. For ``mode="buckling"`` it is A that must be so.
    sigma : float, optional
        With it, `which` refers to the transformed eigenvalues that `mode` gives.
    which : {"LM", "SM", "LA", "SA", "BE"}, optional
        The largest or smallest in modulus or in value, or half from each end.
    v0 : ndarray, shape (n,), optional
        Where a search by products starts. The check starts from a random vector all the same.
    ncv, maxiter : int, optional
        A LinearOperator gets at most ``2 * maxiter * max(ncv or 20, 2 * k + 1)`` products or
        solves, and then those for the residuals. A matrix is not held to them.
    tol : float, optional
        The bound on each residual; the default is 1e-10. Only a LinearOperator takes a looser one.
    Minv, OPinv : matrix or LinearOperator, optional
        The inverse of M, or with `sigma` that of ``A - sigma M``. They may be inexact.
    return_eigenvectors : bool, optional
        Whether to return the vectors too.
    mode : {"normal", "buckling", "cayley"}, optional
        The transformed eigenvalue is ``1 / (w - sigma)``, ``w / (w - sigma)`` or
        ``(w + sigma) / (w - sigma)``.
    rng : int or numpy.random.Generator, optional
        Gives the seed. The default is a fixed one.

    Returns
    -------
    w : ndarray, shape (k,)
        The eigenvalues: ascending if the vectors come too, and else in SciPy's order.
    X : ndarray, shape (n, k)
        The eigenvectors, orthonormal in M, or in A for buckling.

    Raises
    ------
    NoConvergence
        If the answer cannot be verified. It derives from SciPy's `ArpackNoConvergence`.

    Warns
    -----
    RfeastWarning
        If k takes some copies of a multiple eigenvalue, and leaves others. Also if the pencil is
        only nearly Hermitian, or is so only without its triangular part, and that shows in X.

    Examples
    --------
    >>> import numpy as np, rfeast
    >>> from scipy import sparse
    >>> K = sparse.diags(np.repeat(np.arange(1.0, 51.0), 3))
    >>> w, X = rfeast.eigsh(K, k=6, M=2 * sparse.identity(150), sigma=0)
    >>> w.round(10), X.shape
    (array([0.5, 0.5, 0.5, 1. , 1. , 1. ]), (150, 6))
    """
    ranking = _ranking(which, sigma, mode)
    answer = solve_ranked(A, M, ranking, Search(k, tol, v0, ncv, maxiter, rng, Minv, OPinv))
    answer.warn_of_copies()
    is_real = is_real_pencil(A, M)
    vectors = _normalized(answer, is_real, ranking.transform == "BUCKLING")
    real = np.float32 if is_single(A) else np.float64
    values: Array = answer.result.values.real.astype(real)
    if return_eigenvectors:
        dtype = real if is_real else np.result_type(real, np.complex64)
        return values, vectors.astype(dtype, copy=False)
    # Without vectors and sigma, SciPy leaves the values with the best last.
    keys = {"LM": abs(values), "SM": -abs(values), "SA": -values} if sigma is None else {}
    ordered: Array = values[np.argsort(keys.get(which, values), kind="stable")]
    return ordered
