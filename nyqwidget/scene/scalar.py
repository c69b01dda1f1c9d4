"""Draw one scalar curve over the contour, whose turns about 0 are counted."""

import math
from itertools import pairwise

import numpy as np

from nyqwidget.common.arrays import Array
from nyqwidget.papers.barman.determinants import DeterminantCurve, PoleCurve
from nyqwidget.scene import glyphs, palette, paths
from nyqwidget.scene.framing import enclosing
from nyqwidget.scene.labels import Labeller
from nyqwidget.scene.plane import COMPRESSED_LIMITS, POINT_BUDGET, Plane
from nyqwidget.scene.shapes import INK, NUMBERED, SMALL, Label, Panel, Stroke
from nyqwidget.scene.subject import DIMMED, Subject

WIDEST_LINEAR = 30  # largest size over least: past it, a linear view hides how the curve passes 0
LEAST_SIZE = 1e-3  # absolute: a curve through 0 is framed as though it kept this far away
LEAST_WIDTH = 1e-9  # absolute: so that a curve that is 0 throughout has axes too


def plane_for(values: Array) -> Plane:
    """Choose a view that holds the curve and shows on which side it passes 0."""
    sizes = np.abs(values)
    least, largest = max(float(sizes.min()), LEAST_SIZE), float(sizes.max())
    if largest > WIDEST_LINEAR * least:
        exponent = 1.9 / math.log(max(largest, 1 / least))  # the least size then stands off 0
        return Plane(COMPRESSED_LIMITS, round(min(max(exponent, 0.3), 0.7), 1))
    return Plane(enclosing(np.append(values, [-0.3 * largest, 0.3 * largest + LEAST_WIDTH])))


def panel(
    subject: Subject,
    name: str,
    count: str,
    curve: DeterminantCurve | PoleCurve,
    plane: Plane,
    remark: str = "",
) -> Panel:
    """Draw the curve with a shade for each interval. `count` joins the title, with the verdict.

    The `remark` stands along the panel's lower edge.
    """
    limits, intervals = plane.limits, len(subject.intervals)
    cuts = np.minimum(np.searchsorted(curve.omega, subject.cut_omega), len(curve.omega) - 1)
    curves, cursor, size = [], [], glyphs.ENLARGED * limits.height
    for interval, (start, stop) in enumerate(pairwise(cuts)):
        points = plane.curve(curve.values[start : stop + 1], POINT_BUDGET // intervals)
        hidden, colour = paths.outside(points, limits), palette.colour(None, interval, intervals)
        is_lit = subject.selected is None or subject.selected % intervals == interval
        opacity = 1.0 if is_lit else DIMMED
        heads = paths.arrows(points, size, hidden)
        curves.append(Stroke(paths.joined(points, heads), colour, opacity))
        if hidden.any():
            edge = paths.along_edge(paths.pulled_to_edge(points, limits, 0), hidden)
            curves.append(Stroke(edge, colour, paths.EDGE_OPACITY * opacity))
    curves.append(Stroke(limits.height * glyphs.PLUS, INK))
    if subject.cursor is not None:
        point = plane.to_picture(np.array([curve.at(subject.cursor.omega)]))
        cursor = paths.pointers(0, point, limits)
    title = f"{name}, compressed" if plane.exponent else name
    if subject.view.show_verdict and count:
        title += f": {count}"
    em = SMALL if plane.exponent else NUMBERED
    captions = [Label(limits.at(0.5, 0.7 * em), remark)] if remark else []
    labeller = Labeller(limits, SMALL, curves)
    if remark:
        labeller.keep_out_of(labeller.box_of(captions[0]))
    ticks = [] if subject.is_draft else plane.ring_labels(labeller)
    return plane.panel(title, ticks=ticks, curves=curves, captions=captions, cursor=cursor, em=em)
