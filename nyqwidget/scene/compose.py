"""Put a scene together, from the one table of panels."""

from collections.abc import Callable, Mapping
from typing import NamedTuple

from nyqwidget.scene import wording
from nyqwidget.scene.findings import findings
from nyqwidget.scene.panels import (
    contour,
    determinant,
    gamma_d,
    loci,
    magnitude,
    phase,
    sensitivity,
    step,
)
from nyqwidget.scene.panels import map as stability_map
from nyqwidget.scene.shapes import Headline, Panel, Scene
from nyqwidget.scene.subject import Subject


class Entry(NamedTuple):
    build: Callable[[Subject], Panel]
    label: str  # beside its tick box under "more"


# Each panel, under the name that `panels=` takes, in the order in which "more" offers them.
PANELS: Mapping[str, Entry] = {
    "contour": Entry(contour.panel, "contour"),
    "loci": Entry(loci.panel, "loci"),
    "determinant": Entry(determinant.panel, "det(I + L)"),
    "gamma_d": Entry(gamma_d.panel, "Γ_D"),
    "magnitude": Entry(magnitude.panel, "magnitude"),
    "phase": Entry(phase.panel, "phase"),
    "step": Entry(step.panel, "step response"),
    "sensitivity": Entry(sensitivity.panel, "sensitivity"),
    "map": Entry(stability_map.panel, "stability map"),
}


def compose(subject: Subject) -> Scene:
    """Return the headline, panels, legend and notes that the subject's view asks for."""
    headline = None
    if subject.view.show_verdict:
        word, colour, reason = wording.headline(subject.result)
        headline = Headline(word, colour, subject.spell(reason) + wording.growth(subject))
    names = sorted(subject.view.panels, key=lambda name: name != "loci")  # it always comes first
    panels = {name: _panel(subject, PANELS[name].build) for name in names}
    notes = [*subject.once(findings), *subject.notes]
    return Scene(headline, panels, tuple(wording.legend(subject)), notes)


def _panel(subject: Subject, build: Callable[[Subject], Panel]) -> Panel:
    panel = subject.once(build)
    if subject.earlier and (earlier := subject.earlier.once(build)).limits == panel.limits:
        return panel._replace(ticks=earlier.ticks)  # a draft places none of its own
    return panel
