"""Everything that is one click away, under "more"."""

from collections.abc import Callable
from functools import partial

import ipywidgets as w

from nyqwidget.criteria.options import METHODS, SIDES
from nyqwidget.loci.huang.stepping import FIRST_STEPS
from nyqwidget.scene import gestures, markup, wording
from nyqwidget.scene.compose import PANELS
from nyqwidget.scene.framing import loci_plane
from nyqwidget.scene.settings import COLOURINGS, OVERLAYS
from nyqwidget.scene.subject import Subject
from nyqwidget.widgets.basics import Flag, button, menu, row, set_visible, toggle
from nyqwidget.widgets.state import State

MENUS = {
    "colour_by": ("colour by", COLOURINGS),
    "method": ("tracer", METHODS),
    "integrator": ("integrator", tuple(FIRST_STEPS)),
    "indent": ("indent", tuple(SIDES)),
}
# Each button's tooltip, how far it pans in heights, and by how much it widens the view.
MOVES = {
    "+": ("Zoom in", 0, 0.5),
    "−": ("Zoom out", 0, 2),
    "←": ("Pan left", -0.25, 1),
    "→": ("Pan right", 0.25, 1),
    "↑": ("Pan up", 0.25j, 1),
    "↓": ("Pan down", -0.25j, 1),
}
NONE_PICKED = -1  # to a menu, None means that nothing is chosen, not even "all"
HOLD = "hold the loci, move −1/k"
MARGIN = "2px 10px 2px 2px"


class More:
    """Builds its controls when it is first opened, and updates them only while it is open."""

    def __init__(self, state: State) -> None:
        self.state, self.traits, self._showing = state, state.traits, Flag()
        self.box = w.VBox()
        self.button = toggle("more", self.box)
        self.button.observe(lambda _: self.show(state.subject), "value")

    def show(self, subject: Subject) -> None:
        if not self.button.value:
            return
        if not self.box.children:
            self._build()
        traits, view = self.traits, subject.view
        with self._showing:
            for name, box in self.panels.items():
                box.value = name in view.panels
            for name, box in self.overlays.items():
                box.value = name in view.overlays
            for name, control in self.menus.items():
                if getattr(traits, name) in control.options:
                    control.value = getattr(traits, name)
            set_visible(self.menus["integrator"], traits.method != "adaptive")
            names = enumerate(wording.segment_names(subject))
            options = (("all", NONE_PICKED), *((name, i) for i, name in names))
            if self.segment.options != options:
                self.segment.options = options
            self.segment.value = NONE_PICKED if subject.selected is None else subject.selected
            self.compressed.value = loci_plane(subject).exponent is not None
            self.winding.value, self.hold.value = view.winding, view.loci_gain is not None
            self.winding.disabled = not (view.show_verdict or view.winding)  # it would give C
            self.panning.value = self.state.is_panning
            self.hold.description = subject.spell(HOLD)
        lines = wording.report(subject) if view.show_verdict else []
        self.report.value = "".join(markup.block(x, 'class="nyq-report"') for x in lines)

    def _build(self) -> None:
        assign = self.state.assign
        self.panels = {
            name: self._tick_box(entry.label, partial(self._switch_panel, name))
            for name, entry in PANELS.items()
        }
        self.overlays = {
            name: self._tick_box(label, partial(self._switch_overlay, name))
            for name, label in OVERLAYS.items()
        }
        self.winding = self._tick_box("shade by winding", lambda on: assign(winding=on))
        self.hold = self._tick_box(HOLD, self._hold)
        self.compressed = self._tick_box("compress", lambda on: assign(compressed=on))
        self.panning = self._tick_box("drag to pan", self._allow_panning)
        moves = [button(x, partial(self._move, *how[1:]), how[0]) for x, how in MOVES.items()]
        reset = button("reset view", self.state.reset_view)
        self.segment = menu("segment", [("all", NONE_PICKED)], margin=MARGIN)
        self._showing.otherwise(self.segment, self._select)
        self.menus = {name: menu(*content, margin=MARGIN) for name, content in MENUS.items()}
        for name, control in self.menus.items():
            self._showing.otherwise(control, partial(setattr, self.traits, name))
        self.report = w.HTML()
        self.box.children = [
            row(w.Label("show"), *self.panels.values()),
            row(w.Label("add"), *self.overlays.values(), self.winding, self.hold),
            row(w.Label("view"), self.compressed, *moves, self.panning, reset, self.segment),
            row(*self.menus.values()),
            self.report,
        ]

    def _tick_box(self, name: str, action: Callable[[bool], None]) -> w.Checkbox:
        box = w.Checkbox(description=name, indent=False, layout={"width": "auto", "margin": MARGIN})
        self._showing.otherwise(box, action)
        return box

    def _switch_panel(self, name: str, wanted: bool) -> None:
        shown = {*self.traits.panels, name} - (set() if wanted else {name})
        self.traits.panels = [x for x in PANELS if x in shown] or [name]
        self.show(self.state.subject)  # the last panel stays, so its box is ticked again

    def _switch_overlay(self, name: str, wanted: bool) -> None:
        others = [x for x in self.traits.overlays if x != name]
        self.traits.overlays = [*others, name] if wanted else others

    def _hold(self, wanted: bool) -> None:
        self.traits.loci_gain = (self.traits.gain or 1) if wanted else None

    def _select(self, segment: int) -> None:
        self.traits.selected = None if segment == NONE_PICKED else segment

    def _allow_panning(self, allowed: bool) -> None:
        self.state.is_panning = allowed
        self.traits.compressed = False if allowed else self.traits.compressed
        self.state.redraw()

    def _move(self, shift: complex, zoom: float) -> None:
        limits = gestures.moved_limits(self.state.subject, self.traits.gain, shift, zoom)
        self.state.assign(compressed=False, limits=limits)
