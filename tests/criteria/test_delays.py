"""Loops with delays, and sampled loops."""

import numpy as np
import pytest
from scipy.special import lambertw

import nyqwidget as nq
from nyqwidget.criteria.delayed import DelayedStudy
from nyqwidget.input.examples import EXAMPLES
from nyqwidget.result import gains_of
from tests.loops import counts
from tests.properties.checks import turns_of_curve


def unstable_roots(pole, gain, delay):
    """Count the roots of s − pole + gain·exp(−delay·s) with Re s > 0, by Lambert's W."""
    roots = pole + lambertw(-gain * delay * np.exp(-pole * delay), np.arange(-300, 301)) / delay
    return np.count_nonzero(roots.real > 0)


@pytest.mark.parametrize("pole", [-2, 0, 0.5])
@pytest.mark.parametrize("gain", [-3, 0.2, 1, 2.5, 40, 300])
def test_a_delayed_lag_against_lambert(pole, gain):
    result = nq.analyze("exp(-0.8s)/(s - p)", params={"p": pole}, gain=gain)
    assert result.closed_loop_unstable == unstable_roots(pole, gain, 0.8)
    assert turns_of_curve(result) == result.encirclements


def test_a_matrix_with_a_different_delay_in_each_channel():
    plant = "[[1, 1], [1, 2]] * [[3exp(-s)/s, 0], [0, 9exp(-0.4s)/(s-1)]] * [[2, -1], [-1, 1]]"
    result = nq.analyze(plant)
    assert result.open_loop_unstable == 2
    assert result.closed_loop_unstable == unstable_roots(0, 3, 1) + unstable_roots(1, 9, 0.4) == 4


def test_wood_and_berrys_column():
    example = EXAMPLES["Wood–Berry column (delays)"]
    result = nq.analyze(example.plant, example.controller)
    assert counts(result) == ("stable", 2, 2, 0)
    ((low, high),) = result.stable_gains
    assert low == 0
    assert result.with_gain(high * 0.9999).stable
    assert result.with_gain(high * 1.0001).closed_loop_unstable == 2


@pytest.mark.parametrize(
    ("loop", "expected"),
    [
        ("(2 - 2exp(-s))/(s(s+1))", ("stable", 0, 0, 0)),
        ("(1 - exp(-s))/s^2", ("stable", 1, 1, 0)),
        ("[[exp(-s), exp(-2s)], [exp(-2s), exp(-3s)]] * 0.1/s", ("stable", 1, 1, 0)),
        ("[[0, exp(-s)/s], [0, 0]]", ("marginal", 1, 0, None)),
        ("1e-12exp(-s)/s", ("stable", 1, 1, 0)),
        ("-exp(-s)/(s+1)", ("marginal", 0, None, None)),
        ("(pi/2) exp(-s)/s", ("marginal", 1, None, None)),
        ("-0.5exp(-s)/(s^2+1)", ("stable", 2, 2, 0)),
        ("0.5exp(-s)", ("stable", 0, 0, 0)),
        ("3 + exp(-s)/(s+1)", ("stable", 0, 0, 0)),
        ("-1 + exp(-s)/(s+1)", ("ill-posed", 0, None, None)),
        ("2exp(-s)", ("inconclusive", 0, None, None)),
    ],
)
def test_awkward_delayed_loops(loop, expected):
    assert counts(nq.analyze(loop)) == expected


def test_a_removable_singularity_is_traced_through():
    loci = nq.analyze("(1 - exp(-2s))/s").loci
    np.testing.assert_allclose(
        np.abs(loci.values[1:-1, 0]), 2 * np.abs(np.sinc(loci.omega[1:-1] / np.pi)), atol=1e-12
    )


@pytest.mark.parametrize(("inner", "gain"), [(0.5, 1), (3, 0.1), (3, 5), (12, 1)])
def test_a_delay_in_a_denominator(inner, gain):
    result = nq.analyze("1/(s + a exp(-s))", params={"a": inner}, gain=gain)
    assert result.open_loop_unstable == unstable_roots(0, inner, 1)
    assert result.closed_loop_unstable == unstable_roots(-gain, inner, 1)


def test_a_smith_predictor_is_stable_at_a_gain_that_plain_control_is_not():
    plant = "exp(-2s)/(s+1)"
    assert not nq.analyze(plant, "4(1 + 1/s)").stable
    assert nq.analyze(plant, "4(1 + 1/s)/(1 + 4(1 - exp(-2s))/s)").stable


def test_a_range_ends_where_a_locus_meets_minus_one_on_an_indentation():
    loop = """[0.35exp(-0.2s)/(s(s+3.95)), 0.49exp(-1.1s)/((s+1.13)(s+2.96))
               -0.61exp(-0.3s)/(s(s+4.81)), 4.94exp(-0.5s)/(s+3.82)]"""
    # As s → 0, [[a/s, b], [c/s, d]] has one finite eigenvalue, d − bc/a.
    a, b, c, d = 0.35 / 3.95, 0.49 / (1.13 * 2.96), -0.61 / 4.81, 4.94 / 3.82
    assert nq.analyze(loop).stable_gains[0][1] == pytest.approx(-1 / (d - b * c / a), rel=1e-9)


def test_a_state_space_plant_takes_a_delay_as_its_controller():
    result = nq.analyze(([[0.5]], [[1]], [[2.5]], 0), "exp(-0.8s)")
    assert result.closed_loop_unstable == unstable_roots(0.5, 2.5, 0.8)


@pytest.mark.parametrize(
    ("loop", "expected"),
    [
        ("1/(z-1)", ("stable", 1, 1, 0)),
        ("2/(z-1)", ("marginal", 1, None, None)),
        ("3/(z-1)", ("unstable", 1, 0, 1)),
        ("-0.5/(z+1)", ("stable", 1, 1, 0)),
        ("0.5/(z+1)", ("unstable", 1, 0, 1)),
        ("-0.5/(z^2+1)", ("stable", 2, 2, 0)),
        ("0.9z^-40", ("stable", 0, 0, 0)),
        ("1.1z^-40", ("unstable", 0, -40, 40)),
        ("-z/(z-0.5)", ("ill-posed", 0, None, None)),
        ("[[1, 1], [1, 1]] * 0.2/(z-1)", ("stable", 1, 1, 0)),
    ],
)
def test_sampled_loops(loop, expected):
    result = nq.analyze(loop, dt=0.1)
    assert counts(result) == expected
    if result.encirclements is not None:
        assert turns_of_curve(result) == result.encirclements


def test_a_sampled_contour_is_the_unit_circle_up_to_nyquists_frequency():
    result = nq.analyze("0.4/(z-0.5)", dt=0.01)
    np.testing.assert_allclose(result.loci.s, np.exp(0.01j * result.loci.omega), atol=1e-15)
    assert result.loci.omega[-1] == np.pi / 0.01 == -result.loci.omega[0]
    assert result.margins.phase_crossovers[0].omega == pytest.approx(np.pi / 0.01)


@pytest.mark.parametrize("gain", [1e-6, 1e-2, 0.3])
def test_an_indentation_keeps_clear_of_a_closed_loop_pole_that_is_never_computed(gain):
    result = nq.analyze("exp(-s)/s", gain=gain)
    nearest_pole = lambertw(-gain).real
    assert nearest_pole < result.loci.s.real.min() < nearest_pole / 100
    assert result.stable


@pytest.mark.parametrize("lag", [1e-2, 1.5e-3, 1e-3, 1e-6])
@pytest.mark.parametrize("gain", [1, 4])
def test_a_lag_so_fast_that_a_delay_overflows_at_its_pole(lag, gain):
    """The loop is triangular, so it has the roots of its diagonal, which the lag hardly moves."""
    result = nq.analyze(f"[[exp(-s), 1], [0, exp(-1.41s)]] / (s+1) / ({lag}s+1)", gain=gain)
    assert result.closed_loop_unstable == sum(unstable_roots(-1, gain, x) for x in (1, 1.41))


def test_stable_gains_run_right_up_to_where_the_bound_fails():
    """The entries' sizes have the eigenvalue 1 + √0.2."""
    result = nq.analyze("[[exp(-s), 1], [0.2, exp(-2s)]]", gain=0.1)
    assert result.stable_gains[0][1] == pytest.approx(1 / (1 + np.sqrt(0.2)), rel=2e-9)


def test_stable_gains_that_run_past_what_can_be_counted_are_not_called_complete(monkeypatch):
    """All below 1 are stable. Verdicts near the last that can be counted are slow, so are few."""
    made, judge = [], DelayedStudy.judge
    monkeypatch.setattr(DelayedStudy, "judge", lambda *args: made.append(1) or judge(*args))
    result = nq.analyze("exp(-s)/(1e-5s+1)", gain=0.1)
    ((low, high),) = result.stable_gains
    assert -1 < low < -0.9
    assert 0.9 < high < 1
    assert len(made) < 15
    assert result.with_gain(high).stable
    assert result.with_gain(1.002 * high).verdict == "inconclusive"
    assert not gains_of(result).is_complete


def test_stable_gains_that_end_where_a_pole_meets_an_integrator_of_lower_rank():
    """The eigenvalues are the two scalars, and the second is −3/4 at s = 0."""
    result = nq.analyze("5exp(-0.1s)/s * [[2, 1], [-2, -1]] - 3/(s+4) * [[-1, -1], [2, 2]]")
    ((low, high),) = result.stable_gains
    assert low == 0
    assert 4 / 3 - 1e-6 < high <= 4 / 3
