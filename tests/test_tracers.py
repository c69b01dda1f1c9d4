"""Huang's two algorithms."""

import numpy as np
import pytest

import nyqwidget as nq
from tests.loops import HUANG, NODES_AT_J, SATELLITE, companion, counts

pytestmark = pytest.mark.parametrize("method", ["eigenvector", "jacobian"])


def true_error(result, k):
    root = np.sqrt(k / (result.loci.s[1:-1, None] + 1))
    values = result.loci.values[1:-1]
    return np.minimum(np.abs(values - 4 - root), np.abs(values - 4 + root)).max()


@pytest.mark.parametrize(("k", "verdict"), [(16, "stable"), (36, "unstable"), (25, "marginal")])
def test_his_examples_give_his_verdicts_and_accuracy(method, k, verdict):
    result = nq.analyze(HUANG, params={"K": k}, method=method)
    assert result.verdict == verdict
    assert 1e-4 < true_error(result, k) < 1e-2, "Euler's error, so it did integrate"
    assert result.tracing.error == pytest.approx(true_error(result, k), rel=1e-6)
    assert result.tracing.restarts == 0
    assert 1000 < result.tracing.steps < 20_000


def test_tighter_bounds_and_a_higher_order_are_more_accurate(method):
    def trace(**options):
        return nq.analyze(HUANG, params={"K": 16}, method=method, **options).tracing

    plain, tight, fourth = trace(), trace(step_bounds=(1e-8, 3e-4)), trace(integrator="rk4")
    assert tight.steps > 2 * plain.steps
    assert tight.error < plain.error / 2
    assert fourth.steps < plain.steps / 3
    assert fourth.error < plain.error / 1000


def test_it_restarts_past_an_exceptional_point(method):
    result = nq.analyze(NODES_AT_J, method=method, integrator="rk4")
    assert result.stable
    assert result.tracing.restarts >= 1
    assert result.tracing.error < 1e-4


@pytest.mark.parametrize(
    "loop",
    [
        companion("1/s", 2),
        companion("1/(s+1)", 3),
        "[[1/s, 1/s], [1/s, 1/s]]",
        "[[1, 1], [0, 1]] * 3/(s(s+2))",
        "4e4/((2s+1)(4s+1)(500s+1))",
        "[[0.5/(z-1), 0.1/z], [0.2/(z-0.3), 2/(z+0.5)]]",
        SATELLITE,
    ],
)
def test_it_takes_any_rational_loop(method, loop):
    assert counts(nq.analyze(loop, method=method)) == counts(nq.analyze(loop))


def test_coarse_steps_settle_a_count_only_if_their_error_allows(method):
    loop = "72.00000001/(s(s+1)(s+8))"
    coarse = nq.analyze(loop, method=method, step_bounds=(1, 10))
    s, traced = coarse.loci.s[1:-1], coarse.loci.values[1:-1, 0]
    exact = 72.00000001 / (s * (s + 1) * (s + 8))
    error_over_distance = np.abs((traced - exact) / (1 + exact)).max()
    if method == "jacobian":  # df/dt = −f draws its errors back
        assert error_over_distance < 0.3
        assert counts(coarse) == ("unstable", 1, -1, 2)
    else:
        assert error_over_distance > 0.5
        assert counts(coarse) == ("inconclusive", 1, None, None)
        assert "too coarse" in coarse.notes[0]
    assert nq.analyze(loop, gain=1.0001, method=method, integrator="rk4").verdict == "unstable"


def test_a_tracer_that_runs_out_of_steps_is_inconclusive(method, monkeypatch):
    monkeypatch.setattr("nyqwidget.loci.stepping.MAX_STEPS", 300)
    result = nq.analyze(HUANG, params={"K": 36}, method=method)
    assert counts(result) == ("inconclusive", 0, None, None)
    assert "too coarse" in result.notes[0]


def test_it_refuses_delays(method):
    with pytest.raises(nq.InputError, match="rational"):
        nq.analyze("exp(-s)/s", method=method)
