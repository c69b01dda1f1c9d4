"""Array types, and number formats that print alike on every machine."""

from __future__ import annotations

import math
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]
EPS = float(np.finfo(float).eps)


def frozen(array: Array) -> Array:
    """Make an array read-only, so that a result cannot change behind its verdict."""
    array.flags.writeable = False
    return array


def show(value: float, digits: int = 4) -> str:
    """Format a real number for reading, with a true minus sign."""
    if math.isinf(value):
        return "∞" if value > 0 else "−∞"
    return f"{value + 0.0:.{digits}g}".replace("e-0", "e-").replace("e+0", "e+").replace("-", "−")


def show_complex(value: complex, digits: int = 4) -> str:
    """Format a complex number, leaving out a part too small for the digits shown."""
    negligible = abs(value) * 10.0 ** -(digits + 4)
    if math.isinf(negligible):
        return "∞"
    if abs(value.imag) <= negligible:
        return show(value.real, digits)
    if abs(value.real) <= negligible:
        return f"{show(value.imag, digits)}j"
    sign = "+" if value.imag > 0 else "−"
    return f"{show(value.real, digits)} {sign} {show(abs(value.imag), digits)}j"


def counted(count: int, noun: str) -> str:
    """Write '1 pole' or '2 poles'."""
    return f"{count} {noun}" if count == 1 else f"{count} {noun}s"


def nice_above(value: float, leads: tuple[float, ...] = (1, 2, 5, 10)) -> float:
    """Return the least of `leads` times a power of ten that is not below `value`."""
    power = 10.0 ** math.floor(math.log10(value))
    return float(f"{next(x for x in leads if x * power >= value * (1 - 1e-9)) * power:.2g}")
