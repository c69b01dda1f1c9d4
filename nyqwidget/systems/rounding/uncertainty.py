"""How uncertain a model is, given the inexact numbers that went into it.

A formula shows where each number went, so it is worked out again with every inexact number shaken
(`ShakenCopies`). A state matrix is uncertain entry by entry (`entry_sizes`).

A list of coefficients shows nothing (`CoefficientLists`). It may be the characteristic polynomial
of a matrix, so it is allowed whatever such a conversion leaves:

- the last bit of each coefficient, at the size that it had before its terms cancelled. That is the
  height of the Newton polygon, the upper hull of the points (k, log |aₖ|);
- a move of each root by a fixed fraction of the fastest pole;
- *round-off*: coefficients at either end that are small enough to have been meant as 0;
- for a numerator found as det(sI − A + BC) − det(sI − A), the error of both determinants.

For how coefficients condition roots, see Wilkinson, *Rounding Errors in Algebraic Processes*, 1963.
The allowances themselves are empirical, and `rule.py` decides what follows from them.

Coefficients span too many decades for floats, so `logs` holds log |aₖ|, (degree + 1,), with the
lowest power first and −∞ for 0. `radii` holds the logarithms of their uncertainties likewise.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from functools import cached_property

import numpy as np

from nyqwidget.common.arrays import Array
from nyqwidget.common.tolerances import EPS
from nyqwidget.exact import polynomial as poly
from nyqwidget.exact.entry import Rows
from nyqwidget.exact.numbers import INEXACT, looks_rounded
from nyqwidget.exact.polynomial import Poly
from nyqwidget.exact.rational import Rational
from nyqwidget.exact.roots import MAX_ROOT_BITS, roots
from nyqwidget.systems.context import Context
from nyqwidget.systems.rounding.evidence import LARGEST_SPLIT, drift
from nyqwidget.systems.rounding.noise import LINK, SHAKE
from nyqwidget.systems.rounding.significance import DRIFT, SUSPECT
from nyqwidget.systems.system import System

SHAKES = 2  # in different directions, so that moves which cancel in one show in the other
COEFFICIENT = EPS  # no more, as the errors of all coefficients are summed, which is pessimistic
NUMERATOR = 4.0  # times more uncertain, as it passes through more products than a denominator
ROOT_ERROR = 16.0  # in COEFFICIENTs of the fastest pole: an eigenvalue's error in continuous time
DIFFERENCE_DIGITS = 10  # a subtraction shortens a number, but not to what anyone would type
SHAKE_BITS = 8  # a shake need not be precise, and short integers are quick

Place = tuple[int, int]  # an entry's row and column


class Uncertainty(ABC):
    """How far the digits of a `TransferMatrix` may be from what was meant."""

    is_converted = False  # whether it may have come from a state-space model

    @abstractmethod
    def shaken_poles(self, place: Place, term: int) -> list[Array]:
        """Return the roots of one term's denominator after each shake."""

    @abstractmethod
    def of_values(self, points: Array, values: Array) -> Array:
        """Return how far each entry of `values` may be out."""


class ShakenCopies(Uncertainty):
    """The same formula, worked out with other roundings of its numbers."""

    def __init__(self, rows: Rows, copies: Sequence[System]) -> None:
        self.rows, self.copies = rows, copies

    def shaken_poles(self, place: Place, term: int) -> list[Array]:
        i, j = place
        found = []
        for copy in self.copies:
            terms = copy.rows[i][j].terms  # a shake may have parted terms of equal delay
            terms = terms[term : term + 1] if len(terms) == len(self.rows[i][j].terms) else terms
            found.append(np.array([x for _, f in terms for x in roots(f.den)], complex))
        return found

    def of_values(self, points: Array, values: Array) -> Array:
        moves = [np.abs(copy.evaluate_as_given(points) - values) for copy in self.copies]
        return np.max([INEXACT * np.abs(values), *moves], axis=0)


class CoefficientLists(Uncertainty):
    """An uncertainty for each coefficient, with denominators made monic."""

    def __init__(self, entries: Sequence[Sequence[Rational]], context: Context) -> None:
        self.entries, self.is_sampled = entries, context.domain.dt is not None
        self.trusts_far_zeros = context.trusts_far_zeros
        self.dens = {f.den: _logs(f.den, f.den[-1]) for row in entries for f in row}
        self.rate = max(context.domain.origin, *map(_fastest, self.dens.values()))
        self.is_converted = any(len(den) > 1 for den in self.dens)

    def far_zeros(self, function: Rational) -> tuple[int, float]:
        """Count the leading coefficients that are mere round-off, and give their nearest zero."""
        logs = _logs(function.num, 1)
        count = len(self._leading_round_off(function, logs, 1.0))
        return count, 1 / _fastest(logs[::-1][: count + 1]) if count else math.inf

    def has_split_integrator(self) -> bool:
        """Tell whether a denominator ends in coefficients below the rounding of the others."""
        return any(
            np.isfinite(logs[: len(self._trailing_round_off(logs, 1.0))]).any()
            for logs in self.dens.values()
        )

    def shaken_poles(self, place: Place, term: int) -> list[Array]:
        den = self.entries[place[0]][place[1]].den
        shaken = (_shake_polynomial(den, self._of_dens[den], x) for x in range(SHAKES))
        return [np.array(roots(a), complex) for a in shaken]

    def of_values(self, points: Array, values: Array) -> Array:
        """An entry n/d is out by (δn + |n/d| δd) / |d|, where δ sums the coefficients' errors."""
        which, poles, above, below = self._tables
        with np.errstate(all="ignore"):
            logs = np.log(np.maximum(np.abs(points), np.finfo(float).tiny))
            powers = logs[:, None, None] * np.arange(above.shape[1])
            distances = np.abs(points[:, None, None] - poles)
            den = np.log(distances).sum(axis=2, where=~np.isnan(poles))
            from_num = np.exp(above + powers - den[:, which, None]).sum(axis=2)
            from_den = np.exp(below + powers - den[:, :, None]).sum(axis=2)[:, which]
            return from_num.reshape(values.shape) + from_den.reshape(values.shape) * np.abs(values)

    @cached_property
    def _tables(self) -> tuple[list[int], Array, Array, Array]:
        """Each entry's denominator; their roots; and the uncertainties above and below."""
        numbers = {den: number for number, den in enumerate(self.dens)}
        entries = [f for row in self.entries for f in row]
        length = max(len(part) for f in entries for part in f)
        poles = _padded([np.array(roots(den), complex) for den in self.dens], length, np.nan + 0j)
        is_difference = _is_difference(entries)
        above = _padded([self._of_num(f, is_difference) for f in entries], length, -np.inf)
        below = _padded(list(self._of_dens.values()), length, -np.inf)
        return [numbers[f.den] for f in entries], poles, above, below

    @cached_property
    def _of_dens(self) -> dict[Poly, Array]:
        return {den: self._of_polynomial(logs) for den, logs in self.dens.items()}

    def _of_num(self, function: Rational, is_difference: bool) -> Array:
        """Give each coefficient of a numerator the largest allowance that applies to it."""
        logs = _logs(function.num, function.den[-1])
        radii = np.full(max(map(len, function)), -np.inf)

        def at_least(bound: Array, start: int = 0) -> None:
            part = radii[start : start + len(bound)]
            np.maximum(part, bound, out=part)

        at_least(self._of_polynomial(logs) + math.log(NUMERATOR))
        if len(leading := self._leading_round_off(function, logs, SUSPECT**2)):
            at_least(leading[::-1], len(logs) - len(leading))
        if len(trailing := self._trailing_round_off(logs, SUSPECT**2)):
            at_least(trailing + _unless_exactly_zero(logs)[: len(trailing)])
        if is_difference and function.excess <= 0 and len(function.den) > 1:
            at_least(self._of_difference(logs, self.dens[function.den]))
        return radii

    def _of_difference(self, num: Array, den: Array) -> Array:
        """num + den is the characteristic polynomial of A − BC, which may dwarf A."""
        total = _padded([num, den], len(den), -np.inf).max(axis=0)
        total[-1] = 0  # the feedthrough is added afterwards
        rate = _fastest(total)
        if self.rate:  # the size of BC that would give each coefficient, beside an A of this rate
            coupling = (total[:-1] - np.arange(len(den) - 1)[::-1] * math.log(self.rate)).max()
            rate = max(rate, math.exp(min(coupling, math.log(SUSPECT**2 * rate))))
        return self._of_polynomial(total, rate)[:-1]

    def _of_polynomial(self, logs: Array, least_rate: float = 0.0) -> Array:
        """Each coefficient is rounded, and each root moved by a fraction of the fastest pole."""
        sizes = _upper_hull(logs)
        if reach := max(self.rate, least_rate) * (1 if self.is_sampled else ROOT_ERROR):
            # Moving a root by δ adds about δ times each coefficient to the one below it.
            sizes[:-1] = np.logaddexp(sizes[:-1], sizes[1:] + math.log(reach))
        if len(logs) and logs[0] == -math.inf:
            sizes += _unless_exactly_zero(logs)
        return sizes + math.log(COEFFICIENT)

    def _trailing_round_off(self, logs: Array, suspect: float) -> Array:
        """Find the coefficients that a multiple root at s = 0 would leave."""
        if self.is_sampled or not self.rate:
            return logs[:0]
        return _round_off(logs, lambda _: self.rate, suspect)

    def _leading_round_off(self, function: Rational, logs: Array, suspect: float) -> Array:
        """Find those that a root at infinity would leave: reversed, they are the same thing."""
        if self.trusts_far_zeros or not self.rate or function.excess > 0:
            return logs[:0]
        # The zeros that stay are dynamics too.
        return _round_off(
            logs[::-1], lambda count: 1 / max(self.rate, _fastest(logs[:-count])), suspect
        )


def entry_sizes(a: Array, modes: Array) -> Array:
    """Return the size that each entry of a state matrix had before its terms cancelled.

    Round-off on the diagonal shows that the matrix was rotated in this very basis. Every entry as
    small as that is then round-off too.
    """
    sizes, round_off = np.abs(a), SUSPECT * DRIFT * max(map(abs, modes.tolist()), default=0.0)
    if not any(0 < x < round_off for x in sizes.diagonal().tolist()):
        return sizes
    is_round_off = (sizes > 0) & (sizes < SHAKE * sizes.max())
    return np.where(is_round_off, LINK * sizes[is_round_off].max(initial=0) / SHAKE, sizes)


def _is_difference(entries: list[Rational]) -> bool:
    """Tell whether the numerators were found by subtracting the denominators, as scipy does.

    Their last bits show it: none has a bit below those of its denominator's coefficient. Numerators
    too large to have had such a bit show nothing, and then scipy's one denominator must.
    """
    has_long_digits = has_lost_bits = False
    for num, den in entries:
        if max(poly.height(num), poly.height(den)) - den[-1].bit_length() > MAX_ROOT_BITS:
            return False
        for above, below in zip(num, den[:-1], strict=False):
            value, last_bit = above / den[-1], math.ulp(below / den[-1])
            if below and math.fmod(value, last_bit / 2):
                return False
            has_long_digits |= looks_rounded([repr(value)], DIFFERENCE_DIGITS)
            has_lost_bits |= bool(value) and math.ulp(value) < last_bit / 2
    return has_long_digits and (has_lost_bits or _share_one_denominator(entries))


def _share_one_denominator(entries: list[Rational]) -> bool:
    """Allow for the factors that lowest terms have taken from some of them."""
    dens = {poly.primitive(f.den) for f in entries}
    longest = max(dens, key=len)
    return all(poly.quotient(longest, den) is not None for den in dens)


def _round_off(logs: Array, rate: Callable[[int], float], suspect: float) -> Array:
    """Find the first coefficients that a multiple root at 0 would leave, and return their drift.

    `rate` gives the scale of the other roots, for each multiplicity that is tried. Coefficients up
    to `suspect` times their drift are accepted.
    """
    sizes, slack = logs.tolist(), math.log(suspect)
    for count in range(min(len(sizes) - 1, LARGEST_SPLIT), 0, -1):
        step = math.log(rate(count))
        allowed = [sizes[count] + math.log(drift(k)) + k * step for k in range(count, 0, -1)]
        if sizes[count] > -math.inf and all(
            x <= y + slack for x, y in zip(sizes, allowed, strict=False)
        ):
            return np.array(allowed)
    return logs[:0]


def _logs(a: Poly, unit: int) -> Array:
    offset = math.log(unit)
    return np.array([math.log(abs(x)) - offset if x else -math.inf for x in a])


def _unless_exactly_zero(logs: Array) -> Array:
    """Return −∞ for the trailing zeros, and 0 elsewhere: a root at exactly 0 was meant."""
    return np.where(np.isfinite(np.maximum.accumulate(logs)), 0, -np.inf)


def _fastest(logs: Array) -> float:
    """Estimate the size of the largest root from the coefficients, to a factor of the degree."""
    *lower, leading = logs.tolist()
    slopes = ((x - leading) / (len(lower) - k) for k, x in enumerate(lower))
    return math.exp(min(max(slopes, default=-math.inf), MAX_ROOT_BITS))


def _upper_hull(logs: Array) -> Array:
    """Return the Newton polygon: the size that each coefficient has before its terms cancel."""
    corners: list[tuple[int, float]] = []
    for x, y in enumerate(logs.tolist()):
        if y == -math.inf:
            continue
        while len(corners) > 1:
            (x0, y0), (x1, y1) = corners[-2:]
            if (y1 - y0) * (x - x0) > (y - y0) * (x1 - x0):
                break
            corners.pop()
        corners.append((x, y))
    if len(corners) in (0, len(logs)):
        return logs.copy()
    powers, heights = np.array(corners).T
    return np.interp(np.arange(len(logs)), powers, heights, left=-np.inf)


def _shake_polynomial(a: Poly, radii: Array, shake: int) -> Poly:
    """Move each coefficient by its uncertainty: all one way, or by turns two up and two down.

    Whether s is real, imaginary or near z = 1, the moves add up in one of the shakes.
    """
    spare = max(0, math.ceil(SHAKE_BITS - min(radii[np.isfinite(radii)]) / math.log(2)))
    spare = max(0, spare - a[-1].bit_length())
    shaken = [x << spare for x in a]
    for k, radius in enumerate(radii[:-1].tolist()):
        if radius > -math.inf:
            exponent = radius / math.log(2) + math.log2(a[-1]) + spare
            whole = max(0, int(exponent) - SHAKE_BITS)
            sign = -1 if shake and (k + 1) & 2 else 1
            shaken[k] += sign * round(2 ** (exponent - whole)) << whole
    return poly.primitive(tuple(shaken))


def _padded(rows: Sequence[Array], length: int, filler: complex) -> Array:
    table = np.full((len(rows), length), filler)
    for number, row in enumerate(rows):
        table[number, : len(row)] = row
    return table
