"""Exercises made from a seed, worked through the widget's own controls."""

import html
import json
import re

import ipywidgets as w
import pytest

import nyqwidget as nq
from nyqwidget.input.practice.topics import TOPICS
from tests.input.practice.oracle import answer_in, setting_in
from tests.widgets.shown import HOSTILE, open_widgets, shown_html

COUNTING = [x for x in TOPICS if x not in ("gains", "robustness")]


def visible(widget):
    if widget.layout.display != "none":
        yield widget
        for child in getattr(widget, "children", ()):
            yield from visible(child)


def control(task, name):
    (found,) = (x for x in visible(task) if getattr(x, "description", None) == name)
    return found


def slider_names(task):
    return [x.description for x in visible(task) if isinstance(x, w.FloatSlider)]


def is_solved_by(task, **values):
    for name, value in values.items():
        control(task, name).value = value
    control(task, "check").click()
    assert ("✗" in task._feedback.value) != task.solved
    return task.solved


@pytest.mark.parametrize("topic", COUNTING)
def test_the_solutions_answer_is_marked_right_and_no_other(topic):
    task = nq.exercise(seed=1, topic=topic)
    assert (task.seed, task.topic, slider_names(task)) == (1, topic, [])
    assert not is_solved_by(task)
    P, C, stable = answer_in(task.solution)
    right = {"P": P, "C": C, "stable?": stable}
    for slip in ({"P": P + 1}, {"C": C - 1}, {"stable?": not stable}):
        assert not is_solved_by(task, **right | slip)
    assert is_solved_by(task, **right)


def test_a_stable_gain_is_found_by_slider():
    task = nq.exercise(seed=1, topic="gains")
    slider, gain = control(task, "gain k"), setting_in(task.solution)
    assert gain / slider.step == pytest.approx(round(gain / slider.step))
    for wrong in (1, slider.min, slider.max):
        assert not is_solved_by(task, **{"gain k": wrong})
    assert is_solved_by(task, **{"gain k": gain})


def test_the_limit_of_a_gain_error_is_found_by_slider():
    task = nq.exercise(seed=1, topic="robustness")
    d = setting_in(task.solution)
    assert slider_names(task) == ["d"]
    for wrong, hint in ((0, "further on"), (d - 0.035, "further on"), (d + 0.015, "Too far")):
        assert not is_solved_by(task, d=wrong)
        assert hint in task._feedback.value
    assert is_solved_by(task, d=d - 0.015)
    assert is_solved_by(task, d=d)
    task.perturbed = True
    assert "Undo the perturbation" in task.check()[0].feedback


def test_no_two_sliders_share_a_name_and_the_gain_cannot_meet_the_goal():
    given = {"plant": "[[k/(s-2), 1/(s+1)], [0, k/(s-0.5)]]", "params": {"k": (0, 4, 1)}}
    task = nq.exercise(**given, goal="stable")
    assert slider_names(task) == ["k"]
    assert not task._picture.canvases["loci"].handle.enable_move
    task.gain = 3  # as a drag on the map does
    assert task.result.stable
    assert slider_names(task) == ["k", "gain g"], "there must be a way back"
    assert not is_solved_by(task)
    assert "back to 1" in task._feedback.value
    task.gain, task.loop_gains = 1, (3, 3)
    assert task.result.stable
    assert not is_solved_by(task)
    task.loop_gains = (1, 1)
    assert is_solved_by(task, k=3)
    assert is_solved_by(nq.exercise(**given, goal="stable", gain=1), **{"gain g": 3})


def test_a_seeded_loop_cannot_be_made_easy_by_its_gain():
    task = nq.exercise(seed=1, topic="turns")
    task.gain = 0.01
    assert task.result.stable
    task.check(P=0, C=0, stable=True)
    assert not task.solved


def test_the_solution_is_nowhere_until_it_is_unfolded():
    task = nq.exercise(seed=HOSTILE, topic="poles")

    def is_sent():
        states = [x.get_state() for x in list(open_widgets.values())]
        return "The closed loop has" in json.dumps(states, default=str)

    assert "The closed loop has" in task.solution
    assert not is_sent()
    bundle = task._repr_mimebundle_()
    assert repr(task) == bundle["text/plain"] == "<Exercise>"
    control(task, "worked solution").value = True
    assert is_sent()
    words = html.unescape(re.sub("<.*?>", "", shown_html()))
    assert task.solution.replace("\n\n", "") in words
    assert task._repr_mimebundle_() == bundle
    assert "<script" not in shown_html()
    control(task, "worked solution").value = False
    assert not is_sent()


def test_a_seed_that_was_drawn_is_shown_and_gives_the_loop_again():
    task = nq.exercise(topic="circuits")
    assert f"seed={task.seed}," in shown_html()
    assert nq.exercise(seed=task.seed, topic="circuits").plant == task.plant
    task = nq.exercise("1/s")
    assert (task.seed, task.topic, task.solution) == (None, None, None)


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({}, "Give a plant"),
        ({"seed": 1.5}, "integer or text"),
        ({"seed": 1, "topic": "turn"}, "topic.*turns"),
        ({"topic": ["turns"]}, "topic.*turns"),
        ({"seed": 0, "plant": "1/s"}, "cannot go with plant"),
        ({"topic": "turns", "goal": "stable"}, "cannot go with goal"),
        ({"seed": 1, "gain": 2}, "cannot go with gain"),
        ({"seed": 1, "indent": "right"}, "cannot go with indent"),
    ],
)
def test_a_bad_call_is_refused(given, message):
    with pytest.raises(nq.InputError, match=message):
        nq.exercise(**given)
