"""Living in a process with others. No test here measures a time."""

import multiprocessing
import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
import threadpoolctl
from pencils import grid_laplacian

import rfeast

A, VALUES = grid_laplacian(40)

# So many iterations would take days. The main thread can send the signal only if the GIL is free.
ENDLESS = """
import signal, threading, rfeast
from scipy import sparse
signal.signal(signal.SIGINT, signal.default_int_handler)
A = sparse.diags([-1.0, 2.0, -1.0], [-1, 0, 1], shape=(5000, 5000))
def solve():
    threading.Timer(0.3, signal.pthread_kill, (threading.get_ident(), signal.SIGINT)).start()
    rfeast.solve(A, center=1, radius=0.1, method="bfeast", tol=0, max_iter=10**6)
"""


def run(program):
    return subprocess.run([sys.executable, "-c", program], capture_output=True, timeout=120)


def test_an_interrupt_stops_the_solve_and_leaves_the_library_usable():
    done = run(
        ENDLESS
        + """
try:
    solve()
except KeyboardInterrupt:
    print(len(rfeast.solve(A, lowest=3)))
"""
    )
    assert (done.returncode, done.stdout, done.stderr) == (0, b"3\n", b"")


def test_an_interrupt_that_nobody_catches_ends_python():
    done = run(ENDLESS + "solve()")
    assert done.returncode == -signal.SIGINT
    assert done.stderr.endswith(b"KeyboardInterrupt\n")


# The ordering of this cube takes a good part of its solve, so a steady stream of signals meets it.
CUBE = """
import ctypes, os, signal, threading, time, rfeast
from scipy import sparse
line = sparse.diags([-1.0, 2.0, -1.0], [-1, 0, 1], shape=(32, 32))
A = sparse.kronsum(sparse.kronsum(line, line), line).tocsr()
def solve():
    return len(rfeast.solve(A, nearest=1, center=0, engine="krylov", threads=1))
"""


def test_signals_and_rand_stay_pythons_during_a_solve():
    done = run(
        CUBE
        + """
libc = ctypes.CDLL(None)
seen, drawn = [], []
signal.signal(signal.SIGTERM, lambda *_: seen.append(1))
libc.srand(7)
solving = threading.Thread(target=solve)
solving.start()
while solving.is_alive() or len(drawn) < 3:
    signal.raise_signal(signal.SIGTERM)
    drawn.append(libc.rand())
    time.sleep(0.005)
libc.srand(7)
print(len(seen) == len(drawn), drawn == [libc.rand() for _ in drawn])
signal.raise_signal(signal.SIGTERM)
signal.raise_signal(signal.SIGTERM)
"""
    )
    assert (done.returncode, done.stdout, done.stderr) == (0, b"True True\n", b"")


def test_a_child_forked_after_an_interrupt_can_solve():
    done = run(
        CUBE
        + """
signal.signal(signal.SIGINT, signal.default_int_handler)
threading.Timer(0.15, signal.pthread_kill, (threading.get_ident(), signal.SIGINT)).start()
try:
    solve()
    time.sleep(60)
except KeyboardInterrupt:
    if (child := os.fork()) == 0:
        signal.alarm(60)
        os._exit(solve())
    print(os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]))
"""
    )
    assert (done.returncode, done.stdout) == (0, b"1\n")


def lowest(k):
    return rfeast.solve(A, lowest=k, threads=2).values


def test_solves_at_once_match_those_in_turn():
    numbers = [1, 3, 4, 6, 8, 10]
    with ThreadPoolExecutor(3) as pool:
        for k, values in zip(numbers, pool.map(lowest, numbers), strict=True):
            np.testing.assert_array_equal(values, lowest(k))
            np.testing.assert_allclose(values, VALUES[:k])


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_forked_child_can_solve_after_its_parent():
    expected = lowest(3)
    with multiprocessing.get_context("fork").Pool(1) as pool:
        np.testing.assert_array_equal(pool.apply_async(lowest, (3,)).get(120), expected)


def test_other_thread_pools_keep_their_sizes():
    def sizes():
        return {pool["filepath"]: pool["num_threads"] for pool in threadpoolctl.threadpool_info()}

    with threadpoolctl.threadpool_limits(2):
        before = sizes()
        solving = threading.Thread(
            target=rfeast.solve, args=(A,), kwargs={"lowest": 99, "threads": 1}
        )
        solving.start()
        while solving.is_alive():
            assert sizes() == before
        assert sizes() == before


def test_a_limit_on_openmp_holds():
    with threadpoolctl.threadpool_limits(1):
        assert rfeast.solve(A, lowest=1).statistics["threads"] == 1
