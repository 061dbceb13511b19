#!/usr/bin/env python3
"""SciPy's ARPACK as a solver of rfeast-study. For your own, copy this file and replace solve().

It is called as: with_scipy.py A.mtx [B.mtx] REQUEST --tol T --count S --vectors X.mtx --json

    --shift X|products  where a request for an end inverts, or that it only multiplies
    --ncv N             the size of the basis
    --ritz-tol T        ARPACK's tolerance; with 0 rounding brings out multiple eigenvalues
"""

import json
import sys
import time
from typing import Any

try:
    import numpy as np
    import scipy
    import scipy.sparse.linalg as sla
except ImportError as error:
    print(error, file=sys.stderr)
    sys.exit(77)  # not installed

ENDS = {
    "--lowest": "SR",
    "--highest": "LR",
    "--leftmost": "SR",
    "--rightmost": "LR",
    "--largest": "LM",
}


def solve(a: Any, b: Any, k: int, shift: complex | None, flags: dict[str, str]) -> Any:
    """The k eigenpairs nearest to the shift, or without one those at the wanted end."""
    n = a.shape[0]
    mass: Any = scipy.sparse.identity(n, format="csc") if b is None else b
    options: dict[str, Any] = {
        "tol": float(flags.get("--ritz-tol", flags["--tol"])),
        "ncv": min(n, max(int(flags["--ncv"]), k + 2)) if "--ncv" in flags else None,
        "v0": np.random.default_rng(1).standard_normal(n),
    }
    if shift is None:
        which: Any = next(rule for flag, rule in ENDS.items() if flag in flags)
        if "--lowest" in flags or "--highest" in flags:
            return sla.eigsh(a, k, b, which=which.replace("R", "A"), **options)
        return sla.eigs(a, k, b, which=which, **options)
    sigma: Any = shift if shift.imag else shift.real
    shifted = (a - sigma * mass).tocsc()
    # Pivots on the diagonal keep the sparser ordering of a symmetric pattern.
    is_mesh = shifted.diagonal().all() and ((shifted != 0) != (shifted.T != 0)).nnz == 0
    symmetric_mode = {"SymmetricMode": True}
    lu = (
        sla.splu(shifted, "MMD_AT_PLUS_A", 0.01, options=symmetric_mode)
        if is_mesh
        else sla.splu(shifted)
    )
    is_symmetric = all((m != m.T).nnz == 0 for m in (a, mass)) and shifted.dtype == float
    operator: Any = sla.LinearOperator
    if is_symmetric and mass.diagonal().min() > 0:
        return sla.eigsh(a, k, b, sigma, OPinv=operator((n, n), lu.solve, dtype=float), **options)
    inverse = operator((n, n), lambda x: lu.solve(mass @ x), dtype=shifted.dtype)
    theta, vectors = sla.eigs(inverse, k, **options)
    return sigma + 1 / theta, vectors


def read_region(flags: dict[str, str]) -> tuple[complex, complex]:
    """Its centre, and its half-width plus i times its half-height."""
    name = next(f for f in ("--radius", "--ellipse", "--rectangle", "--interval") if f in flags)
    v = [float(word) for word in flags[name].split(",")]
    if "--center" in flags:
        return read_center(flags), complex(v[0], v[-1])
    if not np.isfinite(v).all():
        sys.exit("a shift needs a bounded region")
    x0, x1, y0, y1 = v if len(v) == 4 else [*v, -1e-6 * max(map(abs, v)), 1e-6 * max(map(abs, v))]
    return complex(x0 + x1, y0 + y1) / 2, complex(x1 - x0, y1 - y0) / 2


def read_center(flags: dict[str, str]) -> complex:
    return complex(flags["--center"].lower().replace("i", "j").replace(" ", ""))


def solve_region(a: Any, b: Any, flags: dict[str, str]) -> tuple[Any, Any]:
    """Asks for twice as many until the region's are among them."""
    center, half = read_region(flags)
    count = int(flags.get("--count", -1))
    k = min(max(count, 1) if count >= 0 else 16, a.shape[0] - 2)
    while True:
        values, vectors = solve(a, b, k, center, flags)
        x, y = abs((values - center).real) / half.real, abs((values - center).imag) / half.imag
        inside = (np.hypot(x, y) if "--center" in flags else np.maximum(x, y)) <= 1 + 1e-9
        if inside.sum() >= count >= 0 or (count < 0 and max(abs(values - center)) > abs(half)):
            return values[inside], vectors[:, inside]
        if k == a.shape[0] - 2 or k > 16 * max(count, 64):
            sys.exit(f"found only {inside.sum()} eigenvalues")
        k = min(2 * k, a.shape[0] - 2)


def answer(a: Any, b: Any, flags: dict[str, str]) -> Any:
    if "--nearest" in flags:
        return solve(a, b, int(flags["--nearest"]), read_center(flags), flags)
    if not flags.keys() & ENDS:
        return solve_region(a, b, flags)
    k = next(int(flags[flag]) for flag in ENDS if flag in flags)
    shift = flags.get("--shift", "products")
    if "--shift" not in flags and "--lowest" in flags and a.diagonal().real.min() > 0:
        # Just below 0, which serves a free body too.
        shift = str(-1e-8 * np.median(a.diagonal().real) / (1 if b is None else abs(b).max()))
    return solve(a, b, k, None if shift == "products" else complex(shift), flags)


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
    values, vectors = answer(matrices[0], matrices[1] if matrices[1:] else None, flags)
    seconds = time.perf_counter() - start
    if len(values):
        scipy.io.mmwrite(flags["--vectors"], vectors, precision=17, symmetry="general")
    pairs = [[z.real, z.imag] for z in values]
    version = f"SciPy {scipy.__version__}"
    print(json.dumps({"eigenvalues": pairs, "seconds": {"solve": seconds}, "version": version}))


if __name__ == "__main__":
    main()
