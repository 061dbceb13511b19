"""The exceptions and the warning that are rfeast's own."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from scipy.sparse.linalg import ArpackNoConvergence

if TYPE_CHECKING:
    from rfeast._result import Result


class NoConvergence(ArpackNoConvergence):
    """The answer is not converged, or may be incomplete: the command's exit status 3.

    It derives from SciPy's exception, so that code written for `scipy.sparse.linalg.eigs` still
    catches it.

    Attributes
    ----------
    result : Result
        All that was found. Its ``status`` and ``message`` give the reason.
    eigenvalues, eigenvectors : ndarray
        Those of its pairs that have converged.
    """

    def __init__(self, result: Result) -> None:
        kept = result.converged
        super().__init__(result.message, result.values[kept], result.vectors[:, kept])
        self.args = (result.message,)
        self.result = result

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.result,)


class UndecidedError(RuntimeError):
    """An exact count cannot be decided, as when an eigenvalue lies on the boundary."""


class RfeastWarning(UserWarning):
    """A file is doubtful, or `eigs` or `eigsh` has something to tell of its answer."""
