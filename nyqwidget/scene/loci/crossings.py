"""Mark each crossing of the real axis left of the critical point with its direction.

A locus that goes down there turns counter-clockwise, so C is the marks that point down less those
that point up. The crossings are those of the curves as drawn; no verdict depends on them. Every
crossing at ω ≠ 0 has a twin at −ω in the same spot, so marks that would overlap stand side by side.
"""

from typing import NamedTuple

import numpy as np

from nyqwidget.common.arrays import Array
from nyqwidget.common.tolerances import SAME_VALUE
from nyqwidget.scene import glyphs
from nyqwidget.scene.shapes import INK, Stroke

WIDTHS = (0.038, 0.031, 0.025, 0.018)  # of a mark, in heights: the first for which there is room
GAP = 1.12  # from one mark to the next, in widths
CLEAR_OF_CRITICAL = 0.006  # of the height: no part of a mark is to seem right of it
FARTHEST_MOVE = 1.2  # widths: a mark that is moved farther is no longer at its crossing
EASILY_COUNTED = 5  # more marks than this get a tally in words


class Crossings(NamedTuple):
    """Where the curves cross, from right to left."""

    down: list[float]
    up: list[float]


def find(curves: Array, right: float) -> Crossings:
    """Find where curves, (N, n), cross the real axis left of `right`."""
    heights = curves.imag
    is_above = heights > SAME_VALUE * np.abs(curves.real - right)
    rows, branches = np.nonzero(is_above[1:] != is_above[:-1])
    before, after = curves[rows, branches], curves[rows + 1, branches]
    rise = before.imag - after.imag
    along = np.minimum(np.abs(before.imag) / np.where(rise, np.abs(rise), 1), 1)
    x, goes_down = (before + along * (after - before)).real, is_above[rows, branches]
    down, up = (sorted(x[way & (x < right)].tolist())[::-1] for way in (goes_down, ~goes_down))
    return Crossings(down, up)


def marks(crossings: Crossings, left: float, right: float, height: float) -> tuple[Stroke, bool]:
    """Draw the marks between two ends. Also tell whether they are too many to count by eye."""
    for share in WIDTHS:
        width = share * height
        last = right - CLEAR_OF_CRITICAL * height - width / 2
        rows = [_side_by_side(x, left + width / 2, last, GAP * width) for x in crossings]
        moves = (
            abs(a - b) for x in zip(rows, crossings, strict=True) for a, b in zip(*x, strict=True)
        )
        if max(moves, default=0) <= FARTHEST_MOVE * width:
            break
    # Marks for which there is no room at all stay on their crossings, on top of each other.
    down, up = (
        np.array(b if np.inf in a else a, complex) for a, b in zip(rows, crossings, strict=True)
    )
    points = glyphs.place(glyphs.TRIANGLE, down, -width), glyphs.place(glyphs.TRIANGLE, up, width)
    is_crowded = share == WIDTHS[-1] or len(down) + len(up) > EASILY_COUNTED
    return Stroke(np.concatenate(points), INK), is_crowded


def _side_by_side(places: list[float], left: float, right: float, gap: float) -> list[float]:
    """Move falling places as little as will set them a gap apart, or to ∞ if there is no room.

    Less a gap for each place before it, they must not rise: so pool those that do, and take means.
    """
    lowest = left + gap * (len(places) - 1)
    if lowest > right:
        return [np.inf] * len(places)
    pools: list[tuple[float, int]] = []
    for index, place in enumerate(places):
        total, count = place + gap * index, 1
        while pools and pools[-1][0] / pools[-1][1] < total / count:
            earlier = pools.pop()
            total, count = total + earlier[0], count + earlier[1]
        pools.append((total, count))
    levels = [
        min(max(total / count, lowest), right) for total, count in pools for _ in range(count)
    ]
    return [level - gap * index for index, level in enumerate(levels)]
