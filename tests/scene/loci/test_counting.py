"""What lets a reader count the λ-plane: marks at the crossings, lanes and insets."""

import numpy as np
import pytest

import nyqwidget as nq
from nyqwidget.input.examples import EXAMPLES
from nyqwidget.scene import glyphs
from nyqwidget.scene.loci.lanes import LANE
from nyqwidget.scene.loci.strands import Strands
from nyqwidget.scene.plane import COMPRESSED_LIMITS, RIM
from nyqwidget.scene.shapes import INK
from nyqwidget.scene.subject import Subject
from nyqwidget.scene.view import View
from tests.loops import HUANG, random_state_space
from tests.scene.scenes import HARD, analyze_hard, loci_of


def triangles(panel):
    """Return the middle of each mark on the real axis, and +1 if it points down or else −1."""
    size, found = len(glyphs.TRIANGLE), []
    for stroke in panel.curves:
        if stroke.colour == INK and len(stroke.points) % size == 0:
            for shape in stroke.points.reshape(-1, size)[:, :-1]:
                sides = shape[1:3] - shape[0]
                is_triangle = np.isclose(sides[1] / sides[0], 0.5 + 1.15j)
                if is_triangle and abs(shape[0].imag) < 0.02 * panel.limits.height:
                    found.append((shape[2].real, -np.sign(shape[2].imag)))
    return sorted(found)


def captions(panel):
    return [x.text for x in panel.captions]


@pytest.mark.parametrize("compressed", [True, False])
@pytest.mark.parametrize("name", HARD)
def test_the_marks_add_up_to_c_with_the_verdict_hidden(name, compressed):
    panel = loci_of(analyze_hard(name), compressed=compressed, show_verdict=False)
    marks = triangles(panel)
    assert sum(sign for _, sign in marks) == HARD[name][1]
    assert all(panel.limits.left < x < -1 for x, _ in marks)


@pytest.mark.parametrize("seed", range(12))
def test_neither_lanes_nor_the_edge_change_the_count(seed):
    plant = random_state_space(1 + seed % 4, 6, seed)
    result = nq.analyze(plant, ["1", "(s+1)/s", "(s+1)^2/s^2"][seed % 3], gain=3.0 ** (seed - 3))
    for view in ({}, {"limits": (-2, 0.5, -1, 1)}, {"loci_gain": 0.3}):
        assert sum(sign for _, sign in triangles(loci_of(result, **view))) == result.encirclements


def test_a_mark_stands_on_its_crossing_and_twins_on_either_side():
    assert triangles(loci_of(nq.analyze(HUANG, params={"K": 36}))) == [(pytest.approx(-2), -1)]
    (left, _), (right, _) = triangles(loci_of(nq.analyze("24/(s+1)^3"), limits=(-5, 1, -3, 3)))
    assert (left + right) / 2 == pytest.approx(-3, abs=0.02)
    assert 0.1 < right - left < 0.3


def test_twin_marks_have_the_colours_of_their_strands_and_stand_on_their_sides():
    panel = loci_of(nq.analyze("24/(s+1)^3"), limits=(-5, 1, -3, 3))
    falling, rising = (x.colour for x in panel.curves[2:4])  # ω < 0, and ω > 0
    size = len(glyphs.IN_A_TRIANGLE)
    places = {x.colour: x.points[2].real for x in panel.curves if len(x.points) == size}
    assert places[falling] < -3 < places[rising]  # as ω rises past √3, |λ| falls


def test_a_lone_mark_keeps_its_size_beside_cramped_ones():
    panel = loci_of(nq.analyze("160.016/(s(s+2)(s+8))"))
    (outlines,) = (x.points for x in panel.curves if len(x.points) == 3 * len(glyphs.TRIANGLE))
    down, *up = np.abs(np.diff(outlines.reshape(3, -1)[:, :2])).ravel()
    assert down > 1.4 * max(up)


def test_several_marks_get_a_tally_and_a_locus_through_the_point_says_so():
    assert "0 ▼, 2 ▲" in [x.text for x in loci_of(nq.analyze("24/(s+1)^3")).labels]
    assert "1 ▼, 6 ▲" in [x.text for x in loci_of(analyze_hard("a long delay")).labels]
    assert "through −1" in captions(loci_of(nq.analyze("8/(s+1)^3")))


def test_a_coarse_trace_that_misses_the_point_owns_up_to_its_error():
    assert "runs through it" in captions(loci_of(nq.analyze("8/(s+1)^3")))
    coarse = captions(loci_of(nq.analyze("8/(s+1)^3", method="eigenvector")))
    assert "runs through it" not in coarse
    assert [x for x in coarse if x.startswith("the trace is 0.00")]


def test_the_unit_circle_makes_way_for_the_name_of_the_critical_point():
    panel = loci_of(nq.analyze(HUANG, params={"K": 36}))
    name, circle = panel.labels[0], panel.grid[1].points
    assert name.text == "−1"
    assert abs(abs(name.at) - 1) < 0.5  # there is no room for it elsewhere
    assert np.nanmin(np.abs(circle - name.at)) > 0.024 * panel.limits.height


def radii_at(points, angle):
    """Return where curves in the compressed view meet a ray from the origin, in heights."""
    turned = points * np.exp(-1j * angle) / COMPRESSED_LIMITS.height
    before, after = turned[:-1], turned[1:]
    meets = (before.imag * after.imag < 0) & (before.real > 0)
    before, after = before[meets], after[meets]
    return np.sort((before - before.imag * (after - before) / (after - before).imag).real)


@pytest.mark.parametrize(
    "name", ["three integrators", "five integrators", "a double pair on the axis"]
)
def test_each_lap_has_its_own_lane(name):
    def share_apart(points):
        """Laps must cross somewhere, so not every ray finds them apart."""
        rays = (radii_at(points, x) for x in np.radians(np.arange(1, 360, 2)))
        return np.mean([np.diff(x).min(initial=1) > 0.55 * LANE for x in rays])

    strands = Strands(Subject(analyze_hard(name)))
    assert share_apart(strands.points - strands.shifts) < 0.5
    assert share_apart(strands.points) > 0.8


def test_a_coarse_trace_is_drawn_on_the_true_curve():
    drawn = loci_of(nq.analyze("2/(s+1)^4")).curves[3].points[:40]
    middles = (drawn[1:] + drawn[:-1]) / 2
    off_the_curve = np.abs(middles) - 2 * np.cos(np.angle(middles**0.25)) ** 4
    assert np.abs(off_the_curve[middles.imag < -0.5]).max() < 0.003  # a traced chord sags by 0.013


def test_many_laps_stay_inside_the_ring_of_infinity():
    strands = Strands(Subject(nq.analyze("1e3(s+1)^9/s^10")))
    assert np.abs(strands.points).max() == pytest.approx(RIM)


def test_equal_branches_and_a_retraced_locus_run_side_by_side():
    gaps = np.diff(radii_at(Strands(Subject(analyze_hard("equal branches"))).points, 2.5))
    assert gaps == pytest.approx([LANE, LANE], rel=0.15)
    strands = Strands(Subject(nq.analyze("0.8/(s^2-1)")))
    sides = strands.points.imag[np.abs(strands.points.real + 0.4) < 0.05]
    assert np.ptp(sides) == pytest.approx(LANE * strands.plane.limits.height, rel=0.15)


def test_what_is_moved_says_so_and_what_is_clear_is_left_alone():
    assert "drawn apart" in loci_of(analyze_hard("equal branches")).title
    assert Strands(Subject(nq.analyze("4/(s+1)^3"), View())).shifts is None


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("6.0006/(s(s+1)(s+2))", "−1.0001"),
        ("5.99994/(s(s+1)(s+2))", "−0.99999"),
        ("7.76/(s+1)^3", "−0.97"),
        (HUANG.replace("K", "25.01"), "−1.001"),
        ("1.5708exp(-s)/s", "−1.0000023"),  # 1.5708 over π/2
    ],
)
def test_a_near_miss_gets_an_inset_with_the_crossings_value(text, value):
    words = " ".join(captions(loci_of(nq.analyze(text)))) + " "
    assert words.startswith(f"near −1, magnified crosses at {value} ")


def test_the_inset_shows_the_side():
    def side(name):
        panel = loci_of(analyze_hard(name))
        curves = [x.points for x in panel.curves if x.segment is None and x.colour[0] == "#"]
        plus = [x.points for x in panel.curves if len(x.points) == len(glyphs.PLUS)][1]
        points = np.concatenate(curves)
        points = points[np.abs(points - plus[0]) < 0.2 * panel.limits.height]
        nearest = points[np.abs(points.imag - plus[0].imag).argmin()]
        return (nearest.real - plus[3].real) / panel.limits.height

    assert side("just unstable") < -0.05
    assert side("just stable") > 0.05


def test_only_what_is_hidden_gets_an_inset():
    assert captions(loci_of(analyze_hard("under a node")))[:2] == ["λ₂, magnified", "0.0026 across"]
    for text in ("4/(s+1)^3", "[3/(s+1), 0; 0, 2]", "[1/s, 1/s; 1/s, 1/s]"):
        assert not [x for x in captions(loci_of(nq.analyze(text))) if "magnified" in x]


@pytest.mark.parametrize("gain", [1, 5, 1e4])
def test_the_rounding_in_an_eigenvalue_that_is_always_zero_gets_no_inset(gain):
    result = nq.analyze(EXAMPLES["A ring of ten agents"].plant, gain=gain)
    assert not [x for x in captions(loci_of(result)) if x.endswith(" across")]


def test_a_crossing_at_the_origin_is_written_as_zero():
    result = nq.analyze("40/((10s+1)(s+1)(0.2s+1))")  # −180° at ω² = 5.6, where the size is 0.594
    words = " ".join(captions(loci_of(result, limits=(-9, 43, -26, 26))))
    assert "crosses at −0.594 crosses at 0 " in words
