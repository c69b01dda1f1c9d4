"""The rightmost closed-loop poles of a loop with delays, which has infinitely many.

They are the zeros of det(I + kL) times the pole polynomial. The bound of `criteria/tail.py`, with
each delayed term enlarged as it is left of the axis, gives a box that holds all of them right of
some line. The argument principle counts those in the box. Newton's method from a grid finds nearly
all, and `systems/zeros.py` finds the rest once these are divided out. No delay is approximated.

Points and roots are (N,).
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from nyqwidget.common.arrays import Array, chunks
from nyqwidget.common.tolerances import HUGE, SAME_VALUE, TINY
from nyqwidget.common.turns import (
    MAX_POINTS,
    WindingUnclear,
    log_determinant,
    turns_of_function,
    turns_round,
)
from nyqwidget.exact.entry import Entry
from nyqwidget.loci.spectrum import eigenvalues
from nyqwidget.systems.context import Context
from nyqwidget.systems.delays import TooManyTerms
from nyqwidget.systems.domain import Domain
from nyqwidget.systems.system import System
from nyqwidget.systems.transfer import TransferMatrix
from nyqwidget.systems.zeros import zeros_in_box

# The left edges that are tried, in 1/delay. They are not round, so that no root lies on one. A mode
# beyond the last is gone within a tenth of the delay.
EDGES = 0.2137 * 1.83 ** np.arange(10)
ECHOES = 2  # delays, up to which the terms of a denominator are bounded
STABLE_ROOTS = 5  # the box is widened until it holds so many: slow real ones may hide a pair
MOST_TURNS = 40  # of the longest delay, up a box that is widened; each may bring a root a loop
HEADROOM = 1.37  # the box's height, over the last frequency at which the bound allows a root
LADDER = 1.25 ** np.arange(-60, 120)  # in 1/delay: where the bound is read, besides at the poles
NEWTON_STEPS = 40
ROUND_A_POLE = 1e-6  # of its size: a root so near is taken to cancel it
DIFFERENCE = 1e-7  # of a point's size, for the slope: its error only slows Newton's last step
NEAR_ZERO = 1e-3  # in 1/delay: a smaller root counts as this large, for rounding does not shrink
SETTLED = 1e-11  # of a root's size: after such a step only rounding is left
DISTINCT = 1e-7  # of a root's size: Newton's method reaches a simple root far more nearly


class Box(NamedTuple):
    """Symmetric about the real axis."""

    left: float
    right: float
    top: float
    is_whole: bool  # no root lies above it

    def holds(self, s: Array) -> Array:
        return (self.left < s.real) & (s.real < self.right) & (np.abs(s.imag) < self.top)


class Characteristic(NamedTuple):
    """det(offset · I + gain · L) times the pole polynomial. An offset of 0 gives the zeros of L."""

    loop: System
    gain: float | Array  # or one for each point
    offset: int = 1
    far_poles: tuple[complex, ...] = ()  # those that the loop does not list

    def log_value(self, s: Array) -> Array:
        loop, gains = self.loop, np.broadcast_to(self.gain, s.shape)[:, None, None]
        diagonal, logs = self.offset * np.eye(loop.shape[0]), []
        poles = np.append(loop.poles.points, self.far_poles)
        with np.errstate(all="ignore"):
            for run in chunks(len(s), diagonal.size + len(poles)):
                cleared = np.log(s[run, None] - poles).sum(axis=1)
                logs.append(
                    log_determinant(diagonal + gains[run] * loop.evaluate(s[run])) + cleared
                )
        return np.concatenate(logs)

    def polish(self, starts: Array, steps: int = NEWTON_STEPS) -> Array:
        """Run Newton's method from each start. One that does not settle gives NaN."""
        roots, gains = starts.astype(complex), np.broadcast_to(self.gain, starts.shape)
        active, pace = np.flatnonzero(np.isfinite(roots)), 1 / self.loop.delay
        settled = np.full(len(roots), complex(np.nan, np.nan))
        for _ in range(steps):
            if not len(active):
                break
            s = roots[active]
            sizes = np.abs(s) + NEAR_ZERO * pace
            twice = self._replace(gain=np.tile(gains[active], 2))
            here, beside = np.split(twice.log_value(np.append(s, s + DIFFERENCE * sizes)), 2)
            with np.errstate(all="ignore"):
                moves = np.where(here.real == -np.inf, 0, DIFFERENCE / np.expm1(beside - here))
                moves *= sizes / np.maximum(np.abs(moves) * sizes / (sizes / 2 + pace), 1)
            roots[active] = s - moves
            is_done = np.abs(moves) <= SETTLED * sizes
            settled[active[is_done]] = roots[active[is_done]]
            active = active[~is_done & np.isfinite(moves)]
        return settled

    def cleared_in(self, box: Box) -> "Characteristic":
        """Take in the poles that a delay in a denominator brings, each as often as it shows."""
        known, far = self.loop.poles.points, list[complex]()
        for divisor in self.loop.divisors:
            alone = Characteristic(TransferMatrix([[Entry(divisor)]], Context(Domain())), 1.0, 0)
            for point in alone.roots_in(box).tolist():
                radius = ROUND_A_POLE * (abs(point) + NEAR_ZERO / self.loop.delay)
                if np.abs(np.append(known, far) - point).min(initial=np.inf) > radius:
                    far += [point] * -turns_round(self.log_value, point, radius)
        return self._replace(far_poles=tuple(far))

    def count(self, box: Box) -> int:
        """Count the roots in a box, from the upper half of its edge."""
        left, right, top, _ = box
        corners = np.array([right, complex(right, top), complex(left, top), left])
        points = 24 + 2 * self.loop.delay * self.loop.shape[0] * np.abs(np.diff(corners))
        if points.sum() > MAX_POINTS:
            raise WindingUnclear
        along = [np.linspace(0, 1, int(x)) for x in points]
        steps = np.unique(np.concatenate([i + x for i, x in enumerate(along)]))
        return turns_of_function(
            lambda t: self.log_value(np.interp(t, np.arange(4), corners)), steps, mirrored=True
        )

    def roots_in(self, box: Box) -> Array:
        """Return all the roots in a box, each as often as it is one."""
        function = self.cleared_in(box)
        if (count := function.count(box)) <= 0:
            return np.empty(0, complex)
        found = function.polish(self._starts(box))
        found = self._with_conjugates(self._distinct(found[box.holds(found)]))
        if len(found) < count:

            def deflated(s: Array) -> Array:
                return function.log_value(s) - np.log(s[:, None] - found).sum(axis=1)

            corners = complex(box.left, -box.top), complex(box.right, box.top)
            with np.errstate(all="ignore"):
                rest = np.array(zeros_in_box(deflated, *corners, self.loop.delay), complex)
            found = np.append(found, self._with_conjugates(rest[rest.imag >= -self._blur(rest)]))
        if len(found) != count:
            raise WindingUnclear
        return found

    def _blur(self, roots: Array) -> Array:
        return DISTINCT * (np.abs(roots) + NEAR_ZERO**2 / self.loop.delay)

    def _distinct(self, roots: Array) -> Array:
        """Return each root once, or else its mirror image in the upper half-plane."""
        upper, kept = roots.real + 1j * np.abs(roots.imag), []
        while len(upper):
            kept.append(upper[0])
            upper = upper[np.abs(upper - upper[0]) > self._blur(upper[:1])]
        return np.array(kept, complex)

    def _with_conjugates(self, upper: Array) -> Array:
        is_real = np.abs(upper.imag) <= self._blur(upper)
        return np.concatenate([upper[is_real].real, upper[~is_real], upper[~is_real].conj()])

    def _starts(self, box: Box) -> Array:
        """Lay a grid as close as the roots of a chain, and finer towards 0 and beside the poles."""
        spacing = min(math.pi / (self.loop.delay * self.loop.shape[0]), box.top / 6)
        heights = np.append(np.arange(spacing / 2, box.top, spacing), spacing / 8.0 ** np.arange(4))
        columns = np.array([3 * box.left / 4, box.left / 4, min(spacing, box.right) / 3])
        poles = self.loop.poles.points[box.holds(self.loop.poles.points)]
        beside = poles[poles.imag >= 0, None] * (1 + np.array([-1, 1j]) / 30)
        return np.concatenate([(columns[:, None] + 1j * heights).ravel(), beside.ravel()])


def rightmost_box(function: Characteristic, unstable: int | None) -> Box:
    """Return a box with all the unstable roots and, if it can be had, a few more.

    With no number of unstable roots to meet, it may leave out those past `MOST_TURNS`.
    """
    best, most = None, -1
    try:
        for box, is_last in _boxes(function, holds_unstable=unstable is not None):
            if (count := function.cleared_in(box).count(box)) > most:
                best, most = box, count
            # Rather than roots that others higher up may outrank, take only those that are sure.
            if count >= (unstable or 0) + (1 if is_last else STABLE_ROOTS):
                break
    except (WindingUnclear, TooManyTerms):  # far to the left, the delayed terms swamp the rest
        if best is None:
            raise
    assert best
    return best


def _boxes(function: Characteristic, holds_unstable: bool) -> Iterator[tuple[Box, bool]]:
    """Yield ever wider boxes, and whether each is as wide as a whole one can be."""
    delay, right = function.loop.delay, _right_edge(function)
    most = MOST_TURNS * 2 * math.pi / delay
    if holds_unstable and math.isfinite(needed := _reach(function, 0.0)):
        most = max(most, 2 * needed)
    is_whole = True
    for left in (-EDGES / delay).tolist():
        top = _reach(function, left) if is_whole else math.inf
        if is_whole and top > most and (nearer := _edge_within(function, left, most)):
            yield Box(nearer, right, most, True), True
        is_whole = top <= most
        yield Box(left, right, min(top, most), is_whole), not is_whole


def _bound(function: Characteristic, s: Array) -> Array:
    """Bound the eigenvalues of W·R at these points. A root needs that to reach 1."""
    loop = function.loop
    weights = np.linalg.inv(np.eye(loop.shape[0]) + function.gain * loop.at_infinity)
    with np.errstate(all="ignore"):
        terms = loop.by_delay(s, ECHOES * loop.delay)
        sizes = np.abs(terms.pop(0.0) - loop.at_infinity)
        for delay, values in terms.items():
            sizes += np.abs(values) * np.exp(-delay * s.real)[:, None, None]
    sizes = np.minimum(np.nan_to_num(sizes, nan=HUGE), HUGE)
    return np.abs(eigenvalues(np.abs(function.gain * weights) @ sizes)).max(axis=1)


def _reach(function: Characteristic, left: float) -> float:
    """Return a height above which no root lies right of this line, or infinity."""
    loop = function.loop
    poles = loop.poles.points[loop.poles.points.real > 2 * left - TINY]
    omega = np.union1d(LADDER / loop.delay, np.abs(loop.poles.points.imag))
    allowed = omega[_bound(function, left + 1j * omega) >= 1 - SAME_VALUE]
    if len(allowed) and allowed[-1] == omega[-1]:
        return math.inf
    highest = max(allowed.max(initial=1 / loop.delay), np.abs(poles).max(initial=0))
    return HEADROOM * float(highest)


def _edge_within(function: Characteristic, left: float, top: float) -> float | None:
    """Return the farthest line short of `left` whose roots all lie below `top`, if there is one."""
    near = 0.0
    for _ in range(12):
        middle = (near + left) / 2
        near, left = (middle, left) if _reach(function, middle) <= top else (near, middle)
    return near or None


def _right_edge(function: Characteristic) -> float:
    loop = function.loop
    omega = np.union1d(LADDER / loop.delay, [0, *np.abs(loop.poles.points.imag)])
    right = HEADROOM * max(1 / loop.delay, loop.poles.points.real.max(initial=0))
    while _bound(function, right + 1j * omega).max() >= 1:
        if (right := 2 * right) * loop.delay > MAX_POINTS:  # too far to count
            raise WindingUnclear
    return float(right)
