"""Every frame of each kind of widget, against closed forms."""

from itertools import product

import ipywidgets as w
import pytest

import nyqwidget as nq
from nyqwidget.export.site import stops
from nyqwidget.export.svg import panel_svg
from nyqwidget.widgets.lifetime import close_tree
from nyqwidget.widgets.offline.explorer import ExplorerFrames
from nyqwidget.widgets.offline.showing import offline
from tests.export.site.notebooks import Packed, soup


@pytest.fixture(autouse=True)
def few_stops(monkeypatch):
    for name, value in {"FINE_STEPS": 5, "CURSOR_STEPS": 1, "WITH_GAIN": 3}.items():
        monkeypatch.setattr(stops, name, value)
    monkeypatch.setattr(stops, "GRID_SIDES", {2: 4})


def built(widget, text=""):
    output = offline(widget, text)
    close_tree(widget)
    page = soup(output.html)
    packed = [Packed(output.files[x["data-frames"]]) for x in page.select(".picture")]
    return page, packed, output.warnings


def verdict_for(margin):
    return "Stable" if margin > 1e-9 else "Unstable" if margin < -1e-9 else "Marginal"


def test_a_hidden_verdict_is_in_no_first_look_and_right_in_every_second():
    explorer = nq.explore("K/(s+1)^3", params={"K": (1, 20, 4)}, show_verdict=False)
    page, (packed,), _ = built(explorer, "It turns at $K = 8$.")
    assert "Stable" not in str(page)
    assert (8, 1, 0) in packed.frames
    assert any(K != 4 and k != 1 for K, k, _ in packed.frames)
    for (K, k, _), frame in packed.frames.items():
        assert [packed.words(frame, x, "0") for x in ("verdict", "ranges", "notes")] == [""] * 3
        assert verdict_for(min(8 - K * k, 1 + K * k)) in packed.words(frame, "verdict", "1")
    assert "in all: 0° = 0 × 360°" in packed.words(packed.frames[4, 1, 240], "readout", "1")


def test_own_gains_move_together_and_the_widget_is_left_as_it_was():
    explorer = nq.explore("[[1/(s-1), 0], [0, 1/(s-2)]]", loop_gains=[(0, 5, 3)] * 2, panels="loci")
    result, packed = explorer.result, Packed(*offline(explorer).files.values())
    assert explorer.result is result
    explorer.close()
    assert packed.labels == ["loop 1", "loop 2", "gain k", "ω"]
    for (a, b, k, _), frame in packed.frames.items():
        assert verdict_for(min(a * k - 1, b * k - 2)) in packed.words(frame)


def test_where_the_loop_has_no_meaning_there_is_no_verdict():
    _, (packed,), _ = built(nq.explore("1/(T(s+1))", params={"T": (0, 2, 1)}, panels="loci"))
    assert packed.frames[0, 1, 0]["looks"] == {}
    assert "Division by zero" in packed.frames[0, 1, 0]["error"]


def test_the_worst_perturbation_is_offered_where_the_loop_is_stable():
    _, (packed,), _ = built(nq.explore("4/(s+1)^3", gain=(0.5, 3, 1), panels="sensitivity"))
    for (k, _), frame in packed.frames.items():
        assert ("1" in frame["looks"]) == (k < 2)
    assert "Marginal" in packed.words(packed.frames[1, 0], setting="1")


def test_each_choice_of_a_menu_is_drawn_as_the_live_widget_draws_it():
    panels = ["loci", "step", "sensitivity"]
    explorer = nq.explore("[[1, 5], [0, 2]]/(s+1)", "[[1, 0], [1, 3]]", panels=panels)
    picture, _ = ExplorerFrames(explorer, "").picture()
    picture.frame_at(picture.plan.points[0])
    looks = picture.frame_at(picture.plan.point([1, 240])).looks
    explorer._controls.cursor.value = 240
    for reference, place in product(range(2), range(2)):
        explorer.reference, explorer.margin_at = reference, ("output", "input")[place]
        for name, live in explorer._picture.scene.panels.items():
            drawn = looks[reference, place, 0].scene.panels[name]
            assert panel_svg(drawn, str) == panel_svg(live, str)
    explorer.close()


def test_the_tuner_holds_its_d_until_asked_and_tunes():
    region = nq.Sector(slope=1, margin=2)
    tuner = nq.explore_polak("k/(s+1)", params={"k": (0.1, 4, 0.5)}, region=region, reference=[-3])
    _, (packed,), _ = built(tuner, "Try $k = 1.2$.")
    for (k,), frame in packed.frames.items():
        assert ("Not S-stable" in packed.words(frame, setting="0")) == (k <= 1)
    assert "not certified" in packed.words(packed.frames[1.2,], setting="0")
    assert "✓ Certified" in packed.words(packed.frames[1.2,], setting="1")
    tuned = packed.values(",".join(map(str, packed.data["jump"]["point"])))
    assert "✓ Certified" in packed.words(packed.frames[tuned], setting="1")


def test_an_exercise_marks_every_answer_in_every_frame():
    page, (packed,), _ = built(nq.exercise("3/(s-1)", gain=(0, 2, 1), question="<b>Is it?</b>"))
    assert page.select_one(".question").text == "<b>Is it?</b>"
    assert not page.select(".solution")
    for (k, _), frame in packed.frames.items():
        right = {part: [x for x in m if m[x][0]] for part, m in frame["marks"].items()}
        count, is_stable = ("1", "yes") if 3 * k > 1 else ("0", "no")
        assert right == {"P": ["1"], "C": [count], "stable": [is_stable]}


def test_a_solution_is_folded():
    task = nq.exercise(seed=3, topic="turns")
    page, (packed,), _ = built(task)
    assert [x.text for x in page.select("details.solution:not([open]) p")] == task.solution.split(
        "\n\n"
    )
    assert packed.labels == ["ω"]


def test_a_narrow_goal_gets_a_stop_and_an_impossible_one_a_warning():
    def task(low, high):
        def goal(result):
            return low < -result.closed_loop_poles[0].real < high

        return nq.exercise("K/s", params={"K": (1, 5, 1)}, goal=goal, panels="loci")

    _, (packed,), warnings = built(task(3.3, 3.4))
    met = [K for (K, _), x in packed.frames.items() if x["marks"]["goal"][""][0]]
    assert met
    assert all(3.3 < K < 3.4 for K in met)
    assert not warnings
    assert "no frame meets the goal" in built(task(8, 9))[2][0]


def test_linked_sliders_share_their_stops_and_other_controls_are_named():
    left = nq.explore("1/(s-1)", gain=(0, 2, 1), panels="loci", controls=False)
    right = nq.explore("1/(s-2)", gain=(0, 3, 1), panels="loci", controls=False)
    still = nq.explore("1/(s+1)", panels="loci", controls=False)
    lead = w.FloatSlider(1, min=0, max=4)
    for explorer in (left, right):
        w.link((lead, "value"), (explorer, "gain"))
    box = w.VBox([w.Label("<hr>"), lead, w.HBox([left, right, still]), w.Button()])
    page, packed, warnings = built(box)
    assert (lead.value, left.gain, right.gain) == (1, 1, 1)
    assert [len(x.labels) for x in packed] == [1, 1, 0]
    assert packed[0].data["sliders"] == packed[1].data["sliders"]
    assert packed[0].data["sliders"][0]["link"] is not None
    for pole, frames in zip((1, 2), packed, strict=False):
        assert max(frames.frames) == (4,)
        assert all(verdict_for(k - pole) in frames.words(x) for (k,), x in frames.frames.items())
    assert warnings == ["the Button needs a kernel, so it is left out."]
    assert "<hr>" in page.text
