"""Many solves along a parameter, with each mode followed through them."""

from __future__ import annotations

import sys
import time
import warnings
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
from numpy.typing import NDArray

from rfeast._errors import RfeastWarning
from rfeast._library import create, lib
from rfeast._nonlinear import powers_problem, terms_problem
from rfeast._request import region_handle, solve_options
from rfeast._result import Result
from rfeast._solve import solve_matrices
from rfeast._types import Array, Reals
from rfeast._worker import Worker

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_SECONDS_BETWEEN_REPORTS = 0.2
_MOST_LISTED = 5


@dataclass(frozen=True, eq=False, repr=False)
class Sweep:
    """The modes of a model along a parameter.

    Attributes
    ----------
    parameters : list
        As they were given.
    values : ndarray, shape (steps, modes)
        A column follows one mode. It is NaN where that mode is not among the wanted ones, and at a
        step that failed. The array is real if all the values are.
    uncertain : ndarray of bool, shape (steps, modes)
        Where the match with the step before is poor, or another was nearly as good.
    similarity : ndarray, shape (steps, modes)
        The squared cosine of the angle between a mode's vector and its last one, or NaN.
    indices : ndarray of int, shape (steps, modes)
        Where each mode stands in its step's result, or -1.
    results : list of Result or None
        Each step's own result, in sorted order. A step that failed has a partial one, or None.
    failures : dict
        The reason for each step that failed, by its index.

    Examples
    --------
    >>> import numpy as np, rfeast
    >>> s = rfeast.sweep(lambda p: np.diag([p, 2.5]), [1, 2, 3, 4], lowest=2)
    >>> s
    2 modes over 4 steps
    >>> s.results[3].vectors[:, s.indices[3, 0]]
    array([1., 0.])
    """

    parameters: list[Any]
    values: Array
    uncertain: NDArray[np.bool_]
    similarity: Reals
    indices: NDArray[np.int64]
    results: list[Result | None]
    failures: dict[int, str]

    def __repr__(self) -> str:
        steps, modes = self.values.shape
        notes = [
            f"note: step {k}: {note}"
            for k, own in enumerate(self.results)
            if own is not None
            for note in own.notes
        ]
        notes[_MOST_LISTED:] = ["note: ..."] * (len(notes) > _MOST_LISTED)
        summary = f"{_counted(modes, 'mode')} over {_counted(steps, 'step')}"
        return "\n".join([summary, *_faults(self), *notes])

    def plot(
        self,
        ax: Axes | None = None,
        *,
        kind: Literal["auto", "curves", "locus"] = "auto",
        part: Callable[[Array], Array] | None = None,
        label: str | None = None,
    ) -> Axes:
        """Draw each mode as a line, with a ring where its match is uncertain. It needs matplotlib.

        Parameters
        ----------
        ax : matplotlib.axes.Axes, optional
            Where to draw. The default is a new figure.
        kind : str, optional
            ``"curves"`` draws against the parameter, and ``"locus"`` in the complex plane. The
            default is a locus if the values are complex and there is no `part`.
        part : callable, optional
            What the curves show of the values, such as ``lambda z: z.imag / (2 * np.pi)``. The
            default is the values if they are real, and otherwise their imaginary parts.
        label : str, optional
            The name of that.

        Returns
        -------
        matplotlib.axes.Axes

        Examples
        --------
        >>> import numpy as np, rfeast
        >>> s = rfeast.sweep(lambda p: np.diag([p, 2.5]), [1, 2, 3, 4], lowest=2)
        >>> s.plot(part=np.sqrt, label="frequency").get_ylabel()
        'frequency'
        """
        from rfeast._plot import draw_sweep

        if kind not in ("auto", "curves", "locus"):
            raise ValueError(f"kind must be 'auto', 'curves' or 'locus', not {kind!r}")
        is_locus = kind == "locus" or (kind == "auto" and not part and np.iscomplexobj(self.values))
        return draw_sweep(self, _positions(self.parameters), ax, is_locus, part, label)


def _counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'' if count == 1 else 's'}"


def _faults(swept: Sweep) -> list[str]:
    """Some lines on the steps that failed and on the uncertain matches."""
    lines = [f"step {step} failed: {reason}" for step, reason in swept.failures.items()]
    if len(lines) > _MOST_LISTED:
        lines[_MOST_LISTED:] = [f"and {len(lines) - _MOST_LISTED} more steps failed"]
    if steps := list(map(str, np.flatnonzero(swept.uncertain.any(axis=1)))):
        steps[_MOST_LISTED:] = ["..."] * (len(steps) > _MOST_LISTED)
        lines.append(
            f"some matches are uncertain, at step{'s' * (len(steps) > 1)} {', '.join(steps)}; "
            "see .uncertain, and take shorter steps there"
        )
    return lines


def _positions(parameters: list[Any]) -> Reals:
    """The parameters if they are real numbers, and otherwise the numbers of the steps."""
    are_real = all(np.isscalar(p) and np.asarray(p).dtype.kind in "iuf" for p in parameters)
    return np.array(parameters if are_real else range(len(parameters)), np.float64)


def _is_term(entry: Any) -> bool:
    return (
        isinstance(entry, tuple | list)
        and len(entry) == 2
        and np.ndim(entry[0]) + 2 * hasattr(entry[0], "tocsr") >= 2
    )


def _solve_step(
    handle: Any, position: float, made: Any, region: Any, settings: dict[str, Any]
) -> Result:
    if isinstance(made, list):
        problem = terms_problem(made) if made and _is_term(made[0]) else powers_problem(made)
        options = solve_options(problem.worker, settings)

        def solver(*arguments: Any) -> Any:
            return lib.rfeast_sweep_solve_nonlinear(handle, position, *arguments)

        return problem.worker.run(
            lambda: problem.solve(region, options, settings["verify"], solver)
        )
    if isinstance(made, tuple) and len(made) != 2:
        raise TypeError("a tuple from the model must be (A, B); give a polynomial as a list")
    a, b = made if isinstance(made, tuple) else (made, None)
    worker = Worker()
    return solve_matrices(
        worker,
        a,
        b,
        region,
        solve_options(worker, settings),
        settings["verify"],
        lambda *arguments: lib.rfeast_sweep_solve(handle, position, *arguments),
    )


class _Progress:
    """One line on the terminal, which is left clean."""

    def __init__(self, is_shown: bool | None, steps: int) -> None:
        self._is_shown = bool(sys.stderr and sys.stderr.isatty()) if is_shown is None else is_shown
        self._steps = steps
        self._due = 0.0
        self._width = 0

    def show(self, step: int) -> None:
        if self._is_shown and time.monotonic() >= self._due:
            self._due = time.monotonic() + _SECONDS_BETWEEN_REPORTS
            line = f"rfeast: step {step + 1} of {self._steps}"
            self._width = len(line)
            print("\r" + line, end="", file=sys.stderr, flush=True)

    def clear(self) -> None:
        if self._width:
            print("\r" + " " * self._width + "\r", end="", file=sys.stderr, flush=True)


def _assemble(
    parameters: list[Any],
    results: list[Result | None],
    matches: dict[int, list[tuple[int, float, int]]],
    failures: dict[int, str],
) -> Sweep:
    modes = 1 + max((mode for step in matches.values() for mode, _, _ in step), default=-1)
    shape = len(parameters), modes
    values = np.full(shape, complex(np.nan, np.nan))
    uncertain, similarity, indices = (
        np.zeros(shape, bool),
        np.full(shape, np.nan),
        np.full(shape, -1),
    )
    for step, result in enumerate(results):
        for index, (mode, own, is_uncertain) in enumerate(matches.get(step, [])):
            values[step, mode] = result.values[index] if result else np.nan
            similarity[step, mode], uncertain[step, mode] = own, is_uncertain
            indices[step, mode] = index
    is_real = not values.imag[indices >= 0].any()
    return Sweep(
        parameters,
        values.real.copy() if is_real else values,
        uncertain,
        similarity,
        indices,
        results,
        failures,
    )


def sweep(
    model: Callable[[Any], Any],
    parameters: Iterable[Any],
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
    left_vectors: bool = False,
    verify: bool = False,
    tol: float = 1e-10,
    seed: int = 1,
    threads: int | None = None,
    memory: float | None = None,
    progress: bool | None = None,
) -> Sweep:
    """Solve a model for each value of a parameter, and follow its modes by their vectors.

    Each step is verified as `solve` is, so no mode enters unseen. A step that fails loses no other.

    Parameters
    ----------
    model : callable
        ``model(p)`` gives a matrix ``A``, a tuple ``(A, B)``, a list of a polynomial's
        coefficients from the constant one up, or a list of terms as for `solve_nonlinear`.
    parameters : iterable
        Numbers, or anything else that `model` takes, such as wave vectors.
    center, radius, ellipse, rectangle, interval, lowest, highest, nearest : optional
        The wanted eigenvalues of each step, as for `solve`.
    rightmost, leftmost, largest, above, left_vectors, verify, tol, seed, threads, memory : optional
        As for `solve`.
    progress : bool, optional
        Count the steps on standard error. The default does so on a terminal.

    Returns
    -------
    Sweep

    Warns
    -----
    RfeastWarning
        If a step failed, or a match is uncertain. If every step raised an exception, the first one
        is raised.

    Examples
    --------
    Two modes cross, and each keeps its column:

    >>> import numpy as np, rfeast
    >>> rfeast.sweep(lambda p: np.diag([p, 2.5]), [1, 2, 3, 4], lowest=2).values.T
    array([[1. , 2. , 3. , 4. ],
           [2.5, 2.5, 2.5, 2.5]])
    """
    settings = dict(locals())
    shapes = ("radius", "ellipse", "rectangle", "interval", "lowest", "highest", "nearest")
    shapes_and_ends = (*shapes, "rightmost", "leftmost", "largest")
    region = region_handle(center, {name: settings[name] for name in shapes_and_ends}, above)
    if not callable(model):
        raise TypeError("model must be a function that gives the matrices for a parameter")
    points = list(parameters)
    handle = create("sweep", lib.rfeast_sweep_create)
    results: list[Result | None] = [None] * len(points)
    matches: dict[int, list[tuple[int, float, int]]] = {}
    failures: dict[int, str] = {}
    raised: list[Exception] = []
    shown = _Progress(progress, len(points))
    try:
        for step, position in enumerate(_positions(points)):
            shown.show(step)
            try:
                result = _solve_step(handle, position, model(points[step]), region, settings)
            except Exception as fault:
                # A traceback holds the step's matrices, so only the first is kept.
                raised = raised or [fault]
                failures[step] = f"{type(fault).__name__}: {fault}"
                continue
            results[step] = result
            if result.status != "converged":
                failures[step] = result.message
                continue
            found = (lib.rfeast_sweep_match(handle, k) for k in range(len(result)))
            matches[step] = [(own.mode, own.similarity, own.is_uncertain) for own in found]
    finally:
        shown.clear()
    if raised and all(result is None for result in results):
        raise raised[0]
    swept = _assemble(points, results, matches, failures)
    if faults := _faults(swept):
        warnings.warn("; ".join(faults), RfeastWarning, stacklevel=2)
    return swept
