"""Numbers in words, printed alike on every machine."""

import math

from nyqwidget.common.tolerances import SAME_VALUE

# rad/s in each unit of frequency.
RADIANS_PER = {
    "rad/s": 1.0,
    "Hz": 2 * math.pi,
    "kHz": 2e3 * math.pi,
    "MHz": 2e6 * math.pi,
    "GHz": 2e9 * math.pi,
}


def show(value: float, digits: int = 4) -> str:
    """Format a real number for reading, with a true minus sign."""
    if math.isinf(value):
        return "∞" if value > 0 else "−∞"
    text = f"{value + 0.0:.{digits}g}"
    if text.endswith(("e+01", "e+02", "e+03")):  # 260 is shorter than 2.6e+2
        text = f"{float(text):.0f}"
    return text.replace("e-0", "e-").replace("e+0", "e+").replace("-", "−")


def show_angle(degrees: float) -> str:
    return show(degrees, 3) + "°" * math.isfinite(degrees)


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


def show_frequency(omega: float, unit: str, digits: int = 4) -> str:
    """Write a frequency given in rad/s in another unit."""
    return f"{show(float(f'{omega / RADIANS_PER[unit]:.{digits}g}'))} {unit}"


def counted(count: int, noun: str) -> str:
    """Write '1 pole' or '2 poles'."""
    return f"{count} {noun}" if count == 1 else f"{count} {noun}s"


def nice_above(value: float, leads: tuple[float, ...] = (1, 2, 5, 10)) -> float:
    """Return the least of `leads` times a power of ten that is not below `value`."""
    power = 10.0 ** math.floor(math.log10(value))
    return float(f"{next(x for x in leads if x * power >= value * (1 - SAME_VALUE)) * power:.2g}")


def tidy(value: float) -> float:
    """Drop the last digits, which differ between machines and which a browser's slider disturbs."""
    return float(f"{value:.12g}") + 0.0
