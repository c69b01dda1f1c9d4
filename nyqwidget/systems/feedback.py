"""The closed-loop poles of a rational loop. They show a tracer where to look, and check its count.

Under unity negative feedback at gain k, the poles are the roots of φ(s) det(I + k L(s)), where φ is
the pole polynomial of L, and equally the eigenvalues of A − k B (I + k D)⁻¹ C. See Kailath, *Linear
Systems*, 1980. `ExactFeedback` takes the first route, in integers, and `NumericFeedback` the
second. Neither uses the loci, which is what makes them a check.

Both work from the digits as given. Those may have more open-loop poles than were meant: rounding
parts a shared pole, and a realisation need not be minimal. Feedback should leave these *surplus*
modes where they are, so they are struck from the answer, with a doubt if they have moved. What is
left goes to `rounding/rule.py`, unless the loop is exact.

Sets of poles are (n,) complex arrays.
"""

from abc import ABC, abstractmethod
from dataclasses import replace
from functools import reduce

import numpy as np

from nyqwidget.common.arrays import Array, some
from nyqwidget.exact import polynomial as poly
from nyqwidget.exact import rational
from nyqwidget.exact.entry import Entry
from nyqwidget.exact.hurwitz import is_hurwitz, is_schur
from nyqwidget.exact.numbers import exact, exact_ratio
from nyqwidget.exact.polynomial import ONE, Poly
from nyqwidget.exact.roots import RootsNotFound, roots
from nyqwidget.systems.context import Context
from nyqwidget.systems.lapack import balance
from nyqwidget.systems.poles import BOUNDARY, Poles, claim_nearest, listed, poles_of, unmatched
from nyqwidget.systems.rounding.evidence import APART, Evidence, is_plainly_clear
from nyqwidget.systems.rounding.noise import SHAKE
from nyqwidget.systems.rounding.rule import Settled, modes_of, settle, settle_eigenvalues
from nyqwidget.systems.rounding.sensitivity import closed_loop_scatter
from nyqwidget.systems.rounding.significance import DRIFT
from nyqwidget.systems.system import System
from nyqwidget.systems.transfer import ADVICE, TransferMatrix

# The limits on exact algebra are empirical: they trade its certainty against a prompt answer.
MAX_EXACT_DEGREE = 80  # of the rows' common denominators together
MAX_TRIED_DEGREE = 3 * MAX_EXACT_DEGREE  # of the entries' own, before shared factors are sought
MAX_CONVERTED_DEGREE = 6  # long coefficients make exact roots slow
# A determinant's work is estimated as its bits times a power of the matrix's size, where each row
# is allowed about a float's worth of bits for the gain.
MAX_EXACT_WORK, SIZE_POWER, GAIN_BITS = 2e7, 2.5, 60
STIFF = 1e7  # a matrix this much larger than its slowest pole loses that pole half its digits
CLEAR_OF_ZERO = 0.1  # with no eigenvalue smaller, I + kD is ill-conditioned only by being large


class Feedback(ABC):
    """A loop under unity negative feedback, at any gain.

    A pole whose side is hidden is listed as on the boundary, with a doubt.
    """

    is_exact = False

    def __init__(self, loop: System, modes: Array) -> None:
        """`modes` are the open-loop poles as the digits or a realisation have them."""
        self.loop, self.domain, meant = loop, loop.domain, loop.poles.points
        self.surplus = modes[unmatched(modes, meant)] if len(modes) > len(meant) else modes[:0]

    @abstractmethod
    def poles(self, gain: float) -> Poles | None:
        """Return the closed-loop poles, or None where the loop is ill-posed."""

    def is_stable(self, gain: float) -> bool:
        """Tell whether the loop is well posed, with every pole on the stable side."""
        poles = self.poles(gain)
        return poles is not None and not (poles.unstable or poles.on_boundary)

    def shifted(self, gain: float) -> System | None:
        """Return L + I/gain, if it can be formed exactly."""
        if not (self.is_exact and gain):
            return None
        rows = [list(row) for row in self.loop.undelayed_rows]
        for i, row in enumerate(rows):
            row[i] = rational.add(row[i], rational.constant(1 / exact(gain)))
        return TransferMatrix([list(map(Entry.of, row)) for row in rows], Context(self.domain))

    def _less_surplus(self, points: Array) -> tuple[Array, str | None]:
        """Drop the modes that are no poles, and doubt the rest if feedback has moved those."""
        if not len(self.surplus):
            return points, None
        modes = self.surplus[np.argsort(-self.domain.margin(self.surplus))]
        claimed = claim_nearest(points, modes)
        found, left = points[claimed], np.delete(points, claimed)
        room = np.abs(modes[:, None] - left).min(axis=1, initial=np.inf)
        moved, margin = np.abs(found - modes), self.domain.margin(modes)
        stayed = APART * moved <= np.maximum(room, np.abs(margin))
        stayed |= moved <= DRIFT * np.abs(points).max()
        stayed |= (margin < 0) & (self.domain.margin(found) < 0)  # it cannot change the count
        if stayed.all() or not self.loop.rounded:
            return left, None
        return left, (
            f"The pole at {listed(modes[~stayed], self.domain)} is shared or cancelled to within "
            f"rounding, yet the difference matters in the closed loop. {ADVICE}"
        )

    def _evidence(self, points: Array, gain: float) -> Evidence:
        return Evidence(self.domain, least_scatter=closed_loop_scatter(self.loop, points, gain))

    def _judged(self, settled: Settled, doubt: str | None) -> Poles:
        """Let no pole count as unstable that is in doubt: under a `doubt`, all of them are."""
        if some(settled.unclear):
            settled = settled._replace(side=np.where(settled.unclear, BOUNDARY, settled.side))
        advice = ADVICE if self.loop.rounded else ""
        poles = settled.poles(self.domain, advice, "closed-loop pole")
        return (
            replace(poles, side=np.minimum(poles.side, BOUNDARY), doubt=doubt) if doubt else poles
        )


def close_loop(loop: System) -> Feedback:
    """Use exact algebra where it is quick, or where eigenvalues would lose the slow poles."""
    rows, is_scalar = loop.undelayed_rows, loop.shape == (1, 1)
    degree = sum(len(den) - 1 for row in rows for den in {f.den for f in row})
    if rows and loop.is_converted and (not is_scalar or degree > MAX_CONVERTED_DEGREE):
        rates = _rates(loop)
        if rates.max(initial=0) < STIFF * rates.min(initial=np.inf):
            return NumericFeedback(loop)
    if rows and (is_scalar or degree <= MAX_TRIED_DEGREE):
        feedback = ExactFeedback(loop)
        if is_scalar or feedback.is_affordable:
            return feedback
    return NumericFeedback(loop)


def _rates(loop: System) -> Array:
    """Return how fast each open-loop pole is, leaving out the integrators."""
    rates = np.abs(loop.poles.points - loop.domain.origin)
    return rates[rates > 0]


def is_well_posed(feedthrough: Array, gain: float) -> bool:
    """Tell whether I + gain·D is invertible by more than rounding."""
    if not some(feedthrough):
        return True
    scaled = balance(gain * feedthrough)[0]
    singular_values = np.linalg.svd(np.eye(len(scaled)) + scaled, compute_uv=False)
    if singular_values[-1] > SHAKE * max(1.0, singular_values[0]):
        return True
    return bool(np.abs(1 + np.linalg.eigvals(scaled)).min() > CLEAR_OF_ZERO)


class ExactFeedback(Feedback):
    """The roots of φ(s) det(I + k L(s)), in integers, for a loop that has `rows`.

    With each row over its common denominator, L = D⁻¹N for a diagonal D, and the polynomial is
    det(D + kN) · φ / det D. In lowest terms, φ / det D is `hidden` / `repeated`.
    """

    def __init__(self, loop: System) -> None:
        self.is_exact = not loop.rounded
        self.rows = [rational.over_common_denominator(row) for row in loop.undelayed_rows]
        pole_polynomial = reduce(poly.multiply, [poly.power(*x) for x in loop.pole_factors], ONE)
        row_product = reduce(poly.multiply, [poly.primitive(den) for _, den in self.rows])
        self.hidden = self.repeated = ONE
        if pole_polynomial != row_product:
            common = poly.gcd(pole_polynomial, row_product)
            self.hidden = poly.divide(pole_polynomial, common)
            self.repeated = poly.divide(row_product, common)
        self.order, self.row_degree = len(pole_polynomial) - 1, len(row_product) - 1
        factors = loop.pole_factors if self.order > len(loop.poles.points) else []
        super().__init__(loop, np.array([x for f, n in factors for x in roots(f) * n], complex))

    @property
    def is_affordable(self) -> bool:
        bits = sum(poly.height(den) + GAIN_BITS for _, den in self.rows) * (self.row_degree + 1)
        work = bits * len(self.rows) ** SIZE_POWER
        return self.row_degree <= MAX_EXACT_DEGREE and work <= MAX_EXACT_WORK

    def characteristic(self, gain: float) -> Poly:
        """Return the closed-loop polynomial, up to a constant."""
        above, below = exact_ratio(float(gain))
        matrix = [[poly.scale(entry, above) for entry in row] for row, _ in self.rows]
        for i, (_, den) in enumerate(self.rows):
            matrix[i][i] = poly.add(matrix[i][i], poly.scale(den, below))
        return self._cleared(matrix)

    def zero_polynomial(self) -> Poly:
        """Return φ det L, up to a constant."""
        return poly.primitive(self._cleared([row for row, _ in self.rows]))

    def _cleared(self, matrix: list[list[Poly]]) -> Poly:
        return poly.multiply(poly.divide(poly.determinant(matrix), self.repeated), self.hidden)

    def poles(self, gain: float) -> Poles | None:
        characteristic = self.characteristic(gain)
        if len(characteristic) <= self.order:  # a pole has gone to infinity
            return None
        if not (self.is_exact or is_well_posed(self.loop.at_infinity, gain)):
            return None
        try:
            poles = poles_of([(poly.primitive(characteristic), 1)], self.domain)
        except RootsNotFound:
            return NumericFeedback(self.loop).poles(gain)
        if self.loop.is_converted and not len(self.surplus):
            both = np.concatenate([poles.points, self.loop.poles.points])
            if is_plainly_clear(both, self.domain, gain=gain):
                return poles
        if not self.is_exact:
            points, doubt = self._less_surplus(poles.points)
            return self._judged(settle(points, self._evidence(points, gain)), doubt)
        if len(unsure := poles.rounded_onto_boundary):
            doubt = (
                f"A closed-loop pole is off {self.domain.boundary}, but too near it for a curve "
                f"to show on which side ({listed(unsure, self.domain)})."
            )
            return replace(poles, doubt=doubt)
        return poles

    def is_stable(self, gain: float) -> bool:
        """Routh's test on the digits as they stand, which is quicker than finding the poles."""
        characteristic = self.characteristic(gain)
        test = is_hurwitz if self.domain.dt is None else is_schur
        return len(characteristic) > self.order and test(characteristic)


class NumericFeedback(Feedback):
    """The eigenvalues of A − k B (I + k D)⁻¹ C, less the realisation's surplus modes."""

    def __init__(self, loop: System) -> None:
        self.a, self.b, self.c, (self.d, *_), modes = loop.realise()
        super().__init__(loop, modes)
        self.slowest = min(_rates(loop).tolist(), default=0.0) if loop.is_converted else 0.0

    def poles(self, gain: float) -> Poles | None:
        if not is_well_posed(self.d, gain):
            return None
        c, c_sizes = self.c, np.abs(self.c)
        if some(self.d):
            try:
                inverse = np.linalg.inv(np.eye(len(self.d)) + gain * self.d)
            except np.linalg.LinAlgError:  # the 1 is lost beside a singular gain · D
                nothing = np.zeros(0)
                return Poles(nothing + 0j, nothing, nothing, doubt="The gain swamps the model.")
            c, c_sizes = inverse @ c, np.abs(inverse) @ c_sizes
        closed, scales = balance(self.a - gain * self.b.dot(c))
        points, doubt = self._less_surplus(modes_of(closed, self.domain))
        evidence = self._evidence(points, gain)
        sizes = np.abs(self.a) + abs(gain) * np.abs(self.b).dot(c_sizes)
        sizes = sizes * scales / scales[:, None]
        # Converted coefficients are less certain than the solver, so a shake would add nothing,
        # unless the matrix is stiff.
        if self.loop.is_converted and sizes.max(initial=0) < STIFF * self.slowest:
            rate = float(np.abs(closed).max(initial=0))
            return self._judged(settle(points, evidence._replace(rate=rate)), doubt)
        return self._judged(settle_eigenvalues(closed, sizes, points, evidence), doubt)
