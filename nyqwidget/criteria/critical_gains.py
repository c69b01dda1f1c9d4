"""The critical gains, at which the verdict may change, and the count between them.

A closed-loop pole is on the boundary just when −1/k is on a locus, so k = −1/λ for each real λ of
the sweep. A branch may also end on the axis inside an indentation, or touch the axis and turn back.
The turns about a real point are the signed crossings on its right, so one sort gives Z at any gain.

Gains are measured against a *moderate* one, which makes the loci about 1 in size. Each array is
(K,), for K crossings. This is the generalized Nyquist criterion, read along the real axis.
"""

from __future__ import annotations

from itertools import pairwise

import numpy as np

from nyqwidget.common.arrays import Array
from nyqwidget.common.turns import step_angles
from nyqwidget.criteria.study import Study
from nyqwidget.loci.contour import Indentation
from nyqwidget.loci.crossings import axis_crossings, grazing_points, sharpen
from nyqwidget.loci.trace import Trace

FEW = 16  # crossings or ranges: so few are all worth examining, whatever the count says
HOPELESS = 6  # unstable poles beside a crossing: it ends no stable range, and needs no refining
SAME_GAIN = 1e-11  # relative: a hundredth of what the ends are promised to
EXTREME = 1e11  # times a moderate gain: past this, a crossing may be rounding, and needs no note
LARGEST_GAIN = 1e280  # it must still be a float when it is probed beyond
STAYING_PUT = 0.1  # of its size: a branch that moves less round an indentation has a limit there
BESIDE_A_POLE = 0.1  # of a resonance's frequency: the loci there say nothing of their usual size
WITHIN_BAND = 0.9  # of the Nyquist frequency, at which a sampled locus may vanish
UNROUND = 1.0371  # keeps a moderate gain off the round numbers at which examples are marginal
AS_EXPECTED = 0.05  # radians round an indentation: a pole inside it takes away π/2 or more
NO_SIZE = 1e-200  # smaller loci are taken for 0, as their inverse leaves no room for probes


class CriticalGains:
    def __init__(self, study: Study) -> None:
        self.study, self.moderate = study, _moderate_gain(study)
        self._crossings = axis_crossings(study.sweep)
        values, usable, on_arc = self._real_values()
        self.rough = set((-1 / values[usable & on_arc]).tolist())  # read off an indentation
        if (limits := study.limits_at_poles(self.moderate)) is None:
            limits = values[usable & on_arc]
        touches = grazing_points(study.sweep.trace)
        if study.rounding_limits_ends:
            touches = touches[np.abs(touches) * EXTREME * self.moderate > 1]
        values = np.concatenate([values[usable & ~on_arc], limits, touches])
        values = values[np.abs(values) > 1 / LARGEST_GAIN]
        self.gains = _distinct([0.0, *study.gain_limits(), *(-1 / values).tolist()])

    def unstable_at(self, points: Array) -> Array:
        """Return Z = P − C with the critical point at each of `points`."""
        values, poles = self._crossings.values, self.study.loop.poles
        order = np.argsort(values)
        to_the_right = np.append(np.cumsum(self._crossings.turns[order][::-1])[::-1], 0)
        turns = to_the_right[np.searchsorted(values[order], points)]
        return poles.unstable + poles.on_boundary + (self.study.options.unstable_poles or 0) - turns

    def may_hold_poles(self, points: Array) -> Array:
        """Mark the critical points at which Z may include stable poles inside an indentation.

        With none inside, det(I + kL) turns along each arc just as the open-loop poles make it.
        """
        trace, may_hold = self.study.sweep.trace, np.zeros(len(points), bool)
        if not self.study.loop.is_analytic:
            return ~may_hold
        for arc in trace.contour.indentations:
            first, last = _ends_of(arc, trace)
            with np.errstate(all="ignore"):  # at an extreme gain, NaN passes no test
                angles = step_angles(trace.values[first : last + 1, :, None] - points)
            is_halved = first == 0 or last == len(trace.omega) - 1
            expected = arc.poles * (np.pi / 2 if is_halved else np.pi)
            may_hold |= ~(np.abs(angles.sum(axis=(0, 1)) - expected) < AS_EXPECTED)
        return may_hold

    def _real_values(self) -> tuple[Array, Array, Array]:
        """Refine the crossings. Return them, which mark a gain, and which lie on an indentation."""
        trace, crossings = self.study.sweep.trace, self._crossings
        values, usable = crossings.values, crossings.above_noise.copy()
        on_arc, top = np.zeros(len(values), bool), len(trace.omega) - 1
        for indentation in trace.contour.indentations:
            here = np.abs(crossings.omega - indentation.omega) <= indentation.radius
            first, last = _ends_of(indentation, trace)
            arc = trace.values[first : last + 1, crossings.branches[here]]
            # A branch that the pole sweeps round crosses only because the radius is finite. One
            # that stays put has a limit there, and the ends of the arc give it to second order.
            usable[here] &= np.abs(arc - arc[0]).max(axis=0) < STAYING_PUT * np.abs(arc[0])
            ends = arc[-1:] if first == 0 else arc[:1] if last == top else arc[[0, -1]]
            values[here] = np.where(usable[here], ends.real.mean(axis=0), values[here])
            on_arc |= here
        wanted = usable & ~on_arc & (crossings.rows >= 0)
        if wanted.sum() > FEW:
            wanted &= self.unstable_at(values) <= HOPELESS
        omega, values[:] = sharpen(trace, crossings, wanted)
        usable &= values != 0
        if (small := usable & (np.abs(values) * EXTREME * self.moderate < 1)).any():
            usable[small] = self.study.stands_clear(omega[small], values[small])
        return values, usable, on_arc


def _ends_of(arc: Indentation, trace: Trace) -> list[int]:
    """Return the rows of a trace at which an indentation begins and ends."""
    rows = trace.omega.searchsorted([arc.omega - arc.radius, arc.omega + arc.radius])
    return np.minimum(rows, len(trace.omega) - 1).tolist()


def _distinct(gains: list[float]) -> list[float]:
    ordered = sorted(gains)
    return ordered[:1] + [
        b for a, b in pairwise(ordered) if b - a > SAME_GAIN * max(abs(a), abs(b))
    ]


def _moderate_gain(study: Study) -> float:
    trace = study.sweep.trace
    off_arcs = ~trace.contour.is_indented(trace.omega)
    for resonance in (x.omega for x in trace.contour.indentations if x.omega):
        is_first = trace.omega == trace.omega[off_arcs][0]
        off_arcs &= (np.abs(trace.omega / resonance - 1) > BESIDE_A_POLE) | is_first
    omega, sizes = trace.omega[off_arcs], np.abs(trace.values[off_arcs]).max(axis=1)
    if not study.loop.poles.on_boundary:
        typical = float(sizes.max())
    elif len(rates := study.rates):
        rates = np.minimum(rates, study.loop.domain.top_frequency * WITHIN_BAND)
        typical = float(np.median(sizes[np.minimum(np.searchsorted(omega, rates), len(omega) - 1)]))
    else:
        typical = float(np.median(sizes))
    return UNROUND / typical if typical > NO_SIZE else 1.0
