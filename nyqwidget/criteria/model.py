"""The generalized Nyquist criterion for a model: lay the contour, trace, count, judge.

With P open-loop poles inside the contour, and C counter-clockwise turns of all the loci about −1,
the closed loop has Z = P − C poles inside. C always comes from the traced curves. What is known of
the closed-loop poles only shapes the contour, places samples and checks the count: if the check
fails the trace is refined, and if it still fails the verdict is inconclusive.

Where a locus runs through −1 there is no C. A second contour that steps round those closed-loop
poles then counts the rest, which tells marginal from unstable.

Source: Barman and Katzenelson, "A Generalized Nyquist-type Stability Criterion for Multivariable
Feedback Systems" (1973), Theorem 3.
"""

from __future__ import annotations

import math
from abc import abstractmethod
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from nyqwidget.common.arrays import Array, some
from nyqwidget.common.tolerances import FINEST
from nyqwidget.criteria.study import Study, critical_point
from nyqwidget.criteria.verdict import Judgement, Verdict, verdict_from
from nyqwidget.loci import demands
from nyqwidget.loci.adaptive import retrace
from nyqwidget.loci.contour import LEFT, Contour, Obstacle, Room, find_obstacles, fits, indent
from nyqwidget.loci.trace import Request, Trace
from nyqwidget.loci.tracers import TRACERS
from nyqwidget.systems.poles import BOUNDARY, NO_POLES, Poles, listed
from nyqwidget.systems.rounding.noise import LINK

ILL_POSED = "det(I + L(∞)) = 0: a locus ends at −1, and the closed loop is not proper."
SAFE_ERROR = 0.3  # of the distance from −1, which leaves room for an estimate that is too low

# The sweep serves every gain, so its indentations are as small a part of the clearance as can be.
ROUND_A_RESONANCE = 1e-8  # at ω > 0, where a float then keeps half its digits for the offset
ROUND_OTHER_POLES = 1e-5  # a multiple pole's large terms swamp the other branches sooner
LARGEST_RISE = 1e-60  # radius^poles, so that the loop does not overflow on the arc


class Unsettled(Exception):
    """The evidence does not settle the count. The message says why."""


class ClosedLoop(NamedTuple):
    """What is known of the closed-loop poles at one gain: all of them, or those in some rooms."""

    gain: float
    poles: Poles
    rooms: tuple[Room, ...] = ()

    @property
    def on_boundary(self) -> Poles:
        return self.poles.select(self.poles.side == BOUNDARY)

    @property
    def landmarks(self) -> Array:
        """The poles, and each room's edge, where one that was not sought may be."""
        edges = [1j * omega - x.clearance for x in self.rooms for omega in {x.omega, -x.omega}]
        return np.append(edges, self.poles.points) if edges else self.poles.points


def _sweep_radius(obstacle: Obstacle) -> float:
    if obstacle.poles == 1 and obstacle.omega:
        return ROUND_A_RESONANCE
    return max(ROUND_OTHER_POLES, LARGEST_RISE ** (1 / obstacle.poles))


class ModelStudy(Study):
    _first: Trace | None = None  # later gains reuse it while its contour serves

    @abstractmethod
    def closed_loop(self, gain: float) -> ClosedLoop | None:
        """Return what is known of the closed loop, or None if it is ill-posed."""

    @abstractmethod
    def check(self, trace: Trace, closed: ClosedLoop, unstable: int) -> bool:
        """Confirm, by another route, the number of strictly unstable closed-loop poles."""

    def cutoff(self, gain: float) -> float:
        return np.inf

    def magnify(self, contour: Contour, closed: ClosedLoop) -> tuple[Trace, int] | None:
        """Trace and count in a way that keeps its digits near -1, if there is one."""
        return None

    def judge(self, gain: float) -> Judgement:
        if closed := self.closed_loop(gain):
            return self.judge_with(closed)
        closed = ClosedLoop(gain, NO_POLES)
        trace = self.trace(self.lay_contour(closed), closed, counting=False)
        return Judgement(Verdict.ILL_POSED, trace, notes=(ILL_POSED,))

    def judge_with(self, closed: ClosedLoop) -> Judgement:
        contour, touching = self.lay_contour(closed), NO_POLES
        if on_boundary := closed.poles.on_boundary:
            is_indented = contour.is_indented(self.frequencies_of(closed.on_boundary))
            touching = closed.on_boundary.select(~is_indented)
        doubt, is_clear = self.loop.poles.doubt or closed.poles.doubt, not len(touching.points)
        trace = self.trace(contour, closed, counting=is_clear and not doubt)
        if doubt:
            return Judgement(Verdict.INCONCLUSIVE, trace, notes=(doubt,))
        try:
            counted = trace if is_clear else self._step_round(touching, contour, closed)
            counted, turns, unstable = self.count(counted, closed)
        except Unsettled as unsettled:
            return Judgement(Verdict.INCONCLUSIVE, trace, notes=(str(unsettled),))
        verdict = verdict_from(unstable, on_boundary)
        if not on_boundary:
            return Judgement(verdict, counted, turns, unstable)
        notes = self._boundary_notes(closed.on_boundary, touching)
        return Judgement(verdict, trace, turns if is_clear else None, None, notes)

    def obstacles_beside(self, closed: ClosedLoop) -> list[Obstacle]:
        return find_obstacles(self.loop.poles, [closed.poles], self.loop.domain, closed.rooms)

    def lay_contour(self, closed: ClosedLoop) -> Contour:
        obstacles = self.obstacles_beside(closed)
        indentations = tuple(indent(obstacle, self.options.side) for obstacle in obstacles)
        if self._first and all(map(fits, self._first.contour.indentations, obstacles)):
            indentations = self._first.contour.indentations
        return Contour(self.loop.domain, indentations, self.cutoff(closed.gain))

    def trace(self, contour: Contour, closed: ClosedLoop, counting: bool) -> Trace:
        """Reuse the first trace where its contour still serves."""
        first, critical = self._first, critical_point(closed.gain)
        if first and first.contour == contour and counting:
            if first.errors is None:
                return retrace(first, critical)
            if self._is_fine_enough(first, critical):
                return first
        trace = self._trace_afresh(contour, closed, counting)
        self._first = first or trace
        return trace

    def count(self, trace: Trace, closed: ClosedLoop) -> tuple[Trace, int, int]:
        """Return a trace whose count is confirmed, its turns, and the strictly unstable poles."""
        if not all(map(fits, trace.contour.indentations, self.obstacles_beside(closed))):
            raise Unsettled(
                f"Another pole is within rounding of a pole on {self.loop.domain.boundary}, "
                "so no indentation can pass between them."
            )
        critical = critical_point(closed.gain)
        enclosed = self._enclosed_by(trace.contour, closed) if closed.poles.on_boundary else 0
        for fineness in (1, 3, None):
            turns = trace.turns_about(critical)
            unstable = self.enclosed_poles - turns - enclosed
            fine = self._is_fine_enough(trace, critical)
            if fine and unstable >= 0 and self.check(trace, closed, unstable):
                return trace, turns, unstable
            if trace.errors is not None and not fine:
                raise Unsettled(self._integration_note(trace))
            if fineness:
                trace = self._trace_afresh(trace.contour, closed, True, fineness)
        if trace.errors is None and (magnified := self.magnify(trace.contour, closed)):
            unstable = self.enclosed_poles - magnified[1] - enclosed
            if self.check(magnified[0], closed, unstable):
                return *magnified, unstable
        raise Unsettled(
            "The turns of the loci and the independent check disagree, even after refining: "
            "the loop is too ill-conditioned."
            if fine
            else "A locus passes −1 more closely than its rounding error."
        )

    def frequencies_of(self, poles: Poles) -> Array:
        return np.abs(self.loop.domain.to_s(poles.points).imag)

    def sweep_contour(self, cutoff: float = np.inf) -> Contour:
        poles, domain = self.loop.poles, self.loop.domain
        if not poles.on_boundary:
            return Contour(domain, (), cutoff)
        obstacles = find_obstacles(poles, [], domain, scale=min(self.rates.tolist(), default=1.0))
        least = LINK * poles.scatter / (domain.dt or 1)
        arcs = (indent(x, LEFT, max(_sweep_radius(x), least / x.clearance)) for x in obstacles)
        return Contour(domain, tuple(arcs), cutoff)

    def _enclosed_by(self, contour: Contour, closed: ClosedLoop) -> int:
        """Count the closed-loop poles on the boundary that the contour passes on the left."""
        omega = self.frequencies_of(closed.on_boundary)
        arcs = (x for x in contour.indentations if x.side == LEFT)
        return sum(int(np.count_nonzero(np.abs(omega - x.omega) < x.radius)) for x in arcs)

    def _trace_afresh(
        self, contour: Contour, closed: ClosedLoop, counting: bool, fineness: int = 1
    ) -> Trace:
        # With no count to make, the drawn locus is to run exactly through -1.
        through = None if counting else self.frequencies_of(closed.on_boundary)
        critical = critical_point(closed.gain)
        request = Request(self.spectrum, contour, critical, closed.landmarks, through, fineness)
        return TRACERS[self.options.method](request, self.options.rule)

    def _integration_note(self, trace: Trace) -> str:
        trouble = (
            f"broke down {trace.breakdown}. Straight lines stand for the rest of the loci"
            if trace.breakdown
            else "is too coarse to settle the count: its error is not small beside the distance "
            "from −1"
        )
        return (
            f"The {self.options.method} tracer {trouble}. Tighten step_bounds, or use "
            'integrator="rk4" or method="adaptive".'
        )

    def _step_round(self, touching: Poles, contour: Contour, closed: ClosedLoop) -> Trace:
        """Trace along a contour that also avoids the closed-loop poles on the boundary."""
        others = [self.loop.poles, closed.poles]
        obstacles = find_obstacles(touching, others, self.loop.domain, closed.rooms)
        detours = tuple(indent(obstacle, LEFT) for obstacle in obstacles)
        if not all(map(fits, detours, obstacles)):
            raise Unsettled("Closed-loop poles crowd the boundary too closely to be told apart.")
        contour = replace(contour, indentations=contour.indentations + detours)
        return self._trace_afresh(contour, closed, counting=True)

    def _is_fine_enough(self, trace: Trace, critical: float) -> bool:
        if trace.breakdown or math.isinf(critical):
            return not trace.breakdown
        distances = np.abs(trace.values - critical)
        if some(distances <= FINEST * abs(critical)):
            return False
        if trace.errors is not None and not (trace.errors < SAFE_ERROR * distances).all():
            return False
        rows = trace.omega.searchsorted(trace.contour.cutoff) + 1
        return demands.is_countable(trace.values[:rows], distances[:rows])

    def _boundary_notes(self, on_boundary: Poles, touching: Poles) -> tuple[str, ...]:
        domain, notes = self.loop.domain, []
        if len(touching.points):
            rounding = " to within rounding," if touching.blur.any() else ""
            notes.append(
                f"A locus passes through −1:{rounding} the closed loop has a pole on "
                f"{domain.boundary} at {listed(touching.points, domain)}."
            )
        if len(hidden := on_boundary.without(touching.points).points):
            notes.append(
                f"Feedback leaves a pole on {domain.boundary} at {listed(hidden, domain)}, "
                "inside the indentation."
                if self.options.side == LEFT
                else f"Indenting to the right hides a closed-loop pole on {domain.boundary} at "
                f"{listed(hidden, domain)}. P − C does not count it; indenting to the left does."
            )
        return tuple(notes)
