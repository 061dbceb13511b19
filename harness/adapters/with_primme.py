#!/usr/bin/env python3
"""PRIMME as a solver of rfeast-study, for Hermitian pencils with a definite B.

It is called as: with_primme.py A.mtx [B.mtx] REQUEST --tol T --count S --vectors X.mtx --json

    --shift X|products  where --lowest and --highest factor their preconditioner, or that they
                        have none
    --block N           the block size, which should reach an eigenvalue's multiplicity
"""

import importlib.metadata
import json
import sys
import time
from typing import Any

try:
    import numpy as np
    import primme
    import scipy
    import scipy.sparse.linalg as sla
except ImportError as error:
    print(error, file=sys.stderr)
    sys.exit(77)  # not installed


def read_goal(a: Any, mass: Any, flags: dict[str, str]) -> tuple[int, Any, float | None]:
    """How many eigenvalues, which ones, and the preconditioner's shift."""
    if "--lowest" in flags or "--highest" in flags:
        shift = flags.get("--shift", "products")
        if "--shift" not in flags and "--lowest" in flags and a.diagonal().real.min() > 0:
            shift = str(-1e-8 * np.median(a.diagonal().real) / abs(mass).max())
        k = int(flags.get("--lowest") or flags["--highest"])
        which = "SA" if "--lowest" in flags else "LA"
        return k, which, None if shift == "products" else float(shift)
    if flags.keys() & {"--rightmost", "--leftmost", "--largest"}:
        sys.exit("ask for the ends of a real spectrum by --lowest or --highest")
    if "--center" in flags:
        center = complex(flags["--center"].lower().replace("i", "j").replace(" ", "")).real
    else:
        ends = (flags.get("--interval") or flags["--rectangle"]).split(",")
        center = (float(ends[0]) + float(ends[1])) / 2
    if not np.isfinite(center) or not ("--nearest" in flags or "--count" in flags):
        sys.exit("a region must be bounded, and needs its count")
    return int(flags.get("--nearest") or flags["--count"]), center, center


def solve(a: Any, b: Any, flags: dict[str, str]) -> tuple[Any, Any]:
    mass: Any = scipy.sparse.identity(a.shape[0], format="csc") if b is None else b
    if any((m != m.conj().T).nnz for m in (a, mass)) or mass.diagonal().real.min() <= 0:
        sys.exit("PRIMME takes only Hermitian pencils with a definite B")
    k, which, shift = read_goal(a, mass, flags)
    if k == 0:
        return [], None
    tol, norm = float(flags["--tol"]), np.median(np.asarray(abs(a).sum(axis=0)))
    weight = np.median(mass.diagonal().real)

    def has_converged(value: float, _: Any, residual: float) -> bool:
        """Small against the matrix and against the eigenvalue, down to rounding."""
        level = min(tol * norm, max(0.1 * tol**0.5 * abs(value) * weight, 1e-14 * norm))
        return bool(residual * weight**0.5 <= level)

    options: dict[str, Any] = {"maxBlockSize": int(flags.get("--block", 0))}
    if shift is not None:
        shifted = (a - shift * mass).tocsc()
        lu = sla.splu(shifted, "MMD_AT_PLUS_A", 0.01, options={"SymmetricMode": True})
        operator: Any = sla.LinearOperator
        options["OPinv"] = operator(a.shape, lu.solve, matmat=lu.solve, dtype=a.dtype)
        options["method"] = "PRIMME_DEFAULT_MIN_MATVECS"
    values, vectors = primme.eigsh(a, k, b, which=which, convtest=has_converged, **options)
    return values, vectors


def main() -> None:
    if {"--polynomial", "--functions"} & set(sys.argv):
        sys.exit("this solver takes only pencils")
    words = iter(word for word in sys.argv[1:] if word != "--json")
    flags, matrices = {}, []
    for word in words:
        if word.startswith("--"):
            flags[word] = next(words)
        else:
            matrices.append(scipy.sparse.csc_matrix(scipy.io.mmread(word)))
    start = time.perf_counter()
    values, vectors = solve(matrices[0], matrices[1] if matrices[1:] else None, flags)
    seconds = time.perf_counter() - start
    if len(values):
        scipy.io.mmwrite(flags["--vectors"], vectors, precision=17, symmetry="general")
    pairs = [[value, 0] for value in values]
    version = f"PRIMME {importlib.metadata.version('primme')}"
    print(json.dumps({"eigenvalues": pairs, "seconds": {"solve": seconds}, "version": version}))


if __name__ == "__main__":
    main()
