"""The closed-loop poles of any kind of loop, least stable first, with frequency and damping."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from nyqwidget.common.arrays import Array, frozen
from nyqwidget.common.door import Illustrated
from nyqwidget.common.formats import counted, show, show_complex, show_frequency
from nyqwidget.common.printing import Sentence, printed_safely
from nyqwidget.common.tolerances import EXACT_ROOT, SAME_VALUE, TINY
from nyqwidget.common.turns import WindingUnclear
from nyqwidget.criteria.verdict import Verdict
from nyqwidget.design.case import Case
from nyqwidget.design.modes import participation
from nyqwidget.design.modes.estimates import estimate_poles
from nyqwidget.design.modes.roots import Box, Characteristic, rightmost_box
from nyqwidget.systems.delays import TooManyTerms
from nyqwidget.systems.domain import Domain

ON_THE_BOUNDARY = 1e-10  # of its size, or of 1/delay: a root this near was judged to be on it
MOST_PRINTED, MOST_LOOPS_NAMED = 12, 4
ESTIMATES = (
    "These are estimates, from where a measured locus passes near −1. "
    "A well damped pole shows roughly or not at all, and one outside the band does not show."
)
NOT_FOUND = "The roots could not be found, or their number does not agree with the count."


@dataclass(frozen=True, eq=False, repr=False)
class Mode:
    """One closed-loop pole.

    Attributes
    ----------
    pole : complex
        In s, or in z for a sampled loop, whose other fields are those of log(z)/dt.
    omega : float
        The frequency at which it oscillates, |Im s|, in rad/s.
    damping : float
        −Re s / |s|. It is negative for an unstable pole, and 0 on the boundary.
    participation : ndarray, shape (loops,)
        How much each loop takes part: ∂λ/∂Lₖₖ, for the eigenvalue that is −1 at the pole. These
        complex numbers sum to 1. They are all 0 for a pole that no loop's gain can move.
    is_estimate : bool
        Whether it was estimated from data.
    unit : str
        The unit in which its frequency is printed: that of the data, or else "rad/s".

    Examples
    --------
    >>> import nyqwidget as nq
    >>> mode = nq.analyze("[[1/s^2, 0], [0, 1/s]]", "4").modes[0]
    >>> mode.omega, mode.damping, abs(mode.participation).round(6).tolist()
    (2.0, 0.0, [1.0, 0.0])
    """

    pole: complex
    omega: float
    damping: float
    participation: Array
    is_estimate: bool
    unit: str

    @printed_safely
    def __repr__(self) -> str:
        return f"<Mode {'estimated ' * self.is_estimate}at {mode_in_words(self)}>"


class Modes(Illustrated, tuple[Mode, ...]):
    """A tuple of `Mode`, least stable first. A complex pair has both of its poles.

    Attributes
    ----------
    notes : tuple of str
        Which poles these are, where they are not all.
    dt : float or None
        The sample time, if the poles are in z.

    Examples
    --------
    >>> import nyqwidget as nq
    >>> nq.analyze("10/(s+1)^3").modes
    0.07722 ± 1.866j: 1.866 rad/s, damping −0.0414
    −3.154: no oscillation
    """

    notes: tuple[str, ...] = ()
    dt: float | None = None

    def __repr__(self) -> str:
        lines = [mode_in_words(x, as_pair=True) for x in self if x.pole.imag >= 0]
        lines[MOST_PRINTED:] = [f"and {len(lines) - MOST_PRINTED} more"] * (
            len(lines) > MOST_PRINTED
        )
        return "\n".join([*(lines or ["no modes"]), *(f"- {x}" for x in self.notes)])


class Found(NamedTuple):
    """The poles alone, least stable first: all that the verdict's words and the s-plane need."""

    poles: Array
    notes: tuple[str, ...] = ()
    box: Box | None = None  # in which a delayed loop has no others


def find_poles(case: Case) -> Found:
    loop, judgement = case.loop, case.judgement
    found = Found(np.empty(0, complex), (f"The loop is {judgement.verdict}, so it has none.",))
    if not loop.is_analytic:
        found = _estimated(case)
    elif loop.delay and judgement.verdict is not Verdict.ILL_POSED:
        found = _rightmost(case)
    elif judgement.closed_loop_poles is not None:
        is_unsure = judgement.verdict is Verdict.INCONCLUSIVE
        note = "The verdict is inconclusive, so rounding may have moved these across the boundary."
        found = Found(judgement.closed_loop_poles, (note,) * is_unsure)
    return found._replace(poles=least_stable_first(found.poles, loop.domain))


def follow_poles(case: Case, earlier: Array) -> Array:
    """Move the poles of a nearby loop with delays to this one's, quickly. Some may be lost."""
    moved = Characteristic(case.loop, case.gain).polish(earlier[earlier.imag >= 0], steps=8)
    moved = np.unique(moved[np.isfinite(moved)].astype(np.complex64)).astype(complex)
    pairs = moved[np.abs(moved.imag) > SAME_VALUE * np.abs(moved)]
    return least_stable_first(np.append(moved, pairs.conj()), case.loop.domain)


def least_stable_first(poles: Array, domain: Domain) -> Array:
    return poles[np.lexsort((-poles.imag, np.abs(poles.imag), -domain.margin(poles)))]


def unstable_among(poles: Array, domain: Domain) -> Array:
    """A pole on the unit circle is off it by rounding."""
    return poles[domain.margin(poles) > (0 if domain.dt is None else EXACT_ROOT)]


def make_modes(case: Case, found: Found) -> Modes:
    loop, poles = case.loop, found.poles
    share = participation.from_residues if loop.is_analytic else participation.from_eigenvectors
    unit = loop.scan.unit if loop.scan else "rad/s"
    modes = Modes(
        Mode(pole, *_motion(pole, loop.domain), frozen(shares), not loop.is_analytic, unit)
        for pole, shares in zip(poles.tolist(), share(case, poles), strict=True)
    )
    modes.notes, modes.dt = tuple(map(Sentence, found.notes)), loop.domain.dt
    return modes


def mode_in_words(mode: Mode, as_pair: bool = False, first_loop: int = 0) -> str:
    place = show_complex(mode.pole)
    if as_pair and place.endswith("j"):
        place = place.replace(" + ", " ± ") if " + " in place else f"±{place}"
    motion = f"{show_frequency(mode.omega, mode.unit)}, damping {show(mode.damping, 3)}"
    words, sizes = f"{place}: {motion if mode.omega else 'no oscillation'}", abs(mode.participation)
    if not sizes.any():
        return f"{words}; no loop moves it"
    if len(sizes) == 1:
        return words
    percent = np.rint(100 * sizes / sizes.sum())
    order = np.argsort(-percent, kind="stable")[:MOST_LOOPS_NAMED]
    named = (f"loop {i + first_loop} ({percent[i]:.0f}%)" for i in order if percent[i])
    return f"{words}; {', '.join(named)}"


def oscillation(case: Case, poles: Array) -> str | None:
    """Say at what frequency the fastest-growing oscillation is, if there is one."""
    domain, scan = case.loop.domain, case.loop.scan
    omega = (_motion(x, domain)[0] for x in unstable_among(poles, domain).tolist())
    if (first := next(filter(None, omega), None)) is None:
        return None
    return f"about {show_frequency(first, scan.unit, 2)}" if scan else f"{show(first, 3)} rad/s"


def _motion(pole: complex, domain: Domain) -> tuple[float, float]:
    """Return the frequency and the damping."""
    if domain.dt is not None and not pole:
        return 0.0, 1.0
    s = complex(domain.to_s(np.array([pole]))[0])
    is_undamped = domain.dt is not None and abs(abs(pole) - 1) <= EXACT_ROOT
    return abs(s.imag), 0.0 if is_undamped else 0.0 - s.real / (abs(s) + TINY)


def _estimated(case: Case) -> Found:
    poles, expected = estimate_poles(case), case.judgement.closed_loop_unstable
    shown = len(unstable_among(poles, case.loop.domain))
    if expected in (None, shown):
        return Found(poles, (ESTIMATES,))
    note = f"They show {counted(shown, 'unstable pole')} where the count has {expected}. Trust it."
    return Found(poles, (ESTIMATES, note))


def _rightmost(case: Case) -> Found:
    function, judgement = Characteristic(case.loop, case.gain), case.judgement
    try:
        box = rightmost_box(function, judgement.closed_loop_unstable or 0)
        roots = function.roots_in(box)
    except (WindingUnclear, TooManyTerms):
        return Found(np.empty(0, complex), (NOT_FOUND,))
    if judgement.closed_loop_unstable is None and judgement.verdict is not Verdict.INCONCLUSIVE:
        near = ON_THE_BOUNDARY * np.maximum(np.abs(roots), 1 / case.loop.delay)
        roots = np.where(np.abs(roots.real) < near, 1j * roots.imag * (np.abs(roots) > near), roots)
    if judgement.closed_loop_unstable not in (None, np.count_nonzero(roots.real > 0)):
        return Found(np.empty(0, complex), (NOT_FOUND,))
    below = "" if box.is_whole else f" and below {show(box.top, 3)} rad/s; more lie above that"
    edge = show(math.ceil(box.left / (unit := 10 ** math.floor(math.log10(-box.left) - 1))) * unit)
    note = f"Delays bring infinitely many. These include all with Re\xa0s\xa0>\xa0{edge}{below}."
    return Found(roots, (note,), box)
