"""Polynomial and nonlinear eigenproblems."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from rfeast._errors import NoConvergence
from rfeast._functions import functions_handle
from rfeast._library import call, create, ffi, lib, pointer
from rfeast._matrices import as_rows, is_operator, matrix_handle
from rfeast._request import common_options, region_handle, solve_options
from rfeast._result import Result, result_of, verified
from rfeast._types import Array, Function, Matrix
from rfeast._worker import Worker


class Problem:
    """The terms as the library takes them. Without functions, they are a polynomial's."""

    def __init__(self, matrices: Sequence[Matrix], functions: Sequence[Function] | None) -> None:
        if any(map(is_operator, matrices)):
            raise TypeError("the terms must be matrices, since their sum is factored")
        self.worker = Worker()
        self._names = [f"matrix {k + 1}" for k in range(len(matrices))]
        self._rows = list(map(as_rows, matrices, self._names))
        self._functions, self._kept = (
            (ffi.NULL, []) if functions is None else functions_handle(functions, self.worker)
        )
        self._handles: list[Any] = []

    def _arguments(self) -> tuple[int, list[Any], Any]:
        self._handles = self._handles or list(map(matrix_handle, self._rows, self._names))
        return len(self._handles), self._handles, self._functions

    def _weights(self, values: Array) -> Array:
        if self._functions == ffi.NULL:
            return np.vander(values, len(self._rows), increasing=True)
        weights = np.empty((len(values), len(self._rows)), np.complex128)
        for z, row in zip(map(complex, values), weights, strict=True):
            call(
                lib.rfeast_functions_evaluate,
                self._functions,
                (z.real, z.imag),
                pointer("rfeast_complex", row),
            )
        return weights

    def count(self, region: Any, options: Any) -> int:
        number = ffi.new("int64_t *")
        call(lib.rfeast_count_nonlinear_exact, *self._arguments(), region, options, number)
        return int(number[0])

    def solve(
        self,
        region: Any,
        options: Any,
        verify: bool,
        solver: Callable[..., int] = lib.rfeast_solve_nonlinear,
    ) -> Result:
        """`solver` takes the arguments of rfeast_solve_nonlinear."""
        found = create("result", solver, *self._arguments(), region, options)
        result = result_of(found, self._rows[0].shape[0], False, options.left_vectors)
        result = replace(result, weights=self._weights(result.values))
        if not verify or result.status != "converged":
            return result
        return verified(result, found, lambda own: self.count(own, options))


def terms_problem(terms: Iterable[tuple[Matrix, Function]]) -> Problem:
    pairs = list(terms)
    if not all(isinstance(pair, tuple | list) and len(pair) == 2 for pair in pairs):
        raise TypeError("give each term as a pair (matrix, function)")
    return Problem([matrix for matrix, _ in pairs], [function for _, function in pairs])


def powers_problem(coefficients: Iterable[Matrix]) -> Problem:
    if len(getattr(coefficients, "shape", ())) == 2:
        raise TypeError("give a list of matrices, from the constant coefficient up")
    return Problem(list(coefficients), None)


def _solve(problem: Problem, given: dict[str, Any]) -> Result:
    """`given` has the keywords that both solves take."""
    shapes = ("radius", "ellipse", "rectangle", "interval", "nearest")
    region = region_handle(given["center"], {name: given[name] for name in shapes})
    options = solve_options(problem.worker, given)
    result = problem.worker.run(lambda: problem.solve(region, options, given["verify"]))
    if result.status != "converged":
        raise NoConvergence(result)
    return result


def solve_polynomial(
    coefficients: Iterable[Matrix],
    *,
    center: complex | None = None,
    radius: float | None = None,
    ellipse: Sequence[float] | None = None,
    rectangle: Sequence[float] | None = None,
    interval: Sequence[float] | None = None,
    nearest: int | None = None,
    left_vectors: bool = False,
    verify: bool = False,
    tol: float = 1e-10,
    seed: int = 1,
    threads: int | None = None,
    memory: float | None = None,
    parts: int = 0,
    explain: bool = False,
) -> Result:
    """Find every eigenpair of ``(A0 + lambda A1 + ... + lambda^d Ad) x = 0`` in a region.

    Parameters
    ----------
    coefficients : sequence of sparse matrices or arrays
        ``A0`` first, so a damped structure is ``[K, C, M]``. Any of them may be singular.
    center, radius, ellipse, rectangle, interval, nearest
        The region, or the number nearest to `center`, as for `solve`. Bounds must be finite.
    left_vectors, verify, tol, seed, threads, memory, parts, explain : optional
        As for `solve`.

    Returns
    -------
    Result
        It is converged and complete. Its residuals are backward errors.

    Raises
    ------
    NoConvergence
        If some pair has not converged, or some may be missing. It carries the partial result.
    numpy.linalg.LinAlgError
        If the polynomial is singular.

    Examples
    --------
    >>> import numpy as np, rfeast
    >>> K, C, M = np.diag([2.0, 101.0]), 2 * np.eye(2), np.eye(2)
    >>> rfeast.solve_polynomial([K, C, M], nearest=2, center=0).values.round(8)
    array([-1.-1.j, -1.+1.j])
    """
    return _solve(powers_problem(coefficients), locals())


def solve_nonlinear(
    terms: Iterable[tuple[Matrix, Function]],
    *,
    center: complex | None = None,
    radius: float | None = None,
    ellipse: Sequence[float] | None = None,
    rectangle: Sequence[float] | None = None,
    interval: Sequence[float] | None = None,
    nearest: int | None = None,
    left_vectors: bool = False,
    verify: bool = False,
    tol: float = 1e-10,
    seed: int = 1,
    threads: int | None = None,
    memory: float | None = None,
    parts: int = 0,
    explain: bool = False,
) -> Result:
    """Find every eigenpair of ``(f1(lambda) A1 + ... + fm(lambda) Am) x = 0`` in a region.

    Parameters
    ----------
    terms : sequence of (matrix, function)
        A function is a number, a text such as ``"exp(-0.2*z)"``, or a callable. That gets an array
        of complex points, or single ones if it cannot take an array. Each function must be
        analytic in the region, but for poles.
    center, radius, ellipse, rectangle, interval, nearest
        The region, or the number nearest to `center`, as for `solve`. Bounds must be finite.
    left_vectors, verify, tol, seed, threads, memory, parts, explain : optional
        As for `solve`.

    Returns
    -------
    Result
        It is converged and complete. Its residuals are backward errors.

    Raises
    ------
    ValueError
        If a text has a mistake, a branch cut meets the region, or a function is not finite on it.
    NoConvergence
        If some pair has not converged, or some may be missing. It carries the partial result.

    Examples
    --------
    The roots of ``z = -exp(-z)`` that are nearest to 0:

    >>> import numpy as np, rfeast
    >>> one = np.eye(1)
    >>> terms = [(one, "z"), (one, lambda z: np.exp(-z))]
    >>> rfeast.solve_nonlinear(terms, center=0, radius=3).values.round(6)
    array([-0.318132-1.337236j, -0.318132+1.337236j])
    """
    return _solve(terms_problem(terms), locals())


def count_nonlinear(
    terms: Iterable[tuple[Matrix, Function]],
    *,
    center: complex | None = None,
    radius: float | None = None,
    ellipse: Sequence[float] | None = None,
    rectangle: Sequence[float] | None = None,
    interval: Sequence[float] | None = None,
    threads: int | None = None,
    memory: float | None = None,
) -> int:
    """Count the eigenvalues of a nonlinear problem in a region, by the argument principle.

    Parameters
    ----------
    terms, center, radius, ellipse, rectangle, interval, threads, memory
        As for `solve_nonlinear`. A polynomial has the functions ``"1"``, ``"z"``, ``"z^2"``, ...

    Returns
    -------
    int

    Raises
    ------
    UndecidedError
        If an eigenvalue lies on the boundary, or at a pole, to within rounding.

    Examples
    --------
    >>> import rfeast
    >>> rfeast.count_nonlinear([([[1]], "sin(z)/cos(z)")], center=0, radius=7)
    5
    """
    shapes = {"radius": radius, "ellipse": ellipse, "rectangle": rectangle, "interval": interval}
    region = region_handle(center, shapes)
    problem = terms_problem(terms)
    options = common_options(problem.worker, threads, memory, "auto")
    return problem.worker.run(lambda: problem.count(region, options))
