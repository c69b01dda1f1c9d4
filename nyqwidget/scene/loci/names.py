"""The words in the λ-plane: the names of the critical point and the branches, and the tally."""

import numpy as np

from nyqwidget.common.tolerances import ROUND_OFF
from nyqwidget.scene import wording
from nyqwidget.scene.labels import Labeller
from nyqwidget.scene.loci.crossings import Crossing
from nyqwidget.scene.loci.insets import passes_through
from nyqwidget.scene.loci.strands import Strands
from nyqwidget.scene.shapes import FAINT, Label, Stroke
from nyqwidget.scene.subject import Subject

MOST_NAMED = 6  # branches; with more, the names hide the curves
# Where the critical point's name may stand, in heights from it: near first, and above before below.
_WAYS = np.exp(1j * np.radians([130, 90, 50, 110, 70, 150, -130, -90, -50, -110, -70, -150]))
ROUND_CRITICAL = np.outer(np.arange(0.055, 0.3, 0.012), _WAYS).ravel()
FAR_OFF, OFF_THE_CIRCLE = 0.085, 0.04
ALONG = np.array([0.5, 0.35, 0.65, 0.2, 0.8, 0.1, 0.9])  # a branch's half ω > 0, best first


def critical_point(strands: Strands, labeller: Labeller) -> list[Label]:
    """Keep its name off the unit circle if it can, and nearer to it than to the origin."""
    height = strands.plane.limits.height
    places = strands.critical + height * ROUND_CRITICAL
    is_near = np.abs(ROUND_CRITICAL) <= FAR_OFF
    is_best = is_near & (np.abs(np.abs(places) - 1) > OFF_THE_CIRCLE * height)
    places = np.concatenate([places[is_best], places])
    return labeller.put(strands.name, places[np.abs(places - strands.critical) < np.abs(places)])


def remark(
    subject: Subject, strands: Strands, crossings: list[Crossing], labeller: Labeller
) -> list[Label]:
    """Say in the corner what the marks alone do not show: a label, and then its caption."""
    if passes_through(subject):
        first, second = "a locus runs", f"through {strands.name}"
    elif crossings:
        down = sum(x.goes_down for x in crossings)
        first, second = f"{down} ▼, {len(crossings) - down} ▲", f"left of {strands.name}"
    else:
        return []
    limits = strands.plane.limits
    (label,) = labeller.nearest(first, limits.at(0.14, 0.965))
    below = label.at - (0.03 + 0.055j) * limits.height
    return [label, *labeller.nearest(second, below, layer="captions")]


def leaders(strands: Strands, labels: list[Label]) -> list[Stroke]:
    """Draw a thin line to the critical point from its name, if that had to stand far off."""
    height, strokes = strands.plane.limits.height, []
    for label in labels:
        arm = label.at - strands.critical
        if abs(arm) > FAR_OFF * height:
            ends = np.array([0.02 * height, abs(arm) - 0.035 * height]) * arm / abs(arm)
            strokes.append(Stroke(strands.critical + ends, FAINT))
    return strokes


def branches(subject: Subject, strands: Strands, labeller: Labeller) -> list[Label]:
    if not 1 < subject.branches <= MOST_NAMED:
        return []
    labels, half = [], strands.closed[strands.rows[len(strands.rows) // 2] :]
    travelled = np.abs(np.diff(half, axis=0)).cumsum(axis=0)
    for branch in range(subject.branches):
        colour = subject.colour(branch, len(subject.intervals) - 1)
        name, values = wording.branch_name(branch), strands.values[:, branch]
        if np.abs(values - values[0]).max() <= ROUND_OFF:  # it has no curve to be seen
            name += f" = {wording.eigenvalue(complex(values[0]), 3)}"
            labels += labeller.nearest(name, half[0, branch], colour)
            continue
        rows = travelled[:, branch].searchsorted(ALONG * travelled[-1, branch])
        points, steps = half[rows, branch], half[rows + 1, branch] - half[rows, branch]
        pairs = zip(points.tolist(), steps.tolist(), strict=True)
        tries = (labeller.across(name, at, step or 1, colour, "labels") for at, step in pairs)
        labels += next(filter(None, tries), []) or labeller.beside(name, points[0], colour)
    return labels
