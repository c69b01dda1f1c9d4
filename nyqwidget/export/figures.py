"""Draw a scene with matplotlib."""

import base64
import io
import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_hex
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import PathPatch
from matplotlib.path import Path
from matplotlib.patheffects import withStroke
from PIL import Image

from nyqwidget.common.arrays import Array
from nyqwidget.export.lettering import ScaledText, width_of, wrapped
from nyqwidget.scene.compose import compose
from nyqwidget.scene.frame import Frame, frame_of, tick_text
from nyqwidget.scene.shapes import FAINT, INK, PAPER, STROKE_LAYERS, TEXT_LAYERS, Key, Panel, Scene
from nyqwidget.scene.subject import Subject

EM = 9.0  # points: the λ-plane then fills a journal's column. The figure is laid out in ems.
BORDER, GAP, LINE = 0.6, 1.4, 1.35  # round the figure, between panels, and from line to line
TITLE, HEADLINE = 1.15, 1.35  # their sizes
KEY_WIDTH, KEY_HEIGHT = 3.4, 1.5  # of a line of the legend, less its text
PREVIEW_DPI, PREVIEW_COLOURS = 92, 96  # legible, yet small enough to store in a notebook
# How the legend draws the sign of a key: as a line, or else as a marker.
LINES: dict[str, dict[str, Any]] = {
    "━": {"linewidth": 2},
    "▬": {"linewidth": 6, "alpha": 0.35},
    "┅": {"linewidth": 2, "linestyle": ":"},
    "◌": {"linewidth": 0.8, "linestyle": "--"},
}
MARKERS = {"●": "o", "✕": "x", "■": "s", "◇": "D", "○": "o", "▼": "v", "▲": "^"}


def draw_scene(scene: Scene, caption: str = "", title: str = "") -> Figure:
    """Make a figure that pyplot does not know of, so that nothing shows it twice or keeps it."""
    frames = [frame_of(x) for x in scene.panels.values()]
    corners, panels_width, panels_height = _arrange(frames)
    keys_width = max((width_of(key.text, 1) + KEY_WIDTH for key in scene.legend), default=0)
    width = panels_width + keys_width
    middle = max(panels_height, KEY_HEIGHT * (len(scene.legend) + 1))
    word, colour, reason = scene.headline or ("", "", "")
    named = wrapped(title, TITLE, width)
    verdict = wrapped(f"{word}\xa0\xa0 {reason}", HEADLINE, width) if word else []
    notes = [line for note in (*scene.notes, caption) for line in wrapped(note, 1, width)]
    head, foot = LINE * (TITLE * len(named) + HEADLINE * len(verdict)), LINE * len(notes)
    across, up = width + 2 * BORDER, head + middle + foot + 2 * BORDER
    figure = Figure(figsize=(across * EM / 72, up * EM / 72))
    figure.set_layout_engine("none")

    def place(x: float, down: float) -> tuple[float, float]:
        return (BORDER + x) / across, 1 - (BORDER + down) / up

    def paragraph(lines: list[str], size: float, down: float) -> tuple[str, dict[str, Any]]:
        x, y = place(0, down)
        set_up = {"ha": "left", "va": "top", "parse_math": False}
        return "\n".join(lines), {"x": x, "y": y, "fontsize": size * EM, **set_up}

    if named:
        text, look = paragraph(named, TITLE, 0)
        figure.text(s=text, **look)
    if verdict:
        text, look = paragraph(verdict, HEADLINE, LINE * TITLE * len(named))
        figure.suptitle(text, color=colour, **look)
    if notes:
        text, look = paragraph(notes, 1, head + middle)
        figure.supxlabel(text, **look)
    for panel, frame, (x, down) in zip(scene.panels.values(), frames, corners, strict=True):
        corner = place(x + frame.left, head + down + frame.top + frame.height)
        ax = figure.add_axes((*corner, frame.width / across, frame.height / up))
        _draw_panel(ax, panel)
        _fit_axes(ax, panel, frame)
    if scene.legend:
        keys = [_legend_line(key, _theme(figure.axes[0])) for key in scene.legend]
        style: dict[str, Any] = {"frameon": False, "fontsize": EM, "handlelength": 1.2}
        anchor = place(panels_width, head + middle / 2)
        figure.legend(handles=keys, loc="center left", bbox_to_anchor=anchor, **style)
    return figure


def _arrange(frames: Sequence[Frame]) -> tuple[list[tuple[float, float]], float, float]:
    """Return each panel's corner, from the top left, and the width and height of them all.

    A panel that is larger than the rest stands on the left. The others make up to two rows.
    """
    large = [x for x in frames[:1] if all(x.height > other.height for other in frames[1:])]
    rest, corners = frames[len(large) :], [(0.0, 0.0)] * len(large)
    left, tall = sum(x.outer_width + GAP for x in large), sum(x.outer_height for x in large)
    if not rest:
        return corners, left - GAP, tall
    rows = 1 if len(rest) <= (2 if large else 3) else 2
    columns = math.ceil(len(rest) / rows)
    across, down = max(x.outer_width for x in rest) + GAP, max(x.outer_height for x in rest)
    top = max(tall - rows * down, 0) / 2
    corners += [(left + i % columns * across, top + i // columns * down) for i in range(len(rest))]
    return corners, left + columns * across - GAP, max(tall, rows * down)


def _fit_axes(ax: Axes, panel: Panel, frame: Frame) -> None:
    """Give the axes the ticks and the sizes for which the frame has left room."""
    ax.set_title(panel.title, fontsize=frame.title_size(panel.title) * EM, parse_math=False, y=1)
    if panel.axes:
        ax.set_xticks(frame.x_ticks, list(map(tick_text, frame.x_ticks)))
        ax.set_yticks(frame.y_ticks, list(map(tick_text, frame.y_ticks)))
        ax.minorticks_off()
        ax.tick_params(labelsize=EM, length=0.25 * EM, pad=0.2 * EM)
        ax.set_xlabel(panel.axes[0], fontsize=EM, labelpad=0.2 * EM, parse_math=False)
        ax.set_ylabel(panel.axes[1], fontsize=EM, labelpad=0.2 * EM, parse_math=False)
        if panel.is_plane:
            ax.yaxis.label.set(rotation=0, va="baseline")
            ax.yaxis.set_label_coords(-frame.left / frame.width / 2, 1 + 0.6 / frame.height)


def plot_panel(subject: Subject, ax: Axes | None) -> Axes:
    """Draw the subject's one panel into `ax`, or into a new figure of pyplot's."""
    (panel,) = compose(subject).panels.values()
    if ax is None:
        from matplotlib import pyplot

        _, ax = pyplot.subplots(figsize=(4.8, 4.8), layout="constrained")
    _draw_panel(ax, panel)
    box = ax.bbox  # in pixels
    points = min(box.width, box.height * panel.aspect) * 72 / ax.figure.dpi
    size = min(11, points / max(width_of(panel.title, 1), 1))
    ax.set_title(panel.title, fontsize=size, parse_math=False)
    if panel.axes:
        ax.set_xlabel(panel.axes[0], parse_math=False)
        ax.set_ylabel(panel.axes[1], parse_math=False)
    return ax


def bundle(shown: object, figure: Figure) -> dict[str, Any]:
    """Return text and a small PNG, for a notebook that is read without a kernel."""
    full = io.BytesIO()
    figure.savefig(full, format="png", dpi=PREVIEW_DPI, pil_kwargs={"compress_level": 0})
    figure.clear()  # its parts refer to one another, and would wait for the cycle collector
    return {"text/plain": repr(shown), "image/png": _preview(Image.open(full).convert("RGB"))}


def join_previews(previews: Sequence[str], across: bool) -> str:
    """Put the PNGs of several bundles side by side, or one below another."""
    parts = [Image.open(io.BytesIO(base64.b64decode(x))).convert("RGB") for x in previews]
    widths, heights = zip(*(x.size for x in parts), strict=True)
    size = (sum(widths), max(heights)) if across else (max(widths), sum(heights))
    whole = Image.new("RGB", size, "white")
    for i, part in enumerate(parts):
        whole.paste(part, (sum(widths[:i]), 0) if across else (0, sum(heights[:i])))
    return _preview(whole)


def _preview(picture: Image.Image) -> str:
    small = io.BytesIO()
    picture.quantize(PREVIEW_COLOURS, Image.Quantize.FASTOCTREE).save(small, "png", optimize=True)
    return base64.b64encode(small.getvalue()).decode()


def _theme(ax: Axes) -> dict[str, str]:
    return {INK: to_hex(ax.title.get_color()), FAINT: "#808080", PAPER: to_hex(ax.get_facecolor())}


def _draw_panel(ax: Axes, panel: Panel) -> None:
    theme = _theme(ax)
    for points, colour, opacity, _ in panel.fills:
        ax.add_patch(
            PathPatch(_closed_path(points), color=theme.get(colour, colour), alpha=opacity, lw=0)
        )
    for layer, width in STROKE_LAYERS.items():
        pen: dict[str, Any] = {"linewidth": width * EM, "solid_capstyle": "round"}
        for points, colour, opacity, _ in getattr(panel, layer):
            ax.plot(points.real, points.imag, color=theme.get(colour, colour), alpha=opacity, **pen)
    halo = [withStroke(linewidth=2, foreground=ax.get_facecolor(), alpha=0.8)]
    for layer, size in TEXT_LAYERS.items():
        for at, text, colour in getattr(panel, layer):
            share, most = size * panel.em, 1.2 * size * EM
            label = ScaledText(at, text, share, most, theme.get(colour, colour))
            ax.add_artist(label).set(path_effects=halo, in_layout=False)
    if panel.logarithmic:
        ax.set_xscale("log")
    elif panel.is_plane:
        ax.set_aspect("equal")
    ax.set(xlim=panel.limits[:2], ylim=panel.limits[2:])
    if not panel.axes:
        ax.set_axis_off()


def _closed_path(points: Array) -> Path:
    is_lift = np.isnan(points)
    codes = np.where(np.append(True, is_lift[:-1]), Path.MOVETO, Path.LINETO)[~is_lift]
    return Path(np.column_stack([points.real, points.imag])[~is_lift], codes)


def _legend_line(key: Key, theme: dict[str, str]) -> Line2D:
    sign, colour, text = key
    fill = "none" if sign in "◇○" else "full"
    marker = {"linestyle": "", "marker": MARKERS.get(sign, ""), "fillstyle": fill}
    return Line2D([], [], color=theme.get(colour, colour), label=text, **LINES.get(sign, marker))
