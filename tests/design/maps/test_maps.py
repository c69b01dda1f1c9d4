import pickle

import numpy as np
import pytest
import sympy

import nyqwidget as nq
from nyqwidget.criteria.options import read_options
from nyqwidget.design.family import Family
from nyqwidget.design.maps.survey import Survey
from nyqwidget.input.ranges import Range
from tests.loops import HUANG, SATELLITE, WOOD_BERRY

RANGES = {"a": (-2, 10), "b": (-1, 3)}


def grid(found):
    return np.meshgrid(found.x, found.y)


def by_sign(pole):
    """Return Z for one real pole this far past the boundary."""
    return np.select([pole < -1e-9, pole > 1e-9], [0, 1], -1)


def assert_stable_exactly_where(found, is_stable):
    assert is_stable.any()
    assert np.array_equal(found.unstable == 0, is_stable)


def test_a_pi_controller_against_routh():
    found = nq.stability_map("1/(s+1)^3", "a + b/s", params=RANGES)
    a, b = grid(found)
    assert found.unstable.shape == (len(found.y), len(found.x)) == (257, 257)
    assert (found.x[0], found.x[-1], found.y[0], found.y[-1]) == (-2, 10, -1, 3)
    is_stable = (b > 0) & (9 * b < (1 + a) * (8 - a))
    # With b = 0 there is no integrator, and the loop is a/(s+1)³.
    assert_stable_exactly_where(found, np.where(b == 0, (a > -1) & (a < 8), is_stable))
    assert set(found.unstable[b < 0].tolist()) == {1, 3}


def test_a_parameter_and_the_gain_with_the_rest_fixed():
    found = nq.stability_map(HUANG.replace("K", "K c"), params={"c": 2, "K": (0, 25)}, gain=(0, 2))
    k, gain = grid(found)
    margin = (1 + 4 * gain) ** 2 - 2 * k * gain**2
    assert found.names == ("K", "gain")
    assert np.array_equal(found.unstable, by_sign(-margin))


def test_the_satellite_over_its_loops_own_gains():
    found = nq.stability_map(SATELLITE, loop_gains=[(0.1, 2), (0.1, 2)])
    a, b = grid(found)
    assert_stable_exactly_where(found, 100 * (1 - a) * (1 - b) + a * b > 0)
    assert not nq.analyze(SATELLITE, loop_gains=[1.1, 0.9 - 0.001]).stable


def test_a_delay_as_one_axis():
    found = nq.stability_map("K exp(-T s)/s", params={"K": (0.1, 5), "T": (0, 3)})
    k, t = grid(found)
    assert np.array_equal(found.unstable, 2 * np.floor(k * t / (2 * np.pi) + 0.75))


def test_a_moving_pole_of_a_sampled_loop():
    found = nq.stability_map("b/(z-a)", params={"a": (-2.1, 2), "b": (0.01, 3)}, dt=0.1)
    a, b = grid(found)
    assert np.array_equal(found.unstable, by_sign(abs(a - b) - 1))


def test_a_moving_pole_that_all_entries_share():
    found = nq.stability_map("[[1, 1], [1, 1]] * b/(s-a)", params={"a": (-1.3, 2), "b": (0.1, 2)})
    a, b = grid(found)
    assert np.array_equal(found.unstable, by_sign(a - 2 * b))


def test_parameters_in_a_state_space():
    a, b = sympy.symbols("a b")
    model = [[0, 1], [-a, -b]], [0, 1], [[1, 0]], 0
    found = nq.stability_map(model, params={"a": (-3.1, 1), "b": (-1.1, 1)})
    x, y = grid(found)
    assert np.array_equal(found.unstable, np.where(x < -1, 1, 2 * (y < 0)))


def test_boundaries_and_ill_posed_loops_have_no_count():
    found = nq.stability_map("(a s + b)/(s+1)", params={"a": (-3, 1), "b": (-3, 1)})
    a, b = grid(found)
    assert np.array_equal(found.unstable == -1, (a == -1) | (b == -1))


def test_where_the_loop_is_not_defined():
    found = nq.stability_map("sqrt(a)/(s+b)", params={"a": (-1.1, 1), "b": (1, 2)})
    assert np.array_equal(found.unstable, np.where(grid(found)[0] < 0, -1, 0))


@pytest.mark.parametrize(
    ("text", "is_stable"),
    [
        # A strip between Z = 1 and Z = 2, a fiftieth of a step wide.
        (
            "(a - 1.1b - 0.01)/(s^3 + 0.03s^2 + 0.03s)",
            lambda a, b: abs(a - 1.1 * b - 0.01045) < 4.5e-4,
        ),
        ("1/(s^2 + (1e-8 - (a - 3.01)^2)s + 1 + b^2)", lambda a, b: abs(a - 3.01) < 1e-4),
        (
            "1/(s^2 + (1e-6 - (a - 3.01)^2 - (b - 1.01)^2)s + 1)",
            lambda a, b: np.hypot(a - 3.01, b - 1.01) < 1e-3,
        ),
        (
            "exp(-0.5s) * (1.0001 - (a - 7.01)^2 - (b - 0.3)^2)/(s - 1)",
            lambda a, b: np.hypot(a - 7.01, b - 0.3) < 0.01,
        ),
    ],
)
def test_a_thin_island_is_not_lost(text, is_stable):
    ranges = {"a": (6, 8), "b": (-0.5, 1)} if "exp" in text else RANGES
    found = nq.stability_map(text, params=ranges)
    assert_stable_exactly_where(found, is_stable(*grid(found)))
    assert is_stable(*found.slivers.T).all()


def survey_of(*given, **ranges):
    options = read_options("adaptive", "left", None, "euler", None, None)
    family = Family((*given, None)[:2], options, dict.fromkeys(ranges, 1.0), 1.0)
    return Survey(family, tuple(ranges), tuple(Range(*x) for x in ranges.values()))


def test_it_is_coarse_at_once_then_sharpens_and_analyses_few_points():
    survey, sizes, progress = survey_of("1/(s+1)^3", "a + b/s", **RANGES), [], []
    while not survey.is_finished:
        survey.advance(0)
        sizes += [len(survey.found.x)] if survey.found else []
        progress.append(survey.progress)
    assert list(dict.fromkeys(sizes)) == [17, 33, 65, 129, 257]
    assert progress == sorted(progress)
    assert survey.analyses < 60


def test_wood_and_berry_agrees_with_the_verdicts_beside_its_boundaries():
    found = nq.stability_map(*WOOD_BERRY, loop_gains=[(-0.5, 6), (-0.5, 6)])
    beside = np.argwhere(found.unstable[1:] != found.unstable[:-1])
    for j, i in [*beside[::40], *(beside[20::40] + np.array([1, 0]))]:
        result = nq.analyze(*WOOD_BERRY, loop_gains=[found.x[i], found.y[j]])
        assert found.unstable[j, i] == result.closed_loop_unstable


def test_data_have_no_count_where_they_settle_nothing():
    omega = np.geomspace(1e-3, 100, 300)
    scan = nq.Response(omega, 1 / (1j * omega + 1) ** 3, "rad/s")
    found = nq.stability_map(scan, "a", params={"a": (1, 4)}, gain=(1, 2.2))
    product = np.multiply(*grid(found))
    is_known = found.unstable >= 0
    assert np.array_equal(found.unstable[is_known], 2 * (product[is_known] > 8))
    assert is_known[abs(product - 8) > 0.3].all()
    assert not is_known.all()
    assert "assumptions" in repr(found)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"params": {"a": (0, 1), "b": 1}}, "exactly two ranges"),
        ({"params": RANGES, "gain": (0, 1)}, "there are 3"),
        ({"params": {"a": (1, 0), "b": (0, 1)}}, "min < max"),
        ({"params": {"a": (0, 1), "b": 1, "c": (0, 1)}}, "'c' is not in the loop"),
        ({"params": {"a": (0, 1)}, "gain": (0, 1)}, "'b'"),
        ({"params": {"a": 1, "b": 1}, "loop_gains": [(0, 1), (0, 1)]}, "has 1 channel"),
        ({"params": RANGES, "loop_gains": 3}, "one for each loop"),
        ({"params": [1, 2]}, "must map names"),
    ],
)
def test_bad_input(options, cause):
    with pytest.raises(nq.InputError, match=cause):
        nq.stability_map("a/(s+b)", **options)


def test_a_map_is_frozen_and_can_be_pickled():
    found = nq.stability_map("a/(s+b)", params=RANGES)
    assert np.array_equal(pickle.loads(pickle.dumps(found)).unstable, found.unstable)
    with pytest.raises(ValueError, match="read-only"):
        found.unstable[0] = 0


def test_a_gain_of_zero_leaves_a_delayed_plant_its_poles():
    assert nq.analyze("exp(-s)/(s-0.2)", "0").closed_loop_unstable == 1
    assert nq.analyze(*WOOD_BERRY, loop_gains=[0, 0]).verdict == "marginal"


def test_a_wedge_between_a_crossing_at_zero_and_one_at_infinity_keeps_its_tip():
    """On its two sides det(I + L) differs only in sign."""
    ranges = {"a": (-0.73, 3.1), "b": (-0.613, 1.9)}
    found = nq.stability_map("4", "a(s + 0.517)/(s + b)", params=ranges)
    a, b = np.meshgrid(found.x, found.y)
    assert np.array_equal(found.unstable, (1 + 4 * a) * (b + 4 * 0.517 * a) < 0)
