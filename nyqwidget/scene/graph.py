"""Panels whose two axes have scales of their own. Marks and labels are placed in a unit square."""

import textwrap
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from nyqwidget.common.arrays import Array
from nyqwidget.scene.labels import Labeller, text_width
from nyqwidget.scene.shapes import NUMBERED, SMALL, Label, Limits, Panel, Stroke

SQUARE = Limits(0, 1, 0, 1)
PLACES = np.linspace(0.9, 0.1, 9)  # along a curve, for its label
ASIDE, AWAY = np.array([0, -0.3, 0.3, -0.6, 0.6]), np.array([0.95, 1.5])  # in its widths, and ems
CLEAR = 0.25  # of the height: so far from every other curve is far enough
LETTERS_A_LINE, LINE = 24, 1.4 * SMALL


class Graph(NamedTuple):
    limits: Limits
    logarithmic: bool = False

    def panel(self, title: str, axes: tuple[str, str]) -> Panel:
        """Return an empty panel with these axes."""
        kind = self.logarithmic
        return Panel(title, self.limits, axes, logarithmic=kind, em=NUMBERED, is_graph=not kind)

    def to_square(self, points: Array) -> Array:
        (left, right), x = self._across(np.array(self.limits[:2])), self._across(points.real)
        up = (points.imag - self.limits.bottom) / self.limits.height
        return (x - left) / (right - left) + 1j * up

    def from_square(self, points: Array) -> Array:
        left, right = self._across(np.array(self.limits[:2]))
        x = left + points.real * (right - left)
        up = self.limits.bottom + points.imag * self.limits.height
        return (np.exp(x) if self.logarithmic else x) + 1j * up

    def marks(self, glyph: Array, points: Array) -> Array:
        """Return one path that draws a glyph, undistorted, at each point."""
        return self.from_square((self.to_square(points)[:, None] + glyph).ravel())

    def labeller(self, strokes: Iterable[Stroke]) -> Labeller:
        """Return one that works in the unit square. Its labels come back through `placed`."""
        return Labeller(
            SQUARE, NUMBERED, (x._replace(points=self.to_square(x.points)) for x in strokes)
        )

    def placed(self, labels: Iterable[Label]) -> list[Label]:
        return [x._replace(at=complex(self.from_square(np.array(x.at)))) for x in labels]

    def name(
        self, labeller: Labeller, text: str, curve: Stroke, others: list[Stroke]
    ) -> list[Label]:
        """Label a curve where it is far from the others, and on the side away from them."""
        points, heights = self.to_square(curve.points), []
        for stroke in (curve, *others):
            along = self.to_square(stroke.points)
            heights.append(np.interp(PLACES, along.real, along.imag, np.nan, np.nan))
        gaps = np.nan_to_num(heights[0] - np.array(heights[1:]), nan=1.0)
        gaps = gaps[np.abs(gaps).argmin(axis=0), np.arange(len(PLACES))]
        places, width = PLACES + 1j * heights[0], NUMBERED * text_width(text)
        is_seen = np.abs(heights[0] - 0.5) < 0.5
        for i in np.argsort(-np.minimum(np.abs(gaps), CLEAR) * is_seen, kind="stable")[
            : is_seen.sum()
        ]:
            moves = width * ASIDE + 1j * np.copysign(NUMBERED * AWAY, gaps[i])[:, None]
            if found := labeller.put(text, (places[i] + moves).ravel(), curve.colour, "captions"):
                return self.placed(found)
        seen = points[np.abs(points.imag - 0.5) < 0.5]
        at = complex(seen[-1]) if len(seen) else 0.5 + 0.9j
        at = complex(np.clip(at.real, width / 2, 1 - width / 2), at.imag)
        return self.placed(labeller.nearest(text, at, curve.colour, "captions"))

    def _across(self, x: Array) -> Array:
        return np.log(x) if self.logarithmic else x


def message(title: str, text: str) -> Panel:
    """Return a panel that says why it has nothing to show."""
    lines = textwrap.wrap(text, LETTERS_A_LINE, max_lines=9, placeholder=" …")
    top = 0.5 + LINE * (len(lines) - 1) / 2
    words = [Label(complex(0.5, top - LINE * i), line) for i, line in enumerate(lines)]
    return Panel(title, SQUARE, None, captions=words, is_graph=True)
