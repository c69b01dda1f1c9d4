"""The topics in which a student counts the turns of two eigenvalues, mixed into a full matrix."""

from collections.abc import Sequence

from nyqwidget.input.practice import working
from nyqwidget.input.practice.crossings import crossings
from nyqwidget.input.practice.dice import Dice
from nyqwidget.input.practice.mixing import Term, as_text, draw_mixing
from nyqwidget.input.practice.problem import STABILITIES, Problem
from nyqwidget.input.practice.scalar import Scalar
from nyqwidget.input.practice.shapes import PLACES, draw_pair, unstable_poles
from nyqwidget.input.practice.writing import eigenvalue, fractions

# In the letters of `shapes.draw`.
SIMPLE = ("/l", "-/l", "/ll", "-/ll")
WINDING = ("/lll", "/lll", "r/ll", "-r/ll", "-/ll", "-/lll")
UNSTABLE = ("/r", "/r", "/rl", "l/rl", "l/rr", "-r/rl")
ON_AXIS = ("/0l", "/0ll", "/0ll", "l/0r", "l/00l", "-r/0l", "l/j", "r/j", "-/0l")
SAMPLED = ("/l", "-/l", "/ll", "/r", "-/r")
SAMPLED_WINDING = ("/ll", "/r", "/rl", "l/rl", "/0", "/0l", "l/0l", "l/ll")
DELAYED = ("e/l", "e/l", "e/0", "e/r")
HIDDEN_GAINS = fractions("-2 -1 1 2")
# Of each locus. With P = 0 the count is the whole answer, so no sum comes more than once in three.
CLOCKWISE_TURNS = (*[(0, 0)] * 4, (1, 0), (1, 0), (0, 1), (2, 0), (2, 0), (1, 1), (2, 1), (2, 1))
NEAR = -0.3123  # some locus crosses left of this, so that even a stable loop has to be looked at


def turns(dice: Dice) -> Problem:
    first, second = dice.pick(CLOCKWISE_TURNS)
    return _problem(
        dice,
        draw_pair(
            dice,
            (WINDING, lambda x: unstable_poles(x) == first and _comes_near(x)),
            ((*SIMPLE, "/lll", "r/ll"), lambda x: unstable_poles(x) == second),
        ),
    )


def _comes_near(locus: Scalar) -> bool:
    return any(x.value < NEAR for x in crossings(locus))


def poles(dice: Dice) -> Problem:
    is_stable = dice.pick(STABILITIES)
    if not is_stable and dice.pick((True, False, False)):
        # Its loci alone would pass for those of a stable loop.
        loci = _with_verdict(dice, True, ("/r", "/rl", "/ll"), ("/l", "-/l", "/r"))
        free = [x for x in PLACES["s"]["r"] if not any(x in locus.poles for locus in loci)]
        return _problem(dice, loci, Scalar(dice.pick(HIDDEN_GAINS), (), (dice.pick(free),)))
    is_shared = dice.pick((True, False, False))
    while True:
        loci = _with_verdict(dice, is_stable, UNSTABLE, ("/r", "/rl", *SIMPLE * (not is_shared)))
        first, second = (x.real_poles_inside for x in loci)
        are_simple = all(len(set(x)) == len(x) for x in (first, second))
        if are_simple and is_shared == bool(set(first) & set(second)):
            return _problem(dice, loci)


def integrators(dice: Dice) -> Problem:
    return _any_verdict(dice, ON_AXIS, (*SIMPLE, "/0", "/0l", "/r"))


def delays(dice: Dice) -> Problem:
    is_stable = dice.pick(STABILITIES)
    while True:
        loci = _with_verdict(dice, is_stable, DELAYED, ("e/l", "/l", "-/l", "/r", "/ll"))
        # Else the stable gains would end at s = 0, where the integrator swamps the other locus.
        if not (loci[0].has_arcs and crossings(loci[1])[0].value < 0):
            return _problem(dice, loci)


def samples(dice: Dice) -> Problem:
    return _any_verdict(dice, SAMPLED_WINDING, SAMPLED, "z")


def _with_verdict(
    dice: Dice, is_stable: bool, leading: Sequence[str], other: Sequence[str], variable: str = "s"
) -> list[Scalar]:
    """The verdict is settled first, so that turning draws down favours neither."""
    first_is, second_is = (True, True) if is_stable else dice.pick(((0, 1), (0, 1), (1, 0), (0, 0)))
    return draw_pair(
        dice,
        (leading, lambda x: first_is != bool(unstable_poles(x))),
        (other, lambda x: second_is != bool(unstable_poles(x))),
        variable=variable,
    )


def _any_verdict(
    dice: Dice, leading: Sequence[str], other: Sequence[str], variable: str = "s"
) -> Problem:
    return _problem(dice, _with_verdict(dice, dice.pick(STABILITIES), leading, other, variable))


def _problem(dice: Dice, loci: Sequence[Scalar], hidden: Scalar | None = None) -> Problem:
    mixing = draw_mixing(dice, loci)
    terms = mixing.terms(loci) + ([Term(hidden, mixing.nilpotent)] if hidden else [])
    inside = sum(x.factor.poles_inside for x in terms)
    paragraphs = [
        working.eigenvalues(loci, mixing, terms),
        working.poles(loci, terms),
        working.RULE,
        *(working.locus(eigenvalue(i), x) for i, x in enumerate(loci)),
        working.verdict(inside, [found for x in loci for found in crossings(x)]),
        working.check_of_pair(loci, hidden),
    ]
    sampling = {"dt": 1} if loci[0].variable == "z" else {}
    return Problem({"plant": as_text(terms), **sampling}, paragraphs)
