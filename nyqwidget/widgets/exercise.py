"""An explorer with its verdict hidden, and a form that marks the student's answer."""

from collections.abc import Callable, Mapping
from functools import cached_property
from typing import Any

import ipywidgets as w
import traitlets as tr

from nyqwidget.common.formats import show
from nyqwidget.common.validation import choice
from nyqwidget.result import Result
from nyqwidget.scene import marking, markup, palette, quantities
from nyqwidget.scene.marking import GOALS, HIGHLIGHTS, Goal, Mark
from nyqwidget.scene.subject import Subject
from nyqwidget.widgets.basics import button, menu, row, update
from nyqwidget.widgets.explorer import Explorer, loop_settings


class Exercise(Explorer):
    """The widget that `exercise` returns: an `Explorer` that marks answers.

    Attributes
    ----------
    solved : bool
        Whether the last check was all correct. A read-only trait, which a new result clears.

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
        self, goal: Goal | None, question: str | None, shows: object = None, **settings: Any
    ) -> None:
        self._goal = goal if goal is None or callable(goal) else choice("goal", goal, GOALS)
        asked = quantities.read_by(goal) if callable(goal) else {}
        self._quantities = asked if shows is None else quantities.checked(shows)
        super().__init__(**{**settings, "show_verdict": False})
        self._editor.lock()
        self._answers = _menus(self._state.subject) if goal is None else []
        question = (
            self._state.subject.spell(marking.question_for(goal))
            if question is None
            else str(question)
        )
        prompt = w.HTML(markup.block(question, 'class="nyq-verdict"'))
        self._feedback = w.HTML()
        form = row(prompt, *self._answers, button("check", self._check_form))
        place = self.children.index(self._picture.headline)
        self.children = [*self.children[:place], form, *self.children[place:]]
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
            One for each of the three. There is only one if there is a goal, or if the loop cannot
            be judged.
        """
        marks = marking.mark(
            None if self.error else self.result, self._goal, self._quantities, (P, C, stable)
        )
        self.set_trait("solved", all(mark.correct for mark in marks))
        hints = [HIGHLIGHTS[x.part] for x in marks if not x.correct and x.part in HIGHLIGHTS]
        is_about_count = not (callable(self._goal) and self.result.stable)
        self._state.assign(show_verdict=self.solved, highlight=hints if is_about_count else ())
        self._feedback.value = "".join(map(_feedback_line, marks))
        return marks

    @cached_property
    def _meter(self) -> w.HTML:
        return w.HTML()

    def _show(self, subject: Subject) -> None:
        super()._show(subject)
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


def _feedback_line(mark: Mark) -> str:
    sign, colour = ("✓", palette.STABLE) if mark.correct else ("✗", palette.UNSTABLE)
    line = f'<b style="color:{colour}">{sign}</b> {markup.text(mark.feedback)}'
    return f'<div role="status">{line}</div>'


def exercise(
    plant: object,
    controller: object = None,
    *,
    params: Mapping[str, Any] | None = None,
    goal: Goal | None = None,
    question: str | None = None,
    shows: Mapping[str, Callable[[Result], object]] | None = None,
    **settings: Any,
) -> Exercise:
    """Return the explorer with its verdict hidden, as a task with feedback.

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
    **settings
        As for `explore`.

    Returns
    -------
    Exercise

    Examples
    --------
    >>> import nyqwidget as nq
    >>> task = nq.exercise("K/(s-2)", params={"K": (0, 5, 1)}, goal="stable")
    >>> task.sliders["K"].value = 3
    >>> task.check()[0].feedback
    'Goal reached: the loop is stable.'
    >>> task.close()
    """
    return Exercise(goal, question, shows, **loop_settings(plant, controller, params), **settings)
