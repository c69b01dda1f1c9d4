"""The topic "robustness": G = M/(s + p) takes equal changes of gain well, and unequal ones badly.

The diagonal of M has both signs. So a mismatch d between the channels' gains lowers the trace of
M·K, and turns its eigenvalues μ towards the left. The closed-loop poles are −p − μ.
"""

import cmath
import math
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from nyqwidget.input.practice import clarity, working
from nyqwidget.input.practice import polynomials as poly
from nyqwidget.input.practice.crossings import Crossing
from nyqwidget.input.practice.dice import Dice
from nyqwidget.input.practice.polynomials import Poly
from nyqwidget.input.practice.problem import Limit, Problem
from nyqwidget.input.practice.scalar import Scalar
from nyqwidget.input.practice.writing import (
    Number,
    bullets,
    either_sign,
    equals,
    exactly,
    fractions,
    printed,
    root_of,
    typed_matrix,
    typed_polynomial,
)

POLES = fractions("-4 -3 -2 -1.5 -1 -0.5 0.5 1 1.5 2")
ENTRIES = range(1, 13)
# How d changes the gains of the channels with the positive and the negative diagonal entry.
MISMATCHES = ((-1, 1), (-1, 1), (-1, 0), (0, 1))
WITHIN = 0.03  # six steps of the slider, so that a hand can hit it
EARLIEST, LATEST = 0.1123, 0.7123  # of the limit: well clear of the start, and of a channel lost


@dataclass(frozen=True)
class Loop:
    matrix: tuple[tuple[int, int], tuple[int, int]]
    pole: Fraction  # −p
    slopes: tuple[int, int]  # of the channels' gains, by d

    @cached_property
    def gains(self) -> list[Poly]:
        return [poly.of(1, x) for x in self.slopes]

    @cached_property
    def trace(self) -> Poly:
        """That of M·K, in powers of d, like the three below."""
        return poly.add(*(poly.multiply(poly.of(self.matrix[i][i]), self.gains[i]) for i in (0, 1)))

    @cached_property
    def determinant(self) -> Poly:
        (a, b), (c, d) = self.matrix
        return poly.multiply(poly.of(a * d - b * c), *self.gains)

    @cached_property
    def damping(self) -> Poly:
        """The closed-loop polynomial is s² + damping·s + stiffness."""
        return poly.add(self.trace, poly.of(-2 * self.pole))

    @cached_property
    def stiffness(self) -> Poly:
        middle = poly.multiply(poly.of(-self.pole), self.trace)
        return poly.add(poly.of(self.pole**2), middle, self.determinant)


def robustness(dice: Dice) -> Problem:
    pole, slopes = dice.pick(POLES), dice.pick(MISMATCHES)
    while True:
        a, b, c, d = (dice.pick(ENTRIES) for _ in range(4))
        if a <= d or b * c <= a * d:
            continue
        sign = dice.pick((1, -1))
        loop = Loop(((a, sign * b), (-sign * c, -d)), pole, slopes)
        if dice.flip():
            loop = Loop(((-d, sign * b), (-sign * c, a)), pole, (slopes[1], slopes[0]))
        if _suits(loop):
            return _problem(loop)
        pole = dice.pick(POLES) if dice.flip() else pole


def _first_zero(a: Poly) -> Number:
    """Return where a line or a concave parabola, positive at 0, comes down to zero, or ∞."""
    if len(a) == 3:
        return (-a[1] - root_of(a[1] ** 2 - 4 * a[0] * a[2])) / (2 * a[2])
    return -a[0] / a[1] if len(a) == 2 and a[1] < 0 else math.inf


def _limit(loop: Loop) -> Number:
    return min(_first_zero(loop.stiffness), _first_zero(loop.damping))


def _spread(loop: Loop) -> Fraction:
    """The eigenvalues of M are half its trace, ± the root of this."""
    return loop.trace[0] ** 2 / 4 - loop.determinant[0]


def _crossings(loop: Loop) -> list[Crossing]:
    """At d = 0. The circle (α + jβ)/(jω + p) is real at ω = pβ/α, and is α/p there."""
    centre, spread, p = loop.trace[0] / 2, _spread(loop), -loop.pole
    offset = root_of(abs(spread))
    if spread > 0:
        return [Crossing("ω = 0", (centre + sign * offset) / p, True) for sign in (1, -1)]
    return [Crossing(f"ω {either_sign(equals(abs(p) * offset / centre))}", centre / p, True, 2)]


def _least_gain(loop: Loop) -> Number:
    """Return the gain, in both channels alike, above which the loop is stable."""
    return -1 / max(x.value for x in _crossings(loop)) if loop.pole > 0 else Fraction()


def _suits(loop: Loop) -> bool:
    if loop.damping[0] <= 0 or loop.stiffness[0] <= 0 or not _spread(loop):
        return False
    if _first_zero(loop.damping) == _first_zero(loop.stiffness):  # it would fail in two ways
        return False
    limit, found = _limit(loop), _crossings(loop)
    if not EARLIEST < limit < LATEST or _least_gain(loop) * clarity.APART > 1 - limit:
        return False
    lag = clarity.sampled(Scalar(Fraction(1), (), (loop.pole,)))
    roots = [float(loop.trace[0]) / 2 + sign * cmath.sqrt(_spread(loop)) for sign in (1, -1)]
    values = [root * x for root in roots for x in lag]
    return clarity.is_clear(values, found) and clarity.are_apart(found)


def _problem(loop: Loop) -> Problem:
    lag, matrix = Scalar(Fraction(1), (), (loop.pole,)), typed_matrix(loop.matrix)
    first, second = (typed_polynomial(x, "d", rising=True) for x in loop.gains)
    plant, controller = f"{lag.text}*{matrix}", typed_matrix([[first, 0], [0, second]])
    below, found, inside = printed(lag.text[2:]), _crossings(loop), 2 * lag.poles_inside
    spread = _spread(loop)
    offset = root_of(abs(spread))
    surd = exactly(offset) if isinstance(offset, Fraction) else f"√{exactly(abs(spread))}"
    where = f"s = {exactly(loop.pole)}"
    paragraphs = [
        f"Eigenvalues. G(s) = M/{below} with M = {printed(matrix)}, and K = {printed(controller)}. "
        f"So the eigenvalues of G·K are λ = μ/{below}, where μ is either eigenvalue of M·K. At "
        "d = 0 that matrix has the "
        f"trace {exactly(loop.trace[0])} and the determinant {exactly(loop.determinant[0])}, so "
        f"μ = {exactly(loop.trace[0] / 2)} ± {'j·' * (spread < 0)}{surd}.",
        f"Open-loop poles. {where} has the residue M, of rank 2: it counts 2. So P = 2."
        if inside
        else f"Open-loop poles. G has poles only at {where}, in the left half-plane. So P = 0.",
        working.RULE,
        bullets(
            f"The loci. Each is a circle through the origin, which it reaches at ω = ∞. It crosses "
            f"the real axis once more, at λ = {_real_part_over(-loop.pole)}. At d = 0:",
            (working.crossing("λ", x) for x in found),
        ),
        working.verdict(inside, found, "Verdict at d = 0."),
        f"Equal gains. The same gain k in both channels only scales the circles, so the loop is "
        f"stable for every {_equal_gains(loop)}. The loci give no warning of what "
        "unequal gains do.",
        *_mismatch(loop, inside),
    ]
    settings = {"plant": plant, "controller": controller, "params": {"d": (0, 1, 0)}}
    question = f"Find the largest gain error d that leaves the loop stable, to within {WITHIN}."
    return Problem(settings, paragraphs, Limit("d", WITHIN), question)


def _mismatch(loop: Loop, inside: int) -> list[str]:
    trace, determinant, damping, stiffness = (
        printed(typed_polynomial(x, "d", rising=True))
        for x in (loop.trace, loop.determinant, loop.damping, loop.stiffness)
    )
    limit, minus_p = _limit(loop), exactly(loop.pole)
    omega: Number = Fraction()
    if limit == _first_zero(loop.stiffness):
        lost, which = 1, "last"
        how = f"one μ reaches {minus_p}, where {stiffness} = 0. Its locus then passes −1 at ω = 0"
    else:
        lost, which = 2, "middle"
        omega = root_of(poly.value(loop.stiffness, Fraction(limit)))
        how = (
            f"the μ are a complex pair whose real part, half the trace, reaches {minus_p}. Both "
            f"loci then pass −1, at ω {either_sign(equals(omega))}"
        )
    answer = Fraction(math.ceil(100 * limit - 1), 100)
    return [
        f"Unequal gains. M·K has the trace {trace} and the determinant {determinant}. The count "
        f"changes when a circle's crossing passes −1, which is at Re μ = {minus_p}. That first "
        f"happens at d {equals(limit)}: {how}. Just beyond, C = {exactly(inside - lost)} and "
        f"Z = {lost}. So set the slider a little below that, to {exactly(answer)}, say.",
        _warning(loop, omega),
        "Check. The closed-loop polynomial, the numerator of det(I + G·K), is "
        f"s² + ({damping})s + ({stiffness}). It is stable while both brackets are positive, and "
        f"the {which} coefficient is the first to vanish, at d {equals(limit)}.",
    ]


def _warning(loop: Loop, omega: Number) -> str:
    """T = M·(xI + M)⁻¹ for x = s + p, which is (x·M + det M·I)/det(xI + M)."""
    x, determinant = complex(-loop.pole, omega), float(loop.determinant[0])
    below = abs(x * x + float(loop.trace[0]) * x + determinant)
    entries = (x * loop.matrix[i][j] + determinant * (i == j) for i in (0, 1) for j in (0, 1))
    squares, product = sum(abs(y / below) ** 2 for y in entries), determinant / below
    largest = (math.sqrt(squares + 2 * product) + math.sqrt(max(squares - 2 * product, 0))) / 2
    return (
        "The warning. Singular values do give one. At d = 0 and that same ω, the largest singular "
        f"value of T = (I + G)⁻¹G is σ {equals(largest)}. Errors in the channels' gains that are "
        f"smaller than 1/σ {equals(1 / largest)} cannot put a closed-loop pole at that ω, and "
        "larger ones may. So the limit on d is not below 1/σ."
    )


def _equal_gains(loop: Loop) -> str:
    least = _least_gain(loop)
    return f"k above k₀ {equals(least)}, at which a crossing is at −1" if least else "positive k"


def _real_part_over(x: Fraction) -> str:
    return "−" * (x < 0) + "Re μ" + f"/{exactly(abs(x))}" * (abs(x) != 1)
