"""The types that the public functions take and give."""

from collections.abc import Callable
from typing import Any, Protocol, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array: TypeAlias = NDArray[Any]
Reals: TypeAlias = NDArray[np.float64]


class Shaped(Protocol):
    """A sparse matrix or array, or a LinearOperator."""

    @property
    def shape(self) -> tuple[int, ...]: ...


class Factored(Protocol):
    """What SciPy's `splu` returns."""

    def solve(self, rhs: Array, /) -> Array: ...


Matrix: TypeAlias = Shaped | ArrayLike
ShiftedSolver: TypeAlias = Callable[[complex], Callable[[Array], Array] | Factored]
Function: TypeAlias = str | complex | Callable[[Any], Any]
Seed: TypeAlias = Any  # whatever numpy.random.default_rng takes
