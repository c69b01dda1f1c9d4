"""Whether a loop is far from marginal, and has a picture in which the turns can be counted.

No limit here is a round number, so that a loop in round numbers never ties with one, and the last
bit of a machine's arithmetic never decides which loop a seed gets.
"""

import math
from collections.abc import Iterable
from itertools import pairwise

from nyqwidget.input.practice.crossings import Crossing
from nyqwidget.input.practice.scalar import Scalar

CLEARANCE = 0.2468  # between −1 and every locus
SMALLEST, LARGEST = 0.5937, 5.0123  # of a locus: one is seen, and the other fits linear axes
FARTHEST = 4.0123  # of a crossing left of −1 on compressed axes, where the arcs lie beyond it
APART = 1.1893  # the least ratio of two crossings left of −1, so that their marks do not overlap
UNEQUAL = 1.0789  # the least ratio of the eigenvalues' sizes at ω = 0, by which they are numbered
UNEQUAL_ARCS = 1.9876  # the same for two poles there, whose arcs compressed axes draw closer
START = 1e-6  # stands for ω = 0, where there may be a pole
INDENTED = 0.1234  # about the largest radius of an indentation
# Steps of 5%, which miss every pole on the axis, and the unit circle in steps of under 1°.
OMEGAS = [1.05**i * 1.0123 for i in range(-95, 125)]
ANGLES = [math.pi * (i + 0.5) / 200 for i in range(200)]


def sampled(locus: Scalar) -> list[complex]:
    return locus.on_boundary(ANGLES if locus.variable == "z" else OMEGAS)


def size_at_start(locus: Scalar) -> float:
    """The picture numbers the eigenvalues by this, the largest first."""
    return abs(locus.on_boundary([START])[0])


def are_unequal(loci: Iterable[Scalar]) -> bool:
    second, first = sorted(loci, key=size_at_start)
    small, large = size_at_start(second), size_at_start(first)
    if large > LARGEST:  # a pole, so the picture compares them on its indentation
        near, far = (abs(x.on_boundary([INDENTED])[0]) for x in (second, first))
        if far < UNEQUAL * near:
            return False
    return large > (UNEQUAL if small < LARGEST else UNEQUAL_ARCS) * small


def is_clear(values: list[complex], found: list[Crossing]) -> bool:
    """Judge one locus, by points along it and its crossings."""
    finite = [float(x.value) for x in found if math.isfinite(x.value)]
    points, has_arcs = [*values, *finite], len(finite) < len(found)
    if has_arcs:
        fits = all(abs(x) < FARTHEST for x in finite)
    else:
        fits = SMALLEST < max(map(abs, points)) < LARGEST
    return fits and min(abs(x + 1) for x in points) > CLEARANCE


def are_apart(found: Iterable[Crossing]) -> bool:
    """Say whether the crossings that count can be told from each other."""
    places = sorted(-x.value for x in found if -math.inf < x.value < -1)
    return all(far > APART * near for near, far in pairwise(places))
