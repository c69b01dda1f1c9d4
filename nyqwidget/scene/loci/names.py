"""Name the critical point and the branches, each where there is room beside it."""

import numpy as np

from nyqwidget.scene import wording
from nyqwidget.scene.labels import Labeller
from nyqwidget.scene.loci.strands import Strands
from nyqwidget.scene.shapes import Label
from nyqwidget.scene.subject import Subject

MOST_NAMED = 6  # branches; with more, the names hide the curves
ALONG = np.array([0.5, 0.35, 0.65, 0.2, 0.8, 0.1, 0.9])  # a branch's half ω > 0, best first


def critical_point(strands: Strands, labeller: Labeller) -> list[Label]:
    """Keep its name nearer to it than to the origin, which it would otherwise seem to name."""
    places = labeller.round_about(strands.name, strands.critical, reach=2.6)
    return labeller.put(strands.name, places[np.abs(places - strands.critical) < np.abs(places)])


def branches(subject: Subject, strands: Strands, labeller: Labeller) -> list[Label]:
    if not 1 < subject.branches <= MOST_NAMED:
        return []
    labels, half = [], strands.closed[strands.rows[len(strands.rows) // 2] :]
    travelled = np.abs(np.diff(half, axis=0)).cumsum(axis=0)
    for branch in range(subject.branches):
        colour = subject.colour(branch, len(subject.intervals) - 1)
        rows = travelled[:, branch].searchsorted(ALONG * travelled[-1, branch])
        name = wording.branch_name(branch)
        tries = (labeller.beside(name, at, colour, reach=0.9) for at in half[rows, branch].tolist())
        labels += next(filter(None, tries), [])
    return labels
