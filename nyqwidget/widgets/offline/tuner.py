"""The frames of Polak's tuner."""

# ruff: noqa: SLF001 (this is the tuner's other face)

from nyqwidget.common.errors import InputError
from nyqwidget.common.formats import tidy
from nyqwidget.export.site.picture import Frame, Jump, Look, Picture, Switch
from nyqwidget.export.site.stops import Plan, plan
from nyqwidget.scene.papers import polak
from nyqwidget.widgets.offline.ties import Frames
from nyqwidget.widgets.tuner import Tuner

CHOOSE = Switch("button", ("Choose D again", "Back to the first D"))
TUNE = "Tune"
FROM_START = "Here Tune always searches from the sliders' first position."


class TunerFrames(Frames):
    def __init__(self, tuner: Tuner, text: str) -> None:
        super().__init__(tuner.sliders)
        self._tuner, self._reference = tuner, tuner.result.reference
        for name, value in tuner.params.items():
            self.add_axis(name, value, text)

    def picture(self) -> tuple[Picture, list[str]]:
        axes = list(self.axes.values())
        chosen, jump = self._with_tuning(plan(axes))
        picture = Picture(axes, chosen, lambda x: self._frame(chosen.values(x)), [CHOOSE])
        return self.tied(picture._replace(jump=jump, is_pair=True)), []

    def _frame(self, values: list[float]) -> Frame:
        tuner, params = self._tuner, dict(zip(self.axes, values, strict=True))
        try:
            held = tuner._test(params, self._reference)
        except InputError as error:
            return Frame(error=str(error))
        looks: dict[tuple[int, ...], Look] = {(0,): Look(polak.scene(held, tuner._limits))}
        try:
            afresh = tuner._test(params, None)
        except InputError:
            return Frame(looks)
        return Frame(looks | {(1,): Look(polak.scene(afresh, polak.limits_for(afresh)))})

    def _with_tuning(self, chosen: Plan) -> tuple[Plan, Jump | None]:
        """Add the position that Tune finds from the start."""
        start = chosen.points[0]
        if self.links or not self.axes:  # linked sliders must keep the same stops
            return chosen, None
        try:
            found = self._tuner._search()
        except InputError as error:
            return chosen, Jump(TUNE, start, (0,), str(error))
        words = f"{found!r}\n{FROM_START}"
        if not found.certified:
            return chosen, Jump(TUNE, start, (0,), words)
        values = [found.params[name] for name in self.axes]
        stops = [
            sorted({tidy(x): x for x in (value, *old)}.values())
            for value, old in zip(values, chosen.stops, strict=True)
        ]
        wider = Plan(stops, [])
        points = [*(wider.point(chosen.values(x)) for x in chosen.points), wider.point(values)]
        return Plan(stops, list(dict.fromkeys(points))), Jump(TUNE, points[-1], (1,), words)
