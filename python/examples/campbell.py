"""The Campbell diagram of a steel shaft with an overhung disk.

Usage: campbell.py [PICTURE]

The shaft has beam elements in two planes, and rests on two damped bearings. The spin couples the
two tilts of the disk. A critical speed lies where a forward whirl meets the dashed line.
"""

import sys
from typing import Any

import numpy as np
from matplotlib import pyplot
from scipy import sparse

import rfeast

ELEMENTS, LENGTH, DIAMETER = 40, 1.0, 0.04
UNKNOWNS = 2 * (ELEMENTS + 1)  # in one plane: a deflection and a slope at each node


def shaft(element: Any) -> Any:
    """Assemble a 4 by 4 matrix whose slopes are in units of the element's length."""
    units = np.diag([1, LENGTH / ELEMENTS] * 2)
    places = (2 * np.arange(ELEMENTS)[:, None] + np.arange(4)).ravel()
    gather = sparse.identity(UNKNOWNS, format="csr")[places]
    return gather.T @ sparse.kron(sparse.identity(ELEMENTS), units @ element @ units) @ gather


def at(places: list[int], weights: Any) -> Any:
    diagonal = np.zeros(UNKNOWNS)
    diagonal[places] = weights
    return sparse.diags(diagonal)


def rotor() -> tuple[Any, Any, Any, Any]:
    h, bearings = LENGTH / ELEMENTS, [0, 2 * (7 * ELEMENTS // 10)]
    bending = [[12, 6, -12, 6], [6, 4, -6, 2], [-12, -6, 12, -6], [6, 2, -6, 4]]
    inertia = [[156, 22, 54, -13], [22, 4, 13, -3], [54, 13, 156, -22], [-13, -3, -22, 4]]
    K = 2.1e11 * np.pi * DIAMETER**4 / 64 / h**3 * shaft(bending) + at(bearings, 2e7)
    M = 7850 * np.pi * DIAMETER**2 / 4 * h / 420 * shaft(inertia) + at([-2, -1], [12, 0.1])
    both = sparse.identity(2)
    G = sparse.kron(np.array([[0, 1], [-1, 0]]), at([-1], 0.2))
    return sparse.kron(both, K), sparse.kron(both, at(bearings, 500)), G, sparse.kron(both, M)


def main() -> None:
    K, C, G, M = rotor()
    rpm = np.linspace(0, 30000, 41)
    swept = rfeast.sweep(
        lambda speed: [K, C + speed * np.pi / 30 * G, M], rpm, rectangle=(-500, 100, 10, 5000)
    )
    print(swept)
    ax = swept.plot(part=lambda z: z.imag / (2 * np.pi), label="frequency (Hz)")
    ax.plot(rpm, rpm / 60, "k--", linewidth=1)
    ax.set_xlabel("speed (rpm)")
    if sys.argv[1:]:
        pyplot.savefig(sys.argv[1])
    else:
        pyplot.show()


if __name__ == "__main__":
    main()
