import math
import pickle

import control
import numpy as np
import pytest
from scipy.special import gammainc

import nyqwidget as nq
from tests.loops import HUANG, SATELLITE, WOOD_BERRY, random_state_space

T = np.linspace(0, 12, 241)  # with every delay below on it, where the response has a kink or a jump


def scalar(text, t=T, **options):
    return nq.analyze(text, **options).step(t).y[:, 0, 0]


@pytest.mark.parametrize(
    ("text", "exact"),
    [
        ("2/s", lambda t: 1 - np.exp(-2 * t)),
        ("1/(s(s+2))", lambda t: 1 - (1 + t) * np.exp(-t)),  # a double pole
        ("4/s^2", lambda t: 1 - np.cos(2 * t)),
        ("0.5/(s-1)", lambda t: np.exp(t / 2) - 1),
        ("-1/(s+1)", lambda t: -t),
        ("3", lambda t: 0.75 + 0 * t),
        ("(s+3)/(s+1)", lambda t: 0.75 - 0.25 * np.exp(-2 * t)),
        ("1/((s+1)(1e-14s+1))", lambda t: 0.5 - 0.5 * np.exp(-2 * t)),  # stiff
    ],
)
def test_closed_forms(text, exact):
    assert scalar(text) == pytest.approx(exact(T), rel=1e-11, abs=1e-11)


def test_the_satellite_in_every_entry():
    expected = (1 - np.exp(-T))[:, None, None] * np.array([[1, 10], [-10, 1]])
    assert nq.analyze(SATELLITE).step(T).y == pytest.approx(expected, abs=1e-11)


def test_any_times_in_any_order():
    t = np.array([3.7, 0, 1e-9, 1e6, math.pi])
    assert scalar("2/s", t) == pytest.approx(-np.expm1(-2 * t), rel=1e-12)


def test_a_shared_unstable_pole_is_not_set_off_by_rounding():
    step = nq.analyze("[[1, 1], [1, 1]] * 1.5/(s-1)").step([1, 200])
    expected = 0.75 * -np.expm1(-2 * step.t)
    assert step.y == pytest.approx(expected[:, None, None] * np.ones((2, 2)), abs=1e-12)


def test_nor_is_a_shared_double_integrator():
    text = "[[4, 3], [12, 9]] * (s+1)/s^2 + [[1/(s+5), -1/(s+1)], [1/(s+3), 2/(s+4)]]"
    y = nq.analyze(text).step([100, 1e9]).y
    assert y[1] == pytest.approx(y[0], abs=1e-9)


def test_an_ideal_pid_beside_a_state_space():
    result = nq.analyze(([[0, 1], [0, 0]], [[0], [1]], [[1, 0]], 0), "2s + 1")
    assert result.step(T).y[:, 0, 0] == pytest.approx(1 - (1 - T) * np.exp(-T), abs=1e-11)


def test_a_sampled_loop_is_given_at_its_samples_and_holds_between():
    step = nq.analyze("0.5/(z-1)", dt=0.1).step()
    assert step.t == pytest.approx(0.1 * np.arange(len(step.t)))
    assert step.y[:, 0, 0] == pytest.approx(1 - 0.5 ** np.arange(len(step.t)), abs=1e-14)
    assert scalar("0.5/(z-1)", [0.29, 0.3, 0.31], dt=0.1).tolist() == [0.75, 0.875, 0.875]
    assert scalar("1/(z^3-1)", range(5), dt=1).tolist() == [0, 0, 0, 1, 1]


def test_a_large_state_space():
    model = random_state_space(6, 40, 3)
    result = nq.analyze(model, gain=0.01)
    closed = control.feedback(0.01 * control.ss(*model), np.eye(6))
    expected = np.moveaxis(control.step_response(closed, T).outputs, 2, 0)
    assert result.step(T).y == pytest.approx(expected, abs=1e-10)


def echoes(gain, delay, of_order):
    """Sum the series T = L − L² + L³ − …, given the step response of each power less its delay."""
    orders = range(1, int(T[-1] / delay) + 1)
    since = (T - m * delay + 1e-13 for m in orders)
    pairs = zip(orders, since, strict=True)
    return -sum((-gain) ** m * (t >= 0) * of_order(m, np.maximum(t, 0)) for m, t in pairs)


@pytest.mark.parametrize(
    ("text", "exact"),
    [
        ("exp(-s)/s", echoes(1, 1, lambda m, t: t**m / math.factorial(m))),
        ("2exp(-s)/s", echoes(2, 1, lambda m, t: t**m / math.factorial(m))),
        ("2exp(-0.5s)/(s+1)", echoes(2, 0.5, gammainc)),
        ("0.9exp(-s)/(0.01s+1)", echoes(0.9, 1, lambda m, t: gammainc(m, 100 * t))),
        ("0.9exp(-s)/(1e-7s+1)", echoes(0.9, 1, lambda m, t: gammainc(m, 1e7 * t))),
        ("0.8exp(-s)", echoes(0.8, 1, lambda m, t: 1)),  # a staircase
        ("1.2exp(-s)", echoes(1.2, 1, lambda m, t: 1)),
        ("exp(-2s)/(s+1-exp(-2s))", (T >= 2) * -np.expm1(2 - T)),  # a Smith predictor's loop
    ],
)
def test_delays_are_exact(text, exact):
    assert scalar(text) == pytest.approx(exact, abs=2e-4 * max(1, np.abs(exact).max()))


def test_echoes_too_many_to_follow_to_their_end_show_their_beginning():
    result = nq.analyze("0.99 * [[exp(-s), 1], [0, exp(-1.41s)]]")
    step = result.step()
    echo = np.floor(step.t / 1.41 + 1e-9)
    assert echo[-1] >= 10
    assert step.y[:, 1, 1] == pytest.approx(0.99 * (1 - (-0.99) ** echo) / 1.99, abs=2e-4)
    with pytest.raises(nq.InputError, match="echo too many times"):
        result.step([5000])


def test_a_delay_beside_a_state_space():
    result = nq.analyze((-1, 1, 1, 0), "2exp(-0.5s)")
    assert result.step(T).y[:, 0, 0] == pytest.approx(echoes(2, 0.5, gammainc), abs=2e-4)


def test_an_unstable_pole_that_two_delays_share():
    """The loop has rank 1, so the outputs' sum is that of one scalar loop."""
    y = nq.analyze("[[1, 1], [1, 1]] * exp(-0.2s)/(s-1)").step([0.7, 60]).y
    alone = scalar("2exp(-0.2s)/(s-1)", [0.7, 60])
    assert y[:, :, 0].sum(axis=1) == pytest.approx(alone, abs=3e-4)
    assert alone[-1] == pytest.approx(2, abs=2e-4)


def test_wood_and_berry_against_a_simulation_in_small_steps():
    h, count = 0.02, 5000
    gains, lags = np.array([[12.8, -18.9], [6.6, -19.4]]), np.array([[16.7, 21], [10.9, 14.4]])
    back, keeps = np.array([[50, 150], [350, 150]]), np.exp(-h / lags)[..., None]
    inputs, y = np.zeros((count + 350, 2, 2)), np.zeros((count + 1, 2, 2))
    x, integral = np.zeros((2, 2, 2)), np.zeros((2, 2))
    for k in range(count):
        x = keeps * x + (1 - keeps) * gains[..., None] * inputs[k - back, [0, 1]]
        y[k + 1] = x.sum(axis=1)
        error = np.eye(2) - (y[k] + y[k + 1]) / 2
        inputs[k] = [[0.375], [-0.075]] * (error + (integral + h * error / 2) / [[8.29], [23.6]])
        integral += h * error
    step = nq.analyze(*WOOD_BERRY).step(h * np.arange(0, count + 1, 10))
    assert step.y == pytest.approx(y[::10], abs=2e-4)
    assert not step.notes


@pytest.mark.parametrize(
    ("given", "options", "final"),
    [
        ((HUANG,), {"params": {"K": 16}}, np.array([[4, 8], [2, 4]]) / 9),
        (WOOD_BERRY, {}, np.eye(2)),
        (("1e6/(s(s+100))",), {}, 1),
        (("1e-5/s",), {}, 1),
        (("1e-3/(z-1)",), {"dt": 1e-4}, 1),
    ],
)
def test_the_span_shows_it_settle_and_little_more(given, options, final):
    step = nq.analyze(*given, **options).step()
    errors = np.abs(step.y - final).max(axis=(1, 2)) / np.abs(step.y).max()
    assert errors[-len(errors) // 10 :].max() < 0.006
    assert errors[len(errors) // 3 :].max() > 0.006


def test_a_slow_pole_that_hardly_shows_does_not_set_the_span():
    assert nq.analyze("(s+1e-4)/(s(s+1.0001e-4))").step().t[-1] <= 10


@pytest.mark.parametrize("text", [HUANG.replace("K", "36"), "30/(s+1)^3", "2exp(-s)/s", "1/s^3"])
def test_an_unstable_response_is_seen_to_grow_and_stays_in_bounds(text):
    step = nq.analyze(text).step()
    sizes = np.abs(step.y).max(axis=(1, 2))
    assert 4 * sizes[: len(sizes) // 4].max() < sizes.max() < 2000
    assert "unstable" in step.notes[0]


def test_what_has_no_step_response_says_so():
    omega = np.geomspace(0.01, 100, 100)
    with pytest.raises(nq.InputError, match="data have no step response"):
        nq.analyze(nq.Response(omega, 1 / (1j * omega + 1), "rad/s")).step()
    with pytest.raises(nq.InputError, match="ill-posed"):
        nq.analyze("-s/(s+1)").step()


@pytest.mark.parametrize("t", [[-1, 1], [], "soon", [[1, 2], [3, 4]], [1j], [np.nan]])
def test_bad_times(t):
    with pytest.raises(nq.InputError, match="times"):
        nq.analyze("1/s").step(t)


def test_a_response_is_frozen_and_can_be_pickled():
    step = nq.analyze("1/s").step()
    assert np.array_equal(pickle.loads(pickle.dumps(step)).y, step.y)
    with pytest.raises(ValueError, match="read-only"):
        step.y[0] = 1
