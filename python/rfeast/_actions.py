"""A pencil that is known by its products, and perhaps by solves with B or with one shift."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from rfeast._library import ffi, field_of
from rfeast._maps import LinearMap
from rfeast._matrices import as_rows, new_matrix
from rfeast._types import Array
from rfeast._worker import FAILED, Worker


@dataclass
class ActionPencil:
    """Turns the user's objects into the library's callbacks."""

    a: LinearMap
    b: LinearMap | None
    is_hermitian: bool
    solve_b: LinearMap | None = None
    solve_shifted: LinearMap | None = None
    shift: complex = 0

    @property
    def is_complex(self) -> bool:
        return self.a.is_complex or (self.b is not None and self.b.is_complex)

    def _action(self, worker: Worker, linear: LinearMap, is_complex: bool) -> Any:
        n, dtype = self.a.n, np.dtype(np.complex128 if is_complex else np.float64)

        def action(_: Any, columns: int, x: Any, y: Any) -> int:
            given, wanted = (
                np.frombuffer(ffi.buffer(data, n * columns * dtype.itemsize), dtype)
                for data in (x, y)
            )
            # Only the worker touches the library's memory, which a cancel frees.
            block = given.reshape(columns, n).copy().T
            answers: list[Array] = []
            if not worker.on_callers_thread(lambda: answers.append(linear(block))):
                return FAILED
            wanted.reshape(columns, n)[:] = answers[0].T
            return 0

        return worker.callback("rfeast_action", action)

    def _assembler(self, worker: Worker, kept: list[Any]) -> Callable[..., int]:
        def assemble(_: Any, *handles: Any) -> int:
            for linear, handle in zip((self.a, self.b), handles, strict=True):
                try:
                    if linear is not None:
                        rows = as_rows(linear.matrix, linear.name)
                        is_rounded = self.is_hermitian and linear.was_single
                        handle[0] = new_matrix(rows, linear.name, is_rounded, kept)
                except (ValueError, MemoryError) as fault:
                    worker.fail_with(fault)
                    return FAILED
            return 0

        return assemble

    def callbacks(self, worker: Worker) -> tuple[Any, list[Any]]:
        """An rfeast_operator, and the objects that must outlive its use."""
        operator = ffi.new("rfeast_operator *")
        operator.size = ffi.sizeof(operator[0])
        operator.n = self.a.n
        operator.field = field_of(self.is_complex)
        operator.is_hermitian = self.is_hermitian
        operator.shift = self.shift.real, self.shift.imag
        pencil = [linear for linear in (self.a, self.b) if linear is not None]
        operator.roundoff = max(linear.roundoff for linear in pencil)
        kept: list[Any] = []
        for name, linear, is_complex in (
            ("apply_a", self.a, self.is_complex),
            ("apply_b", self.b, self.is_complex),
            ("solve_b", self.solve_b, self.is_complex),
            ("solve_shifted", self.solve_shifted, self.is_complex or self.shift.imag != 0),
        ):
            if linear is not None:
                kept.append(self._action(worker, linear, is_complex))
                setattr(operator, name, kept[-1])
        if all(linear.matrix is not None for linear in pencil):
            assemble = self._assembler(worker, kept)
            kept.append(worker.callback(ffi.typeof(operator.assemble), assemble))
            operator.assemble = kept[-1]
        return operator, kept
