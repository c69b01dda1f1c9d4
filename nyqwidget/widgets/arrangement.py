"""Panels, a legend and controls in one box, and the style sheet that arranges and sizes them."""

from collections.abc import Sequence
from importlib.resources import files

import ipywidgets as w

from nyqwidget.scene import markup
from nyqwidget.widgets import marks
from nyqwidget.widgets.basics import set_class

MOST_BESIDE = 5  # panels beside the first: the style sheet treats more alike
SHEETS = ("style.css", "formula.css")


class Arrangement(w.Box):
    """The first panel stands on the left, and all else beside it as far as there is room."""

    def __init__(self, legend: w.DOMWidget, controls: w.DOMWidget) -> None:
        super().__init__()
        self._side = w.Box().add_class("nyq-side")
        self._rest = legend.add_class("nyq-keys"), controls.add_class("nyq-controls")
        self.add_class("nyq-main")

    def hold(
        self,
        panels: Sequence[w.DOMWidget],
        is_fixed: bool = False,
        spare: Sequence[w.DOMWidget] = (),
    ) -> None:
        self._side.children = [*panels[1:], *spare]
        self.children = [panels[0], self._side, *self._rest]
        for count in range(MOST_BESIDE + 1):
            set_class(self, f"nyq-beside-{count}", count == min(len(panels) - 1, MOST_BESIDE))
        set_class(self, "nyq-fixed", is_fixed)


def style_sheet() -> w.HTML:
    sheet = "".join(files("nyqwidget.widgets").joinpath(x).read_text("utf-8") for x in SHEETS)
    return w.HTML(f"<style>{markup.STYLE}{sheet}{marks.STYLE}</style>", layout={"display": "none"})
