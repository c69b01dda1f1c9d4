"""Evaluate many rational functions at once from their zeros and poles, which keeps every digit.

A polynomial's coefficients cancel near its roots, but a product of factors (s − r) is as accurate
as the roots are, and `exact/roots.py` finds those to full precision. To vectorise functions of
unequal degree, the factors are stacked in *layers*: layer k holds the k-th zero, or the k-th pole,
of every function that has one. With T terms, `points` is (N,) and the result is (T, N).
"""

from collections.abc import Sequence

import numpy as np

from nyqwidget.common.arrays import Array
from nyqwidget.common.errors import InputError
from nyqwidget.exact.entry import Delay
from nyqwidget.exact.rational import Rational
from nyqwidget.exact.roots import roots

MAX_GAIN_BITS = 900  # about 1e270, which leaves room below the largest float for the factors
EVERY_TERM = slice(None)

_Layer = tuple[slice | Array, Array | complex]


class FactoredTerms:
    """Terms R(s) exp(-τ s), each with its own rational R and delay τ."""

    def __init__(self, terms: Sequence[tuple[Delay, Rational]]) -> None:
        self.delays = np.array([float(delay) for delay, _ in terms])
        self._is_delayed = any(delay for delay, _ in terms)
        self.gains = np.array([_leading_ratio(function) for _, function in terms], complex)
        zeros = [roots(function.num) for _, function in terms]
        poles = [roots(function.den) for _, function in terms]
        self.zeros = np.array([x for found in zeros for x in found], complex)
        self.poles = np.array([x for found in poles for x in found], complex)
        # Zeros and poles take turns, so that no partial product overflows.
        self._layers = [
            (operation, *layer)
            for depth in range(max(map(len, zeros + poles), default=0))
            for operation, found in ((np.multiply, zeros), (np.divide, poles))
            if (layer := _layer(found, depth))
        ]

    def undelayed(self, points: Array) -> Array:
        """Return R at each point, one row a term."""
        values = self.gains[:, None].repeat(len(points), axis=1)
        for operation, which, found in self._layers:
            if which is EVERY_TERM:
                operation(values, points - found, values)
            else:
                values[which] = operation(values[which], points - found)
        return values

    def __call__(self, points: Array) -> Array:
        values = self.undelayed(points)
        return values * self._lags(points) if self._is_delayed else values

    def with_derivative(self, points: Array) -> tuple[Array, Array]:
        """Return the terms and their derivatives, by the product rule, factor by factor."""
        values = self.gains[:, None].repeat(len(points), axis=1)
        slopes = -self.delays[:, None] * values
        for operation, which, found in self._layers:
            if operation is np.multiply:
                factors = points - found
                slopes[which] = slopes[which] * factors + values[which]
                values[which] *= factors
            else:
                factors = np.reciprocal(points - found)
                values[which] *= factors
                slopes[which] = (slopes[which] - values[which]) * factors
        lags = self._lags(points) if self._is_delayed else 1
        return values * lags, slopes * lags

    def _lags(self, points: Array) -> Array:
        """Return exp(-τ s) for each term. It is slow, so terms of equal delay share it."""
        distinct = list(dict.fromkeys(delays := self.delays.tolist()))
        lags = np.exp(np.multiply.outer(distinct, -points))
        return lags[list(map(distinct.index, delays))] if len(distinct) < len(delays) else lags


def _layer(found: list[tuple[complex, ...]], depth: int) -> _Layer | None:
    """Return the terms that have a root at this depth, as a slice if possible, and those roots."""
    if len(found) == 1:
        return (EVERY_TERM, found[0][depth]) if depth < len(found[0]) else None
    which = [i for i, points in enumerate(found) if depth < len(points)]
    if not which:
        return None
    contiguous = which[-1] - which[0] == len(which) - 1
    rows = slice(which[0], which[-1] + 1) if contiguous else np.array(which)
    rows = EVERY_TERM if len(which) == len(found) else rows
    return rows, np.array([[found[i][depth]] for i in which], complex)


def _leading_ratio(function: Rational) -> float:
    if not function.num:
        return 0.0
    if abs(function.num[-1].bit_length() - function.den[-1].bit_length()) > MAX_GAIN_BITS:
        raise InputError("The gain of an entry is past the limit on size, 1e±270.")
    return function.num[-1] / function.den[-1]
