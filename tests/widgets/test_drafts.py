"""While the hand moves the explorer draws drafts, and the costly parts follow when it rests."""

import asyncio
import time

import pytest

import nyqwidget as nq
from nyqwidget.result import knows_gains
from tests.widgets.shown import shown_html


@pytest.fixture
def explorer(monkeypatch):
    monkeypatch.setattr("nyqwidget.widgets.state.QUICK_GAINS", 0)
    monkeypatch.setattr("nyqwidget.widgets.state.QUICK_FOR_ONE", 0)
    monkeypatch.setattr("nyqwidget.widgets.state.REST", 60)
    made = nq.explore("K/(s+1)^3", params={"K": (0, 20, 4)})
    yield made
    made.close()


def drag(explorer, name, value):
    explorer.sliders[name].set_state({"value": value})  # as a message from the browser does


def band(explorer):
    return explorer._picture.canvases["loci"].panel.curves[0].points


def test_the_verdict_is_drawn_first_and_no_old_range_is_shown(explorer):
    explorer._more.button.value = True
    assert "k &lt; 2<" in shown_html()
    drag(explorer, "K", 16)
    assert "Unstable" in shown_html()
    assert not knows_gains(explorer.result)
    for stale in ("stable for", "#1f9d55 ", "Least distance"):
        assert stale not in shown_html()
    assert not len(band(explorer))
    assert not explorer._picture.canvases["loci"].hover[0].visible
    explorer._state.finish()
    assert "stable for −0.0625 &lt; k &lt; 0.5<" in shown_html()
    assert len(band(explorer))
    assert explorer._picture.canvases["loci"].hover[0].visible


def test_the_finished_picture_is_the_one_that_a_script_gets(explorer):
    for value in (12, 7.9, 8.1):
        drag(explorer, "K", value)
    explorer._state.finish()
    by_hand = repr(explorer._picture.scene)
    explorer.params = {"K": 3}
    explorer.params = {"K": 8.1}
    assert repr(explorer._picture.scene) == by_hand


def test_a_lone_move_of_a_quick_loop_is_drawn_whole(explorer, monkeypatch):
    monkeypatch.setattr("nyqwidget.widgets.state.QUICK_FOR_ONE", 60)
    drag(explorer, "K", 2)
    assert "k &lt; 4<" in shown_html()
    drag(explorer, "K", 1)
    assert "stable for" not in shown_html()
    explorer._state.finish()
    drag(explorer, "K", 4)
    assert "k &lt; 2<" in shown_html()


def test_an_inset_opens_when_the_hand_rests_and_then_follows_it(explorer):
    def captions():
        return [x.text for x in explorer._picture.scene.panels["loci"].captions]

    drag(explorer, "K", 7.96)
    assert "near −1, magnified" not in captions()
    explorer._state.finish()
    assert "crosses at −0.995" in captions()
    drag(explorer, "K", 8.04)
    assert "crosses at −1.005" in captions()


def test_ranges_that_a_move_leaves_alone_stay(explorer):
    drag(explorer, "gain", 1.5)
    assert "stable for −0.25 &lt; k &lt; 2<" in shown_html()


def test_the_rest_comes_by_itself_with_an_event_loop_and_without(explorer, monkeypatch):
    async def in_a_kernel():
        explorer.params = {"K": 2}
        assert "stable for" not in shown_html()
        await asyncio.sleep(0.05)

    monkeypatch.setattr("nyqwidget.widgets.state.REST", 0.01)
    asyncio.run(in_a_kernel())
    assert "k &lt; 4<" in shown_html()
    drag(explorer, "K", 1)
    deadline = time.monotonic() + 30
    while "k &lt; 8<" not in shown_html():
        assert time.monotonic() < deadline
        time.sleep(0.01)


def test_a_draft_is_finished_for_a_static_viewer_and_after_a_bad_move(explorer):
    drag(explorer, "K", 2)
    explorer._repr_mimebundle_()
    assert "k &lt; 4<" in shown_html()
    drag(explorer, "K", 1)
    explorer.plant = "1/("
    explorer._state.finish()
    assert explorer.error
    assert "k &lt; 8<" in shown_html()


def test_a_draft_redraws_gamma_d_only_if_a_pole_moved(monkeypatch):
    monkeypatch.setattr("nyqwidget.widgets.state.QUICK_FOR_ONE", 0)
    explorer = nq.explore("K/(s-a)", params={"K": (0, 5, 3), "a": (-2, 2, 1)}, panels="gamma_d")
    first = explorer._picture.scene.panels["gamma_d"]
    drag(explorer, "K", 4)
    assert explorer._picture.scene.panels["gamma_d"].curves is first.curves
    drag(explorer, "a", -1)
    assert "0 turns" in explorer._picture.scene.panels["gamma_d"].title
    explorer.close()
