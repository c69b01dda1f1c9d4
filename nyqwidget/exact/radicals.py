"""Estimate the roots of a cubic or a quartic by radicals, far more quickly than by eigenvalues.

The formulas are Cardano's, Viète's and Ferrari's. They may lose any number of digits, so `roots.py`
takes what they give only if its exact residuals bear it out. Real roots come out exactly real, and
the others in exactly conjugate pairs.

The polynomials are monic, and are given by their other coefficients, highest power first.
"""

import math


def by_radicals(coefficients: list[float]) -> list[complex]:
    """Return the estimates. A breakdown is an ArithmeticError or a ValueError, or gives NaN."""
    return _cubic(*coefficients) if len(coefficients) == 3 else _quartic(*coefficients)


def _quadratic(b: float, c: float) -> list[complex]:
    centre = -b / 2
    spread = math.sqrt(abs(square := centre**2 - c))
    if square < 0:
        return [complex(centre, spread), complex(centre, -spread)]
    larger = centre + math.copysign(spread, centre)
    return [complex(larger), complex(c / larger)]


def _cubic(b: float, c: float, d: float) -> list[complex]:
    root = _highest_real_root(b, c, d)
    return [complex(root), *_quadratic(b + root, -d / root)]


def _highest_real_root(b: float, c: float, d: float) -> float:
    """Solve a cubic as t³ + 3pt = 2q, about the mean of its roots."""
    mean = -b / 3
    p, q = c / 3 - mean**2, mean**3 - (mean * c + d) / 2
    if (discriminant := q**2 + p**3) > 0:
        u = math.cbrt(q + math.copysign(math.sqrt(discriminant), q))
        return mean + u - p / u
    radius = math.sqrt(-p)
    return mean + 2 * radius * math.cos(math.acos(q / radius**3) / 3)


def _quartic(b: float, c: float, d: float, e: float) -> list[complex]:
    """Split t⁴ + pt² + qt + r, about the mean of the roots, into two real quadratics."""
    mean = -b / 4
    p = c - 6 * mean**2
    q = d + mean * (2 * c - 8 * mean**2)
    r = e + mean * (d + mean * (c - 3 * mean**2))
    square = _highest_real_root(2 * p, p**2 - 4 * r, -(q**2))
    slope = math.sqrt(square)
    halves = (_quadratic(x, (p + square - q / x) / 2) for x in (slope, -slope))
    return [mean + root for half in halves for root in half]
