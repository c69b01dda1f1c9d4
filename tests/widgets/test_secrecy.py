"""While the verdict is hidden, nothing that the widget sends gives it away."""

import html
import re

import ipywidgets as w
import pytest

import nyqwidget as nq
from nyqwidget.input.examples import EXAMPLES
from nyqwidget.scene import palette
from nyqwidget.scene.compose import PANELS
from nyqwidget.scene.settings import OVERLAYS
from tests.widgets.shown import open_widgets, shown_html

EVERYTHING = {"panels": list(PANELS), "overlays": list(OVERLAYS), "controls": True}


def words_sent():
    """Return all that the page gets in words, seen or not, but for the typeset loop."""
    names = ("description", "tooltip", "disabled", "placeholder", "_options_labels")
    return [
        [getattr(x, name, None) for name in names]
        + [re.sub("nyq-gain-\\w+", "", x.value) if isinstance(x, w.HTML) else None]
        for x in open_widgets.values()
        if isinstance(x, w.DOMWidget) and "nyq-matrix" not in x._dom_classes
    ]


def greens(explorer):
    return [
        name
        for name, panel in explorer._picture.scene.panels.items()
        for part in (x for layer in panel if isinstance(layer, list) for x in layer)
        if getattr(part, "colour", None) == palette.STABLE and len(getattr(part, "points", "."))
    ]


def test_stable_marginal_and_unstable_loops_read_alike():
    read = {}
    for gain in (4, 8, 9):
        explorer = nq.explore(f"{gain}/(s+1)^3", show_verdict=False, **EVERYTHING)
        explorer._more.button.value = True
        sliders = [(x.min, x.max) for x in explorer.sliders.values()]
        panels = explorer._picture.scene.panels
        read[explorer.result.verdict] = words_sent(), sliders, repr(explorer)
        assert not greens(explorer)
        assert not panels["step"].curves
        assert not panels["map"].fills
        explorer.close()
    first, second, third = read.values()
    assert first == second == third


def test_hiding_takes_back_what_was_shown():
    explorer = nq.explore(**EVERYTHING)
    explorer._more.button.value = True
    explorer.winding = True
    tells = palette.STABLE, "Drag K past 25", "stable for", "Margins", "closed-loop pole"
    assert [x for x in tells if x not in shown_html()] == []
    assert {"loci", "contour"} <= set(greens(explorer))
    explorer.show_verdict = False
    assert [x for x in tells if x in shown_html()] == []
    assert not greens(explorer)
    explorer.show_verdict = True
    assert [x for x in tells if x not in shown_html()] == []
    assert explorer._picture.scene.panels["step"].curves


@pytest.mark.parametrize("name", ["Two stable ranges", "A pole no locus shows", "A scalar loop"])
def test_the_menu_works_and_tells_nothing(name):
    explorer = nq.explore(show_verdict=False)
    menu = explorer._editor.menu
    menu.index = 1 + list(EXAMPLES).index(name)
    assert (explorer.example, explorer.show_verdict) == (name, False)
    assert html.escape(EXAMPLES[name].about) not in shown_html()
    assert not re.search("stable|pole", " ".join(menu._options_labels))
    explorer.show_verdict = True
    assert (menu.label, explorer.example) == (name, name)
    assert html.escape(EXAMPLES[name].about) in shown_html()


def test_a_student_cannot_have_the_plane_shaded_by_its_count():
    task = nq.exercise("3/(s-1)")
    task._more.button.value = True
    assert task._more.winding.disabled
    task.check(P=1, C=1, stable=True)
    assert not task._more.winding.disabled


@pytest.mark.parametrize(
    ("goal", "is_shown"), [(None, False), ("stable", False), (lambda r: r.stable, True)]
)
def test_only_a_design_task_keeps_its_step_response(goal, is_shown):
    task = nq.exercise("K/(s+1)^3", goal=goal, panels=["loci", "step"])
    assert bool(task._picture.scene.panels["step"].curves) == is_shown
