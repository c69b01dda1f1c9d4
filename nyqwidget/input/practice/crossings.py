"""Where the locus of one eigenvalue crosses the real axis, and which way, from its formula.

With x = ω², a rational λ(jω) is (real(x) + jω·imaginary(x)) / |denominator|². The degrees are kept
so low that `imaginary` has one root at most, apart from the poles, so every crossing is a fraction.
A loop in z becomes one in s by z = (1 + s)/(1 − s), which takes the axis to the unit circle.
"""

import math
from fractions import Fraction
from itertools import count
from typing import NamedTuple

from nyqwidget.input.practice import polynomials as poly
from nyqwidget.input.practice.polynomials import Poly
from nyqwidget.input.practice.scalar import Scalar
from nyqwidget.input.practice.writing import (
    Number,
    either_sign,
    equals,
    exactly,
    printed,
    root_of,
)

HALVINGS = 60  # of a bracket: down to the last bit


class Crossing(NamedTuple):
    where: str  # on the contour
    value: Number  # −∞ for the arc that an indentation maps to
    goes_down: bool
    times: int = 1  # 2 for ±ω, which cross in one place and the same way; 0 for an arc that misses

    def turns(self, point: Number = -1) -> int:
        """Return what it adds to the counter-clockwise turns about a point of the real axis."""
        return self.times * (1 if self.goes_down else -1) * (self.value < point)


def turns(found: list[Crossing], point: Number = -1) -> int:
    return sum(x.turns(point) for x in found)


def crossings(locus: Scalar) -> list[Crossing]:
    """Return them by rising ω. A delayed locus's end with the first between −1 and 0."""
    return _delayed(locus) if locus.delay else _rational(locus)


def imaginary_sign(locus: Scalar) -> str:
    """Write the simplest function of ω that has the sign of a rational locus's imaginary part."""
    lowest, slope = (*_imaginary(locus), Fraction())[:2]
    if locus.resonance:
        lowest, slope = lowest * locus.resonance**2, -lowest
    odd, even = "ω", "ω²"
    if locus.variable == "z":  # x = (1 − cos ω)/(1 + cos ω)
        odd, even, lowest, slope = "sin ω", "cos ω", lowest + slope, lowest - slope
    root = -lowest / slope if slope else None
    if root is None or not (abs(root) < 1 if locus.variable == "z" else root > 0):
        return "−" * (lowest + slope < 0) + odd
    shift = f" {'−' if root > 0 else '+'} {exactly(abs(root))}" if root else ""
    return f"{'−' * (slope < 0)}({even}{shift})·{odd}"


def is_always_real(locus: Scalar) -> bool:
    """Such a locus lies along the real axis, and has no crossings to find."""
    return not _parts(*_fraction_in_s(locus))[1]


def _fraction_in_s(locus: Scalar) -> tuple[Poly, Poly]:
    above, below = locus.numerator, locus.denominator
    if locus.variable == "s":
        return above, below
    return _in_half_plane(above, len(below) - 1), _in_half_plane(below, len(below) - 1)


def _imaginary(locus: Scalar) -> Poly:
    """Leave out the powers of x, and a resonance: that is real on the axis, and never crosses."""
    _, imaginary = _parts(*_fraction_in_s(locus._replace(resonance=0)))
    return imaginary[_order(imaginary) :]


def _rational(locus: Scalar) -> list[Crossing]:
    (above, below), is_sampled = _fraction_in_s(locus), locus.variable == "z"
    lowest, *higher = imaginary = _imaginary(locus)
    start = "z = 1" if is_sampled else "ω = 0"
    if below[0]:
        found = [Crossing(start, above[0] / below[0], lowest < 0)]
    else:
        order = _order(below)
        times = _arc_crossings(order, above[0] / below[order] > 0, starts_below=lowest < 0)
        found = [_arc(locus, times)]
    if locus.resonance:
        assert not higher
        where = f"The indentation round each of s = ±{locus.resonance}j maps to {_arc_of(1)}"
        found.append(Crossing(where, -math.inf, True, 2 * (lowest > 0)))
    elif higher:
        (slope,) = higher
        if (x := -lowest / slope) > 0:
            (real, _), (size, _) = _parts(above, below), _parts(below, below)
            value = poly.value(real, x) / poly.value(size, x)
            found.append(Crossing(_frequency(x, is_sampled), value, slope < 0, 2))
    if len(above) == len(below):
        end = "z = −1" if is_sampled else "ω = ∞"
        found.append(Crossing(end, above[-1] / below[-1], imaginary[-1] > 0))
    return found


def _order(a: Poly) -> int:
    return next(i for i, x in enumerate(a) if x)


def _in_half_plane(a: Poly, degree: int) -> Poly:
    plus, minus = poly.of(1, 1), poly.of(1, -1)
    terms = ((poly.of(x), *[plus] * i, *[minus] * (degree - i)) for i, x in enumerate(a))
    return poly.add(*(poly.multiply(*factors) for factors in terms))


def _parts(a: Poly, b: Poly) -> tuple[Poly, Poly]:
    """Return the real part of a(jω)·b(−jω), and its imaginary part over ω, in powers of ω²."""

    def reflected(c: Poly) -> Poly:
        return poly.of(*(x * (-1) ** i for i, x in enumerate(c)))

    product = poly.multiply(a, reflected(b))
    return reflected(product[0::2]), reflected(product[1::2])


def _frequency(x: Fraction, is_sampled: bool) -> str:
    if is_sampled:
        cosine = (1 - x) / (1 + x)
        return f"ω {either_sign(equals(math.acos(cosine)))} (cos ω {equals(cosine)})"
    omega = root_of(x)
    is_surd = isinstance(omega, float) and x.denominator == 1
    return "ω " + either_sign(f"= √{x} " * is_surd + equals(omega))


def _arc_crossings(order: int, is_positive: bool, starts_below: bool) -> int:
    """Count those of the negative real axis by c/s or c/s², as s passes to the left of 0."""
    if order == 1:
        return int(is_positive)
    # For c > 0 the arc begins and ends beside that axis, and either overlaps itself or falls short.
    return 2 * starts_below if is_positive else 1


def _arc(locus: Scalar, times: int) -> Crossing:
    """Describe the arc of the pole at zero frequency, by the leading term there."""
    pole = Fraction(locus.variable == "z")
    order, size = locus.poles.count(pole), locus.residue(pole)
    factor = Scalar(Fraction(1), (), (pole,) * order, variable=locus.variable).text[1:]
    where = (
        f"Near {locus.variable} = {pole} it is about c{printed(factor)} with c {equals(size)}. The "
        f"indentation goes half way round that pole clockwise, and so maps to {_arc_of(order)}"
    )
    return Crossing(where, -math.inf, True, times)


def _arc_of(order: int) -> str:
    return f"a large counter-clockwise arc of {180 * order}°"


def _delayed(locus: Scalar) -> list[Crossing]:
    """Treat k·exp(−τs)/(s + a), with k > 0 and aτ > −1. It is real where it lags by n·180°."""
    a, delay = -float(locus.poles[0]), float(locus.delay)
    found = [Crossing("ω = 0", -locus.gain / locus.poles[0], True) if a else _arc(locus, 1)]
    for half_turns in count(1):
        low, high = 0.0, half_turns * math.pi / delay
        for _ in range(HALVINGS):
            omega = (low + high) / 2
            is_short = omega * delay + math.atan2(omega, a) < half_turns * math.pi
            low, high = (omega, high) if is_short else (low, omega)
        value = (-1) ** half_turns * float(locus.gain) / math.hypot(omega, a)
        found.append(Crossing(f"ω {either_sign(equals(omega))}", value, value > 0, 2))
        if -1 < value < 0:
            break
    return found
