"""Seeded pencils with known spectra, through every goal that products serve.

CASES=2000 in the environment runs more of them, and FIRST=n starts from that seed.
"""

import os
import warnings
from dataclasses import dataclass

import numpy as np
import pytest
from scipy import sparse
from scipy.optimize import linear_sum_assignment
from scipy.sparse.linalg import LinearOperator, aslinearoperator, norm, splu

import rfeast

FIRST = int(os.environ.get("FIRST", "0"))
SEEDS = range(FIRST, FIRST + int(os.environ.get("CASES", "60")))
ACCURACY = 1e-8


@dataclass
class Case:
    a: sparse.csr_array
    b: sparse.csr_array | None
    truth: np.ndarray
    is_hermitian: bool
    k: int


def draw_line(rng, n, k):
    """Real eigenvalues, with copies at and beside the k-th from each end."""
    kind = rng.integers(4)
    x = np.sort(rng.uniform(-1, 1, n))
    values = [x, np.tan(1.5 * x), np.maximum(x + 0.9, 0), np.arcsin(x) + rng.uniform(-2, 2)]
    values = np.sort(values[kind])
    for end in (values, values[::-1]):
        for _ in range(rng.integers(3)):
            first = rng.integers(max(k - 3, 0), k + 2) if rng.integers(2) else rng.integers(k)
            end[first : first + rng.integers(2, 6)] = end[first]
    return values * 10.0 ** rng.choice([0, 0, -6, 7])


def pairs_of_rows(rng, n, block):
    """A banded matrix that mixes random pairs of unknowns by 2 by 2 blocks."""
    i, j = np.argsort(np.arange(n) + rng.uniform(0, 8, n)).reshape(-1, 2).T
    return sparse.csr_array((np.concatenate(block), (np.r_[i, i, j, j], np.r_[i, j, i, j])))


def mix(rng, middle, is_unitary, is_complex):
    n = middle.shape[0]
    order = (
        rng.permutation(n).reshape(2, -1)
        if is_unitary
        else np.add.outer([0, n // 2], rng.permutation(n // 2))
    )
    middle = sparse.csr_array(middle)[order.T.ravel()][:, order.T.ravel()]
    for _ in range(2):
        angle = rng.uniform(0, 2 * np.pi, n // 2)
        c, s = np.cos(angle), np.sin(angle) * (np.exp(1j * angle) if is_complex else 1)
        turn = pairs_of_rows(rng, n, [c, s, -s.conj(), c])
        scale = np.ones(n) if is_unitary else rng.uniform(0.5, 2, n)
        middle = turn @ sparse.diags(scale) @ middle @ sparse.diags(1 / scale) @ turn.conj().T
    return sparse.csr_array(middle)


def draw_case(rng):
    n = 2 * int(rng.choice([200, 600, 2100]))
    k = int(rng.choice([1, 2, 3, 6, 11]))
    is_hermitian, is_complex = rng.random() < 0.5, rng.random() < 0.25
    line = draw_line(rng, n // (1 if is_hermitian else 2), k)
    if is_hermitian:
        truth, middle = line, sparse.diags(line)
    else:
        heights = abs(line).max() * rng.uniform(0, rng.choice([0.02, 0.5]), n // 2)
        heights *= (rng.random(n // 2) < 0.5) & (line != 0)
        heights = heights[np.searchsorted(line, line)]  # copies stay copies
        heights[-1] *= rng.choice([1, 1, 20])
        truth = np.r_[line + 1j * heights, line - 1j * heights]
        turn = sparse.diags(heights)
        middle = sparse.bmat([[sparse.diags(line), turn], [-turn, sparse.diags(line)]])
        if is_complex:
            truth = truth + 0.1j * truth.real
            middle = sparse.diags(truth)
    a, b = mix(rng, middle, is_hermitian, is_complex), None
    if rng.random() < 0.4:
        root = sparse.diags(rng.uniform(0.5, 2, n))
        if rng.integers(2):
            root = root + sparse.diags(rng.uniform(-0.2, 0.2, n - 1), 1)
        a, b = sparse.csr_array(root.T @ a @ root), sparse.csr_array(root.T @ root)
    if is_hermitian:
        a = sparse.csr_array((a + a.conj().T) / 2)
    return Case(a, b, truth, is_hermitian, k)


def check(case, values, vectors, ranks, is_exact):
    """`ranks` are those of the truth. Ties must come too, unless the count is exact."""
    scale = abs(case.truth).max()
    near = np.argsort(ranks)[: 4 * len(values) + 400]
    gaps = abs(values[:, None] - case.truth[near])
    rows, columns = linear_sum_assignment(gaps)
    assert gaps[rows, columns].max() <= ACCURACY * scale
    best = np.sort(ranks)
    slack = ACCURACY * max(abs(best[0]), abs(best[len(values) - 1]), np.median(abs(ranks)))
    assert np.sort(ranks[near[columns]]) == pytest.approx(best[: len(values)], abs=slack)
    if is_exact:
        assert len(values) == case.k
    else:
        assert (ranks <= best[case.k - 1]).sum() <= len(values)
        assert len(values) <= (ranks <= best[case.k - 1] + slack).sum()
    images = vectors if case.b is None else case.b @ vectors
    residuals = np.linalg.norm(case.a @ vectors - images * values, axis=0)
    # A pair at its floor is promised only the backward error.
    mass = 1 if case.b is None else norm(case.b, 1)
    backward = residuals / (norm(case.a, 1) + abs(values) * mass) / np.linalg.norm(vectors, axis=0)
    is_small = residuals <= 1e-9 * scale * np.linalg.norm(images, axis=0)
    assert (is_small | (backward <= 1e-10)).all()
    if case.is_hermitian and is_exact:
        assert vectors.conj().T @ images == pytest.approx(np.eye(case.k), abs=1e-8)
    assert np.linalg.svd(vectors / np.linalg.norm(vectors, axis=0), compute_uv=False)[-1] > 1e-8


def as_operator(matrix):
    return None if matrix is None else aslinearoperator(matrix)


def ask_solve(case, rng):
    z = case.truth
    ranks = {"rightmost": -z.real, "leftmost": z.real, "largest": -abs(z)}
    if case.is_hermitian:
        ranks |= {"lowest": z.real, "highest": -z.real}
    name = str(rng.choice(list(ranks)))
    if (ranks[name] <= np.sort(ranks[name])[case.k - 1]).sum() > 30:
        name = "largest"
    form = rng.choice(["auto", "products", "operator", "krylov"])
    result = rfeast.solve(
        as_operator(case.a) if form == "operator" else case.a,
        case.b,
        engine="auto" if form == "operator" else form,
        hermitian=case.is_hermitian,
        seed=int(rng.integers(1000)),
        **{name: case.k},
    )
    check(case, result.values, result.vectors, ranks[name], False)


def ask_scipy(case, rng):
    z, arguments = case.truth, {}
    if rng.random() < 0.4:
        sigma = rng.choice(z).real + 1e-4 * abs(z).max() * rng.normal()
        mass = sparse.identity(len(z)) if case.b is None else case.b
        factors = splu(sparse.csc_matrix(case.a - sigma * mass))
        inverse = LinearOperator(case.a.shape, factors.solve, dtype=case.a.dtype)
        arguments, z = {"sigma": sigma, "OPinv": inverse}, 1 / (z - sigma)
    ranks = {"LM": -abs(z), "LR": -z.real, "SR": z.real}
    which = str(rng.choice(list(ranks)))
    call = rfeast.eigsh if case.is_hermitian else rfeast.eigs
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", rfeast.RfeastWarning)
        values, vectors = call(
            as_operator(case.a) if rng.integers(3) else case.a,
            case.k,
            as_operator(case.b) if arguments else case.b,
            which=which.replace("R", "A") if case.is_hermitian else which,
            rng=rng,
            **arguments,
        )
    check(case, values, vectors, ranks[which], True)


def run_case(seed):
    rng = np.random.default_rng(seed)
    (ask_solve if seed % 2 else ask_scipy)(draw_case(rng), rng)


def test_no_answer_is_wrong_and_few_are_declined():
    declined = []
    for seed in SEEDS:
        try:
            run_case(seed)
        except rfeast.NoConvergence as refusal:
            declined.append((seed, str(refusal)))
        except Exception as fault:
            raise AssertionError(f"seed {seed}") from fault
    print(f"{len(SEEDS) - len(declined)} right, and declined: {declined}")
    assert len(declined) <= len(SEEDS) // 50
