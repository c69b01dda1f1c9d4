"""det(I + L). It is computed from the matrix, so its turns about 0 are a check on C."""

from nyqwidget.common.formats import show
from nyqwidget.criteria.verdict import Verdict
from nyqwidget.papers.barman.determinants import DeterminantCurve
from nyqwidget.scene import scalar, wording
from nyqwidget.scene.plane import Plane
from nyqwidget.scene.shapes import Panel
from nyqwidget.scene.subject import Subject


def panel(subject: Subject) -> Panel:
    result, curve = subject.result, DeterminantCurve(subject.trace, subject.result.gain)
    # Where the loci have no count, nor has this curve if it meets 0 or its closure is assumed.
    stands_alone = result.verdict is Verdict.INCONCLUSIVE and subject.loop.is_rational
    turns = curve.turns if result.encirclements is not None or stands_alone else None
    count = wording.turns_about_zero(turns)
    if count and result.encirclements not in (None, turns):
        count += subject.spell(f", but C = {show(result.encirclements or 0)}")
    return scalar.panel(subject, "det(I + L)", count, curve, subject.held(_plane))


def _plane(first: Subject) -> Plane:
    return scalar.plane_for(DeterminantCurve(first.trace, first.result.gain).values)
