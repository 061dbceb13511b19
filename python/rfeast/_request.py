"""The keywords that choose a region or set an option, as the library's own structures."""

import operator
import sys
from collections.abc import Sequence
from typing import Any

import numpy as np

from rfeast._library import create, ffi, lib, pointer, text
from rfeast._worker import Worker

# Each in the order of its enumeration in rfeast.h.
_METHODS = ("auto", "feast", "bfeast", "rfeast")
_ENGINES = ("auto", "contour", "krylov", "dense", "products")
_BACKENDS = ("auto", "klu", "mumps")
_QUADRATURES = (None, "gauss", "gauss-halves", "trapezoid")

_print_plan = ffi.callback(
    "void(char *, void *)", lambda line, _: print(f"rfeast: plan: {text(line)}", file=sys.stderr)
)


def _point(z: complex) -> tuple[float, float]:
    return complex(z).real, complex(z).imag


def _reals(name: str, values: Sequence[float], form: str) -> list[float]:
    try:
        numbers = [float(value) for value in values]
    except (TypeError, ValueError):
        numbers = []
    if len(numbers) != len(form.split(",")):
        raise ValueError(f"{name} takes the real numbers ({form}), not {values!r}")
    return numbers


def region_handle(
    center: complex | None, shapes: dict[str, Any], above: float | None = None
) -> Any:
    """`shapes` has the value of each keyword that could give the region."""
    given = [name for name, value in shapes.items() if value is not None]
    if len(given) != 1:
        raise TypeError(
            f"give just one of {', '.join(name + '=' for name in shapes)}"
            + (f", not both {given[0]}= and {given[1]}=" if given else "")
        )
    name, value = given[0], shapes[given[0]]
    if (center is not None) != (name in ("radius", "ellipse", "nearest")):
        raise TypeError(f"{name}= {'needs a' if center is None else 'takes no'} center=")
    if above is not None and name != "lowest":
        raise TypeError("above= goes only with lowest=")
    middle = _point(center or 0)
    arguments: Sequence[Any]
    if name == "radius":
        name, arguments = "circle", (middle, float(value))
    elif name == "ellipse":
        arguments = middle, *_reals(name, value, "real half-axis, imaginary half-axis")
    elif name == "rectangle":
        left, right, bottom, top = _reals(name, value, "left, right, bottom, top")
        arguments = (left, bottom), (right, top)
    elif name == "interval":
        arguments = _reals(name, value, "low, high")
    elif name == "nearest":
        arguments = operator.index(value), middle
    elif above is not None:
        name, arguments = "lowest_above", (operator.index(value), float(above))
    else:
        arguments = (operator.index(value),)
    return create("region", getattr(lib, f"rfeast_region_{name}"), *arguments)


def _choice(name: str, value: str | None, choices: Sequence[str | None]) -> int:
    if value not in choices:
        raise ValueError(f"{name} must be one of {', '.join(map(repr, choices))}, not {value!r}")
    return choices.index(value)


def common_options(worker: Worker, threads: int | None, memory: float | None, backend: str) -> Any:
    options = ffi.new("rfeast_options *")
    lib.rfeast_options_init(options, ffi.sizeof(options[0]))
    options.cancel, options.observer = worker.cancel, worker.observer
    options.threads = worker.default_threads if threads is None else operator.index(threads)
    options.memory_limit = int(memory or 0)
    options.backend = _choice("backend", backend, _BACKENDS)
    return options


def solve_options(worker: Worker, given: dict[str, Any], backend: str = "auto") -> Any:
    """`given` has the keywords that every solve takes, and perhaps `parts` and `explain`."""
    options = common_options(worker, given["threads"], given["memory"], backend)
    options.tolerance = given["tol"]
    options.left_vectors = bool(given["left_vectors"])
    options.seed = operator.index(given["seed"])
    options.parts = operator.index(given.get("parts", 0))
    if given.get("explain"):
        options.explain = _print_plan
    return options


def set_start(options: Any, v0: Any, n: int) -> Any:
    """Returns what must outlive the call."""
    if v0 is None:
        return None
    start = np.array(v0, np.complex128).ravel()
    if start.size != n or not np.isfinite(start).all():
        raise ValueError(f"v0 must have {n} finite entries")
    options.start = kept = pointer("rfeast_complex", start)
    return kept


def set_method(options: Any, method: str, engine: str, quadrature: str | None) -> None:
    options.method = _choice("method", method, _METHODS)
    options.engine = _choice("engine", engine, _ENGINES)
    options.quadrature = _choice("quadrature", quadrature, _QUADRATURES)
