"""What the s-plane can show besides the poles: the transmission zeros, and the root locus."""

import numpy as np

from nyqwidget.common.arrays import Array
from nyqwidget.design.modes.root_locus import find_root_locus
from nyqwidget.design.modes.zeros import transmission_zeros
from nyqwidget.scene import palette, paths
from nyqwidget.scene.contour_map import ContourMap
from nyqwidget.scene.framing import bench_of
from nyqwidget.scene.glyphs import ENLARGED, RING, place
from nyqwidget.scene.shapes import INK, Stroke
from nyqwidget.scene.subject import Subject, remembered

QUICK_ORDER = 8  # poles of a rational loop: with more, these wait until the hand rests


def zeros_of(subject: Subject) -> Array | None:
    study = subject.case.study
    if subject.loop.is_rational:
        return remembered(study, transmission_zeros, lambda: transmission_zeros(study, None))
    return subject.lasting(
        transmission_zeros, lambda: transmission_zeros(study, subject.closed.box)
    )


def zeros(subject: Subject, mapping: ContourMap) -> list[Stroke]:
    if not _is_wanted(subject, "zeros") or (found := zeros_of(subject)) is None:
        return []
    drawn = mapping.clear_of_contour(found, 0)
    return [Stroke(place(1.4 * RING, drawn, ENLARGED * mapping.limits.width), INK)]


def root_locus(subject: Subject, mapping: ContourMap) -> list[Stroke]:
    if not (_is_wanted(subject, "root_locus") and subject.view.show_verdict):
        return []
    study, span = subject.case.study, bench_of(subject).spans["gain"]
    if (locus := remembered(study, span, lambda: find_root_locus(study, *span))) is None:
        return []
    starts, stops = mapping.to_picture(locus.starts), mapping.to_picture(locus.stops)
    signs = np.sign(locus.gains)
    return [
        Stroke(paths.lines(starts[signs == sign], stops[signs == sign]), colour)
        for sign, colour in palette.LOCUS.items()
    ]


def _is_wanted(subject: Subject, overlay: str) -> bool:
    if overlay not in subject.view.overlays:
        return False
    is_quick = subject.loop.is_rational and len(subject.loop.poles.points) <= QUICK_ORDER
    return not subject.earlier or subject.earlier.case.study is subject.case.study or is_quick
