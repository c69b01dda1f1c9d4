"""The topic "circuits": λⁿ = g(s), with n branches that close only together."""

import cmath
import math
from fractions import Fraction

from nyqwidget.common.formats import counted
from nyqwidget.input.practice import clarity, working
from nyqwidget.input.practice import polynomials as poly
from nyqwidget.input.practice.crossings import Crossing, crossings, turns
from nyqwidget.input.practice.dice import Dice
from nyqwidget.input.practice.problem import Problem
from nyqwidget.input.practice.scalar import Scalar
from nyqwidget.input.practice.shapes import draw, is_sound
from nyqwidget.input.practice.writing import (
    bullets,
    equals,
    exactly,
    fractions,
    listed,
    printed,
    root_of,
    typed_matrix,
    typed_polynomial,
)

# For each n, shapes of g whose turns about the origin have no factor in common with n.
# They are grouped by P.
CLOCKWISE, COUNTER = ("r/l", "rl/ll", "rl/ll"), ("l/r", "ll/rl", "ll/rl")
SHAPES = {2: (CLOCKWISE, COUNTER), 3: ((*CLOCKWISE, "rr/ll"), COUNTER, ("ll/rr",))}
GAINS = fractions("0.1 0.2 0.25 0.3 0.4 0.5 1 2 3 4 5 6 8 9 10 12")
CONSTANTS = fractions("1 -1 2 -2")
INNERMOST = 0.3579  # of |λ|: nearer to the origin, the branches could not be told apart
POWERS, NUMBERS = {2: "λ²", 3: "λ³"}, {2: "two", 3: "three"}


def circuits(dice: Dice) -> Problem:
    size = dice.pick((2, 2, 3))
    # P leaves little more than two answers here, so they get even shares.
    shapes, is_stable = dice.pick(SHAPES[size]), dice.flip()
    while True:
        g = draw(dice, dice.pick(shapes))
        g = g._replace(gain=dice.pick(GAINS) * dice.pick((1, -1)))
        if not is_sound(g) or len(set(g.poles)) < len(g.poles):
            continue
        found = [x for of_g in crossings(g) for x in _real_roots(of_g, size)]
        if is_stable == (turns(found) == g.poles_inside) and _is_clear(g, size, found):
            return _problem(g, size, _matrix(dice, g, size), found)


def _real_roots(of_g: Crossing, size: int) -> list[Crossing]:
    """Return the crossings of the λ-loci at one of g's. They move as g/λⁿ⁻¹ does."""
    root = root_of(abs(Fraction(of_g.value)), size)
    if size == 3:
        return [of_g._replace(value=root if of_g.value > 0 else -root)]
    negative = of_g._replace(value=-root, goes_down=not of_g.goes_down)
    return [negative, of_g._replace(value=root)] if of_g.value > 0 else []


def _is_clear(g: Scalar, size: int, found: list[Crossing]) -> bool:
    spokes = [cmath.exp(2j * math.pi * i / size) for i in range(size)]
    values = [x ** (1 / size) * spoke for x in clarity.sampled(g) for spoke in spokes]
    is_open = min(map(abs, values)) > INNERMOST
    return is_open and clarity.is_clear(values, found) and clarity.are_apart(found)


def _matrix(dice: Dice, g: Scalar, size: int) -> str:
    """Spread g over a cycle of entries or, if it is of first order, over a full 2×2 matrix."""
    constant = dice.pick(CONSTANTS)
    rows: list[list[str | Fraction]] = [[Fraction()] * size for _ in range(size)]
    if size == 2 and len(g.poles) == 1:
        rows[0][0] = corner = dice.pick(CONSTANTS)
        rest = poly.add(g.numerator, poly.multiply(poly.of(-(corner**2)), g.denominator))
        above = typed_polynomial(poly.multiply(poly.of(1 / constant), rest), "s")
        above = f"({above})" if " " in above else above
        rows[1][1] = -corner
        cycle = [f"{above}/({typed_polynomial(g.denominator, 's')})", Scalar(constant).text]
    else:
        factors = [Scalar(Fraction(1), (a,), (b,)) for a, b in zip(g.zeros, g.poles, strict=True)]
        factors += [Scalar(Fraction(1))] * (size - len(factors))
        factors[0], factors[-1] = factors[0].times(g.gain / constant), factors[-1].times(constant)
        cycle = [x.text for x in factors]
    start, step = dice.pick(range(size)), dice.pick((1, -1))
    for i, entry in enumerate(cycle, start):
        rows[i % size][(i + step) % size] = entry
    return typed_matrix(rows)


def _problem(g: Scalar, size: int, plant: str, found: list[Crossing]) -> Problem:
    power, sign = POWERS[size], "−" if size == 2 else "+"
    why = "Its trace is 0" if size == 2 else "Each row has one entry, and none is on the diagonal"
    equation = f"det(λI − G) = 0 comes to {power} = {'−' * (size == 2)}det G = g(s)"
    winding = g.poles_inside - sum(x > 0 for x in g.zeros)
    real_where = "real and positive" if size == 2 else "real"
    of_g = listed([f"g {equals(x.value)} at {x.where}" for x in crossings(g)])
    way = "A positive root crosses the way g does, and a negative one the other way"
    way = way if size == 2 else "The real root crosses the way g does"
    closed_loop = g.times(Fraction(-1 if size == 2 else 1)).closed_loop
    paragraphs = [
        f"Eigenvalues. G(s) = {printed(plant)}. {why}, so {equation}, with g(s) = "
        f"{printed(g.text)}. The eigenvalues are the {NUMBERS[size]} "
        f"{'square' if size == 2 else 'cube'} roots of g.",
        f"Circuits. g has {counted(g.poles_inside, 'pole')} and "
        f"{counted(g.poles_inside - winding, 'zero')} in the right half-plane, so along the "
        f"contour its angle changes by {exactly(360 * winding)}°, and that of each root by "
        f"{exactly(360 * winding // size)}°. That is no whole turn, so a branch (one root, "
        "followed from ω = −∞ to ∞) ends where another begins. None closes by itself: the "
        f"{NUMBERS[size]} join into one closed curve, a circuit, and only that has turns to count.",
        _poles(g),
        working.RULE,
        bullets(
            f"The loci. A root of g is real only where g is {real_where}. "
            f"{working.real_where('g', g)} So g is real in these places: {of_g}. {way}:",
            (working.crossing("λ", x) for x in found),
        ),
        working.verdict(g.poles_inside, found),
        working.check(
            f"det(I + G) = 1 {sign} g, and its numerator is the closed-loop polynomial:",
            [working.factor(closed_loop, "s")],
        ),
    ]
    return Problem({"plant": plant}, paragraphs)


def _poles(g: Scalar) -> str:
    if not g.poles_inside:
        at = listed([exactly(x) for x in g.poles])
        return f"Open-loop poles. G has poles only at s = {at}, in the left half-plane. So P = 0."
    lines = [
        f"s = {exactly(x)} is a simple pole of one entry, so its residue has rank 1: it counts 1."
        for x in g.real_poles_inside
    ]
    heading = (
        f"Open-loop poles. P counts those in the right half-plane. {working.RESIDUE.format('s')}"
    )
    return f"{bullets(heading, lines)}\nSo P = {g.poles_inside}."
