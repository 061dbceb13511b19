"""A pencil that is known by its products and by the user's shifted solver."""

from collections.abc import Callable
from typing import Any

import numpy as np

from rfeast._actions import ActionPencil
from rfeast._library import ffi
from rfeast._types import Array, ShiftedSolver
from rfeast._worker import FAILED, Worker


class OperatorPencil:
    """Adds the solver to the library's callbacks."""

    def __init__(self, products: ActionPencil, solver: ShiftedSolver) -> None:
        if not callable(solver):
            raise TypeError("solver must be a function of the shift z")
        self._products = products
        self.n = products.a.n
        self._solver = solver
        self._slots: dict[int, tuple[complex, Callable[[Array], Array]]] = {}
        self._sign = 0  # 1 if the solver inverts zB - A, -1 for A - zB, 0 while that is open

    def _solve(self, slot: int, z: complex, block: Array) -> Array:
        if slot not in self._slots or self._slots[slot][0] != z:
            self._slots.pop(slot, None)
            factored: Any = self._solver(z)
            self._slots[slot] = z, getattr(factored, "solve", factored)
        solution = np.asarray(self._slots[slot][1](block.copy("F")), np.complex128)
        if solution.size != block.size or solution.shape[0] != self.n:
            raise ValueError(
                f"the shifted solver got a block of the shape {block.shape}, "
                f"and gave one of {solution.shape}"
            )
        solution = solution.reshape(block.shape)
        if self._sign == 0:
            self._sign = self._find_sign(z, block[:, :1], solution[:, :1])
        return -solution if self._sign < 0 else solution

    def _find_sign(self, z: complex, rhs: Array, solution: Array) -> int:
        a, b = self._products.a, self._products.b
        terms = z * (solution if b is None else b(solution.copy())), a(solution.copy())
        gaps = [np.linalg.norm(terms[0] - terms[1] - sign * rhs) for sign in (1, -1)]
        if min(gaps) < np.linalg.norm(rhs) / 2:
            return 1 if gaps[0] < gaps[1] else -1
        # Next to an eigenvalue the two terms cancel, and a sound solver leaves a large residual.
        if min(gaps) > 0.1 * sum(np.linalg.norm(term) for term in terms) > 0:
            raise ValueError(
                f"solver({z}) solves neither (zB - A) x = b nor (A - zB) x = b; "
                "note that z and b are complex"
            )
        return 0

    def _apply(
        self, worker: Worker, action: Callable[[Array], Array], columns: int, x: Any, y: Any
    ) -> int:
        """y = action(x). Only the worker touches the library's memory, which a cancel frees."""
        size = self.n * columns * ffi.sizeof("rfeast_complex")
        given, wanted = (
            np.frombuffer(ffi.buffer(data, size), np.complex128).reshape(columns, self.n)
            for data in (x, y)
        )
        used = given.any(axis=1)
        block = given[used].T
        answers: list[Array] = []
        if used.any() and not worker.on_callers_thread(lambda: answers.append(action(block))):
            return FAILED
        wanted[~used] = 0
        if answers:
            wanted[used] = answers[0].T
        return 0

    def callbacks(self, worker: Worker) -> tuple[Any, list[Any]]:
        """An rfeast_operator, and the objects that must outlive its use."""

        def solve(_: Any, slot: int, z: Any, columns: int, b: Any, x: Any) -> int:
            shift = complex(z.re, z.im)
            return self._apply(worker, lambda block: self._solve(slot, shift, block), columns, b, x)

        operator, kept = self._products.callbacks(worker)
        operator.solve = function = worker.callback(ffi.typeof(operator.solve), solve)
        return operator, [*kept, function]
