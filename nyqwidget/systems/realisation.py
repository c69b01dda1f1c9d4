"""State-space matrices, with a polynomial feedthrough so that an ideal PID has some too.

A matrix of rational functions is realised in controller form: a companion block for each
denominator of each column (Kailath, *Linear Systems*, 1980). That is not minimal, but it takes no
decision about rank, and its modes are known roots, so `feedback.py` can strike the surplus ones.

With n states, `a` is (n, n), `b` (n, columns), `c` (rows, n), and each feedthrough (rows, columns).
"""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from nyqwidget.common.arrays import Array
from nyqwidget.exact import polynomial as poly
from nyqwidget.exact.polynomial import Poly
from nyqwidget.exact.rational import Rational
from nyqwidget.exact.roots import roots
from nyqwidget.systems.rounding.significance import DRIFT


class Realisation(NamedTuple):
    """c (sI - a)⁻¹ b + Σ feedthrough[k] sᵏ."""

    a: Array
    b: Array
    c: Array
    feedthrough: list[Array]
    modes: Array  # the eigenvalues of a


def realise_rational(rows: Sequence[Sequence[Rational]], origin: int) -> Realisation:
    """Give each distinct denominator of each column, or else of each row, a companion block.

    Poles that crowd round `origin` are written about it, which keeps their digits.
    """
    columns = list(zip(*rows, strict=True))
    if _states(rows) >= _states(columns):
        return _by_columns(rows, origin)
    a, b, c, feedthrough, modes = _by_columns(columns, origin)
    return Realisation(a.T, c.T, b.T, [d.T for d in feedthrough], modes)


def _states(lines: Sequence[Sequence[Rational]]) -> int:
    return sum(len(den) - 1 for line in lines for den in {poly.primitive(f.den) for f in line})


def _by_columns(rows: Sequence[Sequence[Rational]], origin: int) -> Realisation:
    shape = len(rows), len(rows[0])
    excess = max([0] + [entry.excess for row in rows for entry in row])
    feedthrough = np.zeros((excess + 1, *shape))
    blocks: dict[tuple[int, Poly], dict[int, Rational]] = defaultdict(dict)
    for i, row in enumerate(rows):
        for j, entry in enumerate(row):
            whole, remainder = _long_division(entry)
            feedthrough[: len(whole), i, j] = whole
            if len(entry.den) > 1:
                blocks[j, poly.primitive(entry.den)][i] = remainder
    order = sum(len(den) - 1 for _, den in blocks)
    a, b, c = np.zeros((order, order)), np.zeros((order, shape[1])), np.zeros((shape[0], order))
    start = 0
    for (j, den), remainders in blocks.items():
        degree = len(den) - 1
        centre = origin if -2 * den[-2] > degree * den[-1] else 0  # by the mean of the poles
        states = slice(start, start := start + degree)
        a[states, states] = np.eye(degree, k=1)
        a[start - 1, states] = [-x / den[-1] for x in poly.shift(den, centre)[:-1]]
        a[states, states] += centre * np.eye(degree)
        b[start - 1, j] = 1
        for i, (num, below) in remainders.items():
            c[i, states][: len(num)] = [x / below[-1] for x in poly.shift(num, centre)]
    modes = np.array([mode for _, den in blocks for mode in roots(den)], complex)
    return Realisation(a, b, c, list(feedthrough), modes)


def _long_division(function: Rational) -> tuple[list[float], Rational]:
    """Return the polynomial part, and the strictly proper rest, perhaps not in lowest terms."""
    num, den = function
    whole = [0.0] * (function.excess + 1)
    while len(num) >= len(den):
        power = len(num) - len(den)
        whole[power] = num[-1] / den[-1]
        num = poly.add(poly.scale(num, den[-1]), (0,) * power + poly.scale(den, -num[-1]))
        den = poly.scale(den, den[-1])
    return whole, Rational(num, den)


def in_series(left: Realisation, right: Realisation) -> Realisation:
    """Realise left · right. A power of s moves into the states: s(sI - a)⁻¹ = I + a(sI - a)⁻¹."""
    length = len(left.feedthrough) + len(right.feedthrough) - 1
    feedthrough = np.zeros((length, left.c.shape[0], right.b.shape[1]))
    for k, d in enumerate(left.feedthrough):
        for m, other in enumerate(right.feedthrough):
            feedthrough[k + m] += d @ other
    into_left = np.zeros((len(left.a), right.b.shape[1]))
    for k in reversed(range(len(right.feedthrough))):
        into_left = left.a @ into_left + left.b @ right.feedthrough[k]
        if k:
            feedthrough[k - 1] += _product_to_rounding(left.c, into_left)
    out_of_right = np.zeros((left.c.shape[0], len(right.a)))
    for k in reversed(range(len(left.feedthrough))):
        out_of_right = out_of_right @ right.a + left.feedthrough[k] @ right.c
        if k:
            feedthrough[k - 1] += _product_to_rounding(out_of_right, right.b)
    a = np.block([[left.a, left.b @ right.c], [np.zeros((len(right.a), len(left.a))), right.a]])
    b, c = np.vstack([into_left, right.b]), np.hstack([left.c, out_of_right])
    return Realisation(a, b, c, list(feedthrough), np.concatenate([left.modes, right.modes]))


def _product_to_rounding(x: Array, y: Array) -> Array:
    """Multiply, with zero where the terms cancel: round-off of 1e-17 would make a loop improper."""
    product = x @ y
    return np.where(np.abs(product) <= DRIFT * (np.abs(x) @ np.abs(y)), 0.0, product)
