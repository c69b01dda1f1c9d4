"""The ranges of sliders, for the widgets, saved pages and tuning alike."""

from __future__ import annotations

import math
from typing import NamedTuple

from nyqwidget.common.errors import InputError, quote
from nyqwidget.common.formats import nice_above, tidy
from nyqwidget.common.validation import real_number
from nyqwidget.input.symbolic import plain_number

POSITIONS = 250  # steps along a slider, at most: enough for a drag to look smooth
BROWSER_ROUNDING = 1e-14  # of the lower end: the round-off in adding a slider's steps to it
REACH = 3  # a slider that was given no range runs to about this many times its value


class Range(NamedTuple):
    """The two ends of a slider."""

    low: float
    high: float

    @property
    def step(self) -> float:
        return nice_above((self.high - self.low) / POSITIONS)

    def snap(self, value: float) -> float:
        """Return 0 for the 1e-16 or so that a browser reaches by steps from a negative end."""
        return 0.0 if abs(value) < BROWSER_ROUNDING * -self.low else value

    def nearest_step(self, value: float) -> float:
        """Return the place on the slider that is nearest to a value."""
        return tidy(min(max(round(value / self.step) * self.step, self.low), self.high))

    def step_through(self, value: float, step: float) -> float:
        """Return a step near this one, of which a whole number lead from the low end to a value."""
        count = round((value - self.low) / step)
        is_reached = value in self or self.snap(tidy(self.low + count * step)) == tidy(value)
        return step if is_reached else (value - self.low) / max(count, 1)

    def holding(self, value: float) -> Range:
        """Return this range, widened if it must be."""
        if self.low <= value <= self.high:
            return self
        end = math.copysign(nice_above(abs(value)), value) if value else 0.0
        return Range(min(self.low, end, value), max(self.high, end, value))


def read_slider(name: str, given: object) -> tuple[Range | None, float]:
    """Read (min, max, start), (min, max) or a number alone, which leaves the range open."""
    if not isinstance(given, tuple | list):
        return None, real_number(plain_number(given), f"The value of {quote(name)}")
    if len(given) not in (2, 3):
        raise InputError(f"Give {quote(name)} as a number, (min, max) or (min, max, start).")
    low, high, *start = (real_number(plain_number(x), f"The range of {quote(name)}") for x in given)
    value = start[0] if start else (low + high) / 2
    if not (low < high and low <= value <= high):
        raise InputError(
            f"The range of {quote(name)} needs min < max, with the start between them."
        )
    return Range(low, high), value


def range_around(value: float) -> Range:
    """Return a range from 0 to well past a value, or from −1 to 1 for 0 itself."""
    end = nice_above(REACH * abs(value)) if value else 1.0
    return Range(0.0 if value > 0 else -end, 0.0 if value < 0 else end)
