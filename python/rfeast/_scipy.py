"""What `eigs` and `eigsh` share: SciPy's arguments, and the choice of k pairs by a score."""

from __future__ import annotations

import dataclasses
import operator
import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from scipy import sparse

from rfeast._errors import NoConvergence, RfeastWarning
from rfeast._matrices import as_pencil, is_operator
from rfeast._result import Result
from rfeast._solve import solve
from rfeast._types import Array, Matrix, Reals, Seed

if TYPE_CHECKING:
    from rfeast._matrices import Rows

_TOLERANCE = 1e-10

# An assembly leaves its two triangles apart by some roundings of the largest entry. This allows
# four of the sixteen digits of a double, and two of the seven of a float.
_ASYMMETRY = {False: 1e-12, True: 1e-5}


@dataclass(frozen=True)
class Pairs:
    values: Array
    vectors: Array
    errors: Reals

    def __len__(self) -> int:
        return len(self.values)

    def __getitem__(self, chosen: Array | slice) -> Pairs:
        return Pairs(self.values[chosen], self.vectors[:, chosen], self.errors[chosen])


def pairs_of(result: Result) -> Pairs:
    return Pairs(result.values, result.vectors, result.errors)


def joined(sets: Sequence[Pairs]) -> Pairs:
    return Pairs(
        np.concatenate([pairs.values for pairs in sets]),
        np.hstack([pairs.vectors for pairs in sets]),
        np.concatenate([pairs.errors for pairs in sets]),
    )


def reciprocal(values: Array) -> Array:
    """Zero gives +inf, also among complex numbers."""
    return np.where(values == 0, np.inf, 1 / np.where(values == 0, 1, values))


def inverted(pairs: Pairs) -> Pairs:
    """From the pairs of (M, A) to those of (A, M)."""
    values = reciprocal(pairs.values)
    return Pairs(values, pairs.vectors, pairs.errors * abs(values) ** 2)


@dataclass(frozen=True)
class Problem:
    a: Rows
    m: Rows | None
    is_single: bool  # whether A came in single precision, as the answer then does
    tolerance: float
    seed: int
    is_swapped: bool = False

    @property
    def n(self) -> int:
        return self.a.shape[0]

    def swapped(self) -> Problem:
        """The pencil (M, A), whose eigenvalues are the reciprocals."""
        m: Any = sparse.csr_array(sparse.identity(self.n)) if self.m is None else self.m
        return dataclasses.replace(self, a=m, m=self.a, is_swapped=True)

    def hermitian(self) -> Problem | None:
        """The pencil's Hermitian part, or None if that differs from it by more than rounding."""
        parts: list[Any] = []
        for matrix in self.a, self.m:
            if matrix is not None and (gap := matrix - matrix.conj().T).count_nonzero():
                if abs(gap.data).max() > _ASYMMETRY[self.is_single] * abs(matrix.data).max():
                    return None
                matrix = sparse.csr_array((matrix + matrix.conj().T) / 2)
            parts.append(matrix)
        return dataclasses.replace(self, a=parts[0], m=parts[1])

    def solve(self, region: dict[str, Any]) -> Result:
        try:
            return solve(self.a, self.m, tol=self.tolerance, seed=self.seed, **region)
        except NoConvergence as failure:
            if not self.is_swapped:
                raise
            pairs = inverted(pairs_of(failure.result))
            partial = dataclasses.replace(
                failure.result,
                values=pairs.values,
                errors=pairs.errors,
                boundary=reciprocal(failure.result.boundary),
            )
            raise NoConvergence(partial) from None


def problem_of(a: Matrix, m: Matrix | None, tol: float, rng: Seed) -> Problem:
    if is_operator(a) or is_operator(m):
        raise TypeError(
            "eigs and eigsh need matrices, since the check for missed eigenvalues factors them at "
            "shifts of its own; for a LinearOperator use "
            "rfeast.solve(A, M, nearest=k, center=sigma, solver=...)"
        )
    first, second = as_pencil(a, m, "M")
    return Problem(
        first,
        second,
        is_single=getattr(a, "dtype", None) in (np.dtype(np.float32), np.dtype(np.complex64)),
        tolerance=tol if 0 < tol < _TOLERANCE else _TOLERANCE,
        seed=1 if rng is None else int(np.random.default_rng(rng).integers(2**63)),
    )


def checked_number(k: int, n: int) -> int:
    k = operator.index(k)
    if k <= 0:
        raise ValueError(f"k must be greater than 0, not {k}")
    if k > n:
        warnings.warn(f"k={k} exceeds the order, so {n} pairs come", RuntimeWarning, stacklevel=3)
    return min(k, n)


def check_which(which: str, allowed: Sequence[str]) -> None:
    if which not in allowed:
        raise ValueError(f"which must be one of {', '.join(allowed)}, not {which!r}")


def cut(pairs: Pairs, chosen: Array) -> Pairs:
    """Take the chosen pairs, and warn if that parts the copies of a multiple eigenvalue."""
    rest = np.setdiff1d(np.arange(len(pairs)), chosen)
    reach = pairs.errors[rest, None] + pairs.errors[chosen]
    with np.errstate(invalid="ignore"):
        copies = (abs(pairs.values[rest, None] - pairs.values[chosen]) <= reach).any(axis=1)
    if copies.any():
        warnings.warn(
            f"k={len(chosen)} cuts through a multiple eigenvalue; k={len(chosen) + copies.sum()} "
            "would return all its copies",
            RfeastWarning,
            stacklevel=3,
        )
    return pairs[chosen]
