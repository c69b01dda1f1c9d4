"""Sliders: where each one stands, and the widgets that show it. The explorer and tuner use both."""

import math
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any, NamedTuple

import ipywidgets as w
import traitlets as tr

from nyqwidget.common.formats import tidy
from nyqwidget.common.tolerances import SAME_VALUE
from nyqwidget.input.ranges import Range, range_around, read_slider
from nyqwidget.widgets.basics import NATURAL_WIDTH, Flag, row
from nyqwidget.widgets.lifetime import close_tree
from nyqwidget.widgets.waiting import BY_HAND

READOUT = ".5"  # five significant digits


class Position(NamedTuple):
    """The state of one slider."""

    value: float
    span: Range
    is_bounded: bool = False  # whether the user gave the range


def moved(name: str, given: object, old: Position | None) -> Position:
    """Take what the user gave for a slider. A bare value keeps the range, widened to hold it."""
    span, value = read_slider(name, given)
    if span or old is None:
        return Position(value, span or range_around(value), span is not None)
    return Position(value, old.span.holding(value), old.is_bounded)


class Positions(dict[str, Position]):
    """The state of the parameters' sliders, by name."""

    def assign(self, given: Mapping[str, object]) -> None:
        """Move some sliders, or none if any value is bad."""
        self.update({name: moved(name, x, self.get(name)) for name, x in given.items()})

    def numbers(self) -> dict[str, float]:
        return {name: position.value for name, position in self.items()}


class _Slider(w.FloatSlider):
    """A slider that reaches 0 exactly, holds any value, and tells when the browser moved it.

    A browser rounds every value to a step, and sends that back as if a hand had moved it. So while
    the value lies between two steps, the step is bent to pass through it.
    """

    _bent = _unbent = math.nan

    @property
    def usual_step(self) -> float:
        return self._unbent if self.step == self._bent else self.step

    def notify_change(self, change: Any) -> None:
        with self.hold_sync():  # the step and the value must arrive together
            if change["name"] in ("value", "min", "max"):
                self._unbent = self.usual_step
                self._bent = Range(self.min, self.max).step_through(self.value, self._unbent)
                self.step = self._bent
            super().notify_change(change)

    def get_state(self, *args: Any, **kwargs: Any) -> dict[str, Any]:
        """Put the value last, or the browser would round it to the steps that it had before."""
        state = super().get_state(*args, **kwargs)
        return dict(sorted(state.items(), key=lambda item: item[0] == "value"))

    def set_state(self, sync_data: dict[str, Any]) -> None:
        if "value" in sync_data and self.step != self.usual_step:
            sync_data = {**sync_data, "value": self._meant_by(sync_data["value"])}
        with BY_HAND:
            super().set_state(sync_data)

    def _meant_by(self, value: float) -> float:
        """Tell the echo of our own value from a hand's move, which goes back to the usual steps."""
        steps = (value - self.value) / self.step
        if not math.isclose(steps, round(steps), abs_tol=SAME_VALUE):
            return value  # typed, in a front end that does not round it
        if not round(steps):
            return self.value
        return tidy(self.min + round((value - self.min) / self.usual_step) * self.usual_step)

    @tr.validate("value")
    def _validate_value(self, proposal: Any) -> float:
        return Range(self.min, self.max).snap(super()._validate_value(proposal))

    @tr.observe("value", "min")
    def _choose_format(self, _: Any) -> None:
        """The browser works its own value out again, so only a format can make it read 0."""
        self.readout_format = READOUT if self.value else ".0f"


def slider(name: str, showing: Flag, on_move: Callable[[float], object]) -> w.FloatSlider:
    """Return a slider that reports each move, but for those made while `showing`."""
    made = _Slider(description=name, readout_format=READOUT, style=NATURAL_WIDTH)
    showing.otherwise(made, lambda value: on_move(tidy(value)))
    return made


def show_slider(control: w.FloatSlider, span: Range, value: float) -> None:
    if (control.min, control.max) != span:
        with control.hold_sync(), control.hold_trait_notifications():
            control.min, control.max, control.step, control.value = *span, span.step, value
    elif tidy(control.value) != value:
        control.value = value


class Sliders:
    """A slider for each entry of a widget's trait `params`, which they assign to."""

    def __init__(self, owner: Any, positions: Positions) -> None:
        self.box = row()
        self.by_name: dict[str, w.FloatSlider] = {}
        self._owner, self._positions, self._showing = owner, positions, Flag()

    def show(self) -> None:
        values = self._owner.params
        gone = [self.by_name.pop(name) for name in list(self.by_name) if name not in values]
        with self._showing:
            for name, value in values.items():
                if name not in self.by_name:
                    self.by_name[name] = slider(name, self._showing, partial(self._move, name))
                show_slider(self.by_name[name], self._positions[name].span, value)
        if len(self.box.children) != len(values) or gone:
            self.box.children = [self.by_name[name] for name in values]
        close_tree(*gone)

    def _move(self, name: str, value: float) -> None:
        self._owner.params = {name: value}
