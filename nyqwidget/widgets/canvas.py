"""One panel as a bqplot figure."""

from collections.abc import Callable, Sequence
from typing import Any

import bqplot as bq
import ipywidgets as w
import numpy as np

from nyqwidget.scene.frame import frame_of
from nyqwidget.scene.loci.frequencies import Reading
from nyqwidget.scene.shapes import LARGE, STROKE_LAYERS, TEXT_LAYERS, Limits, Panel
from nyqwidget.widgets import marks
from nyqwidget.widgets.basics import Flag, set_class
from nyqwidget.widgets.lifetime import close_tree

SAME_SHAPE = 1e-6  # of the width: well above the browser's rounding, and well below a pixel


class Canvas:
    """Sends only what changed. Each layer is one mark, so a frame never mixes old and new.

    `box` takes the width that the page gives it, unless `resize` has fixed the height, and all in
    it is measured in parts of that width. Assign to `on_drag`, `on_pick` and `on_pan` to hear of
    the user's gestures.
    """

    def __init__(self, panel: Panel) -> None:
        self.panel, self.readings = panel, list[Reading]()
        self.on_drag: Callable[[complex], None] = lambda point: None
        self.on_pick: Callable[[int], None] = lambda segment: None
        self.on_pan: Callable[[Limits], None] = lambda limits: None
        self._drawing, self._dragging = Flag(), Flag()
        self._is_let_go = False
        self._size: int | None = None
        self._pan_zoom: bq.PanZoom | None = None
        self._fills: bq.Lines | None = None  # few panels have any

        x_scale = bq.LogScale if panel.logarithmic else bq.LinearScale
        self.x, self.y = x_scale(allow_padding=False), bq.LinearScale(allow_padding=False)
        scales = {"x": self.x, "y": self.y}
        self.layers = {name: marks.lines(scales, ems) for name, ems in STROKE_LAYERS.items()}
        self.texts = {name: marks.labels(scales, ems) for name, ems in TEXT_LAYERS.items()}
        self.hover = [marks.hover_targets(scales)] if panel.em == LARGE else []
        self.handle = marks.handle(scales)
        self.axes = [
            bq.Axis(scale=scale, side=side, tick_format="~g", grid_lines="none")
            for scale, side in ((self.x, "bottom"), (self.y, "left"))
        ]
        self.figure = bq.Figure(
            marks=[*self.layers.values(), *self.texts.values(), *self.hover, self.handle],
            axes=self.axes,
            padding_y=0,
            fig_margin=dict.fromkeys(("top", "bottom", "left", "right"), 0),
            layout=w.Layout(flex="none"),
            background_style={"fill": "none"},
        )
        self.box = w.Box([self.figure]).add_class("nyq-panel")
        set_class(self.box, "nyq-plane", panel.is_plane)
        self.draw(panel, is_first=True)
        self.layers["curves"].on_element_click(
            lambda _, event: self._pick(self.panel.curves, event)
        )
        for mark in self.hover:
            mark.on_element_click(lambda _, event: self._pick(self.readings, event))
        self.handle.observe(self._dragged, ["x", "y"])
        self.handle.on_drag_start(self._take_hold)
        self.handle.on_drag_end(self._let_go)
        for scale in scales.values():
            scale.observe(self._panned, ["min", "max"])

    def draw(self, panel: Panel, is_first: bool = False) -> None:
        old, self.panel = self.panel, panel
        if is_first or (old.limits, old.axes) != (panel.limits, panel.axes):
            self._frame()
        if is_first or (old.title, old.limits) != (panel.title, panel.limits):
            size = f"{frame_of(panel).title_size(panel.title):.2f}em"
            with self.figure.hold_sync():
                self.figure.title, self.figure.title_style = panel.title, {"font-size": size}
        is_moved = is_first or old.limits != panel.limits  # each mark has a point out of sight
        if (self._fills or panel.fills) and (is_moved or not marks.same(old.fills, panel.fills)):
            self._fill()
        for name, mark in self.layers.items():
            if is_moved or not marks.same(getattr(old, name), getattr(panel, name)):
                marks.draw_strokes(mark, getattr(panel, name), panel.limits)
        for name, mark in self.texts.items():
            if is_first or getattr(old, name) != getattr(panel, name):
                marks.draw_labels(mark, getattr(panel, name))
        if is_first or (old.handle != panel.handle and not self._dragging):
            self._place_handle()
        if is_first or (old.handle is None) != (panel.handle is None):
            self.handle.visible = panel.handle is not None

    def offer(self, readings: list[Reading]) -> None:
        """Say what hovering reads. With no readings it reads nothing."""
        if readings or self.readings:
            self.readings = readings
            marks.draw_readings(self.hover[0], readings)

    def resize(self, size: int | None) -> None:
        """Fix the plotting area's height in pixels or, with None, leave it to the page."""
        frame, self._size = frame_of(self.panel), size
        self.box.layout.width = size and f"{size * frame.outer_width / frame.height:.2f}px"

    def allow_panning(self, allowed: bool) -> None:
        """PanZoom swallows every drag and click, so it is a mode."""
        if allowed and self._pan_zoom is None:
            self._pan_zoom = bq.PanZoom(scales={"x": [self.x], "y": [self.y]})
        self.figure.interaction = self._pan_zoom if allowed else None

    def close(self) -> None:
        close_tree(self.box, self._pan_zoom)

    def _fill(self) -> None:
        if self._fills is None:
            self._fills = marks.lines({"x": self.x, "y": self.y}, 0, fill="inside")
            self.figure.marks = [self._fills, *self.figure.marks]
        marks.draw_fills(self._fills, self.panel.fills, self.panel.limits)

    def _frame(self) -> None:
        panel, frame = self.panel, frame_of(self.panel)
        for scale, ends in ((self.x, panel.limits[:2]), (self.y, panel.limits[2:])):
            with self._drawing, scale.hold_sync():
                scale.min, scale.max = map(float, ends)
        upright = (frame.left - 0.5, "middle") if not panel.is_plane else (0.0, "end")
        sides = (frame.x_ticks, frame.bottom - 0.3, "middle"), (frame.y_ticks, *upright)
        for axis, name, (ticks, offset, place) in zip(
            self.axes, panel.axes or ("", ""), sides, strict=True
        ):
            with axis.hold_sync():
                axis.visible, axis.label = panel.axes is not None, name
                axis.tick_values = np.array(ticks, float)
                axis.label_offset, axis.label_location = f"{offset:.2f}em", place

        def length(ems: float) -> str:
            return f"{100 * ems / frame.outer_width:.4f}cqw"

        layout, margins = self.figure.layout, (frame.top, frame.right, frame.bottom, frame.left)
        with layout.hold_sync():
            layout.width, layout.height = length(frame.width), length(frame.height)
            layout.margin = " ".join(map(length, margins))
        for em, name in marks.CLASSES.items():
            set_class(self.box, name, em == panel.em)
        self.resize(self._size)

    def _place_handle(self, *_: Any) -> None:
        if (point := self.panel.handle) is not None:
            with self._drawing, self.handle.hold_sync():
                self.handle.x, self.handle.y = [point.real], [point.imag]

    def _dragged(self, _: Any) -> None:
        if not self._drawing and len(self.handle.x) and len(self.handle.y):
            with self._dragging:
                self.on_drag(complex(self.handle.x[0], self.handle.y[0]))
            # A drag's last move can come after its end, and ipywidgets 7 does not echo it.
            if self._is_let_go:
                self.handle.send_state(["x", "y"])

    def _take_hold(self, *_: Any) -> None:
        self._is_let_go = False

    def _let_go(self, *_: Any) -> None:
        self._is_let_go = True
        self._place_handle()

    def _pick(self, parts: Sequence[Any], event: dict[str, Any]) -> None:
        row = event["data"]["index"]
        if row < len(parts) and (segment := parts[row].segment) is not None:
            self.on_pick(segment)

    def _panned(self, _: Any) -> None:
        limits = Limits(self.x.min, self.x.max, self.y.min, self.y.max)
        # The two scales report one after the other; wait until they agree on a shape again.
        agree = abs(self.panel.aspect * limits.height - limits.width) < SAME_SHAPE * limits.width
        if agree and not self._drawing:
            self.on_pan(limits)
