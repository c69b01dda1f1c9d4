"""The s-plane and the λ-plane."""

import numpy as np
import pytest

import nyqwidget as nq
from nyqwidget.scene import palette
from nyqwidget.scene.view import View
from tests.loops import NODES_AT_J, WOOD_BERRY
from tests.scene.scenes import scene_of


def test_picking_a_segment_lights_its_interval():
    contour = scene_of(nq.analyze(NODES_AT_J), View(selected=2)).panels["contour"]
    (lit,) = [x for x in contour.curves if x.segment is not None and x.opacity == 1]
    assert lit.segment == 2
    assert np.nanmin(lit.points.imag) == 0 < np.nanmax(lit.points.imag) < 1


@pytest.mark.parametrize(("text", "compressed"), [("4/(s+1)^3", False), ("12/(s+1)^3", True)])
def test_tall_loci_are_compressed_so_that_minus_one_has_room(text, compressed):
    panel = scene_of(nq.analyze(text), View()).panels["loci"]
    assert ("compressed" in panel.title) == compressed


def test_a_linear_view_holds_the_deciding_crossing_and_closes_the_rest():
    panel = scene_of(nq.analyze("60/(s(s+1)(s+2))"), View(compressed=False)).panels["loci"]
    assert panel.limits.left < -10
    assert "beyond the view" in panel.title


def test_shading_numbers_the_regions():
    labels = scene_of(nq.analyze("20/(s+1)^3"), View(winding=True)).panels["loci"].labels
    assert {x.text for x in labels} >= {"C = −1"}


def test_the_stable_band_lies_where_the_critical_point_may():
    band = scene_of(nq.analyze("4/(s+1)^3"), View()).panels["loci"].curves[0]
    assert band.colour == palette.STABLE
    x = np.unique(band.points.real[~np.isnan(band.points)])
    assert x[1:3] == pytest.approx([-0.5, 4])


@pytest.mark.parametrize(
    ("text", "side"), [("1/(s^2+2e-6s+9)", -1), ("1/(s^2-2e-6s+9)", 1), ("1/(s^2+9)", 0)]
)
def test_a_pole_near_the_contour_is_drawn_on_its_own_side(text, side):
    panel = scene_of(nq.analyze(text), View(show_verdict=False)).panels["contour"]
    across = np.nanmean(panel.curves[-1].points[:6]).real / panel.limits.width
    assert np.sign(across.round(6)) == side
    assert abs(across) >= 0.03 * abs(side)
    assert ("gaps widened" in panel.title) == bool(side)


@pytest.mark.parametrize(
    ("plant", "numbers"),
    [
        ("1/((s-2.83)(s-2.86)(s+1))", ["(2)"]),
        ("1/((s-1)(s-3)(s+1))", []),
        ((np.diag([1, 1.01, *[-1] * 70]), np.ones((72, 1)), np.ones((1, 72)), 0), ["(2)"]),
        ("1/(((s-1)^2+1e-4)(s-1)(s+1))", ["(3)"]),
        ("1/((s^2+1)(s^2+1.01))", ["(2)", "(2)"]),
    ],
)
def test_poles_of_p_that_look_like_one_are_numbered(plant, numbers):
    panel = scene_of(nq.analyze(plant), View()).panels["contour"]
    assert [x.text for x in panel.captions] == numbers


def test_a_number_that_stands_nearer_to_another_pole_is_tied_to_its_own():
    def tie(text):
        panel = scene_of(nq.analyze(text), View()).panels["contour"]
        last = panel.curves[-1].points
        return panel.captions[0].at, last[np.isfinite(last)]

    crowded = "15/((s+1)^2(s+3)) [[3, -2], [3, -2]] - 3/(s+4) [[-2, 2], [-3, 3]]"
    label, (start, end) = tie(crowded)
    assert abs(end - label) < abs(start - label)
    assert start.real > label.real, "the double pole is the rightmost"
    assert len(tie("1/(s+1)^2")[1]) != 2, "a number with no rival needs no line"


@pytest.mark.parametrize("overlays", [(), ("zeros", "root_locus")])
def test_a_number_pushed_out_of_a_crowd_is_tied_to_its_pole(overlays):
    panel = scene_of(nq.analyze(*WOOD_BERRY), View(overlays=overlays)).panels["contour"]
    (label,), line = panel.captions, panel.curves[-1].points
    start, end = line[np.isfinite(line)]
    assert abs(start) < abs(label.at) / 4, "the two integrators are at 0"
    assert abs(end - label.at) < abs(label.at) / 2


@pytest.mark.parametrize("text", ["0.1/(z-0.5)", "1/((z-1)(z-3))", "1/(z^2+2z+8)"])
def test_the_z_plane_says_which_side_is_unstable(text):
    panel = scene_of(nq.analyze(text, dt=0.1), View()).panels["contour"]
    (label,) = (x for x in panel.ticks if x.text == "unstable outside")
    assert abs(label.at) > 1.2


def test_a_stable_pole_is_never_drawn_inside_an_enlarged_indentation():
    panel = scene_of(nq.analyze("1/((z-1)(z-0.999))", dt=1), View()).panels["contour"]
    crosses = np.sort(np.nanmean(panel.curves[3].points.reshape(-1, 6), axis=1).real)
    detour = np.nanmin(np.abs(panel.curves[1].points))
    assert crosses[0] < detour < crosses[1] == pytest.approx(1)
