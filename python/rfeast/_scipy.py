"""What `eigs`, `eigsh` and `svds` share: from SciPy's arguments to the library's, and back."""

import operator
import warnings
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from rfeast._actions import ActionPencil
from rfeast._errors import NoConvergence, RfeastWarning
from rfeast._library import create, lib
from rfeast._maps import LinearMap, as_map, inverse_of, mass_inverse, shifted
from rfeast._matrices import as_pencil, is_operator, is_single, matrix_handle
from rfeast._request import common_options, set_start
from rfeast._result import Result, result_of
from rfeast._types import Array, Matrix, Seed
from rfeast._worker import Worker, worker_for, worker_for_matrices

_ALTERNATIVE = (
    "in Python, that is rfeast.solve(A, M, nearest=k, center=sigma) or "
    "rfeast.solve(A, M, rectangle=(left, right, bottom, top))"
)
# From this order on, a dense matrix is multiplied where it lies, for as long as that pays.
_LEAST_DENSE_ORDER = 300
# No tolerance is looser, so that the ranks of the eigenvalues still mean something.
_LOOSEST_TOLERANCE = 1e-4


@dataclass(frozen=True)
class Ranking:
    """The arguments of rfeast_region_ranked, with its constants by name."""

    which: str
    transform: str
    sigma: complex
    is_hermitian: bool


@dataclass(frozen=True)
class Search:
    """SciPy's arguments that steer the search."""

    k: int
    tol: float
    v0: Matrix | None
    ncv: int | None
    maxiter: int | None
    rng: Seed
    m_inverse: Matrix | None = None
    shifted_inverse: Matrix | None = None

    @property
    def most_products(self) -> int:
        """Twice ARPACK's, which leaves half for the check. It is 0 for no limit."""
        if self.maxiter is None:
            return 0
        if self.maxiter <= 0:
            raise ValueError(f"maxiter must be positive, not {self.maxiter}")
        return int(min(2 * self.maxiter * max(self.ncv or 20, 2 * self.k + 1), 2**62))


@dataclass(frozen=True)
class Answer:
    result: Result
    order: Array  # the pairs' indices, with the best first
    copies_left: int
    products: Sequence[Callable[[Array], Array]] = field(repr=False)  # with A and with M

    def warn_of_copies(self) -> None:
        if self.copies_left:
            k = len(self.order)
            warnings.warn(
                f"k={k} cuts through a multiple eigenvalue; k={k + self.copies_left} would return "
                "all the copies that were seen",
                RfeastWarning,
                stacklevel=3,
            )


def check_which(which: str, allowed: Sequence[str]) -> None:
    if which not in allowed:
        raise ValueError(f"which must be one of {', '.join(allowed)}, not {which!r}")


def is_real_pencil(*pencil: Any) -> bool:
    return not any(np.iscomplexobj(m) for m in pencil if m is not None)


def _checked_number(k: int, n: int) -> int:
    k = operator.index(k)
    if k <= 0:
        raise ValueError(f"k must be greater than 0, not {k}")
    if k > n:
        warnings.warn(f"k={k} exceeds the order, so {n} pairs come", RuntimeWarning, stacklevel=4)
    return min(k, n)


def _takes_actions(a: Matrix, m: Matrix | None, ranking: Ranking, search: Search) -> bool:
    if is_operator(a) or is_operator(m):
        return True
    if ranking.transform != "NONE":
        return search.shifted_inverse is not None
    if m is not None:
        return search.m_inverse is not None
    is_dense = isinstance(a, np.ndarray) and a.ndim == 2 and len(a) >= _LEAST_DENSE_ORDER
    return is_dense and ranking.which != "SMALLEST_MODULUS"


def _actions(a: Matrix, m: Matrix | None, ranking: Ranking, search: Search) -> ActionPencil:
    first = as_map(a, "A", None, ranking.is_hermitian)
    n, is_hermitian = first.n, ranking.is_hermitian
    second = None if m is None else as_map(m, "M", n, is_hermitian)
    pencil = ActionPencil(first, second, is_hermitian, shift=complex(ranking.sigma))
    # Without a solver the library assembles the pencil, which costs less than iterating would.
    is_assembled = n <= min(lib.RFEAST_MAX_ASSEMBLED_ORDER, search.most_products or n)
    if ranking.transform != "NONE":
        if search.shifted_inverse is not None:
            pencil.solve_shifted = as_map(search.shifted_inverse, "OPinv", n)
        elif not is_assembled:
            pencil.solve_shifted = inverse_of(shifted(first, second, pencil.shift), is_hermitian)
    elif second is not None and search.m_inverse is not None:
        pencil.solve_b = as_map(search.m_inverse, "Minv", n)
    elif second is not None:
        pencil.solve_b = mass_inverse(second, is_hermitian, is_assembled)
    return pencil


def _is_vector(v0: Any, n: int) -> bool:
    """A matrix is solved without a v0 that is none."""
    start = np.asarray(v0)
    return start.size == n and start.dtype.kind in "biufc" and bool(np.isfinite(start).all())


def _product(matrix: Any) -> Callable[[Array], Array]:
    if matrix is None or isinstance(matrix, LinearMap):
        return matrix or (lambda block: block)
    return lambda block: np.asarray(matrix @ block)


def _run(worker: Worker, work: Callable[[], Any], ranking: Ranking) -> Any:
    try:
        return worker.run(work)
    except np.linalg.LinAlgError:
        raise
    except ValueError as refusal:
        if "nearest=K" not in str(refusal):
            raise
        other = ", or rfeast.eigs" if ranking.is_hermitian else ""
        raise ValueError(f"{refusal}; {_ALTERNATIVE}{other}") from None


def solve_ranked(a: Matrix, m: Matrix | None, ranking: Ranking, search: Search) -> Answer:
    actions = _actions(a, m, ranking, search) if _takes_actions(a, m, ranking, search) else None
    pencil: Sequence[Any] = (actions.a, actions.b) if actions else as_pencil(a, m, "M")
    n = actions.a.n if actions else pencil[0].shape[0]
    goal = create(
        "region",
        lib.rfeast_region_ranked,
        _checked_number(search.k, n),
        getattr(lib, f"RFEAST_{ranking.which}"),
        getattr(lib, f"RFEAST_TRANSFORM_{ranking.transform}"),
        (ranking.sigma.real, ranking.sigma.imag),
        ranking.is_hermitian,
    )
    worker = worker_for(n) if actions else worker_for_matrices(pencil, search.k)
    options = common_options(worker, None, None, "auto")
    options.seed = (
        1 if search.rng is None else int(np.random.default_rng(search.rng).integers(2**63))
    )
    has_operator = is_operator(a) or is_operator(m)
    if search.tol > 0:
        options.tolerance = min(
            search.tol, _LOOSEST_TOLERANCE if has_operator else options.tolerance
        )
    if has_operator:
        options.max_products = search.most_products
    start = set_start(options, search.v0 if has_operator or _is_vector(search.v0, n) else None, n)

    def work(_start: object = start) -> tuple[Result, int]:
        if actions:
            callbacks, kept = actions.callbacks(worker)
            found = create("result", lib.rfeast_solve_operator, callbacks, goal, options)
            is_real = not actions.is_complex
        else:
            singles = [ranking.is_hermitian and is_single(matrix) for matrix in (a, m)]
            kept = list(map(matrix_handle, pencil, "AM", singles))
            found = create("result", lib.rfeast_solve, *kept, goal, options)
            is_real = all(lib.rfeast_matrix_field(h) == lib.RFEAST_REAL for h in kept if h)
        return result_of(found, n, is_real, False), lib.rfeast_result_copies_left(found)

    result, copies_left = _run(worker, work, ranking)
    if result.status != "converged":
        raise NoConvergence(result)
    ranks = [lib.rfeast_region_rank(goal, (z.real, z.imag)) for z in map(complex, result.values)]
    order = np.argsort(ranks, kind="stable")
    return Answer(result, order, copies_left, list(map(_product, pencil)))
