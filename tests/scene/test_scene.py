"""What the pictures hold, before any renderer touches them."""

import numpy as np
import pytest

import nyqwidget as nq
from nyqwidget.input.examples import EXAMPLES
from nyqwidget.scene import palette
from nyqwidget.scene.compose import PANELS
from nyqwidget.scene.panels.contour import MOST_STRANDS
from nyqwidget.scene.plane import COMPRESSED_LIMITS, Plane
from nyqwidget.scene.subject import Subject
from nyqwidget.scene.view import View
from tests.loops import HUANG, NODES_AT_J
from tests.scene.scenes import scene_of


def analyze_example(example):
    params = {name: start for name, (_, _, start) in example.params.items()}
    return nq.analyze(example.plant, example.controller, params=params, dt=example.dt)


def turns_in(panel):
    return int(panel.title.split(": ")[1].split()[0].replace("−", "-"))


def colours(panel):
    return {x.segment: x.colour for x in panel.curves if x.segment is not None}


@pytest.mark.parametrize("name", EXAMPLES)
@pytest.mark.parametrize("compressed", [None, False])
def test_every_example_in_every_panel(name, compressed):
    result = analyze_example(EXAMPLES[name])
    view = View(
        panels=tuple(PANELS),
        compressed=compressed,
        winding=True,
        cursor=0.7,
        highlight=("poles", "crossings"),
    )
    panels = scene_of(result, view).panels
    loci = panels["loci"]
    assert len(set(colours(loci).values())) == len(result.loci.segments)
    stranded = [i for i, x in enumerate(result.loci.segments) if x.branch < MOST_STRANDS]
    assert colours(panels["contour"]) == {i: colours(loci)[i] for i in stranded}
    assert loci.limits.left < -1 < loci.limits.right
    for panel in panels.values():
        for stroke in (*panel.curves, *panel.grid, *panel.cursor, *panel.shading):
            assert np.array_equal(np.isnan(stroke.points.real), np.isnan(stroke.points.imag))
            assert not np.isinf(stroke.points).any()
    if result.encirclements is not None:
        signs = [
            int(x.text.replace("−", "-"))
            for x in loci.labels
            if x.text[0] in "+−" and x.colour == palette.CAUTION
        ]
        assert sum(signs) == result.encirclements
        assert turns_in(panels["determinant"]) == result.encirclements


def test_colouring_by_branch_and_circuit():
    result = nq.analyze("[[0, 1], [1/s, 0]]")
    for colour_by, count in (("segment", 4), ("branch", 2), ("circuit", 1)):
        assert (
            len(set(colours(scene_of(result, View(colour_by=colour_by)).panels["loci"]).values()))
            == count
        )


@pytest.mark.parametrize(("text", "expected"), [("0.5/(s-1)", True), ("1/(s^2-4)", False)])
def test_the_legend_has_the_stable_band_only_if_some_gain_is_stable(text, expected):
    keys = scene_of(nq.analyze(text), View()).legend
    assert ("stable with −1 here" in [key.text for key in keys]) == expected


def test_the_legend_holds_still_as_the_verdict_turns():
    stable, unstable = (scene_of(nq.analyze(HUANG, params={"K": k}), View()) for k in (16, 36))
    assert stable.legend == unstable.legend


def test_the_legend_names_each_interval():
    names = [key.text for key in scene_of(nq.analyze(NODES_AT_J), View()).legend[:4]]
    assert names == ["λ₁, ω < −1", "λ₁, −1 < ω < 0", "λ₁, 0 < ω < 1", "λ₁, ω > 1"]


def test_compression_keeps_angles_and_minus_one():
    plane, values = Plane(COMPRESSED_LIMITS, 0.5), np.array([-1, 0.25j, 4 - 3j, -1e30])
    pictured = plane.to_picture(values)
    np.testing.assert_allclose(np.abs(pictured), [1, 0.5, 1.5237, 2.4376], rtol=1e-4)
    np.testing.assert_allclose(np.angle(pictured), np.angle(values))
    assert plane.real_from_picture(-1.75) == pytest.approx(-np.exp(3))


def test_the_cursor_reads_exact_values_and_ends_at_c_turns():
    result = nq.analyze(HUANG, params={"K": 36})
    cursor = Subject(result, View(cursor=-0.82)).cursor
    np.testing.assert_allclose(cursor.values, 4 + np.array([6, -6]) / np.sqrt(1 - 0.82j))
    assert Subject(result, View(cursor=np.inf)).cursor.degrees == pytest.approx(-360)
