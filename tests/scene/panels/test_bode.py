"""Magnitude and phase."""

import numpy as np
import pytest

import nyqwidget as nq
from nyqwidget.scene.compose import compose
from nyqwidget.scene.subject import Subject
from nyqwidget.scene.view import View
from tests.loops import HUANG


def drawn(name, result, first=None):
    panel = compose(Subject(result, View(panels=(name,)), first and Subject(first))).panels[name]
    return panel, np.concatenate([x.points for x in panel.curves])


@pytest.mark.parametrize("name", ["phase", "magnitude"])
def test_the_panel_holds_every_branch_after_a_slider_moved(name):
    first, moved = (nq.analyze(HUANG, params={"K": k}) for k in (16, 3600))
    panel, points = drawn(name, moved, first)
    assert points.imag.max() < panel.limits.top
    assert name == "magnitude" or panel.limits.bottom < points.imag.min() < -300


@pytest.mark.parametrize("count", range(1, 6))
def test_each_integrator_lowers_the_phase_by_a_quarter_turn(count):
    _, points = drawn("phase", nq.analyze(f"3(s+1)^{count - 1}/s^{count}"))
    expected = (count - 1) * np.degrees(np.arctan(points.real)) - 90 * count
    np.testing.assert_allclose(points.imag, expected, atol=1e-6)


def test_a_delays_phase_is_folded_back():
    panel, points = drawn("phase", nq.analyze("40exp(-s)/s"))
    points = points[~np.isnan(points)]
    assert "modulo 360°" in panel.title
    assert panel.limits.bottom < points.imag.min() < points.imag.max() < panel.limits.top
    np.testing.assert_allclose(np.exp(1j * np.radians(points.imag)), np.exp(-1j * points.real) / 1j)


def test_a_pole_on_the_axis_runs_off_the_top_and_takes_only_its_own_branch():
    panel, points = drawn("magnitude", nq.analyze("[1/(s^2+4), 0; 0, 3/(s+1)]"))
    resonant, lag = sorted((x.points for x in panel.curves), key=lambda x: -np.nanmax(x.imag))
    for side in (resonant[resonant.real < 2], resonant[resonant.real > 2]):
        assert side.imag.max() > panel.limits.top
        seen = side[side.imag < panel.limits.top]
        np.testing.assert_allclose(seen.imag, -20 * np.log10(np.abs(4 - seen.real**2)), atol=1e-6)
    lag = lag[~np.isnan(lag)]
    np.testing.assert_allclose(lag.imag, 20 * np.log10(3 / np.abs(1j * lag.real + 1)), atol=1e-6)
    assert "a pole" in panel.title
    assert np.isnan(points).any()


def test_a_pole_at_the_top_of_a_sampled_band():
    panel, points = drawn("magnitude", nq.analyze("0.3/(z+1)", dt=1))
    assert np.nanmax(points.imag) > panel.limits.top
