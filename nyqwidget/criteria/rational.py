"""A rational loop: the closed-loop poles check the count."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from nyqwidget.arrays import Array
from nyqwidget.criteria.model import ModelStudy
from nyqwidget.criteria.options import Options
from nyqwidget.criteria.study import critical_point
from nyqwidget.criteria.verdict import Judgement
from nyqwidget.loci import crossings
from nyqwidget.loci.adaptive import trace_adaptively
from nyqwidget.loci.contour import Contour
from nyqwidget.loci.demands import for_count
from nyqwidget.loci.seeds import seed_frequencies
from nyqwidget.loci.spectrum import Spectrum
from nyqwidget.loci.trace import Trace
from nyqwidget.systems.exact.numbers import exact
from nyqwidget.systems.feedback import close_loop
from nyqwidget.systems.poles import Poles
from nyqwidget.systems.system import System
from nyqwidget.systems.transfer import TransferMatrix


class RationalStudy(ModelStudy):
    near_probes: tuple[float, ...] = (30, 1e3, 1e5)

    def __init__(self, loop: System, options: Options) -> None:
        super().__init__(loop, options)
        self.feedback = close_loop(loop)
        self._guides = np.empty(0, complex)
        if self.feedback.is_exact:
            self.resolution = 1e-10
            self.far_probes = self.near_probes = (1e5, 1e30)

    def closed_loop(self, gain: float) -> Poles | None:
        return self.feedback.poles(gain)

    def judge_with(self, gain: float, closed: Poles) -> Judgement:
        self._guides = self._guides if len(self._guides) else closed.points
        return replace(super().judge_with(gain, closed), closed_loop_poles=closed.points)

    def check(self, trace: Trace, gain: float, closed: Poles, unstable: int) -> bool:
        return unstable == closed.unstable

    def magnify(self, contour: Contour, gain: float, closed: Poles) -> tuple[Trace, int] | None:
        """Trace L + I/gain, formed exactly, about the origin: adding 1 to λ would round it away."""
        if not (self.feedback.is_exact and isinstance(self.loop, TransferMatrix) and gain):
            return None
        shifted = self.loop.plus_identity(1 / exact(gain))
        seeds = seed_frequencies(self.loop, contour, closed.points, 0.05)
        trace = trace_adaptively(Spectrum(shifted), contour, seeds, 0.0, counting=True)
        if not np.abs(trace.values).min() > 0 or for_count(trace.values, 0.0).max() > 2:
            return None
        critical = critical_point(gain)
        values = trace.values + critical
        # Keep each point on its own side of -1, so that the curve returned turns as counted.
        lost = (values.real == critical) & (trace.values.real != 0)
        values.real[lost] = np.nextafter(critical, np.copysign(np.inf, trace.values.real[lost]))
        return replace(trace, spectrum=self.spectrum, values=values), trace.turns_about(0.0)

    def is_stable(self, gain: float) -> bool:
        if not gain:
            return not (self.loop.poles.unstable or self.loop.poles.on_boundary)
        return not self.loop.poles.doubt and self.feedback.is_stable(gain)

    def can_tell(self, gain: float) -> bool:
        if self.feedback.is_exact:
            return True
        closed = self.closed_loop(gain)
        return closed is not None and not (closed.on_boundary or closed.doubt)

    def is_stable_at_crossing(self, gain: float) -> bool:
        if not (gain and self.is_stable(gain)):
            return self.is_stable(gain)
        # The crossing is known only to rounding, so look for a pole that comes in and turns back.
        below, at, above = (self._stability_margin(gain * (1 + x)) for x in (-1e-4, 0, 1e-4))
        return at >= 0.01 * min(below, above)

    def _stability_margin(self, gain: float) -> float:
        closed = self.closed_loop(gain)
        return (
            -math.inf
            if closed is None
            else -float(self.loop.domain.margin(closed.points).max(initial=-1e300))
        )

    def gain_limits(self) -> list[float]:
        """Return the ill-posed gains: z = ∞ is not on a sampled loop's contour."""
        if self.loop.domain.dt is None:
            return []
        ends = self.spectrum.at_infinity()
        return (-1 / ends[(ends != 0) & (np.abs(ends.imag) <= 1e-9 * np.abs(ends))].real).tolist()

    def make_sweep(self) -> tuple[Trace, Array]:
        contour = self.sweep_contour()
        spacing = 0.15 if self.spectrum.size <= 2 else 0.3
        # Without exact algebra no zeros are known and no far gain can be probed, so look further.
        guides, reach = (np.empty(0), 3e3) if self.feedback.is_exact else (self._guides, 1e6)
        seeds = seed_frequencies(self.loop, contour, guides, spacing, reach)
        return crossings.sweep(self.spectrum, contour, seeds)
