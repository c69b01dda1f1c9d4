"""Mark each crossing of the real axis left of the critical point with its direction.

A locus that goes down there turns counter-clockwise, so C is the marks that point down less those
that point up. The crossings are those of the curves as drawn; no verdict depends on them. Every
crossing at ω ≠ 0 has a twin at −ω in the same spot, so marks that would overlap stand side by side,
and each is filled with its strand's colour.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from nyqwidget.common.arrays import Array
from nyqwidget.common.tolerances import SAME_VALUE
from nyqwidget.scene import glyphs
from nyqwidget.scene.shapes import INK, Stroke

WIDTHS = (0.038, 0.031, 0.025)  # of a mark, in heights: the first that stays at its crossing
CRAMPED_WIDTH = 0.018  # where there is no room for those at all
GAP = 1.12  # from one mark to the next, in widths
CLEAR_OF_CRITICAL = 0.006  # of the height: no part of a mark is to seem right of it
FARTHEST_MOVE = 1.2  # widths: a mark that is moved farther is no longer at its crossing
SAME_SPOT = 0.001  # of the height: twins this near are ordered by the way that each is heading


class Crossing(NamedTuple):
    x: float
    goes_down: bool
    heading: float  # 1 if it also moves to the right, and −1 if to the left
    colour: str


def find(curves: Array, right: float, colour_at: Callable[[int, int], str]) -> list[Crossing]:
    """Find where curves, (N, n), cross the real axis left of `right`."""
    heights = curves.imag
    is_above = heights > SAME_VALUE * np.abs(curves.real - right)
    rows, branches = np.nonzero(is_above[1:] != is_above[:-1])
    before, after = curves[rows, branches], curves[rows + 1, branches]
    rise, run = before.imag - after.imag, after.real - before.real
    along = np.minimum(np.abs(before.imag) / np.where(rise, np.abs(rise), 1), 1)
    columns = (before.real + along * run, is_above[rows, branches], np.sign(run), rows, branches)
    return [
        Crossing(x, goes_down, heading, colour_at(row + 1, branch))
        for x, goes_down, heading, row, branch in zip(*(x.tolist() for x in columns), strict=True)
        if x < right
    ]


def marks(crossings: list[Crossing], left: float, right: float, height: float) -> list[Stroke]:
    """Draw the marks between two ends: their outlines, and then a filling for each colour."""
    ordered = sorted(crossings, key=lambda x: -x.x - SAME_SPOT * height * x.heading)
    outlines, fillings = [], dict[str, list[Array]]()
    for goes_down in (True, False):
        row = [x for x in ordered if x.goes_down == goes_down]
        places, width = _in_a_row([x.x for x in row], left, right, height)
        size = -width if goes_down else width
        for place, crossing in zip(places, row, strict=True):
            outlines.append(place + size * glyphs.TRIANGLE)
            fillings.setdefault(crossing.colour, []).append(place + size * glyphs.IN_A_TRIANGLE)
    shapes = {INK: outlines, **fillings} if outlines else {}
    return [Stroke(np.concatenate(parts), colour) for colour, parts in shapes.items()]


def _in_a_row(
    places: list[float], left: float, right: float, height: float
) -> tuple[list[float], float]:
    """Return where the marks of one direction stand, and their width."""

    def spread(width: float) -> list[float] | None:
        last = right - CLEAR_OF_CRITICAL * height - width / 2
        return _side_by_side(places, left + width / 2, last, GAP * width)

    for share in WIDTHS:
        if moved := spread(width := share * height):
            farthest = max(abs(a - b) for a, b in zip(moved, places, strict=True))
            if farthest <= FARTHEST_MOVE * width or share == WIDTHS[-1]:
                return moved, width
    # Marks for which there is no room at all stay on their crossings, on top of each other.
    return spread(CRAMPED_WIDTH * height) or places, CRAMPED_WIDTH * height


def _side_by_side(places: list[float], left: float, right: float, gap: float) -> list[float] | None:
    """Move falling places as little as will set them a gap apart, if there is room.

    Less a gap for each place before it, they must not rise: so pool those that do, and take means.
    """
    lowest = left + gap * (len(places) - 1)
    if lowest > right:
        return None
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
