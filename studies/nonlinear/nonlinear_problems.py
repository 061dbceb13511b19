"""Polynomial and nonlinear eigenproblems T(z) x = 0, T(z) = sum f_k(z) A_k, with known answers.

Each generator takes a size and returns a Problem whose order is about that size. It finds the
spectrum in and around a nominal region, and then moves the boundary into a gap of that spectrum.
sqrt, log and ^ are the principal branches, and -z^2 means -(z^2).
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
import scipy.linalg as la
import scipy.sparse as sp
from scipy.sparse.linalg import splu
from scipy.special import lambertw

Matrix: TypeAlias = Any  # any of SciPy's sparse matrices
Array: TypeAlias = Any
Terms = Sequence[tuple[str, Matrix]]
POWERS = ("1", "z", "z^2", "z^3", "z^4")
NAMES = {"i": 1j, "exp": np.exp, "sqrt": np.sqrt, "log": np.log, "sin": np.sin, "cos": np.cos}


def evaluate(function: str, z: Any) -> Any:
    """The value of one of this file's own expressions at a number or an array."""
    return eval(function.replace("^", "**"), {"__builtins__": {}}, {**NAMES, "z": z + 0j}) + 0j * z


def assemble(terms: Terms, z: complex) -> Matrix:
    total: Matrix = sum(complex(evaluate(f, z)) * A for f, A in terms)
    return total.tocsc()


# Regions


@dataclass(frozen=True)
class Region:
    kind: str  # "disk", "rectangle" or "interval"
    center: complex
    half_width: float  # of a disk, the radius
    half_height: float

    @property
    def box(self) -> tuple[float, float, float, float]:
        x, y = self.center.real, self.center.imag
        return x - self.half_width, x + self.half_width, y - self.half_height, y + self.half_height

    @property
    def flags(self) -> list[str]:
        if self.kind == "disk":
            center = f"{self.center.real!r}{self.center.imag:+}i"
            return ["--center", center, "--radius", repr(self.half_width)]
        bounds = self.box if self.kind == "rectangle" else self.box[:2]
        return [f"--{self.kind}", ",".join(map(repr, bounds))]

    def depth(self, z: Array) -> Array:
        """How far inside the boundary each z lies; negative outside. An interval ignores Im z."""
        d = np.asarray(z) - self.center
        if self.kind == "disk":
            return self.half_width - abs(d)
        across = self.half_width - abs(d.real)
        return (
            across
            if self.kind == "interval"
            else np.minimum(across, self.half_height - abs(d.imag))
        )


def gap(points: Array, low: float, high: float) -> float:
    """The middle of the widest stretch of [low, high] that holds none of the points."""
    edges = np.sort(np.r_[low, points[(points > low) & (points < high)], high])
    k = np.argmax(np.diff(edges))
    return float(edges[k] + edges[k + 1]) / 2


def disk(spectrum: Array, center: complex, radius: float, play: float = 0.05) -> Region:
    """A disk whose radius has moved into a gap, by at most the fraction `play`."""
    r = gap(abs(spectrum - center), radius * (1 - play), radius * (1 + play))
    return Region("disk", complex(center), r, r)


def rectangle(spectrum: Array, x0: float, x1: float, y0: float, y1: float) -> Region:
    """A rectangle whose sides have moved into gaps, by at most 3% of its extent."""
    dx, dy = 0.03 * (x1 - x0), 0.03 * (y1 - y0)
    x0, x1 = (gap(spectrum.real, x - dx, x + dx) for x in (x0, x1))
    y0, y1 = (gap(spectrum.imag, y - dy, y + dy) for y in (y0, y1))
    return Region("rectangle", complex(x0 + x1, y0 + y1) / 2, (x1 - x0) / 2, (y1 - y0) / 2)


def interval(spectrum: Array, low: float, high: float, play: tuple[float, float]) -> Region:
    """An interval of a real spectrum whose ends have moved into gaps, each by at most its play."""
    low, high = (gap(spectrum.real, x - d, x + d) for x, d in zip((low, high), play, strict=False))
    return Region("interval", complex(low + high) / 2, (high - low) / 2, 0.0)


# Problems


@dataclass(frozen=True)
class Problem:
    functions: list[str]
    matrices: list[Matrix]
    region: Region  # region.flags are rfeast's
    values: Array  # the eigenvalues inside, repeated by algebraic multiplicity
    tolerance: float  # on the absolute error of each
    clearance: float  # no eigenvalue is nearer to the boundary than this
    poles: tuple[tuple[complex, int], ...] = ()  # of det T, each with its order
    branch_points: tuple[float, ...] = ()  # each has its cut to the left, along the real axis

    @property
    def n(self) -> int:
        return int(self.matrices[0].shape[0])

    @property
    def terms(self) -> Terms:
        return list(zip(self.functions, self.matrices, strict=False))

    @property
    def is_polynomial(self) -> bool:
        """If so, matrices[k] is the coefficient of z^k."""
        return tuple(self.functions) == POWERS[: len(self.functions)]


def problem(
    terms: Terms, spectrum: Array, region: Region, accuracy: float = 1e-8, **singular: Any
) -> Problem:
    """Keeps what lies inside. `accuracy` is relative to the largest eigenvalue there."""
    depth = region.depth(spectrum)
    values = np.sort_complex(spectrum[depth > 0])
    tolerance, clearance = accuracy * float(abs(values).max()), float(abs(depth).min())
    if clearance < 10 * tolerance:
        raise ValueError("at this size an eigenvalue is too near the boundary")
    matrices = [sp.csr_matrix(A) for _, A in terms]
    for A in matrices:
        A.eliminate_zeros()
        A.sort_indices()
    return Problem(
        [f for f, _ in terms], matrices, region, values, tolerance, clearance, **singular
    )


def polynomial(*coefficients: Matrix) -> Terms:
    return list(zip(POWERS, map(sp.csr_matrix, coefficients), strict=False))


# Ways to the truth


def refine(terms: Terms, z: complex) -> complex:
    """Newton's method on y^H T(z) x, in extended precision, from near a simple eigenvalue."""
    x = y = np.random.default_rng(0).standard_normal(terms[0][1].shape[0]) + 0j
    for _ in range(2):
        h = 1e-6 * abs(z)
        slopes = [(evaluate(f, z + h) - evaluate(f, z - h)) / (2 * h) for f, _ in terms]
        derivative: Matrix = sum(s * A for s, (_, A) in zip(slopes, terms, strict=False))
        lu: Any = splu(assemble(terms, z * (1 + 1e-9j)))
        for _ in range(2):
            x, y = lu.solve(derivative @ x), lu.solve(derivative.conj().T @ y, "H")
            x, y = x / la.norm(x), y / la.norm(y)
        long_x, long_z = x.astype(np.clongdouble), np.clongdouble(z)
        residual = sum(evaluate(f, long_z) * (A.astype(np.clongdouble) @ long_x) for f, A in terms)
        z -= complex(y.conj() @ residual) / np.vdot(y, derivative @ x)
    return z


def dense_spectrum(terms: Terms, center: complex, reach: float) -> Array:
    """A polynomial's eigenvalues within `reach` of `center`. Its constant term must be regular.

    The companion matrix is that of the variable scale / z, so infinite eigenvalues become zeros.
    """
    constant, *others = (A.toarray() for _, A in terms)
    n, scale = len(constant), abs(center) + reach
    d = 1 / np.sqrt(abs(constant).max(axis=1))
    lu = la.lu_factor(d[:, None] * constant * d)
    top = np.hstack(
        [-la.lu_solve(lu, d[:, None] * A * d * scale ** (k + 1)) for k, A in enumerate(others)]
    )
    inverses = la.eigvals(np.vstack([top, np.eye(top.shape[1] - n, top.shape[1])]))
    values = scale / inverses[abs(inverses) > 0.5]
    return np.array([refine(terms, z) for z in values[abs(values - center) < reach]], complex)


def scalar_roots(g: Callable[[Array], Array], z: Array) -> Array:
    """Newton's method on many scalar equations at once."""
    for _ in range(60):
        h = 1e-6 * abs(z)
        step = 2 * h * g(z) / (g(z + h) - g(z - h))
        z = z - step
        if np.all(abs(step) < 1e-14 * abs(z)):
            return z
    raise ArithmeticError("Newton's method did not converge")


def delay_roots(a: Array, b: float, tau: float, left: float) -> Array:
    """For each a, all roots of z = a + b exp(-tau z) with Re z > left, by Lambert's W."""
    bound = abs(b) * np.exp(-tau * left)  # on |z - a|
    a = a[a > left - bound, None]
    last = int(tau * bound / (2 * np.pi)) + 2
    z = (
        a + lambertw(b * tau * np.exp(-tau * a), np.arange(-last, last + 1), tol=1e-14) / tau
    ).ravel()
    return z[~(z.real <= left)]  # SciPy may give NaN at W's branch point, which the caller must see


# Building blocks


def eye(n: int) -> Matrix:
    return sp.identity(n, format="csr")


def tridiagonal(n: int, below: float, on: float, above: float) -> Matrix:
    return sp.diags([below, on, above], [-1, 0, 1], shape=(n, n), format="csr", dtype=float)


def at(n: int, indices: Any, weights: Any = 1.0) -> Matrix:
    """A diagonal matrix that is zero but for these entries."""
    diagonal = np.zeros(n)
    diagonal[indices] = weights
    return sp.diags(diagonal, format="csr")


def laplacian(n: int, length: float) -> tuple[Matrix, Array]:
    """-u'' by differences with both ends fixed, and its eigenvalues."""
    h = length / (n + 1)
    return tridiagonal(n, -1, 2, -1) / h**2, (
        2 / h * np.sin(np.arange(1, n + 1) * np.pi / (2 * n + 2))
    ) ** 2


def string(n: int) -> tuple[Matrix, Matrix]:
    """Stiffness and mass of linear elements on (0, 1), fixed at 0 and free at 1."""
    return n * (tridiagonal(n, -1, 2, -1) - at(n, -1)), (tridiagonal(n, 1, 4, 1) - at(n, -1, 2)) / (
        6 * n
    )


def beam(elements: int, length: float) -> tuple[Matrix, Matrix]:
    """Stiffness and mass of Hermite elements for unit EI and rho A: (w, w') at each node."""
    h = length / elements
    units = np.outer([1, h, 1, h], [1, h, 1, h])
    k = np.array([[12, 6, -12, 6], [6, 4, -6, 2], [-12, -6, 12, -6], [6, 2, -6, 4]]) * units / h**3
    m = (
        np.array([[156, 22, 54, -13], [22, 4, 13, -3], [54, 13, 156, -22], [-13, -3, -22, 4]])
        * units
        * h
        / 420
    )
    unknowns = (2 * np.arange(elements)[:, None] + np.arange(4)).ravel()
    gather = eye(2 * elements + 2)[unknowns]
    K, M = (sp.csr_matrix(gather.T @ sp.kron(eye(elements), e) @ gather) for e in (k, m))
    return K, M


def duct(n: int) -> tuple[Matrix, Matrix, Matrix, list[tuple[Matrix, Matrix, Matrix]]]:
    """K, the mass W of the wall x = 1, and M on a 1 by 0.7 duct; and those of each cross mode."""
    m = round(n**0.5)
    (Kx, Mx), Wx, (Ky, cross) = string(m), at(m, -1), laplacian(m, 0.7)
    K = sp.kron(Kx, eye(m)) + sp.kron(Mx, Ky)
    return K, sp.kron(Wx, eye(m)), sp.kron(Mx, eye(m)), [(Kx + mu * Mx, Wx, Mx) for mu in cross]


# Polynomial problems


def damped_beam(n: int = 200) -> Problem:
    """A simply supported beam with a damper at its middle, in SI units: |K| / |M| is about 1e11.

    Half of the modes miss the damper, and lie on the imaginary axis. Rounding in K limits the
    accuracy of the lowest modes to about eps n^4, so the tolerance grows with n.
    """
    elements = 2 * (n // 4)
    K, M = beam(elements, 1.0)
    free = np.delete(np.arange(2 * elements + 2), [0, 2 * elements])
    C = at(2 * elements + 2, elements, 5.0)
    terms = polynomial(*(A[free][:, free] for A in (7e10 * 0.05 * 0.005**3 / 12 * K, C, 0.674 * M)))
    spectrum = dense_spectrum(terms, 15000j, 20000)
    return problem(
        terms, spectrum, disk(spectrum, 15000j, 15400, 0.02), 1e-8 * max(1, n / 400) ** 4
    )


def rotor(n: int = 244) -> Problem:
    """A steel shaft with three disks at 9000 rpm on unequal bearings. C is not symmetric."""
    elements, diameter, spin = n // 4 - 1, 0.05, 300 * np.pi
    K, M = beam(elements, 1.5)
    size = K.shape[0]
    disks, ends = 2 * np.round(elements * np.array([0.25, 0.5, 0.8])).astype(int), [0, size - 2]
    K = 2.1e11 * np.pi * diameter**4 / 64 * K
    M = (
        7850 * np.pi * diameter**2 / 4 * M
        + at(size, disks, [15, 25, 10])
        + at(size, disks + 1, [0.08, 0.2, 0.04])
    )
    G, C = spin * at(size, disks + 1, [0.16, 0.4, 0.08]), at(size, ends, 800.0)
    stiffness = sp.block_diag([K + at(size, ends, 2e7), K + at(size, ends, 3.5e7)])
    terms = polynomial(stiffness, sp.bmat([[C, G], [-G, C]]), sp.block_diag([M, M]))
    spectrum = dense_spectrum(terms, 6000j, 8000)
    return problem(
        terms, spectrum, rectangle(spectrum, -500, 100, -1000, 12000), 1e-8 * max(1, n / 400) ** 4
    )


def overdamped_chain(n: int = 2000) -> Problem:
    """Masses tied to their neighbours and the ground by springs and dampers. Closed form, any size.

    All eigenvalues are real. The interval holds about 40 of the fast ones, whatever the size.
    """
    T = tridiagonal(n, -1, 3, -1)
    t = 3 - 2 * np.cos(np.arange(1, n + 1) * np.pi / (n + 1))
    fast = -5 * t - np.sqrt(25 * t**2 - 5 * t)
    spectrum, spacing = np.r_[fast, 5 * t / fast] + 0j, 20 * np.pi / n
    region = interval(spectrum, -28 - 20 * spacing, -28 + 20 * spacing, (spacing, spacing))
    return problem(polynomial(5 * T, 10 * T, eye(n)), spectrum, region, 1e-10)


def acoustic_wall(n: int = 2500) -> Problem:
    """Sound in a duct with one wall of impedance 2. The damping is complex, of rank sqrt(n).

    Separable, so any size. Off the imaginary axis, a cross mode mu has only roots with |z|^2 > mu.
    """
    K, W, M, modes = duct(n)
    reached = modes[: np.count_nonzero(laplacian(len(modes), 0.7)[1] < 32**2)]
    # In s = i z the modes' problems are real.
    spectrum = -1j * np.concatenate(
        [dense_spectrum(polynomial(k, w / 2, m), 22j, 9) for k, w, m in reached]
    )
    return problem(polynomial(K, 0.5j * W, -M), spectrum, disk(spectrum, 22 + 0.5j, 7))


def massless_nodes(n: int = 402) -> Problem:
    """A chain where only every third node has a mass, and only every third a damper.

    About half of the 2n eigenvalues are infinite, and the bare nodes give Jordan blocks there.
    """
    j = np.arange(n)
    M, C = at(n, j[::3], 1 + 0.5 * np.sin(j[::3])), at(n, j[1::3], 0.05 + 0.04 * np.cos(j[1::3]))
    terms, radius = polynomial(tridiagonal(n, -1, 2, -1), C, M), min(0.3, 60 / n)
    spectrum = dense_spectrum(terms, 0.5j, 1.3 * radius)
    return problem(terms, spectrum, disk(spectrum, 0.5j, radius))


def quartic(n: int = 225) -> Problem:
    """Symmetric and skew coefficients in turn, as in Mehrmann and Watkins's "butterfly".

    The spectrum fills four patches of the plane, symmetric about both axes.
    """
    m = round(n**0.5)
    mass, skew, second = (
        tridiagonal(m, 1, 4, 1) / 6,
        tridiagonal(m, 1, 0, -1),
        tridiagonal(m, 1, -2, 1),
    )
    parts = [
        (mass, 0.6, 1.3),
        (skew, 1.3, 0.1),
        (second, 0.1, 1.2),
        (skew, 1, 1),
        (-second, 1.2, 1),
    ]
    terms = polynomial(*(sp.kronsum(a * A, b * A) for A, a, b in parts))
    spectrum = dense_spectrum(terms, 0.8 + 0.8j, 0.45)
    return problem(terms, spectrum, disk(spectrum, 0.8 + 0.8j, 0.35))


def shared_vectors(n: int = 5) -> Problem:
    """P diag((z - a)(z - b)) Q exactly: a and b share a vector, and 2n - 2 lie inside."""
    a, b = np.arange(1.0, n + 1), np.r_[0.5 - np.arange(1.0, n - 1), 4 * n, -5 * n]
    P, Q = tridiagonal(n, 1, 3, -1), tridiagonal(n, -1, 4, 2)
    terms = polynomial(*(P @ sp.diags(d) @ Q for d in (a * b, -a - b, np.ones(n))))
    spectrum = np.r_[a, b] + 0j
    return problem(terms, spectrum, disk(spectrum, 0.25, n + 1))


# Nonlinear problems


def delay_heat(n: int = 2500) -> Problem:
    """u_t = Laplace u + 20 u - 40 u(t - 0.2) on a 2.2 by 1.7 plate. Closed form, any size.

    Each mode has infinitely many eigenvalues, which share its vector.
    """
    m = round(n**0.5)
    (Kx, x), (Ky, y) = laplacian(m, 2.2), laplacian(m, 1.7)
    spectrum = delay_roots(20 - np.add.outer(x, y).ravel(), -40, 0.2, left=-10)
    terms = [
        ("1", sp.kronsum(Kx, Ky) - 20 * eye(m * m)),
        ("z", eye(m * m)),
        ("exp(-0.2*z)", 40 * eye(m * m)),
    ]
    return problem(terms, spectrum, disk(spectrum, 50, 57.5, 0.01))


def loaded_string(n: int, nodes: list[int], stiffness: float, pole: float) -> tuple[Terms, Array]:
    """A string with equal oscillators at some nodes. With their unknowns it is a pencil."""
    K, M = string(n)
    C, link, ones = at(n, nodes, stiffness), -stiffness * eye(n)[nodes], eye(len(nodes))
    A, B = (
        sp.bmat([[K + C, link.T], [link, stiffness * ones]]),
        sp.block_diag([M, stiffness / pole * ones]),
    )
    terms = [("1", K), ("-z", M), (f"z/(z-{pole})", C)]
    rough = la.eigh(A.toarray(), B.toarray(), eigvals_only=True, subset_by_value=(0, 6000))
    return terms, np.array([refine(terms, z).real for z in rough], complex)


def pole_near(n: int = 1000) -> Problem:
    """A loaded string whose pole, 1, lies about 1 to the left of an interval of length 3000."""
    terms, spectrum = loaded_string(n, [n - 1], 1.0, 1)
    return problem(terms, spectrum, interval(spectrum, 2, 3000, (0.5, 150)), poles=((1, 1),))


def pole_inside(n: int = 1000) -> Problem:
    """Three oscillators put a pole of rank 3 inside: det T winds three times too few."""
    terms, spectrum = loaded_string(n, [int(0.31 * n), int(0.73 * n), n - 1], 10.0, 300)
    return problem(terms, spectrum, disk(spectrum, 500, 600), poles=((300, 3),))


def radiation(n: int = 2500) -> Problem:
    """A duct that radiates above its cut-off, 49, which is 1 to 5% of the radius outside.

    Separable, so any size. Each cross mode mu is quadratic in s = i sqrt(z - 49), and the principal
    branch keeps the roots with Im s > 0. These have |z - 49| > mu - 49.
    """
    K, W, M, modes = duct(n)
    reached = modes[: np.count_nonzero(laplacian(len(modes), 0.7)[1] < 800)]
    s = np.concatenate(
        [dense_spectrum(polynomial(k - 49 * m, w / 2, m), 14j, 14) for k, w, m in reached]
    )
    spectrum = 49 - s[s.imag > 1e-9] ** 2
    terms = [("1", K), ("-z", M), ("i*sqrt(z-49)", W / 2)]
    return problem(terms, spectrum, disk(spectrum, 349, 291, 0.02), branch_points=(49.0,))


def viscoelastic(n: int = 2500) -> Problem:
    """A membrane with a fractional Zener layer. One scalar equation for each mode, so any size.

    Each mode has one root in the upper half plane, near its undamped frequency.
    """
    m, modulus = round(n**0.5), "(1+3*(0.02*z)^0.675)/(1+(0.02*z)^0.675)"
    (Kx, x), (Ky, y) = laplacian(m, 1.0), laplacian(m, 0.77)
    elastic, viscous = np.add.outer(x, 0.5 * y).ravel(), np.add.outer(0.2 * x, 0.6 * y).ravel()
    low = elastic + viscous < 50**2
    elastic, viscous = elastic[low], viscous[low]
    spectrum = scalar_roots(
        lambda z: z**2 + elastic + evaluate(modulus, z) * viscous, 1j * np.sqrt(elastic + viscous)
    )
    terms = [
        ("1", sp.kronsum(Kx, 0.5 * Ky)),
        ("z^2", eye(m * m)),
        (modulus, sp.kronsum(0.2 * Kx, 0.6 * Ky)),
    ]
    return problem(terms, spectrum, rectangle(spectrum, -5, 1, 10, 30), branch_points=(0.0,))


def defective(n: int = 200) -> Problem:
    """A delayed heat equation at critical gain: -1 is a double eigenvalue with one vector.

    Rounding splits it by about sqrt(eps |K|), which sets the tolerance.
    """
    K, mu = laplacian(n, 2 * np.pi)
    # The first mode has z + exp(-z - 1) = 0, at the branch point of W. W_0 and W_-1 meet there.
    first = lambertw(-np.exp(-1), np.r_[-20:-1, 1:20], tol=1e-14)
    spectrum = np.r_[-1, -1, first, delay_roots(mu[0] - mu[1:], -np.exp(-1), 1, left=-5)]
    terms = [("1", K - mu[0] * eye(n)), ("z", eye(n)), ("exp(-z-1)", eye(n))]
    return problem(terms, spectrum, rectangle(spectrum, -2.9, 0.5, -4, 4), 1e-6 * max(1, n / 200))


def semisimple(n: int = 1728) -> Problem:
    """K x = g(z) x on a cube, with multiplicities 1, 3 and 6. Any size.

    Re g' > 0 on the disk |z - 120| < 100, so g is one to one there: each mode has one root at most.
    """
    m, extra = round(n ** (1 / 3)), "4*log(z)+3*sin(z/40)+2*cos(z/50)"
    K, x = laplacian(m, 1.0)
    mu = np.add.outer(np.add.outer(x, x), x).ravel()
    mu = mu[mu < 250]
    spectrum = scalar_roots(lambda z: z + evaluate(extra, z) - mu, mu + 0j)
    terms = [("1", sp.kronsum(sp.kronsum(K, K), K)), ("-z", eye(m**3)), (f"-({extra})", eye(m**3))]
    return problem(terms, spectrum, disk(spectrum, 120, 55, 0.1), branch_points=(0.0,))


PROBLEMS: dict[str, Callable[..., Problem]] = {
    generator.__name__: generator
    for generator in (
        damped_beam,
        rotor,
        overdamped_chain,
        acoustic_wall,
        massless_nodes,
        quartic,
        shared_vectors,
        delay_heat,
        pole_near,
        pole_inside,
        radiation,
        viscoelastic,
        defective,
        semisimple,
    )
}
SCALABLE = (
    "overdamped_chain",
    "acoustic_wall",
    "delay_heat",
    "radiation",
    "viscoelastic",
    "semisimple",
)
