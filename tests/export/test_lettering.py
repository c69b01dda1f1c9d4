"""Text in saved figures, as matplotlib measures it once it is drawn."""

from itertools import combinations

import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.path import Path

import nyqwidget as nq
from nyqwidget.export.figures import draw_scene
from nyqwidget.scene.compose import PANELS
from nyqwidget.scene.shapes import STROKE_LAYERS
from nyqwidget.scene.view import View
from tests.loops import HUANG
from tests.scene.scenes import HARD, analyze_hard, scene_of


def assert_labels_are_clear(ax):
    boxes = {x: x.get_window_extent() for x in ax.texts}
    assert boxes
    for a, b in combinations(boxes, 2):
        assert not boxes[a].overlaps(boxes[b]), (a, b)
    width = max(x.get_linewidth() for x in ax.lines)
    for line in (x for x in ax.lines if x.get_linewidth() == width and len(x.get_xydata())):
        points = ax.transData.transform(line.get_xydata())
        for part in np.split(points, np.flatnonzero(np.isnan(points[:, 0]))):
            part = part[~np.isnan(part[:, 0])]
            if len(part) < 2:
                continue
            touched = [x for x, box in boxes.items() if Path(part).intersects_bbox(box, False)]
            assert not touched


@pytest.mark.parametrize("name", HARD)
def test_no_label_touches_a_curve_or_another_label(name):
    assert max(STROKE_LAYERS, key=STROKE_LAYERS.get) == "curves"
    figure = draw_scene(scene_of(analyze_hard(name), View(winding=True, highlight=("crossings",))))
    FigureCanvasAgg(figure).draw()
    for ax in figure.axes:
        assert_labels_are_clear(ax)


def test_labels_stay_clear_in_small_axes_of_the_users():
    figure = Figure(figsize=(3, 2.2), dpi=200)
    ax = nq.analyze(HUANG, params={"K": 26}).plot(figure.subplots())
    FigureCanvasAgg(figure).draw()
    assert_labels_are_clear(ax)


def test_multiplicities_side_by_side_are_two_numbers():
    figure = draw_scene(scene_of(nq.analyze("1/((s+1)^4(s+1.05)^2)"), View(panels=("contour",))))
    FigureCanvasAgg(figure).draw()
    assert {"(4)", "(2)"} <= {x.get_text() for x in figure.axes[0].texts}
    assert_labels_are_clear(figure.axes[0])


@pytest.mark.parametrize("panels", [*((x,) for x in PANELS), tuple(PANELS), ("phase", "gamma_d")])
def test_no_title_is_clipped(panels):
    scene = scene_of(nq.analyze("[1/(s^2+1), 0; 0, 1e4(s+1)^2/s^3]"), View(panels=panels))
    figure = draw_scene(scene, "a caption " * 30, "W" * 200)
    drawn = figure.get_tightbbox(FigureCanvasAgg(figure).get_renderer())
    assert (np.array(drawn.min) >= 0).all()
    assert (np.array(drawn.max) <= figure.get_size_inches()).all()
    titles = [ax.title.get_window_extent() for ax in figure.axes]
    assert not any(a.overlaps(b) for a, b in combinations(titles, 2))


@pytest.mark.parametrize("ending", ["svg", "html"])
def test_a_figure_can_name_its_loop(tmp_path, ending):
    def saved(shown, **title):
        shown.save(tmp_path / f"figure.{ending}", **title)
        return (tmp_path / f"figure.{ending}").read_text(encoding="utf-8")

    result = nq.analyze("a/(s+1)", "1/s", params={"a": 2.5})
    named = "G(s) = a/(s+1); K(s) = 1/s; parameter: a\xa0=\xa02.5"
    assert named in saved(result, title=True)
    assert "G(s)" not in saved(result)
    assert "Week 3: &lt;b&gt;" in saved(result, title="Week 3: <b>")
    assert "A 1×1 loop with 1 pole" in saved(nq.analyze((-1, 1, 1, 0)), title=True)
    with pytest.raises(nq.InputError, match="title must be"):
        saved(result, title=3)
