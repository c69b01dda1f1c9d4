"""A stack's eigenvalues agree with QR, or are left to it."""

import numpy as np
import pytest

import nyqwidget as nq
from nyqwidget.loci.characteristic import solve_stack
from tests.loops import random_state_space


def random_stack(size):
    return np.random.default_rng(size).normal(size=(200, size, size, 2)).view(complex)[..., 0]


def relative_errors(values, matrices):
    direct = np.linalg.eigvals(matrices)
    return np.abs(values[:, :, None] - direct[:, None]).min(axis=1) / np.abs(direct)


@pytest.mark.parametrize("size", [4, 5, 7])
@pytest.mark.parametrize("scale", [1e-100, 1, 1e100])
@pytest.mark.parametrize("part", [np.asarray, np.real])
def test_most_of_an_ordinary_stack_is_solved_to_full_precision(size, scale, part):
    matrices = scale * part(random_stack(size))
    values, failed = solve_stack(matrices)
    assert failed.mean() < 0.25
    assert relative_errors(values, matrices)[~failed].max() < 1e-12


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "spoil",
    [
        np.zeros_like,
        np.triu,
        lambda x: x[:, :, :1] * x[:, :1],  # of rank 1
        lambda x: x * 100.0 ** np.arange(5),  # graded
        lambda x: x * 100.0 ** (np.arange(5) - np.arange(5)[:, None]),  # in awkward units
        lambda x: np.linalg.solve(x, (np.eye(5) + np.eye(5, k=1)) @ x),  # a Jordan block
        lambda x: np.tril(x, -1) + np.diag(1 + 1e-3 * np.arange(5)),
    ],
)
def test_what_would_lose_digits_is_left_for_qr(spoil):
    assert solve_stack(spoil(random_stack(5)))[1].all()


def test_the_loci_of_a_middling_loop_agree_with_qr():
    a, b, c, _ = model = random_state_space(5, 20, seed=1)
    loci = nq.analyze(model).loci
    matrices = c @ np.linalg.solve(loci.s[1:-1, None, None] * np.eye(20) - a, b[None])
    assert relative_errors(loci.values[1:-1], matrices).max() < 1e-11
