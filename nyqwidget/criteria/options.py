"""The choices that shape an analysis, checked once."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from nyqwidget.common.errors import InputError, quote
from nyqwidget.common.limits import MAX_STATES
from nyqwidget.common.validation import choice, numeric_array
from nyqwidget.loci.contour import LEFT, RIGHT
from nyqwidget.loci.huang.stepping import FIRST_STEPS, StepRule
from nyqwidget.loci.tracers import TRACERS

METHODS = tuple(TRACERS)
SIDES = {"left": LEFT, "right": RIGHT}


class Options(NamedTuple):
    method: str
    indent: str
    rule: StepRule
    unstable_poles: int | None  # as stated for measured data
    axis_poles: tuple[float, ...]

    @property
    def side(self) -> int:
        return SIDES[self.indent]


def read_options(
    method: object,
    indent: object,
    step_bounds: object,
    integrator: object,
    unstable_poles: object,
    axis_poles: object,
) -> Options:
    rule = StepRule(*_bounds(step_bounds), choice("integrator", integrator, FIRST_STEPS))
    return Options(
        choice("method", method, METHODS),
        choice("indent", indent, SIDES),
        rule,
        _count(unstable_poles),
        _frequencies(axis_poles),
    )


def _bounds(given: object) -> tuple[float, float]:
    if given is None:
        return StepRule.lower, StepRule.upper
    bounds = numeric_array(given, "step_bounds")
    if bounds.shape != (2,) or bounds.imag.any() or bounds.min() <= 0 or bounds[0] == bounds[1]:
        raise InputError(
            "step_bounds must be two different positive numbers, such as (1e-6, 1e-2)."
        )
    return float(bounds.real.min()), float(bounds.real.max())


def _count(given: object) -> int | None:
    if given is None:
        return None
    if not isinstance(given, int | np.integer) or not 0 <= given <= MAX_STATES:
        raise InputError(
            f"unstable_poles must be a whole number from 0 to {MAX_STATES}, not {quote(given)}."
        )
    return int(given)


def _frequencies(given: object) -> tuple[float, ...]:
    if given is None:
        return ()
    omega = numeric_array(given, "axis_poles").ravel()
    if omega.imag.any() or (omega.real < 0).any() or len(omega) > 100:
        raise InputError(
            "axis_poles lists up to 100 frequencies ω ≥ 0 in rad/s: 0 for an integrator, "
            "ω for a pair at ±jω, each repeated by its multiplicity."
        )
    return tuple(sorted(omega.real.tolist()))
