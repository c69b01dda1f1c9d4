"""Exact answers by polynomial algebra in FLINT. Shares no code with the package, and no method:
the pole polynomial comes from minors, and roots from ball arithmetic.
"""

from fractions import Fraction
from functools import cache, reduce
from itertools import combinations, pairwise

import flint
from flint import fmpq, fmpq_mat, fmpq_poly

flint.ctx.prec = 300
ONE = fmpq_poly([1])
COMPLETE_DEGREE = 10


def number(x):
    x = Fraction(str(x))
    return fmpq(x.numerator, x.denominator)


class Ratio:
    """A rational function that remembers how to write itself."""

    def __init__(self, num, den=ONE, text=None):
        common = num.gcd(den)
        self.num, self.den, self.text = num // common, den // common, text

    @staticmethod
    def of(x):
        return x if isinstance(x, Ratio) else Ratio(fmpq_poly([number(x)]), text=f"({x})")

    def _join(self, symbol, other):
        return self.text and other.text and f"({self.text}{symbol}{other.text})"

    def __add__(self, other):
        other = Ratio.of(other)
        num = self.num * other.den + other.num * self.den
        return Ratio(num, self.den * other.den, self._join("+", other))

    def __mul__(self, other):
        other = Ratio.of(other)
        return Ratio(self.num * other.num, self.den * other.den, self._join("*", other))

    def __truediv__(self, other):
        other = Ratio.of(other)
        return Ratio(self.num * other.den, self.den * other.num, self._join("/", other))


S, Z = (Ratio(fmpq_poly([0, 1]), text=name) for name in "sz")


class Oracle:
    """The closed-loop polynomial χ(s, k) = Σ kʲ terms[j](s), and what follows from it."""

    def __init__(self, terms, sampled=False):
        self.terms, self.sampled = terms, sampled
        self.order = terms[0].degree()

    @classmethod
    def of_matrix(cls, rows, sampled=False):
        size = len(rows)

        @cache
        def minor(down, across):
            if not down:
                return Ratio(ONE)
            total = Ratio(fmpq_poly())
            for place, j in enumerate(across):
                rest = minor(down[1:], across[:place] + across[place + 1 :])
                total += rest * rows[down[0]][j] * (-1) ** place
            return total

        subsets = [list(combinations(range(size), count)) for count in range(size + 1)]
        dens = (minor(a, b).den for group in subsets for a in group for b in group)
        poles = reduce(lambda a, b: a * b // a.gcd(b), dens)
        terms = [
            sum((minor(a, a).num * (poles // minor(a, a).den) for a in group), fmpq_poly())
            for group in subsets
        ]
        return cls(terms, sampled)

    @classmethod
    def of_state_space(cls, matrices, sampled=False):
        a, b, c, d = (fmpq_mat([[number(x) for x in row] for row in m]) for m in matrices)
        size = d.nrows()
        identity = fmpq_mat([[int(i == j) for j in range(size)] for i in range(size)])
        gains = [fmpq(j, 1009) for j in range(size + 1)]
        values = [
            (a - b * (identity + d * k).inv() * c * k).charpoly() * (identity + d * k).det()
            for k in gains
        ]
        weights = fmpq_mat([[k**j for j in range(size + 1)] for k in gains]).inv()
        terms = [
            sum((value * weights[j, i] for i, value in enumerate(values)), fmpq_poly())
            for j in range(size + 1)
        ]
        return cls(terms, sampled)

    def characteristic(self, gain):
        return sum((term * number(gain) ** j for j, term in enumerate(self.terms)), fmpq_poly())

    def sides(self, polynomial):
        """Count the roots that are strictly unstable, and those on the boundary."""
        unstable = on_boundary = 0
        for root, count in polynomial.numer().complex_roots():
            margin = abs(root) - 1 if self.sampled else root.real
            unstable += count * (margin > 0)
            on_boundary += count * (not margin > 0 and not margin < 0)
        return unstable, on_boundary

    @property
    def enclosed(self):
        return sum(self.sides(self.terms[0]))

    def answer(self, gain=1):
        """Return the verdict and Z."""
        polynomial = self.characteristic(gain)
        if polynomial.degree() < self.order:
            return "ill-posed", None
        unstable, on_boundary = self.sides(polynomial)
        verdict = "unstable" if unstable else "marginal" if on_boundary else "stable"
        return verdict, None if on_boundary else unstable

    def is_stable(self, gain):
        """Routh's array in fractions, after mapping the unit disc to the left half-plane."""
        polynomial = self.characteristic(gain)
        if polynomial.degree() < self.order:
            return False
        above = self._to_half_plane(polynomial)
        if above.degree() < self.order:
            return False
        coefficients = above.coeffs()[::-1]
        above, row = coefficients[0::2], coefficients[1::2]
        while row:
            if not above[0] * row[0] > 0:
                return False
            ratio = above[0] / row[0]
            above, row = (
                row,
                [x - ratio * y for x, y in zip(above[1:], [*row[1:], 0], strict=False)],
            )
        return True

    def _to_half_plane(self, polynomial):
        if not self.sampled:
            return polynomial
        plus, minus = fmpq_poly([1, 1]), fmpq_poly([1, -1])
        powers = enumerate(polynomial.coeffs())
        return sum((x * plus**i * minus ** (self.order - i) for i, x in powers), fmpq_poly())

    def telling_gains(self):
        """Return a gain in every range between which stability can change, for small loops.

        A pole on the axis is a root shared by χ(s) and χ(−s), so their resultant vanishes.
        """
        if self.order > COMPLETE_DEGREE:
            return []
        ring = flint.fmpq_mpoly_ctx.get(("s", "k"))
        mapped = [self._to_half_plane(term).coeffs() for term in self.terms]
        items = [((i, j), x) for j, term in enumerate(mapped) for i, x in enumerate(term) if x]
        even, odd = (
            ring.from_dict({(i // 2, j): x for (i, j), x in items if i % 2 == parity})
            for parity in (0, 1)
        )
        resultant = even.resultant(odd, "s").to_dict()
        conditions = [
            fmpq_poly([resultant.get((0, j), 0) for j in range(len(self.terms) * self.order + 1)]),
            *(fmpq_poly([x[i] if i < len(x) else 0 for x in mapped]) for i in (0, self.order)),
            fmpq_poly([term[self.order] for term in self.terms]),
        ]
        roots = (
            root for p in conditions if p.degree() > 0 for root, _ in p.numer().complex_roots()
        )
        cuts = sorted({0.0, *(float(root.real) for root in roots if root.imag == 0)})
        inner = [(a + b) / 2 for a, b in pairwise(cuts) if b - a > 1e-8 * max(abs(a), abs(b))]
        return [2 * cuts[0] - 1, *inner, 2 * cuts[-1] + 1]
