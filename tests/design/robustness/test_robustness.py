import math
import pickle

import numpy as np
import pytest
from scipy.optimize import minimize

import nyqwidget as nq
from nyqwidget.design.robustness import mu
from nyqwidget.design.robustness.gershgorin import find_bands
from nyqwidget.design.robustness.sensitivity import Sensitivity
from nyqwidget.result import case_of
from tests.loops import COLUMN, HUANG, SATELLITE, WOOD_BERRY, random_state_space, wood_berry

DENSE = np.geomspace(1e-3, 30, 40_000)


def mu_of_2x2(m):
    f = abs(m[:, 0, 0]) ** 2 + abs(m[:, 1, 1]) ** 2 + 2 * abs(m[:, 0, 1] * m[:, 1, 0])
    return np.sqrt((f + np.sqrt(np.maximum(f**2 - 4 * abs(np.linalg.det(m)) ** 2, 0))) / 2)


def test_the_satellite_has_a_tiny_margin_that_no_single_loop_shows():
    result = nq.analyze(SATELLITE)
    margin, size = result.disk_margin(), 2 * (math.sqrt(101) - 10)
    assert margin.size == pytest.approx(size, rel=1e-10)
    assert margin.phase == pytest.approx(5.71, abs=0.005)
    assert margin.gain == pytest.approx(((2 - size) / (2 + size), (2 + size) / (2 - size)))
    for loop in (0, 1):
        alone = result.disk_margin(loop)
        assert (alone.size, alone.phase, alone.gain) == (2, 90, (0, math.inf))
        assert alone.perturbation[1 - loop] == 1
        assert alone.perturbation[loop] == pytest.approx(-1j * alone.omega)  # that loop is 1/s


def test_seilers_scalar_example():
    margin = nq.analyze("25/(s^3 + 10s^2 + 10s + 10)").disk_margin()
    assert margin.size == pytest.approx(0.4581, abs=5e-5)
    assert margin.phase == pytest.approx(25.80, abs=0.005)


def column(errors):
    plant = f"{COLUMN.tolist()} / (75s+1)"
    inverse = "[[109.6, -86.4], [108.2, -87.8]] / 274.4"
    return nq.analyze(plant, f"[[{errors[0]}, 0], [0, {errors[1]}]] * {inverse} * 0.7(75s+1)/s")


def test_the_distillation_columns_sensitivity():
    for errors, peak in (((1.2, 0.8), 14.2), ((1, 1), 1)):
        sensitivity = Sensitivity(case_of(column(errors)), "output")
        heights = sensitivity.singular_values(sensitivity.omega)
        assert heights[:, 0].max() == pytest.approx(peak, rel=0.004)
        assert heights[0] == pytest.approx([0, 1], abs=1e-9)  # on the integrators themselves


@pytest.mark.parametrize("at", ["output", "input"])
@pytest.mark.parametrize("as_data", [(), (0,), (0, 1)])
def test_wood_and_berry_against_a_dense_grid(at, as_data):
    plant, controller = wood_berry(1j * DENSE)
    centred = np.linalg.inv(
        np.eye(2) + (controller @ plant if at == "input" else plant @ controller)
    )
    centred -= np.eye(2) / 2
    scans = [nq.Response(DENSE[::20], x[::20], "rad/s") for x in (plant, controller)]
    given = [scans[i] if i in as_data else WOOD_BERRY[i] for i in (0, 1)]
    result = nq.analyze(*given, axis_poles=[0, 0] if 1 in as_data else None)
    tolerance = 1e-3 if as_data else 1e-6
    margin, heights = result.disk_margin(at=at), mu_of_2x2(centred)
    assert margin.size == pytest.approx(1 / heights.max(), rel=tolerance)
    assert margin.omega == pytest.approx(DENSE[heights.argmax()], rel=0.01)
    assert result.disk_margin(1, at).size == pytest.approx(
        1 / abs(centred[:, 1, 1]).max(), tolerance
    )
    assert bool(margin.notes) == bool(as_data)


def test_output_and_input_differ_and_may_have_different_sizes():
    result = nq.analyze("[[1/(s+1)], [3/(s+1)^2]]", "[[2, 1/(s+3)]]")
    alone = nq.analyze("2/(s+1) + 3/((s+1)^2(s+3))").disk_margin()
    at_input = result.disk_margin(at="input")
    assert (len(at_input.perturbation), at_input.size) == (1, pytest.approx(alone.size))
    assert result.disk_margin().size < 0.99 * alone.size


@pytest.mark.parametrize(
    ("text", "size", "omega"),
    [
        ("1/(s+1)", 2, math.inf),
        ("-0.5/(s+1)", 1 / 1.5, 0),
        ("0.5/z", 1 / 1.5, math.pi),
        ("0.5exp(-s)", 1 / 1.5, math.pi),
        ("-0.5s/(s+1)", 1 / 1.5, math.inf),
        ("-0.9 * 2e-6 * 7s/(s^2 + 2e-6*7s + 49)", 1 / 9.5, 7),  # far narrower than any grid
    ],
)
def test_peaks_at_the_ends_and_a_narrow_one(text, size, omega):
    margin = nq.analyze(text, dt=1 if "z" in text else None).disk_margin()
    assert margin.size == pytest.approx(size, rel=1e-8)
    turns = margin.omega / omega if "exp" in text else None  # a delay has that peak at every turn
    assert margin.omega == pytest.approx(omega * round(turns or 1), rel=1e-4)


def test_a_peak_far_beyond_where_a_delayed_trace_stops():
    result = nq.analyze("0.8exp(-s) * 60s/(s^2 + 60s + 90000)")
    s = 1j * np.linspace(280, 320, 400_001)
    heights = abs(1 / (1 + 0.8 * np.exp(-s) * 60 * s / (s * s + 60 * s + 90000)) - 0.5)
    assert abs(result.loci.omega[-2]) < 250
    assert result.disk_margin().size == pytest.approx(1 / heights.max(), rel=1e-6)


@pytest.mark.parametrize("size", [2, 3, 4, 6])
def test_the_bounds_on_mu_hold_a_search_between_them(size):
    random = np.random.default_rng(size)
    for _ in range(4):
        matrix = random.normal(size=(size, size, 2)) @ [1, 1j]

        def radius(phases, matrix=matrix):
            return -np.abs(np.linalg.eigvals(matrix * np.exp(1j * phases))).max()

        searched = max(-minimize(radius, x).fun for x in random.uniform(0, 6, (5, size)))
        worst = mu.find_worst(matrix)
        assert searched * (1 - 1e-7) <= worst.lower <= worst.upper
        assert worst.upper <= worst.lower * (1.00001 if size <= 3 else 1.05)
        assert mu.upper_bounds(matrix[None])[0] == pytest.approx(worst.upper, rel=1e-4)
        assert np.abs(worst.delta) == pytest.approx(1 / worst.lower)
        assert abs(np.linalg.det(np.eye(size) + matrix * worst.delta)) < 1e-10


def test_beyond_three_loops_both_bounds_are_reported():
    """Doyle's matrix, whose upper bound is 1 and whose μ is about 0.87."""
    a, b, c = math.sqrt(2 / (3 + 3**0.5)), (3 + 3**0.5) ** -0.5, (3 + 3**0.5) ** -0.5
    d, f = -math.sqrt(3**0.5 / (3 + 3**0.5)), (1 + 1j) / math.sqrt(1 + 3**0.5)
    u = np.array([[a, 0], [b, b], [c, 1j * c], [d, f]])
    first, second = np.exp(-0.5j * np.pi), np.exp(1j * np.pi)
    v = np.array([[0, a], [b, -b], [c, -1j * c], [first * f, second * d]])
    worst = mu.find_worst(u @ v.conj().T)
    assert worst.lower < 0.95 * worst.upper

    margin = nq.analyze(random_state_space(5, 8, 1), gain=0.05).disk_margin()
    assert margin.size == margin.bounds[0] <= margin.bounds[1] < 1.05 * margin.size
    assert "between" in repr(margin)


@pytest.mark.parametrize("text", ["10/(s+1)^3", "8/(s+1)^3", "-s/(s+1)", "2exp(-s)"])
def test_only_a_stable_loop_has_one(text):
    result = nq.analyze(text)
    with pytest.raises(nq.InputError, match=f"this one is {result.verdict}"):
        result.disk_margin()


@pytest.mark.parametrize("bad", [{"loop": 2}, {"loop": -1}, {"loop": "a"}, {"at": "both"}])
def test_bad_arguments(bad):
    with pytest.raises(nq.InputError, match=f"^{next(iter(bad))} must be"):
        nq.analyze(SATELLITE).disk_margin(**bad)


def test_a_margin_can_be_pickled():
    margin = nq.analyze(SATELLITE).disk_margin()
    assert repr(pickle.loads(pickle.dumps(margin))) == repr(margin)


def test_wood_and_berrys_bands_settle_the_count():
    bands = find_bands(case_of(nq.analyze(*WOOD_BERRY)))
    assert bands.peaks == pytest.approx((0.817, 0.974), abs=5e-4)
    assert (bands.by, bands.turns) == ("columns", 2)


@pytest.mark.parametrize(
    ("text", "by", "turns"),
    [
        (HUANG.replace("K", "16"), "columns", None),  # stable, and they cannot show it
        (HUANG.replace("K", "4"), "columns", 0),
        ("[[30/(s+1)^3, 0.1/(s+1)], [0.1/(s+1), 1/s]]", "columns", -1),
        ("[[20, 9/(s+1)], [0.5/(s+1), 0]]", "rows", 0),
        ("[[0, 0.9exp(-s)], [1.1 * 60s/(s^2+60s+90000), 0]] * 0.95", "columns", None),
    ],
)
def test_bands_settle_only_what_they_can(text, by, turns):
    bands = find_bands(case_of(nq.analyze(text)))
    assert (bands.by, bands.turns) == (by, turns)
