"""Small polynomials in fractions, lowest power first. `exact/` keeps no scale, which these need."""

import math
from collections.abc import Iterable
from fractions import Fraction
from itertools import zip_longest

from nyqwidget.exact.roots import roots as integer_roots

Poly = tuple[Fraction, ...]


def of(*coefficients: Fraction | int) -> Poly:
    kept = [x if isinstance(x, Fraction) else Fraction(x) for x in coefficients]
    while kept and not kept[-1]:
        kept.pop()
    return tuple(kept)


def add(*terms: Poly) -> Poly:
    return of(*(sum(x) for x in zip_longest(*terms, fillvalue=Fraction())))


def multiply(*factors: Poly) -> Poly:
    product = of(1)
    for factor in factors:
        sums = [Fraction()] * (len(product) + len(factor))
        for i, x in enumerate(factor):
            for j, y in enumerate(product):
                sums[i + j] += x * y
        product = of(*sums)
    return product


def with_roots(places: Iterable[Fraction]) -> Poly:
    return multiply(*(of(-x, 1) for x in places))


def value(a: Poly, x: Fraction) -> Fraction:
    return sum((coefficient * x**i for i, coefficient in enumerate(a)), Fraction())


def roots(a: Poly) -> tuple[complex, ...]:
    scale = math.lcm(*(x.denominator for x in a))
    return integer_roots(tuple(int(x * scale) for x in a))
