"""The scalar functions of a nonlinear problem, on their way into the library."""

import numbers
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from rfeast._library import call, create, ffi, lib
from rfeast._types import Array, Function
from rfeast._worker import FAILED, Worker


def _at_point(function: Callable[[Any], Any], z: complex) -> complex:
    try:
        return complex(function(z))
    except (OverflowError, ZeroDivisionError):
        return complex("inf")


class _Callback:
    """A function of arrays, or else of single numbers."""

    def __init__(self, function: Callable[[Any], Any], worker: Worker) -> None:
        self._function = function
        self._worker = worker
        self._takes_arrays = True

    def _values(self, points: Array) -> Array:
        with np.errstate(all="ignore"):
            if self._takes_arrays:
                try:
                    values = np.asarray(self._function(points.copy()), np.complex128)
                    if values.size == points.size:
                        return values.ravel()
                except (TypeError, ValueError):
                    pass
                self._takes_arrays = False
            return np.array([_at_point(self._function, z) for z in points.tolist()])

    def __call__(self, _: Any, count: int, points: Any, values: Any) -> int:
        """Only the worker touches the library's memory, which a cancel frees."""
        given, wanted = (
            np.frombuffer(ffi.buffer(data, count * ffi.sizeof("rfeast_complex")), np.complex128)
            for data in (points, values)
        )
        own = given.copy()
        answers: list[Array] = []
        if not self._worker.on_callers_thread(lambda: answers.append(self._values(own))):
            return FAILED
        wanted[:] = answers[0]
        return 0


def functions_handle(functions: Sequence[Function], worker: Worker) -> tuple[Any, list[Any]]:
    """An rfeast_functions, and the objects that must outlive its use."""
    handle = create("functions", lib.rfeast_functions_create)
    kept: list[Any] = []
    for number, function in enumerate(functions, 1):
        if isinstance(function, numbers.Complex):
            if not np.isfinite(value := complex(function)):
                raise ValueError(f"function {number} is not finite")
            function = f"{value.real!r}+{value.imag!r}i"
        if isinstance(function, str):
            if ";" in function or "\0" in function:
                raise ValueError(f"function {number} must be one expression, not {function!r}")
            call(lib.rfeast_functions_add_text, handle, function.encode(errors="replace"))
        elif callable(function):
            kept.append(worker.callback("rfeast_function", _Callback(function, worker)))
            call(lib.rfeast_functions_add_callback, handle, kept[-1], ffi.NULL)
        else:
            raise TypeError(
                f"function {number} must be a text, a number or a callable, "
                f"not {type(function).__name__}; each term is (matrix, function)"
            )
    return handle, kept
