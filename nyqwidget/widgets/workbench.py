"""Where the explorer's sliders stand, the perturbation if there is one, and the loop they make."""

from collections.abc import Mapping

from nyqwidget.analysis import result_of
from nyqwidget.criteria.options import read_options
from nyqwidget.design.family import Family, loop_names, read_listed
from nyqwidget.design.robustness.perturbation import as_model
from nyqwidget.result import Result, case_of
from nyqwidget.scene.bench import Atlas, Bench
from nyqwidget.scene.framing import gain_range, own_gain_range
from nyqwidget.systems.system import System
from nyqwidget.widgets.sliders import Position, Positions, moved
from nyqwidget.widgets.traits import Traits


class Workbench:
    """It reads the traits, and never assigns to them."""

    def __init__(self, traits: Traits) -> None:
        self.traits, self.atlas = traits, Atlas()
        self.parameters, self.gain = Positions(), moved("gain", traits.gain, None)
        self.loops = Positions()  # each loop's own gain
        self.change: tuple[System, str] | None = None  # the perturbation, and where it is applied
        self.is_for_design = False

    def take_loop_gains(self, given: object) -> tuple[float, ...] | None:
        """Move the loops' own sliders, and return the new value of `loop_gains`."""
        listed = [1.0] * len(self.loops) if given is None else read_listed(given)
        names = loop_names(len(listed))
        self.loops.assign(dict(zip(names, listed, strict=True)))
        return None if given is None else tuple(self.loops[name].value for name in names)

    def family(self, params: Mapping[str, float]) -> Family:
        t = self.traits
        options = read_options(
            t.method, t.indent, t.step_bounds, t.integrator, t.unstable_poles, t.axis_poles
        )
        given = t.plant, t.controller
        return Family(given, options, params, t.gain, t.dt, t.loop_gains, self.change)

    def analyze(self, params: Mapping[str, float]) -> Result:
        return result_of(self.family(params))

    def perturb(self) -> None:
        """Find the perturbation when it is asked for. It then stays, while the sliders move."""
        traits = self.traits
        if not traits.perturbed:
            self.change = None
        elif self.change is None:
            result = self.analyze(traits.params)
            margin = result.disk_margin(at=traits.margin_at)
            self.change = as_model(margin, case_of(result).loop.domain), margin.at

    def fit(self, result: Result, count: int) -> None:
        """Choose the gains' ranges for a new loop with `count` channels, where none were given."""
        if not self.gain.is_bounded:
            self.gain = Position(result.gain, gain_range(result, self.traits.show_verdict))
        span = own_gain_range(result, self.traits.show_verdict)
        for name in loop_names(count):
            value, _, is_bounded = self.loops.get(name) or Position(1.0, span)
            if not is_bounded:
                self.loops[name] = Position(value, span.holding(value))

    def bench(self, family: Family, count: int, is_live: bool) -> Bench:
        """Return what the scene is to know of the sliders."""
        # Those that were given a range come first, so that a map is over them.
        ordered = sorted(self.parameters.items(), key=lambda item: not item[1].is_bounded)
        spans = {name: position.span for name, position in ordered if name in family.params}
        spans.setdefault("gain", self.gain.span)
        spans |= {name: self.loops[name].span for name in loop_names(count * (count > 1))}
        options = family.options._replace(method="adaptive")
        family = family._replace(options=options, loop_gains=family.loop_gains or (1.0,) * count)
        return Bench(family, spans, self.atlas, is_live, self.is_for_design)
