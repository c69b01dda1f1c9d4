"""Γ_D, the image of the contour under the pole polynomial. It turns −P times about 0."""

from nyqwidget.papers.barman.determinants import PoleCurve
from nyqwidget.scene import scalar, wording
from nyqwidget.scene.plane import Plane
from nyqwidget.scene.shapes import Label, Limits, Panel
from nyqwidget.scene.subject import Subject

REMARK = "÷ a stable polynomial"  # which keeps the curve finite, and adds no turns
ROOM_FOR_REMARK = 0.1  # of the view's height, on each side


def panel(subject: Subject) -> Panel:
    if not subject.loop.is_analytic:
        excuse = Label(0j, "Γ_D needs a model, not data")
        return Panel("Γ_D", Limits.about(0, 1), None, labels=[excuse])
    if subject.earlier and _depends_on(subject.earlier) == _depends_on(subject):
        return subject.earlier.once(panel)
    curve = PoleCurve(subject.trace)
    count = wording.turns_about_zero(curve.turns)
    return scalar.panel(subject, "Γ_D", count, curve, subject.held(_plane), REMARK)


def _depends_on(subject: Subject) -> tuple[object, ...]:
    """Most sliders move no open-loop pole, and so leave this panel as it was."""
    poles = subject.loop.poles
    places = poles.points.tobytes(), subject.cut_omega.tobytes()
    return places, poles.doubt, subject.contour.indentations, subject.view


def _plane(first: Subject) -> Plane:
    plane = scalar.plane_for(PoleCurve(first.trace).values)
    return plane._replace(limits=plane.limits.grown(ROOM_FOR_REMARK * plane.limits.height))
