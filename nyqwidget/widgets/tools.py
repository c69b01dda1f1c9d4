"""The controls that belong to the step, sensitivity and map panels. Each shows with its panel."""

from collections.abc import Sequence
from contextlib import suppress
from functools import partial

import ipywidgets as w

from nyqwidget.common.errors import InputError
from nyqwidget.design.robustness.perturbation import why_not
from nyqwidget.design.robustness.sensitivity import PLACES
from nyqwidget.scene import markup, wording
from nyqwidget.scene.findings import findings, margin_of
from nyqwidget.scene.framing import bench_of
from nyqwidget.scene.panels.step import reference_of
from nyqwidget.scene.subject import Subject
from nyqwidget.widgets.basics import Flag, button, menu, row, set_visible, update
from nyqwidget.widgets.state import State

APPLY, UNDO = "apply the worst perturbation", "undo the perturbation"
MARGIN = "2px 6px 2px 0"


class Tools:
    """Builds its controls when one is first wanted."""

    def __init__(self, state: State) -> None:
        self.state, self.traits, self._showing = state, state.traits, Flag()
        self.box = w.VBox().add_class("nyq-tools")

    def show(self, subject: Subject) -> None:
        panels, change = subject.view.panels, self.state.workbench.change
        lines = [*(change[0].notes if change else ()), *subject.once(findings)]
        if not self.box.children:
            if not (lines or {"step", "sensitivity", "map"} & set(panels)):
                return
            self._build()
        with self._showing:
            self._show_reference(subject)
            self._show_robustness(subject)
            self._show_axes(subject)
        words = markup.block(" ".join(lines), 'class="nyq-findings"') if lines else ""
        update(self.findings, value=words)

    def _build(self) -> None:
        self.reference, self.place = (menu(x, [], margin=MARGIN) for x in ("step in", "margin at"))
        self.axes = [menu(x, [], margin=MARGIN) for x in ("map", "by")]
        self.perturb, self.findings = button(APPLY, self._turn_perturbation), w.HTML()
        self._showing.otherwise(self.reference, partial(setattr, self.traits, "reference"))
        self._showing.otherwise(self.place, partial(setattr, self.traits, "margin_at"))
        for axis, control in enumerate(self.axes):
            self._showing.otherwise(control, partial(self._choose_axis, axis))
        controls = row(row(*self.axes), self.reference, self.place, self.perturb)
        self.box.children = [controls, self.findings]

    def _show_reference(self, subject: Subject) -> None:
        is_wanted = "step" in subject.view.panels and subject.loop.is_analytic
        count = subject.branches if is_wanted and subject.branches > 1 else 0
        options = [(wording.numbered("r", i), i) for i in range(count)]
        _offer(self.reference, options, reference_of(subject))

    def _show_robustness(self, subject: Subject) -> None:
        is_wanted, is_applied = "sensitivity" in subject.view.panels, self.traits.perturbed
        places = PLACES if is_wanted and subject.loop.factors else ()
        _offer(self.place, [(x, x) for x in places], subject.view.margin_at)
        set_visible(self.perturb, is_applied or (is_wanted and subject.view.show_verdict))
        reason = None
        is_offered = is_wanted and not is_applied and subject.view.show_verdict
        if is_offered and not subject.result.stable:
            reason = "Only a stable loop has a worst perturbation."
        elif is_offered and not subject.is_draft:
            reason = why_not(margin_of(subject), subject.loop.domain)
        name = UNDO if is_applied else APPLY
        update(self.perturb, description=name, tooltip=reason or name, disabled=bool(reason))

    def _show_axes(self, subject: Subject) -> None:
        options, chosen = [], (None, None)
        if "map" in subject.view.panels:
            bench = bench_of(subject)
            options = [(x if x in subject.params else subject.spell(x), x) for x in bench.spans]
            with suppress(InputError):  # the panel says why
                chosen = bench.map_axes(subject.view.map_over)  # type: ignore[assignment]
        for control, name in zip(self.axes, chosen, strict=True):
            _offer(control, options if len(options) > 1 else [], name)

    def _choose_axis(self, axis: int, name: str) -> None:
        """To choose the slider that the other axis has is to swap them."""
        names = [control.value for control in self.axes]
        if names[1 - axis] in (name, None):
            bench = bench_of(self.state.subject)
            others = [x for x in bench.spans if x != name]
            with suppress(InputError):
                others.insert(0, bench.map_axes(self.traits.map_over)[axis])
            names[1 - axis] = others[0]
        self.traits.map_over = names

    def _turn_perturbation(self) -> None:
        self.traits.perturbed = not self.traits.perturbed


def _offer(control: w.Dropdown, options: Sequence[tuple[str, object]], value: object) -> None:
    """A menu with no options is hidden."""
    set_visible(control, bool(options))
    if options:
        update(control, options=tuple(options), value=value)
