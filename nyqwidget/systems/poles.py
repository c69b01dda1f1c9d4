"""Poles, each known to be stable, on the boundary or unstable.

A pole's side is decided once, here for exact roots and in `rounding/rule.py` for inexact ones, and
is then carried with it. Its *blur* is how far it was moved from where the digits put it, onto the
boundary or to the centre of a multiple pole. The model as given has its pole somewhere within that
distance, so a contour must keep farther off.

With n poles, `points`, `side` and `blur` are (n,).
"""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from nyqwidget.common.arrays import Array, some
from nyqwidget.common.formats import show_complex
from nyqwidget.common.tolerances import EXACT_ROOT
from nyqwidget.exact import polynomial as poly
from nyqwidget.exact.polynomial import Poly
from nyqwidget.exact.roots import roots
from nyqwidget.systems.domain import Domain

STABLE, BOUNDARY, UNSTABLE = -1, 0, 1
FEWEST_DIGITS, MOST_DIGITS = 4, 12  # in a pole's name: enough to tell poles apart, and no noise


@dataclass(frozen=True)
class Poles:
    """Poles in the loop's own variable, repeated by multiplicity."""

    points: Array
    side: Array  # STABLE, BOUNDARY or UNSTABLE
    blur: Array  # zero for a pole that was not moved
    notes: tuple[str, ...] = ()
    doubt: str | None = None  # why the poles cannot be trusted, if they cannot
    scatter: float = 0.0  # how far rounding could have moved those on the boundary

    @property
    def unstable(self) -> int:
        return self.side.tolist().count(UNSTABLE)

    @property
    def on_boundary(self) -> int:
        return self.side.tolist().count(BOUNDARY)

    @property
    def rounded_onto_boundary(self) -> Array:
        if not self.on_boundary:
            return self.points[:0]
        return self.points[(self.side == BOUNDARY) & (self.blur > 0)]

    def select(self, which: Array) -> Self:
        points, side, blur = self.points[which], self.side[which], self.blur[which]
        return type(self)(points, side, blur, self.notes, self.doubt, self.scatter)

    def with_notes(self, notes: tuple[str, ...]) -> Self:
        return self if notes == self.notes else replace(self, notes=notes)

    def without(self, points: Array) -> Self:
        """Drop the pole nearest to each of `points`."""
        return self.select(unmatched(self.points, points)) if len(points) else self


NO_POLES = Poles(np.empty(0, complex), np.empty(0, int), np.empty(0))


def claim_nearest(points: Array, claimants: Array) -> list[int]:
    """Return the index that each claimant takes in its turn: that of the nearest point left."""
    left, claimed = np.ones(len(points), bool), []
    for point in claimants[: len(points)]:
        claimed.append(int(np.argmin(np.where(left, np.abs(points - point), np.inf))))
        left[claimed[-1]] = False
    return claimed


def unmatched(points: Array, taken: Array) -> Array:
    """Mark what is left of `points` after each of `taken` has claimed its nearest."""
    left = np.ones(len(points), bool)
    left[claim_nearest(points, taken)] = False
    return left


def join(parts: Sequence[Poles]) -> Poles:
    """Return the poles of all the parts, with each note once, and the first doubt."""
    return Poles(
        np.concatenate([part.points for part in parts]),
        np.concatenate([part.side for part in parts]),
        np.concatenate([part.blur for part in parts]),
        tuple(dict.fromkeys(note for part in parts for note in part.notes)),
        next((part.doubt for part in parts if part.doubt), None),
        max(part.scatter for part in parts),
    )


def classify(points: Array, domain: Domain, tolerance: float = EXACT_ROOT) -> Poles:
    """Sort accurate points by side, moving those within a relative tolerance onto the boundary."""
    margin = domain.margin(points)
    reach = tolerance * np.abs(points)
    near = np.abs(margin) <= reach
    side = np.sign(margin).astype(int)
    if not some(near):
        return Poles(points, side, np.zeros(len(points)))
    points = points.copy()
    points[near], side[near] = domain.project(points[near]), BOUNDARY
    return Poles(points, side, near * reach)


def poles_of(factors: Iterable[tuple[Poly, int]], domain: Domain) -> Poles:
    """Return the roots of a factored polynomial; those exactly on the boundary have no blur."""
    factors = list(factors)
    points = np.array([x for a, count in factors for x in roots(a) * count], complex)
    found = classify(points, domain)
    if not some(found.blur):
        return found
    # A root on the boundary is its own mirror image, so it is shared with the mirrored polynomial.
    shared = [x for a, count in factors for x in roots(poly.gcd(a, _mirror(a, domain))) * count]
    mirrored = classify(np.array(shared, complex), domain)
    inexact = unmatched(found.points, mirrored.points[mirrored.side == BOUNDARY])
    return replace(found, blur=found.blur * inexact)


def _mirror(a: Poly, domain: Domain) -> Poly:
    """Reflect the roots in the boundary: s becomes −s, and z becomes 1/z."""
    if domain.dt is None:
        return tuple(-x if i % 2 else x for i, x in enumerate(a))
    return poly.trim(reversed(a))


def listed(points: Array, domain: Domain, most: int = 4) -> str:
    """Name the distinct points, as in 's = 0, ±2j'."""
    names = []
    for point in sorted(points.tolist(), key=lambda p: (abs(p.imag), p.real)):
        offset = abs(point - domain.origin) if domain.origin else 0
        needed = 2 - math.floor(math.log10(offset or 1))  # so that it does not read as z = 1
        digits = min(max(FEWEST_DIGITS, needed), MOST_DIGITS)
        name = show_complex(complex(point.real, abs(point.imag)), digits)
        if name.endswith("j"):
            name = name.replace(" + ", " ± ") if " + " in name else f"±{name}"
        names.append(name)
    names = list(dict.fromkeys(names))
    return f"{domain.variable} = {', '.join(names[:most])}{', …' if len(names) > most else ''}"
