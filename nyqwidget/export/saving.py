"""Write a scene to a file."""

import io
from collections.abc import Mapping
from os import PathLike
from pathlib import Path
from typing import Any

import matplotlib
from matplotlib.figure import Figure

from nyqwidget.common.errors import InputError, quote
from nyqwidget.export.figures import draw_scene
from nyqwidget.export.page import render_page
from nyqwidget.scene.compose import compose
from nyqwidget.scene.page_slider import PageSlider, over_gain
from nyqwidget.scene.subject import Subject
from nyqwidget.scene.wording import loop_name

PRINT_DPI = 220  # of a PNG: sharp on a slide, and at a column's width on paper
# No dates or random ids, so that saving again changes nothing; fonts as publishers want them.
METADATA: Mapping[str, Any] = {"svg": {"Date": None}, "pdf": {"CreationDate": None}, "png": None}
SETTINGS = {"svg.hashsalt": "nyqwidget", "pdf.fonttype": 42}
FORMATS = (*METADATA, "html")


def save_subject(
    subject: Subject,
    path: str | PathLike[str],
    title: str | bool = False,
    slider: PageSlider | None = None,
    caption: str = "",
) -> None:
    _write(path, render(subject, _format(path, FORMATS), title, slider, caption))


def render(
    subject: Subject, kind: str, title: str | bool, slider: PageSlider | None, caption: str = ""
) -> bytes:
    """Return a figure with this caption, or a page with this slider, by default of the gain.

    A `title` of True names the loop, and then there is no need of the caption.
    """
    if not isinstance(title, str | bool | None):
        raise InputError(f"title must be text, True or False, not {quote(title)}.")
    if kind == "html":
        slider = slider or over_gain(subject)
        if title and (isinstance(title, str) or not slider.caption):
            named = loop_name(subject, with_gain=False)
            slider = slider._replace(caption=named if title is True else title)
        return render_page(subject, slider).encode()
    if title is True:
        title, caption = loop_name(subject), ""
    return _content(draw_scene(compose(subject), caption, title or ""), kind)


def save_figure(figure: Figure, path: str | PathLike[str]) -> None:
    _write(path, _content(figure, _format(path, tuple(METADATA))))


def _content(figure: Figure, kind: str) -> bytes:
    content = io.BytesIO()
    with matplotlib.rc_context(SETTINGS):  # type: ignore[arg-type]
        figure.savefig(content, format=kind, dpi=PRINT_DPI, metadata=METADATA[kind])
    return content.getvalue()


def _format(path: object, allowed: tuple[str, ...]) -> str:
    kind = Path(path).suffix[1:].lower() if isinstance(path, str | PathLike) else ""
    if kind not in allowed:
        name, endings = quote(str(path), 100), ", ".join(f".{x}" for x in allowed)
        raise InputError(f"Cannot save {name}: the name must end in one of {endings}.")
    return kind


def _write(path: str | PathLike[str], content: bytes) -> None:
    """Open the file only now, so that a failure in drawing cannot destroy an earlier figure."""
    try:
        Path(path).expanduser().write_bytes(content)
    except OSError as error:
        raise InputError(f"Cannot write {quote(str(path), 200)}: {error.strerror}.") from None
