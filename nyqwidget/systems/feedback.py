"""The closed-loop poles of a rational loop. They guide the tracer and check its count."""

from __future__ import annotations

import itertools
from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from nyqwidget.arrays import Array
from nyqwidget.systems.exact import polynomial as poly
from nyqwidget.systems.exact.hurwitz import is_hurwitz, is_schur
from nyqwidget.systems.exact.numbers import exact
from nyqwidget.systems.exact.polynomial import ONE, Poly
from nyqwidget.systems.exact.rational import over_common_denominator
from nyqwidget.systems.exact.roots import RootsNotFound, roots
from nyqwidget.systems.poles import STABLE, Poles, listed, poles_of, unmatched
from nyqwidget.systems.realisation import balance
from nyqwidget.systems.rounding import matrix_poles
from nyqwidget.systems.system import System
from nyqwidget.systems.transfer import TransferMatrix

MAX_EXACT_DEGREE = 80
MAX_EXACT_WORK = 2e7
LAST_DIGITS = 5 * 10**12


class Feedback(ABC):
    """A loop under unity negative feedback, at any gain."""

    is_exact = False

    @abstractmethod
    def poles(self, gain: float) -> Poles | None:
        """Return the closed-loop poles, or None where the loop is ill-posed."""

    def is_stable(self, gain: float) -> bool:
        poles = self.poles(gain)
        return poles is not None and bool((poles.side == STABLE).all())


def close_loop(loop: System) -> Feedback:
    """Use exact algebra where it is quick, and eigenvalues otherwise."""
    if isinstance(loop, TransferMatrix):
        degree = sum(len(den) - 1 for row in loop.undelayed_rows for den in {f.den for f in row})
        if len(loop.rows) == 1 or degree <= 3 * MAX_EXACT_DEGREE:
            feedback = ExactFeedback(loop)
            if len(loop.rows) == 1 or feedback.is_affordable:
                return feedback
    return NumericFeedback(loop)


def is_well_posed(feedthrough: Array, gain: float) -> bool:
    """Tell whether I + gain·D is invertible by more than rounding."""
    if not feedthrough.any():
        return True
    scaled = balance(gain * feedthrough)[0]
    strengths = np.linalg.svd(np.eye(len(scaled)) + scaled, compute_uv=False)
    if strengths[-1] > 1e-14 * max(1.0, strengths[0]):
        return True
    return bool(np.abs(1 + np.linalg.eigvals(scaled)).min() > 0.1)  # large, not singular


class ExactFeedback(Feedback):
    """The roots of φ(s) det(I + k L(s)), with φ the pole polynomial, in integers."""

    def __init__(self, loop: TransferMatrix) -> None:
        self.loop = loop
        self.is_exact = not loop.rounded
        self.rows = [over_common_denominator(row) for row in loop.undelayed_rows]
        self.row_degree = sum(len(den) - 1 for _, den in self.rows)
        pole_polynomial = row_product = ONE
        for factor, count in loop.pole_factors:
            pole_polynomial = poly.multiply(pole_polynomial, poly.power(factor, count))
        for _, den in self.rows:
            row_product = poly.multiply(row_product, poly.primitive(den))
        common = poly.gcd(pole_polynomial, row_product)
        self.hidden = poly.divide(pole_polynomial, common)
        self.repeated = poly.divide(row_product, common)
        self.repeated_at_origin = next(i for i, x in enumerate(self.repeated) if x)
        self.order = len(pole_polynomial) - 1
        self.surplus = np.empty(0, complex)
        if self.order > len(loop.poles.points):  # rounding turns one shared pole into several
            modes = np.array(
                [x for f, count in loop.pole_factors for x in roots(f) * count], complex
            )
            self.surplus = modes[unmatched(modes, loop.poles.points)]

    @property
    def is_affordable(self) -> bool:
        bits = sum(poly.height(den) + 60 for _, den in self.rows) * (self.row_degree + 1)
        return (
            self.row_degree <= MAX_EXACT_DEGREE and bits * len(self.rows) ** 2.5 <= MAX_EXACT_WORK
        )

    def characteristic(self, gain: float) -> Poly:
        """Return the closed-loop polynomial, up to a constant."""
        k = exact(gain)
        if self.is_exact:
            determinant = self._determinant(itertools.repeat(k.numerator), k.denominator)
            return poly.multiply(poly.divide(determinant, self.repeated), self.hidden)
        # A coefficient that a change of the entries in their last digits would wipe out is zero.
        above, below = k.numerator * LAST_DIGITS, k.denominator * LAST_DIGITS
        shakes = (above + k.numerator * (1 + place**3 % 11) for place in itertools.count(2))
        at, beside = (self._determinant(x, below) for x in (itertools.repeat(above), shakes))
        change = poly.add(beside, poly.scale(at, -1)) + (0,) * len(at)
        sure = poly.trim(x if abs(x) > abs(dx) else 0 for x, dx in zip(at, change, strict=False))
        if len(sure) < len(at):
            return ()
        at_origin = next((i for i, x in enumerate(sure) if x), 0) - self.repeated_at_origin
        quotient = poly.divide(at, self.repeated)
        return poly.multiply((0,) * at_origin + quotient[max(at_origin, 0) :], self.hidden)

    def _determinant(self, above: Iterator[int], below: int) -> Poly:
        """Expand at the gain above / below, taking the next `above` for each entry."""
        matrix = [[poly.scale(entry, next(above)) for entry in row] for row, _ in self.rows]
        for i, (_, den) in enumerate(self.rows):
            matrix[i][i] = poly.add(matrix[i][i], poly.scale(den, below))
        return poly.determinant(matrix)

    def poles(self, gain: float) -> Poles | None:
        characteristic = self.characteristic(gain)
        if len(characteristic) <= self.order:
            return None
        domain = self.loop.domain
        try:
            poles = poles_of([(poly.primitive(characteristic), 1)], domain, self.loop.rounded)
        except RootsNotFound:
            return NumericFeedback(self.loop).poles(gain)
        if self.is_exact and len(unsure := poles.rounded_onto_boundary):
            doubt = (
                f"A closed-loop pole is off {domain.boundary}, but too near it for a curve to "
                f"show on which side ({listed(unsure, domain)})."
            )
            return replace(poles, doubt=doubt)
        return poles.without(self.surplus)

    def is_stable(self, gain: float) -> bool:
        if len(self.surplus):
            return super().is_stable(gain)
        characteristic = self.characteristic(gain)
        test = is_hurwitz if self.loop.domain.dt is None else is_schur
        return len(characteristic) > self.order and test(characteristic)


class NumericFeedback(Feedback):
    """The eigenvalues of A - k B (I + k D)⁻¹ C, less the realisation's surplus modes."""

    def __init__(self, loop: System) -> None:
        self.domain = loop.domain
        self.a, self.b, self.c, (self.d, *_), modes = loop.realise()
        has_surplus = len(modes) > len(loop.poles.points)
        self.surplus = modes[unmatched(modes, loop.poles.points)] if has_surplus else modes[:0]

    def poles(self, gain: float) -> Poles | None:
        if not is_well_posed(self.d, gain):
            return None
        c = np.linalg.solve(np.eye(len(self.d)) + gain * self.d, self.c) if self.d.any() else self.c
        through = gain * (self.b @ c)
        closed = self.a - through
        closed[np.abs(closed) <= 1e-14 * np.abs(through)] = 0  # cancelled, but for rounding
        return matrix_poles(balance(closed)[0], self.domain).without(self.surplus)
