"""Time sweeps and small solves against SciPy, on one thread, in one process and in turns.

Usage: python_jobs.py [PATTERN]

It prints jobs.csv. The matrices are made beforehand. SciPy gets shift-invert, the sum of the last
step's vectors as v0, and rfeast's default tolerance. It neither follows modes nor checks its set.
"""

import csv
import fnmatch
import os
import statistics
import sys
import time
import warnings
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

# The BLAS reads this as it is loaded.
os.environ["OMP_NUM_THREADS"] = os.environ["OPENBLAS_NUM_THREADS"] = "1"

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import eigs, eigsh

import rfeast

STEPS = 40
TOLERANCE = 1e-10
LEAST_ROUNDS = 3
LEAST_SECONDS = 4


@dataclass
class Job:
    """Each call gives a list of arrays of eigenvalues, one for each step."""

    n: int
    ours: Callable[[], list[Any]]
    theirs: Callable[[], list[Any]]


def tridiagonal(n: int, below: float, on: float, above: float) -> Any:
    return sparse.diags([below, on, above], [-1, 0, 1], shape=(n, n), format="csr", dtype=float)


def swept(steps: list[Any], **request: Any) -> Callable[[], list[Any]]:
    def run() -> list[Any]:
        results = rfeast.sweep(
            steps.__getitem__, range(len(steps)), progress=False, **request
        ).results
        return [result.values for result in results if result]

    return run


def looped(solver: Any, steps: list[Any], k: int, sigma: complex) -> Callable[[], list[Any]]:
    pencils = [(a.tocsc(), None if b is None else b.tocsc()) for a, b in steps]

    def run() -> list[Any]:
        found, start = [], None
        for a, b in pencils:
            values, vectors = solver(a, k, b, sigma=sigma, v0=start, tol=TOLERANCE)
            start = vectors.sum(axis=1)
            start = start if a.dtype.kind == "c" else start.real
            found.append(values)
        return found

    return run


def membrane(side: int) -> Job:
    """Bilinear elements, with a tension that grows along one axis."""
    k, m = tridiagonal(side, -1, 2, -1) * (side + 1) ** 2, tridiagonal(side, 1, 4, 1) / 6
    mass = sparse.kron(m, m, "csr")
    steps = [
        (sparse.kron(k, m, "csr") + p * sparse.kron(m, k, "csr"), mass)
        for p in np.linspace(0.55, 2, STEPS)
    ]
    return Job(side**2, swept(steps, lowest=8), looped(eigsh, steps, 8, 0))


def inclusion(side: int) -> Job:
    """A heavy spot crosses a membrane, so that every mode changes its shape."""
    k = tridiagonal(side, -1, 2, -1) * (side + 1) ** 2
    stiffness = sparse.kronsum(k, 1.3 * k, "csr")
    x, y = np.meshgrid(*[np.arange(1, side + 1) / (side + 1)] * 2)
    steps = [
        (
            stiffness,
            sparse.diags(
                (1 + 3 * np.exp(-30 * ((x - p) ** 2 + (y - 0.37) ** 2))).ravel(), format="csr"
            ),
        )
        for p in np.linspace(0.15, 0.85, STEPS)
    ]
    return Job(side**2, swept(steps, lowest=10), looped(eigsh, steps, 10, 0))


def bands(side: int) -> Job:
    """A photonic crystal along a line of wave vectors: complex Hermitian."""
    x, y = np.meshgrid(*[(np.arange(side) + 0.5) / side - 0.5] * 2)
    permittivity = sparse.diags(np.where(x**2 + y**2 < 0.04, 8.9, 1.0).ravel(), format="csr")

    def ring(phase: float) -> Any:
        hop = np.exp(1j * phase / side) * sparse.csr_array(np.roll(np.eye(side), 1, axis=1))
        return (2 * sparse.identity(side) - hop - hop.conj().T) * side**2

    steps = [
        (sparse.kronsum(ring(p), ring(0.4 * p), "csr"), permittivity)
        for p in np.linspace(0.1, np.pi, STEPS)
    ]
    return Job(side**2, swept(steps, lowest=8), looped(eigsh, steps, 8, -1))


def convection(side: int) -> Job:
    """A root locus, as a vortex gains speed."""
    k, d = (
        tridiagonal(side, -1, 2, -1) * (side + 1) ** 2,
        tridiagonal(side, -1, 0, 1) * (side + 1) / 2,
    )
    place = sparse.diags(np.arange(1, side + 1) / (side + 1) - 0.5)
    swirl = sparse.kron(place, d, "csr") - sparse.kron(d, place, "csr")
    steps = [
        (sparse.kronsum(k, 1.3 * k, "csr") + p * swirl, None) for p in np.linspace(1, 30, STEPS)
    ]
    return Job(side**2, swept(steps, nearest=8, center=0), looped(eigs, steps, 8, 0))


def campbell(side: int) -> Job:
    """A spinning membrane with two fields. SciPy takes the first-order form, of twice the order."""
    k, eye = tridiagonal(side, -1, 2, -1) * (side + 1) ** 2, sparse.identity(side**2, format="csr")
    stiffness = sparse.block_diag(
        [sparse.kronsum(k, 1.3 * k), sparse.kronsum(1.2 * k, 1.7 * k)], "csr"
    )
    mass, turn = (
        sparse.identity(2 * side**2, format="csr"),
        sparse.bmat([[None, eye], [-eye, None]], "csr"),
    )
    steps = [[stiffness, 0.05 * mass + p * turn, mass] for p in np.linspace(0.1, 4, STEPS)]
    blocks: list[Any] = [[[None, mass], [-stiffness, -c]] for _, c, _ in steps]
    companions: list[Any] = [(sparse.bmat(own), None) for own in blocks]
    return Job(2 * side**2, swept(steps, nearest=12, center=0), looped(eigs, companions, 12, 0))


def small(rows: int, columns: int, **request: Any) -> Job:
    matrix = sparse.kronsum(tridiagonal(rows, -1, 2, -1), tridiagonal(columns, -1, 2, -1), "csc")
    ours: Any = rfeast.eigsh
    return Job(
        rows * columns,
        lambda: [ours(matrix, 6, **request)[0]],
        lambda: [eigsh(matrix, 6, **request)[0]],
    )


def jobs() -> Iterator[tuple[str, Callable[[], Job]]]:
    yield "sweep: membrane", lambda: membrane(50)
    yield "sweep: fine membrane", lambda: membrane(100)
    yield "sweep: moving mass", lambda: inclusion(70)
    yield "sweep: band structure", lambda: bands(50)
    yield "sweep: root locus", lambda: convection(70)
    yield "sweep: Campbell diagram", lambda: campbell(40)
    yield "eigsh: tiny with sigma", lambda: small(10, 20, sigma=0)
    yield "eigsh: small with sigma", lambda: small(25, 40, sigma=0)
    yield "eigsh: tiny", lambda: small(10, 20)
    yield "eigsh: small", lambda: small(25, 40)


def seconds_of(call: Callable[[], object]) -> float:
    start = time.perf_counter()
    call()
    return time.perf_counter() - start


def count_missed(name: str, job: Job) -> int:
    """The steps of a sweep in which SciPy has missed a mode, and has a farther one in its place."""
    missed = 0
    for found in zip(job.ours(), job.theirs(), strict=True):
        # rfeast also returns what ties with the last one.
        ours, theirs = (np.sort(abs(values))[: len(found[1])] for values in found)
        gaps = (theirs - ours) / theirs[-1]
        if gaps.min() < -1e-7 or (gaps.max() > 1e-7 and not name.startswith("sweep")):
            sys.exit(f"{name}: rfeast lacks an eigenvalue that SciPy has")
        missed += int(gaps.max() > 1e-7)
    return missed


def measure(name: str, job: Job) -> list[object]:
    missed = count_missed(name, job)
    rounds: list[tuple[float, float]] = []
    while len(rounds) < LEAST_ROUNDS or sum(map(sum, rounds)) < LEAST_SECONDS:
        rounds.append((seconds_of(job.ours), seconds_of(job.theirs)))
    figures = [*map(statistics.median, zip(*rounds, strict=True))]
    figures.append(statistics.median(theirs / ours for ours, theirs in rounds))
    return [name, job.n, len(rounds), *(f"{figure:.6g}" for figure in figures), missed]


if __name__ == "__main__":
    # The root locus has two meetings of roots, where the matches are uncertain.
    warnings.filterwarnings("ignore", "some matches are uncertain")
    writer = csv.writer(sys.stdout, lineterminator="\n")
    writer.writerow(["job", "n", "rounds", "seconds", "scipy_seconds", "ratio", "scipy_missed"])
    for title, make in jobs():
        if fnmatch.fnmatch(title, sys.argv[1] if sys.argv[1:] else "*"):
            writer.writerow(measure(title, make()))
            sys.stdout.flush()
