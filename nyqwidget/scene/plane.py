"""A view of a complex plane: the map from its values to the picture, and the grid to read it by.

A linear view shows values as they are. A compressed one shows the whole plane in a disc: a size r
becomes rᵃ inside the unit circle, and 1 + wv/(w + v) outside, where v = a·ln r and w is the width
of the outer zone. That keeps angles and −1, and so the turns about −1, and puts ∞ on a ring. The
ring is approached so slowly that laps of different sizes stay apart. Arrays keep their shape
through `to_picture`; a curve is (N,).
"""

import math
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from nyqwidget.common.arrays import Array
from nyqwidget.common.tolerances import TINY
from nyqwidget.scene import paths
from nyqwidget.scene.glyphs import CIRCLE
from nyqwidget.scene.labels import Labeller
from nyqwidget.scene.shapes import FAINT, INK, Label, Limits, Panel, Stroke

OUTER_ZONE = 1.5  # between the unit circle and the ring of ∞
RIM = 1 + OUTER_ZONE
COMPRESSED_LIMITS = Limits.about(0, 1.05 * RIM)
NEAR_INFINITY = (
    0.95 * OUTER_ZONE
)  # a point dragged to the ring of ∞, or past it, stops this far out
FAR = 100  # browsers drop a line whose end is much farther outside than this many widths
POINT_BUDGET = 12_000  # for a panel's curves together: more slow the browser's paint
LONGEST_STRAIGHT = 0.025  # of the height: in the disc, a longer step would show as a corner
MOST_PIECES = 40  # of one step, which then may cross the whole view
# The sizes that get a ring, under a mild compression and under a strong one.
NEAR_RINGS = {0.3: "0.3", 3.0: "3", 10.0: "10", 100.0: "100", 1e4: "10⁴"}
FAR_RINGS = {0.1: "0.1", 10.0: "10", 1e3: "1000"}
# Where a ring's label may stand, best first: up the right side, and then down it.
RING_PLACES = np.exp(0.15j * np.concatenate([np.arange(2, 18), -np.arange(2, 18)]))


class Plane(NamedTuple):
    """A linear view, or a compressed one when it has an exponent, a."""

    limits: Limits
    exponent: float | None = None

    def to_picture(self, values: Array) -> Array:
        if self.exponent is None:
            offsets, reach = values - self.limits.centre, FAR * self.limits.width
            distances = np.abs(offsets)
            if distances.max(initial=0) <= reach:
                return values
            return self.limits.centre + offsets * (reach / np.maximum(distances, reach))
        sizes = np.maximum(np.abs(values), TINY)
        logs = self.exponent * np.log(sizes)
        outer = 1 + OUTER_ZONE * logs / (OUTER_ZONE + np.abs(logs))
        return values * (np.where(logs <= 0, np.exp(logs), outer) / sizes)

    def real_from_picture(self, x: float) -> float:
        if self.exponent is None:
            return x
        out = min(abs(x) - 1, NEAR_INFINITY)
        power = abs(x) if out <= 0 else math.exp(OUTER_ZONE * out / (OUTER_ZONE - out))
        return math.copysign(power ** (1 / self.exponent), x)

    def fine_rows(self, points: Array) -> Array:
        """Return the row that each of these points, (N, n), gets once long steps are divided."""
        lengths = np.abs(points[1:] - points[:-1]).max(axis=1)
        pieces = np.minimum(lengths / (LONGEST_STRAIGHT * self.limits.height) + 1, MOST_PIECES)
        rows = np.zeros(len(points), int)
        np.cumsum(pieces.astype(int), out=rows[1:])
        return rows

    def curve(self, values: Array, budget: int) -> Array:
        """Map a curve to the picture, smoothly, and thin it to at most `budget` points."""
        points = self.to_picture(values)
        if self.exponent is not None and len(points) > 1:  # compression bends a straight step
            rows = self.fine_rows(points[:, None])
            points = self.to_picture(np.interp(np.arange(rows[-1] + 1), rows, values))
        return paths.thinned(points, budget, self.limits.width)

    def grid(self, has_unit_circle: bool = False) -> list[Stroke]:
        return _grid(self, has_unit_circle)

    def ring_labels(self, labeller: Labeller) -> list[Label]:
        """Name each ring of a compressed view, where there is room."""
        if self.exponent is None:
            return []
        named = [(RIM, "∞"), *_rings(self).items()]
        return [x for r, name in named for x in labeller.put(name, r * RING_PLACES, FAINT, "ticks")]

    def panel(self, title: str, variable: str = "", **parts: Any) -> Panel:
        """Return a panel with this plane's axes, and these `parts`.

        Unless a grid is given, a linear view has the unit circle only if its variable is λ.
        """
        axes = None if self.exponent else (f"Re {variable}".strip(), f"Im {variable}".strip())
        return Panel(title, self.limits, axes, **{"grid": self.grid(variable == "λ"), **parts})


@lru_cache(maxsize=16)
def _rings(plane: Plane) -> dict[float, str]:
    names = NEAR_RINGS if (plane.exponent or 1) >= 0.6 else FAR_RINGS
    return dict(zip(plane.to_picture(np.array(list(names))).tolist(), names.values(), strict=True))


@lru_cache(maxsize=16)
def _grid(plane: Plane, has_unit_circle: bool) -> list[Stroke]:
    if plane.exponent is None:
        axes = paths.axes(plane.limits)
        near_axes = plane.to_picture(np.nan_to_num(axes)) + 0 * axes  # which puts the lifts back
        circle = Stroke(paths.dashed(plane.to_picture(CIRCLE)), INK, 0.7 * has_unit_circle)
        return [Stroke(near_axes, FAINT), circle]
    rings = paths.joined(RIM * np.array([-1j, 1j]), *(r * CIRCLE for r in _rings(plane)))
    return [
        Stroke(rings, FAINT, 0.35),
        Stroke(paths.dashed(CIRCLE), INK, 0.6),
        Stroke(RIM * paths.joined(CIRCLE, np.array([-1, 1 + 0j])), FAINT),
    ]
