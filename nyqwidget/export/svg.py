"""Panels as compact SVG, with whatever repeats from frame to frame written once."""

import html
import math
from collections.abc import Callable
from functools import lru_cache

import numpy as np

from nyqwidget.common.arrays import Array
from nyqwidget.common.turns import step_angles
from nyqwidget.scene.frame import Frame, frame_of, tick_text
from nyqwidget.scene.shapes import (
    FAINT,
    INK,
    PAPER,
    STROKE_LAYERS,
    TEXT_LAYERS,
    Label,
    Panel,
    Stroke,
)

SIDE = 1000  # the height of the plotting area, in whole units
LONGEST_STEP = 42  # units of a path that one straight step may stand for, unless it bends
POINTS_A_RADIAN = 10  # of bending: with fewer, corners show; with more, the page grows
THEME = {INK: "currentColor", FAINT: "#888", PAPER: "Canvas"}


class SvgWriter:
    """Each layer of a panel is a reference to a definition, which equal layers have in common."""

    def __init__(self) -> None:
        self._ids: dict[str, int] = {}

    def definitions(self) -> str:
        return "".join(f'<g id="p{number}">{content}</g>' for content, number in self._ids.items())

    def panel(self, panel: Panel) -> str:
        return panel_svg(panel, self._shared)

    def _shared(self, content: str) -> str:
        return f'<use href="#p{self._ids.setdefault(content, len(self._ids))}"/>'


def panel_svg(panel: Panel, shared: Callable[[str], str]) -> str:
    """Draw a panel. `shared` is given each layer, and returns what is to stand in its place."""
    layers = ["".join(_fill(panel, region) for region in panel.fills)]
    layers += [
        "".join(_path(panel, stroke, width) for stroke in getattr(panel, layer))
        for layer, width in STROKE_LAYERS.items()
    ]
    layers += [
        "".join(_label(panel, x, size) for x in getattr(panel, layer))
        for layer, size in TEXT_LAYERS.items()
    ]
    inside = "".join(shared(layer) for layer in layers if layer)
    frame, across, em = frame_of(panel), _width(panel), panel.em * SIDE
    title = _text(across / 2, -0.6 * em, panel.title, frame.title_size(panel.title) * em)
    sides = -frame.left, -frame.top, frame.outer_width, frame.outer_height
    return (
        f'<svg viewBox="{" ".join(f"{x * em:.0f}" for x in sides)}" role="img" '
        f'style="flex-grow:{frame.outer_width:.0f}" aria-label="{html.escape(panel.title)}">'
        f"{shared(title + _axes(panel, frame))}"
        f'<svg width="{across}" height="{SIDE}">{inside}</svg></svg>'
    )


def _width(panel: Panel) -> int:
    return round(SIDE * panel.aspect)


def _place(panel: Panel, points: Array) -> Array:
    """Map points to the plotting area, where y runs downwards."""
    left, right, bottom, top = panel.limits
    if panel.logarithmic:
        across = np.log(points.real / left) / math.log(right / left)
    else:
        across = (points.real - left) / (right - left)
    return _width(panel) * across + 1j * SIDE * (top - points.imag) / (top - bottom)


def point_on(panel: Panel, point: complex) -> complex:
    """Return where a point is drawn, in the units of the panel's SVG."""
    return _place(panel, np.array([point], complex))[0]


def _fill(panel: Panel, region: Stroke) -> str:
    colour = THEME.get(region.colour, region.colour)
    return (
        f'<path style="fill:{colour}" opacity="{region.opacity:.2g}" d="{_data(panel, region)}"/>'
    )


def _data(panel: Panel, stroke: Stroke) -> str:
    return _steps(np.asarray(_place(panel, stroke.points), complex).tobytes())


@lru_cache(maxsize=512)  # most paths are the same from one frame to the next
def _steps(placed: bytes) -> str:
    points, data = np.frombuffer(placed, complex), ""
    for run in np.split(points, np.flatnonzero(np.isnan(points))):
        run = np.round(_simplified(run[~np.isnan(run)]))
        if len(run) > 1:
            steps = np.diff(run)
            moves = " ".join(f"{x.real:.0f} {x.imag:.0f}" for x in steps[steps != 0].tolist())
            data += f"M{run[0].real:.0f} {run[0].imag:.0f}l{moves or '0 0'}".replace(" -", "-")
    return data


def _path(panel: Panel, stroke: Stroke, width: float) -> str:
    if not stroke.opacity or not (data := _data(panel, stroke)):
        return ""
    opacity = "" if stroke.opacity == 1 else f' opacity="{stroke.opacity:.2g}"'
    colour, units = THEME.get(stroke.colour, stroke.colour), width * panel.em * SIDE
    return f'<path stroke="{colour}" stroke-width="{units:.0f}"{opacity} d="{data}"/>'


def _simplified(run: Array) -> Array:
    """Keep only as many points as the length and the bending of a path call for."""
    if len(run) < 20:
        return run
    steps = np.diff(run)
    bends = np.abs(step_angles(steps)) * np.minimum(np.abs(steps[1:]), 1)
    progress = np.floor(np.cumsum(np.abs(steps[:-1]) / LONGEST_STEP + bends * POINTS_A_RADIAN))
    return run[np.concatenate([[True], np.diff(progress, prepend=0) > 0, [True]])]


def _label(panel: Panel, label: Label, ems: float) -> str:
    at, size = point_on(panel, label.at), ems * panel.em * SIDE
    return _text(at.real, at.imag + size / 3, label.text, size, label.colour)


def _text(x: float, y: float, text: str, size: float, colour: str = INK, extra: str = "") -> str:
    font = f'font-size="{size:.0f}" fill="{THEME.get(colour, colour)}"'
    return f'<text x="{x:.0f}" y="{y:.0f}" {font}{extra}>{html.escape(text)}</text>'


def _axes(panel: Panel, frame: Frame) -> str:
    if panel.axes is None:
        return ""
    em, left = panel.em * SIDE, panel.limits.left
    parts = [f'<path stroke="#888" stroke-width="2" d="M0 0H{_width(panel)}V{SIDE}H0z"/>']
    for x in frame.x_ticks:
        parts.append(_text(point_on(panel, x).real, SIDE + 1.2 * em, tick_text(x), em))
    for y in frame.y_ticks:
        height = point_on(panel, complex(left, y)).imag + em / 3
        parts.append(_text(-0.3 * em, height, tick_text(y), em, extra=' style="text-anchor:end"'))
    parts.append(_text(_width(panel) / 2, SIDE + 2.4 * em, panel.axes[0], em))
    if not panel.is_plane:
        turned = ' transform="rotate(-90)"'
        parts.append(_text(-SIDE / 2, (1 - frame.left) * em, panel.axes[1], em, extra=turned))
    else:
        parts.append(_text(-frame.left * em / 2, -0.6 * em, panel.axes[1], em))
    return "".join(parts)
