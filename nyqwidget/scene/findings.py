"""The sentences that go with the panels and overlays which the user has opened."""

from nyqwidget.common.formats import show
from nyqwidget.design.robustness.disk import DiskMargin, margin_in_words
from nyqwidget.design.robustness.perturbation import why_not
from nyqwidget.scene import roots
from nyqwidget.scene.loci.bands import bands_of
from nyqwidget.scene.subject import Subject


def findings(subject: Subject) -> list[str]:
    view, found = subject.view, []
    if view.show_verdict and "sensitivity" in view.panels:
        found.append(_disk_margin(subject))
    if view.show_verdict and "gershgorin" in view.overlays and "loci" in view.panels:
        found.append(subject.spell(_bands(subject)))
    if "contour" in view.panels and {"zeros", "root_locus"} & set(view.overlays):
        found += _roots(subject)
    return found


def margin_of(subject: Subject) -> DiskMargin:
    at = subject.view.margin_at
    return subject.lasting((DiskMargin, at), lambda: subject.result.disk_margin(at=at))


def _disk_margin(subject: Subject) -> str:
    if not subject.result.stable:
        return f"No disk margin: the loop is {subject.result.verdict}."
    if subject.is_draft:
        return "Disk margin: wait…"
    margin = margin_of(subject)
    which, allows = margin_in_words(margin)
    reason = why_not(margin, subject.loop.domain) if subject.bench else None
    return " ".join([f"{which.capitalize()}: {allows}.", *margin.notes, *filter(None, [reason])])


def _bands(subject: Subject) -> str:
    if subject.is_draft:
        return "Gershgorin bands: wait…"
    by, peaks, turns = bands_of(subject)
    listed = " and ".join(show(x, 3) for x in peaks) if len(peaks) <= 2 else show(max(peaks), 3)
    if turns is not None:
        return (
            f"No Gershgorin band holds −1 (by {by}, radius over distance peaks at {listed}), so "
            f"the diagonal's own turns settle C = {show(turns)}."
        )
    if max(peaks) >= 1:
        return "A Gershgorin band holds −1, so the bands do not settle the count."
    return "The Gershgorin bands miss −1 where they are known, but do not settle the count."


def _roots(subject: Subject) -> list[str]:
    if not subject.loop.is_analytic:
        return ["Data give no zeros and no root locus."]
    if "zeros" not in subject.view.overlays or subject.is_draft:
        return []
    if (zeros := roots.zeros_of(subject)) is None:
        return ["The transmission zeros could not be found."]
    where = " as far out as the poles that are drawn" if subject.loop.delay else ""
    return [] if len(zeros) else [f"The loop has no transmission zeros{where}."]
