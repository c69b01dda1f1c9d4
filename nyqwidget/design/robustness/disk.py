"""The disk margin: how far each loop's gain and phase may change, together and independently.

Each loop is multiplied by its own factor (2 + δ)/(2 − δ). The closed loop then has a pole at jω
exactly when I − (S − I/2)·diag(δ) is singular, so it stays stable for all |δ| below
α = 1 / max μ(S − I/2). One loop k, with the others closed, sees only Sₖₖ.

Source: Seiler, Packard and Gahinet, "An Introduction to Disk Margins" (2020).
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import partial

import numpy as np

from nyqwidget.common.arrays import Array, frozen
from nyqwidget.common.door import Illustrated
from nyqwidget.common.errors import InputError, quote
from nyqwidget.common.formats import counted, show
from nyqwidget.common.printing import Sentence
from nyqwidget.common.tolerances import SAME_VALUE, TINY
from nyqwidget.common.validation import choice
from nyqwidget.criteria.verdict import Verdict
from nyqwidget.design.case import Case
from nyqwidget.design.robustness import mu
from nyqwidget.design.robustness.peaks import Peak, find_peak, search_tail
from nyqwidget.design.robustness.sensitivity import PLACES, Sensitivity
from nyqwidget.loci.spectrum import eigenvalues

EXACT_LOOPS = 3  # up to here the upper bound is μ itself
MET = 1e-5  # bounds this near differ only by where their searches stopped
LEVEL = 0.9  # if this share of the samples tie for the peak, it has no place of its own


@dataclass(frozen=True, eq=False, repr=False)
class DiskMargin(Illustrated):
    """The changes of gain and phase that a stable loop tolerates, even if its loops differ.

    Attributes
    ----------
    size : float
        α: each loop may be multiplied by any (2 + δ)/(2 − δ) with |δ| < α.
    bounds : (float, float)
        The true α lies between these, and `size` is the first. They differ only beyond three
        loops, or where delayed terms never fall off. `perturbation` has the second size.
    gain : (float, float)
        The factors between which each gain may move. From α = 2 the second is infinite.
    phase : float
        The degrees by which each phase may move.
    omega : float
        The frequency at which the margin is least, in rad/s. It may be infinite.
    perturbation : ndarray, shape (loops,)
        A complex factor for each loop, 1 for any that was left alone, which together put a
        closed-loop pole at jω.
    loop : int or None
        The one loop that may change, or None if all may.
    at : {"output", "input"}
        The side of the plant on which they change.
    notes : tuple of str
        What the margin rests on.

    Examples
    --------
    >>> import nyqwidget as nq
    >>> satellite = nq.analyze("[[s-100, 10(s+1)], [-10(s+1), s-100]] / (s^2+100)")
    >>> satellite.disk_margin()
    disk margin 0.0998, for all loops at once at the output
    gain ×0.905 to ×1.1, or phase ±5.71°; least at 0.0499 rad/s
    >>> round(satellite.disk_margin(loop=0).phase, 6)
    90.0
    """

    size: float
    bounds: tuple[float, float]
    gain: tuple[float, float]
    phase: float
    omega: float
    perturbation: Array
    loop: int | None
    at: str
    notes: tuple[str, ...]

    def __repr__(self) -> str:
        return "\n".join([*margin_in_words(self), *(f"- {x}" for x in self.notes)])


def margin_in_words(margin: DiskMargin) -> tuple[str, str]:
    """Say which margin it is, and what it allows. Internal."""
    low, high = margin.bounds
    is_exact = low == high and (margin.loop is not None or len(margin.perturbation) <= EXACT_LOOPS)
    size = show(low, 3) if is_exact else f"between {show(low, 4)} and {show(high, 4)}"
    which = "all loops at once" if margin.loop is None else f"loop {margin.loop} alone"
    scope = f"for {which} " if len(margin.perturbation) > 1 else ""
    gains = " to ".join(f"×{show(x, 3)}" for x in margin.gain)
    return (
        f"disk margin {size}, {scope}at the {margin.at}",
        f"gain {gains}, or phase ±{show(margin.phase, 3)}°; least at {show(margin.omega, 3)} rad/s",
    )


def find_disk_margin(case: Case, loop: int | None, at: str) -> DiskMargin:
    sensitivity = Sensitivity(case, choice("at", at, PLACES))
    count = len(sensitivity.identity)
    _check(case, loop, count, at)
    chosen = slice(None) if loop is None else slice(loop, loop + 1)

    def centred(s: Array) -> Array:
        return (sensitivity.identity / 2 - s)[..., chosen, chosen]

    measure = partial(sensitivity.measure, lambda s: mu.upper_bounds(centred(s)))
    omega = sensitivity.omega
    heights = measure(omega)
    peak = find_peak(measure, omega, heights)
    ties = heights >= peak.height * (1 - SAME_VALUE)
    if ties.mean() > LEVEL:  # as for 1/s: take the place where a change of phase alone does it
        values = eigenvalues(centred(sensitivity.at(omega[ties])))
        largest = np.take_along_axis(values, np.abs(values).argmax(axis=1)[:, None], 1)
        peak = Peak(peak.height, float(omega[ties][np.abs(largest.real).argmin()]))
    elif ties[0] or ties[-1]:
        peak = Peak(peak.height, float(omega[0 if ties[0] else -1]))
    if case.loop.is_analytic and case.loop.delay:
        limit, strays = sensitivity.beyond()
        envelope = np.abs(eigenvalues(np.abs(centred(limit)) + strays[:, chosen, chosen]))
        peak = search_tail(measure, peak, omega[-1], sensitivity.tail, envelope.max(axis=1))

    worst = mu.find_worst(centred(sensitivity.at(np.array([peak.omega])))[0])
    upper = max(worst.upper, peak.bound)
    if len(worst.delta) <= EXACT_LOOPS and upper <= worst.lower * (1 + MET):
        upper = worst.lower
    factors = np.ones(count, complex)
    factors[chosen] = [_factor(x) for x in worst.delta.tolist()]
    is_endless = case.loop.is_rational and case.loop.domain.dt is None and peak.omega == omega[-1]
    size, most = _size(upper), _size(worst.lower)
    low = -1.0 if math.isinf(size) else (2 - size) / (2 + size)
    return DiskMargin(
        size,
        (size, most),
        (low, 1 / low if low > 0 else math.inf),
        math.degrees(2 * math.atan(size / 2)),
        math.inf if is_endless else peak.omega,
        frozen(factors),
        loop,
        at,
        _notes(case),
    )


def _check(case: Case, loop: object, count: int, at: str) -> None:
    if loop is not None and not (isinstance(loop, int | np.integer) and 0 <= loop < count):
        raise InputError(
            f"loop must be None or a number from 0 to {count - 1}, not {quote(loop)}: "
            f"there {'is' if count == 1 else 'are'} {counted(count, 'loop')} at the {at}."
        )
    if (verdict := case.judgement.verdict) is not Verdict.STABLE:
        raise InputError(f"Only a stable loop has a disk margin, and this one is {verdict}.")


def _size(height: float) -> float:
    """Every strictly proper loop has μ = 1/2 at ∞, which is to give α = 2 exactly."""
    if math.isclose(height, 0.5, rel_tol=SAME_VALUE):
        return 2.0
    return 1 / height if height > TINY else math.inf


def _factor(delta: complex) -> complex:
    if math.isinf(abs(delta)):
        return -1
    if abs(2 - delta) < SAME_VALUE:
        return math.inf
    return (2 + delta) / (2 - delta) if abs(2 + delta) > SAME_VALUE else 0


def _notes(case: Case) -> tuple[str, ...]:
    if not (scan := case.loop.scan):
        return ()
    low, high = map(scan.describe, case.loop.band)
    return (Sentence(f"It covers only the measured band, from {low} to {high}."),)
