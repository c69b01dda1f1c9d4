"""Draw an eigenvalue of a given shape, in round numbers."""

from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction

from nyqwidget.input.practice import clarity
from nyqwidget.input.practice.crossings import crossings, is_always_real, turns
from nyqwidget.input.practice.dice import Dice
from nyqwidget.input.practice.scalar import Scalar
from nyqwidget.input.practice.writing import fractions

Wish = tuple[Sequence[str], Callable[[Scalar], bool]]  # shapes, and what a locus must satisfy
GAINS = fractions("1 2 3 4 5 6 8 9 10 12 15 16 18 20 24 30 36 40 48 60")
SAMPLED_GAINS = fractions("0.2 0.3 0.4 0.5 0.6 0.8 1 1.2 1.5 1.6 1.8 2 2.4 3")
DELAYS = fractions("0.1 0.2 0.25 0.3 0.4 0.5 0.6 0.8 1 1.2 1.5 2")
# Where a letter of a shape puts its zero or pole.
PLACES: Mapping[str, Mapping[str, Sequence[Fraction]]] = {
    "s": {"l": fractions("-1 -2 -3 -4 -5"), "r": fractions("1 2 3 4"), "0": fractions("0")},
    "z": {
        "l": fractions("-0.5 -0.2 0 0.2 0.4 0.5 0.6 0.8"),
        "r": fractions("-2 -1.5 1.2 1.5 2"),
        "0": fractions("1"),
    },
}
RESONANCES = (1, 2, 3)
TRIES = 40  # at one shape, before another is taken: some are never stable, and some always
TIGHTEST = 3  # of delay over time constant: beyond it the coils of a spiral run together
LONGEST_LAG = 10  # of gain times delay: a locus then winds round −1 twice at most, for ω > 0


def draw(dice: Dice, shape: str, variable: str = "s") -> Scalar:
    """Fill in a shape such as "-r/ll": a sign, the zeros, and the poles.

    Each is "l" (stable), "r" (unstable) or "0" (at zero frequency). A "j" adds a pair of poles on
    the axis, and an "e" a delay.
    """
    places = PLACES[variable]
    zeros, poles = (
        tuple(sorted(dice.pick(places[x]) for x in part if x in places))
        for part in shape.split("/")
    )
    gain = dice.pick(SAMPLED_GAINS if variable == "z" else GAINS) * (-1 if "-" in shape else 1)
    resonance = dice.pick(RESONANCES) if "j" in shape else 0
    delay = dice.pick(DELAYS) if "e" in shape else Fraction()
    return Scalar(gain, zeros, poles, resonance, delay, variable)


def is_sound(locus: Scalar) -> bool:
    """Turn down what cancels, and what `crossings` has no closed form for."""
    if set(locus.zeros) & set(locus.poles) or (locus.delay and locus.delay * locus.poles[0] >= 1):
        return False
    if locus.variable == "z":
        return not is_always_real(locus)
    # In s, a quicker test finds the same: the locus is even.
    mirrored = [*locus.zeros, *(-x for x in locus.poles)]
    is_even = sorted(mirrored) == sorted(-x for x in mirrored) and not len(mirrored) % 2
    return not is_even


def unstable_poles(locus: Scalar) -> int:
    return locus.poles_inside - turns(crossings(locus))


def draw_clear(
    dice: Dice, shapes: Sequence[str], suits: Callable[[Scalar], bool], variable: str = "s"
) -> Scalar:
    """Draw until a locus suits the caller and can be counted."""
    while True:
        shape = dice.pick(shapes)
        for _ in range(TRIES):
            locus = draw(dice, shape, variable)
            if is_sound(locus) and _may_fit(locus) and suits(locus) and is_clear(locus):
                return locus


def draw_pair(dice: Dice, first: Wish, second: Wish, variable: str = "s") -> list[Scalar]:
    """Draw two loci that can be told apart, in the order in which the picture numbers them."""
    while True:
        loci = [draw_clear(dice, *wish, variable) for wish in (first, second)]
        if are_distinct(loci):
            return numbered(loci)


def are_distinct(loci: Sequence[Scalar]) -> bool:
    return clarity.are_unequal(loci) and clarity.are_apart(c for x in loci for c in crossings(x))


def numbered(loci: Sequence[Scalar]) -> list[Scalar]:
    return sorted(loci, key=clarity.size_at_start, reverse=True)


def is_clear(locus: Scalar) -> bool:
    return clarity.is_clear(clarity.sampled(locus), crossings(locus))


def _may_fit(locus: Scalar) -> bool:
    """This turns most draws down, and costs far less than the crossings."""
    delay = locus.delay
    if delay and (locus.gain * delay > LONGEST_LAG or -locus.poles[0] * delay > TIGHTEST):
        return False
    return locus.has_arcs or clarity.size_at_start(locus) < clarity.LARGEST
