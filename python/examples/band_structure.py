"""The bands of a square lattice of dielectric rods, for light that is polarized along them.

Usage: band_structure.py [PICTURE]

The periodic part u of a Bloch wave solves -(grad + i k)^2 u = omega^2 epsilon u on the unit cell.
Its shape changes slowly with k, as that of the whole wave would not.
"""

import sys
from itertools import pairwise
from typing import Any

import numpy as np
from matplotlib import pyplot
from scipy import sparse

import rfeast

POINTS, STEPS_PER_SIDE = 40, 15
CORNERS = np.pi * np.array([[0, 0], [1, 0], [1, 1], [0, 0]])


def second_difference(wave_number: float) -> Any:
    shift = sparse.csr_array(np.roll(np.eye(POINTS), 1, axis=1))
    hop = np.exp(1j * wave_number / POINTS) * shift
    return (2 * sparse.identity(POINTS) - hop - hop.conj().T) * POINTS**2


def bloch_laplacian(k: Any) -> Any:
    return sparse.kronsum(second_difference(k[0]), second_difference(k[1]))


def main() -> None:
    x, y = np.meshgrid(*[(np.arange(POINTS) + 0.5) / POINTS - 0.5] * 2)
    permittivity = sparse.diags(np.where(np.hypot(x, y) < 0.2, 8.9, 1.0).ravel())
    sides = [np.linspace(*ends, STEPS_PER_SIDE, endpoint=False) for ends in pairwise(CORNERS)]
    path = np.vstack([*sides, CORNERS[-1:]])
    swept = rfeast.sweep(lambda k: (bloch_laplacian(k), permittivity), path, lowest=6)
    print(swept)
    ax = swept.plot(part=lambda z: np.sqrt(abs(z)) / (2 * np.pi), label=r"$\omega a / 2 \pi c$")
    ax.set_xticks(STEPS_PER_SIDE * np.arange(4), [r"$\Gamma$", "X", "M", r"$\Gamma$"])
    ax.set_xlabel("wave vector")
    if sys.argv[1:]:
        pyplot.savefig(sys.argv[1])
    else:
        pyplot.show()


if __name__ == "__main__":
    main()
