"""Solving and counting in a region."""

import operator
from collections.abc import Callable, Sequence
from typing import Any, Literal

from rfeast._actions import ActionPencil
from rfeast._errors import NoConvergence, UndecidedError
from rfeast._library import call, create, ffi, lib
from rfeast._maps import as_map, mass_inverse
from rfeast._matrices import as_pencil, is_operator, matrix_handle
from rfeast._operators import OperatorPencil
from rfeast._request import common_options, region_handle, set_method, solve_options
from rfeast._result import Result, result_of, verified
from rfeast._types import Matrix, ShiftedSolver
from rfeast._worker import Worker, worker_for


def _actions(a: Matrix, b: Matrix | None, is_hermitian: bool) -> ActionPencil:
    first = as_map(a, "A", None)
    second = None if b is None else as_map(b, "B", first.n)
    is_small = first.n <= lib.RFEAST_MAX_ASSEMBLED_ORDER
    solve_b = None if second is None else mass_inverse(second, is_hermitian, is_small)
    return ActionPencil(first, second, bool(is_hermitian), solve_b)


def _operator_pencil(
    a: Matrix, b: Matrix | None, solver: ShiftedSolver | None, is_hermitian: bool
) -> ActionPencil | OperatorPencil | None:
    """None for matrices without a solver."""
    if solver is None:
        return _actions(a, b, is_hermitian) if is_operator(a) or is_operator(b) else None
    return OperatorPencil(_actions(a, b, is_hermitian), solver)


def _count_exactly(a: Any, b: Any, region: Any, options: Any) -> int:
    number = ffi.new("int64_t *")
    call(lib.rfeast_count_exact, a, b, region, options, number)
    return int(number[0])


def solve_matrices(
    worker: Worker,
    a: Matrix,
    b: Matrix | None,
    region: Any,
    options: Any,
    verify: bool,
    solver: Callable[..., int] = lib.rfeast_solve,
) -> Result:
    """`solver` takes the arguments of rfeast_solve."""
    if is_operator(a) or is_operator(b):
        raise TypeError("this needs A and B as matrices")
    first, second = as_pencil(a, b)

    def work() -> Result:
        handles = matrix_handle(first, "A"), matrix_handle(second, "B")
        found = create("result", solver, *handles, region, options)
        is_real = all(lib.rfeast_matrix_field(h) == lib.RFEAST_REAL for h in handles if h)
        result = result_of(found, first.shape[0], is_real, options.left_vectors)
        if not verify or result.status != "converged":
            return result
        return verified(result, found, lambda own: _count_exactly(*handles, own, options))

    return worker.run(work)


def _solve_operators(
    worker: Worker, pencil: ActionPencil | OperatorPencil, region: Any, options: Any
) -> Result:
    def work() -> Result:
        callbacks, _kept_alive = pencil.callbacks(worker)
        found = create("result", lib.rfeast_solve_operator, callbacks, region, options)
        return result_of(
            found, callbacks.n, callbacks.field == lib.RFEAST_REAL, options.left_vectors
        )

    return worker.run(work)


def solve(
    A: Matrix,
    B: Matrix | None = None,
    *,
    center: complex | None = None,
    radius: float | None = None,
    ellipse: Sequence[float] | None = None,
    rectangle: Sequence[float] | None = None,
    interval: Sequence[float] | None = None,
    lowest: int | None = None,
    highest: int | None = None,
    nearest: int | None = None,
    rightmost: int | None = None,
    leftmost: int | None = None,
    largest: int | None = None,
    above: float | None = None,
    solver: ShiftedSolver | None = None,
    hermitian: bool = False,
    left_vectors: bool = False,
    verify: bool = False,
    tol: float = 1e-10,
    max_iter: int = 20,
    seed: int = 1,
    threads: int | None = None,
    memory: float | None = None,
    method: Literal["auto", "feast", "bfeast", "rfeast"] = "auto",
    engine: Literal["auto", "contour", "krylov", "dense", "products"] = "auto",
    backend: Literal["auto", "klu", "mumps"] = "auto",
    quadrature: Literal["gauss", "gauss-halves", "trapezoid"] | None = None,
    nodes: int = 0,
    count: int | None = None,
    subspace: int = 0,
    parts: int = 0,
    max_products: int = 0,
    explain: bool = False,
) -> Result:
    """Find every eigenpair of ``A x = lambda B x`` in a region.

    Give the region by just one of `radius`, `ellipse`, `rectangle`, `interval`, `lowest`,
    `highest`, `nearest`, `rightmost`, `leftmost` and `largest`.

    Parameters
    ----------
    A : sparse matrix or array, ndarray or LinearOperator
        A square matrix of any numeric type. The work is done in double precision.
    B : the same, optional
        It may be singular or indefinite. The default is the identity.
    center : complex
        Goes with `radius`, `ellipse` and `nearest`.
    radius : float
        A disk.
    ellipse : (float, float)
        The half-axes along the real and the imaginary axis.
    rectangle : (float, float, float, float)
        Left, right, bottom and top.
    interval : (float, float)
        The real eigenvalues from low to high. A bound may be infinite where `lowest` applies.
    lowest, highest : int
        So many, of Hermitian matrices with a semidefinite B. Ties with the last come too.
    nearest, rightmost, leftmost, largest : int
        So many of any pencil: by distance, real part or modulus. Ties with the last
        come too. For `largest`, B must be regular.
    above : float, optional
        With `lowest`: only those that exceed it. Then A may be the definite matrix in place of B,
        so ``solve(K, G, lowest=5, above=0)`` gives five buckling loads.
    solver : callable, optional
        Needed for a region of a LinearOperator whose order is above 4000.
        ``solver(z)`` takes a complex shift, and returns a function,
        a LinearOperator or an object with a method ``solve``. That takes a complex block ``b`` of
        the shape (n, m), and returns ``x`` with ``(zB - A) x = b``; ``A - zB`` serves as well.
    hermitian : bool, optional
        For operators: promises that A and B are Hermitian. Matrices are examined instead.
    left_vectors : bool, optional
        Also find the left eigenvectors and the conditions. For operators it needs `hermitian`.
    verify : bool, optional
        Check the result against an independent exact count. It needs matrices.
    tol : float, optional
        The bound on each residual.
    max_iter : int, optional
        The most iterations.
    seed : int, optional
        The same seed and number of threads give the same numbers.
    threads : int, optional
        The default is OpenMP's, which is all cores.
    memory : float, optional
        The bytes that the whole process may hold. The default is what is free.
    method, engine, backend, quadrature, nodes, count, subspace, parts, max_products : optional
        As the command's options of these names. The default method needs none of them.
    explain : bool, optional
        Print each step of the plan to standard error.

    Returns
    -------
    Result
        It is converged and complete.

    Raises
    ------
    NoConvergence
        If some pair has not converged, or some may be missing. It carries the partial result.
    numpy.linalg.LinAlgError
        If the pencil is singular.

    Examples
    --------
    >>> import numpy as np, rfeast
    >>> from scipy import sparse
    >>> K = sparse.diags([-1.0, 2.0, -1.0], [-1, 0, 1], shape=(99, 99), format="csc")
    >>> rfeast.solve(K, lowest=3).values.round(6)
    array([0.000987, 0.003947, 0.008876])
    >>> len(rfeast.solve(K, center=2, radius=0.1))
    3

    The same through products and a solver of your own:

    >>> from scipy.sparse.linalg import aslinearoperator, splu
    >>> def shifted(z):
    ...     return splu(sparse.csc_matrix(z * sparse.identity(99) - K))
    >>> rfeast.solve(aslinearoperator(K), solver=shifted, hermitian=True,
    ...              interval=(0, 0.005)).values.round(6)
    array([0.000987, 0.003947])
    """
    given = dict(locals())
    shapes = {"radius": radius, "ellipse": ellipse, "rectangle": rectangle, "interval": interval}
    numbers = {"lowest": lowest, "highest": highest, "nearest": nearest}
    numbers |= {"rightmost": rightmost, "leftmost": leftmost, "largest": largest}
    region = region_handle(center, {**shapes, **numbers}, above)
    pencil = _operator_pencil(A, B, solver, hermitian)
    worker = worker_for(pencil.a.n if isinstance(pencil, ActionPencil) else None, threads)
    options = solve_options(worker, given, backend)
    set_method(options, method, engine, quadrature)
    options.nodes, options.subspace = map(operator.index, (nodes, subspace))
    options.max_iterations, options.max_products = map(operator.index, (max_iter, max_products))
    if count is not None:
        options.count = operator.index(count)
    if pencil is None:
        result = solve_matrices(worker, A, B, region, options, verify)
    elif verify or (left_vectors and not hermitian):
        raise ValueError(f"{'verify' if verify else 'left_vectors'}= needs A and B as matrices")
    else:
        result = _solve_operators(worker, pencil, region, options)
    if result.status != "converged":
        raise NoConvergence(result)
    return result


def count(
    A: Matrix,
    B: Matrix | None = None,
    *,
    center: complex | None = None,
    radius: float | None = None,
    ellipse: Sequence[float] | None = None,
    rectangle: Sequence[float] | None = None,
    interval: Sequence[float] | None = None,
    solver: ShiftedSolver | None = None,
    hermitian: bool = False,
    threads: int | None = None,
    memory: float | None = None,
    backend: Literal["auto", "klu", "mumps"] = "auto",
) -> int:
    """Count the eigenvalues of ``A x = lambda B x`` in a region exactly, with multiplicity.

    For matrices the count comes from inertia or from the argument principle. Operators have no
    determinant, so for them it takes a whole solve.

    Parameters
    ----------
    A, B, center, radius, ellipse, rectangle, interval, solver, hermitian, threads, memory, backend
        As for `solve`.

    Returns
    -------
    int

    Raises
    ------
    UndecidedError
        If an eigenvalue lies on the boundary to within rounding, or if the region is an interval
        and the matrices are not Hermitian with a semidefinite A or B.

    Examples
    --------
    >>> import numpy as np, rfeast
    >>> rfeast.count(np.diag([1, 2, 2, 5]), interval=(-np.inf, 3))
    3
    """
    shapes = {"radius": radius, "ellipse": ellipse, "rectangle": rectangle, "interval": interval}
    region = region_handle(center, shapes)
    worker = Worker()
    options = common_options(worker, threads, memory, backend)
    pencil = _operator_pencil(A, B, solver, hermitian)
    if pencil is None:
        first, second = as_pencil(A, B)
        return worker.run(
            lambda: _count_exactly(
                matrix_handle(first, "A"), matrix_handle(second, "B"), region, options
            )
        )
    result = _solve_operators(worker, pencil, region, options)
    if result.status != "converged":
        raise NoConvergence(result)
    if result.on_boundary.any():
        raise UndecidedError("an eigenvalue lies on the boundary to within its error; move it")
    return len(result)
