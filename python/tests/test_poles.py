"""Eigenvalues that poles can hide: beside one, between two, and in a region that dwarfs them."""

import os

import numpy as np
import pytest
from numpy.polynomial import Polynomial
from scipy.optimize import linear_sum_assignment

import rfeast

ONE, EYE, FIRST, SECOND = np.eye(1), np.eye(2), np.diag([1.0, 0.0]), np.diag([0.0, 1.0])
Z = Polynomial([0, 1])


def scalar(*functions):
    return [(ONE, function) for function in functions]


def roots_of(degree, value):
    return complex(value) ** (1 / degree) * np.exp(2j * np.pi * np.arange(degree) / degree)


def assert_solved(terms, truth, radius, accuracy=1e-7):
    found = rfeast.solve_nonlinear(terms, center=0, radius=radius).values
    assert len(found) == len(truth)
    errors = abs(np.subtract.outer(found, truth)) / np.abs(truth)
    assert errors[linear_sum_assignment(errors)].max(initial=0) <= accuracy


def assert_not_miscounted(terms, count, radius):
    try:
        found = rfeast.count_nonlinear(terms, center=0, radius=radius)
    except rfeast.UndecidedError:
        return
    assert found == count


CASES = {
    "two orders": ([(EYE, 1), (FIRST, "0.25/z^2"), (SECOND, "1e-5/z")], [0.5j, -0.5j, -1e-5], 1),
    "a fourth order": (
        [(EYE, 1), (FIRST, "0.25/z^4"), (SECOND, "1e-3/z")],
        [*roots_of(4, -0.25), -1e-3],
        1,
    ),
    "one behind another": ([(EYE, 1), (FIRST, "-1e-6/z"), (SECOND, "-1e-9/z")], [1e-6, 1e-9], 1),
    "between two": (scalar(1, "1/(z-1)", "1/(z-1.000001)"), [1.0000005, -0.9999995], 2),
    "between two, from afar": (scalar("1+1/(z-1)+1/(z-1.00001)"), [1.000005, -0.999995], 200),
    "a control loop": (
        scalar("1+10/((z+1)*(z+2)*(z+3)*(z+4))"),
        (Polynomial.fromroots([-1, -2, -3, -4]) + 10).roots(),
        1e4,
    ),
    "a fifth order": (scalar("1+1/z^5"), roots_of(5, -1), 1e3),
    "a negative power": (scalar("z+z^-2"), roots_of(3, -1), 3e4),
    "a weak pole": (scalar("z+1e-6/(z-1)"), np.roots([1, -1, 1e-6]), 2),
    "a Maxwell term": (scalar(1, "z^2", "-100/(z+1000)"), np.roots([1, 1000, 1, 900]), 2000),
    "a removable one": (scalar("(1-cos(z))/z/z-0.25"), [], 1),
    "a removable cut": (scalar("sin(sqrt(z))/sqrt(z)"), [np.pi**2], 20),
    "a pole that cancels": (scalar("1/(1+1/z)", -0.25), [1 / 3], 2),
    "an expanded square": (scalar("1/(z^2-2*z+1)", -4), [0.5, 1.5], 2),
    "almost real": (scalar("z^8+1e-6i", 1), roots_of(8, -1 - 1e-6j), 100),
    "an almost real callback": (scalar(lambda z: z**8 + 1e-6j, 1), roots_of(8, -1 - 1e-6j), 100),
    "a lone function": (scalar("z^4-1"), roots_of(4, 1), 1e3),
}


@pytest.mark.parametrize("name", CASES)
def test_none_is_hidden(name):
    terms, truth, radius = CASES[name]
    assert_solved(terms, truth, radius)
    assert_not_miscounted(terms, len(truth), radius)


def draw_poles(rng):
    """1 + sum c / (z - p) with c > 0 has a root left of each pole. The rows may be mixed."""
    n = rng.integers(1, 4)
    mixing = np.linalg.qr(rng.standard_normal((n, n)))[0] if rng.integers(2) else np.eye(n)
    terms, count = [(np.eye(n), 1)], 0
    for row in mixing:
        first, gaps = rng.integers(2), 10 ** rng.uniform(-8, 0, rng.integers(1, 4))
        poles = np.unique(first + np.cumsum(gaps) * rng.integers(2))
        texts = [f"{10 ** rng.uniform(-7, 0)!r}/(z-{float(p)!r})" for p in poles]
        count += len(texts)
        terms += [
            (np.outer(row, row), f) for f in (texts if rng.integers(2) else ["+".join(texts)])
        ]
    return terms, count, 10 ** rng.uniform(1, 5)


def test_poles_of_all_strengths_and_spacings():
    """A root within a few roundings of its pole may be declined, but never lost."""
    cases, declined = int(os.environ.get("CASES", "40")), 0
    for seed in range(cases):
        terms, count, radius = draw_poles(np.random.default_rng(seed))
        try:
            found = len(rfeast.solve_nonlinear(terms, center=0, radius=radius, seed=seed))
        except (rfeast.NoConvergence, ValueError):
            declined += 1
            continue
        assert found == count, seed
        assert_not_miscounted(terms, count, radius)
    print(f"{declined} of {cases} were declined")
    assert declined <= 0.15 * cases


@pytest.mark.parametrize("text", ["exp(1e-12/z)", "0.01/z^8"])
def test_other_singularities_are_refused(text):
    with pytest.raises(ValueError, match=r"singularity|not finite|not analytic"):
        rfeast.solve_nonlinear(scalar(text, -2), center=0, radius=1)


def test_a_pole_just_outside_hides_nothing():
    found = rfeast.solve_nonlinear(scalar("1+1/z^5"), rectangle=(0.5, 2000, -900, 1100)).values
    assert np.sort(found.imag) == pytest.approx(np.sin([-np.pi / 5, np.pi / 5]))
