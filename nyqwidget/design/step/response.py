"""The step response of the closed loop, (I + L)⁻¹L, over a time that suits it.

The poles say how long it can take, and a trial run how long it does: a slow pole may hardly show.
A stable response is shown until it has settled, and an unstable one until it has plainly run away.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from nyqwidget.common.arrays import Array, frozen, largest
from nyqwidget.common.door import Illustrated
from nyqwidget.common.errors import InputError
from nyqwidget.common.formats import nice_above, show
from nyqwidget.common.printing import Sentence
from nyqwidget.common.tolerances import TINY
from nyqwidget.common.validation import numeric_array
from nyqwidget.criteria.verdict import Verdict
from nyqwidget.design.case import Case
from nyqwidget.design.modes.modes import Found, unstable_among
from nyqwidget.design.step.delayed import PROMISED, TOLERANCE, DelayedStep
from nyqwidget.design.step.rational import RationalStep

NO_MODEL = "Measured data have no step response: that needs a model, known at every frequency."
# How near to its final value a response has settled, as a share of its size, and the most periods
# of an oscillation that are shown.
IN_FULL, IN_A_PANEL = (0.005, 400), (0.02, 16)
DECAYS, GROWTHS = 12, 4  # time constants of the slowest pole, and of the fastest-growing one
SWINGS = 8  # periods of an oscillation that neither grows nor dies
ROOM = 1.15  # the span, over the time to settle
SPANS = (1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 10)  # times a power of ten
ECHOES = 15  # of the longest delay
TRIAL = np.union1d(np.geomspace(1e-6, 1, 120), np.linspace(0, 1, 160) ** 1.1)  # of the longest time
LEAST_POINTS, MOST_POINTS, POINTS_A_SWING = 400, 12_000, 24
LEAST_SAMPLES = 10
MOST_TIMES = 1_000_000


@dataclass(frozen=True, eq=False, repr=False)
class StepResponse(Illustrated):
    """What every output does after a unit step in each reference, from rest.

    Attributes
    ----------
    t : ndarray, shape (N,)
        The times, in the model's unit.
    y : ndarray, shape (N, outputs, references)
        At a jump, the value just after it. A sampled loop holds each value for one sample.
    dt : float or None
        The sample time, or None for a continuous loop.
    stable : bool
        Whether the loop is stable.
    notes : tuple of str
        Cautions, as sentences.

    Examples
    --------
    >>> import nyqwidget as nq
    >>> step = nq.analyze("2/s").step()
    >>> step
    step response of a 1×1 loop, from t = 0 to 4
    >>> nq.analyze("exp(-s)/s").step([0.5, 1.5]).y[:, 0, 0].round(3) + 0
    array([0. , 0.5])
    """

    t: Array
    y: Array
    dt: float | None
    stable: bool
    notes: tuple[str, ...] = ()

    def __repr__(self) -> str:
        size, (first, last) = self.y.shape[1], map(show, (self.t.min(), self.t.max()))
        head = f"step response of a {size}×{size} loop, from t = {first} to {last}"
        return "\n".join([head, *(f"- {x}" for x in self.notes)])


def why_none(case: Case) -> str | None:
    """Say why the loop has no step response, if it has none."""
    if not case.loop.is_analytic:
        return NO_MODEL
    if case.judgement.verdict is Verdict.ILL_POSED:
        return "An ill-posed loop has no step response: its closed loop is not proper."
    return None


class Stepper:
    """Gives one loop's response at any times. `found` are its closed-loop poles."""

    def __init__(self, case: Case, found: Found, is_rough: bool = False) -> None:
        if reason := why_none(case):
            raise InputError(reason)
        domain = case.loop.domain
        self.case, self.dt, self.poles = case, domain.dt, domain.to_s(found.poles)
        self.is_stable = case.judgement.verdict is Verdict.STABLE
        self.growth = largest(self.poles[: len(unstable_among(found.poles, domain))].real)
        self._settled, self._most_swings = IN_A_PANEL if is_rough else IN_FULL
        self.at: RationalStep | DelayedStep
        if not case.loop.delay:
            self.at = RationalStep(case)
        elif self.is_stable or len(self.poles):
            self.at = DelayedStep(case, self.growth, PROMISED if is_rough else TOLERANCE)
        else:
            raise InputError("The step response needs the rightmost pole, which was not found.")

    def response(self, given: object = None) -> StepResponse:
        t = self.times(self.span) if given is None else _read_times(given)
        y, notes = self.at(t), []
        if self.error > PROMISED:
            notes.append(
                "The loop rings too fast for so long a time, so the response is good only to "
                f"about {show(self.error, 1)}. Shorter times will be more accurate."
            )
        if not self.is_stable:
            notes.append(f"The verdict is {self.case.judgement.verdict}.")
        return StepResponse(
            frozen(t), frozen(y), self.dt, self.is_stable, tuple(map(Sentence, notes))
        )

    @property
    def error(self) -> float:
        """That of the last response."""
        return self.at.error if isinstance(self.at, DelayedStep) else 0.0

    def times(self, span: float, most: int = MOST_POINTS) -> Array:
        """Return even steps from 0 to `span`, enough for every oscillation that lasts."""
        lasting = self.poles[-self.poles.real * span < LEAST_POINTS / GROWTHS]
        swings = largest(np.abs(lasting.imag)) * span / (2 * math.pi)
        count = int(min(LEAST_POINTS * (1 + POINTS_A_SWING * swings // LEAST_POINTS), most))
        if self.dt is None:
            return np.linspace(0, span, count + 1)
        samples = math.ceil(round(span / self.dt, 6))
        stride = samples // most // 2 * 2 + 1  # odd, so that an alternating response still is
        return self.dt * np.arange(0, samples + stride, stride)

    @cached_property
    def span(self) -> float:
        """The time to show."""
        least = max(LEAST_SAMPLES * (self.dt or 0), 3 * self.case.loop.delay)
        if self.dt:
            least = max(least, self.dt * 2 * (len(self.case.loop.poles.points) - len(self.poles)))
        time = self._settling_time() if self.is_stable else self._time_to_show_growth()
        return nice_above(max(time, least) or 1.0, SPANS)

    def _settling_time(self) -> float:
        decays = -self.poles.real
        longest = DECAYS / max(decays.min(), TINY) if len(decays) else DECAYS * self.case.loop.delay
        if not longest:
            return 0.0
        trial = self.at if not self.case.loop.delay else DelayedStep(self.case, 0.0, PROMISED)
        try:
            t, y = longest * TRIAL, trial(longest * TRIAL)
        except InputError:  # the echoes outlast what can be summed: show the first of them
            return ECHOES * self.case.loop.delay
        # Each reference is seen by itself, so it is judged by its own largest output.
        sizes = np.abs(y).max(axis=(0, 1))
        unsettled = np.flatnonzero((np.abs(y - y[-1]) > self._settled * sizes).any(axis=(1, 2)))
        if not len(unsettled):
            return longest / DECAYS
        return min(ROOM * t[unsettled[-1] + 1], self._most_swings * self._period)

    def _time_to_show_growth(self) -> float:
        if not len(self.poles):
            return 0.0
        if self.growth:
            return min(GROWTHS / self.growth, self._most_swings * self._period)
        if math.isfinite(self._period):
            return SWINGS * self._period
        return DECAYS / np.abs(self.poles[self.poles != 0]).min(initial=np.inf)

    @property
    def _period(self) -> float:
        """That of the least stable pole."""
        omega = largest(np.abs(self.poles[:1].imag))
        return 2 * math.pi / omega if omega else math.inf


def _read_times(given: object) -> Array:
    t = np.atleast_1d(numeric_array(given, "The times t"))
    if t.ndim != 1 or not 0 < len(t) <= MOST_TIMES or t.imag.any() or (t.real < 0).any():
        raise InputError(f"t must be a list of up to {MOST_TIMES:,} times, none of them negative.")
    return t.real.copy()
