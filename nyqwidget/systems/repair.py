"""Make a transfer matrix from coefficients, undoing the rounding of integrators."""

from __future__ import annotations

from nyqwidget.errors import InputError
from nyqwidget.systems.domain import Domain
from nyqwidget.systems.exact.entry import Entry
from nyqwidget.systems.exact.polynomial import ONE, Poly
from nyqwidget.systems.exact.rational import clear_fractions, lowest_terms
from nyqwidget.systems.objects import Coefficients
from nyqwidget.systems.rounding import snap_to_origin, snap_to_unit
from nyqwidget.systems.text.meaning import Meaning
from nyqwidget.systems.transfer import TransferMatrix


def from_meaning(meaning: Meaning, domain: Domain) -> TransferMatrix:
    """Typed decimals are exact; only numbers with a computer's digits are repaired."""
    repair = _Repair(domain, set(meaning.algebra.cancelled))
    rows = meaning.rows
    if meaning.rounded:
        rows = [[repair.entry(*e.undelayed) if e.is_rational else e for e in row] for row in rows]
    return repair.matrix(rows, meaning.rounded)


def from_coefficients(given: Coefficients, domain: Domain) -> TransferMatrix:
    repair = _Repair(domain, set())
    rows = [[repair.entry(*clear_fractions(*pair)) for pair in row] for row in given.entries]
    return repair.matrix(rows, given.rounded)


class _Repair:
    def __init__(self, domain: Domain, cancelled: set[Poly]) -> None:
        self.domain, self.cancelled = domain, cancelled
        self.moved: set[int] = set()

    def entry(self, num: Poly, den: Poly) -> Entry:
        if not den:
            raise InputError("Division by zero: a denominator has only zero coefficients.")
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

    def matrix(self, rows: list[list[Entry]], rounded: bool) -> TransferMatrix:
        notes = tuple(
            f"A pole within rounding of {self.domain.variable} = {point} is taken to be exactly there."
            for point in sorted(self.moved)
        )
        rounded |= bool(self.moved)
        return TransferMatrix(rows, self.domain, rounded=rounded, cancelled=self.cancelled, notes=notes)
