"""Choose the axes of the λ-plane, and the range of the gain slider, once for each loop.

Loci that are small enough are shown whole, on linear axes. Larger ones are compressed; if the user
asks for linear axes even so, these hold the neighbourhood of −1 and the crossings of the real axis
to its left, which decide the count. The sizes here are matters of taste: larger ones show more of
the loci, and less of what happens near −1.
"""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from nyqwidget.common.arrays import Array
from nyqwidget.common.formats import nice_above
from nyqwidget.common.tolerances import SAME_VALUE
from nyqwidget.design.family import Family, loop_names
from nyqwidget.input.ranges import Range
from nyqwidget.result import Result
from nyqwidget.scene.bench import Atlas, Bench
from nyqwidget.scene.plane import COMPRESSED_LIMITS, Plane
from nyqwidget.scene.shapes import Limits
from nyqwidget.scene.subject import Subject

# Loci this near the origin, and this near the real axis, leave −1 readable in a linear view.
FITS, FITS_UPRIGHT = 14.0, 5.0
DETAIL = 2.5  # the radius of what counts as near −1
MARGIN = 1.1  # a tenth to spare, for arrows and labels
LEFT_ROOM = 0.09  # of the loci's width: kept free left of −1, for the marks of crossings
COMPRESSED = Plane(COMPRESSED_LIMITS, 0.7)  # one scale for every loop, so that two can be compared
FARTHEST_END = 600  # of a stable range on the gain slider, in times the present gain


class Framing(NamedTuple):
    """The linear view of a loop's λ-plane."""

    linear: Limits
    fits: bool  # whether it holds the whole of the loci


def frame_loci(first: Subject, others: Iterable[Result] = ()) -> Framing:
    """Choose the view, with some room for the loci of `others`."""
    values = first.loci.values
    largest = float(np.abs(values).max())
    farthest = DETAIL if first.contour.indentations else FITS
    fits = largest <= farthest and float(values.imag.max()) <= FITS_UPRIGHT
    if fits:
        room = min(FITS, 1.6 * max(largest, 1.0))
        shown = [values.ravel(), *(x.loci.values[np.abs(x.loci.values) <= room] for x in others)]
    else:
        shown = [values[np.abs(values) <= DETAIL], _deciding_crossings(first)]
    points = np.concatenate([*shown, [-1.4, 1 + 1.05j]])
    return Framing(enclosing(np.append(points, -1 - LEFT_ROOM * np.ptp(points.real))), fits)


def loci_plane(subject: Subject) -> Plane:
    """Return the view of the λ-plane that is shown."""
    view, (linear, fits) = subject.view, subject.held(frame_loci)
    is_linear = fits or view.limits if view.compressed is None else not view.compressed
    return Plane(view.limits or linear) if is_linear else COMPRESSED


def enclosing(points: Array) -> Limits:
    """Return a square view, symmetric about the real axis, that holds the points."""
    left, right = float(points.real.min()), float(points.real.max())
    up = float(np.abs(points.imag).max())
    return Limits.about((left + right) / 2, MARGIN * (right - left) / 2, MARGIN * up)


def _deciding_crossings(subject: Subject) -> Array:
    """Return where the loci cross the real axis left of −1, other than on an indentation."""
    before, after = subject.loci.values[:-1], subject.loci.values[1:]
    crosses = (after.imag * before.imag <= 0) & (after.real < -1) & ~subject.is_indented[1:, None]
    crosses &= np.abs(after.imag - before.imag) > SAME_VALUE * np.abs(after)  # not along the axis
    return after[crosses].real + 0j


def gain_range(result: Result, show_ends: bool = True) -> Range:
    """Cover the present gain and, on each side of zero, the nearest ends of stable ranges."""
    unit = abs(result.gain) or 1.0
    ends = [end for pair in result.stable_gains for end in pair] if show_ends else [3 * unit]
    above = [x for x in ends if 0 < x <= FARTHEST_END * unit][:3]
    high = nice_above(max([2 * unit] + [1.3 * x for x in above]))
    below = [-x for x in ends if -high <= x < 0][-2:]
    low = -nice_above(max([high / 10] + [1.05 * x for x in below]))
    return Range(low, high).holding(result.gain)


def own_gain_range(result: Result, show_ends: bool = True) -> Range:
    """Return the range for one loop's own gain: the factors that the gain's slider spans."""
    low, high = (x / (abs(result.gain) or 1) for x in gain_range(result, show_ends))
    return Range(-nice_above(-low), nice_above(high))


def bench_of(subject: Subject) -> Bench:
    """Return the subject's sliders. A result by itself has those of its gains."""
    if subject.bench:
        return subject.bench
    return subject.held(_own_bench).moved("gain", subject.result.gain)


def _own_bench(first: Subject) -> Bench:
    names, result = loop_names(first.branches), first.result
    own = dict.fromkeys(names if len(names) > 1 else (), own_gain_range(result))
    options = first.case.study.options._replace(method="adaptive")
    family = Family(first.loop, options, {}, result.gain, result.dt, (1.0,) * len(names))
    return Bench(family, {"gain": gain_range(result), **own}, Atlas())
