#!/usr/bin/env python3
"""Dense LAPACK as a solver of rfeast-study: it finds every eigenpair, and keeps the wanted ones.

It is called as: with_lapack.py A.mtx [B.mtx] REQUEST --tol T --count S --vectors X.mtx --json
"""

import json
import sys
import time
from typing import Any

try:
    import numpy as np
    import scipy
except ImportError as error:
    print(error, file=sys.stderr)
    sys.exit(77)  # not installed


def solve(matrices: list[Any], flags: dict[str, str]) -> Any:
    if all(np.array_equal(m, m.conj().T) for m in matrices):
        subset = (0, int(flags["--lowest"]) - 1) if "--lowest" in flags else None
        try:
            return scipy.linalg.eigh(*matrices, subset_by_index=subset)
        except np.linalg.LinAlgError:
            pass  # B is not definite
    return scipy.linalg.eig(*matrices)


def wanted(z: Any, flags: dict[str, str]) -> Any:
    """The indices of the wanted values."""
    center = complex(flags.get("--center", "0").lower().replace("i", "j").replace(" ", ""))
    ranks = {"--lowest": z.real, "--highest": -z.real, "--nearest": abs(z - center)}
    ranks |= {"--leftmost": z.real, "--rightmost": -z.real, "--largest": -abs(z)}
    for flag, rank in ranks.items():
        if flag in flags:
            return np.argsort(rank)[: int(flags[flag])]
    name = next(f for f in ("--radius", "--ellipse", "--rectangle", "--interval") if f in flags)
    v = [float(word) for word in flags[name].split(",")]
    if "--center" in flags:
        return np.hypot((z - center).real / v[0], (z - center).imag / v[-1]) <= 1 + 1e-9
    slack = 1e-9 * abs(z)
    low, high = v[2:] or (-1e-6 * abs(z), 1e-6 * abs(z))
    is_within = (v[0] - slack <= z.real) & (z.real <= v[1] + slack)
    return is_within & (low - slack <= z.imag) & (z.imag <= high + slack)


def main() -> None:
    if {"--polynomial", "--functions"} & set(sys.argv):
        sys.exit("this solver takes only pencils")
    words = iter(word for word in sys.argv[1:] if word != "--json")
    flags, matrices = {}, []
    for word in words:
        if word.startswith("--"):
            flags[word] = next(words)
        else:
            matrices.append(scipy.sparse.coo_matrix(scipy.io.mmread(word)).toarray())
    start = time.perf_counter()
    values, vectors = solve(matrices, flags)
    finite = np.flatnonzero(np.isfinite(values))
    kept = finite[wanted(values[finite], flags)]
    seconds = time.perf_counter() - start
    if len(kept):
        scipy.io.mmwrite(flags["--vectors"], vectors[:, kept], precision=17, symmetry="general")
    pairs = [[z.real, z.imag] for z in values[kept]]
    version = f"LAPACK of SciPy {scipy.__version__}"
    print(json.dumps({"eigenvalues": pairs, "seconds": {"solve": seconds}, "version": version}))


if __name__ == "__main__":
    main()
