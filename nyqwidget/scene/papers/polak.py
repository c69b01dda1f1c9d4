"""Polak's two pictures: the region with the poles, and T(ω) with the parabola."""

import numpy as np

from nyqwidget.common.formats import counted, show
from nyqwidget.papers.polak.criterion import PolakResult
from nyqwidget.papers.polak.parabola import ratio
from nyqwidget.papers.polak.regions import is_outside
from nyqwidget.scene import palette, paths
from nyqwidget.scene.framing import enclosing
from nyqwidget.scene.glyphs import CROSS, DOT, PLUS, RING, SQUARE, place
from nyqwidget.scene.labels import Labeller
from nyqwidget.scene.plane import Plane
from nyqwidget.scene.shapes import INK, SMALL, Headline, Key, Limits, Panel, Scene, Stroke

HATCH_LINES = 70  # over a panel's height: a line every four pixels or so
LARGEST_T = 6  # that the view holds: beyond it, the parabola's tip would be too small to see
APART = 0.15  # of a height: the labels of two nearer dots can be read as each other's
LEGEND = (
    Key("▬", palette.STABLE, "the region S"),
    Key("■", palette.STABLE, "closed-loop pole"),
    Key("✕", INK, "open-loop pole"),
    Key("○", palette.colour(None), "root of D"),
    Key("━", palette.colour(0), "T(ω), ω ≥ 0"),
    Key("●", palette.colour(0), "T at ω = 0"),
    Key("●", INK, "T at ω = ∞"),
    Key("▬", palette.UNSTABLE, "T must keep out"),
)


def limits_for(test: PolakResult) -> tuple[Limits, Limits]:
    """Choose the axes of the s-plane, and those of T."""
    edge = test.region.edge(np.zeros(1))
    poles = np.concatenate([test.poles, test.open_loop_poles, test.reference, edge, [0]])
    size = float(np.abs(poles).max()) or 1.0
    s_limits = enclosing(np.append(1.2 * poles, [0.3 * size, -0.5 * size]))
    return s_limits, enclosing(np.append(test.t[np.abs(test.t) < LARGEST_T], [-1, 2 + 1.2j]))


def scene(test: PolakResult, limits: tuple[Limits, Limits]) -> Scene:
    panels = {"region": _region(test, limits[0]), "t": _ratio(test, limits[1])}
    return Scene(_headline(test), panels, LEGEND, test.notes)


def _headline(test: PolakResult) -> Headline:
    if test.certified:
        reason = "T keeps out of the parabola, so every pole is in S"
        return Headline("✓ Certified", palette.STABLE, reason)
    if test.inconclusive:
        reason = "rounding hides whether all poles are in S"
        return Headline("? Inconclusive", palette.CAUTION, reason)
    if test.s_stable:
        reason = "but not certified with this D: T enters the parabola"
        return Headline("△ S-stable", palette.CAUTION, reason)
    outside = int(np.count_nonzero(is_outside(test.poles, test.region)))
    count = f"{counted(outside, 'pole')} outside S; violation {show(test.violation, 2)}"
    reason = count if len(test.poles) else "the loop is ill-posed"
    return Headline("✗ Not S-stable", palette.UNSTABLE, reason)


def _region(test: PolakResult, limits: Limits) -> Panel:
    heights, size = np.linspace(limits.bottom, limits.top, 2 * HATCH_LINES + 1), limits.height
    edge = np.clip(test.region.edge(heights), limits.left - size, limits.right + size)
    boundary, inside = edge + 1j * heights, test.region.excess(test.poles) < 0
    closed, open_loop, reference = (
        paths.pulled_to_edge(x, limits, limits.centre)
        for x in (test.poles, test.open_loop_poles, test.reference)
    )
    curves = [
        Stroke(boundary, palette.colour(0)),
        Stroke(place(CROSS, open_loop, size), INK),
        Stroke(place(1.9 * RING, reference, size), palette.colour(None)),
        Stroke(place(1.7 * SQUARE, closed[inside], size), palette.STABLE),
        Stroke(place(1.7 * SQUARE, closed[~inside], size), palette.UNSTABLE),
    ]
    hatching = paths.lines(limits.left - size + 1j * heights[::2], boundary[::2])
    shading = [Stroke(hatching, palette.STABLE, 0.3)]
    return Plane(limits).panel("s-plane", "s", shading=shading, curves=curves)


def _ratio(test: PolakResult, limits: Limits) -> Panel:
    plane, size, (steepness, depth) = Plane(limits), limits.height, test.parabola
    heights = np.linspace(-depth, limits.top, HATCH_LINES // 2)
    half = np.sqrt((heights + depth) / steepness)
    u = np.linspace(-half[-1], half[-1], 81)
    count = len(test.omega)  # the proof's frequencies are too few for a smooth curve
    omega = np.interp(np.arange(4 * count - 3) / 4, np.arange(count), test.omega)
    boundary = test.region.edge(omega) + 1j * omega
    t = plane.to_picture(np.append(ratio(test.poles, test.reference, boundary), 1))
    hidden = paths.outside(t, limits)
    beyond = paths.along_edge(paths.pulled_to_edge(t, limits, 0), hidden)
    curves = [
        Stroke(u + 1j * (steepness * u**2 - depth), palette.UNSTABLE),
        Stroke(0.7 * size * PLUS, INK),
        Stroke(paths.joined(t, paths.arrows(t, size, hidden)), palette.colour(0)),
        Stroke(beyond, palette.colour(0), paths.EDGE_OPACITY),
        Stroke(place(DOT, t[-1:], size), INK),
        Stroke(place(1.4 * DOT, t[:1], size), palette.colour(0)),  # in its label's colour
    ]
    labeller, labels = Labeller(limits, SMALL, curves), []
    if abs(t[0] - 1) > APART * size:
        labels = labeller.beside("ω = 0", t[0], palette.colour(0)) + labeller.beside("∞", 1)
    shading = [
        Stroke(paths.lines(-half + 1j * heights, half + 1j * heights), palette.UNSTABLE, 0.3)
    ]
    title = "T = c/D along the boundary"
    return plane.panel(title, "T", shading=shading, curves=curves, labels=labels)
