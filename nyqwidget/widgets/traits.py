"""The explorer's traits, which `Explorer` documents, and the groups that they fall into."""

from typing import Any

import traitlets as tr

from nyqwidget.common.validation import choice
from nyqwidget.input.examples import EXAMPLES
from nyqwidget.scene.settings import read_setting
from nyqwidget.scene.view import FIRST_VIEW, View

MODEL = ("plant", "controller", "dt", "unstable_poles", "axis_poles")  # a change makes a new loop
OPTIONS = ("method", "indent", "step_bounds", "integrator")  # a change needs a new trace
APPEARANCE = (*View._fields, "size", "fit_window", "controls")  # a change needs only a new picture
SLIDERS = ("params", "gain", "loop_gains")
MOVING = (*SLIDERS, "loci_gain", "limits")  # these change many times a second in a drag
SETTINGS = (*MODEL, *OPTIONS, *APPEARANCE, *SLIDERS, "perturbed", "example")


class Traits(tr.HasTraits):
    plant = tr.Any()
    controller = tr.Any()
    params = tr.Dict(
        help="The value of each parameter. Assign (min, max, start) to set a range too."
    )
    gain = tr.Any(1.0)
    loop_gains = tr.Any()
    perturbed = tr.Bool(False, help="Whether the disk margin's worst perturbation is applied.")
    dt = tr.Any()
    unstable_poles = tr.Any()
    axis_poles = tr.Any()
    method = tr.Any("adaptive")
    indent = tr.Any("left")
    step_bounds = tr.Any()
    integrator = tr.Any("euler")
    example = tr.Any(help="The name of the example shown, or None.")

    panels = tr.Any(FIRST_VIEW.panels)
    colour_by = tr.Any(FIRST_VIEW.colour_by)
    compressed = tr.Any()
    winding = tr.Any(False)
    selected = tr.Any()
    cursor = tr.Any()
    limits = tr.Any()
    loci_gain = tr.Any()
    highlight = tr.Any(())
    show_verdict = tr.Any(True)
    overlays = tr.Any(())
    reference = tr.Any(FIRST_VIEW.reference)
    margin_at = tr.Any(FIRST_VIEW.margin_at)
    map_over = tr.Any()
    size = tr.Int(345, min=200, max=2000, help="Each panel's height in pixels, once assigned.")
    fit_window = tr.Bool(True, help="Whether the panels scale with the window, and ignore size.")
    controls = tr.Bool(True, help="Whether the menu, editor and sliders are shown.")

    result: Any = tr.Any(read_only=True)
    error = tr.Unicode(read_only=True)

    @tr.validate(*View._fields)
    def _valid_view(self, proposal: Any) -> Any:
        return read_setting(proposal.trait.name, proposal.value)

    @tr.validate("size")
    def _valid_size(self, proposal: Any) -> int:
        self.fit_window = False  # here and not in an observer, as the size may equal the default
        return proposal.value

    @tr.validate("example")
    def _valid_example(self, proposal: Any) -> Any:
        return None if proposal.value is None else choice("example", proposal.value, EXAMPLES)
