"""Text for matplotlib: measured, wrapped to a width, and scaled with its axes."""

import textwrap
from typing import Any

from matplotlib.font_manager import FontProperties
from matplotlib.text import Text
from matplotlib.textpath import text_to_path

MEASURED_AT = 100  # points: large, so that hinting does not change the width
SPARE = 0.97  # of a line's width: hinting may widen small text by a little
MOST_LINES = 12  # of one paragraph: a large matrix would otherwise dwarf its picture


class ScaledText(Text):
    """A label whose size is a share of its axes' height, but at most so many points.

    A scene keeps its labels off its curves at that share, and the user may resize the axes.
    """

    def __init__(self, at: complex, text: str, share: float, most: float, colour: str) -> None:
        centred: dict[str, Any] = {"ha": "center", "va": "center", "clip_on": True}
        super().__init__(at.real, at.imag, text, color=colour, parse_math=False, **centred)
        self._share, self._most = share, most

    def draw(self, renderer: Any) -> None:
        if self.axes is not None:
            points = self.axes.bbox.height * 72 / self.axes.figure.dpi
            self.get_fontproperties().set_size(min(self._share * points, self._most))
        super().draw(renderer)


def width_of(text: str, size: float) -> float:
    """Return the width of a line, in the unit of `size`."""
    font = FontProperties(size=MEASURED_AT)
    return text_to_path.get_text_width_height_descent(text, font, False)[0] * size / MEASURED_AT


def wrapped(text: str, size: float, width: float) -> list[str]:
    """Break text into lines that fit a width."""
    letters = round(2.1 * width / size)
    while True:
        lines = textwrap.wrap(text, letters, max_lines=MOST_LINES, placeholder=" …")
        widest = max((width_of(line, size) for line in lines), default=0)
        if widest <= SPARE * width or letters < 8:
            return lines
        letters = int(letters * SPARE * width / widest)
