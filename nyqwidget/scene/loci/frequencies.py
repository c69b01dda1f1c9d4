"""Tell the frequency along the loci: a few marks to see, and many readings to hover over.

Both are spread evenly along each branch as it is drawn, and not evenly in ω.
"""

import math
from typing import NamedTuple

import numpy as np

from nyqwidget.common.arrays import Array
from nyqwidget.common.formats import show
from nyqwidget.scene import glyphs, paths, wording
from nyqwidget.scene.labels import Labeller
from nyqwidget.scene.loci.strands import Strands
from nyqwidget.scene.shapes import INK, Label, Limits, Stroke
from nyqwidget.scene.subject import Subject

MOST_MARKS, MOST_ON_A_BRANCH = 6, 3
MARK_SPACING = 0.11  # of the height: the least length of curve for each mark
CLEAR = 0.04  # of the height, round the real axis and the arrowheads, which are marks enough
MOST_DIGITS = 6  # of a mark's frequency; a lightly damped loop needs several
TRIED = (0.5, 0.25, 0.75)  # where in its stretch of the curve a mark is tried, until one has room
READING_SPACING = 0.02  # of the height, unless that would make too many
MOST_READINGS, READING_WORK = (
    500,
    4000,
)  # each needs all the eigenvalues: so fewer, if those are many


class Reading(NamedTuple):
    at: complex
    text: str
    segment: int


def marks(
    subject: Subject, strands: Strands, labeller: Labeller, covered: list[Limits], arrows: Array
) -> tuple[Stroke, list[Label]]:
    """Put a tick and a label at round frequencies on the half ω > 0, where there is room."""
    height, omega = strands.plane.limits.height, strands.omega
    usable = _is_readable(subject, strands, covered) & (
        np.abs(strands.points.imag) > CLEAR * height
    )
    usable &= ((omega > 0) & ~subject.contour.is_indented(omega))[:, None]
    travelled, ticks, labels = _travelled(strands, usable), [paths.NO_POINTS], []
    most = min(MOST_ON_A_BRANCH, max(MOST_MARKS // subject.branches, 1))
    for branch in range(min(subject.branches, MOST_MARKS)):
        length, points = travelled[-1, branch], strands.points[:, branch]
        count = min(most, int(length / (MARK_SPACING * height)))
        colour = subject.colour(branch, len(subject.intervals) - 1)
        for stretch in range(count):
            for share in TRIED:
                ends = (stretch + share + np.array([-0.2, 0.2])) * (length / count)
                chosen = _roundest(*omega[travelled[:, branch].searchsorted(ends)].tolist())
                row = int(omega.searchsorted(chosen))
                step = slice(row - 1, row + 1)
                if not usable[step, branch].all() or points[row] == points[row - 1]:
                    continue
                at = complex(np.interp(chosen, omega[step], points[step]))
                if (np.abs(arrows - at) < 0.6 * CLEAR * height).any():
                    continue
                text = f"ω={show(chosen, MOST_DIGITS)}"
                if labeller.keep_out_of(Limits.about(at, abs(glyphs.TICK[0]) * height)) and (
                    found := labeller.beside(text, at, colour, "captions", reach=1.1)
                ):
                    along = points[row] - points[row - 1]
                    ticks.append(at + height * glyphs.TICK * along / abs(along))
                    labels += found
                    break
    return Stroke(np.concatenate(ticks), INK, 0.75), labels


def readings(subject: Subject, strands: Strands, covered: list[Limits]) -> list[Reading]:
    """Return points all along the loci, each with its frequency and its exact eigenvalue."""
    usable = _is_readable(subject, strands, covered)
    travelled, height = _travelled(strands, usable), strands.plane.limits.height
    most = min(MOST_READINGS, READING_WORK // subject.branches)
    stretches = travelled // max(READING_SPACING * height, travelled[-1].sum() / most)
    rows, branches = np.nonzero((np.diff(stretches, axis=0, prepend=-1) > 0) & usable)
    if not len(rows):
        return []
    omega = strands.omega[rows]
    values = strands.scale * subject.solve(omega, strands.values[rows, branches] / strands.scale)
    last = len(subject.intervals) - 1
    intervals = np.minimum(subject.cut_omega.searchsorted(omega, "right") - 1, last)
    is_indented = subject.contour.is_indented(np.abs(omega))
    parts = omega, is_indented, branches, values
    texts = map(wording.reading, *(x.tolist() for x in parts))
    segments = (branches * (last + 1) + intervals).tolist()
    return list(map(Reading, strands.points[rows, branches].tolist(), texts, segments))


def _is_readable(subject: Subject, strands: Strands, covered: list[Limits]) -> Array:
    """Tell which points are in view, and at a frequency at which the loop can be evaluated."""
    sizes = np.abs(strands.omega)
    is_known = subject.loop.band.holds(sizes) & (sizes <= subject.contour.cutoff) & (sizes < np.inf)
    usable = is_known[:, None] & ~paths.outside(strands.points, strands.plane.limits)
    for box in covered:
        usable &= paths.outside(strands.points, box)
    return usable


def _travelled(strands: Strands, usable: Array) -> Array:
    lengths = np.abs(np.diff(strands.points, axis=0)) * (usable[1:] & usable[:-1])
    return np.vstack([np.zeros(lengths.shape[1]), lengths.cumsum(axis=0)])


def _roundest(low: float, high: float) -> float:
    """Return a number between two positive ones, with as few digits as can be."""
    middle = math.sqrt(low) * math.sqrt(high)
    power = 10.0 ** math.floor(math.log10(middle))
    rounded = (float(f"{middle:.{digits}g}") for digits in range(1, MOST_DIGITS + 1))
    tried = [*(lead * power for lead in (1, 10, 2, 5)), *rounded]
    return next((x for x in tried if low <= x <= high), tried[-1])
