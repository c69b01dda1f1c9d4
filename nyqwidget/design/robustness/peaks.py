"""The peak of a function of frequency, with no grid from the user.

The samples follow the open- and closed-loop poles, so every hill has some on it. The search zooms
in on each hill that could be the highest. A delayed loop ripples for ever, so its samples go on
until an *envelope*, a bound that holds whatever the delays' phases, falls below the peak.

`omega` and `heights` are (N,).
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from nyqwidget.common.arrays import Array
from nyqwidget.common.tolerances import SAME_VALUE
from nyqwidget.criteria.tail import MAX_TURNS, Tail

Measure = Callable[[Array], Array]  # frequencies -> heights
RIVAL = 0.8  # of the highest sample: between samples, a hill rises by far less than the rest
MOST_HILLS = 8
ZOOMS, ZOOM_POINTS = 6, 13  # each narrows sixfold, and the error at a peak falls as the square
POINTS_A_TURN = 24  # of the longest delay
LAST_TURNS = 30  # sampled where the envelope is highest, if that is past all the others
CLOSE_ENOUGH = 1e-6  # an envelope this little above the peak cannot matter


class Peak(NamedTuple):
    height: float
    omega: float
    bound: float = 0.0  # on what lies beyond the samples, if that may be higher


def find_peak(measure: Measure, omega: Array, heights: Array) -> Peak:
    padded = np.concatenate([[-np.inf], heights, [-np.inf]])
    is_hill = (heights >= padded[:-2]) & (heights > padded[2:]) & (heights >= RIVAL * heights.max())
    hills = np.flatnonzero(is_hill)
    hills = hills[np.argsort(-heights[hills])[:MOST_HILLS]]
    best = Peak(float(heights[hills[0]]), float(omega[hills[0]]))
    low, high = omega[np.maximum(hills - 1, 0)], omega[np.minimum(hills + 1, len(omega) - 1)]
    for _ in range(ZOOMS):
        grid = np.linspace(low, high, ZOOM_POINTS, axis=1)
        found = measure(grid.ravel()).reshape(grid.shape)
        best = max(best, Peak(float(found.max()), float(grid.flat[found.argmax()])))
        rows = np.flatnonzero(found.max(axis=1) + np.ptp(found, axis=1) >= best.height)
        if not len(rows) or np.ptp(found[rows]) < SAME_VALUE**2:
            break
        tops = found[rows].argmax(axis=1)
        low, high = (grid[rows, np.clip(tops + x, 0, ZOOM_POINTS - 1)] for x in (-1, 1))
    return best


def search_tail(measure: Measure, peak: Peak, start: float, tail: Tail, envelope: Array) -> Peak:
    """Go on from the frequency `start`. The `envelope` is given at `tail.omega`."""
    most = start + MAX_TURNS * tail.turn
    while start < most:
        above = np.flatnonzero(envelope > peak.height * (1 + CLOSE_ENOUGH))
        above = above[tail.omega[np.minimum(above + 1, len(envelope) - 1)] > start]
        if not len(above):
            return peak
        start = max(start, float(tail.omega[max(above[0] - 1, 0)]))
        stop = 2 * start + tail.turn
        if stop < most:
            peak = max(peak, _search(measure, start, stop, tail))
        else:
            far = above[envelope[above].argmax()]
            start = min(float(tail.omega[far]), tail.turn / SAME_VALUE)  # a phase has digits still
            peak = max(peak, _search(measure, start, start + LAST_TURNS * tail.turn, tail))
            is_met = envelope[far] <= peak.height * (1 + CLOSE_ENOUGH)
            return peak if is_met else peak._replace(bound=float(envelope[far]))
        start = stop
    return peak


def _search(measure: Measure, start: float, stop: float, tail: Tail) -> Peak:
    omega = np.linspace(start, stop, math.ceil((stop - start) / tail.turn * POINTS_A_TURN) + 2)
    omega = np.union1d(omega, tail.omega[(start < tail.omega) & (tail.omega < stop)])
    return find_peak(measure, omega, measure(omega))
