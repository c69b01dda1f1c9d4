"""Roots of integer polynomials, accurate however badly the coefficients are conditioned.

The first estimates, z, come from radicals or are the eigenvalues of the companion matrix. Rounding
the coefficients to floats may have moved them far, so they are corrected with residuals that are
worked out in integers. Weierstrass's correction of the i-th is

    W[i] = a(z[i]) / (leading coefficient · Π (z[i] − z[j])),  over j ≠ i,

and one step of it is usually enough. If not, repeated roots are divided out exactly, and those of
each factor are refined together by Börsch-Supan's step, W[i] / (1 + Σ W[j] / (z[i] − z[j])).
Both can work with logarithms, as a(z) and the product overflow long before their quotient does.

For degree n, z has shape (n,), and the gaps z[i] − z[j] have shape (roots still moving, n).

References
----------
W. Börsch-Supan, "Residuenabschätzung für Polynom-Nullstellen mittels Lagrange-Interpolation",
Numerische Mathematik, 1970.
"""

import cmath
import math
from fractions import Fraction
from functools import lru_cache

import numpy as np

from nyqwidget.common.arrays import Array
from nyqwidget.common.errors import InputError
from nyqwidget.common.tolerances import EPS, HUGE
from nyqwidget.exact import polynomial as poly
from nyqwidget.exact.polynomial import Poly
from nyqwidget.exact.radicals import by_radicals

MAX_ROOT_BITS = 330  # about 1e±100, so that products of a few roots stay finite
POINT_BITS = 62  # of a point where a residual is taken: a float's 53, and some for its smaller part
VALUE_BITS = 64  # of a residual, kept on its way to a float: again more than 53

# Estimating about the roots' mean. These trade time against a better start, never accuracy.
CENTRED_FROM = 10  # below this degree the plain estimates serve
CENTRED_AT_ONCE = 60  # a longer polynomial is more likely a power, and is factored first
CENTRE_BITS = 8  # the mean is rounded to so few that the shifted coefficients stay short
JUDGED_EVERY = 5  # two sets of estimates are compared by the residuals of a sample

# Correcting. All but CROWDED and TWIST are relative to the size of a root.
MAYBE_REPEATED = 1e-6  # estimates this near may be a double root, which rounding splits by √EPS
NUDGE = 1e-9  # moves an estimate far more than round-off, yet so little that one step undoes it
NUDGE_ANGLE = 2.4  # near the golden angle, so that no two estimates are nudged alike
CROWDED = 0.1  # a step longer than this part of the gap to the next root is within a cluster
TWIST = 1 + 0.3j  # turns such a step enough to break a symmetry, and leaves it a step inwards
SETTLED = 2 * EPS  # a correction this small is the rounding of the root itself
PATIENCE = 10  # SETTLED is eased after every so many sweeps, or a last digit could cycle for ever
MAX_SWEEPS = 400  # lone roots need a few, but a tight cluster is neared only linearly
REAL_ROOT = 8 * EPS  # an imaginary part of a few times SETTLED is left over from the nudge


class RootsNotFound(OverflowError):
    """The coefficients span more than floating point can hold."""


def roots(a: Poly) -> tuple[complex, ...]:
    """Return every root, repeated by multiplicity, each to near full relative precision."""
    at_origin = 0 if not a or a[0] else next(i for i, x in enumerate(a) if x)
    rest = poly.primitive(a[at_origin:])
    return (0j,) * at_origin + (_nonzero_roots(rest) if len(rest) > 1 else ())


@lru_cache(maxsize=256)  # the same polynomials are asked for again and again
def _nonzero_roots(a: Poly) -> tuple[complex, ...]:
    _check_range(a)
    if len(a) <= 3:
        return tuple(_closed_form(a))
    if len(a) <= 5 and (corrected := _quick_roots(a)):
        return tuple(corrected)
    estimates = _best_estimate(a) if len(a) <= CENTRED_AT_ONCE else _estimate(a)
    if corrected := _correct_once(a, estimates):
        return tuple(corrected)
    return tuple(x for factor, count in poly.square_free(a) for x in _simple_roots(factor) * count)


def _check_range(a: Poly) -> None:
    """The k-th root of the k-th coefficient over the first bounds the roots, up to a factor."""
    if poly.height(a) <= MAX_ROOT_BITS:
        return
    for ordered in (a, a[::-1]):
        first = ordered[0].bit_length()
        if any(x.bit_length() - first > MAX_ROOT_BITS * i for i, x in enumerate(ordered)):
            raise InputError("A pole or zero is out of range; the limits are 1e-99 and 1e99.")


def _closed_form(a: Poly) -> list[complex]:
    """Solve a linear or a quadratic, without subtracting numbers that are nearly equal."""
    if len(a) == 2:
        return [complex(-a[0] / a[1])]
    centre = -a[1] / (2 * a[2])
    spread_squared = (a[1] ** 2 - 4 * a[0] * a[2]) / (4 * a[2] ** 2)
    spread = math.sqrt(abs(spread_squared))
    if spread_squared <= 0:
        return [complex(centre, spread), complex(centre, -spread)]
    larger = centre + math.copysign(spread, centre)
    return [complex(larger), complex(a[0] / a[2] / larger)]


def _quick_roots(a: Poly) -> list[complex] | None:
    """Solve a cubic or a quartic from estimates by radicals, if those are good enough."""
    try:
        estimates = by_radicals([x / a[-1] for x in a[-2::-1]])
        return _correct_once(a, estimates) if all(map(cmath.isfinite, estimates)) else None
    except (ArithmeticError, ValueError):
        return None


def _estimate(a: Poly) -> list[complex]:
    """Solve the companion matrix in x / unit, with a power of two near the roots' mean size."""
    degree = len(a) - 1
    step = round((a[0].bit_length() - a[-1].bit_length()) / degree)
    scaled = [x << (step * i if step > 0 else -step * (degree - i)) for i, x in enumerate(a)]
    companion = np.eye(degree, k=-1)
    try:
        companion[0], unit = [-(x / scaled[-1]) for x in scaled[-2::-1]], 2.0**step
    except OverflowError:
        raise RootsNotFound from None
    return [complex(root) * unit for root in np.linalg.eigvals(companion).tolist()]


def _best_estimate(a: Poly) -> list[complex]:
    """Crowded roots are far better conditioned when the polynomial is written about their mean."""
    plain, degree = _estimate(a), len(a) - 1
    if degree < CENTRED_FROM or not a[-2]:
        return plain
    mean = Fraction(-a[-2], degree * a[-1])
    unit = Fraction(2) ** (math.frexp(mean)[1] - CENTRE_BITS)
    offset = round(mean / unit)
    above, below = unit.numerator, unit.denominator
    in_units = tuple(x * above**i * below ** (degree - i) for i, x in enumerate(a))
    about_mean = poly.shift(in_units, offset)
    if not about_mean[0]:
        return plain
    centred = [(x + offset) * float(unit) for x in _estimate(about_mean)]
    return min(plain, centred, key=lambda z: sum(_log_value(a, x).real for x in z[::JUDGED_EVERY]))


def _correct_once(a: Poly, estimates: list[complex]) -> list[complex] | None:
    """Apply Weierstrass's correction with an exact residual, if one step reaches full precision.

    A step W leaves an error of about degree · W² / (the gap to the nearest other root). It must
    also be short beside the root, or its own error would show in the difference.
    """
    corrected = []
    for i, x in enumerate(estimates):
        if x.imag < 0:
            continue  # it comes with its conjugate
        gaps = [x - other for other in estimates]
        del gaps[i]
        nearest, size = min(map(abs, gaps)), abs(x)
        if not size or nearest < MAYBE_REPEATED * size or (step := _step(a, x, gaps)) is None:
            return None
        if not abs(step) <= math.sqrt(EPS / len(a) * size * min(nearest, size)):
            return None
        root = x - step
        corrected += [root, root.conjugate()] if x.imag else [complex(root.real)]
    return corrected


def _step(a: Poly, x: complex, gaps: list[complex]) -> complex | None:
    """Return Weierstrass's correction, by logarithms if need be, or None if it overflows."""
    try:
        if 1 / HUGE < abs(product := math.prod(gaps)) < HUGE:
            real, imag, bits = _value(a, x)
            return complex(real / (unit := a[-1] << bits), imag / unit) / product
        return cmath.exp(_log_value(a, x) - sum(map(cmath.log, gaps)))
    except OverflowError:
        return None


def _simple_roots(a: Poly) -> list[complex]:
    """Return the roots of a square-free polynomial, by Börsch-Supan's iteration if need be."""
    count = len(a) - 1
    if count <= 2:
        return _closed_form(a)
    # The nudge parts equal estimates and frees conjugate pairs that should be real.
    nudge = np.exp(1j * NUDGE_ANGLE * np.arange(1, count + 1))
    z = np.array(_best_estimate(a)) * (1 + NUDGE * nudge)
    z = np.where(z == 0, nudge * abs(a[0] / next(x for x in a[1:] if x)), z)
    moving = np.arange(count)
    with np.errstate(all="ignore"):
        for sweep in range(MAX_SWEEPS):
            gaps = z[moving, None] - z
            gaps = np.where(gaps == 0, EPS * z, gaps)  # distinct roots that round alike
            gaps[np.arange(len(moving)), moving] = 1
            residuals = np.array([_log_value(a, x) for x in z[moving].tolist()])
            correction = np.zeros(count, complex)
            correction[moving] = np.exp(residuals - np.log(gaps).sum(axis=1))
            gaps[np.arange(len(moving)), moving] = np.inf
            step = correction[moving] / (1 + (correction / gaps).sum(axis=1))
            if not np.isfinite(step).all():
                break
            # Within a cluster, twist the step: a conjugate pair could never become two real roots.
            crowded = np.abs(step) > CROWDED * np.abs(gaps).min(axis=1)
            z[moving] -= step * np.where(crowded, TWIST, 1)
            resolution = SETTLED * (1 + sweep // PATIENCE)
            moving = moving[np.abs(correction[moving]) > resolution * np.abs(z[moving])]
            if not len(moving):
                return _conjugate_pairs(z)
    raise RootsNotFound


def _value(a: Poly, x: complex) -> tuple[int, int, int]:
    """Evaluate exactly: return the real and imaginary parts of a(x) · 2ᵇ, and b."""
    bits = max(0, POINT_BITS - math.frexp(abs(x))[1])
    real, imag = round(math.ldexp(x.real, bits)), round(math.ldexp(x.imag, bits))
    last = before = 0
    if imag:  # divide by the real quadratic through x
        twice_real, norm = 2 * real, real * real + imag * imag
        for i, coefficient in enumerate(reversed(a)):
            last, before = (coefficient << bits * i) + twice_real * last - norm * before, last
    else:
        for i, coefficient in enumerate(reversed(a)):
            last = (coefficient << bits * i) + real * last
    return last - real * before, imag * before, bits * (len(a) - 1)


def _log_value(a: Poly, x: complex) -> complex:
    """Return log(a(x) / leading coefficient)."""
    if x == 0:
        return cmath.log(complex(a[0] / a[-1]))
    real, imag, bits = _value(a, x)
    if not real and not imag:
        return complex(-math.inf)
    dropped = max(0, max(real.bit_length(), imag.bit_length()) - VALUE_BITS)
    value = complex(real >> dropped, imag >> dropped) * (1 if a[-1] > 0 else -1)
    return cmath.log(value) + math.log(2) * (dropped - bits) - math.log(abs(a[-1]))


def _conjugate_pairs(z: Array) -> list[complex]:
    """Make the roots exactly real or exactly conjugate, as those of real coefficients are."""
    real = np.abs(z.imag) <= REAL_ROOT * np.abs(z)
    upper = z[~real & (z.imag > 0)]
    paired = np.concatenate([z[real].real, upper, upper.conj()]).astype(complex)
    return list((paired if len(paired) == len(z) else z).tolist())
