"""Floats as the exact numbers that were meant.

Whoever writes 0.1 or 1/3 does not mean the binary fraction that the float holds. A float is read
as a simple fraction that rounds to it, if its continued fraction finds one, and otherwise as its
shortest decimal. A decimal with more digits than anyone types is marked as `Inexact`.

The search rests on Legendre's theorem: a fraction p/q within 1/(2q²) of a number is a convergent
of that number's continued fraction.
"""

import math
from collections.abc import Iterable
from fractions import Fraction
from typing import TypeAlias

from nyqwidget.common.tolerances import EPS

ROUNDED_DIGITS = 15  # nobody types this many, so a computer printed them
MAX_DENOMINATOR = 1000  # of a simple fraction; larger ones would fit more floats by chance
MAX_FRACTION = 1e6  # larger floats keep too few digits after the point to rule out such a chance
INEXACT = 16 * EPS  # the error in an `Inexact`, which may be the end of a short calculation
GOLDEN_ANGLE = math.pi * (3 - math.sqrt(5))  # its multiples spread evenly round the circle

Ratio: TypeAlias = tuple[int, int]  # a numerator, and a positive denominator


class Inexact(Fraction):
    """A number that was given with a computer's digits."""

    __slots__ = ()


def exact(value: float | Fraction) -> Fraction:
    """Read 0.1 as 1/10 and 0.3333333333333333 as 1/3."""
    if not isinstance(value, float):
        return Fraction(int(value.numerator), int(value.denominator))
    if simple := _simple_ratio(value):
        return Fraction(*simple)
    numeral = repr(float(value))
    return (Inexact if looks_rounded([numeral]) else Fraction)(*_decimal_ratio(numeral))


def exact_ratio(value: float) -> Ratio:
    """Read a float as `exact` does, but more quickly, as two integers that may share a factor."""
    return _simple_ratio(value) or _decimal_ratio(repr(float(value)))


def _simple_ratio(value: float) -> Ratio | None:
    if value.is_integer() and abs(value) < 2 / EPS:  # up to there, every integer is a float
        return int(value), 1
    if abs(value) >= MAX_FRACTION:
        return None
    rest, below, before = math.modf(abs(value))[0], 1.0, 0.0
    while rest > 1 / MAX_DENOMINATOR:
        rest, whole = math.modf(1 / rest)
        if (following := whole * below + before) > MAX_DENOMINATOR:
            break
        below, before = following, below  # the convergents' denominators
    # After a convergent that fits, so little is left that it is the last.
    above = round(value * below)
    return (above, int(below)) if above / below == value else None


def _decimal_ratio(numeral: str) -> Ratio:
    mantissa, _, exponent = numeral.partition("e")
    whole, _, decimals = mantissa.partition(".")
    digits, power = int(whole + decimals), int(exponent or 0) - len(decimals)
    return (digits * 10**power, 1) if power > 0 else (digits, 10**-power)


def shake_number(value: Fraction, index: int, shake: int) -> Fraction:
    """Move the `index`-th of some inexact numbers by up to its error.

    Shakes 0 and 1 are a quarter turn apart, so no two numbers move alike in both.
    """
    direction = math.cos(GOLDEN_ANGLE * index + shake * math.pi / 2 + math.pi / 4)
    return Fraction(float(value) * (1 + INEXACT * direction))


def looks_rounded(numerals: Iterable[str], digits: int = ROUNDED_DIGITS) -> bool:
    """Tell whether any numeral has so many digits that it must carry rounding."""
    mantissas = (numeral.lower().partition("e")[0] for numeral in numerals)
    return any(len(x.replace(".", "").strip("-0")) >= digits for x in mantissas)
