"""Runs the library on a thread of its own, so that Ctrl-C reaches the caller at once.

Python handles signals only between its own instructions, and one step of a large solve can take
a minute. So the caller just waits, and on an interrupt it sets the library's flag to cancel and
leaves. Each call has a new thread. A team that MUMPS has OpenMP start belongs to that thread, and
would not survive a fork.
"""

import atexit
import os
import sys
import threading
from collections.abc import Callable, Iterable
from queue import SimpleQueue
from typing import Any, TypeVar
from weakref import WeakSet

from rfeast._library import ffi, lib

T = TypeVar("T")

_NAME = "rfeast"
FAILED = 1
# Up to this order a product takes under a millisecond, and two changes of thread a tenth of that.
_MOST_IN_PLACE = 50_000
# With no more entries and eigenvalues than these, a solve usually takes a few milliseconds, and no
# step gains from threads. A thread of its own would add half a millisecond.
_MOST_QUICK_ENTRIES, _MOST_QUICK_VALUES = 8000, 30
# A cancelled call that lasts longer is in one long step, whose locks the library looks after.
_FORK_WAIT_SECONDS = 2.0

_abandoned: WeakSet[threading.Thread] = WeakSet()


class Worker:
    """One call of the library."""

    def __init__(self) -> None:
        self.cancel = ffi.new("int32_t *")
        # The setting belongs to the caller's thread, where threadpoolctl makes it.
        self.default_threads = int(lib.omp_get_max_threads())
        self.observer: Any = ffi.NULL
        self._errands: SimpleQueue[Callable[[], None] | None] = SimpleQueue()
        self._replies: SimpleQueue[bool] = SimpleQueue()

    on_error: Any = None

    def callback(self, signature: Any, function: Callable[..., int]) -> Any:
        return ffi.callback(signature, function, FAILED, self.on_error)

    def run(self, work: Callable[[], T]) -> T:
        """Return what `work` returns, and meanwhile run the errands that it sends."""
        results: list[T] = []
        failures: list[BaseException] = []

        def main() -> None:
            try:
                results.append(work())
            except BaseException as failure:
                failures.append(failure)
            self._errands.put(None)

        thread = threading.Thread(target=main, name=_NAME, daemon=True)
        try:
            thread.start()
            while errand := self._errands.get():
                errand()
                self._replies.put(True)
        except BaseException:
            self.cancel[0] = 1
            self._replies.put(False)
            _abandoned.add(thread)
            raise
        if failures:
            raise failures.pop()
        return results[0]

    def fail_with(self, fault: Exception) -> None:
        """Have the caller raise this."""

        def errand() -> None:
            raise fault

        self.on_callers_thread(errand)

    def on_callers_thread(self, errand: Callable[[], None]) -> bool:
        """Have the caller run the user's code, and wait. False if that raised, or it has left."""
        if self.cancel[0]:
            return False
        self._errands.put(errand)
        return self._replies.get()


@atexit.register
def _wait_for_cancelled_calls() -> None:
    # At exit OpenBLAS unmaps the buffers that such a call may still use. After an interrupt that
    # nobody caught, Python kills itself before that, unless it is interactive.
    if isinstance(getattr(sys, "last_value", None), KeyboardInterrupt) and not hasattr(sys, "ps1"):
        return
    for thread in threading.enumerate():
        if thread.name == _NAME:
            thread.join()


def _let_cancelled_calls_stop() -> None:
    # A child would inherit any lock that such a call holds in OpenBLAS or OpenMP.
    while _abandoned:
        thread = _abandoned.pop()
        if thread.is_alive():
            thread.join(_FORK_WAIT_SECONDS)


os.register_at_fork(before=_let_cancelled_calls_stop)


class InPlace(Worker):
    """One call on the caller's own thread, for steps so short that a change of thread shows.

    The library then takes one thread, and so starts no OpenMP team. Python handles signals in each
    callback, and the observer is one that comes at every step.
    """

    def __init__(self) -> None:
        super().__init__()
        self.default_threads = 1
        self._faults: list[BaseException] = []
        self.observer = self.callback("rfeast_observer", lambda *_: 0)

    def on_error(self, _: Any, fault: BaseException, __: Any) -> None:
        self._faults.append(fault)

    def run(self, work: Callable[[], T]) -> T:
        try:
            return work()
        finally:
            if self._faults:
                raise self._faults[0] from self._faults[0].__cause__

    def on_callers_thread(self, errand: Callable[[], None]) -> bool:
        errand()
        return True


def worker_for(order: int | None, threads: int | None = None) -> Worker:
    """`order` is that of a pencil that is solved by its products, and otherwise None."""
    is_short = order is not None and order <= _MOST_IN_PLACE and threads in (None, 1)
    return InPlace() if is_short else Worker()


def worker_for_matrices(pencil: Iterable[Any], count: int) -> Worker:
    """For so many eigenvalues of sparse matrices, of which B may be None."""
    entries = sum(max(matrix.nnz, matrix.shape[0]) for matrix in pencil if matrix is not None)
    return InPlace() if entries <= _MOST_QUICK_ENTRIES and count <= _MOST_QUICK_VALUES else Worker()
