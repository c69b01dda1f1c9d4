"""The exercise, on the kernel's side."""

import pytest

import nyqwidget as nq
from tests.widgets.shown import HOSTILE, shown_html


def test_an_exercise_hides_the_answer_and_marks_each_part():
    task = nq.exercise("[[3/(s-1), 0], [0, 2/s]]", question=HOSTILE)
    task._more.button.value = True
    for secret in ("Stable", "stable for", "closed-loop", "<script"):
        assert secret not in shown_html() + repr(task)
    marks = task.check(P=1, C=2, stable=True)
    assert [mark.correct for mark in marks] == [False, True, True]
    assert "boundary" in marks[0].feedback
    assert (task.highlight, task.solved) == (("poles",), False)
    task.check(P=2, C=2, stable=True)
    assert task.solved
    assert "✓ Stable" in shown_html()
    task.gain = 0.1
    assert not task.solved
    assert "Unstable" not in shown_html()


def test_an_exercise_with_a_goal():
    task = nq.exercise("K/(s-2)", params={"K": (0, 5, 1)}, goal="stable")
    assert "1 unstable pole" in task.check()[0].feedback
    task.sliders["K"].value = 3
    assert task.check()[0].correct
    task = nq.exercise("1/(s(s+1))", gain=5, goal=lambda result: result.margins.phase > 45)
    assert not task.check()[0].correct


def is_well_damped(result):
    return result.margins.phase > 45


@pytest.mark.parametrize(
    "goal",
    [lambda r: r.stable and r.margins.phase > 45, is_well_damped, lambda r: is_well_damped(r) or 0],
)
def test_a_goal_of_ones_own_shows_its_quantity_and_speaks_of_it(goal):
    task = nq.exercise("1/(s(s+1))", gain=-1, goal=goal)
    assert "Now: phase margin undefined" in shown_html()
    assert task.check()[0].feedback == "Not yet: phase margin undefined; the loop is unstable."
    task.gain = 5
    assert "Now: phase margin 25.2°" in shown_html()
    assert (task.check()[0].feedback, task.highlight) == ("Not yet: phase margin 25.2°.", ())
    task.gain = 1
    assert task.check()[0].feedback == "Goal reached: phase margin 51.8°."


def test_the_quantity_can_be_named_outright():
    shows = {HOSTILE: lambda r: -r.closed_loop_poles.real.max()}
    task = nq.exercise("1/(s+1)", gain=2, goal=lambda r: r.gain > 3, shows=shows)
    assert task.check()[0].feedback == f"Not yet: {HOSTILE} 3."
    assert "<script" not in shown_html()
    with pytest.raises(nq.InputError, match="shows must map"):
        nq.exercise("1/s", goal="stable", shows="phase")


def test_an_exercise_has_no_way_to_the_answer_and_no_letter_twice():
    task = nq.exercise("C/(s-1)", params={"C": 3})
    assert task._picture.reveal not in task._picture.headline.children
    assert task._answers[1].description == "W"
    assert task.check(P=1, C=1, stable=True)[1].feedback == "W = 1 is right."
