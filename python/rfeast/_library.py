"""The C library, its error codes as exceptions, and its handles as objects that free themselves."""

import os
from collections.abc import Callable
from importlib.resources import files
from typing import Any

import numpy as np

from rfeast._declarations import ffi as ffi
from rfeast._errors import UndecidedError
from rfeast._types import Array

try:
    lib = ffi.dlopen(str(files("rfeast") / "librfeast.so"))
except OSError as _cause:
    raise ImportError(
        f"rfeast's C library cannot be loaded: {_cause}. A system library that it was built with "
        "is gone; install rfeast again, which names the packages that it needs."
    ) from _cause

_EXCEPTIONS: dict[int, type[Exception]] = {
    lib.RFEAST_ERROR_ARGUMENT: ValueError,
    lib.RFEAST_ERROR_MEMORY: MemoryError,
    lib.RFEAST_ERROR_FILE: OSError,
    lib.RFEAST_ERROR_FORMAT: ValueError,
    lib.RFEAST_ERROR_SINGULAR_PENCIL: np.linalg.LinAlgError,
    lib.RFEAST_ERROR_NUMERICAL: np.linalg.LinAlgError,
    lib.RFEAST_ERROR_UNDECIDED: UndecidedError,
}

_KEYWORDS = {
    "(--nearest K --center Z)": "(nearest=K, center=Z)",
    "(--lowest K --above 0)": "(lowest=K, above=0)",
    "(--leftmost K)": "(leftmost=K)",
    "--symmetric, or symmetric=True in Python": "symmetric=True",
}


def text(characters: Any) -> str:
    """A message may quote a file's name, which need not be valid UTF-8."""
    return os.fsdecode(ffi.string(characters))


def message(characters: Any) -> str:
    """A message of the library, with Python's keywords where it names the command's flags."""
    own = text(characters)
    for flags, keywords in _KEYWORDS.items():
        own = own.replace(flags, keywords)
    return own


def version() -> str:
    return text(lib.rfeast_version())


def call(function: Callable[..., int], *arguments: Any) -> None:
    """Call a function whose last argument is an rfeast_error. cffi releases the GIL."""
    error = ffi.new("rfeast_error *")
    code = function(*arguments, error)
    if code != lib.RFEAST_OK:
        raise _EXCEPTIONS.get(code, RuntimeError)(message(error.message))


def create(kind: str, function: Callable[..., int], *arguments: Any) -> Any:
    """Call a function that gives a new handle of a kind such as ``"matrix"``."""
    handle = ffi.new(f"rfeast_{kind} **")
    call(function, *arguments, handle)
    return ffi.gc(handle[0], getattr(lib, f"rfeast_{kind}_free"))


def pointer(element: str, array: Array) -> Any:
    """Point to the data of a C-contiguous array, and keep it alive."""
    return ffi.from_buffer(f"{element}[]", array)


def field_of(is_complex: bool) -> int:
    return int(lib.RFEAST_COMPLEX if is_complex else lib.RFEAST_REAL)
