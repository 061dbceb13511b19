"""Sweeps against modes whose whole curves are known, and derivatives against differences."""

import numpy as np
import pytest
from scipy import linalg, sparse
from scipy.special import lambertw

import rfeast


def chain(n):
    """The second difference, and its eigenvalues."""
    values = 4 * np.sin(np.arange(1, n + 1) * np.pi / (2 * n + 2)) ** 2
    return sparse.diags([-1.0, 2.0, -1.0], [-1, 0, 1], shape=(n, n)), values


def assert_follows(swept, curves, accuracy=1e-8):
    """Each column lies on one of the true curves, and no two on the same."""
    free = list(range(curves.shape[1]))
    for column in swept.values.T:
        seen = ~np.isnan(column)
        errors = abs(curves[seen][:, free] - column[seen, None]).max(axis=0)
        assert errors.min() <= accuracy * abs(column[seen]).max()
        free.pop(int(errors.argmin()))


def membrane(side, stretches):
    """Its modes cross as it is stretched, and are double where it is square."""
    K, values = chain(side)
    curves = np.array([np.add.outer(values, p * values).ravel() for p in stretches])
    return (lambda p: sparse.kronsum(p * K, K, format="csr")), curves


@pytest.mark.parametrize("side", [8, 30])
@pytest.mark.parametrize("stretches", [np.linspace(0.5, 2, 13), np.linspace(1, 3, 9)])
def test_crossings_also_on_a_step_and_at_the_start(side, stretches):
    model, curves = membrane(side, stretches)
    swept = rfeast.sweep(model, stretches, lowest=8)
    assert_follows(swept, curves)
    assert swept.values.shape[1] > 8
    for step, result in enumerate(swept.results):
        row, places = swept.values[step], swept.indices[step]
        assert np.sort(row[places >= 0])[:8] == pytest.approx(np.sort(curves[step])[:8])
        assert (result.values[places[places >= 0]] == row[places >= 0]).all()


def test_a_mode_that_returns_has_its_old_column():
    stretches = [0.7, 1.3, 2.1, 3.3, 2.1, 1.3, 0.7]
    model, curves = membrane(20, stretches)
    swept = rfeast.sweep(model, stretches, interval=(0, 0.45))
    assert_follows(swept, curves)
    assert np.isnan(swept.values[3]).any()
    np.testing.assert_allclose(swept.values[0], swept.values[-1])


@pytest.mark.parametrize("seed", range(12))
def test_random_lines_in_a_turning_basis(seed):
    rng = np.random.default_rng(seed)
    n, steps = 40, np.linspace(0, 1, 25)
    is_general = seed % 2
    starts, slopes = rng.uniform(1, 10, n), rng.uniform(-3, 3, n)
    starts = starts + 1j * is_general * rng.uniform(-1, 1, n) if is_general else starts
    starts[1], slopes[1] = starts[0], slopes[0]
    turn = rng.standard_normal((n, n)) / np.sqrt(n)
    basis = np.eye(n) + 0.6 * is_general * rng.standard_normal((n, n)) / np.sqrt(n)
    units = 10 ** rng.uniform(-3, 3, n)

    def model(p):
        X = basis @ linalg.expm(p * (turn - turn.T))
        A = X @ np.diag(starts + p * slopes) @ (linalg.inv(X) if is_general else X.T)
        return units[:, None] * (A if is_general else (A + A.T) / 2) * units, np.diag(units**2)

    swept = rfeast.sweep(model, steps, center=starts[0], radius=2)
    assert_follows(swept, starts + np.outer(steps, slopes))


def test_whirl_modes_part_at_rest_and_cross():
    """z^2 + i g p z + k = 0 for each whirling mode of an isotropic rotor."""
    K, k = chain(60)
    eye, speeds = sparse.identity(60), np.linspace(0, 0.2, 21)
    G = sparse.bmat([[None, eye], [-eye, None]])
    swept = rfeast.sweep(
        lambda p: [sparse.block_diag([K, K]), p * G, sparse.identity(120)],
        speeds,
        rectangle=(-0.1, 0.1, 0.005, 0.3),
    )
    root = np.sqrt(speeds[:, None] ** 2 / 4 + k)
    assert_follows(swept, 1j * np.hstack([root + speeds[:, None] / 2, root - speeds[:, None] / 2]))


def test_roots_that_share_a_vector_are_told_apart_by_their_values():
    K, k = chain(30)
    dampings = np.linspace(0.01, 0.15, 8)
    eye = sparse.identity(30)
    swept = rfeast.sweep(lambda c: [K, c * eye, eye], dampings, nearest=8, center=0)
    root = np.sqrt(dampings[:, None] ** 2 / 4 - k + 0j)
    assert swept.values.shape == (8, 8)
    assert_follows(swept, np.hstack([root, -root]) - dampings[:, None] / 2)


def test_the_roots_of_a_delay_equation():
    gains, one = np.linspace(1, 3, 9), np.eye(1)
    swept = rfeast.sweep(lambda g: [(one, "z"), (g * one, "exp(-z)")], gains, center=0, radius=16)
    assert_follows(swept, lambertw(-gains[:, None], np.arange(-4, 4)))


def test_a_step_across_a_veering_is_reported():
    def model(p):
        return np.array([[2 + p, 0.01, 0], [0.01, 2 - p, 0], [0, 0, 9]])

    with pytest.warns(rfeast.RfeastWarning, match="uncertain"):
        swept = rfeast.sweep(model, [-1, 0, 1], lowest=3)
    assert swept.uncertain.tolist() == [[False] * 3, [True, True, False], [True, True, False]]
    assert not rfeast.sweep(model, np.linspace(-0.05, 0.05, 41), lowest=3).uncertain.any()


def test_a_like_mode_that_takes_anothers_place_is_reported():
    """The two vectors are 23 degrees apart, and only the nearer mode is wanted."""
    X = np.array([[1, 0.92], [0, 0.39]])
    A = X @ np.diag([640.0, 1356.0]) @ linalg.inv(X)
    with pytest.warns(rfeast.RfeastWarning, match="uncertain"):
        swept = rfeast.sweep(
            lambda q: A + q * np.eye(2), range(0, 700, 100), nearest=1, center=1300
        )
    assert np.flatnonzero(swept.uncertain.any(axis=1)).tolist() == [4]


def test_a_failed_step_loses_no_other():
    stretches = np.linspace(0.6, 1.8, 7)
    good, curves = membrane(12, stretches)

    def model(p):
        if p == stretches[4]:
            raise OSError("the mesher has crashed")
        return good(p) * (np.nan if p == stretches[1] else 1)

    with pytest.warns(rfeast.RfeastWarning, match="step 4 failed: OSError: the mesher"):
        swept = rfeast.sweep(model, stretches, lowest=5)
    assert set(swept.failures) == {1, 4}
    assert np.isnan(swept.values[[1, 4]]).all()
    assert_follows(swept, curves)
    with pytest.raises(ValueError, match=r"not Hermitian.*leftmost=K"):
        rfeast.sweep(lambda p: np.array([[0, p], [-p, 0]]), [1, 2], lowest=1)


@pytest.mark.filterwarnings("ignore:some matches are uncertain")
@pytest.mark.parametrize("seed", range(6))
def test_each_step_is_what_a_cold_solve_gives(seed):
    """The pattern, the units and the symmetry jump, and modes arrive that no last vector has."""
    rng = np.random.default_rng(seed)
    K = chain(24)[0]
    base, steps = sparse.kronsum(K, 1.3 * K), []
    for step in range(10):
        i, j = rng.choice(576, 2, replace=False)
        link = sparse.coo_matrix(([1.0, 1, -1, -1], ([i, j, i, j], [i, j, j, i])), base.shape)
        A = sparse.block_diag([base + (step % 3 == 2) * link, chain(3)[0] * rng.uniform(0.01, 2)])
        D = sparse.diags(10 ** rng.uniform(-5, 5, 579) if step % 4 == 3 else np.ones(579))
        drift = sparse.diags([0.01 * (seed % 2) * (step > 4)], [1], shape=A.shape)
        steps.append((D @ (A + drift) @ D, D @ D))
    request = {"nearest": 6, "center": 0} if seed % 2 else {"lowest": 6}
    swept = rfeast.sweep(lambda k: steps[k], range(10), **request)
    assert not swept.failures
    for (A, B), result in zip(steps, swept.results, strict=True):
        assert result.values == pytest.approx(rfeast.solve(A, B, **request).values, rel=1e-8)


def test_a_finer_mesh_is_matched_by_value_and_reported():
    with pytest.warns(rfeast.RfeastWarning, match="uncertain"):
        swept = rfeast.sweep(lambda n: chain(n)[0] * (n + 1) ** 2, [50, 100, 200], lowest=3)
    assert swept.values == pytest.approx(np.pi**2 * np.array([[1, 4, 9]] * 3), rel=0.01)


def test_progress_and_plots(capsys):
    swept = rfeast.sweep(lambda k: np.diag([k[0], 2.5]), [(1, 0), (3, 0)], lowest=2, progress=True)
    assert "step 1 of 2" in capsys.readouterr().err
    ax = swept.plot()
    assert (ax.get_xlabel(), ax.lines[0].get_ydata().tolist()) == ("step", [1, 3])
    locus = rfeast.sweep(lambda p: np.array([[p, 1], [-1, p]]), [0, 0.1], center=0, radius=2).plot()
    assert locus.lines[0].get_xydata() == pytest.approx(np.array([[0, -1], [0.1, -1]]))


def slopes_by_differences(solve, step=1e-6):
    values = solve(0).values
    ends = [solve(p).values for p in (step, -step)]
    after, before = (end[abs(np.subtract.outer(end, values)).argmin(axis=0)] for end in ends)
    return (after - before) / (2 * step)


def test_derivatives_of_a_general_pencil_and_a_polynomial():
    rng = np.random.default_rng(0)
    A, B, dA, dB = rng.standard_normal((4, 20, 20))
    wanted = {"nearest": 5, "center": 0.2j, "left_vectors": True}

    def pencil(p):
        return rfeast.solve(A + p * dA, B + p * dB, **wanted)

    def polynomial(p):
        return rfeast.solve_polynomial([A + p * dA, B, np.eye(20) + p * dB], **wanted)

    def delay(p):
        return rfeast.solve_nonlinear([(A, 1), (B, "z"), ((1 + p) * dA, "exp(-z)")], **wanted)

    for solve, changes in (
        (pencil, (dA, dB)),
        (polynomial, ([dA, None, dB],)),
        (delay, ([None, None, dA],)),
    ):
        assert solve(0).derivatives(*changes) == pytest.approx(
            slopes_by_differences(solve), rel=1e-4
        )
    with pytest.raises(ValueError, match="left_vectors=True"):
        rfeast.solve(A, B, nearest=2, center=0).derivatives(dA)
    with pytest.raises(TypeError, match="all 3 matrices"):
        polynomial(0).derivatives(dA)


def test_derivatives_at_a_multiple_eigenvalue():
    K, k = chain(20)
    result = rfeast.solve(sparse.kronsum(K, K), lowest=3)
    assert result.derivatives(sparse.kronsum(K, 0 * K)) == pytest.approx(k[[0, 0, 1]])


def test_derivatives_of_a_symmetric_part_that_is_driven_one_way():
    # The feedback p closes the loop: det = ((2 - z)^2 - 1)(5 - z) - p (2 - z).
    A = [[2, 1, 1], [1, 2, 0], [0, 0, 5]]
    feedback = [[0, 0, 0], [0, 0, 0], [1, 0, 0]]
    with pytest.raises(ValueError, match="left_vectors=True"):
        rfeast.solve(A, center=2, radius=2).derivatives(feedback)
    result = rfeast.solve(A, center=2, radius=2, left_vectors=True)
    assert result.derivatives(feedback) == pytest.approx([-1 / 8, -1 / 4])


def test_derivatives_after_products_need_no_left_vectors():
    K, k = chain(400)
    result = rfeast.solve(K, highest=2, engine="products")
    assert result.derivatives(K) == pytest.approx(k[-2:])


def test_a_defective_eigenvalue_has_no_derivative():
    result = rfeast.solve([[1, 1, 0], [0, 1, 0], [0, 0, 3]], center=2, radius=2, left_vectors=True)
    slopes = result.derivatives([[0, 0, 0], [1, 0, 0], [0, 0, 2]])
    np.testing.assert_allclose(slopes, [np.nan, np.nan, 2])
    critical = rfeast.solve_polynomial([[[1]], [[2]], [[1]]], center=0, radius=2, left_vectors=True)
    assert np.isnan(critical.derivatives([None, [[1]], None])).all()


def test_the_order_of_the_equations_changes_no_match():
    n = 40
    rng = np.random.default_rng(1)
    shapes = np.logspace(-4, 4, n)[:, None] * np.linalg.qr(rng.normal(size=(n, n)))[0]
    mass = np.diag(np.logspace(-8, 8, n))

    def swept(rows):
        def model(p):
            values = np.r_[1 + p, 2 - p, 1.2 + p / 2, 2.3 - 1.2 * p, 14 : n + 10]
            return (shapes * values @ shapes.T)[rows], mass[rows]

        return rfeast.sweep(model, np.linspace(0.013, 1.013, 4), center=1.5, radius=2)

    plain, shuffled = swept(np.arange(n)), swept(rng.permutation(n))
    assert shuffled.values == pytest.approx(plain.values)
    assert shuffled.similarity[1:] == pytest.approx(1, abs=1e-6)
    assert not shuffled.uncertain.any()
