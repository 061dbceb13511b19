"""What a solve found."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from rfeast._derivatives import derivatives
from rfeast._errors import UndecidedError
from rfeast._library import call, ffi, field_of, lib, message, pointer, text
from rfeast._types import Array, Matrix, Reals

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_STATUSES = ("converged", "not_converged", "incomplete", "cancelled")
_PAIR_FORMATS = {"value": "c16", "residual": "f8", "error": "f8", "flags": "u4", "condition": "f8"}
_PAIR = np.dtype(
    {
        "names": list(_PAIR_FORMATS),
        "formats": list(_PAIR_FORMATS.values()),
        "offsets": [ffi.offsetof("rfeast_pair", name) for name in _PAIR_FORMATS],
        "itemsize": ffi.sizeof("rfeast_pair"),
    }
)
_STATISTICS = [name for name, _ in ffi.typeof("rfeast_statistics").fields]
_MOST_ROWS = 12
_LEGEND = {
    "boundary": "on the boundary to within its error, so it may lie on either side",
    "floor": "the residual misses the tolerance, and rounding allows no better",
}
# Dropping so small an imaginary part moves norms and inner products by its square, below rounding.
_DUST = 1e-8
_BOUNDARY_STEPS = 96  # a multiple of 8, so that the steps meet the corners of a rectangle


@dataclass(frozen=True, eq=False, repr=False)
class Result:
    """The eigenpairs in a region, in order of real and then imaginary part.

    Attributes
    ----------
    values : ndarray, shape (k,)
        The eigenvalues, with multiplicity. The array is real if they all are.
    vectors : ndarray, shape (n, k)
        The eigenvectors as columns, real if they all are. They have 2-norm 1, unless
        `b_orthonormal`.
    residuals : ndarray, shape (k,)
        ``|Ax - lambda Bx| / (|Ax| + |Bx|)`` of each pair. For a polynomial or nonlinear problem
        it is the backward error ``|T(lambda) x| / (|x| sum |f_k(lambda)| |A_k|)``.
    errors : ndarray, shape (k,)
        An estimate of the error in each eigenvalue.
    converged : ndarray of bool, shape (k,)
        Whether the residual meets the tolerance, or rounding allows no better.
    on_boundary : ndarray of bool, shape (k,)
        Whether the boundary passes within the eigenvalue's error.
    left_vectors, conditions : ndarray or None
        ``Y`` with ``Y^H B X = I``, and each eigenvalue's condition, if they were asked for.
        For a nonlinear problem ``Y^H T'(lambda) X = I`` among the copies of each eigenvalue.
    b_orthonormal : bool
        Whether ``X^H B X = I``. The pencil is then Hermitian-definite, but for unknowns that are 0
        in all the vectors, such as those of replaced boundary rows.
    status, message : str
        ``"converged"`` and nothing, except in the result that `NoConvergence` carries.
    notes : tuple of str
        What else you should know, such as that eigenvalues tie.
    statistics : dict
        Counts of operations, and seconds by phase.
    boundary : ndarray
        Points along the closed boundary of a finite region that holds just these eigenvalues.
    at_floor : ndarray of bool, shape (k,)
        Whether the residual misses the tolerance, and rounding allows no better.
    weights : ndarray, shape (k, m), or None
        Of a polynomial or nonlinear problem: each function's value at each eigenvalue.
    self_adjoint : bool
        Whether the left vectors are the right ones, as those of a Hermitian-definite pencil are.

    Examples
    --------
    >>> import rfeast
    >>> result = rfeast.solve([[0, -2], [2, 0]], center=0, radius=3)
    >>> len(result), result.values.imag.round(12)
    (2, array([-2.,  2.]))
    >>> print(result)  # doctest: +ELLIPSIS
    2 eigenvalues of a problem of order 2: converged
    ...
    """

    values: Array
    vectors: Array
    residuals: Reals
    errors: Reals
    converged: NDArray[np.bool_]
    on_boundary: NDArray[np.bool_]
    left_vectors: Array | None
    conditions: Reals | None
    b_orthonormal: bool
    status: str
    message: str
    notes: tuple[str, ...]
    statistics: dict[str, int | float | str]
    boundary: NDArray[np.complex128]
    at_floor: NDArray[np.bool_] | None = None
    weights: Array | None = None
    self_adjoint: bool = False

    def __len__(self) -> int:
        return len(self.values)

    def _row(self, k: int) -> str:
        mark = "" if self.conditions is None else f"  {self.conditions[k]:9.1e}"
        mark += "".join(f"  {name}" for name, marked in self._marks.items() if marked[k])
        return (
            f"{k:5}  {self.values[k]:>{self._width}.12g}  "
            f"{self.residuals[k]:8.1e}  {self.errors[k]:8.1e}{mark}"
        )

    @property
    def _marks(self) -> dict[str, NDArray[np.bool_]]:
        floor = np.zeros(len(self), bool) if self.at_floor is None else self.at_floor
        return {"boundary": self.on_boundary, "floor": floor, "not converged": ~self.converged}

    @property
    def _width(self) -> int:
        return 38 if np.iscomplexobj(self.values) else 19

    def __repr__(self) -> str:
        count, half = len(self), _MOST_ROWS // 2
        lines = [
            f"{count} eigenvalue{'' if count == 1 else 's'} of a problem of order "
            f"{self.vectors.shape[0]}: {self.status}"
        ]
        if count > 0:
            lines.append(f"{'':5}  {'value':>{self._width}}  {'residual':>8}  {'error':>8}")
            lines[-1] += "" if self.conditions is None else "  condition"
        if count <= _MOST_ROWS:
            lines += map(self._row, range(count))
        else:
            lines += [*map(self._row, range(half)), "  ..."]
            lines += map(self._row, range(count - half, count))
        lines += [f"{name}: {own}" for name, own in _LEGEND.items() if self._marks[name].any()]
        lines += [f"note: {note}" for note in self.notes]
        return "\n".join([*lines, self.message] if self.message else lines)

    def derivatives(
        self, dA: Matrix | Sequence[Matrix | None] | None, dB: Matrix | None = None
    ) -> Array:
        """How fast each eigenvalue moves with a parameter p: ``y^H (dA - lambda dB) x``.

        A multiple eigenvalue splits, and its copies get the slopes of the branches in ascending
        order. A defective one has none, and gets NaN. Unless the pencil is Hermitian-definite, the
        solve must have had ``left_vectors``.

        Parameters
        ----------
        dA, dB : sparse matrix or array, ndarray, LinearOperator or None
            The derivatives of A and B by p. For a polynomial or nonlinear problem, `dA` is a list
            with that of each matrix.

        Returns
        -------
        ndarray, shape (k,)

        Examples
        --------
        >>> import numpy as np, rfeast
        >>> result = rfeast.solve(np.diag([1.0, 1.0, 3.0]), lowest=3)
        >>> result.derivatives([[0, 2, 0], [2, 0, 0], [0, 0, 5]]).round(12)
        array([-2.,  2.,  5.])
        """
        return derivatives(self, dA, dB)

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draw the eigenvalues and the region, along a line if they are real. It needs matplotlib.

        Parameters
        ----------
        ax : matplotlib.axes.Axes, optional
            Where to draw. The default is a new figure.

        Returns
        -------
        matplotlib.axes.Axes

        Examples
        --------
        >>> import rfeast
        >>> ax = rfeast.solve([[0, -2], [2, 0]], center=0, radius=3).plot()
        >>> ax.get_title()
        '2 eigenvalues: converged'
        """
        from rfeast._plot import draw

        return draw(self, ax)


def _as_columns(rows: Array, may_be_real: bool) -> Array:
    """Complex shifts leave imaginary dust on the real vectors of a real pencil."""
    if may_be_real and np.iscomplexobj(rows):
        dust = np.linalg.norm(rows.imag, axis=1)
        if (dust <= _DUST * np.linalg.norm(rows.real, axis=1)).all():
            return rows.real.copy().T
    return rows.T


def _vectors(handle: Any, n: int, count: int) -> Array:
    is_complex = lib.rfeast_result_field(handle) == lib.RFEAST_COMPLEX
    rows = np.empty((count, n), np.complex128 if is_complex else np.float64)
    call(lib.rfeast_result_vectors, handle, field_of(is_complex), pointer("double", rows))
    return rows


def _left_vectors(handle: Any, n: int, count: int, may_be_real: bool) -> Array | None:
    rows = np.empty((count, n), np.complex128)
    for k, row in enumerate(rows):
        if lib.rfeast_result_left_vector(handle, k, pointer("rfeast_complex", row)) != 0:
            return None
    return _as_columns(rows, may_be_real)


def _notes(handle: Any) -> tuple[str, ...]:
    notes: list[str] = []
    while note := lib.rfeast_result_note(handle, len(notes)):
        notes.append(message(note))
    return tuple(notes)


def _statistics(handle: Any) -> dict[str, int | float | str]:
    statistics = lib.rfeast_result_statistics(handle)
    entries = {name: getattr(statistics, name) for name in _STATISTICS}
    entries["iterations"] = lib.rfeast_result_iterations(handle)
    return {
        name: entry if isinstance(entry, int | float) else text(entry) if entry else ""
        for name, entry in entries.items()
    }


def _boundary(handle: Any) -> NDArray[np.complex128]:
    region = lib.rfeast_result_region(handle)
    points = (
        lib.rfeast_region_boundary(region, k / _BOUNDARY_STEPS) for k in range(_BOUNDARY_STEPS + 1)
    )
    return np.array([complex(z.re, z.im) for z in points])


def result_of(handle: Any, n: int, is_real: bool, wants_left_vectors: bool) -> Result:
    """Copy everything out of an rfeast_result. `is_real` tells of the pencil."""
    count = lib.rfeast_result_count(handle)
    pairs = np.empty(count, _PAIR)
    lib.rfeast_result_pairs(handle, _PAIR.itemsize, ffi.cast("void *", pairs.ctypes.data))
    values = pairs["value"]
    # Only their imaginary parts tell the two vectors of a conjugate pair apart.
    has_conjugates = not set(values[values.imag > 0].conj().tolist()).isdisjoint(values.tolist())
    is_near_axis = not (abs(values.imag) > np.fmax(pairs["error"], 0)).any()
    may_be_real = is_real and is_near_axis and not has_conjugates
    vectors = _as_columns(_vectors(handle, n, count), may_be_real)
    if (may_be_real and np.isrealobj(vectors)) or not values.imag.any():
        values = values.real
    left_vectors = _left_vectors(handle, n, count, may_be_real) if wants_left_vectors else None
    return Result(
        values=values.copy(),
        vectors=vectors,
        residuals=pairs["residual"].copy(),
        errors=pairs["error"].copy(),
        converged=pairs["flags"] & lib.RFEAST_PAIR_NOT_CONVERGED == 0,
        on_boundary=pairs["flags"] & lib.RFEAST_PAIR_ON_BOUNDARY != 0,
        left_vectors=left_vectors,
        conditions=None if left_vectors is None else pairs["condition"].copy(),
        b_orthonormal=bool(lib.rfeast_result_is_b_orthonormal(handle)),
        status=_STATUSES[lib.rfeast_result_status(handle)],
        message=message(lib.rfeast_result_message(handle)),
        notes=_notes(handle),
        statistics=_statistics(handle),
        boundary=_boundary(handle),
        at_floor=pairs["flags"] & lib.RFEAST_PAIR_AT_FLOOR != 0,
        self_adjoint=bool(lib.rfeast_result_is_self_adjoint(handle)),
    )


def verified(result: Result, found: Any, count: Callable[[Any], int]) -> Result:
    """Check a converged result against `count`, which counts a region exactly."""
    try:
        exact = count(lib.rfeast_result_region(found))
    except (UndecidedError, MemoryError) as fault:
        return replace(result, status="unverified", message=str(fault))
    if lib.rfeast_result_count_certain(found) <= exact <= len(result):
        return result
    reason = (
        f"found {len(result)} eigenvalues, but the exact count is {exact}; "
        "try another seed, or move the boundary"
    )
    return replace(result, status="incomplete", message=reason)
