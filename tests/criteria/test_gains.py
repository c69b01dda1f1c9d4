"""Stable gain ranges against closed forms."""

from math import cos, inf, pi, sqrt

import control
import numpy as np
import pytest

import nyqwidget as nq
from nyqwidget.criteria.critical_gains import CriticalGains
from nyqwidget.input.examples import EXAMPLES
from tests.loops import HUANG, SATELLITE, TWO_RANGES, companion, random_state_space


@pytest.mark.parametrize(
    ("loop", "ranges"),
    [
        (HUANG.replace("K", "36"), [(-0.1, 0.5)]),
        (HUANG.replace("K", "16"), [(-0.125, inf)]),
        (TWO_RANGES, [(-1.875, 1.25), (2.5, inf)]),
        ("1/(s+1)^3", [(-1, 8)]),
        ("1/(s(s+5)(s+7))", [(0, 420)]),
        ("(s^2+0.5s+0.05)/s^3", [(0.1, inf)]),
        ("1/(s-1)", [(1, inf)]),
        ("1/s^2", []),
        ("1/s^30", []),
        ("1/(s+1)^120", [(-1, cos(pi / 120) ** -120)]),
        ("2", [(-inf, -0.5), (-0.5, inf)]),
        ("3", [(-inf, -1 / 3), (-1 / 3, inf)]),
        ("0", [(-inf, inf)]),
        ("(s+2)/(s+1)", [(-inf, -1), (-0.5, inf)]),
        ("[[0, 1/s], [0, 0]]", []),
        ("[[1/s, 0], [0, -1/(s+3)]]", [(0, 3)]),
        (companion("1/(s+1)", 3), [(-1, inf)]),
        ("[[3, 1], [-1, 1]]/(s+1)^3", [(-0.5, 4)]),
        ("1e-20/(s+1)^3", [(-1e20, 8e20)]),
        ("1/(z-1)", [(0, 2)]),
        ("z/(z-0.5)", [(-inf, -1.5), (-0.5, inf)]),
        ("exp(-0.1s)/s", [(0, 5 * pi)]),
        ("0.5exp(-s)", [(-2, 2)]),
        (SATELLITE, [(0, inf)]),
    ],
)
def test_ranges(loop, ranges):
    found = nq.analyze(loop).stable_gains
    assert len(found) == len(ranges)
    np.testing.assert_allclose(found, ranges, rtol=1e-9)


def test_a_locus_that_only_touches_the_axis_splits_a_range():
    # Routh's condition is (1 + k)² > c·k: a double root at c = 4, a narrow gap just above it.
    np.testing.assert_allclose(
        nq.analyze("(s^2+s+4)/(s^3+s^2+s)").stable_gains, [(0, 1), (1, inf)], rtol=1e-9
    )
    half = 1.0000005
    gap = nq.analyze("(s^2+s+4.000001)/(s^3+s^2+s)").stable_gains
    np.testing.assert_allclose(
        gap, [(0, half - sqrt(half**2 - 1)), (half + sqrt(half**2 - 1), inf)], rtol=1e-9
    )


def test_state_space_ranges_are_as_precise():
    loop = control.ss(control.tf([1], [1, 12, 35, 0]))
    np.testing.assert_allclose(nq.analyze(loop).stable_gains, [(0, 420)], rtol=1e-10)
    limit = ([[0, 0], [0, -3]], np.eye(2), [[1, 0], [0, -1]], 0)
    np.testing.assert_allclose(nq.analyze(limit).stable_gains, [(0, 3)], rtol=1e-9)


def test_a_range_that_ends_inside_the_indentation_is_found():
    # The residue is nearly nilpotent, so the bounded branch is far from its limit even close by.
    a = [[0, -0.46, 0.06], [0, -1.13, 0.74], [0, -1.19, -0.93]]
    b, c = [[0.96, -1.21], [0.99, 1.01], [0.46, 0.47]], [[-0.44, 1.27, -0.41], [-0.17, 2.62, -2.44]]
    ((low, high),) = nq.analyze((a, b, c, 0)).stable_gains
    assert high == 0
    for factor, stable in ((1 - 1e-6, True), (1 + 1e-6, False)):
        assert (np.linalg.eigvals(a - factor * low * np.dot(b, c)).real.max() < 0) == stable


def test_ranges_do_not_depend_on_the_gain_analysed():
    assert nq.analyze(TWO_RANGES, gain=2).stable_gains == nq.analyze(TWO_RANGES).stable_gains


@pytest.mark.parametrize("loop", ["1e-100/(s^2(s+1e-80))", "[[1e-75/s, 1], [1/(s+1e-40), 1/s]]"])
def test_a_search_that_overflows_says_so(loop):
    result = nq.analyze(loop)
    assert result.stable_gains == []
    assert any("limits of floating point, so none is listed" in note for note in result.notes)


def test_a_count_is_doubted_only_while_the_indentation_holds_closed_loop_poles():
    critical = CriticalGains(nq.analyze("[[1/s, 0], [0, 1/(s(s+1))]]")._study)
    points = -1 / np.array([1e-9, -1e-9, 0.5, -0.5, 1e9])
    assert critical.may_hold_poles(points).tolist() == [True, True, False, False, False]
    assert critical.unstable_at(points).tolist() == [2, 2, 0, 2, 0]


def test_a_large_loop_is_probed_only_where_the_count_leaves_hope(monkeypatch):
    result, probed = nq.analyze(random_state_space(8, 60, seed=0), "1+1/s"), []
    test = result._study.verdict_at
    monkeypatch.setattr(result._study, "verdict_at", lambda k: probed.append(k) or test(k))
    assert result.stable_gains == []
    assert len(probed) <= 6


def test_the_ring_of_ten_agents_against_its_closed_form():
    """With μ = 1 − exp(jθ), the roots of (s + 1)² + kμ cross the axis at k = 1/(x − x²)."""
    x = np.sin(np.pi / 5)  # sin(θ/2), for the θ that crosses first
    result = nq.analyze(EXAMPLES["A ring of ten agents"].plant)
    assert result.stable_gains == [pytest.approx((-0.5, 1 / (x - x**2)), rel=1e-9)]
    assert [result.with_gain(k).closed_loop_unstable for k in (4.1, 4.2, 5)] == [0, 2, 4]
