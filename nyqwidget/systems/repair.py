"""Make a transfer matrix from coefficients, undoing the rounding of integrators."""

from __future__ import annotations

import numpy as np

from nyqwidget.errors import InputError
from nyqwidget.systems.domain import Domain
from nyqwidget.systems.exact.entry import NOTHING, Entry
from nyqwidget.systems.exact.polynomial import ONE, Poly
from nyqwidget.systems.exact.rational import Rational, clear_fractions, lowest_terms
from nyqwidget.systems.objects import Coefficients
from nyqwidget.systems.rounding import drop_far_zeros, snap_to_origin, snap_to_unit
from nyqwidget.systems.text.meaning import Meaning
from nyqwidget.systems.transfer import TransferMatrix

DUST_BITS = 44


def from_meaning(meaning: Meaning, domain: Domain) -> TransferMatrix:
    """Typed decimals are exact; only numbers with a computer's digits are repaired."""
    repair = _Repair(domain, meaning.rounded, set(meaning.algebra.cancelled))
    rows = meaning.rows
    if meaning.rounded:
        rows = [[repair.entry(*e.undelayed) if e.is_rational else e for e in row] for row in rows]
    return repair.matrix(rows)


def from_coefficients(given: Coefficients, domain: Domain) -> TransferMatrix:
    repair = _Repair(domain, given.rounded, set())
    rows = [[repair.entry(*clear_fractions(*pair)) for pair in row] for row in given.entries]
    return repair.matrix(rows)


def _without_dust(rows: list[list[Entry]]) -> list[list[Entry]]:
    """Zero the entries of 1e-16 or so that a conversion leaves: their poles would count in P."""
    if not all(entry.is_rational for row in rows for entry in row):
        return rows
    bits = np.array([[_size_in_bits(entry.undelayed) for entry in row] for row in rows])
    beside = np.minimum(bits.max(axis=1)[:, None], bits.max(axis=0))  # the last axis is a frequency
    dust = (bits < beside - DUST_BITS).all(axis=2)
    return [[NOTHING if dust[i, j] else x for j, x in enumerate(row)] for i, row in enumerate(rows)]


def _size_in_bits(function: Rational) -> list[float]:
    """Estimate log₂ of the size at a few frequencies, from the largest terms."""
    return [
        max((x.bit_length() + i * step for i, x in enumerate(function.num) if x), default=-np.inf)
        - max(x.bit_length() + i * step for i, x in enumerate(function.den) if x)
        for step in (-3, 0, 3)
    ]


class _Repair:
    def __init__(self, domain: Domain, rounded: bool, cancelled: set[Poly]) -> None:
        self.domain, self.rounded, self.cancelled = domain, rounded, cancelled
        self.moved: set[int] = set()

    def entry(self, num: Poly, den: Poly) -> Entry:
        if not den:
            raise InputError("Division by zero: a denominator has only zero coefficients.")
        if self.rounded:
            num = drop_far_zeros(num, den, self.domain.dt is not None)
        for point in (0,) if self.domain.dt is None else (1, -1):
            snapped = snap_to_unit(den, point) if point else snap_to_origin(den)
            if snapped != den:
                self.moved.add(point)
            den = snapped
            if num and not sum(x * point**i for i, x in enumerate(den)):
                num = snap_to_unit(num, point, den) if point else snap_to_origin(num)
        function, common = lowest_terms(num, den)
        if common != ONE:
            self.cancelled.add(common)
        return Entry.of(function)

    def matrix(self, rows: list[list[Entry]]) -> TransferMatrix:
        rows = _without_dust(rows) if self.rounded else rows
        notes = tuple(
            f"A pole within rounding of {self.domain.variable} = {point} is taken to be "
            "exactly there."
            for point in sorted(self.moved)
        )
        rounded = self.rounded or bool(self.moved)
        return TransferMatrix(
            rows, self.domain, rounded=rounded, cancelled=self.cancelled, notes=notes
        )
