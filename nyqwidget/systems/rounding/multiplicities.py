"""How many poles each candidate holds, from the Laurent coefficients round it.

The matrix is sampled on a circle round the candidate, and `laurent.py` turns the samples into
singular values, in units of their errors. Each one that `tell` reads as real is a pole. None means
that the pole cancels, and fewer than the entries have between them means that they share it. If one
is unclear, so is the count, and unless the pole is stable the verdict is inconclusive.

A converted matrix takes more care, as an entry that should be 0 may be round-off with every pole in
it. The further tests for that are this project's own, and are explained where they are made.

Samples and their errors are (len(RING), rows, columns) on each circle. Readings are
(order · min(rows, columns),), the largest singular value first.
"""

import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from nyqwidget.common.arrays import Array
from nyqwidget.systems.domain import Domain
from nyqwidget.systems.poles import BOUNDARY, STABLE, Poles
from nyqwidget.systems.rounding import laurent
from nyqwidget.systems.rounding.candidates import CIRCLE_FRACTION, Candidate
from nyqwidget.systems.rounding.rule import hidden_count, hidden_side
from nyqwidget.systems.rounding.significance import MARGINAL, SHARP, SOLVER, SUSPECT, Reading, tell

RADIUS_STEP = 100.0  # between circles: a smaller step is slower, and a larger may skip a weak term
INNERMOST = 1e-40  # of the widest radius: it ends the search at 20 circles, if nothing else does

Sample = Callable[[Array], tuple[Array, Array]]  # points -> values, and their errors
Circle = tuple[float, Array, Array]  # its radius, the values on it, and their errors


class Count(NamedTuple):
    poles: int
    is_clear: bool


def count_poles(
    candidates: list[Candidate], sample: Sample, zeros: Array
) -> dict[Candidate, Count]:
    """Give each candidate its multiplicity. One below the real axis has its mirror image's."""
    upper = [x for x in candidates if not x.is_certain and x.point.imag >= 0]
    widest = _on_circles(sample, [x.point for x in upper], [x.radius for x in upper])
    counts = []
    for candidate, circle in zip(upper, widest, strict=True):
        count = _count(candidate, [circle])
        is_short = candidate.side != STABLE and (count.poles < candidate.most or not count.is_clear)
        if is_short and (radii := _inner_radii(candidate, zeros)):
            inner = _on_circles(sample, [candidate.point] * len(radii), radii)
            count = _count(candidate, [circle, *inner])
        counts.append(count)
    points = np.array([x.point for x in upper])

    def count_at(point: complex) -> Count:
        return counts[np.abs(points - complex(point.real, abs(point.imag))).argmin()]

    return {x: Count(x.order, True) if x.is_certain else count_at(x.point) for x in candidates}


def _on_circles(sample: Sample, centres: list[complex], radii: list[float]) -> Iterator[Circle]:
    """Sample them all in one call, which is quicker."""
    if centres:
        points = np.array(centres)[:, None] + np.outer(radii, laurent.RING)
        with np.errstate(all="ignore"):
            values, errors = (np.split(x, len(radii)) for x in sample(points.ravel()))
        yield from zip(radii, values, errors, strict=True)


def _inner_radii(candidate: Candidate, zeros: Array) -> list[float]:
    """A pole's leading terms may show only close to it, inside the zeros that mask them.

    Among converted coefficients, what shows closer in than every zero may be mere round-off.
    """
    least = max(candidate.members.scatter.max(), candidate.blur, SOLVER * abs(candidate.point))
    inner = max(least / SHARP, INNERMOST * candidate.radius)
    if candidate.is_converted:
        distances = np.abs(zeros - candidate.point)
        inner = CIRCLE_FRACTION * float(distances[distances > inner].min(initial=np.inf))
    if inner > CIRCLE_FRACTION * candidate.radius:
        return []
    steps = math.ceil(math.log(candidate.radius / inner, RADIUS_STEP))
    return np.geomspace(candidate.radius, inner, 1 + steps)[1:].tolist()


def _count(candidate: Candidate, circles: list[Circle]) -> Count:
    has_pole, is_converted = candidate.orders > 0, candidate.is_converted
    readings = _read_ranks(candidate, circles, has_pole, is_converted)
    if is_converted and (readings == Reading.REAL).sum() > 1 and not has_pole.all():
        # An entry that is negligible in its row and column may be round-off that shares the pole.
        # It surely is where whole rows have it, as a converter writes them over one denominator.
        beside_all = _read_ranks(candidate, circles, np.ones_like(has_pole), is_converted)
        if beside_all[0] == Reading.REAL:
            is_by_rows = (has_pole.all(axis=1) == has_pole.any(axis=1)).all()
            lost = (readings == Reading.REAL) & (beside_all != Reading.REAL)
            readings = np.where(lost, beside_all if is_by_rows else Reading.UNCLEAR, readings)
    count, is_clear = int((readings == Reading.REAL).sum()), Reading.UNCLEAR not in readings
    is_clear &= count >= candidate.fewest
    if is_converted and is_clear and count < candidate.most and candidate.side != STABLE:
        is_clear = count >= _sure_poles(candidate, circles)
    is_clear &= candidate.order <= laurent.MAX_ORDER and candidate.blur < candidate.radius / 2
    return Count(count if is_clear else max(count, len(candidate.members.points)), is_clear)


def _sure_poles(candidate: Candidate, circles: list[Circle]) -> int:
    """Count the poles that nothing can cancel, however weak they are beside other entries."""
    orders, term = candidate.orders, _lone_term(candidate.orders)
    for place in term:
        alone = np.zeros(orders.shape, bool)
        alone[place] = True
        if (_read_ranks(candidate, circles, alone, False) == Reading.REAL).sum() < orders[place]:
            return 0  # it may cancel within this entry
    return sum(int(orders[place]) for place in term)


def _lone_term(orders: Array) -> list[tuple[int, int]]:
    """Return the entries whose product has more poles than any other term of their minor.

    The term with the most is the answer to an assignment problem. There are no such entries if
    another term has as many, as the two might cancel.
    """
    if (orders == orders[:, :1]).all() or (orders == orders[:1]).all():
        return []  # one denominator for each row or column, as converters write them
    from scipy.optimize import linear_sum_assignment  # slow to import, and seldom needed

    rows, columns = linear_sum_assignment(orders, maximize=True)
    used = orders[rows, columns] > 0
    minor = orders[np.ix_(rows[used], columns[used])]
    handicapped = minor - np.eye(len(minor)) / (2 * len(minor))  # so that any equal term wins
    is_lone = np.array_equal(*linear_sum_assignment(handicapped, maximize=True))
    return list(zip(rows[used], columns[used], strict=True)) if is_lone else []


def _read_ranks(
    candidate: Candidate, circles: list[Circle], entries: Array, is_converted: bool
) -> Array:
    """Read each singular value. One that stands clear of the errors on any circle is real.

    Only the `entries` that are marked take part.
    """
    order, members = min(candidate.order, laurent.MAX_ORDER), candidate.members
    readings, scale = [], 0.0
    for radius, values, errors in circles:
        if not np.isfinite(errors).all():
            continue
        # The circle's points are rounded too, and what split a pole is an error in the values.
        relative = SOLVER * order * abs(candidate.point) / radius
        if candidate.side == BOUNDARY:
            relative += (members.blur.max() / radius) ** len(members.points)
        errors = errors + relative * np.abs(values)
        found, size = laurent.singular_values(values * entries, errors * entries, order)
        scale = max(scale, size)  # a small circle is noisier, and no more credible for that
        if not is_converted or candidate.side == STABLE:
            readings.append(tell(found, 1, scale, SUSPECT**2))
            continue
        # A converter's denominator shows each pole as often as its source has it, or less. So it
        # takes sharper evidence to find fewer, and a stronger direction to find more: a pole that
        # counts once too often makes any loop unstable.
        is_shown = np.arange(len(found)) < len(members.points)
        reading = tell(found, 1, scale, np.inf, np.where(is_shown, MARGINAL, SHARP))
        is_weak = ~is_shown & (found < SHARP**2 * found[is_shown].min())
        readings.append(np.where(is_weak, np.minimum(reading, Reading.UNCLEAR), reading))
    if not readings:
        if candidate.side != STABLE:
            raise OverflowError
        # A delay overflows at a fast lag's pole, whose multiplicity decides nothing.
        return np.array([Reading.UNCLEAR])
    return np.where((np.array(readings) == Reading.REAL).any(axis=0), Reading.REAL, readings[0])


def gather_poles(counts: dict[Candidate, Count], domain: Domain, advice: str) -> Poles:
    """List each candidate as often as it counts, with a doubt if its side or count is hidden."""
    points, side, blur = [], [], []
    for candidate, (count, _) in counts.items():
        members = candidate.members
        if candidate.side != BOUNDARY and count == len(members.points):
            points += members.points.tolist()  # nothing is known that would improve on them
            blur += members.blur.tolist()
        else:
            points += [candidate.point] * count
            blur += [candidate.blur] * count
        side += [candidate.side] * count
    hidden = [x.point for x, count in counts.items() if x.is_hidden and count.poles]
    doubt = hidden_side(np.array(hidden), domain, advice)
    unclear = [x.point for x, count in counts.items() if x.side != STABLE and not count.is_clear]
    if unclear and not doubt:
        doubt = hidden_count(np.array(unclear), domain, advice)
    scatter = max((x.members.scatter.max() for x in counts if x.side == BOUNDARY), default=0)
    return Poles(np.array(points, complex), np.array(side, int), np.array(blur), (), doubt, scatter)
