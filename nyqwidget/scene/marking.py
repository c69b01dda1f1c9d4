"""Set an exercise's question, and mark a student's answer against the result."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from nyqwidget.analysis import analyze
from nyqwidget.common.errors import InputError
from nyqwidget.common.formats import counted, show, tidy
from nyqwidget.criteria.verdict import Verdict
from nyqwidget.input.practice.problem import Limit
from nyqwidget.result import Result
from nyqwidget.scene.quantities import Quantities, in_words
from nyqwidget.scene.subject import Subject

Goal = str | Callable[[Result], bool]
GOALS = ("stable", "unstable", "marginal")
HIGHLIGHTS = {"P": "poles", "C": "crossings", "goal": "crossings"}  # what explains a wrong part
SPARE_ANSWERS = 6  # the menus end at a multiple of this, so as not to give the answer away


class Mark(NamedTuple):
    """The mark for one part of an answer to an exercise.

    Attributes
    ----------
    part : {"P", "C", "stable", "goal"}
    correct : bool
    feedback : str
        A confirmation, or a hint that does not give the answer away.

    Examples
    --------
    >>> import nyqwidget as nq
    >>> task = nq.exercise("3/(s-1)")
    >>> task.check(P=1, C=1, stable=True)[0]
    Mark(part='P', correct=True, feedback='P = 1 is right.')
    >>> task.close()
    """

    part: str
    correct: bool
    feedback: str


@dataclass(frozen=True)
class LimitGoal:
    """The goal of being stable, and no longer so with a parameter a little higher."""

    limit: Limit
    plant: object
    controller: object

    def __call__(self, result: Result) -> bool:
        if not result.stable:
            return False
        (name, within), params = self.limit, Subject(result).params
        params[name] = tidy(params[name] + within)
        beyond = analyze(self.plant, self.controller, params=params, gain=result.gain)
        return beyond.verdict not in (Verdict.STABLE, Verdict.INCONCLUSIVE)


def question_for(goal: Goal | None) -> str:
    if goal is None:
        return "Read P and C from the picture. Is the closed loop stable?"
    state = "the goal is met" if callable(goal) else f"the loop is {goal}"
    return f"Move the sliders until {state}."


def largest_offered(result: Result) -> int:
    """Return how far the menus of P and C run."""
    most = SPARE_ANSWERS + max(result.open_loop_unstable or 0, abs(result.encirclements or 0))
    return most + -most % SPARE_ANSWERS


def mark(
    result: Result | None,
    goal: Goal | None,
    quantities: Quantities,
    answers: tuple[int | None, int | None, bool | None],
) -> list[Mark]:
    """Mark P, C and stability or, if there is a goal, the result. That is None for a bad loop."""
    if result is None or result.verdict is Verdict.INCONCLUSIVE:
        return [Mark("goal", False, "The loop cannot be judged here. Move a slider.")]
    if isinstance(goal, LimitGoal):
        return [_mark_limit(result, goal)]
    if callable(goal):
        return [_mark_own_goal(result, goal, quantities)]
    if goal is not None:
        marks = [_mark_goal(result, goal)]
    else:
        P, C, stable = answers
        marks = [_mark_poles(result, P), _mark_turns(result, C), _mark_stability(result, stable)]
    return [x._replace(feedback=Subject(result).spell(x.feedback)) for x in marks]


def _mark_poles(result: Result, answer: int | None) -> Mark:
    truth, poles = result.open_loop_unstable, Subject(result).loop.poles
    if answer == truth:
        return Mark("P", True, f"P = {truth} is right.")
    if not truth:
        hint = "Look for crosses inside the contour; the stable ones do not count."
    elif poles.on_boundary and answer == poles.unstable:
        hint = (
            "The contour steps round the poles on the boundary so as to take them in. They "
            "are ringed."
        )
    else:
        hint = "Count the ringed poles, each as often as the number beside it says."
    return Mark("P", False, f"P is wrong. {hint}")


def _mark_turns(result: Result, answer: int | None) -> Mark:
    truth = result.encirclements
    if answer == truth:
        praise = "Right: C is not defined." if truth is None else f"C = {show(truth)} is right."
        return Mark("C", True, praise)
    if truth is None:
        hint = "Look closely at −1: a curve that runs through a point has no turns about it."
    elif answer == -truth:
        hint = (
            "Mind the sign: counter-clockwise turns count as positive. Follow the arrows "
            "across the ray, the line that is now drawn out from −1."
        )
    else:
        hint = (
            "The picture now shows a ray, a line out from −1. Add up the signed numbers where "
            "the loci cross it. Counting ▼ less ▲ comes to the same."
        )
    return Mark("C", False, f"C is wrong. {hint}")


def _mark_stability(result: Result, answer: bool | None) -> Mark:
    if answer == result.stable:
        return Mark("stable", True, f"Right: the loop is {result.verdict}.")
    if result.closed_loop_unstable is None:
        hint = "A closed-loop pole on the boundary, or at infinity, is not stable."
    else:
        hint = "Stability needs Z = P − C to be 0, with −1 on no locus."
    return Mark("stable", False, f"The verdict is wrong. {hint}")


def _mark_own_goal(result: Result, goal: Callable[[Result], bool], quantities: Quantities) -> Mark:
    """Speak of the quantities that the goal is about, and not of the count."""
    try:
        is_reached = bool(goal(result))
    except (TypeError, InputError):  # it asked for a margin that only a stable loop has
        if result.stable:
            raise
        is_reached = False
    state = [in_words(quantities, result)] if quantities else []
    if not (result.stable and state):
        state.append(f"the loop is {result.verdict}")
    if result.stable and not quantities and not is_reached:
        state = ["the loop is stable, but that is not all that is asked"]
    return Mark(
        "goal", is_reached, f"{'Goal reached' if is_reached else 'Not yet'}: {'; '.join(state)}."
    )


def _mark_limit(result: Result, goal: LimitGoal) -> Mark:
    name, within = goal.limit
    if goal(result):
        further = f"with {name} larger by {show(within)}"
        return Mark("goal", True, f"Goal reached: the loop is stable, and {further} it is not.")
    if result.stable:
        return Mark("goal", False, "Not yet: the loop is stable, but the limit is further on.")
    return Mark("goal", False, f"Too far: here the loop is {result.verdict}.")


def _mark_goal(result: Result, goal: str) -> Mark:
    if result.verdict == goal:
        return Mark("goal", True, f"Goal reached: the loop is {result.verdict}.")
    if result.closed_loop_unstable is None or result.encirclements is None:
        return Mark("goal", False, f"Not yet: here the loop is {result.verdict}.")
    state = (
        f"P = {result.open_loop_unstable} and the crossings of the ray add up to "
        f"C = {show(result.encirclements)}, which leaves "
        f"{counted(result.closed_loop_unstable, 'unstable pole')}"
    )
    return Mark("goal", False, f"Not yet: {state}.")
