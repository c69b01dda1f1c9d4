"""A transfer matrix with exact coefficients, and perhaps delays."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import cached_property

import numpy as np

from nyqwidget.arrays import Array
from nyqwidget.errors import InputError
from nyqwidget.systems import laurent
from nyqwidget.systems.candidates import (
    Candidate,
    cancellation_note,
    count_candidates,
    find_candidates,
)
from nyqwidget.systems.divisors import check_divisor
from nyqwidget.systems.domain import Domain
from nyqwidget.systems.exact import polynomial as poly
from nyqwidget.systems.exact import rational
from nyqwidget.systems.exact.entry import Algebra, Entry, Rows
from nyqwidget.systems.exact.mcmillan import Factors, pole_factors
from nyqwidget.systems.exact.polynomial import Poly
from nyqwidget.systems.exact.rational import ZERO, Rational
from nyqwidget.systems.factored import FactoredTerms
from nyqwidget.systems.poles import STABLE, Poles, join, poles_of, rounding_note
from nyqwidget.systems.realisation import Realisation, realise_rational
from nyqwidget.systems.system import System
from nyqwidget.systems.winding import WindingUnclear


class TransferMatrix(System):
    """A matrix in lowest terms. One made of `parts` keeps their poles, cancelled or not."""

    def __init__(
        self,
        rows: Rows,
        domain: Domain,
        *,
        rounded: bool = False,
        cancelled: Collection[Poly] = (),
        notes: tuple[str, ...] = (),
        parts: Sequence[TransferMatrix] = (),
    ) -> None:
        self.rows, self.domain, self.rounded, self.parts = rows, domain, rounded, parts
        self.shape = len(rows), len(rows[0])
        self.notes = notes + _cancellation_notes(cancelled, domain)
        entries = [entry for row in rows for entry in row]
        numerators = [entry.terms or ((0, ZERO),) for entry in entries]
        self._terms = FactoredTerms([term for terms in numerators for term in terms])
        self._starts = np.cumsum([0, *map(len, numerators[:-1])])
        self._divisors = []
        for index, entry in enumerate(entries):
            for divisor in entry.divisors:
                check_divisor(divisor)
                self._divisors.append((index, FactoredTerms(divisor)))
        longest = max((terms.delays.max() for _, terms in self._divisors), default=0.0)
        self.delay = float(np.abs(self._terms.delays).max() + longest)

    def times(self, other: TransferMatrix) -> TransferMatrix:
        rows = Algebra().matrix_product(self.rows, other.rows)
        rounded, notes = self.rounded or other.rounded, self.notes + other.notes
        return TransferMatrix(rows, self.domain, rounded=rounded, notes=notes, parts=(self, other))

    def plus_identity(self, multiple: Fraction) -> TransferMatrix:
        rows, shift = [list(row) for row in self.undelayed_rows], rational.constant(multiple)
        for i, row in enumerate(rows):
            row[i] = rational.add(row[i], shift)
        return TransferMatrix([list(map(Entry.of, row)) for row in rows], self.domain)

    @cached_property
    def undelayed_rows(self) -> list[list[Rational]]:
        return [[entry.undelayed for entry in row] for row in self.rows]

    @cached_property
    def pole_factors(self) -> Factors:
        """The pole polynomial of the coefficients as they stand; for rational matrices."""
        if self.parts:
            return [factor for part in self.parts for factor in part.pole_factors]
        return pole_factors(self.undelayed_rows)

    @cached_property
    def at_infinity(self) -> Array:
        return np.array([[float(f.at_infinity) for f in row] for row in self.undelayed_rows])

    @property
    def zeros(self) -> Array:
        return self._terms.zeros

    def realise(self) -> Realisation:
        return realise_rational(self.undelayed_rows)

    def find_poles(self) -> Poles:
        if self.parts:
            return join([part.poles for part in self.parts])
        if self._needs_ranks:
            poles = self._poles_by_rank()
        else:
            poles = poles_of(self.pole_factors, self.domain)
        moved = poles.rounded_onto_boundary
        if len(moved) and not self.delay:
            return replace(poles, notes=(*poles.notes, rounding_note(moved, self.domain)))
        return poles

    def evaluate(self, points: Array) -> Array:
        if not self._removable:
            return self._evaluate_plainly(points)
        with np.errstate(all="ignore"):
            values = self._evaluate_plainly(points)
        for centre, radius in self._removable:
            near = np.abs(points - centre) < radius / 2
            if near.any():
                values[near] = laurent.across_removable(
                    self._evaluate_plainly, points[near], centre, radius
                )
        return values

    def split_delays(self, points: Array) -> tuple[Array, Array]:
        terms = self._terms.undelayed(points)
        delayed = (self._terms.delays > 0)[:, None]
        plain = np.add.reduceat(terms * ~delayed, self._starts)
        rest = np.add.reduceat(np.abs(terms) * delayed, self._starts)
        for index, divisor in self._divisors:
            echo = np.abs(divisor.undelayed(points)[1:]).sum(axis=0)
            rest[index] = (rest[index] + np.abs(plain[index]) * echo) / np.maximum(1 - echo, 1e-9)
        return self._as_matrices(plain), self._as_matrices(rest)

    def _evaluate_plainly(self, points: Array) -> Array:
        return self._combine(self._terms(points), points)

    def _combine(self, terms: Array, points: Array) -> Array:
        entries = terms if len(terms) == len(self._starts) else np.add.reduceat(terms, self._starts)
        for index, divisor in self._divisors:
            entries[index] /= divisor(points).sum(axis=0)
        return self._as_matrices(entries)

    def _as_matrices(self, entries: Array) -> Array:
        return entries.T.reshape(-1, *self.shape)

    @cached_property
    def _needs_ranks(self) -> bool:
        """Whether delays or rounding leave the poles' multiplicities in doubt."""
        poles = self._terms.poles
        plainly_stable = (
            self.shape == (1, 1) and (self.domain.margin(poles) < -1e-2 * np.abs(poles)).all()
        )
        return bool(self.delay or (self.rounded and not plainly_stable))

    @cached_property
    def _candidates(self) -> list[Candidate]:
        return find_candidates(self.rows, self.domain, self.rounded, self.delay)

    def _poles_by_rank(self) -> Poles:
        def sample(points: Array) -> tuple[Array, Array]:
            terms = self._terms(points)
            sizes = self._combine(np.abs(terms).astype(complex), points)
            return self._combine(terms, points), np.abs(sizes)

        try:
            return count_candidates(self._candidates, sample, self.domain, self.rounded)
        except WindingUnclear:
            raise InputError(
                "The poles that a delay in a denominator brings could not all be found: "
                "there are too many near the imaginary axis."
            ) from None

    @cached_property
    def _removable(self) -> list[tuple[complex, float]]:
        """Points of the boundary where terms have poles that cancel, as in (1 - exp(-s))/s."""
        if not self._needs_ranks:
            return []
        return [
            (candidate.point, candidate.radius)
            for candidate in self._candidates
            if abs(self.domain.margin(np.array(candidate.point))) < candidate.radius / 4
            and not (np.abs(self.poles.points - candidate.point) < candidate.radius).any()
        ]


def _cancellation_notes(cancelled: Collection[Poly], domain: Domain) -> tuple[str, ...]:
    if not cancelled:
        return ()
    poles = poles_of([(poly.primitive(factor), 1) for factor in cancelled], domain)
    unstable = poles.points[poles.side != STABLE]
    return (cancellation_note(unstable, domain),) if len(unstable) else ()
