"""SciPy's `svds`, with the check that no singular value is missed."""

import math
from typing import Any

import numpy as np
from scipy.sparse.linalg import aslinearoperator

from rfeast._matrices import is_single
from rfeast._scipy import Search
from rfeast._singular import triplets
from rfeast._tall import Tall
from rfeast._types import Array, Matrix, Seed

_SOLVERS = ("arpack", "lobpcg", "propack")


def _checked_matrix(matrix: Any) -> Any:
    operator = aslinearoperator(np.asarray(matrix) if isinstance(matrix, list) else matrix)
    if np.dtype(operator.dtype).kind not in "biufc":
        raise ValueError(f"`A` must be of numeric data type, not {operator.dtype}")
    if 0 in operator.shape:
        raise ValueError(f"`A` must not be empty. Its shape is {operator.shape}")
    return operator


def _checked_start(v0: Any, length: int) -> Array | None:
    if v0 is None:
        return None
    start = np.atleast_1d(v0)
    if start.dtype.kind not in "fc":
        raise ValueError("`v0` must be of floating or complex floating data type.")
    if start.shape != (length,):
        raise ValueError(f"`v0` must have shape ({length},), not {start.shape}")
    return start


def _check_options(tol: float, which: str, maxiter: int | None, vectors: bool | str) -> None:
    if tol < 0 or not math.isfinite(tol):
        raise ValueError("`tol` must be a non-negative floating point value.")
    if which not in ("LM", "SM"):
        raise ValueError(f"`which` must be in LM and SM, not {which!r}")
    if maxiter is not None and (int(maxiter) != maxiter or maxiter <= 0):
        raise ValueError("`maxiter` must be a positive integer.")
    if vectors not in (True, False, "u", "vh"):
        raise ValueError("`return_singular_vectors` must be in True, False, 'u' and 'vh'")


def svds(
    A: Matrix,
    k: int = 6,
    ncv: int | None = None,
    tol: float = 0,
    which: str = "LM",
    v0: Matrix | None = None,
    maxiter: int | None = None,
    return_singular_vectors: bool | str = True,
    solver: str = "arpack",
    rng: Seed = None,
    options: dict[str, Any] | None = None,
    *,
    random_state: Seed = None,
) -> Any:
    """Find k singular triplets of a matrix, as `scipy.sparse.linalg.svds` does.

    They are verified to be the k that `which` asks for, with every copy of a multiple value. Small
    values keep an accuracy near rounding, relative to the norm of A and not to its square.

    Parameters
    ----------
    A : sparse matrix or array, ndarray or LinearOperator, shape (m, n)
        A LinearOperator needs ``rmatvec`` too.
    k : int, optional
        The number of triplets, below ``min(m, n)``; with ``solver="propack"``, up to that.
    ncv, maxiter : int, optional
        As for `eigsh`. They bound the work on a LinearOperator, and a matrix is not held to them.
    tol : float, optional
        As for `eigsh`.
    which : {"LM", "SM"}, optional
        The largest or the smallest.
    v0 : ndarray, shape (min(m, n),), optional
        Where the search starts. With ``solver="propack"`` it has m entries.
    return_singular_vectors : {True, False, "u", "vh"}, optional
        With ``"u"`` or ``"vh"`` the other one is None, where SciPy's is.
    solver : {"arpack", "lobpcg", "propack"}, optional
        It sets only the conventions above, since there is one method.
    rng, random_state : int or numpy.random.Generator, optional
        Either gives the seed. The default is a fixed one.
    options : dict, optional
        It is unused, as in SciPy.

    Returns
    -------
    u : ndarray, shape (m, k)
    s : ndarray, shape (k,)
        The singular values, ascending. They come alone if no vectors are asked for.
    vh : ndarray, shape (k, n)

    Raises
    ------
    NoConvergence
        If the answer cannot be verified. It derives from SciPy's `ArpackNoConvergence`.

    Examples
    --------
    >>> import numpy as np, rfeast
    >>> from scipy import sparse
    >>> A = sparse.diags(np.geomspace(1e-9, 1, 500), shape=(800, 500))
    >>> u, s, vh = rfeast.svds(A, k=2, which="SM")
    >>> u.shape, (s / 1e-9).round(6), vh.shape
    ((800, 2), array([1.      , 1.042404]), (2, 500))
    """
    method, which = str(solver).lower(), str(which).upper()
    if method not in _SOLVERS:
        raise ValueError(f"solver must be one of {', '.join(_SOLVERS)}, not {solver!r}")
    operator = _checked_matrix(A)
    m, n = operator.shape
    is_full = method == "propack"
    if int(k) != k or not 0 < k < min(m, n) + is_full:
        raise ValueError(f"`k` must be an integer satisfying 0 < k < {min(m, n) + is_full}")
    if method == "arpack" and ncv is not None and (int(ncv) != ncv or not k < ncv < min(m, n)):
        raise ValueError(f"`ncv` must be an integer satisfying {k} < ncv < {min(m, n)}")
    _check_options(tol, which, maxiter, return_singular_vectors)
    tall = Tall(A)
    start = _checked_start(v0, m if is_full else min(m, n))
    if start is not None and len(start) != min(m, n):
        start = tall.adjoint_times(start[:, None])[:, 0]
    search = Search(int(k), tol, start, ncv, maxiter, rng if random_state is None else random_state)
    u, s, v = triplets(tall, which == "LM", search)
    real = np.float32 if is_single(operator) else np.float64
    values = (s[::-1] / tall.scale).astype(real)
    if return_singular_vectors is False:
        return values
    dtype = np.result_type(real, np.complex64) if tall.dtype.kind == "c" else real
    left, right = (x[:, ::-1].astype(dtype) for x in ((u, v) if m >= n else (v, u)))
    return (
        None if return_singular_vectors == "vh" and (m > n or is_full) else left,
        values,
        None if return_singular_vectors == "u" and (m <= n or is_full) else right.conj().T,
    )
