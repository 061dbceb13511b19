"""Write the matrices and the true eigenvalues of this study into its folder `generated`.

A problem is named GENERATOR.SIZE, or GENERATOR for its default size. Files that exist are kept.
"""

import gzip
import io
from pathlib import Path

import numpy as np
from nonlinear_problems import PROBLEMS
from scipy.io import mmwrite

STUDY = Path(__file__).parent


def write(name: str, folder: Path) -> None:
    generator, _, size = name.partition(".")
    problem = PROBLEMS[generator](*([int(size)] if size else []))
    for k, matrix in enumerate(problem.matrices):
        text = io.BytesIO()
        mmwrite(text, matrix, precision=17)
        (folder / f"{name}-{k}.mtx.gz").write_bytes(gzip.compress(text.getvalue(), 1, mtime=0))
    values = problem.values
    partial = folder / f"{name}.partial"
    np.savetxt(partial, np.c_[values.real, values.imag, np.full(len(values), problem.tolerance)])
    # This file marks the problem as written.
    partial.rename(folder / f"{name}.txt")


def main() -> None:
    folder = STUDY / "generated"
    folder.mkdir(exist_ok=True)
    for line in (STUDY / "problems.txt").read_text(encoding="utf-8").splitlines():
        if line and not line.startswith("#"):
            name = line.split()[0]
            if not (folder / f"{name}.txt").exists():
                write(name, folder)


if __name__ == "__main__":
    main()
