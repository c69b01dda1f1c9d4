"""Rational functions in lowest terms.

Each function has just one form, so two are equal exactly when their tuples are. Whatever can cancel
a factor returns it too, for a caller who must know what went.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from fractions import Fraction
from functools import reduce
from typing import NamedTuple

from nyqwidget.exact import polynomial as poly
from nyqwidget.exact.numbers import Ratio
from nyqwidget.exact.polynomial import ONE, Poly


class Rational(NamedTuple):
    """num / den, coprime, with no common integer factor and den's leading coefficient positive."""

    num: Poly
    den: Poly = ONE

    @property
    def excess(self) -> int:
        """The degree of the numerator less that of the denominator."""
        return len(self.num) - len(self.den)

    @property
    def at_infinity(self) -> Fraction:
        """The limit at infinity, of a function that does not grow."""
        return Fraction(self.num[-1], self.den[-1]) if self.excess == 0 else Fraction(0)

    def inverse(self) -> Rational:
        return _normalised(self.den, self.num)


ZERO = Rational(())
UNIT = Rational(ONE)


def constant(value: Fraction) -> Rational:
    return Rational((value.numerator,), (value.denominator,)) if value else ZERO


def clear_fractions(num: Sequence[Ratio], den: Sequence[Ratio]) -> tuple[Poly, Poly]:
    """Scale both coefficient lists to integers."""
    common = math.lcm(*[below for _, below in (*num, *den)])
    whole = [above * (common // below) for above, below in (*num, *den)]
    return poly.trim(whole[: len(num)]), poly.trim(whole[len(num) :])


def lowest_terms(num: Poly, den: Poly) -> tuple[Rational, Poly]:
    """Return num / den, and the factor that cancelled."""
    if not num:
        return ZERO, ONE
    common = poly.gcd(num, den)
    return _normalised(poly.divide(num, common), poly.divide(den, common)), common


def add(a: Rational, b: Rational) -> Rational:
    if not a.num or not b.num:
        return a if a.num else b
    num = poly.add(poly.multiply(a.num, b.den), poly.multiply(b.num, a.den))
    return lowest_terms(num, poly.multiply(a.den, b.den))[0]


def multiply(a: Rational, b: Rational) -> tuple[Rational, Poly]:
    """Return the product, and the factor that cancelled."""
    return lowest_terms(poly.multiply(a.num, b.num), poly.multiply(a.den, b.den))


def _normalised(num: Poly, den: Poly) -> Rational:
    content = math.gcd(*num, *den) * (1 if den[-1] > 0 else -1)
    if content == 1:
        return Rational(num, den)
    return Rational(tuple([x // content for x in num]), tuple([x // content for x in den]))


def over_common_denominator(row: Sequence[Rational]) -> tuple[list[Poly], Poly]:
    """Return the numerators of `row` over its least common denominator, and that denominator."""
    if len(row) == 1:
        return [row[0].num], row[0].den
    den = reduce(poly.lcm, (poly.primitive(entry.den) for entry in row))
    den = poly.scale(den, math.lcm(*(math.gcd(*entry.den) for entry in row)))
    return [poly.multiply(entry.num, poly.divide(den, entry.den)) for entry in row], den
