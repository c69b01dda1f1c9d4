"""A rational loop: the closed-loop poles check the count.

They are the roots of the closed-loop polynomial, or the eigenvalues of the closed loop's matrix, so
they owe nothing to the curves. They also answer by themselves when `gains` only asks whether one
gain is stable: by Routh's test in integers, if the model is exact.

`omega`, `points` and `values` are (K,), for K places on the loci.
"""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from nyqwidget.common.arrays import Array
from nyqwidget.common.tolerances import HUGE, SAME_VALUE
from nyqwidget.criteria.model import ClosedLoop, ModelStudy
from nyqwidget.criteria.options import Options
from nyqwidget.criteria.study import critical_point
from nyqwidget.criteria.verdict import Judgement, Verdict, verdict_from
from nyqwidget.loci.adaptive import trace_from
from nyqwidget.loci.contour import LARGEST_RADIUS, LEFT, Contour, fits, indent
from nyqwidget.loci.demands import CLEAR_OF_NOISE, for_count
from nyqwidget.loci.seeds import COARSE_SPACING, DENSE_SPACING, seed_frequencies
from nyqwidget.loci.spectrum import Spectrum, eigenvalues
from nyqwidget.loci.sweep import SWEEP_REACH, SWEEP_SPACING, Sweep, noise_at, sweep
from nyqwidget.loci.trace import Trace
from nyqwidget.systems.feedback import close_loop
from nyqwidget.systems.rounding.laurent import RING
from nyqwidget.systems.rounding.sensitivity import relative_scatter
from nyqwidget.systems.rounding.significance import SOLVER, SUSPECT, Reading, tell
from nyqwidget.systems.system import System

BOUNDED = 1e-4  # a triple eigenvalue of 0 or 1 scatters by less
EXACT_RESOLUTION = 1e-10  # a tenth of what the ends are promised to; exact algebra can test there
EXACT_PROBES = (1e5, 1e30)  # and at any gain, so these are far and all but infinite
INEXACT_PROBES = (30, 1e3, 1e5)  # in steps, to find how small a gain rounding lets one judge
INEXACT_REACH = 1e6  # of the sweep, where no zeros are known and no far gain can be probed
NUDGE = 1e-4  # of a gain: far beyond a crossing's error, yet near enough for a parabola
GRAZED = 0.01  # a pole that comes this much nearer to the boundary than when nudged has touched it


class RationalStudy(ModelStudy):
    near_probes: tuple[float, ...] = INEXACT_PROBES

    def __init__(self, loop: System, options: Options) -> None:
        super().__init__(loop, options)
        self.feedback = close_loop(loop)
        self._landmarks = np.empty(0, complex)  # the closed-loop poles of the first verdict
        self.rounding_limits_ends = not self.feedback.is_exact
        if self.feedback.is_exact:
            self.resolution = EXACT_RESOLUTION
            self.far_probes = self.near_probes = EXACT_PROBES

    @property
    def rates(self) -> Array:
        """A chain of integrators has none of its own, so the closed loop lends it some."""
        return own if len(own := super().rates) else self._rates_of(self._landmarks)

    def closed_loop(self, gain: float) -> ClosedLoop | None:
        return None if (poles := self.feedback.poles(gain)) is None else ClosedLoop(gain, poles)

    def judge_with(self, closed: ClosedLoop) -> Judgement:
        self._landmarks = self._landmarks if len(self._landmarks) else closed.landmarks
        return super().judge_with(closed)._replace(closed_loop_poles=closed.poles.points)

    def check(self, trace: Trace, closed: ClosedLoop, unstable: int) -> bool:
        return unstable == closed.poles.unstable

    def magnify(self, contour: Contour, closed: ClosedLoop) -> tuple[Trace, int] | None:
        """Trace L + I/gain, formed exactly, about the origin: adding 1 to λ would round it away."""
        if (shifted := self.feedback.shifted(closed.gain)) is None:
            return None
        seeds = seed_frequencies(self.loop, contour, closed.landmarks, DENSE_SPACING)
        trace = trace_from(seeds, Spectrum(shifted), contour, critical=0.0)
        if not np.abs(trace.values).min() > 0 or for_count(trace.values, 0.0).max() > 2:
            return None
        critical = critical_point(closed.gain)
        values = trace.values + critical
        # Keep each point on its own side of -1, so that the curve returned turns as counted.
        lost = (values.real == critical) & (trace.values.real != 0)
        values.real[lost] = np.nextafter(critical, np.copysign(np.inf, trace.values.real[lost]))
        return replace(trace, spectrum=self.spectrum, values=values), trace.turns_about(0.0)

    def verdict_at(self, gain: float) -> Verdict:
        poles = self.loop.poles
        if poles.doubt:
            return Verdict.INCONCLUSIVE
        if not gain:
            return verdict_from(poles.unstable, poles.on_boundary)
        if self.feedback.is_exact:
            return Verdict.STABLE if self.feedback.is_stable(gain) else Verdict.UNSTABLE
        if (closed := self.feedback.poles(gain)) is None:
            return Verdict.ILL_POSED
        if closed.doubt and not closed.unstable:
            return Verdict.INCONCLUSIVE
        return verdict_from(closed.unstable, closed.on_boundary)

    def stands_clear(self, omega: Array, values: Array) -> Array:
        contour, finite = self.sweep.trace.contour, np.isfinite(omega)
        points = np.full(len(omega), self._far_point)
        points[finite] = contour.points(omega[finite])
        return self._stands_clear(points, values)

    def _stands_clear(self, points: Array, values: Array) -> Array:
        if not (self.loop.rounded and len(points)):
            return np.ones(len(points), bool)
        # With the critical point half of λ away from λ, det(I + kL) changes twice as fast as λ.
        scatter = relative_scatter(self.loop, points, -1 / (values * (1 + 0.5j))) / 2
        return tell(1, scatter, np.inf, SUSPECT**2) == Reading.REAL

    @property
    def _far_point(self) -> complex:
        """A point so far out that the loop there equals its limit, but for rounding."""
        features = np.abs(np.concatenate([self.loop.poles.points, self.loop.zeros]))
        return 1j * (float(features.max(initial=self.loop.domain.origin)) or 1.0) / SOLVER

    def is_stable_at_crossing(self, gain: float) -> bool:
        if not (is_stable := self.is_stable(gain)) or not gain:
            return is_stable
        # The crossing is known only to rounding, so look for a pole that comes in and turns back.
        below, at, above = (self._stability_margin(gain * (1 + x)) for x in (-NUDGE, 0, NUDGE))
        return at >= GRAZED * min(below, above)

    def _stability_margin(self, gain: float) -> float:
        if (closed := self.feedback.poles(gain)) is None:
            return -math.inf
        return -float(self.loop.domain.margin(closed.points).max(initial=-HUGE))

    def limits_at_poles(self, gain: float) -> Array | None:
        """Rounding swamps them close to the pole, so average L(I + gain·L)⁻¹ round it instead."""
        if self.spectrum.size == 1 or not self.loop.poles.on_boundary:
            return None
        closed = self.closed_loop(gain)
        if closed is None or closed.poles.on_boundary:
            return None
        limits = []
        for obstacle in self.obstacles_beside(closed):
            widest = indent(obstacle, LEFT, LARGEST_RADIUS)
            if not fits(widest, obstacle):
                return None  # the circle would run through the scatter of the pole
            circle = 1j * widest.omega + widest.radius * RING
            values = self.spectrum.matrices(self.loop.domain.from_s(circle))
            mean = np.linalg.solve(np.eye(self.spectrum.size) + gain * values, values).mean(axis=0)
            at_pole = eigenvalues(mean)
            # A branch that the pole sweeps round has the limit 1/gain here; one of no rank has 0.
            gaps = np.abs([1 - gain * at_pole, gain * at_pole])
            at_pole = at_pole[(gaps[0] > BOUNDED) & (gaps[1] > BOUNDED**2)]
            bounded = at_pole / (1 - gain * at_pole)
            limits += bounded[np.abs(bounded.imag) <= BOUNDED * np.abs(bounded)].real.tolist()
        return np.array(limits)

    def gain_limits(self) -> list[float]:
        """Return the ill-posed gains: z = ∞ is not on a sampled loop's contour."""
        if self.loop.domain.dt is None:
            return []
        ends = self.spectrum.at_infinity()
        ends = ends[(ends != 0) & (np.abs(ends.imag) <= SAME_VALUE * np.abs(ends))].real
        if len(ends) and not self.feedback.is_exact:
            far = np.full(len(ends), self._far_point)
            noise = noise_at(self.spectrum, far[:1])
            ends = ends[(np.abs(ends) > CLEAR_OF_NOISE * noise) & self._stands_clear(far, ends)]
        return (-1 / ends).tolist()

    def make_sweep(self) -> Sweep:
        contour, is_exact = self.sweep_contour(), self.feedback.is_exact
        spacing = SWEEP_SPACING if self.spectrum.size <= 2 else COARSE_SPACING
        landmarks = np.empty(0) if is_exact else self._landmarks
        reach = SWEEP_REACH if is_exact else INEXACT_REACH
        seeds = seed_frequencies(self.loop, contour, landmarks, spacing, reach)
        return sweep(self.spectrum, contour, seeds)
