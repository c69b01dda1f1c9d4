"""Magnify what the λ-plane is too coarse to show, in a box in its emptiest corner.

There are two such things: a locus that passes too near the critical point to see on which side,
and one so small that it hides under its nodes. An inset is linear, with lanes for equal branches.
"""

import math
from typing import NamedTuple

import numpy as np

from nyqwidget.common.arrays import Array
from nyqwidget.common.formats import show
from nyqwidget.common.tolerances import ROUND_OFF
from nyqwidget.criteria.verdict import Verdict
from nyqwidget.scene import glyphs, paths, wording
from nyqwidget.scene.labels import text_width
from nyqwidget.scene.loci import crossings
from nyqwidget.scene.loci.strands import Strands, into_lanes
from nyqwidget.scene.plane import POINT_BUDGET, Plane
from nyqwidget.scene.shapes import FAINT, INK, LARGE, Label, Limits, Stroke
from nyqwidget.scene.subject import Subject

# Sizes, in the panel's height.
TOO_NEAR = 0.022  # to the critical point: its marker and a curve then touch
TOO_SMALL = 0.06  # across: a locus that its nodes' dots and its own width then fill
ALL_TOO_SMALL = 0.12  # if no locus is wider than this, an inset costs the picture nothing
WIDTH, HEIGHT, MARGIN = 0.39, 0.24, 0.008  # of the box, less its captions
LINE = 1.25 * LARGE  # of a caption
CORNERS = ((1, 0), (1, 1), (0, 0), (0, 1))  # best first: the count is read on the left
FEW_POINTS = 0.02  # of all: a corner that hides only so many more does not displace a better one
ROOM = 2.2  # the inset's half-height, in distances of the nearest locus from the critical point
AROUND_A_TOUCH = 0.02  # of the critical point's size: the half-height when a locus runs through it
SEEN_TO_MISS = AROUND_A_TOUCH / 50  # one of Huang's traces then passes beside it, by a pixel
MOST_VALUES, MOST_DIGITS = 2, 12  # of crossings, in the captions


class CloseUp(NamedTuple):
    centre: complex
    reach: float  # upwards from the centre
    captions: list[str]


class Inset(NamedTuple):
    box: Limits
    grid: list[Stroke]
    curves: list[Stroke]
    captions: list[Label]


def insets(subject: Subject, strands: Strands, distance: float) -> list[Inset]:
    """Return those that are needed. `distance` is that of the loci from −1, as they are drawn."""
    limits, found = strands.plane.limits, list[Inset]()
    is_in_view = not paths.outside(np.array([strands.critical]), limits)[0]
    is_near = is_in_view and distance < TOO_NEAR * limits.height
    for close_up in (is_near and _near_critical(subject, strands), _under_nodes(strands)):
        if close_up:
            box = _emptiest_corner(strands, len(close_up.captions), [x.box for x in found])
            found.append(_draw(subject, strands, close_up, box))
    return found


def passes_through(subject: Subject) -> bool:
    """Tell whether a locus was found to run through the critical point."""
    result = subject.result
    return result.encirclements is None and result.verdict is not Verdict.INCONCLUSIVE


def _near_critical(subject: Subject, strands: Strands) -> CloseUp:
    critical, size = -strands.scale, abs(strands.scale)
    distance, title = paths.distance_to(strands.values, critical), f"near {strands.name}, magnified"
    if passes_through(subject) or distance <= ROUND_OFF * size:
        how = (
            "runs through it"
            if passes_through(subject)
            else f"within {show(ROUND_OFF * size, 1)} of it"
        )
        if subject.trace.errors is not None and distance > SEEN_TO_MISS * size:
            how = f"the trace is {show(distance, 1)} off"
        return CloseUp(critical, AROUND_A_TOUCH * size, [title, how])
    aside = math.copysign(TOO_NEAR * strands.plane.limits.height, strands.critical.real)
    unclear = abs(strands.plane.real_from_picture(strands.critical.real + aside) - critical)
    seen = ROOM * distance * WIDTH / HEIGHT
    near = strands.scale * subject.crossings_within(max(unclear, seen) / size)
    values = list(dict.fromkeys(_beside(x, critical) for x in near.tolist()))[:MOST_VALUES]
    captions = _crosses_at(values) or [f"misses it by {show(distance, 2)}"]
    nearest = abs(near[0] - critical) if len(near) else 0.0
    return CloseUp(critical, max(ROOM * distance, min(nearest, 4 * distance)), [title, *captions])


def _crosses_at(values: list[str]) -> list[str]:
    captions = [f"crosses at {x}" for x in values]
    fits = all(text_width(x) * LARGE <= WIDTH for x in captions)
    return captions if fits else ["crosses at", *values]


def _beside(value: float, critical: float) -> str:
    """Write a value with two digits of its distance from the critical point."""
    gap = value - critical
    if abs(value) < abs(gap) / 1000:  # as where the trace is closed, just short of the origin
        return "0"
    digits = 2 + max(math.ceil(math.log10(abs(value / gap))), 1) if gap and value else 3
    if digits <= MOST_DIGITS:
        return show(value, digits)
    return f"{show(critical, 3)}{'+' if gap > 0 else '−'}{show(abs(gap), 2)}"


def _under_nodes(strands: Strands) -> CloseUp | None:
    limits = strands.plane.limits
    extents = np.maximum(np.ptp(strands.points.real, axis=0), np.ptp(strands.points.imag, axis=0))
    is_all_small = extents.max() < ALL_TOO_SMALL * limits.height
    hidden = np.flatnonzero((extents < TOO_SMALL * limits.height) | is_all_small)
    if not len(hidden):
        return None
    values = strands.values[:, hidden]
    sizes = np.maximum(np.ptp(values.real, axis=0), np.ptp(values.imag, axis=0))
    sizes *= ~paths.outside(strands.points[0, hidden], limits)
    noise = ROUND_OFF * np.abs(strands.values).max(axis=1)  # at each point, from its largest λ
    sizes *= (np.abs(values - values[noise.argmin()]) > noise[:, None]).any(axis=0)
    if not sizes.max():
        return None  # a constant, but for rounding
    centre = Limits.round(values[:, sizes.argmax()]).centre
    name = wording.branch_name(int(hidden[sizes.argmax()]))
    captions = [f"{name}, magnified", f"{show(sizes.max(), 2)} across"]
    return CloseUp(centre, 0.62 * float(sizes.max()), captions)


def _emptiest_corner(strands: Strands, lines: int, taken: list[Limits]) -> Limits:
    limits, points = strands.plane.limits, strands.closed
    width, height, margin = limits.height * np.array([WIDTH, HEIGHT + (lines + 0.3) * LINE, MARGIN])

    def box_in(corner: tuple[int, int]) -> Limits:
        left = limits.left + margin + corner[0] * (limits.width - width - 2 * margin)
        bottom = limits.bottom + margin + corner[1] * (limits.height - height - 2 * margin)
        return Limits(left, left + width, bottom, bottom + height)

    def cost(box: Limits) -> float:
        if any(abs(box.centre - other.centre) < width for other in taken):
            return math.inf
        hides_the_count = box.bottom < 0 < box.top and box.left < strands.critical.real
        return float((~paths.outside(points, box)).mean()) + hides_the_count

    boxes = [box_in(corner) for corner in CORNERS]
    return boxes[int(np.argmin([cost(x) + FEW_POINTS * i for i, x in enumerate(boxes)]))]


def _draw(subject: Subject, strands: Strands, close_up: CloseUp, box: Limits) -> Inset:
    height = strands.plane.limits.height
    window = box._replace(top=box.bottom + HEIGHT * height)

    def magnified(values: Array) -> Array:
        return window.centre + (values - close_up.centre) * (window.height / 2 / close_up.reach)

    points, curves = magnified(strands.values), []
    critical, origin = magnified(np.array([-strands.scale + 0j, 0]))
    if subject.trace.has_repeated:
        near = window.grown(window.height)
        pulled = paths.pulled_to_edge(points, near, near.centre)
        shifts = into_lanes(pulled, Plane(near), critical, height)
        points = points if shifts is None else points + shifts
    is_seen = np.logical_or.reduce(paths.may_meet(points, window))
    for piece in (x for x in subject.pieces if is_seen[x.branch]):
        inside = paths.clipped(points[strands.part(piece)], window, keep_inside=True)
        if len(inside):
            inside = paths.thinned(inside, POINT_BUDGET // 10, height)
            heads = paths.arrows(inside, 0.7 * height, phase=0.2)  # well away from the middle
            curves.append(Stroke(paths.joined(inside, heads), piece.colour, piece.opacity))
    axes = paths.joined(
        np.array([window.left, window.right]) + 1j * origin.imag,
        origin.real + 1j * np.array([window.bottom, window.top]),
    )
    if close_up.centre == -strands.scale:
        curves.append(Stroke(critical + 0.6 * height * glyphs.PLUS, INK))
        if not passes_through(subject):
            found = crossings.find(points - 1j * critical.imag, critical.real, strands.colour_at)
            seen = [x for x in found if x.x > window.left]
            marks = crossings.marks(seen, window.left, critical.real, height)
            curves += [x._replace(points=x.points + 1j * critical.imag) for x in marks]
    frame = np.array([box.at(*x) for x in ((0, 0), (1, 0), (1, 1), (0, 1), (0, 0))])
    grid = [Stroke(frame, INK), Stroke(paths.clipped(axes, window, keep_inside=True), FAINT)]
    captions = [
        Label(box.at(0.5, 1) - 1j * (line + 0.6) * LINE * height, text)
        for line, text in enumerate(close_up.captions)
    ]
    return Inset(box, grid, curves, captions)
