"""An exercise's offline form: its question, and the mark that each answer gets in each frame."""

# ruff: noqa: SLF001 (this is the exercise's other face)

from collections.abc import Callable, Sequence

from scipy.stats import qmc

from nyqwidget.common.errors import InputError, quote
from nyqwidget.export.site.picture import Frame, Task
from nyqwidget.export.site.stops import Axis, plan
from nyqwidget.input.ranges import POSITIONS
from nyqwidget.result import Result
from nyqwidget.scene import marking, quantities
from nyqwidget.scene.marking import Mark
from nyqwidget.scene.subject import remembered
from nyqwidget.widgets.exercise import Exercise

PARTS = ("P", "C", "stable")  # in the order of the exercise's menus
PANEL_WITH = {"poles": "contour", "crossings": "loci"}  # each highlight
TRIALS = 2 * POSITIONS  # in the search for a goal: enough to try every step of a lone slider


class Marker:
    def __init__(self, exercise: Exercise) -> None:
        self._exercise, self._goal = exercise, exercise._goal
        self._menus = dict(zip(PARTS, exercise._answers, strict=False))
        # For each part, the panel that explains it. A goal of one's own need not be about a count.
        panels = {part: PANEL_WITH[x] for part, x in marking.HIGHLIGHTS.items()}
        shown = () if callable(self._goal) else exercise.panels
        self.hints = {part: x for part, x in panels.items() if x in shown}

    def offers(self, name: str) -> bool:
        """Tell whether a slider is the student's to move."""
        gains = "gain" if name == "gain" else "loop_gains"
        return name in self._exercise.params or self._exercise._offers(gains)

    def task(self) -> Task:
        task = self._exercise
        menus = {
            k: (x.description, [label for label, _ in x.options]) for k, x in self._menus.items()
        }
        remark = "" if task.seed is None else task._label()
        return Task(task._question, menus, self.hints, task.solution or "", remark)

    def marked(self, frame: Frame, result: Result) -> Frame:
        meter, marks = remembered(result, self, lambda: (self._meter(result), self._marks(result)))
        return frame._replace(meter=meter, marks=marks)

    def within_reach(
        self,
        axes: list[Axis],
        is_thrifty: bool,
        result_at: Callable[[Sequence[float]], Result],
    ) -> tuple[list[Axis], list[str]]:
        """See that some frame meets the goal. Returns the axes for that, and any warning."""

        def is_met(values: Sequence[float]) -> bool:
            try:
                return self._mark(result_at(values), None, None, None)[0].correct
            except InputError:
                return False

        def is_reached(tried: list[Axis]) -> bool:
            chosen = plan(tried, is_thrifty)
            return any(is_met(chosen.values(x)) for x in chosen.points)

        if self._goal is None or is_reached(axes):
            return axes, []
        free = [i for i, x in enumerate(axes) if x.kind == "parameter"]
        free = free or [i for i, x in enumerate(axes) if x.kind == "gain"]
        for shares in qmc.Halton(len(free), scramble=False).random(TRIALS) if free else ():
            values, wider = [x.start for x in axes], list(axes)
            for i, share in zip(free, shares.tolist(), strict=True):
                span = axes[i].span
                values[i] = span.nearest_step(span.low + share * (span.high - span.low))
                wider[i] = axes[i]._replace(wanted=[values[i], *axes[i].wanted])
            if is_met(values):
                if is_reached(wider):
                    return wider, []
                break
        return axes, [
            f"no frame meets the goal of the exercise {quote(self._exercise._question, 60)}. Name "
            "the values of a solution in the text of its section, as in K = 2.5."
        ]

    def _meter(self, result: Result) -> str:
        asked = self._exercise._quantities
        return f"Now: {quantities.in_words(asked, result)}" if asked else ""

    def _mark(self, result: Result, *answers: object) -> list[Mark]:
        return marking.mark(result, self._goal, self._exercise._quantities, answers)  # type: ignore[arg-type]

    def _marks(self, result: Result) -> dict[str, dict[str, Mark]]:
        marks = self._mark(result, None, None, None)
        if len(marks) == 1:  # there is a goal, or the loop cannot be judged
            return {"goal": {"": marks[0]}}
        # Each part is marked by itself, whatever the other two answers are.
        return {
            part: {
                label: self._mark(result, *[None if x == "undefined" else x] * 3)[i]
                for label, x in menu.options
            }
            for i, (part, menu) in enumerate(self._menus.items())
        }
