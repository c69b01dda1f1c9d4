"""Make a kernel show each widget as HTML with its frames."""

import html
from collections.abc import Iterator
from importlib.resources import files

import ipywidgets as w
from IPython import get_ipython
from IPython.display import display

from nyqwidget.export.site.picture import MIME, Output, render_picture
from nyqwidget.scene import markup
from nyqwidget.widgets.explorer import Explorer
from nyqwidget.widgets.offline.explorer import ExplorerFrames
from nyqwidget.widgets.offline.ties import Frames, tie
from nyqwidget.widgets.offline.tuner import TunerFrames
from nyqwidget.widgets.tuner import Tuner

# `hosts` may claim w.Box itself, and the nearest class wins.
KINDS = w.Widget, w.VBox, w.HBox, w.GridBox


def prepare(text: str) -> None:
    """Call this before each cell, with the text round it. Sliders stop at the values it names."""

    def show(widget: w.Widget) -> None:
        display({MIME: offline(widget, text)._asdict()}, raw=True)

    formatter = get_ipython().display_formatter.ipython_display_formatter
    for kind in KINDS:
        formatter.for_type(kind, show)


def offline(widget: w.Widget, text: str = "") -> Output:
    """Return the offline form of a widget, or of a box of them. They are left as they were."""
    leaves = list(_leaves(widget))
    ours: dict[w.Widget, Frames] = {
        x: (TunerFrames if isinstance(x, Tuner) else ExplorerFrames)(x, text)
        for x in leaves
        if isinstance(x, Explorer | Tuner) and x.comm is not None and not x.error
    }
    absorbed, warnings = tie(list(ours.values()), [x for x in leaves if x not in ours])
    contents: dict[str, str] = {}

    def written(part: w.Widget) -> str:
        if part in ours:
            picture, more = ours[part].picture()
            output = render_picture(picture)
            contents.update(output.files)
            warnings.extend(more)
            return output.html
        if isinstance(part, Explorer | Tuner):
            return markup.error(part.error or "This widget was closed before it was shown.")
        if isinstance(part, w.Box):
            is_across = isinstance(part, w.HBox | w.GridBox) or type(part) is w.Box
            inside = "".join(map(written, part.children))
            return f'<div class="{"across" if is_across else "down"}">{inside}</div>'
        if isinstance(part, w.HTML | w.Label):
            return (
                f"<div>{html.escape(part.value) if isinstance(part, w.Label) else part.value}</div>"
            )
        if part in absorbed or isinstance(part, w.Output):  # what that caught is shown by itself
            return ""
        warnings.append(f"the {type(part).__name__} needs a kernel, so it is left out.")
        return '<p class="limits">Here the notebook has a control that needs it to be running.</p>'

    body = f'<div class="widgets">{written(widget)}</div>'
    style = files("nyqwidget.widgets").joinpath("formula.css").read_text("utf-8")
    return Output(body, contents, warnings, style)


def _leaves(widget: w.Widget) -> Iterator[w.Widget]:
    if isinstance(widget, w.Box) and not isinstance(widget, Explorer | Tuner):
        for child in widget.children:
            yield from _leaves(child)
    else:
        yield widget
