"""The explorer's picture: the verdict, a canvas for each panel, the legend and the notes."""

import ipywidgets as w

from nyqwidget.scene import gestures, markup, wording
from nyqwidget.scene.compose import compose
from nyqwidget.scene.panels.loci import readings
from nyqwidget.scene.shapes import Panel
from nyqwidget.scene.subject import Subject
from nyqwidget.widgets.arrangement import Arrangement
from nyqwidget.widgets.basics import button, set_class, set_visible, update
from nyqwidget.widgets.canvas import Canvas
from nyqwidget.widgets.controls import Controls
from nyqwidget.widgets.state import State

ONE_SHORT = 4  # panels: the three beside the first leave a place free, where the tools then stand


class Picture:
    """`headline` has the verdict, and `main` the panels, the legend and these `controls`."""

    def __init__(self, state: State, controls: Controls) -> None:
        self._controls = controls
        self.state, self.traits = state, state.traits
        self.canvases: dict[str, Canvas] = {}
        self.error, self.verdict, self.legend, self.notes = (w.HTML() for _ in range(4))
        self.reveal = button("reveal verdict", self._turn_verdict, "Show or hide the verdict")
        set_visible(self.reveal, False)
        self.headline = w.HBox([self.verdict, self.reveal]).add_class("nyq-headline")
        self.main = Arrangement(self.legend, controls.box)
        self._layout: tuple[object, ...] = ()
        self._read: tuple[object, ...] = ()  # what the readings are of

    def show(self, subject: Subject) -> None:
        traits, self.scene = self.traits, compose(subject)
        for name, panel in self.scene.panels.items():
            self._draw(name, panel)
        size = None if traits.fit_window else traits.size
        if self._layout != (
            layout := (tuple(self.scene.panels), size, self.state.is_panning, traits.controls)
        ):
            self._layout = layout
            self._lay_out(*layout)
        self._show_words(subject)
        if "loci" in self.scene.panels:
            self._offer_readings(subject)

    def _draw(self, name: str, panel: Panel) -> None:
        if name in self.canvases:
            self.canvases[name].draw(panel)
            return
        canvas = self.canvases[name] = Canvas(panel)
        canvas.handle.restrict_x = name == "loci"
        drags = {"loci": self._drag_critical_point, "map": self._drag_on_map}
        canvas.on_drag = drags.get(name, self._drag_cursor)
        canvas.on_pick = self._pick
        canvas.on_pan = lambda limits: self.state.assign(limits=limits)

    def _lay_out(
        self, names: tuple[str, ...], size: int | None, is_panning: bool, has_controls: bool
    ) -> None:
        for name, canvas in self.canvases.items():
            canvas.resize(size)
            canvas.allow_panning(is_panning and name == "loci")
        tools, has_room = [self._controls.tools.box], len(names) == ONE_SHORT and size is None
        self._controls.for_tools.children = [] if has_room and has_controls else tools
        spare = tools if has_room and has_controls else []
        self.main.hold([self.canvases[name].box for name in names], size is not None, spare)

    def _show_words(self, subject: Subject) -> None:
        traits = self.traits
        moving = traits.params if traits.controls else ()
        line = wording.parameter_line(subject.params, moving)
        parameters = line and markup.block(line, 'class="nyq-parameters"')
        error = markup.error(traits.error and f"{traits.error}\nBelow is the last good plot.")
        update(self.verdict, value=markup.headline(self.scene.headline))
        update(self.legend, value=markup.legend(self.scene.legend) + parameters)
        # The findings stand beside the controls that they belong to, if those are shown.
        notes = subject.notes if traits.controls else self.scene.notes
        update(self.notes, value=markup.notes(notes))
        if error != self.error.value:
            self.error.value = error
            for part in (self.verdict, self.legend, *(x.box for x in self.canvases.values())):
                set_class(part, "nyq-stale", bool(error))
        if not traits.show_verdict or self.reveal.layout.display is None:  # then it stays
            set_visible(self.reveal, True)
            self.reveal.description = f"{'hide' if traits.show_verdict else 'reveal'} verdict"

    def _offer_readings(self, subject: Subject) -> None:
        read = (subject.result, subject.first, subject.view._replace(cursor=None), subject.is_draft)
        if read != self._read:
            self._read = read
            self.canvases["loci"].offer([] if subject.is_draft else readings(subject))

    def _turn_verdict(self) -> None:
        self.traits.show_verdict = not self.traits.show_verdict

    def _pick(self, segment: int) -> None:
        self.traits.selected = None if segment == self.traits.selected else segment

    def _drag_critical_point(self, point: complex) -> None:
        held = self.traits.loci_gain or self.traits.gain or 1.0
        if (gain := gestures.gain_at(self.state.subject, point, held)) is not None:
            self.state.assign(loci_gain=held, gain=gain)

    def _drag_cursor(self, point: complex) -> None:
        self.traits.cursor = gestures.frequency_near(self.state.subject, point)

    def _drag_on_map(self, point: complex) -> None:
        self.state.move(gestures.settings_at(self.state.subject, point))
