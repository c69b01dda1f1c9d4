"""The frames of an explorer: the same analysis and the same scenes, at each stop of its sliders."""

# ruff: noqa: SLF001 (this is the explorer's other face)

import math
from collections.abc import Mapping, Sequence
from contextlib import suppress
from itertools import product
from typing import Any

import numpy as np

from nyqwidget.analysis import result_of
from nyqwidget.common.errors import InputError
from nyqwidget.design.family import Family
from nyqwidget.design.robustness.perturbation import as_model, why_not
from nyqwidget.design.robustness.sensitivity import PLACES
from nyqwidget.export.site.picture import Frame, Look, Picture, Switch
from nyqwidget.export.site.stops import Axis, plan
from nyqwidget.input.examples import EXAMPLES
from nyqwidget.input.ranges import Range
from nyqwidget.result import Result
from nyqwidget.scene import gestures, glyphs, wording
from nyqwidget.scene.compose import PANELS, compose
from nyqwidget.scene.findings import margin_of
from nyqwidget.scene.marking import HIGHLIGHTS
from nyqwidget.scene.panels.step import reference_of
from nyqwidget.scene.shapes import INK, Panel, Scene, Stroke
from nyqwidget.scene.subject import Subject
from nyqwidget.widgets.exercise import Exercise
from nyqwidget.widgets.explorer import Explorer
from nyqwidget.widgets.offline.task import Marker
from nyqwidget.widgets.offline.ties import Frames
from nyqwidget.widgets.tools import APPLY, UNDO

CURSOR = " cursor"  # its name among the sliders, which no parameter can have
MOST_REFERENCES = 4  # in the menu of the step panel
FEW_LOOKS = 2  # of each frame: with more, the grid of positions is coarser
OWN_CHOICES = {"reference": "step", "margin_at": "sensitivity"}  # no other panel heeds each
WITHOUT_CURSOR = ("step", "map")

Values = Mapping[str, float]


class ExplorerFrames(Frames):
    def __init__(self, explorer: Explorer, text: str) -> None:
        super().__init__(explorer.sliders)
        state = explorer._state
        self._explorer, self._view, self._first = explorer, state.view(), state.first
        self._bench, self._family = state.bench(), state.workbench.family(explorer.params)
        if self.sliders.keys() & state.workbench.loops:
            self._family = self._family._replace(loop_gains=self._bench.family.loop_gains)
        self._start = Subject(explorer.result, self._view, self._first, None, self._bench)
        self._marker = Marker(explorer) if isinstance(explorer, Exercise) else None
        self._results = {self._family.gain: {_trace_key(self._family): explorer.result}}
        self._panels: dict[object, Panel] = {}
        self._on_map: tuple[str, str] | None = None
        if "map" in self._view.panels:
            with suppress(InputError):  # the panel says why
                self._on_map = self._bench.map_axes(self._view.map_over)
        self._add_axes(text)
        self._switches = self._choices()

    def picture(self) -> tuple[Picture, list[str]]:
        explorer, names, warnings = self._explorer, self.moving(), list[str]()
        is_thrifty = math.prod(len(x) for _, x in self._switches.values()) > FEW_LOOKS
        axes = [self.axes[name] for name in names]
        if self._marker:
            axes, warnings = self._marker.within_reach(
                axes, is_thrifty, lambda x: self._result(dict(zip(names, x, strict=True)))
            )
        chosen = plan(axes, is_thrifty)
        picture = Picture(
            axes,
            chosen,
            lambda point: self._frame(dict(zip(names, chosen.values(point), strict=True))),
            [switch for switch, _ in self._switches.values()],
            explorer._editor.matrix.value if explorer.controls else "",
            self._caption(),
            self._marker.task() if self._marker else None,
        )
        return self.tied(picture._replace(drags=self._drags(names))), warnings

    def _drags(self, names: list[str]) -> dict[str, list[int]]:
        """The map's point can be dragged, and so can the critical point if the loci are held."""
        moved = {"map": self._on_map, "loci": ("gain",) if self._view.loci_gain else None}
        return {
            panel: [names.index(x) for x in sliders]
            for panel, sliders in moved.items()
            if panel in self._view.panels and sliders and set(sliders) <= set(names)
        }

    def _add_axes(self, text: str) -> None:
        explorer, on_map = self._explorer, self._on_map
        for name in sorted(self.sliders, key=lambda x: (x not in explorer.params, x == "gain")):
            if self._marker and not self._marker.offers(name):
                continue
            is_gain = name == "gain" and name not in explorer.params
            aliases = [self._start.spell("k")] * is_gain
            self.add_axis(name, self._family.value(name), text, *aliases)
            self.axes[name] = self.axes[name]._replace(
                kind="gain" if is_gain else "parameter",
                is_costly=on_map is not None and name not in on_map,
            )
            if not explorer.controls:
                self.unseen.add(name)
        if explorer.controls:
            span, start = Range(0, gestures.CURSOR_STEPS), gestures.step_of_cursor(self._start)
            self.axes[CURSOR] = Axis("ω", span, start, "cursor")

    def _choices(self) -> dict[str, tuple[Switch, Sequence[Any]]]:
        """Return each switch with its values, under the name of the trait that it stands for."""
        view, loop, found = self._view, self._start.loop, {}
        if not view.show_verdict:
            labels = "reveal verdict", "hide verdict"
            found["show_verdict"] = Switch("reveal", labels), list[Any]([False, True])
        if not self._explorer.controls:
            return dict(found)
        if "step" in view.panels and loop.is_analytic and self._start.branches > 1:
            offered = range(min(self._start.branches, MOST_REFERENCES))
            numbers = list(dict.fromkeys([reference_of(self._start), *offered]))
            names = [wording.numbered("r", i) for i in numbers]
            found["reference"] = Switch("menu", names, "step in"), numbers
        if "sensitivity" in view.panels and loop.factors:
            places = list(dict.fromkeys([view.margin_at, *PLACES]))
            found["margin_at"] = Switch("menu", places, "margin at"), places
        if "sensitivity" in view.panels and not (self._family.change or self._marker):
            found["perturbed"] = Switch("button", (APPLY, UNDO)), [False, True]
        return dict(found)

    def _caption(self) -> str:
        explorer = self._explorer
        if not explorer.controls:  # a value that another slider leads would soon be out of date
            has_gain = "gain" not in self.links
            return wording.loop_name(self._start, with_gain=has_gain, moving=self.links)
        may_tell = explorer.example and self._view.show_verdict
        return EXAMPLES[explorer.example].about if may_tell else ""

    def _moved(self, family: Family, values: Values) -> Family:
        return family.moved({name: x for name, x in values.items() if name != CURSOR})

    def _result(self, values: Values) -> Result:
        """As in the live widget, the gain needs no new trace."""
        family = self._moved(self._family, values)
        key, traced = _trace_key(family), self._results[self._family.gain]
        if key not in traced:
            traced[key] = result_of(family._replace(gain=self._family.gain))
        if key not in (at_gain := self._results.setdefault(family.gain, {})):
            at_gain[key] = traced[key].with_gain(family.gain)
        return at_gain[key]

    def _frame(self, values: Values) -> Frame:
        looks, options = {}, [x for _, x in self._switches.values()]
        try:
            result = self._result(values)
            for setting in product(*(range(len(x)) for x in options)):
                choices = zip(self._switches, options, setting, strict=True)
                if subject := self._subject(result, values, {k: x[i] for k, x, i in choices}):
                    looks[setting] = self._look(subject)
            return self._marker.marked(Frame(looks), result) if self._marker else Frame(looks)
        except InputError as error:
            return Frame(error=str(error))

    def _subject(self, result: Result, values: Values, choices: dict[str, Any]) -> Subject | None:
        """Return None where the live widget would not offer the perturbation."""
        is_perturbed = choices.pop("perturbed", False)
        view = self._view._replace(**choices)
        bench = self._bench._replace(family=self._moved(self._bench.family, values))
        subject = Subject(result, view, self._first, None, bench, self._start)
        if is_perturbed:
            if not (view.show_verdict and result.stable):
                return None
            margin, domain = margin_of(subject), subject.loop.domain
            if why_not(margin, domain):
                return None
            change = as_model(margin, domain), margin.at
            family = self._moved(self._family, values)._replace(change=change)
            try:
                result = subject.lasting(("perturbed", margin.at), lambda: result_of(family))
            except InputError:
                return None
            bench = bench._replace(family=bench.family._replace(change=change))
        if CURSOR in values and values[CURSOR] != self.axes[CURSOR].start:
            cursor = gestures.frequency_at(Subject(result, view, self._first), int(values[CURSOR]))
            view = view._replace(cursor=cursor)
        return Subject(result, view, self._first, None, bench, self._start)

    def _compose(self, subject: Subject) -> Scene:
        """Draw afresh only the panels that this look's choices change, which halves the work."""
        for name in subject.view.panels:
            unheeded = [x for x, panel in OWN_CHOICES.items() if panel != name]
            unheeded += ["cursor"] * (name in WITHOUT_CURSOR)
            heeded = (x for field, x in subject.view._asdict().items() if field not in unheeded)
            key, build = (subject.result, name, *heeded), PANELS[name].build
            if key not in self._panels:
                self._panels[key] = subject.once(build)
            subject.choices[build] = self._panels[key]
        return compose(subject)

    def _look(self, subject: Subject) -> Look:
        scene, view, hinted = self._compose(subject), subject.view, None
        if subject.bench and subject.bench.family.change:
            scene = scene._replace(notes=[*subject.bench.family.change[0].notes, *scene.notes])
        if self._marker and self._marker.hints and not view.show_verdict:
            panels = tuple(dict.fromkeys(self._marker.hints.values()))
            lit = view._replace(panels=panels, highlight=tuple(dict.fromkeys(HIGHLIGHTS.values())))
            hinted = compose(Subject(subject.result, lit, self._first, None, subject.bench))
        if subject.cursor:
            scene, hinted = _with_cursor(scene), hinted and _with_cursor(hinted)
        words = wording.gain_ranges(subject), wording.cursor_readout(subject)
        return Look(
            _with_true_legend(scene), words[0], subject.stable_gains or (), words[1], hinted
        )


def _trace_key(family: Family) -> tuple[float, ...]:
    return *family.params.values(), *(family.loop_gains or ())


def _with_cursor(scene: Scene) -> Scene:
    """Ring the cursor's place on the contour, which the live widget marks with a handle."""
    if (panel := scene.panels.get("contour")) is None:
        return scene
    ring = glyphs.place(2.4 * glyphs.RING, np.array([panel.handle]), panel.limits.height)
    marked = panel._replace(cursor=[*panel.cursor, Stroke(ring, INK)])
    return scene._replace(panels={**scene.panels, "contour": marked})


def _with_true_legend(scene: Scene) -> Scene:
    """The step panel's faint trace is always that of the sliders' first position here."""
    keys = (
        x._replace(text=x.text.replace("before the drag", "at the start")) for x in scene.legend
    )
    return scene._replace(legend=tuple(keys))
