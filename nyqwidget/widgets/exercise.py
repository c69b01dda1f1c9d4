"""An explorer with its verdict hidden, and a form that marks the student's answer."""

from collections.abc import Callable, Mapping
from functools import cached_property
from typing import Any, NamedTuple

import ipywidgets as w
import traitlets as tr

from nyqwidget.common.errors import InputError
from nyqwidget.common.formats import show
from nyqwidget.common.validation import choice
from nyqwidget.input.practice.dice import read_seed
from nyqwidget.input.practice.problem import Limit
from nyqwidget.input.practice.topics import problem_for, read_topic
from nyqwidget.result import Result
from nyqwidget.scene import marking, markup, quantities
from nyqwidget.scene.marking import GOALS, HIGHLIGHTS, Goal, LimitGoal, Mark
from nyqwidget.scene.subject import Subject
from nyqwidget.widgets.basics import button, menu, row, set_visible, toggle, update
from nyqwidget.widgets.explorer import Explorer, loop_settings
from nyqwidget.widgets.traits import MODEL, SLIDERS

# With any of these, a loop made from a seed would no longer be the one that its solution is for.
SETTLED_BY_SEED = (*MODEL, *SLIDERS, "indent", "perturbed", "example", "goal")
LABEL = 'style="margin-left: 0.7em; opacity: 0.8; overflow-wrap: anywhere"'
PARAGRAPH = 'style="white-space: pre-wrap; max-width: 62em; margin: 0.7em 0; line-height: 1.4"'


class Origin(NamedTuple):
    """Where a loop came from, if it was not given."""

    seed: int | str | None = None
    topic: str | None = None
    solution: str | None = None


class Exercise(Explorer):
    """The widget that `exercise` returns: an `Explorer` that marks answers.

    Attributes
    ----------
    solved : bool
        Whether the last check was all correct. A read-only trait, which a new result clears.
    seed : int or str or None
        What the loop was made from. This and the next two are None if a plant was given.
    topic : str or None
    solution : str or None
        The worked solution, as plain text whose paragraphs are parted by blank lines.

    Examples
    --------
    >>> import nyqwidget as nq
    >>> task = nq.exercise("3/(s-1)")
    >>> [mark.correct for mark in task.check(P=1, C=-1, stable=True)], task.solved
    ([True, False, True], False)
    >>> [mark.correct for mark in task.check(P=1, C=1, stable=True)], task.solved
    ([True, True, True], True)
    >>> task.close()
    """

    solved = tr.Bool(False, read_only=True)

    def __init__(
        self,
        goal: Goal | None,
        question: str | None,
        shows: object = None,
        origin: Origin | None = None,
        /,
        **settings: Any,
    ) -> None:
        self.seed, self.topic, self.solution = origin or Origin()
        self._given_gains = {"gain", "loop_gains"} & settings.keys()
        self._goal = goal if goal is None or callable(goal) else choice("goal", goal, GOALS)
        asked = quantities.read_by(goal) if callable(goal) else {}
        self._quantities = asked if shows is None else quantities.checked(shows)
        super().__init__(**{**settings, "show_verdict": False})
        self._editor.lock()
        self._answers = _menus(self._state.subject) if goal is None else []
        self._question = (
            self._state.subject.spell(marking.question_for(goal))
            if question is None
            else str(question)
        )
        prompt = w.HTML(markup.block(self._question, 'class="nyq-verdict"'))
        self._feedback = w.HTML()
        form = row(prompt, *self._answers, button("check", self._check_form))
        place = self.children.index(self._picture.headline)
        folded = [] if self.solution is None else [_folded(self.solution, self._label())]
        self.children = [*self.children[:place], form, *self.children[place:], *folded]
        self._picture.headline.children = [
            w.VBox([self._meter, self._feedback, self._picture.verdict])
        ]
        self.observe(self._start_again, "result")

    def check(
        self, P: int | None = None, C: int | None = None, stable: bool | None = None
    ) -> list[Mark]:
        """Mark an answer, or the sliders' position if there is a goal, and show the feedback.

        Parameters
        ----------
        P, C : int, optional
            The open-loop poles inside the contour, and the counter-clockwise turns about −1.
            None for C answers that it is not defined.
        stable : bool, optional
            Whether the closed loop is stable.

        Returns
        -------
        list of Mark
            One for each of the three. There is only one if there is a goal, if the loop cannot be
            judged, or if a gain that is no part of the task has been moved.
        """
        marks = marking.mark(
            None if self.error else self.result, self._goal, self._quantities, (P, C, stable)
        )
        advice = "" if self._goal is None and self.seed is None else self._strayed()
        if advice:
            marks = [Mark("goal", False, advice)]
        self.set_trait("solved", all(mark.correct for mark in marks))
        hints = [HIGHLIGHTS[x.part] for x in marks if not x.correct and x.part in HIGHLIGHTS]
        is_about_count = not (advice or (callable(self._goal) and self.result.stable))
        self._state.assign(show_verdict=self.solved, highlight=hints if is_about_count else ())
        self._feedback.value = "".join(map(_feedback_line, marks))
        return marks

    @cached_property
    def _meter(self) -> w.HTML:
        return w.HTML()

    def _label(self) -> str:
        """Return the line that tells how to have the same exercise again."""
        return f"seed={self.seed!r}, topic={self.topic!r}"

    def _offers(self, gains: str) -> bool:
        """Gains are the student's to move if they were given, or if there is nothing else to."""
        has_others = self.params or "loop_gains" in self._given_gains
        return gains in self._given_gains or not (has_others or self.seed is not None)

    def _strayed(self) -> str:
        """Say how to undo any change that is no part of the task, as by a drag on the map."""
        if self.gain != 1 and not self._offers("gain"):
            return "Put the gain back to 1: it is no part of this task."
        if any(x != 1 for x in self.loop_gains or ()) and not self._offers("loop_gains"):
            return "Put each loop's gain back to 1: they are no part of this task."
        if self.perturbed and self.seed is not None:
            return "Undo the perturbation: it is no part of this task."
        return ""

    def _show(self, subject: Subject) -> None:
        super()._show(subject)
        has_gain = self._offers("gain") or self.gain != 1
        set_visible(self._controls.gain, has_gain)
        set_visible(self._controls.ranges, has_gain)
        if loci := self._picture.canvases.get("loci"):  # to drag −1 is to move the gain
            update(loci.handle, enable_move=has_gain, visible=has_gain)
        if self._quantities:  # margins are costly, so a draft only says that they are coming
            waiting = "; ".join(f"{name} …" for name in self._quantities)
            line = (
                waiting if subject.is_draft else quantities.in_words(self._quantities, self.result)
            )
            update(
                self._meter, value=markup.block(f"Now: {line}", 'class="nyq-meter" role="status"')
            )

    def _check_form(self) -> None:
        answers = [control.value for control in self._answers]
        if None in answers:
            self._feedback.value = _feedback_line(Mark("", False, "Answer all three parts first."))
        else:
            self.check(*(None if x == "undefined" else x for x in answers))

    def _start_again(self, _: Any) -> None:
        """An answer belongs to one position of the sliders."""
        self.set_trait("solved", False)
        self._feedback.value = ""
        self.show_verdict, self.highlight = False, ()


def _menus(subject: Subject) -> list[w.Dropdown]:
    """Return the menus of the three answers, with nothing chosen."""
    most = marking.largest_offered(subject.result)
    numbers = [(show(x, 9), x) for x in range(-most, most + 1)]
    menus = [
        menu("P", numbers[most:], margin="2px 8px"),
        menu(subject.spell("C"), [*numbers, ("not defined", "undefined")], margin="2px 8px"),
        menu("stable?", [("yes", True), ("no", False)], margin="2px 8px"),
    ]
    for control in menus:
        control.value = None
    return menus


def _folded(solution: str, label: str) -> w.VBox:
    """The text is sent only while it is open, so that a saved notebook does not hold it."""
    text = w.HTML().add_class("nyq-solution")
    opener = toggle("worked solution", text)
    page = "".join(map(_paragraph, solution.split("\n\n")))
    opener.observe(lambda change: update(text, value=page if change.new else ""), "value")
    return w.VBox([row(opener, w.HTML(markup.block(label, LABEL))), text])


def _paragraph(text: str) -> str:
    """Its first sentence names the step."""
    step, _, rest = text.partition(". ")
    return f"<div {PARAGRAPH}><b>{markup.text(step)}.</b> {markup.text(rest)}</div>"


def _feedback_line(mark: Mark) -> str:
    return f'<div role="status">{markup.feedback(mark.correct, mark.feedback)}</div>'


def exercise(
    plant: object = None,
    controller: object = None,
    *,
    params: Mapping[str, Any] | None = None,
    goal: Goal | None = None,
    question: str | None = None,
    shows: Mapping[str, Callable[[Result], object]] | None = None,
    seed: int | str | None = None,
    topic: str | None = None,
    **settings: Any,
) -> Exercise:
    """Return the explorer with its verdict hidden, as a task with feedback.

    Give a plant, or else a seed or a topic, from which a loop and its worked solution are made.

    Parameters
    ----------
    plant, controller, params
        As for `explore`.
    goal : {"stable", "unstable", "marginal"} or callable, optional
        What the student must reach by slider; a function takes the result. Without a goal, the
        student answers P, C and whether the loop is stable.
    question : str, optional
        Replaces the default wording.
    shows : mapping, optional
        The quantities to show as the sliders move, and to speak of in the feedback: each a name and
        a function of the result. By default, those of the result's that the goal's function reads.
    seed : int or str, optional
        Such as a student's name or number. With the same topic it gives the same loop on every
        machine and in every release. By default one is drawn, and shown.
    topic : str, optional
        One of "turns", "poles", "integrators", "circuits", "gains", "delays", "samples" and
        "robustness". By default the seed picks one.
    **settings
        As for `explore`. Where there are parameters, the gain has a slider only if `gain` is given.

    Returns
    -------
    Exercise

    Raises
    ------
    InputError
        If the loop, the seed or the topic is bad, or a seed or topic comes with a loop.

    Examples
    --------
    >>> import nyqwidget as nq
    >>> task = nq.exercise("K/(s-2)", params={"K": (0, 5, 1)}, goal="stable")
    >>> task.sliders["K"].value = 3
    >>> task.check()[0].feedback
    'Goal reached: the loop is stable.'
    >>> task.close()
    >>> task = nq.exercise(seed="student 17", topic="poles")
    >>> task.solution.startswith("Eigenvalues."), task.result.open_loop_unstable > 0
    (True, True)
    >>> task.close()
    """
    settings = {**loop_settings(plant, controller, params), **settings}
    if seed is not None or topic is not None:
        return _from_seed(seed, topic, question, shows, {**settings, "goal": goal})
    if plant is None and settings.get("example") is None:
        raise InputError(
            'Give a plant, as in exercise("3/(s-1)"), or a seed or a topic, as in '
            'exercise(seed=17, topic="turns").'
        )
    return Exercise(goal, question, shows, **settings)


def _from_seed(
    seed: object, topic: object, question: str | None, shows: object, given: Mapping[str, Any]
) -> Exercise:
    if clashing := [name for name in SETTLED_BY_SEED if given.get(name) is not None]:
        raise InputError(
            f"A seed or a topic makes its own loop and goal, so it cannot go with {clashing[0]}. "
            "Leave out one or the other."
        )
    seed = read_seed(seed)
    topic = read_topic(topic, seed)
    loop, paragraphs, asked, usual_question = problem_for(seed, topic)
    goal = (
        LimitGoal(asked, loop["plant"], loop["controller"]) if isinstance(asked, Limit) else asked
    )
    view = {name: value for name, value in given.items() if name not in SETTLED_BY_SEED}
    origin = Origin(seed, topic, "\n\n".join(paragraphs))
    question = usual_question if question is None else question
    return Exercise(goal, question, shows, origin, **loop, **view)
