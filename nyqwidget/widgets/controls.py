"""The sliders: parameters, gains and cursor."""

from contextlib import suppress

import ipywidgets as w

from nyqwidget.common.errors import InputError
from nyqwidget.design.family import loop_names
from nyqwidget.input.ranges import Range
from nyqwidget.scene import gestures, markup, palette, wording
from nyqwidget.scene.framing import bench_of
from nyqwidget.scene.subject import Subject
from nyqwidget.widgets.basics import NATURAL_WIDTH, Flag, row, update
from nyqwidget.widgets.more import More
from nyqwidget.widgets.sliders import Sliders, show_slider, slider
from nyqwidget.widgets.state import State
from nyqwidget.widgets.tools import Tools

FRAME_MILLISECONDS = 50  # while the cursor plays: about what the browser takes to paint a frame
FEW_LOOPS = 4  # with more, only those whose gain is not 1 get a slider
GREY = "#a0a0a0"  # of the gain slider's track, where the loop is not stable
TRACK = ":is(.noUi-connects, .ui-slider)"  # ipywidgets 8 has the first, and 7 the second


class _OwnGains:
    """The loops' own gains as `Sliders` wants them: those that are on the map, or were given."""

    def __init__(self, state: State) -> None:
        self.state = state

    @property
    def params(self) -> dict[str, float]:
        subject, gains = self.state.subject, self.state.traits.loop_gains or ()
        named = zip(loop_names(subject.branches), gains, strict=False)
        wanted = {name for name, x in named if x != 1 or len(gains) <= FEW_LOOPS}
        if "map" in subject.view.panels:
            with suppress(InputError):
                wanted.update(bench_of(subject).map_axes(subject.view.map_over))
        return {name: x.value for name, x in self.state.workbench.loops.items() if name in wanted}

    @params.setter
    def params(self, values: dict[str, float]) -> None:
        self.state.move(values)


class Controls:
    def __init__(self, state: State, more: More) -> None:
        self.state, self._showing, self._moving_cursor = state, Flag(), Flag()
        self._shaded: tuple[object, ...] = ()

        self.parameters = Sliders(state.traits, state.workbench.parameters)
        self.loops, self.tools = Sliders(_OwnGains(state), state.workbench.loops), Tools(state)
        self.gain = slider("gain k", self._showing, lambda gain: state.assign(gain=gain))
        self.gain_class = f"nyq-gain-{self.gain.model_id}"
        self.gain.add_class(self.gain_class)
        self.ranges, self.readout = w.HTML(), w.HTML(layout={"flex": "1 1 0"})
        steps = gestures.CURSOR_STEPS
        play = w.Play(max=steps, interval=FRAME_MILLISECONDS, show_repeat=False)
        self.cursor = w.IntSlider(max=steps, description="ω", readout=False, style=NATURAL_WIDTH)
        play.layout.width, play.layout.flex = "4.4em", "none"
        self.link = w.jslink((play, "value"), (self.cursor, "value"))
        self._showing.otherwise(self.cursor, self._move_cursor)
        last = row(self.cursor, play, flex_flow="row"), row(self.readout, more.button), more.box
        self.for_tools = w.VBox()  # unless the panels leave a place for them
        sliders = self.parameters.box, self.loops.box, row(self.gain)
        self.box = w.VBox([*sliders, self.ranges, self.for_tools, *last])

    def show(self, subject: Subject) -> None:
        gain = self.state.workbench.gain
        with self._showing:
            self.parameters.show()
            self.loops.show()
            show_slider(self.gain, gain.span, gain.value)
            self._shade(gain.span, subject.stable_gains or [], wording.gain_ranges(subject))
            readout = markup.block(wording.cursor_readout(subject), 'class="nyq-readout"')
            update(self.readout, value=readout)
            update(self.gain, description=subject.spell("gain k"))
            if not self._moving_cursor:
                update(self.cursor, value=gestures.step_of_cursor(subject))
        self.tools.show(subject)

    def _shade(self, span: Range, ranges: list[tuple[float, float]], words: str) -> None:
        """Paint the gain slider's track green at the stable gains, and say which they are."""
        if self._shaded == (span, ranges, words):
            return
        self._shaded, stops = (span, ranges, words), [f"{GREY} 0%"]
        for pair in ranges:
            fractions = (min(max((x - span.low) / (span.high - span.low), 0), 1) for x in pair)
            low, high = (f"{x:.2%}" for x in fractions)
            stops.append(f"{GREY} {low}, {palette.STABLE} {low} {high}, {GREY} {high}")
        paint = f"linear-gradient(90deg, {', '.join(stops)}, {GREY} 100%)"
        rule = f".{self.gain_class} {TRACK} {{background: {paint} !important}}"
        self.ranges.value = f"<style>{rule}</style>" + markup.block(words, 'class="nyq-ranges"')

    def _move_cursor(self, step: int) -> None:
        with self._moving_cursor:
            self.state.assign(cursor=gestures.frequency_at(self.state.subject, step))
