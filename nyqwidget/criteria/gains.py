"""Every stable range of the gain.

Stability can change only at k = −1/λ for a real λ on the loci. Those gains cut the line into
ranges; the crossings' directions give each range its count, and a direct test confirms it. Where
the two disagree about an end, bisection finds it.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from nyqwidget.arrays import Array
from nyqwidget.criteria.study import Study
from nyqwidget.loci.crossings import AxisCrossings, axis_crossings, grazing_points, refine_crossings

ALWAYS_TESTED = 16  # with this few ranges, even those that the count rules out are tested
SAME_GAIN = 1e-11
Ranges = Sequence[tuple[float, float]]


class _Probe(NamedTuple):
    gain: float
    stable: bool


def stable_gains(study: Study) -> Ranges:
    crossings, usable, on_arc = _crossings(study)
    values = np.concatenate([crossings.values[usable], grazing_points(study.sweep[0])])
    cuts = _distinct([0.0, *study.gain_limits(), *(-1 / values[values != 0]).tolist()])
    rough = set((-1 / crossings.values[usable & on_arc]).tolist())
    gains = _probe_gains(study, cuts)
    counts = _closed_loop_counts(study, crossings, -1 / np.array(gains))
    probes = _probe(study, gains, counts)

    ends = [-math.inf] if probes[0].stable else []
    for left, right in pairwise(probes):
        cut = (
            next((x for x in cuts if left.gain < x < right.gain), None)
            if left.stable or right.stable
            else None
        )
        if left.stable != right.stable:
            inside, outside = (left, right) if left.stable else (right, left)
            ends.append(_find_end(study, inside.gain, outside.gain, cut, cut in rough))
        elif left.stable and cut is not None and not _is_noise(study, cut):
            ends += [cut, cut]
    ends += [math.inf] if probes[-1].stable else []
    ranges = zip(map(_tidy, ends[::2]), map(_tidy, ends[1::2]), strict=True)
    return tuple((low, high) for low, high in ranges if low < high)


def _is_noise(study: Study, cut: float) -> bool:
    """Tell whether the loop is stable even at a cut between two stable ranges."""
    is_modelled = study.loop.frequencies is None
    if is_modelled and np.abs(1 + cut * study.spectrum.at_infinity()).min() < 1e-9:
        return False  # ill-posed
    return study.is_stable_at_crossing(_tidy(cut))


def _probe(study: Study, gains: list[float], counts: Array) -> list[_Probe]:
    """Test the gains that the count leaves hope for, and the neighbours of every stable one."""
    # At a small gain the indentations may still hold the poles that they step round.
    hopeful = counts <= study.loop.poles.on_boundary + (2 if study.loop.is_rational else 0)
    hopeful |= study.loop.is_rational and len(gains) <= ALWAYS_TESTED
    waiting, stable = np.flatnonzero(hopeful).tolist(), {}
    while waiting:
        index = waiting.pop()
        if index not in stable and 0 <= index < len(gains):
            stable[index] = study.is_stable(gains[index])
            waiting += [index - 1, index + 1] if stable[index] else []
    return [_Probe(gain, stable.get(index, False)) for index, gain in enumerate(gains)]


def _crossings(study: Study) -> tuple[AxisCrossings, Array, Array]:
    """Return the crossings, which of them mark a gain, and which lie on an indentation."""
    trace, noise = study.sweep
    crossings = axis_crossings(trace, noise)
    values, usable = crossings.values, crossings.audible.copy()
    on_arc = np.zeros(len(values), bool)
    for indentation in trace.contour.indentations:
        here = np.abs(crossings.omega - indentation.omega) <= indentation.radius
        reach = np.array([-indentation.radius, indentation.radius])
        first, last = np.minimum(
            np.searchsorted(trace.omega, indentation.omega + reach), len(trace.omega) - 1
        )
        arc = trace.values[first : last + 1, crossings.branches[here]]
        # A branch that the pole sweeps round crosses only because the radius is finite. One that
        # stays put has a limit there, and the ends of the arc give it to second order.
        usable[here] &= np.abs(arc - arc[0]).max(axis=0) < 0.1 * np.abs(arc[0])
        ends = arc[-1:] if first == 0 else arc[:1] if last == len(trace.omega) - 1 else arc[[0, -1]]
        values[here] = np.where(usable[here], ends.real.mean(axis=0), values[here])
        on_arc |= here
    rough = usable & ~on_arc & (crossings.rows >= 0)
    if rough.sum() > ALWAYS_TESTED:
        rough &= _closed_loop_counts(study, crossings, values) <= 6
    if rough.any():
        values[rough] = refine_crossings(
            trace, crossings.rows[rough], crossings.branches[rough], np.imag
        )[1].real
    return crossings, usable & (values != 0), on_arc


def _closed_loop_counts(study: Study, crossings: AxisCrossings, points: Array) -> Array:
    """Return Z = P − C with the critical point at each of `points`."""
    order = np.argsort(crossings.values)
    to_the_right = np.append(np.cumsum(crossings.turns[order][::-1])[::-1], 0)
    turns = to_the_right[np.searchsorted(crossings.values[order], points)]
    poles = study.loop.poles
    stated = study.options.unstable_poles or 0
    return poles.unstable + poles.on_boundary + stated - turns


def _distinct(gains: list[float]) -> list[float]:
    ordered = sorted(gains)
    return ordered[:1] + [
        b for a, b in pairwise(ordered) if b - a > SAME_GAIN * max(abs(a), abs(b))
    ]


def _probe_gains(study: Study, cuts: list[float]) -> list[float]:
    """Choose a gain in each range, as moderate as it allows, and a few extreme ones."""
    sizes = np.abs(study.sweep[0].values).max(axis=1)
    slow = sizes[~study.sweep[0].contour.is_indented(study.sweep[0].omega)]
    typical = float(np.median(slow)) if study.loop.poles.on_boundary else float(slow.max())
    moderate = 1.0371 / typical if typical > 1e-200 else 1.0
    gains = []
    for sign in (-1, 1):
        edges = [0.0, *sorted(sign * x for x in cuts if sign * x > 0), math.inf]
        side = [
            math.sqrt(low * high) if high < 4 * low else min(max(moderate, 2 * low), high / 2)
            for low, high in pairwise(edges)
        ]
        extreme = [side[-1] * factor for factor in study.far_probes]
        if study.loop.poles.on_boundary:
            small = (side[0] / divisor for divisor in study.near_probes)
            extreme += [gain for gain in small if study.can_tell(sign * gain)]
        gains += [sign * gain for gain in side + extreme if 1e-280 < gain < 1e280]
    return sorted(gains)


def _find_end(study: Study, inside: float, outside: float, cut: float | None, rough: bool) -> float:
    if cut == 0:
        if not study.is_stable(0.0):
            return 0.0 if study.loop.poles.on_boundary else _bisect(study, inside, 0.0)
        return _bisect(study, 0.0, outside)
    if cut is not None:
        resolution = (
            min(study.resolution, 1e-9) if rough and study.precision < 1e-9 else study.resolution
        )
        step = math.copysign(resolution * cut, outside - inside)
        if abs(cut - inside) > abs(step) and not study.is_stable(cut - step):
            outside = cut - step
        elif abs(outside - cut) > abs(step) and study.is_stable(cut + step):
            inside = cut + step
        else:
            return cut
    return _bisect(study, inside, outside)


def _bisect(study: Study, inside: float, outside: float) -> float:
    for _ in range(200):
        small, large = sorted((inside, outside), key=abs)
        if abs(large - small) <= study.precision * abs(large):
            break
        middle = (
            math.copysign(math.sqrt(abs(small)) * math.sqrt(abs(large)), large)
            if small
            else large / 16
        )
        inside, outside = (middle, outside) if study.is_stable(middle) else (inside, middle)
    return inside


def _tidy(gain: float) -> float:
    """Drop the digits that differ between machines."""
    return float(f"{gain:.12g}") + 0.0
