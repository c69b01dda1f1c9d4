"""Integrate one of Huang's differential equations along the contour, by his variable-step rule.

The step is halved when the slope dλ/dt changes by more than an upper bound from one point to the
next, and doubled when every change is below a lower one. His t is ω itself, which suits loops
that live near 1 rad/s. Here t is measured against the distance to the nearest pole, and the slope
against the larger of |λ| and the critical point, so that the same bounds serve at every scale.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from typing import Protocol

import numpy as np

from nyqwidget.arrays import Array
from nyqwidget.loci.matching import match
from nyqwidget.loci.spectrum import pair_differences
from nyqwidget.loci.trace import Trace
from nyqwidget.progress import report
from nyqwidget.systems import noise

SPACING = 0.25  # the length in t of an interval of the output grid
FIRST_STEPS = {"euler": 128, "rk4": 4}  # in an interval
MAX_STEPS_AN_INTERVAL = 4096
MAX_STEPS = 400_000
TOO_CLOSE = 1e-3  # Huang's difference check, relative to the eigenvalues' size
MAX_DRIFT = 0.03
TWIN_SPLIT = 1e-6


class Flow(Protocol):
    """A differential equation whose state has the eigenvalues as its first row."""

    def start(self, matrix: Array) -> Array: ...
    def rate(self, state: Array, matrix: Array, slope: Array) -> Array: ...
    def normalise(self, state: Array) -> Array: ...


@dataclass(frozen=True)
class StepRule:
    lower: float = 1e-6
    upper: float = 1e-2
    integrator: str = "euler"


def integrate(flow: Flow, rule: StepRule, direct: Trace, critical: float) -> Trace:
    """Trace again by integration, giving values at the frequencies of `direct`.

    The direct eigenvalues measure the error. A QR restart follows each exceptional point, and any
    drift past MAX_DRIFT: an error made where |λ| is huge would otherwise swamp the rest.
    """
    points = direct.contour.points(direct.omega[np.isfinite(direct.omega)])
    stepper = _Stepper(flow, rule, direct, 1.0 if math.isinf(critical) else abs(critical))
    values, errors = direct.values.copy(), np.zeros(direct.values.shape)
    twins = (direct.values[:, :, None] == direct.values[:, None, :]).mean(axis=0) > 0.5
    exceptional = _is_exceptional(direct, twins)
    state, starts = None, 0
    with np.errstate(all="ignore"):
        for k in range(len(direct.omega) - 2):  # the last point is an end of the contour: QR
            report(k, len(direct.omega) - k)
            if exceptional[k] or exceptional[k + 1]:
                state = None
                continue
            if state is None:
                state, starts = stepper.start(points[k], direct.values[k]), starts + 1
            state = stepper.cross(state, points[k], points[k + 1])
            if state is None:
                errors[k + 1] = np.inf if stepper.steps > MAX_STEPS else 0
                continue
            state = state[:, match(direct.values[k + 1], state[0])].copy()
            values[k + 1] = noise.cluster_means(state[0], twins)
            errors[k + 1] = np.abs(values[k + 1] - direct.values[k + 1])
            if (errors[k + 1] > MAX_DRIFT * np.maximum(np.abs(values[k + 1]), stepper.unit)).any():
                state = None
    return replace(
        direct, values=values, errors=errors, steps=stepper.steps, restarts=max(0, starts - 1)
    )


def _is_exceptional(direct: Trace, twins: Array) -> Array:
    distinct = ~twins[np.triu_indices(len(twins), 1)]
    gaps = np.abs(pair_differences(direct.values))[:, distinct]
    # Branches may run close all along; what marks an exceptional point is a gap that collapses.
    exceptional = (gaps <= 1e-3 * TOO_CLOSE * np.median(gaps, axis=0)).any(axis=1)
    exceptional &= (gaps <= TOO_CLOSE * np.abs(direct.values).max(axis=1, keepdims=True)).any(
        axis=1
    )
    exceptional[:-1] |= np.isin(np.arange(len(direct.shares)), direct.knots)
    return exceptional


class _Stepper:
    def __init__(self, flow: Flow, rule: StepRule, direct: Trace, unit: float) -> None:
        self.flow, self.rule, self.unit = flow, rule, unit
        self.loop, size = direct.spectrum.loop, direct.spectrum.size
        self.count, self.steps = FIRST_STEPS[rule.integrator], 0
        # Both equations need distinct eigenvalues. Twins are parted a little, and averaged later.
        self.parting = np.eye(size)
        if direct.spectrum.has_twins:
            self.parting += TWIN_SPLIT * np.sin(np.arange(1.0, size * size + 1) ** 2).reshape(
                size, size
            )

    def start(self, point: complex, order: Array) -> Array:
        state = self.flow.start(self.loop.evaluate(np.array([point]))[0] @ self.parting)
        return state[:, match(order, state[0])].copy()

    def cross(self, state: Array, start: complex, stop: complex) -> Array | None:
        """Integrate over one interval; None if the equation broke down on the way."""
        done = 0
        try:
            while done < self.count and self.steps <= MAX_STEPS:
                state, done = self._run(state, start, stop, done)
        except np.linalg.LinAlgError:
            return None
        return state if done == self.count and np.isfinite(state).all() else None

    def _run(self, state: Array, start: complex, stop: complex, done: int) -> tuple[Array, int]:
        """Step until the interval ends or the step changes. Returns the state and steps done."""
        stride = 2 if self.rule.integrator == "rk4" else 1
        shares = np.arange(stride * done, stride * self.count + 1) / (stride * self.count)
        matrices, slopes = self.loop.with_derivative(start + (stop - start) * shares)
        matrices, slopes = (
            matrices @ self.parting,
            slopes @ self.parting * ((stop - start) / SPACING),
        )
        step, sizes = SPACING / self.count, np.maximum(np.abs(state[0]), self.unit)
        rate = self.flow.rate(state, matrices[0], slopes[0])
        for i in range(stride, len(shares), stride):
            mean_rate = rate
            if stride == 2:
                second = self.flow.rate(state + step / 2 * rate, matrices[i - 1], slopes[i - 1])
                third = self.flow.rate(state + step / 2 * second, matrices[i - 1], slopes[i - 1])
                fourth = self.flow.rate(state + step * third, matrices[i], slopes[i])
                mean_rate = (rate + 2 * (second + third) + fourth) / 6
            ahead = self.flow.normalise(state + step * mean_rate)
            rate_ahead = self.flow.rate(ahead, matrices[i], slopes[i])
            change = np.abs(((rate_ahead[0] - rate[0]) / sizes).view(float)).max()
            self.steps += 1
            if change > self.rule.upper and self.count < MAX_STEPS_AN_INTERVAL:
                self.count *= 2
                return state, 2 * done
            state, rate, done = ahead, rate_ahead, done + 1
            if change < self.rule.lower and done % 2 == 0:
                self.count //= 2
                return state, done // 2
        return state, done
