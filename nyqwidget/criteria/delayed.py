"""A loop with delays. It has infinitely many closed-loop poles, so they are never all computed.

The contour needs to know of them only inside its indentations, and where a locus runs through −1.
There the argument principle counts them in a small circle, which also gives a `Room` that is sure
to hold no others. `tail` says where the spirals may stop. The count is checked by integrating
tr((I + L)⁻¹L′), the logarithmic derivative of det(I + L), by Gauss–Legendre quadrature over each
interval of the trace: that takes no angles and no eigenvalues.
"""

from __future__ import annotations

import math
from contextlib import suppress

import numpy as np

from nyqwidget.common.arrays import Array, chunks
from nyqwidget.common.formats import show
from nyqwidget.common.turns import WindingUnclear, turns_round
from nyqwidget.criteria.model import ClosedLoop, ModelStudy
from nyqwidget.criteria.options import Options
from nyqwidget.criteria.study import critical_point
from nyqwidget.criteria.tail import MAX_TURNS, Tail
from nyqwidget.criteria.verdict import Judgement, Verdict
from nyqwidget.loci.contour import Room, find_obstacles
from nyqwidget.loci.seeds import seed_frequencies
from nyqwidget.loci.sweep import SWEEP_REACH, SWEEP_SPACING, Sweep, sweep
from nyqwidget.loci.trace import Trace
from nyqwidget.systems.feedback import is_well_posed
from nyqwidget.systems.poles import BOUNDARY, Poles, join
from nyqwidget.systems.system import System

ON_THE_SPOT = 1e-11  # a pole this near a circle's centre, or a locus this near −1, is there
SMALLEST_CIRCLE = 1e-40  # of the first: a feeble gain moves a pole very little, yet it does move
CLEAR_OF_BLUR = 10  # blurs: a smaller circle could run through the open-loop poles
LAST_CIRCLES = 100  # times the smallest: two steps of shrinking, both perhaps unreadable
ROUND_A_TOUCH = 1e-3  # of the distance to an open-loop pole, or of 1/delay: too small for chance
CONFIRMING = 50  # a circle this many times smaller must hold the same poles
AT_THE_ORIGIN = 1e-2  # of the radius, and so inside both circles: the touch is at ω = 0
AGREEMENT = 0.1  # turns: the quadrature errs by far less, and a miscount by a whole one
WIDER = 4  # from one cutoff to the next; a trace this much too long is still worth reusing
HOPELESS = 4  # unstable poles, beyond one for each zero: no higher gain will draw them all back
LEVEL = 1.001  # times the bound's limit: sweeping on would cover no further gains
SMALL_GAIN = 1e3  # the divisor of one more probe, towards a gain of 0
GAUSS_POINTS, GAUSS_WEIGHTS = np.polynomial.legendre.leggauss(3)


class DelayedStudy(ModelStudy):
    near_probes = (SMALL_GAIN,)

    def __init__(self, loop: System, options: Options) -> None:
        super().__init__(loop, options)
        self.obstacles = find_obstacles(loop.poles, [], loop.domain)
        self.tail = Tail(loop, self.sweep_contour())

    def closed_loop(self, gain: float) -> ClosedLoop | None:
        """Look for closed-loop poles only where it matters: inside the indentations."""
        if not is_well_posed(self.loop.at_infinity, gain):
            return None
        points, rooms, doubt = [], [], self.tail.cutoff(gain)[1]
        for obstacle in self.obstacles:
            radius = 0.5 * min(obstacle.clearance, 1 / self.loop.delay)
            smallest = max(CLEAR_OF_BLUR * obstacle.blur, SMALLEST_CIRCLE * radius)
            held, widest, narrowest = self.look_inside(obstacle, gain, radius, smallest)
            is_pinned = narrowest <= max(ON_THE_SPOT * radius, LAST_CIRCLES * smallest)
            if held is None or held < 0 or (held and not is_pinned):
                doubt = f"Rounding hides what lies near the pole at {show(obstacle.omega)} rad/s."
            else:
                points += _conjugates(obstacle.omega) * held
            # An indentation takes under half of its clearance, so it stays inside the circle.
            rooms.append(Room(obstacle.omega, 2 * widest))
        return ClosedLoop(gain, _on_boundary(points, 0.0, doubt), tuple(rooms))

    def judge_with(self, closed: ClosedLoop) -> Judgement:
        judgement = super().judge_with(closed)
        if judgement.verdict is Verdict.INCONCLUSIVE and closed.gain and not closed.poles.doubt:
            fuller = self._with_touching(closed, judgement.trace)
            if fuller.rooms != closed.rooms:
                judgement = super().judge_with(fuller)
        if judgement.verdict is Verdict.INCONCLUSIVE:
            return judgement
        note = (
            "The delayed loci spiral for ever. They stop at "
            f"{show(judgement.trace.contour.cutoff, 2)} "
            "rad/s, past which a bound on their size keeps them from reaching −1."
        )
        return judgement._replace(notes=(*judgement.notes, note))

    def cutoff(self, gain: float) -> float:
        if not is_well_posed(self.loop.at_infinity, gain):
            return self.tail.drawn_cutoff
        needed = self.tail.cutoff(gain)[0]
        if self._first and needed <= self._first.contour.cutoff <= WIDER * needed:
            return self._first.contour.cutoff
        return needed

    def can_count(self, gain: float) -> bool:
        is_posed = is_well_posed(self.loop.at_infinity, gain)
        return not is_posed or self.tail.cutoff(gain)[1] is None

    def check(self, trace: Trace, closed: ClosedLoop, unstable: int) -> bool:
        s, gain = trace.contour.s(trace.omega[:-1]), closed.gain
        identity, total = np.eye(self.spectrum.size), 0.0
        for run in chunks(len(s) - 1, 2 * identity.size):
            starts, halves = s[:-1][run, None], np.diff(s)[run, None] / 2
            points = (starts + halves * (1 + GAUSS_POINTS)).ravel()
            values, slopes = self.loop.with_derivative(points)
            try:
                rates = _trace_of_quotient(identity + gain * values, gain * slopes)
            except np.linalg.LinAlgError:  # beside a pole, the 1 is lost in entries of lower rank
                return False
            total += float(((halves * GAUSS_WEIGHTS).ravel() @ rates).imag)
        last = identity + gain * self.loop.evaluate(s[-1:])[0]
        tail = np.linalg.solve(identity + gain * self.loop.at_infinity, last)
        total -= float(np.angle(np.linalg.eigvals(tail)).sum())
        return abs(total / math.pi - trace.turns_about(critical_point(gain))) < AGREEMENT

    def make_sweep(self) -> Sweep:
        """Sweep until the gains that the sweep covers are far past recovering stability."""
        cutoff, bound = self.tail.drawn_cutoff, self.tail.bound(np.eye(self.spectrum.size))
        while True:
            contour = self.sweep_contour(cutoff)
            seeds = seed_frequencies(self.loop, contour, np.empty(0), SWEEP_SPACING, SWEEP_REACH)
            found = sweep(self.spectrum, contour, seeds)
            covered = bound[self.tail.omega >= cutoff].max(initial=bound[-1])
            fewest = self.enclosed_poles - max(map(found.trace.turns_about, (covered, -covered)))
            settled = fewest >= HOPELESS + len(self.loop.zeros) or covered <= LEVEL * bound[-1]
            cutoff *= WIDER
            if settled or WIDER * cutoff > MAX_TURNS * self.tail.turn:
                return found

    def gain_limits(self) -> list[float]:
        """Return the gains past which no bound tames the spirals, if they do not shrink."""
        return [-1 / size, 1 / size] if (size := self.tail.lasting_size()) else []

    def _with_touching(self, closed: ClosedLoop, trace: Trace) -> ClosedLoop:
        """Add the closed-loop poles at which a locus runs through -1."""
        distances = np.abs(1 + closed.gain * trace.values[:-1]).min(axis=1)
        # An indentation is off the boundary, and `closed_loop` has looked inside it.
        distances[trace.contour.is_indented(trace.omega[:-1])] = np.inf
        log_value = self.log_return_difference(closed.gain)
        while distances.min() < ON_THE_SPOT:
            omega = float(trace.omega[distances.argmin()])
            reach = np.abs(1j * omega - self.loop.poles.points).min(initial=1 / self.loop.delay)
            radius = ROUND_A_TOUCH * reach
            distances[np.abs(trace.omega[:-1] - omega) < radius] = np.inf
            omega = omega if omega > AT_THE_ORIGIN * radius else 0.0
            with suppress(WindingUnclear):
                held = turns_round(log_value, 1j * omega, radius)
                if held == turns_round(log_value, 1j * omega, radius / CONFIRMING):
                    found = _on_boundary(_conjugates(omega) * held, ON_THE_SPOT * radius)
                    rooms = (*closed.rooms, Room(omega, radius))
                    closed = ClosedLoop(closed.gain, join([closed.poles, found]), rooms)
        return closed


def _trace_of_quotient(below: Array, above: Array) -> Array:
    """Return tr(below⁻¹ · above) for two stacks: by Cramer's rule up to 2×2, if that is finite."""
    if below.shape[1] <= 2:
        with np.errstate(all="ignore"):
            if below.shape[1] == 1:
                determinants, sums = below[:, 0, 0], above[:, 0, 0]
            else:
                ((a, b), (c, d)), ((e, f), (g, h)) = below.T, above.T
                determinants, sums = a * d - b * c, a * h + d * e - b * g - c * f
            traces = sums / determinants
        if np.isfinite(traces).all() and np.isfinite(determinants).all():
            return traces
    return np.linalg.solve(below, above).trace(axis1=1, axis2=2)


def _conjugates(omega: float) -> list[complex]:
    return list({1j * omega, -1j * omega})


def _on_boundary(points: list[complex], blur: float, doubt: str | None = None) -> Poles:
    sides, blurs = np.full(len(points), BOUNDARY), np.full(len(points), blur)
    return Poles(np.array(points, complex), sides, blurs, doubt=doubt)
