"""Theorem B's pictures: the slit half-plane, and each eigenvalue's own curve."""

import numpy as np

from nyqwidget.common.formats import show
from nyqwidget.papers.barman.theorem_b import TheoremB
from nyqwidget.scene import glyphs, palette, paths
from nyqwidget.scene.framing import enclosing
from nyqwidget.scene.plane import Plane
from nyqwidget.scene.shapes import INK, LIFT, Label, Limits, Panel, Scene, Stroke
from nyqwidget.scene.wording import branch_name

CUT_COLOUR = palette.colour(None)
ON_CUT = 1e-5  # of a branch point's size: a point this near to its cut's height is on the cut
MOST_CURVES = 5  # with the slit plane, two rows of panels


def scene(shown: TheoremB) -> Scene:
    s, on_cut = shown.s, np.zeros(len(shown.s), bool)
    for _, tip in shown.cuts:
        on_cut |= (np.abs(s.imag - tip.imag) < ON_CUT * abs(tip)) & (s.real < 1.01 * tip.real)
    panels = {"cuts": _slit_plane(shown)}
    limits = enclosing(np.append(shown.values, [-1.3, 0.3]))
    for i, curve in enumerate(shown.values.T[:MOST_CURVES]):
        curves = [
            Stroke(paths.joined(curve, paths.arrows(curve, limits.height)), palette.colour(i)),
            Stroke(np.where(on_cut, curve, LIFT), CUT_COLOUR),
            Stroke(-1 + limits.height * glyphs.PLUS, palette.UNSTABLE),
        ]
        count = "through −1" if (turns := shown.counts[i]) is None else f"C = {show(turns)}"
        title = f"{branch_name(i)}: {'inconclusive' if shown.doubt else count}"
        panels[f"curve {i}"] = Plane(limits).panel(title, "λ", curves=curves)
    return Scene(None, panels)


def _slit_plane(shown: TheoremB) -> Panel:
    """Sketch the contour, with the two sides of each cut drawn well apart."""
    reach = 1.6 * float(np.abs(shown.branch_points).max(initial=0) or 1)
    limits, gap = Limits.about(0.45 * reach, 1.1 * reach), 0.025 * reach
    slits = [
        np.array([a - 1j * gap, b + gap - 1j * gap, b + gap + 1j * gap, a + 1j * gap])
        for a, b in shown.cuts
    ]
    arc = reach * np.exp(1j * np.linspace(1, -1, 50) * np.pi / 2)
    path = np.concatenate([[-1j * reach], *slits, arc])
    curves = [
        Stroke(paths.joined(path, paths.arrows(path, limits.height, phase=0.25)), INK),
        Stroke(paths.joined(*slits), CUT_COLOUR),
        Stroke(glyphs.place(glyphs.DIAMOND, shown.branch_points, limits.height), palette.UNSTABLE),
    ]
    labels = [Label(x + 0.15j * reach, "branch point") for x in shown.branch_points[:1]]
    title = "The contour, with its cuts"
    return Panel(title, limits, ("Re s", "Im s"), curves=curves, labels=labels)
