"""Where a trace needs more points.

Each rule estimates, from the samples alone, how many pieces an interval must be cut into to meet
one need; 1 or less means that it is fine. `for_count` is the one that makes the verdict sound: a
step shorter than its distance from the critical point cannot have passed on the wrong side of it.

`omega` and `noise` are (N,), `values` is (N, n), and each rule returns (N − 1,). The estimates
hold for a smooth curve, whose chord shrinks as its interval does, and whose sag as the square.
"""

from __future__ import annotations

import numpy as np

from nyqwidget.common.arrays import Array, every, largest, largest_in_rows
from nyqwidget.common.tolerances import FINEST, TINY
from nyqwidget.common.turns import step_angles
from nyqwidget.loci.spectrum import pair_differences

LONGEST_STEP = 0.25  # of the picture's size there: a longer chord shows as a straight piece
DEEPEST_SAG = 0.003  # of the picture's size: about a pixel
GAP_CHANGE = 0.4  # of the gap's sum at both ends; two branches that swap make it 1
REPEATED = 1e-10  # of the largest eigenvalue: a gap this small at both ends is rounding
COINCIDENT = 1e-7  # at one end, where a double eigenvalue scatters by √EPS
CLEARANCE_STEP = 0.5  # of the distance from the critical point: a step then turns 30° at most
COUNTABLE = 2.5  # pieces still asked for by `for_count`: a step then turns under 80° about −1
CROSSING_STEP = 0.7  # of |λ|: a step then turns 41° at most about 0, and crosses the axis once
CLEAR_OF_NOISE = 30  # times the noise, which is only an estimate: such a value is not rounding
WORTH_FOLLOWING = 100  # times the noise: splitting for a smaller branch would chase rounding
PIECES_OF_A_DIP = 4  # enough to show the dip's shape; the next round looks again


def for_picture(values: Array, critical: float) -> Array:
    """Ask for pieces where a branch moves or bends too much to look smooth."""
    sizes = np.abs(values)
    least = 0.5 * min(abs(critical), largest(sizes)) or 1.0
    steps = values[1:] - values[:-1]
    lengths = np.abs(steps) / np.maximum(np.maximum(sizes[1:], sizes[:-1]), least)
    turns = np.abs(step_angles(steps))
    pieces = lengths / LONGEST_STEP
    # A bend turns at both ends of an interval; a turn at one end is a corner of the contour.
    sag = lengths[1:-1] * np.minimum(turns[1:], turns[:-1])
    np.maximum(pieces[1:-1], np.sqrt(sag / (8 * DEEPEST_SAG)), out=pieces[1:-1])
    return largest_in_rows(pieces)


def for_identity(omega: Array, values: Array) -> Array:
    """Ask for pieces where the gap between two branches changes too fast to tell them apart."""
    if values.shape[1] == 1:
        return np.zeros(len(omega) - 1)
    differences = pair_differences(values)
    gaps = np.abs(differences)
    sizes = largest_in_rows(np.abs(values))
    sums = gaps[1:] + gaps[:-1]
    sizes = sizes[1:] + sizes[:-1]
    sums[sums <= REPEATED * sizes[:, None]] = np.inf
    # Branches that meet at an end of the path are joined there by other means.
    for end in (0, -1):
        sums[end][gaps[end] <= COINCIDENT * sizes.item(end)] = np.inf
    change = largest_in_rows(np.abs(differences[1:] - differences[:-1]) / sums)
    # Two branches that cross midway look as if they bounced, but the neighbours' pace shows it.
    widths = omega[1:] - omega[:-1]
    pace = change / (widths if every(widths) else np.where(widths > 0, widths, np.inf))
    beside = np.minimum(pace[2:], pace[:-2])
    np.maximum(change[1:-1], beside * widths[1:-1], out=change[1:-1])
    return (change / GAP_CHANGE) ** 2


def for_count(values: Array, critical: float) -> Array:
    """Ask for pieces where a step is long beside its distance from the critical point."""
    distances = np.abs(values - critical)
    nearer = np.minimum(distances[1:], distances[:-1])
    nearer[nearer <= FINEST * abs(critical)] = np.inf
    return largest_in_rows(np.abs(values[1:] - values[:-1]) / nearer) / CLEARANCE_STEP


def is_countable(values: Array, distances: Array) -> bool:
    """Tell whether every step is short enough beside these distances from the critical point."""
    nearer = np.minimum(distances[1:], distances[:-1])
    return every(np.abs(values[1:] - values[:-1]) < COUNTABLE * CLEARANCE_STEP * nearer)


def for_crossings(omega: Array, values: Array, noise: Array) -> Array:
    """Ask for pieces until every crossing of the real axis shows, at any scale."""
    sizes = np.abs(values)
    smaller = np.minimum(sizes[1:], sizes[:-1])
    smaller[smaller <= WORTH_FOLLOWING * np.maximum(noise[1:], noise[:-1])[:, None]] = np.inf
    pieces = np.abs(values[1:] - values[:-1]) / (CROSSING_STEP * smaller)
    # A branch that dips towards the axis between two samples may cross it twice.
    heights = values.imag / np.maximum(sizes, TINY)
    widths = (omega[1:] - omega[:-1])[:, None]
    with np.errstate(divide="ignore", invalid="ignore"):  # a width may be zero, or infinite
        slopes = (heights[1:] - heights[:-1]) / widths
        bends = (slopes[1:] - slopes[:-1]) / (widths[1:] + widths[:-1])
        sag = np.maximum(np.abs(bends[1:]), np.abs(bends[:-1])) * widths[1:-1] ** 2
    lower = np.minimum(np.abs(heights[2:-1]), np.abs(heights[1:-2]))
    is_real = (sag > CLEAR_OF_NOISE * noise[1:-2, None] / smaller[1:-1]) & (smaller[1:-1] < np.inf)
    pieces[1:-1][(heights[2:-1] * heights[1:-2] > 0) & (lower < sag) & is_real] = PIECES_OF_A_DIP
    return largest_in_rows(pieces)
