"""Work on the points of a stroke: join, dash, thin and clip them, and put arrows on.

A path is an (N,) complex array in the picture's coordinates, and may hold `LIFT`.
"""

import numpy as np

from nyqwidget.common.arrays import Array
from nyqwidget.common.tolerances import TINY
from nyqwidget.scene import glyphs
from nyqwidget.scene.shapes import INK, LIFT, Limits, Stroke

NO_POINTS = np.empty(0, complex)
MOST_DASH_ENDS = 400  # a longer path gets longer dashes, and no more points to send
EDGE_INSET = 0.95  # of the view: a line this far out, and a lane beside it, clear the frame
EDGE_OPACITY = 0.4  # of what lies beyond the view, and is drawn along its edge
SHORTEST_WITH_ARROW = 0.1  # of the height: on a shorter curve the arrow would hide the curve
ARROW_SPACING = 0.75  # of the height
FINEST_CELLS = 1500  # across the view, when points are thinned: each is less than a pixel


def joined(*paths: Array) -> Array:
    """Return one path that draws each of these, with the pen lifted after it."""
    return np.concatenate([part for path in paths for part in (path, [LIFT])] or [NO_POINTS])


def lines(starts: Array | complex, stops: Array) -> Array:
    """Return one path with a straight line from each start to its stop."""
    rows = np.full((len(stops), 3), LIFT)
    rows[:, 0], rows[:, 1] = starts, stops
    return rows.ravel()


def axes(limits: Limits) -> Array:
    """Return the real and the imaginary axis, from edge to edge."""
    return joined(np.array(limits[:2]) + 0j, 1j * np.array(limits[2:]))


def dashed(path: Array) -> Array:
    """Leave out every other step of an evenly spaced path."""
    return lines(path[:-1:2], path[1::2])


def in_dashes(points: Array, length: float) -> Array:
    """Cut any path into dashes of about this length."""
    travelled = np.append(0, np.cumsum(np.abs(np.diff(points))))
    count = int(min(travelled[-1] / length, MOST_DASH_ENDS)) // 2 * 2 + 2
    return dashed(np.interp(np.linspace(0, travelled[-1], count), travelled, points))


def thinned(points: Array, budget: int, width: float) -> Array:
    """Drop the points that lie nearest to their neighbours, until at most `budget` are left."""
    cell = width / FINEST_CELLS
    while len(points) > budget and cell < width:  # lifts stay, however many
        cells = np.round(points / cell)
        points = points[np.concatenate([[True], cells[1:-1] != cells[:-2], [True]])]
        cell *= 1.6
    return points


def may_meet(points: Array, box: Limits) -> Array:
    """Tell, for each step, whether its ends are not both beyond one side of a box."""
    x, y = points.real, points.imag
    sides = np.array([x >= box.left, x <= box.right, y >= box.bottom, y <= box.top])
    return np.logical_and.reduce(sides[:, 1:] | sides[:, :-1])


def clipped(points: Array, box: Limits, keep_inside: bool) -> Array:
    """Return the parts of a path inside a box, or those outside it, by Liang and Barsky's rule."""
    if not may_meet(points, box).any():
        return NO_POINTS if keep_inside else points
    starts, steps = points[:-1], points[1:] - points[:-1]
    enters, leaves = np.zeros(len(steps)), np.ones(len(steps))
    with np.errstate(divide="ignore", invalid="ignore"):  # a step may be parallel to a side
        for part, low, high in ((np.real, *box[:2]), (np.imag, *box[2:])):
            first, last = (low - part(starts)) / part(steps), (high - part(starts)) / part(steps)
            enters = np.maximum(enters, np.minimum(first, last))
            leaves = np.minimum(leaves, np.maximum(first, last))
    meets = enters < leaves
    if not meets.any():
        return NO_POINTS if keep_inside else points
    entries, exits = (starts + np.where(meets, x, 0) * steps for x in (enters, leaves))
    goes_on, lifts = np.append(meets[1:], False) & (leaves == 1), np.full(len(steps), LIFT)
    if keep_inside:
        parts, kept = [entries, exits, lifts], [meets, meets & ~goes_on, meets & ~goes_on]
        return np.column_stack(parts)[np.column_stack(kept)]
    comes_in, comes_out = meets & (enters > 0), meets & (leaves < 1)
    x, y = points.real, points.imag
    is_inside = (box.left < x) & (x < box.right) & (box.bottom < y) & (y < box.top)
    parts, kept = [starts, entries, lifts, exits], [~is_inside[:-1], comes_in, meets, comes_out]
    last = LIFT if is_inside[-1] else points[-1]
    return np.append(np.column_stack(parts)[np.column_stack(kept)], last)


def distance_to(curves: Array, point: complex) -> float:
    """Return how near the steps of some curves, (N, n), come to a point."""
    arms, steps = point - curves[:-1], curves[1:] - curves[:-1]
    along = (arms * steps.conj()).real / np.maximum(np.abs(steps) ** 2, TINY)
    return float(np.abs(arms - np.minimum(np.maximum(along, 0), 1) * steps).min())


def outside(points: Array, limits: Limits) -> Array:
    """Tell which points lie beyond the view."""
    offsets = points - limits.centre
    reach = np.maximum(np.abs(offsets.real) / limits.width, np.abs(offsets.imag) / limits.height)
    return reach > EDGE_INSET / 2


def pulled_to_edge(points: Array, limits: Limits, towards: complex) -> Array:
    """Slide the points outside the view towards a point inside it, which keeps turns about that."""
    if outside(np.array([towards]), limits)[0]:
        towards = limits.centre
    across, up = EDGE_INSET * limits.width / 2, EDGE_INSET * limits.height / 2
    offset, arms = towards - limits.centre, points - towards
    reach = np.maximum(
        np.maximum(arms.real / (across - offset.real), -arms.real / (across + offset.real)),
        np.maximum(arms.imag / (up - offset.imag), -arms.imag / (up + offset.imag)),
    )
    return towards + arms / np.maximum(reach, 1)


def along_edge(pulled: Array, beyond: Array) -> Array:
    """Return the parts of a curve that lie `beyond` the view, from the curve pulled to its edge."""
    near_exit = beyond.copy()
    near_exit[1:] |= beyond[:-1]
    near_exit[:-1] |= beyond[1:]
    return np.where(near_exit, pulled, LIFT)


def arrows(points: Array, height: float, hidden: Array | None = None, phase: float = 0.5) -> Array:
    """Return arrowheads spread along the visible length of a curve.

    The curve is divided into equal parts, and `phase` says how far along its part each arrow is.
    """
    steps = points[1:] - points[:-1]
    lengths = np.fmax(np.abs(steps), 0)  # a lift has no length
    progress = (lengths if hidden is None else lengths * ~(hidden[1:] | hidden[:-1])).cumsum()
    if not len(steps) or progress[-1] < SHORTEST_WITH_ARROW * height:
        return NO_POINTS
    count = min(int(progress[-1] / (ARROW_SPACING * height)) + 1, 3)
    targets = (np.arange(count) + phase) * (progress[-1] / count)
    under = progress.searchsorted(targets)
    directions = steps[under] / lengths[under]
    places = points[under + 1] - directions * (progress[under] - targets)
    return glyphs.place(glyphs.ARROW, places, height, directions)


def pointers(origin: complex, points: Array, limits: Limits) -> list[Stroke]:
    """Draw the cursor: a line from the point that turns are counted about, to a ring on each."""
    tips = pulled_to_edge(points, limits, origin)
    rings = glyphs.place(1.6 * glyphs.RING, tips, limits.height)
    return [Stroke(lines(origin, tips), INK, 0.65), Stroke(rings, INK)]
