"""A matrix of formulas: ratios of integer polynomials, perhaps with delays.

An entry is a sum of terms R(s) exp(-τ s), over any divisors (`divisors.py`). All the terms are
evaluated together, as a (terms, N) array, and then summed into their entries.

With exact coefficients and no delay, the poles are the roots of the pole polynomial, which
`exact/mcmillan.py` finds in integers. With either, algebra on the digits would mislead: a pole that
two entries share to 15 digits would count twice, and (1 − exp(-s))/s would have one at 0. The roots
of the denominators are then only candidates (`rounding/candidates.py`), and each counts as often as
the rank of the Laurent coefficients round it says (`rounding/multiplicities.py`).
"""

from collections.abc import Collection
from dataclasses import replace
from functools import cached_property
from itertools import accumulate, pairwise

import numpy as np

from nyqwidget.common.arrays import Array
from nyqwidget.common.errors import InputError
from nyqwidget.common.formats import tidy
from nyqwidget.common.turns import WindingUnclear
from nyqwidget.exact import polynomial as poly
from nyqwidget.exact.entry import Rows
from nyqwidget.exact.polynomial import Poly
from nyqwidget.exact.rational import ZERO
from nyqwidget.systems.context import Context
from nyqwidget.systems.delays import ByDelay, inverse, times
from nyqwidget.systems.divisors import check_divisor
from nyqwidget.systems.factored import FactoredTerms
from nyqwidget.systems.poles import STABLE, Poles, listed, poles_of
from nyqwidget.systems.realisation import Realisation, realise_rational
from nyqwidget.systems.rounding.candidates import Candidate, find_candidates
from nyqwidget.systems.rounding.evidence import is_plainly_clear, rate_behind
from nyqwidget.systems.rounding.laurent import across_removable
from nyqwidget.systems.rounding.multiplicities import Count, count_poles, gather_poles
from nyqwidget.systems.rounding.rule import hidden_count, moved_notes, shared_note
from nyqwidget.systems.rounding.uncertainty import Uncertainty
from nyqwidget.systems.system import System

EVALUATION = 1e-14  # an entry's error, over the sum of its terms: EPS for each of dozens of factors
LEAST_DIVISOR = 1e-9  # stands in where a divisor may be 0, so that a bound is huge, yet finite
# Within this fraction of the circle round a removable pole, values come from the circle. Cauchy's
# sum is exact there to 0.5**128, and farther out the terms no longer cancel badly.
INNER = 0.5
ADVICE = "Pass the state space (A, B, C, D) that it came from, or exact coefficients, to settle it."


class TransferMatrix(System):
    """A matrix in lowest terms, digit for digit.

    `cancelled` holds the factors that lowest terms took away, and `uncertainty` says how far to
    trust the digits, if they are not exact.
    """

    def __init__(
        self,
        rows: Rows,
        context: Context,
        cancelled: Collection[Poly] = (),
        uncertainty: Uncertainty | None = None,
    ) -> None:
        self.rows, self.domain, self.context = rows, context.domain, context
        self.uncertainty, self.rounded = uncertainty, uncertainty is not None
        self.is_converted = uncertainty is not None and uncertainty.is_converted
        self.shape = len(rows), len(rows[0])
        self.notes = self._cancellation_notes(cancelled) if cancelled else ()
        # Poles and zeros that crowd z = 1 can each round to coefficients that sum to exactly 0.
        self._lost_at_one = self.is_converted and self.domain.dt and not all(map(sum, cancelled))
        entries = [entry for row in rows for entry in row]
        numerators = [entry.terms or ((0, ZERO),) for entry in entries]
        self._terms = FactoredTerms([term for terms in numerators for term in terms])
        self._starts = [0, *accumulate(map(len, numerators[:-1]))]  # each entry's first term
        self._divisors = []
        for index, entry in enumerate(entries):
            for divisor in entry.divisors:
                check_divisor(divisor)
                self._divisors.append((index, FactoredTerms(divisor)))
        longest = max((terms.delays.max() for _, terms in self._divisors), default=0.0)
        self.delay = max(map(abs, self._terms.delays.tolist())) + float(longest)
        self.undelayed_rows = [[entry.undelayed for entry in row] for row in rows]
        self.rational_rows = None if self.delay else self.undelayed_rows
        # A converted matrix has hundreds of zeros, many of them rounding. Like the state space that
        # it came from, it names none.
        if not self.is_converted or self.shape == (1, 1):
            self.zeros = self._terms.zeros

    @cached_property
    def at_infinity(self) -> Array:
        return np.array([[float(f.at_infinity) for f in row] for row in self.undelayed_rows])

    def realise(self) -> Realisation:
        return realise_rational(self.undelayed_rows, int(self.domain.origin))

    def find_poles(self) -> Poles:
        if self._needs_ranks:
            poles = gather_poles(self._counts, self.domain, ADVICE)
        else:
            poles = poles_of(self.pole_factors, self.domain)
        if self._lost_at_one and not poles.doubt:
            return replace(poles, doubt=hidden_count(np.ones(1, complex), self.domain, ADVICE))
        if poles.doubt or (self.delay and not self.rounded):
            return poles
        return poles.with_notes(moved_notes(poles, self.domain) + self._sharing_notes())

    def evaluate(self, points: Array) -> Array:
        if not self.removable:
            return self.evaluate_as_given(points)
        with np.errstate(all="ignore"):
            values = self.evaluate_as_given(points)
        for centre, radius in self.removable:
            near = np.abs(points - centre) < INNER * radius
            if near.any():
                values[near] = across_removable(self, points[near], centre, radius)
        return values

    def evaluate_as_given(self, points: Array) -> Array:
        return self._combine(self._terms(points), points)

    def with_derivative(self, points: Array) -> tuple[Array, Array]:
        if self.removable or self._divisors:
            return super().with_derivative(points)
        values, slopes = self._terms.with_derivative(points)
        return self._combine(values, points), self._combine(slopes, points)

    def scatter(self, points: Array, weights: Array) -> Array:
        if self.uncertainty is None:
            return np.zeros(len(points))
        for centre, radius in self.removable:  # there the values come from the circle
            points = np.where(np.abs(points - centre) < INNER * radius, centre + radius, points)
        errors = self.uncertainty.of_values(points, self.evaluate_as_given(points))
        return np.einsum("pji,pij->p", np.abs(weights), errors)

    def split_delays(self, points: Array) -> tuple[Array, Array]:
        terms = self._terms.undelayed(points)
        delayed = (self._terms.delays > 0)[:, None]
        plain = np.add.reduceat(terms * ~delayed, self._starts)
        rest = np.add.reduceat(np.abs(terms) * delayed, self._starts)
        for index, divisor in self._divisors:
            # (p + r)/(1 + e) differs from p by at most (|r| + |p||e|)/(1 − |e|).
            e = np.abs(divisor.undelayed(points)[1:]).sum(axis=0)
            rest[index] += np.abs(plain[index]) * e
            rest[index] /= np.maximum(1 - e, LEAST_DIVISOR)
        return plain.T.reshape(-1, *self.shape), rest.T.reshape(-1, *self.shape)

    def by_delay(self, points: Array, horizon: float) -> ByDelay:
        def listed(terms: FactoredTerms) -> list[tuple[float, Array]]:
            values = terms.undelayed(points)[:, :, None, None]
            return list(zip(map(tidy, terms.delays.tolist()), values, strict=True))

        terms = listed(self._terms)
        entries = [dict(terms[a:b]) for a, b in pairwise([*self._starts, len(terms)])]
        for index, divisor in self._divisors:
            entries[index] = times(entries[index], inverse(dict(listed(divisor)), horizon))
        delays = {0.0}.union(*entries)
        found = {delay: np.zeros((len(points), len(entries)), complex) for delay in delays}
        for index, entry in enumerate(entries):
            for delay, values in entry.items():
                found[delay][:, index] = values.ravel()
        return {delay: values.reshape(-1, *self.shape) for delay, values in found.items()}

    def _combine(self, terms: Array, points: Array) -> Array:
        """Make matrices of the terms' values, which may be overwritten."""
        entries = terms if len(terms) == len(self._starts) else np.add.reduceat(terms, self._starts)
        for index, divisor in self._divisors:
            entries[index] /= divisor(points).sum(axis=0)
        return entries.T.reshape(-1, *self.shape)

    @cached_property
    def removable(self) -> list[tuple[complex, float]]:
        """The candidates that hold no pole, on or close to the boundary, as in (1 − exp(-s))/s."""
        return [
            (x.point, x.radius)
            for x, count in self._counts.items()
            if not count.poles and abs(self.domain.margin(np.array(x.point))) < INNER * x.radius / 2
        ]

    @cached_property
    def _needs_ranks(self) -> bool:
        """Whether delays or rounding leave the poles' sides or multiplicities in doubt."""
        if self.is_converted and self.shape == (1, 1):
            poles = self._terms.poles
            rate = rate_behind(poles, 0.0, self.context)
            is_stable = all(x < 0 for x in self.domain.margin(poles).tolist())
            return not (is_stable and is_plainly_clear(poles, self.domain, rate))
        return bool(self.delay or self.rounded)

    @cached_property
    def _counts(self) -> dict[Candidate, Count]:
        if not self._needs_ranks:
            return {}
        try:
            candidates = find_candidates(self, self.uncertainty, self.context)
        except WindingUnclear:
            raise InputError(
                "The poles that a delay in a denominator brings could not all be found: "
                "there are too many near the imaginary axis."
            ) from None
        return count_poles(candidates, self._sample, self._terms.zeros)

    def _sample(self, points: Array) -> tuple[Array, Array]:
        """Return the values as given, and how far each may be out."""
        terms = self._terms(points)
        values = self._combine(terms.copy(), points)
        errors = EVALUATION * np.abs(self._combine(np.abs(terms).astype(complex), points))
        if self.uncertainty:
            errors += self.uncertainty.of_values(points, values)
        return values, errors

    def _sharing_notes(self) -> tuple[str, ...]:
        """Say which unstable poles count fewer times than the digits would have it."""
        fewer = [(x, n) for x, (n, _) in self._counts.items() if x.side != STABLE and n < x.most]
        if not fewer:
            return ()
        if not (self.delay or self.is_converted):
            digits = poles_of(self.pole_factors, self.domain).points
            fewer = [(x, n) for x, n in fewer if (np.abs(digits - x.point) < x.radius).sum() > n]
        notes = []
        for count in sorted({n for _, n in fewer}):
            points = np.array([x.point for x, n in fewer if n == count])
            if count:
                notes.append(shared_note(points, count, self.domain))
            else:
                notes.append(self._cancellation_note(points, " to within rounding"))
        return tuple(notes)

    def _cancellation_notes(self, cancelled: Collection[Poly]) -> tuple[str, ...]:
        poles = poles_of([(poly.primitive(factor), 1) for factor in cancelled], self.domain)
        unstable = poles.points[poles.side != STABLE]
        return (self._cancellation_note(unstable, ""),) if len(unstable) else ()

    def _cancellation_note(self, points: Array, how: str) -> str:
        remedy = (
            "that part as (A, B, C, D)" if self.context.is_apart else "plant and controller apart"
        )
        return (
            f"An unstable factor at {listed(points, self.domain)} cancelled{how}, as a transfer "
            f"matrix is taken in lowest terms. If it is a real mode, give {remedy}."
        )
