"""The topic "gains": one eigenvalue needs enough gain, and the other cannot take too much."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

from nyqwidget.input.practice import clarity, shapes, working
from nyqwidget.input.practice.crossings import Crossing, crossings, turns
from nyqwidget.input.practice.dice import Dice
from nyqwidget.input.practice.mixing import as_text, draw_mixing
from nyqwidget.input.practice.problem import Problem
from nyqwidget.input.practice.scalar import Scalar
from nyqwidget.input.practice.writing import bullets, eigenvalue, equals, exactly, fractions

NEEDING_GAIN = ("/r", "/rl", "l/rl", "l/rr")
LIMITING_GAIN = ("/lll", "r/ll", "-r/ll", "-/ll", "-/l")
SLIDER = (0, 5, 1)  # the same for all, so that it gives nothing away
# A stable gain, and how far below and above it the range may end. The ranges hardly overlap, so
# that no one gain suits many.
TARGETS = [
    fractions(x) for x in ("0.4 0.2 0.5", "0.6 0.45 0.8", "1.5 1.25 2", "2.5 2 3", "3.5 2.7 4.5")
]
WIDTH = Fraction(1, 5)  # of the range at least: ten steps of the slider, so that a hand can hit it
SIMPLE_END = 9  # the largest denominator of an end of the stable range
# Of the largest locus: how far both crossings must be from the origin, and the loci from the point
# midway between them.
FROM_ORIGIN, ROOM = 0.0987, 0.0234


class Span(NamedTuple):
    """A range of gains over which the count is the same."""

    low: Fraction
    high: Fraction | None
    turns: int

    def over(self, factor: Fraction) -> "Span":
        return Span(self.low / factor, self.high and self.high / factor, self.turns)

    @property
    def has_simple_ends(self) -> bool:
        return all(x.denominator <= SIMPLE_END for x in (self.low, self.high) if x)


def gains(dice: Dice) -> Problem:
    answer, least, most = dice.pick(TARGETS)

    while True:
        loci = [
            _draw(dice, NEEDING_GAIN, lambda x: x.high is None and least <= x.low < answer),
            _draw(dice, LIMITING_GAIN, lambda x: x.high is not None and answer < x.high <= most),
        ]
        if (span := _stable_span(loci)) and _can_be_read(span, loci) and shapes.are_distinct(loci):
            return _problem(dice, shapes.numbered(loci), span, answer)


def _draw(dice: Dice, forms: Sequence[str], suits: Callable[[Span], bool]) -> Scalar:
    """Draw the zeros and poles, and then a gain that puts the stable range where it is wanted."""
    while True:
        locus = shapes.draw(dice, dice.pick(forms))
        unit = locus.times(1 / abs(locus.gain))
        if shapes.is_sound(unit) and (span := _stable_span([unit])):
            scaled = {k: span.over(k) for k in shapes.GAINS}
            fitting = [k for k, x in scaled.items() if suits(x) and x.has_simple_ends]
            if fitting and shapes.is_clear(locus := unit.times(dice.pick(fitting))):
                return locus


def _can_be_read(span: Span, loci: Sequence[Scalar]) -> bool:
    if span.high is None or span.high - span.low < WIDTH:
        return False
    values = [x for locus in loci for x in clarity.sampled(locus)]
    size, middle = max(map(abs, values)), float(1 / span.low + 1 / span.high) / -2
    room = min(abs(x - middle) for x in values)
    return 1 / span.high > FROM_ORIGIN * size and room > ROOM * size


def _critical_gains(found: Sequence[Crossing]) -> list[Fraction]:
    return sorted({-1 / Fraction(x.value) for x in found if x.value < 0})


def _stable_span(loci: Sequence[Scalar]) -> Span | None:
    """Return the one range of stable gains, if each locus has just one gain that is critical.

    With two, it has a thin loop along the axis, whose direction is hard to see.
    """
    found = [c for x in loci for c in crossings(x)]
    if len(_critical_gains(found)) != len(loci):
        return None
    stable = [x for x in _spans(found) if x.turns == sum(y.poles_inside for y in loci)]
    return stable[0] if stable else None


def _spans(found: list[Crossing]) -> list[Span]:
    ends = [Fraction(), *_critical_gains(found)]
    spans = [Span(low, high, turns(found, -2 / (low + high))) for low, high in pairwise(ends)]
    return [*spans, Span(ends[-1], None, turns(found, -1 / (2 * ends[-1])))]


def _between(span: Span) -> str:
    if span.high is None:
        return f"k > {exactly(span.low)}"
    return f"{exactly(span.low)} < k < {exactly(span.high)}"


def _problem(dice: Dice, loci: Sequence[Scalar], stable: Span, answer: Fraction) -> Problem:
    mixing, found = draw_mixing(dice, loci), [c for x in loci for c in crossings(x)]
    terms, inside, spans = mixing.terms(loci), stable.turns, _spans(found)
    ends = bullets(
        "Stable gains. The gain k multiplies every locus, so a crossing at −x moves to −kx. It "
        "passes −1, and starts to count, at k = 1/x:",
        (f"The crossing at {exactly(-1 / x.low)} passes at k {equals(x.low)}." for x in spans[1:]),
    )
    table = bullets(
        "Between those gains, add up the crossings that have passed:",
        (f"{_between(x)}: C = {exactly(x.turns)}, Z = {inside - x.turns}." for x in spans),
    )
    paragraphs = [
        working.eigenvalues(loci, mixing, terms),
        working.poles(loci, terms),
        working.RULE,
        *(working.locus(eigenvalue(i), x, " at k = 1") for i, x in enumerate(loci)),
        working.verdict(inside, found, "Verdict at k = 1."),
        f"{ends}\n{table}\nSo of the positive gains, the loop is stable for {_between(stable)}. "
        f"Set the slider to {exactly(answer)}, say.",
        working.check_of_pair(loci, gain=answer),
    ]
    question = "At gain 1 the loop is unstable. Read a stable gain from the loci, and set it."
    return Problem({"plant": as_text(terms), "gain": SLIDER}, paragraphs, "stable", question)
