"""A panel's strokes, labels and readings as bqplot marks, and the styles that scale them."""

from collections.abc import Mapping, Sequence
from typing import Any

import bqplot as bq
import numpy as np
import traitlets as tr

from nyqwidget.scene import shapes
from nyqwidget.scene.loci.frequencies import Reading
from nyqwidget.scene.shapes import (
    FAINT,
    INK,
    LARGE,
    LIFT,
    NUMBERED,
    PAPER,
    SMALL,
    Label,
    Limits,
    Stroke,
)

THEME = {
    INK: "var(--nyq-ink)",
    FAINT: "#858585",
    PAPER: "var(--nyq-paper)",
}
CLASSES = {LARGE: "nyq-large", SMALL: "nyq-small", NUMBERED: "nyq-numbered"}  # by a panel's em
HOVER_WIDTH = 0.9  # ems: how near to a curve the pointer must be
# Single precision has 7 digits, which place a point within a pixel unless the view's width is less
# than this fraction of its distance from 0. Its widths keep well clear of its own limits, 1e±38.
SINGLE_NARROWEST, SINGLE_LEAST, SINGLE_MOST = 1e-3, 1e-20, 1e20
# bqplot takes the width of a line in pixels only. So it is given the ems, and these rules put the
# unit right. A small panel that is shown large keeps its text to the size of the page's.
STYLE = "\n".join(
    [
        f".nyq-small {{--em: min({100 * SMALL:g}cqh, max(14px, 1.2vw))}}",
        f".nyq-numbered {{--em: min({100 * NUMBERED:g}cqh, max(14px, 1.2vw))}}",
        f".nyq-large {{--em: {100 * LARGE:g}cqh}}",
        *(
            f'.nyq path.line[style*="stroke-width: {x};"] {{stroke-width: {x}em !important}}'
            for x in (*shapes.STROKE_LAYERS.values(), HOVER_WIDTH)
        ),
    ]
)


def _any_colours() -> Any:
    """Return a trait that takes a CSS variable for a colour, as that of ipywidgets 7 does not."""
    return tr.List(default_value=["black"]).tag(sync=True)


class _Lines(bq.Lines):
    colors, fill_colors = _any_colours(), _any_colours()


class _Label(bq.Label):
    colors = _any_colours()


class _Scatter(bq.Scatter):
    stroke = tr.Unicode().tag(sync=True)


def lines(scales: Mapping[str, bq.Scale], ems: float, **more: Any) -> bq.Lines:
    return _Lines(scales=scales, stroke_width=ems, labels_visibility="none", **more)


def labels(scales: Mapping[str, bq.Scale], ems: float) -> bq.Label:
    font = {"default_size": ems, "font_unit": "em", "font_weight": "normal"}
    return _Label(scales=scales, align="middle", **font)


def handle(scales: Mapping[str, bq.Scale]) -> bq.Scatter:
    """Return a ring to drag."""
    look = {"colors": ["#88888818"], "stroke": THEME[INK], "stroke_width": 1, "opacities": [0.7]}
    return _Scatter(scales=scales, default_size=330, enable_move=True, update_on_move=True, **look)


def hover_targets(scales: Mapping[str, bq.Scale]) -> bq.Lines:
    """Return unseen lines whose names the browser shows by itself, with no word to the kernel."""
    tooltip = bq.Tooltip(fields=["name"], show_labels=False).add_class("nyq-reading")
    look = {"colors": ["gray"], "opacities": [0], "tooltip_style": {"opacity": 1}}
    return lines(scales, HOVER_WIDTH, tooltip=tooltip, visible=False, **look)


def same(old: Sequence[Stroke], new: Sequence[Stroke]) -> bool:
    return old is new or (
        len(old) == len(new)
        and all(
            a[1:] == b[1:] and a.points.tobytes() == b.points.tobytes()
            for a, b in zip(old, new, strict=True)
        )
    )


def draw_strokes(mark: bq.Lines, strokes: Sequence[Stroke], limits: Limits) -> None:
    # Two rows at least, as bqplot squeezes one; NaN in both x and y, or the rest of a row is lost.
    rows = np.full((max(2, len(strokes)), max([0, *(len(x.points) for x in strokes)]) + 2), LIFT)
    for row, stroke in zip(rows, strokes, strict=False):
        row[: len(stroke.points)] = stroke.points
    # bqplot logs errors for a row with no point. This one is out of sight.
    rows[:, -1] = complex(limits.right, limits.top + limits.height)
    narrowest = max(SINGLE_NARROWEST * abs(limits.centre), SINGLE_LEAST)
    kind = np.float32 if narrowest < limits.width < SINGLE_MOST else np.float64  # half the bytes
    with mark.hold_sync():
        mark.x, mark.y = rows.real.astype(kind), rows.imag.astype(kind)
        _update(mark, colors=_colours(strokes), opacities=[x.opacity for x in strokes])


def draw_fills(mark: bq.Lines, regions: Sequence[Stroke], limits: Limits) -> None:
    with mark.hold_sync():
        draw_strokes(mark, [x._replace(opacity=1.0) for x in regions], limits)
        _update(mark, fill_colors=_colours(regions), fill_opacities=[x.opacity for x in regions])


def draw_labels(mark: bq.Label, labels: Sequence[Label]) -> None:
    points = np.array([label.at for label in labels], complex)
    with mark.hold_sync():
        mark.x, mark.y = points.real.copy(), points.imag.copy()
        _update(mark, text=np.array([x.text for x in labels], str), colors=_colours(labels))


def draw_readings(mark: bq.Lines, readings: Sequence[Reading]) -> None:
    with mark.hold_sync():
        mark.visible = len(readings) > 1
        if mark.visible:
            points = np.array([[x.at, x.at] for x in readings])  # a round cap makes each a dot
            mark.x, mark.y = points.real.copy(), points.imag.copy()
            mark.labels = [x.text for x in readings]


def _colours(parts: Sequence[Stroke | Label]) -> list[str]:
    return [THEME.get(x.colour, x.colour) for x in parts] or ["black"]


def _update(mark: bq.Mark, **lists: Any) -> None:
    """Assign only the lists that differ, as traitlets is slow to check their items."""
    for name, items in lists.items():
        if (old := getattr(mark, name)) is None or list(old) != list(items):
            setattr(mark, name, items)
