"""Hide two eigenvalues in a full matrix, by giving each a constant eigenvector."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import permutations
from typing import NamedTuple

from nyqwidget.input.practice.dice import Dice
from nyqwidget.input.practice.scalar import Scalar
from nyqwidget.input.practice.writing import typed_matrix, typed_sum

Vector = tuple[int, int]
Matrix = list[list[int]]
# None has a zero, which would leave the matrix triangular.
VECTORS = [
    (a, sign * b)
    for a, b in ((1, 1), (1, 2), (2, 1), (1, 3), (3, 1), (2, 3), (3, 2))
    for sign in (1, -1)
]
LARGEST_ENTRY = 4


class Term(NamedTuple):
    factor: Scalar
    matrix: Matrix


class Mixing(NamedTuple):
    first: Vector
    second: Vector

    @property
    def determinant(self) -> int:
        return self.first[0] * self.second[1] - self.first[1] * self.second[0]

    @property
    def trace(self) -> int:
        """That of each of the `projections`."""
        return abs(self.determinant)

    @property
    def projections(self) -> tuple[Matrix, Matrix]:
        """Each multiplies its own vector by `trace`, and sends the other to zero."""
        sign = self.determinant // self.trace
        return _outer(self.first, self.second, sign), _outer(self.second, self.first, -sign)

    @property
    def nilpotent(self) -> Matrix:
        """It sends the first vector to zero, and the second to a multiple of the first."""
        return _outer(self.first, self.first, 1)

    def terms(self, loci: Sequence[Scalar]) -> list[Term]:
        pairs = zip(loci, self.projections, strict=True)
        return [Term(x.times(Fraction(1, self.trace)), matrix) for x, matrix in pairs]


def _outer(onto: Vector, lost: Vector, sign: int) -> Matrix:
    return [[sign * x * lost[1], -sign * x * lost[0]] for x in onto]


def _is_small(mixing: Mixing) -> bool:
    return all(abs(x) <= LARGEST_ENTRY for m in mixing.projections for row in m for x in row)


MIXINGS = [x for x in map(Mixing._make, permutations(VECTORS, 2)) if _is_small(x)]


def draw_mixing(dice: Dice, loci: Sequence[Scalar]) -> Mixing:
    """Choose among those that leave the gains as round as they were."""
    return dice.pick([m for m in MIXINGS if not any(x.gain.numerator % m.trace for x in loci)])


def as_text(terms: Sequence[Term]) -> str:
    return typed_sum(f"{x.factor.text}*{typed_matrix(x.matrix)}" for x in terms)
