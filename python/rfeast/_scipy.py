"""What `eigs` and `eigsh` share: from SciPy's arguments to a goal of the library, and back."""

import operator
import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from rfeast._errors import NoConvergence, RfeastWarning
from rfeast._library import create, ffi, lib
from rfeast._matrices import as_pencil, is_operator, matrix_handle
from rfeast._request import common_options
from rfeast._result import Result, result_of
from rfeast._types import Array, Matrix, Seed
from rfeast._worker import Worker

_ALTERNATIVE = (
    "in Python, that is rfeast.solve(A, M, nearest=k, center=sigma) or "
    "rfeast.solve(A, M, rectangle=(left, right, bottom, top))"
)


@dataclass(frozen=True)
class Ranking:
    """The arguments of rfeast_region_ranked, with its constants by name."""

    which: str
    transform: str
    sigma: complex
    is_hermitian: bool


def check_which(which: str, allowed: Sequence[str]) -> None:
    if which not in allowed:
        raise ValueError(f"which must be one of {', '.join(allowed)}, not {which!r}")


def is_single(matrix: Matrix | None) -> bool:
    return getattr(matrix, "dtype", None) in (np.dtype(np.float32), np.dtype(np.complex64))


def pencil_of(a: Matrix, m: Matrix | None) -> tuple[Any, Any]:
    if is_operator(a) or is_operator(m):
        raise TypeError(
            "eigs and eigsh need matrices, since the check for missed eigenvalues factors them at "
            "shifts of its own; for a LinearOperator use "
            "rfeast.solve(A, M, nearest=k, center=sigma, solver=...)"
        )
    return as_pencil(a, m, "M")


def is_real_pencil(pencil: Sequence[Any]) -> bool:
    return all(matrix is None or matrix.dtype.kind != "c" for matrix in pencil)


def _checked_number(k: int, n: int) -> int:
    k = operator.index(k)
    if k <= 0:
        raise ValueError(f"k must be greater than 0, not {k}")
    if k > n:
        warnings.warn(f"k={k} exceeds the order, so {n} pairs come", RuntimeWarning, stacklevel=4)
    return min(k, n)


def _handle(rows: Any, name: str, was_single: bool) -> Any:
    """A matrix that is Hermitian in single precision is made so in double."""
    handle = matrix_handle(rows, name)
    if not was_single:
        return handle
    try:
        roundoff = float(np.finfo(np.float32).eps)
        return create("matrix", lib.rfeast_matrix_hermitian_part, handle, roundoff)
    except ValueError:
        return handle


def solve_ranked(
    pencil: tuple[Any, Any],
    singles: Sequence[bool],
    k: int,
    ranking: Ranking,
    tol: float,
    rng: Seed,
) -> tuple[Result, Array]:
    """The k pairs, and their indices with the best first. `singles` tells how A and M came."""
    n = pencil[0].shape[0]
    k = _checked_number(k, n)
    goal = create(
        "region",
        lib.rfeast_region_ranked,
        k,
        getattr(lib, f"RFEAST_{ranking.which}"),
        getattr(lib, f"RFEAST_TRANSFORM_{ranking.transform}"),
        (ranking.sigma.real, ranking.sigma.imag),
        ranking.is_hermitian,
    )
    worker = Worker()
    options = common_options(worker, None, None, "auto")
    options.tolerance = min(tol, options.tolerance) if tol > 0 else options.tolerance
    options.seed = 1 if rng is None else int(np.random.default_rng(rng).integers(2**63))

    def work() -> tuple[Result, int]:
        handles = list(map(_handle, pencil, "AM", singles))
        found = create("result", lib.rfeast_solve, *handles, goal, options)
        is_real = all(
            lib.rfeast_matrix_field(h) == lib.RFEAST_REAL for h in handles if h != ffi.NULL
        )
        return result_of(found, n, is_real, False), lib.rfeast_result_copies_left(found)

    try:
        result, copies_left = worker.run(work)
    except np.linalg.LinAlgError:
        raise
    except ValueError as refusal:
        if "--nearest" not in str(refusal):
            raise
        other = ", or rfeast.eigs" if ranking.is_hermitian else ""
        raise ValueError(f"{refusal}; {_ALTERNATIVE}{other}") from None
    if result.status != "converged":
        raise NoConvergence(result)
    if copies_left:
        warnings.warn(
            f"k={k} cuts through a multiple eigenvalue; k={k + copies_left} would return all the "
            "copies that were seen",
            RfeastWarning,
            stacklevel=3,
        )
    ranks = [lib.rfeast_region_rank(goal, (z.real, z.imag)) for z in map(complex, result.values)]
    return result, np.argsort(ranks, kind="stable")
