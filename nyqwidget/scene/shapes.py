"""The parts of a picture. A point is a complex number, and NaN lifts the pen."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from nyqwidget.common.arrays import Array

INK, FAINT, PAPER = "ink", "faint", "paper"  # colours that each renderer takes from its theme
LIFT = complex(np.nan, np.nan)
WIDEST = 1.45  # the greatest aspect of a λ-plane whose limits were given; otherwise it is square
# A panel has no size of its own. Its em, the size of its small text, is one of these fractions of
# its height, and all else is measured in ems: so it looks the same at any size.
LARGE = 0.034  # for a panel that is shown large
SMALL, NUMBERED = 0.056, 0.074  # for one beside it, and for one whose axes take up room too
# The fields of a Panel that hold strokes and labels, from back to front, with their sizes in ems.
STROKE_LAYERS = {"shading": 0.11, "grid": 0.075, "curves": 0.2, "cursor": 0.15}
TEXT_LAYERS = {"ticks": 1.0, "captions": 1.0, "labels": 1.25}


class Limits(NamedTuple):
    left: float
    right: float
    bottom: float
    top: float

    @staticmethod
    def about(centre: complex, across: float, up: float = 0.0, aspect: float = 1.0) -> Limits:
        """Return the least view of this aspect that reaches so far across and up from `centre`."""
        across = max(across, aspect * up)
        up = across / aspect
        return Limits(
            centre.real - across, centre.real + across, centre.imag - up, centre.imag + up
        )

    @staticmethod
    def round(points: Array) -> Limits:
        """Return the least box that holds these points."""
        x, y = points.real, points.imag
        return Limits(float(x.min()), float(x.max()), float(y.min()), float(y.max()))

    @property
    def width(self) -> float:
        return self.right - self.left

    @property
    def height(self) -> float:
        return self.top - self.bottom

    @property
    def centre(self) -> complex:
        return complex(self.left + self.right, self.bottom + self.top) / 2

    def grown(self, by: float) -> Limits:
        return Limits(self.left - by, self.right + by, self.bottom - by, self.top + by)

    def outline(self) -> Array:
        return np.array([self.at(*x) for x in ((0, 0), (1, 0), (1, 1), (0, 1), (0, 0))])

    def at(self, across: float, up: float) -> complex:
        """Return the point at these fractions of the width and height."""
        return complex(self.left + across * self.width, self.bottom + up * self.height)


class Stroke(NamedTuple):
    points: Array  # (N,)
    colour: str
    opacity: float = 1.0
    segment: int | None = None  # what a click on it picks


class Label(NamedTuple):
    at: complex  # its centre
    text: str
    colour: str = INK


class Panel(NamedTuple):
    """One pair of axes, with all that is drawn in it."""

    title: str
    limits: Limits
    axes: tuple[str, str] | None  # their names; None where the scale is not linear, and has rings
    grid: Sequence[Stroke] = ()  # thin lines to read by
    ticks: Sequence[Label] = ()  # the grid's small labels
    shading: Sequence[Stroke] = ()
    curves: Sequence[Stroke] = ()
    captions: Sequence[Label] = ()  # small labels that belong to the curves
    labels: Sequence[Label] = ()
    cursor: Sequence[Stroke] = ()
    handle: complex | None = None  # what can be dragged
    logarithmic: bool = False  # in x
    em: float = SMALL
    is_graph: bool = False  # each axis is linear, with a scale of its own
    fills: Sequence[Stroke] = ()  # behind all else; a hole's path runs the other way round

    @property
    def is_plane(self) -> bool:
        """Whether both axes have one scale, so that circles are round."""
        return not (self.logarithmic or self.is_graph)

    @property
    def aspect(self) -> float:
        return self.limits.width / self.limits.height if self.is_plane else 1.0


class Headline(NamedTuple):
    """The verdict, as it stands above the panels."""

    word: str
    colour: str
    reason: str


class Key(NamedTuple):
    """One line of the legend."""

    sign: str
    colour: str
    text: str


class Scene(NamedTuple):
    """The one description of a picture, which every renderer draws."""

    headline: Headline | None
    panels: Mapping[str, Panel]
    legend: tuple[Key, ...] = ()
    notes: Sequence[str] = ()  # to stand below it
