"""Huang's two algorithms."""

from functools import cache

import numpy as np
import pytest

import nyqwidget as nq
from nyqwidget.loci.huang.residual import estimate_errors
from nyqwidget.loci.tracers import FLOWS
from nyqwidget.result import trace_of
from nyqwidget.scene.compose import PANELS
from nyqwidget.scene.view import View
from tests.loops import HUANG, NODES_AT_J, SATELLITE, companion, counts
from tests.scene.scenes import scene_of

# A Jordan block and a third eigenvalue, in a basis that turns with s.
TURNING_BLOCK = (
    "[[1, 0, 0], [0, 1, 0], [s/(s+2), 2, 1]] * [[3, 1, 1], [0, 3, 1], [0, 0, -0.5]]/(s+1)"
    " * [[1, 0, 0], [0, 1, 0], [-s/(s+2), -2, 1]]"
)


@pytest.fixture(params=list(FLOWS))
def method(request):
    return request.param


@cache
def his_example(method, k):
    return nq.analyze(HUANG, params={"K": k}, method=method)


def scale_rate(monkeypatch, method, factor):
    flow = type(FLOWS[method])
    monkeypatch.setattr(flow, "rate", lambda *args, rate=flow.rate: factor * rate(*args))


def true_error(result, k):
    root = np.sqrt(k / (result.loci.s[1:-1, None] + 1))
    values = result.loci.values[1:-1]
    return np.minimum(np.abs(values - 4 - root), np.abs(values - 4 + root)).max()


@pytest.mark.parametrize(("k", "verdict"), [(16, "stable"), (36, "unstable"), (25, "marginal")])
def test_his_examples_give_his_verdicts_and_accuracy(method, k, verdict):
    result = his_example(method, k)
    assert result.verdict == verdict
    assert 1e-4 < true_error(result, k) < 1e-2, "Euler's error, so it did integrate"
    assert result.tracing.error == pytest.approx(true_error(result, k), rel=1e-6)
    assert trace_of(result).errors.max() == pytest.approx(result.tracing.error, rel=0.05)
    assert result.tracing.restarts == 0
    assert 1000 < result.tracing.steps < 20_000


def test_tighter_bounds_and_a_higher_order_are_more_accurate(method):
    def trace(**options):
        return nq.analyze(HUANG, params={"K": 16}, method=method, **options).tracing

    plain = his_example(method, 16).tracing
    tight, fourth = trace(step_bounds=(1e-8, 3e-4)), trace(integrator="rk4")
    assert tight.steps > 2 * plain.steps
    assert tight.error < plain.error / 2
    assert fourth.steps < plain.steps / 3
    assert fourth.error < plain.error / 1000


def test_it_stands_alone_and_restarts_past_an_exceptional_point(method, monkeypatch):
    def refuse(*_):
        raise AssertionError("the default tracer ran")

    def eigenvalues(matrices):
        solved.append(len(matrices))
        return np.linalg.eigvals(matrices)

    solved = []
    with monkeypatch.context() as patch:
        patch.setattr("nyqwidget.loci.tracers.trace_adaptively", refuse)
        patch.setattr("nyqwidget.loci.adaptive.Samples.__init__", refuse)
        patch.setattr("nyqwidget.loci.spectrum.Spectrum.solve", refuse)
        patch.setattr("nyqwidget.loci.huang.continuation.eigenvalues", eigenvalues)
        result = nq.analyze(NODES_AT_J, method=method, integrator="rk4")
    assert result.stable
    assert result.tracing.restarts == 1
    assert solved == [1, 1], "one QR to start, and one to restart"
    assert result.tracing.error < 1e-4
    assert [x.s for x in result.loci.nodes if x.multiplicity == 2] == pytest.approx([-1j, 1j])
    assert (len(result.loci.segments), len(result.loci.circuits)) == (8, 2)


@pytest.mark.parametrize("factor", [np.nan, 0, -1, 0.5, 1.1, 2])
def test_a_wrong_equation_gets_no_verdict_and_no_restart(method, factor, monkeypatch):
    scale_rate(monkeypatch, method, factor)
    result = nq.analyze(HUANG, params={"K": 16}, method=method, integrator="rk4")
    assert counts(result) == ("inconclusive", 0, None, None)
    assert "broke down at ω" in result.notes[0]
    assert (result.tracing.restarts, result.tracing.error) == (0, np.inf)


def test_a_broken_trace_can_be_drawn_and_is_not_reused(method, monkeypatch):
    with monkeypatch.context() as patch:
        scale_rate(patch, method, np.nan)
        result = nq.analyze("0.5/(z-1)", method=method, integrator="rk4")
    panels = scene_of(result, View(panels=tuple(PANELS))).panels
    assert result.verdict == "inconclusive"
    assert panels["determinant"].title.endswith("1 turn about 0")
    assert result.with_gain(1).stable


@pytest.mark.parametrize(
    "loop",
    [
        "[[1/(s+1), 1], [0, 2/(s+2)]]",  # the branches meet at the start
        "[[0, 1], [0.2(z+1)/z, 0]]",  # and at the end
        "[[0, 1e9], [0.5e-9(s^2+1e18)/(s+1e9)^2, 0]]",
        "[[1/(s+1)], [1/(s+2)], [s/(s+3)]] * [[1, 3, 1/(s+2)]]",
        "[[0, 1], [0.5(s^2+1e-4)/(s+1)^2, 0]]",  # the slopes at the start give no warning
        TURNING_BLOCK,
    ],
)
def test_its_nodes_and_circuits_are_those_of_the_default_tracer(method, loop):
    result, expected = nq.analyze(loop, method=method, integrator="rk4"), nq.analyze(loop)
    assert counts(result) == counts(expected)
    assert repr(result.loci) == repr(expected.loci)
    assert result.tracing.error < 1e-5
    assert result.tracing.restarts <= 1


def test_branches_too_close_to_follow_apart_move_as_one_until_they_part(method):
    loop = "[[0.5, 0], [0, 0.5 + 1e-9/(s+1) - 3e-8s/(s^2 + 1e-8s + 1)]]"
    result = nq.analyze(loop, method=method, integrator="rk4")
    assert counts(result) == ("unstable", 0, -2, 2)
    assert 1 <= result.tracing.restarts <= 3


def test_a_narrow_resonance_does_not_slip_between_steps(method):
    result = nq.analyze("-21e-9s/(s^2 + 14e-9s + 49)", method=method, integrator="rk4")
    assert counts(result) == ("unstable", 0, -2, 2)
    assert np.abs(result.loci.values).max() == pytest.approx(1.5, rel=0.01)


@pytest.mark.parametrize(
    ("matrix", "values", "errors"),
    [
        ([[1, 5], [0, 3]], [1.001, 3], [1e-3, 0]),
        ([[2, 1], [0, 2]], [2.001, 2.001], [1e-3, 1e-3]),
        ([[1, 5], [0, 3]], [1, 1], [2, 2]),  # one eigenvalue is missed, and f does not show it
    ],
)
def test_the_residual_tells_the_error(matrix, values, errors):
    found = estimate_errors(np.array(values, complex), np.array(matrix, complex))
    np.testing.assert_allclose(found, errors, rtol=0.01, atol=1e-12)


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


def test_a_stable_gain_that_the_tracer_cannot_settle_is_explained():
    below, above = (nq.analyze("1/(s+1)^3", gain=k, method="eigenvector") for k in (7.9, 8.1))
    assert below.verdict == above.verdict == "inconclusive"
    assert below.stable_gains == [pytest.approx((-1, 8))]
    assert "listed as stable all the same" in below.notes[-1]
    assert "only the gains that could be confirmed" in above.notes[-1]


def test_a_tracer_that_runs_out_of_steps_is_inconclusive(method, monkeypatch):
    monkeypatch.setattr("nyqwidget.loci.huang.stepping.MAX_STEPS", 300)
    result = nq.analyze(HUANG, params={"K": 36}, method=method)
    assert counts(result) == ("inconclusive", 0, None, None)
    assert "too coarse" in result.notes[0]


def test_restarts_are_bounded(method, monkeypatch):
    monkeypatch.setattr("nyqwidget.loci.huang.continuation.MAX_RESTARTS", 0)
    result = nq.analyze(NODES_AT_J, method=method, integrator="rk4")
    assert result.verdict == "inconclusive"
    assert "more than 0 restarts" in result.notes[0]


def test_it_refuses_delays(method):
    with pytest.raises(nq.InputError, match="rational"):
        nq.analyze("exp(-s)/s", method=method)
