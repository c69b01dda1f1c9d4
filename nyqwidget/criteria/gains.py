"""Every stable range of the gain.

The critical gains *cut* the line into ranges. The loci give each range its count, and a *probe*, a
direct test at one gain inside it, confirms those that may be stable. Between a stable probe and
another, `ends` finds the end. A gain that cannot be settled is in no range, and a note says where
rounding hid it.
"""

from __future__ import annotations

import math
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from nyqwidget.common.errors import InputError
from nyqwidget.common.formats import show, tidy
from nyqwidget.criteria.critical_gains import EXTREME, FEW, LARGEST_GAIN, CriticalGains
from nyqwidget.criteria.ends import LOOSER, PROMISED, UNBOUNDED, End, find_end
from nyqwidget.criteria.study import Study
from nyqwidget.criteria.verdict import Ranges, StableGains, Verdict

MANY_POLES = 24  # past this a probe is slow, so only the hopeful are made
BENEFIT_OF_DOUBT = 2  # unstable poles: one crossing miscounted, with its mirror image
FEEBLE = 1e-6  # of a moderate gain: below this, what rounding hides needs no note
SMALL = 0.01  # of a moderate gain: a range that is stable down to this is carried on to 0
GRAZED = 1e-3  # of a gain: nearer than this to the end of a range, it is that end
OVERFLOWED = (
    "The search for stable gains ran past the limits of floating point, so none is listed. "
    "Rescale the loop's frequency or gain."
)
SETTLED = (Verdict.STABLE, Verdict.UNSTABLE)


class _Probe(NamedTuple):
    gain: float
    verdict: Verdict

    @property
    def stable(self) -> bool:
        return self.verdict is Verdict.STABLE


def stable_gains(study: Study) -> StableGains:
    if study.loop.poles.doubt:
        return StableGains((), False)
    try:
        return _search(study)
    except (OverflowError, InputError):  # it goes far beyond the gain and band of one verdict
        if not study.loop.is_rational:
            raise
        return StableGains((), False, (OVERFLOWED,))


def without(ranges: Ranges, gain: float) -> list[tuple[float, float]]:
    """Leave out a gain at which a locus only grazes −1: it crosses nothing, so it was no cut."""
    near = GRAZED * abs(gain)
    parts = ([(a, gain), (gain, b)] if a + near < gain < b - near else [(a, b)] for a, b in ranges)
    return [pair for pairs in parts for pair in pairs]


def _search(study: Study) -> StableGains:
    critical = CriticalGains(study)
    cuts, moderate = critical.gains, critical.moderate
    gains = _probe_gains(study, cuts, moderate)
    tested = _probe(study, gains, critical)
    probes, cuts, carried = _within_reach(study, tested, cuts, moderate)

    ends = [End(-math.inf)] if probes[0].stable else []
    for left, right in pairwise(probes):
        between = [x for x in cuts if left.gain < x < right.gain]
        if left.stable != right.stable:
            inside, outside = (left, right) if left.stable else (right, left)
            cut = min(between, key=lambda x: abs(x - inside.gain), default=None)
            ends.append(find_end(study, inside.gain, outside.gain, cut, cut in critical.rough))
        elif left.stable and between and not _is_noise(study, between[0]):
            ends += [End(between[0])] * 2
    ends += [End(math.inf)] if probes[-1].stable else []
    pairs = [
        (a, b) for a, b in zip(ends[::2], ends[1::2], strict=True) if tidy(a.gain) < tidy(b.gain)
    ]
    unsettled = [x.gain for x in probes if x.verdict is Verdict.INCONCLUSIVE]
    unsettled += [x.gain for x in carried if not x.stable]
    unsettled += [end.gain for pair in pairs for end in pair if end.error == UNBOUNDED]
    unsettled = [x for x in unsettled if abs(x) < EXTREME * moderate]
    bridged = [x.gain for x in carried if x.stable]
    notes = _notes([end for pair in pairs for end in pair], unsettled, bridged)
    return StableGains(
        tuple((tidy(a.gain), tidy(b.gain)) for a, b in pairs),
        not unsettled,
        notes if study.rounding_limits_ends else (),
    )


def _notes(ends: list[End], unsettled: list[float], bridged: list[float]) -> tuple[str, ...]:
    notes = []
    if loose := [f"{show(x.gain)} to {_spell(x.error)}" for x in ends if 0 < x.error < UNBOUNDED]:
        notes.append(
            "Rounding in the model limits how well the ends of the stable gains are known: "
            f"{', '.join(loose)}."
        )
    if unsettled:
        gains = ", ".join(dict.fromkeys(show(x, 2) for x in (min(unsettled), max(unsettled))))
        notes.append(
            f"Rounding hides whether the gains round {gains} are stable. The stable gains are "
            "those that could be confirmed, and may not be all."
        )
    notes += [
        f"Rounding hides what happens at gains as small as {show(gain, 2)}. The stable range "
        "beside them is carried on to 0."
        for gain in bridged
    ]
    return tuple(notes)


def _spell(error: float) -> str:
    return f"{show(100 * error)}%" if error >= LOOSER[1] else f"1 part in {show(1 / error)}"


def _is_noise(study: Study, cut: float) -> bool:
    """Tell whether the loop is stable even at a cut between two stable ranges."""
    if study.loop.is_analytic and np.abs(1 + cut * study.spectrum.at_infinity()).min() < PROMISED:
        return False  # ill-posed
    return study.is_stable_at_crossing(tidy(cut))


def _probe(study: Study, gains: list[float], critical: CriticalGains) -> list[_Probe]:
    """Test the gains that the count leaves hope for, and the neighbours of every stable one."""
    loop, points = study.loop, -1 / np.array(gains)
    is_small = len(loop.poles.points) <= MANY_POLES
    # A converted matrix's closed loop holds each pole once for every input.
    is_cheap = loop.is_rational and (is_small or not loop.is_converted)
    excess = critical.unstable_at(points) - (BENEFIT_OF_DOUBT if is_cheap else 0)
    hopeful = excess <= 0
    # At a small gain the indentations may still hold the poles that they step round.
    if (unsure := ~hopeful & (excess <= loop.poles.on_boundary)).any():
        hopeful[unsure] = critical.may_hold_poles(points[unsure])
    hopeful |= is_cheap and is_small and len(gains) <= FEW
    waiting, verdicts = np.flatnonzero(hopeful).tolist(), {}
    while waiting:
        index = waiting.pop()
        if index not in verdicts and 0 <= index < len(gains):
            verdicts[index] = study.verdict_at(gains[index])
            waiting += [index - 1, index + 1] if verdicts[index] is Verdict.STABLE else []
    return [_Probe(gain, verdicts.get(i, Verdict.UNSTABLE)) for i, gain in enumerate(gains)]


def _within_reach(
    study: Study, probes: list[_Probe], cuts: list[float], moderate: float
) -> tuple[list[_Probe], list[float], list[_Probe]]:
    """Leave out the gains towards 0 and ±∞ at which rounding takes over, and the cuts among them.

    Also returns the largest small gain left out on each side, unless it is extreme, with
    the verdict that is carried over it.
    """
    kept, carried = [], []
    for sign in (-1, 1):
        side = sorted((x for x in probes if sign * x.gain > 0), key=lambda x: abs(x.gain))
        settled = [i for i, x in enumerate(side) if x.verdict in SETTLED]
        first, last = (settled[0] if settled and study.loop.poles.on_boundary else 0), len(side) - 1
        is_cut_off = bool(first) and any(0 < x / side[first].gain < 1 for x in cuts)
        if not study.rounding_limits_ends:
            kept += side if is_cut_off else side[first:]
            continue
        while settled and last > settled[-1] and abs(side[last].gain) > EXTREME * moderate:
            last -= 1
        if first and abs(side[first - 1].gain) > FEEBLE * moderate:
            if abs(side[first].gain) > SMALL * moderate:
                first = 0  # too much is hidden to bridge
            elif side[first].stable or is_cut_off:
                carried.append(_Probe(side[first - 1].gain, side[first].verdict))
        low = abs(side[first].gain) if first else 0.0
        high = abs(side[last].gain) if last + 1 < len(side) else math.inf
        cuts = [x for x in cuts if sign * x <= 0 or low < sign * x < high]
        kept += side[first : last + 1]
    return sorted(kept), cuts, carried


def _probe_gains(study: Study, cuts: list[float], moderate: float) -> list[float]:
    """Choose a gain in each range, as moderate as it allows, and a few extreme ones."""
    gains = []
    for sign in (-1, 1):
        edges = [0.0, *sorted(sign * x for x in cuts if sign * x > 0), math.inf]
        side = [
            math.sqrt(low) * math.sqrt(high)
            if high < 4 * low
            else min(max(moderate, 2 * low), high / 2)
            for low, high in pairwise(edges)
        ]
        extreme = [side[-1] * factor for factor in study.far_probes]
        if study.loop.poles.on_boundary:
            extreme += [side[0] / divisor for divisor in study.near_probes]
        gains += [sign * gain for gain in side + extreme if 1 / LARGEST_GAIN < gain < LARGEST_GAIN]
    return sorted(gains)
