"""Floats as the exact numbers that were meant."""

from __future__ import annotations

import math
from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction
from numbers import Real

import numpy as np

from nyqwidget.errors import InputError, quote
from nyqwidget.systems.limits import MAX_DECIMAL_EXPONENT

ROUNDED_DIGITS = 15  # nobody types this many, so a computer printed them
SIMPLEST = 1000  # the largest denominator to look for behind a float
INEXACT = 16 * math.ulp(1.0)  # such a number may be the end of a short calculation
GOLDEN_ANGLE = math.pi * (3 - math.sqrt(5))
LARGEST = 10.0**MAX_DECIMAL_EXPONENT


class Inexact(Fraction):
    """A number that was given with a computer's digits."""

    __slots__ = ()


def real_number(value: object, what: str) -> float:
    """Return `value` as a finite float within the limits, or say why it is not one."""
    if isinstance(value, np.ndarray) and value.size == 1:
        value = value.item()
    if not isinstance(value, Real | Decimal):
        raise InputError(f"{what} must be a real number, not {quote(value)}.")
    try:
        number = float(value)
    except (OverflowError, ValueError):
        number = math.inf
    if not math.isfinite(number):
        raise InputError(f"{what} must be finite, not {'NaN' if math.isnan(number) else number}.")
    if number and not 1 / LARGEST <= abs(number) <= LARGEST:
        raise InputError(f"{what} is past the limit on size, 1e±{MAX_DECIMAL_EXPONENT}.")
    return number


def exact(value: float | Fraction) -> Fraction:
    """Read 0.1 as 1/10 and 0.3333333333333333 as 1/3."""
    if not isinstance(value, float):
        return Fraction(int(value.numerator), int(value.denominator))
    if value.is_integer() and abs(value) < 2**53:
        return Fraction(int(value))
    rest, below, before = abs(value) % 1, 1, 0
    while rest > 1 / SIMPLEST and abs(value) < 1e6:  # the continued fraction's denominators
        whole, rest = divmod(1 / rest, 1)
        below, before = int(whole) * below + before, below
        if below > SIMPLEST:
            break
        if round(value * below) / below == value:
            return Fraction(round(value * below), below)
    numeral = repr(float(value))
    return (Inexact if looks_rounded([numeral]) else Fraction)(*Decimal(numeral).as_integer_ratio())


def shake_number(value: Fraction, index: int, shake: int) -> Fraction:
    """Move the `index`-th inexact number of a text, so that no two move alike in both shakes."""
    direction = math.cos(GOLDEN_ANGLE * index + shake * math.pi / 2 + math.pi / 4)
    return Fraction(float(value) * (1 + INEXACT * direction))


def looks_rounded(numerals: Iterable[str], digits: int = ROUNDED_DIGITS) -> bool:
    """Tell whether any numeral has so many digits that it must carry rounding."""
    for numeral in numerals:
        if len(numeral.lower().partition("e")[0].replace(".", "").strip("-0")) >= digits:
            return True
    return False
