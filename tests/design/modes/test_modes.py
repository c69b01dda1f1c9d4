import pickle

import control
import numpy as np
import pytest
from scipy.special import lambertw

import nyqwidget as nq
from nyqwidget.design.modes.root_locus import find_root_locus
from nyqwidget.design.modes.zeros import transmission_zeros
from nyqwidget.result import case_of, critical_poles
from tests.loops import HUANG, SATELLITE, WOOD_BERRY, random_state_space, wood_berry


def poles_of(result):
    return np.array([x.pole for x in result.modes])


def assert_same_points(found, expected, tolerance):
    assert len(found) == len(expected)
    distances = np.abs(np.subtract.outer(found, expected))
    assert not len(found) or max(distances.min(0).max(), distances.min(1).max()) < tolerance


def test_frequency_and_damping_of_a_second_order_loop():
    upper, lower = nq.analyze("25/(s(s+6))").modes
    assert (upper.pole, lower.pole) == pytest.approx((-3 + 4j, -3 - 4j))
    assert (upper.omega, lower.omega, upper.damping) == pytest.approx((4, 4, 0.6))
    assert upper.participation == pytest.approx([1])


def test_a_sampled_pole_is_read_through_its_logarithm():
    modes = nq.analyze("[[1.5/z, 0], [0, 1/(z-1)]]", dt=0.1).modes
    assert [x.pole for x in modes] == [-1.5, 0]
    assert modes[0].omega == pytest.approx(10 * np.pi)
    assert modes[0].damping == pytest.approx(-np.log(1.5) / np.hypot(np.log(1.5), np.pi))
    assert (modes[1].omega, modes[1].damping) == (0, 1)
    assert np.array([x.participation for x in modes]) == pytest.approx(np.eye(2))


@pytest.mark.parametrize("seed", range(3))
def test_participation_is_the_slope_of_the_eigenvalue(seed):
    a, b, c, d = random_state_space(3, 5, seed)
    for mode in nq.analyze((a, b, c, d)).modes:
        loop = c @ np.linalg.solve(mode.pole * np.eye(5) - a, b)
        moved = [np.linalg.eigvals(loop + np.diag(1e-7 * x)) + 1 for x in np.eye(3)]
        slopes = [x[np.abs(x).argmin()] / 1e-7 for x in moved]
        assert mode.participation == pytest.approx(slopes, abs=1e-4)
        assert mode.participation.sum() == pytest.approx(1)


def test_a_repeated_pole_and_one_that_no_loop_moves():
    assert nq.analyze(SATELLITE).modes[0].participation == pytest.approx([0.5, 0.5])
    moved, fixed = nq.analyze(HUANG, params={"K": 36}).modes
    assert (moved.pole, fixed.pole) == pytest.approx((0.44, -2))
    assert moved.participation == pytest.approx([0.5, 0.5])
    assert not fixed.participation.any()
    assert "no loop moves it" in repr(fixed)


@pytest.mark.parametrize("k", [1e-3, 0.2, 1, np.pi / 2, 2, 20, 300, -0.5])
def test_the_roots_with_a_delay_are_lamberts(k):
    result = nq.analyze("exp(-s)/s", gain=k)
    found, exact = poles_of(result), lambertw(-k, np.arange(-400, 401))
    assert len(found) >= 3 + (result.closed_loop_unstable or 0)
    assert abs(found[0] - lambertw(-k)) < 1e-9
    assert_same_points(found, exact[exact.real > found[-1].real - 1e-6], 1e-9)
    assert sum(x.damping < 0 for x in result.modes) == (result.closed_loop_unstable or 0)


def test_double_roots_and_a_cancelled_pole_with_a_delay():
    found = poles_of(nq.analyze("[[1, 0], [0, 1]] * exp(-s)/s"))
    assert_same_points(found[:4], np.repeat(lambertw(-1, [0, -1]), 2), 1e-9)
    hidden = nq.analyze("exp(-s)/(s-0.5)", "(s-0.5)/s")
    assert poles_of(hidden)[:2] == pytest.approx([0.5, lambertw(-1)], abs=1e-9)


def test_wood_and_berry_roots_make_the_loop_singular():
    for gain, unstable in ((1, 0), (4, 2)):
        result = nq.analyze(*WOOD_BERRY, gain=gain)
        plant, controller = wood_berry(poles_of(result))
        values = np.linalg.eigvals(gain * plant @ controller)
        assert np.abs(1 + values).min(axis=1).max() < 1e-9
        assert sum(x.damping < 0 for x in result.modes) == result.closed_loop_unstable >= unstable


def test_a_chain_with_no_rightmost_root_says_so():
    modes = nq.analyze("0.5exp(-s)").modes
    assert np.array([x.pole.real for x in modes]) == pytest.approx(-np.log(2), abs=1e-9)
    assert "more lie above" in modes.notes[0]


@pytest.mark.parametrize("text", ["exp(-s)/(s-1e12)", "exp(-s)/s + 1e9/(s^2 + 1e-3s + 1e20)"])
def test_a_box_too_large_to_count_is_given_up(text):
    modes = nq.analyze(text).modes
    assert (modes, "could not be found" in modes.notes[0]) == ((), True)


def test_a_smith_predictor_has_the_pole_it_was_designed_for():
    result = nq.analyze("exp(-2s)/(s+1)", "(s+1)/(0.5s+1-exp(-2s))")
    assert poles_of(result)[0] == pytest.approx(-1, abs=1e-9)  # the plant's, which it cancels
    assert poles_of(nq.analyze("exp(-2s)/(0.5s+1-exp(-2s))")) == pytest.approx([-2], abs=1e-9)


@pytest.mark.parametrize("noise", [0, 0.003])
@pytest.mark.parametrize("gain", [7, 9, 12])
def test_data_give_estimates_and_say_so(gain, noise):
    hertz = np.geomspace(0.1, 1000, 500)
    values = gain / (1j * hertz / 25 + 1) ** 3
    values = values * (1 + noise * np.random.default_rng(0).normal(size=(500, 2)) @ [1, 1j])
    result = nq.analyze(nq.Response(hertz, values[:, None, None] * np.diag([0.1, 1]), "Hz"))
    exact, mode = 50 * np.pi * (gain ** (1 / 3) * np.exp(1j * np.pi / 3) - 1), result.modes[0]
    assert mode.omega == pytest.approx(exact.imag, rel=0.004)
    assert mode.pole.real == pytest.approx(exact.real, rel=0.15)
    assert np.abs(mode.participation) == pytest.approx([0, 1])
    assert mode.is_estimate
    assert "estimates" in repr(result.modes)
    assert (f"oscillates at about {mode.omega / 2 / np.pi:.0f} Hz" in repr(result)) == (gain > 8)


@pytest.mark.parametrize("seed", range(3))
def test_noise_beside_minus_one_makes_no_modes(seed):
    omega = np.geomspace(1e-3, 1e2, 2000)
    noise = 0.01 * np.random.default_rng(seed).normal(size=(2000, 2)) @ [1, 1j]
    (mode,) = nq.analyze(nq.Response(omega, -0.9 / (1j * omega + 1) * (1 + noise), "rad/s")).modes
    assert mode.pole == pytest.approx(-0.1, rel=0.1)


def test_a_real_pole_from_data_and_one_that_does_not_show():
    omega = np.geomspace(1e-3, 1e3, 400)
    (mode,) = nq.analyze(nq.Response(omega, -1.2 / (1j * omega + 1), "rad/s")).modes
    assert mode.pole == pytest.approx(0.2, rel=0.01)
    far = nq.analyze(nq.Response(omega, -9 / (1j * omega + 1), "rad/s"))
    assert "0 unstable poles where the count has 1" in far.modes.notes[1]


def test_an_unstable_verdict_names_its_frequency():
    assert "It oscillates at 1.87 rad/s" in repr(nq.analyze("10/(s+1)^3"))
    assert "oscillates" not in repr(nq.analyze("7/(s+1)^3")) + repr(nq.analyze("0.5/(s-1)"))


def test_modes_can_be_pickled_and_an_ill_posed_loop_has_none():
    modes = nq.analyze("exp(-s)/s").modes
    assert repr(pickle.loads(pickle.dumps(modes))) == repr(modes)
    assert nq.analyze("-s/(s+1)").modes == ()


def zeros_of(*given):
    result = nq.analyze(*given)
    return transmission_zeros(case_of(result).study, critical_poles(result).box)


@pytest.mark.parametrize(
    ("given", "zeros"),
    [
        (["[[1/(s+1), 2/(s+3)], [1/(s+1), 1/(s+1)]]"], [1]),  # no entry has a zero
        (["[[1/(s+1), 2/(s+3)], [1/(s+1), pi/pi/(s+1)]]"], [1]),
        (["[[1, 1], [1, 1]] * (s+4)/(s+1)^2"], [-4]),  # its rank is 1 at every s
        (["1/(s+1)^3"], []),
        (["(s-0.5)exp(-s)/(s+1)^3"], [0.5]),
        ([(-1, 1, 1, 0), "(s+7)/s"], [-7]),
    ],
)
def test_transmission_zeros(given, zeros):
    assert_same_points(zeros_of(*given), zeros, 1e-8)


@pytest.mark.parametrize("seed", range(4))
def test_zeros_of_a_state_space_agree_with_python_control(seed):
    model = random_state_space(1 + seed, 7, seed)
    assert_same_points(zeros_of(model), control.ss(*model).zeros(), 1e-7)


@pytest.mark.parametrize(
    ("text", "gain_at", "breakaway"),
    [
        ("1/(s(s+2))", lambda s: -s * (s + 2), -1),
        ("exp(-s)/s", lambda s: -s * np.exp(s), -1),
    ],
)
def test_the_root_locus_is_where_a_gain_in_range_puts_a_pole(text, gain_at, breakaway):
    locus = find_root_locus(case_of(nq.analyze(text)).study, -0.5, 3)
    gains = gain_at(np.append(locus.starts, locus.stops))
    assert np.abs(gains.imag).max() < 1e-7
    assert (gains.real.min(), gains.real.max()) == pytest.approx((-0.5, 3))
    assert np.abs(locus.starts - breakaway).min() < 0.15
