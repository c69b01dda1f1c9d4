"""Put labels where they touch no curve and no other label.

The panel is divided into cells. Each stroke and each label takes those under it, and a new label
goes to the first of its places whose cells are all free.
"""

from collections.abc import Iterable
from typing import Any

import numpy as np

from nyqwidget.common.arrays import Array
from nyqwidget.scene import paths
from nyqwidget.scene.shapes import INK, TEXT_LAYERS, Label, Limits, Stroke

CELLS = 128  # over the height: each is about as wide as a curve
CLEARANCE = 0.2  # ems round a label: half a curve's width, and as much again
HALF_HEIGHT = 0.55  # of a line of text, in ems
# The widths of letters in ems, in DejaVu Sans, the widest of the fonts that renderers use.
USUAL_WIDTH = 0.64
WIDTHS = dict.fromkeys(" .,:;|()[]ijlftrI₀₁₂₃₄₅₆₇₈₉⁴", 0.4) | dict.fromkeys("−+=×<>ω∞▲▼mwMW", 0.9)
SIDES = np.array([-1 + 1j, 1 + 1j, -1 - 1j, 1 - 1j, 1j, -1j, -1, 1])  # of a point, best first
GAPS = np.arange(0.25, 3, 0.35)  # ems from it, nearest first
FAR_AND_WIDE = np.outer(np.arange(0, 30, 0.6), np.exp(2j * np.pi * np.arange(24) / 24)).ravel()


def text_width(text: str) -> float:
    """Return a width in ems that the text does not exceed."""
    return sum(WIDTHS.get(letter, USUAL_WIDTH) for letter in text)


class Labeller:
    """Places the labels of one panel. Each comes in a list, which is empty if there is no room."""

    def __init__(self, limits: Limits, em: float, strokes: Iterable[Stroke]) -> None:
        self._corner, self._cell = limits.at(0, 0), limits.height / CELLS
        self._taken = np.zeros((CELLS, round(limits.width / self._cell)), bool)
        self._em, self._strokes = em * limits.height, list(strokes)  # not yet in `_taken`
        self._labels: list[tuple[complex, complex]] = []  # the centre and half-size of each

    def put(
        self, text: str, places: Array, colour: str = INK, layer: str = "labels"
    ) -> list[Label]:
        """Centre a label on the first of these places that is free."""
        self._take_strokes()
        half, (rows, columns) = self._half_size(text, layer), self._taken.shape
        for place in places.tolist():
            low, high = self._in_cells(place - half), self._in_cells(place + half)
            if low.real >= 0 and low.imag >= 0 and high.real < columns and high.imag < rows:
                cells = self._cells(low, high)
                if not cells.any():
                    cells[:] = True
                    self._labels.append((place, half))
                    return [Label(place, text, colour)]
        return []

    def beside(
        self, text: str, at: complex, colour: str = INK, layer: str = "labels", reach: float = 1.5
    ) -> list[Label]:
        """Put a label next to a point, and no more than `reach` ems from it."""
        half = self._half_size(text, layer)
        touching = at + half.real * SIDES.real + 1j * half.imag * SIDES.imag
        gaps = (self._em * GAPS[reach > GAPS, None]) * (SIDES / np.abs(SIDES))
        return self.put(text, (touching + gaps).ravel(), colour, layer)

    def across(
        self, text: str, at: complex, along: complex, colour: str, layer: str, gaps: int = 2
    ) -> list[Label]:
        """Put a label straight across from a point of a line that runs this way: left, or right."""
        half, way = self._half_size(text, layer), 1j * along / abs(along)
        touching = half.real * abs(way.real) + half.imag * abs(way.imag)
        places = at + way * np.outer(touching + self._em * GAPS[:gaps], [1, -1]).ravel()
        return self.put(text, places, colour, layer)

    def nearest(
        self, text: str, at: complex, colour: str = INK, layer: str = "labels"
    ) -> list[Label]:
        """Put a label that must be shown as near to a point as there is room, or else on it."""
        places = at + self._em * FAR_AND_WIDE
        return self.put(text, places, colour, layer) or [Label(at, text, colour)]

    def box_of(self, label: Label) -> Limits:
        half = self._half_size(label.text, "labels")
        return Limits.round(label.at + np.array([-half, half]))

    def keep_off(self, strokes: Iterable[Stroke]) -> None:
        self._strokes += strokes

    def keep_out_of(self, box: Limits) -> bool:
        """Keep later labels out of a box, and tell whether the earlier ones are out of it too."""
        self._cells(self._in_cells(box.at(0, 0)), self._in_cells(box.at(1, 1)))[:] = True
        return all(
            abs((at - box.centre).real) > half.real + box.width / 2
            or abs((at - box.centre).imag) > half.imag + box.height / 2
            for at, half in self._labels
        )

    def _half_size(self, text: str, layer: str) -> complex:
        half = TEXT_LAYERS[layer] * complex(text_width(text) / 2, HALF_HEIGHT)
        return self._em * (half + CLEARANCE * (1 + 1j))

    def _in_cells(self, points: Any) -> Any:
        return (points - self._corner) / self._cell

    def _cells(self, low: complex, high: complex) -> Array:
        bottom, left = max(int(low.imag), 0), max(int(low.real), 0)
        return self._taken[bottom : int(high.imag) + 1, left : int(high.real) + 1]

    def _take_strokes(self) -> None:
        """Walk along each step, a cell at a time. Many a panel has no label, and is spared this."""
        if not self._strokes:
            return
        path, self._strokes = self._in_cells(paths.joined(*(x.points for x in self._strokes))), []
        lengths = np.fmax(np.minimum(np.abs(path[1:] - path[:-1]), 8 * CELLS), 0)  # 0 at a lift
        rows = np.zeros(len(path), int)
        np.cumsum(lengths.astype(int) + 1, out=rows[1:])
        points = np.interp(np.arange(rows[-1] + 1), rows, path)
        x, y, (height, width) = points.real, points.imag, self._taken.shape
        points = points[(x >= 0) & (y >= 0) & (x < width) & (y < height)]
        self._taken[points.imag.astype(int), points.real.astype(int)] = True
