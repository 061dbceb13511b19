"""SciPy's `eigs`, with the check that no eigenvalue is missed."""

import cmath
from typing import Literal, overload

import numpy as np

from rfeast._matrices import is_single
from rfeast._scipy import Ranking, Search, check_which, is_real_pencil, solve_ranked
from rfeast._types import Array, Matrix, Seed

_WHICH = {
    "LM": "LARGEST_MODULUS",
    "SM": "SMALLEST_MODULUS",
    "LR": "LARGEST_REAL",
    "SR": "SMALLEST_REAL",
    "LI": "LARGEST_IMAGINARY",
    "SI": "SMALLEST_IMAGINARY",
}
# Below this part of |x| |Mx|, the error of x decides x^H M x.
_ISOTROPIC = 1e-9


def _ranking(which: str, sigma: complex | None, part: str | None, is_real: bool) -> Ranking:
    """SciPy keeps a real pencil in real arithmetic, where a conjugate pair has one rank."""
    check_which(which, list(_WHICH))
    if part is not None and (sigma is None or not is_real or part.lower() not in ("r", "i")):
        raise ValueError("OPpart is 'r' or 'i', and goes only with sigma and a real A")
    name = _WHICH[which].replace("IMAGINARY", "ABSOLUTE_IMAGINARY" if is_real else "IMAGINARY")
    if sigma is None:
        return Ranking(name, "NONE", 0, False)
    shift = complex(sigma)
    if not cmath.isfinite(shift):
        raise ValueError(f"sigma must be finite, not {sigma}")
    wants_imaginary = part is not None and part.lower() == "i"
    if is_real and shift.imag != 0:
        return Ranking(name, "IMAGINARY_PART" if wants_imaginary else "REAL_PART", shift, False)
    if wants_imaginary:
        raise ValueError("OPpart cannot be 'i' if sigma is real")
    return Ranking(name, "INVERT", shift, False)


def _normalized(vectors: Array, images: Array) -> Array:
    """To |x^H M x| = 1. An indefinite M may make that 0, and such a vector stays as it is."""
    squares = abs((vectors.conj() * images).sum(axis=0))
    sizes = np.linalg.norm(vectors, axis=0) * np.linalg.norm(images, axis=0)
    normalized: Array = vectors / np.sqrt(np.where(squares > _ISOTROPIC * sizes, squares, 1))
    return normalized


@overload
def eigs(
    A: Matrix,
    k: int = 6,
    M: Matrix | None = None,
    sigma: complex | None = None,
    which: str = "LM",
    v0: Matrix | None = None,
    ncv: int | None = None,
    maxiter: int | None = None,
    tol: float = 0,
    return_eigenvectors: Literal[True] = True,
    Minv: Matrix | None = None,
    OPinv: Matrix | None = None,
    OPpart: str | None = None,
    rng: Seed = None,
) -> tuple[Array, Array]: ...
@overload
def eigs(
    A: Matrix,
    k: int = 6,
    M: Matrix | None = None,
    sigma: complex | None = None,
    which: str = "LM",
    v0: Matrix | None = None,
    ncv: int | None = None,
    maxiter: int | None = None,
    tol: float = 0,
    *,
    return_eigenvectors: Literal[False],
    Minv: Matrix | None = None,
    OPinv: Matrix | None = None,
    OPpart: str | None = None,
    rng: Seed = None,
) -> Array: ...
@overload
def eigs(
    A: Matrix,
    k: int = 6,
    M: Matrix | None = None,
    sigma: complex | None = None,
    which: str = "LM",
    v0: Matrix | None = None,
    ncv: int | None = None,
    maxiter: int | None = None,
    tol: float = 0,
    return_eigenvectors: bool = True,
    Minv: Matrix | None = None,
    OPinv: Matrix | None = None,
    OPpart: str | None = None,
    rng: Seed = None,
) -> Array | tuple[Array, Array]: ...
def eigs(
    A: Matrix,
    k: int = 6,
    M: Matrix | None = None,
    sigma: complex | None = None,
    which: str = "LM",
    v0: Matrix | None = None,
    ncv: int | None = None,
    maxiter: int | None = None,
    tol: float = 0,
    return_eigenvectors: bool = True,
    Minv: Matrix | None = None,
    OPinv: Matrix | None = None,
    OPpart: str | None = None,
    rng: Seed = None,
) -> Array | tuple[Array, Array]:
    """Find k eigenpairs of a pencil, as `scipy.sparse.linalg.eigs` does.

    They are verified to be the k that `which` asks for, with every copy of a multiple eigenvalue.

    Parameters
    ----------
    A : sparse matrix or array, ndarray or LinearOperator
        A square matrix.
    k : int, optional
        The number of pairs, up to the order.
    M : the same, optional
        Unlike SciPy's, it need not be Hermitian or definite.
    sigma : complex, optional
        With it, `which` refers to ``1 / (w - sigma)``; but see `OPpart`.
    which : {"LM", "SM", "LR", "SR", "LI", "SI"}, optional
        The largest or smallest in modulus, real part or imaginary part.
    v0 : ndarray, shape (n,), optional
        Where a search by products starts. The check starts from a random vector all the same.
    ncv, maxiter : int, optional
        A LinearOperator gets at most ``2 * maxiter * ncv`` products or solves, and then those for
        the residuals. A matrix is not held to them.
    tol : float, optional
        The bound on each residual; the default is 1e-10. Only a LinearOperator takes a looser one.
    Minv, OPinv : matrix or LinearOperator, optional
        The inverse of M, or with `sigma` that of ``A - sigma M``. They may be inexact.
    return_eigenvectors : bool, optional
        Whether to return the vectors too.
    OPpart : {"r", "i"}, optional
        For a real A and a complex sigma, `which` refers as in SciPy to
        ``(1 / (w - sigma) + 1 / (w - conj(sigma))) / 2``, or for ``"i"`` to their difference over
        ``2j``. The eigenvalues then come in conjugate pairs. For just the k nearest to sigma, use
        ``solve(A, M, nearest=k, center=sigma)``.
    rng : int or numpy.random.Generator, optional
        Gives the seed. The default is a fixed one.

    Returns
    -------
    w : complex ndarray, shape (k,)
        The eigenvalues, best first.
    X : complex ndarray, shape (n, k)
        The eigenvectors, of length 1 in M if there is one.

    Raises
    ------
    ValueError
        If `which` cannot be served, or an operator is at fault. The message says how.
    NoConvergence
        If the answer cannot be verified. It derives from SciPy's `ArpackNoConvergence`.

    Warns
    -----
    RfeastWarning
        If k takes some copies of a multiple eigenvalue, and leaves others.

    Examples
    --------
    >>> import numpy as np, rfeast
    >>> from scipy import sparse
    >>> A = sparse.diags([np.arange(100) * (1 + 1j), np.ones(99)], [0, 1])
    >>> w, X = rfeast.eigs(A, k=2, sigma=5.2 + 5j)
    >>> w.round(10)
    array([5.+5.j, 6.+6.j])
    """
    ranking = _ranking(which, sigma, OPpart, is_real_pencil(A, M))
    answer = solve_ranked(A, M, ranking, Search(k, tol, v0, ncv, maxiter, rng, Minv, OPinv))
    answer.warn_of_copies()
    dtype = np.complex64 if is_single(A) else np.complex128
    values = answer.result.values[answer.order].astype(dtype)
    if not return_eigenvectors:
        return values
    vectors = answer.result.vectors[:, answer.order]
    if M is not None:
        vectors = _normalized(vectors, answer.products[1](vectors.copy()))
    return values, vectors.astype(dtype, copy=False)
