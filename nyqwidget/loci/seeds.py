"""The *seeds*: the first frequencies to solve at, laid so that no loop can slip between two.

Near a pole or zero at a distance d from the contour, the response changes over a length of about d.
So the seeds are spread with a density of 1/(spacing · d) for the nearest one, raised where many
together, or a delay, turn the loci faster than that. *Landmarks* are further points that get the
same attention, such as the closed-loop poles, beside which a locus passes near −1. Each
indentation has its own seeds, even in angle.

`centres` and `widths` are (M,): the frequency of each such point, and its distance from the
boundary. The method is equidistribution: equal steps in the integral of the density.
"""

from __future__ import annotations

import math
import sys

import numpy as np

from nyqwidget.common.arrays import Array, largest, some
from nyqwidget.loci.contour import ON_CONTOUR, Contour, Indentation
from nyqwidget.systems.system import System

REACH = 40.0  # beyond the fastest and slowest pole, whose phase is then within 1.5° of its limit
LIGHT_DAMPING = 0.5  # width over centre: a sharper peak needs its own points in the rough grid
BOUNDARY_WIDTH = 1e-2  # the damping lent to a zero or landmark that is on the contour
HIGHEST_FEATURE = 1e120  # rad/s: the square of the grid's top must still be a float
ROUGH_STEP = 0.4  # in log ω, on the grid that measures the density, which is smooth at that scale
ROUGH_GRID = np.exp(np.arange(0, math.log(sys.float_info.max), ROUGH_STEP))
TURN_AT_SPACING = 0.15  # the spacing at which a step may turn the average locus by one radian
STEADY_TURN = 2.5  # times the spacing: the radians that a delay may turn in a step
LARGEST_TURN = 0.4  # and their limit, so that a spiral stays round
ARC_STEPS = 1.6  # over the spacing, for each pole: about π/2, the length of a quarter circle

# A step, as a fraction of the distance to the nearest pole. The finer cost more points, but save
# rounds of splitting, so they pay where a point is cheap.
FINE_SPACING, MEDIUM_SPACING, COARSE_SPACING = 0.06, 0.16, 0.3
DENSE_SPACING = 0.05  # for a bound that is read off the seeds alone, and for a last try at a count


def default_spacing(size: int) -> float:
    return FINE_SPACING if size <= 2 else MEDIUM_SPACING if size <= 8 else COARSE_SPACING


def seed_frequencies(
    loop: System, contour: Contour, landmarks: Array, spacing: float, reach: float = REACH
) -> Array:
    """Return rising frequencies from 0 to the contour's end."""
    domain = loop.domain
    points = np.concatenate([loop.poles.points, loop.zeros, landmarks])
    features = domain.to_s(points)
    centres, widths = np.abs(features.imag), np.abs(features.real)
    on_boundary = widths <= ON_CONTOUR * (centres if domain.dt is None else domain.top_frequency)
    if some(on_boundary):
        widths = np.where(on_boundary, BOUNDARY_WIDTH * centres, widths)
        for arc in contour.indentations:
            widths[on_boundary & (np.abs(centres - arc.omega) < arc.radius)] = arc.radius
        centres, widths = centres[widths > 0], widths[widths > 0]
    end = min(domain.top_frequency, contour.cutoff)
    if not len(centres):
        centres, widths = np.zeros(1), np.array([end if end < math.inf else 1.0])
    # A delay, and each pole at z = 0, turns the loci at a steady rate.
    steady_rate = loop.delay + (domain.dt or 0) * (1 + len(points) - len(features))
    steady_rate *= end < math.inf
    omega = _spread(centres, widths, spacing, steady_rate, loop.shape[0], reach, end)
    if contour.indentations:
        arcs = [_on_arc(x, spacing) for x in contour.indentations]
        omega = np.concatenate([omega[~contour.is_indented(omega)], *arcs])
        omega = np.unique(np.clip(omega, 0, end))
    if omega[-1] == domain.top_frequency:
        return omega
    return np.concatenate([omega, [domain.top_frequency]])


def _on_arc(arc: Indentation, spacing: float) -> Array:
    steps = max(2 * arc.poles, math.ceil(min(arc.poles, 3) * ARC_STEPS / spacing))
    return arc.omega + arc.radius * np.sin(np.linspace(-1, 1, 2 * steps + 1) * np.pi / 2)


def _spread(
    centres: Array,
    widths: Array,
    spacing: float,
    steady_rate: float,
    size: int,
    reach: float,
    end: float,
) -> Array:
    """Place points evenly in ∫ density dω, with the density measured on a rough grid."""
    sizes = list(map(math.hypot, centres.tolist(), widths.tolist()))
    if max(sizes) > HIGHEST_FEATURE:
        raise OverflowError
    high = end if end < math.inf else max(sizes) * reach
    low = min(*sizes, high) / REACH
    rough = low * ROUGH_GRID[: math.ceil(math.log(high / low) / ROUGH_STEP)]
    rough = np.concatenate([[0.0], rough, [high]])
    if some(light := widths < LIGHT_DAMPING * centres):
        near = _round_peaks(centres[light][:, None], widths[light][:, None])
        rough = np.concatenate([rough, near[near < high]])
        rough.sort()
    closeness = np.reciprocal(np.square(rough - centres[:, None]) + np.square(widths)[:, None])
    turning = widths.dot(closeness)  # keeps a many-fold pole from turning a locus unseen
    nearness = np.sqrt(closeness.max(axis=0))
    density = np.maximum(nearness, turning * (TURN_AT_SPACING / size))  # at a spacing of 1
    if steady_rate:
        density = np.maximum(density, steady_rate / min(STEADY_TURN, LARGEST_TURN / spacing))
    progress = np.zeros(len(rough))
    progress[1:] = ((rough[1:] - rough[:-1]) * (density[1:] + density[:-1])).cumsum()
    count = math.ceil((total := progress.item(-1)) / (2 * spacing))
    omega = np.interp(np.arange(count + 1.0) * (total / count), progress, rough)
    omega[-1] = high
    if reach > REACH:  # look as far below the slowest pole as above the fastest
        halvings = 0.5 ** np.arange(math.log2(reach) // 1, 0, -1)
        omega = np.concatenate([[0], omega[1] * halvings, omega[1:]])
    return omega


def _round_peaks(peaks: Array, widths: Array) -> Array:
    """Return the rough grid's points round each sharp peak, ever wider apart down its sides."""
    rungs = math.ceil(2 * math.asinh(largest(peaks / widths)))
    offsets = widths * np.sinh(np.arange(1.0 - rungs, rungs) / 2)
    return (peaks + offsets)[np.abs(offsets) < LIGHT_DAMPING * peaks]
