"""One panel as a bqplot figure."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

import bqplot as bq
import numpy as np
from ipywidgets import Layout

from nyqwidget.scene.shapes import (
    ASPECT,
    FAINT,
    INK,
    LIFT,
    STROKE_LAYERS,
    Label,
    Limits,
    Panel,
    Stroke,
)
from nyqwidget.widgets.lifetime import close_tree

THEME = {INK: "var(--jp-ui-font-color1, #222)", FAINT: "#858585"}
WITH_AXES = {"top": 28, "bottom": 40, "left": 52, "right": 8}
WITHOUT_AXES = {"top": 28, "bottom": 0, "left": 0, "right": 0}
WIDTHS = {"contour": 0.85, "loci": 1.33}  # as shares of the height
TEXT_SIZES = {"ticks": 13, "labels": 17}


class Canvas:
    """Sends only what changed. Each layer is one mark, so a frame never mixes old and new."""

    def __init__(self, name: str, panel: Panel, size: int) -> None:
        self.name, self.size = name, size
        self.on_drag: Callable[[complex], None] = lambda point: None
        self.on_pick: Callable[[int], None] = lambda segment: None
        self.on_pan: Callable[[Limits], None] = lambda limits: None
        self.panel: Panel | None = None
        self._drawing = self._dragging = False
        self._pan_zoom: bq.PanZoom | None = None

        x_scale = bq.LogScale if panel.logarithmic else bq.LinearScale
        self.x, self.y = x_scale(allow_padding=False), bq.LinearScale(allow_padding=False)
        scales = {"x": self.x, "y": self.y}
        self.layers = {
            name: bq.Lines(scales=scales, stroke_width=width, labels_visibility="none")
            for name, width in STROKE_LAYERS.items()
        }
        self.texts = {
            name: bq.Label(scales=scales, align="middle", default_size=pixels, font_weight="normal")
            for name, pixels in TEXT_SIZES.items()
        }
        self.handle = bq.Scatter(
            scales=scales,
            colors=["#88888818"],
            stroke=THEME[INK],
            stroke_width=1,
            default_size=330,
            opacities=[0.7],
            enable_move=True,
            update_on_move=True,
            visible=panel.handle is not None,
            restrict_x=name == "loci",
        )
        self.axes = [
            bq.Axis(scale=self.x, tick_format="~g", grid_lines="none", label_offset="34px"),
            bq.Axis(
                scale=self.y,
                tick_format="~g",
                grid_lines="none",
                side="left",
                label_offset="40px",
            ),
        ]
        self.figure = bq.Figure(
            marks=[*self.layers.values(), *self.texts.values(), self.handle],
            axes=self.axes,
            padding_y=0,
            layout=Layout(flex="none", margin="0"),
            title_style={"font-size": "15px"},
            background_style={"fill": "none"},
        )
        self.draw(panel)
        self.layers["curves"].on_element_click(self._picked)
        self.handle.observe(self._dragged, ["x", "y"])
        self.handle.on_drag_end(self._dropped)
        for scale in scales.values():
            scale.observe(self._panned, ["min", "max"])

    def resize(self, size: int) -> None:
        self.size = size
        if self.panel:
            self._fit(self.panel)

    def allow_panning(self, allowed: bool) -> None:
        """PanZoom swallows every drag and click, so it is a mode."""
        if allowed and self._pan_zoom is None:
            self._pan_zoom = bq.PanZoom(scales={"x": [self.x], "y": [self.y]})
        self.figure.interaction = self._pan_zoom if allowed else None

    def draw(self, panel: Panel) -> None:
        old, self.panel, self._drawing = self.panel, panel, True
        try:
            if old is None or (old.limits, old.axes, old.title) != (
                panel.limits,
                panel.axes,
                panel.title,
            ):
                self._frame(panel)
            for name, mark in self.layers.items():
                if old is None or not _same(getattr(old, name), getattr(panel, name)):
                    _draw_strokes(
                        mark, getattr(panel, name), getattr(old, name, None), panel.limits
                    )
            for name, mark in self.texts.items():
                if old is None or getattr(old, name) != getattr(panel, name):
                    _draw_labels(mark, getattr(panel, name), getattr(old, name, None))
            if not self._dragging and (old is None or old.handle != panel.handle):
                self._place_handle()
        finally:
            self._drawing = False

    def close(self) -> None:
        close_tree(self.figure, self._pan_zoom)

    def _frame(self, panel: Panel) -> None:
        for scale, ends in ((self.x, panel.limits[:2]), (self.y, panel.limits[2:])):
            with scale.hold_sync():
                scale.min, scale.max = map(float, ends)
        for axis, name in zip(self.axes, panel.axes or ("", ""), strict=True):
            with axis.hold_sync():
                axis.visible, axis.label = panel.axes is not None, name
        if panel.logarithmic:
            decades = np.arange(np.ceil(np.log10(panel.limits.left)), np.log10(panel.limits.right))
            self.axes[0].tick_values = (
                10 ** decades[:: len(decades) // 6 + 1] if len(decades) > 1 else None
            )
        self.figure.title = panel.title
        self._fit(panel)

    def _fit(self, panel: Panel) -> None:
        """Pad the margins until a unit is as long across as it is up, so that circles are round."""
        width = round(self.size * WIDTHS.get(self.name, 1))
        margins = dict(WITH_AXES if panel.axes else WITHOUT_AXES)
        across, up = (
            width - margins["left"] - margins["right"],
            self.size - margins["top"] - margins["bottom"],
        )
        shape = across / up if panel.logarithmic else panel.limits.width / panel.limits.height
        spare_across, spare_up = max(across - up * shape, 0), max(up - across / shape, 0)
        spare = {"left": spare_across, "right": spare_across, "top": spare_up, "bottom": spare_up}
        self.figure.fig_margin = {
            side: round(x + spare[side] / 2, 1) for side, x in margins.items()
        }
        self.figure.layout.width, self.figure.layout.height = f"{width}px", f"{self.size}px"

    def _place_handle(self) -> None:
        if self.panel and self.panel.handle is not None:
            with self.handle.hold_sync():
                self.handle.x, self.handle.y = [self.panel.handle.real], [self.panel.handle.imag]

    def _dragged(self, _: Any) -> None:
        if not self._drawing and len(self.handle.x) and len(self.handle.y):
            self._dragging = True
            try:
                self.on_drag(complex(self.handle.x[0], self.handle.y[0]))
            finally:
                self._dragging = False

    def _dropped(self, *_: Any) -> None:
        self._drawing = True
        self._place_handle()
        self._drawing = False

    def _picked(self, _: Any, event: dict[str, Any]) -> None:
        strokes = self.panel.curves if self.panel else ()
        row = event["data"]["index"]
        if row < len(strokes) and (segment := strokes[row].segment) is not None:
            self.on_pick(segment)

    def _panned(self, _: Any) -> None:
        limits = Limits(self.x.min, self.x.max, self.y.min, self.y.max)
        # The two scales report one after the other; wait until they agree on a shape again.
        if not self._drawing and abs(ASPECT * limits.height - limits.width) < 1e-6 * limits.width:
            self.on_pan(limits)


def _same(old: Sequence[Stroke], new: Sequence[Stroke]) -> bool:
    return old is new or (
        len(old) == len(new)
        and all(
            a[1:] == b[1:] and a.points.tobytes() == b.points.tobytes()
            for a, b in zip(old, new, strict=True)
        )
    )


def _draw_strokes(
    mark: bq.Lines, strokes: Sequence[Stroke], old: Sequence[Stroke] | None, limits: Limits
) -> None:
    # Two rows at least, as bqplot squeezes one; NaN in both x and y, or the rest of a row is lost.
    rows = np.full((max(2, len(strokes)), max([0, *(len(x.points) for x in strokes)]) + 2), LIFT)
    for row, stroke in zip(rows, strokes, strict=False):
        row[: len(stroke.points)] = stroke.points
    rows[:, -1] = limits.centre  # a lone point draws nothing; bqplot logs errors without one
    # Single precision halves the message, unless the view is too narrow or extreme for it.
    kind = np.float32 if max(1e-3 * abs(limits.centre), 1e-20) < limits.width < 1e20 else np.float64
    with mark.hold_sync():
        mark.x, mark.y = rows.real.astype(kind), rows.imag.astype(kind)
        if old is None or [x[1:3] for x in old] != [x[1:3] for x in strokes]:
            mark.colors = [THEME.get(x.colour, x.colour) for x in strokes] or ["gray"]
            mark.opacities = [x.opacity for x in strokes]


def _draw_labels(mark: bq.Label, labels: Sequence[Label], old: Sequence[Label] | None) -> None:
    points = np.array([label.at for label in labels], complex)
    with mark.hold_sync():
        mark.x, mark.y = points.real.copy(), points.imag.copy()
        if old is None or [x[1:] for x in old] != [x[1:] for x in labels]:
            mark.text = np.array([label.text for label in labels], str)
            mark.colors = [THEME.get(x.colour, x.colour) for x in labels] or ["gray"]
