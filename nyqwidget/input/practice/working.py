"""The steps that the solutions share, each as a paragraph."""

import math
from collections.abc import Iterable, Sequence
from fractions import Fraction

from nyqwidget.input.practice import polynomials as poly
from nyqwidget.input.practice.crossings import Crossing, crossings, imaginary_sign
from nyqwidget.input.practice.mixing import Mixing, Term, as_text
from nyqwidget.input.practice.polynomials import Poly
from nyqwidget.input.practice.scalar import Scalar
from nyqwidget.input.practice.writing import (
    bullets,
    eigenvalue,
    equals,
    exactly,
    listed,
    listed_roots,
    printed,
    root_of,
    signed,
    typed_matrix,
    typed_multiple,
    typed_polynomial,
)

REGIONS = {"s": "in the right half-plane", "z": "outside the unit circle"}
RULE = (
    "Counting. C is the number of counter-clockwise turns that the loci together make about −1. "
    "Follow the arrows, and note where a locus crosses the real axis left of −1. Going down (Im λ "
    "turns from positive to negative) counts +1, and going up counts −1. Crossings right of −1 do "
    "not count. One that is listed at ±ω is made twice: by the half for ω > 0, and by its mirror "
    "image."
)
RESIDUE = (
    "A simple pole p counts by the rank of its residue, the limit of ({0} − p)·G({0}) at p, "
    "however many entries have it."
)


def eigenvalues(loci: Sequence[Scalar], mixing: Mixing, terms: Sequence[Term]) -> str:
    variable = loci[0].variable
    first, second = (printed(f"v{i} = {x}") for i, x in zip("₁₂", mixing, strict=True))
    scaled = "keeps {} as it is" if mixing.trace == 1 else f"multiplies {{}} by {mixing.trace}"
    text = (
        f"Eigenvalues. G({variable}) = {printed(as_text(terms))}. Each matrix has columns that are "
        f"multiples of one vector: {first} for the first, and {second} for the second. The "
        f"first matrix {scaled.format('v₁')} and sends v₂ to 0; the second "
        f"{scaled.format('v₂')} and sends v₁ to 0. "
    )
    if len(terms) > len(loci):
        text += "The third sends v₁ to 0, and v₂ to a multiple of v₁. So in the basis v₁, v₂ that "
        text += "term lies off the diagonal of a triangular matrix, and leaves the eigenvalues:"
    else:
        text += "So v₁ and v₂ are eigenvectors of G, with the eigenvalues:"
    return bullets(text, (f"{eigenvalue(i)} = {printed(x.text)}" for i, x in enumerate(loci)))


def poles(loci: Sequence[Scalar], terms: Sequence[Term]) -> str:
    variable, total = loci[0].variable, sum(x.factor.poles_inside for x in terms)
    if not total:
        places = sorted({x for term in terms for x in term.factor.poles})
        side = "inside the unit circle" if variable == "z" else "in the left half-plane"
        at = listed([exactly(x) for x in places])
        return f"Open-loop poles. G has poles only at {variable} = {at}, {side}. So P = 0."
    inside = sorted({x for term in terms for x in term.factor.real_poles_inside})
    lines = [_pole(x, loci, terms) for x in inside]
    lines += [
        f"s = ±{x.resonance}j are simple poles of {eigenvalue(i)} alone: together they count 2."
        for i, x in enumerate(loci)
        if x.resonance
    ]
    heading = f"Open-loop poles. P counts those {REGIONS[variable]}"
    if any(x.has_arcs for x in loci):
        on = "it" if variable == "z" else "the imaginary axis"
        heading += f", and those on {on}, as the contour is indented so as to take them in"
    heading += f". {RESIDUE.format(variable)}"
    return f"{bullets(heading, lines)}\nSo P = {total}."


def _pole(pole: Fraction, loci: Sequence[Scalar], terms: Sequence[Term]) -> str:
    place = f"{loci[0].variable} = {exactly(pole)}"
    orders = [x.factor.poles.count(pole) for x in terms]
    if max(orders) > 1:
        owners = [
            f"a {'double' if order > 1 else 'simple'} pole of {eigenvalue(i)}"
            for i, order in enumerate(orders)
            if order
        ]
        return (
            f"{place} is {listed(owners)}. A constant change of basis keeps the poles, so it "
            f"counts {sum(orders)}."
        )
    if pole and any(x.factor.delay for x, order in zip(terms, orders, strict=True) if order):
        owners = [eigenvalue(i) for i, order in enumerate(orders) if order]
        return (
            f"{place} is a simple pole of {listed(owners)}. A delay only scales a residue, so "
            f"that has rank {sum(orders)}, and the pole counts {sum(orders)}."
        )
    residue = [
        [sum(x.factor.residue(pole) * x.matrix[i][j] for x in terms) for j in (0, 1)]
        for i in (0, 1)
    ]
    rank = 2 if residue[0][0] * residue[1][1] != residue[0][1] * residue[1][0] else 1
    text = f"{place} has the residue {printed(typed_matrix(residue))}, of rank {rank}: it counts"
    is_hidden = not any(pole in x.poles for x in loci)
    return (
        f"{text} {rank}." + " Neither eigenvalue has this pole, so no locus shows it." * is_hidden
    )


def real_where(name: str, formula: Scalar) -> str:
    point = "z = exp(jω)" if formula.variable == "z" else "s = jω"
    return (
        f"Put {point}, and multiply above and below by the conjugate of the denominator: Im {name} "
        f"then has the sign of {imaginary_sign(formula)}."
    )


def locus(name: str, formula: Scalar, when: str = "") -> str:
    if not formula.delay:
        heading = f"The locus of {name}{when}. {real_where(name, formula)} Along the contour:"
    else:
        a = -formula.poles[0]
        lag = f"arctan(ω/{exactly(abs(a))})" if abs(a) != 1 else "arctan ω"
        lag = f"+ {lag}" if a > 0 else f"+ π − {lag}" if a else "+ π/2"
        size = f"√(ω² + {exactly(a * a)})" if a else "ω"
        heading = (
            f"The locus of {name}. At s = jω, for ω > 0, it has the size {exactly(formula.gain)}/"
            f"{size} and lags by {printed(typed_multiple(formula.delay, 'ω'))} {lag} radians. It "
            "is real where that lag is a multiple of π, which is solved numerically:"
        )
    text = bullets(heading, (crossing(name, x) for x in crossings(formula)))
    if formula.delay:
        return f"{text}\nIts size only falls, so the rest of the spiral stays right of −1."
    return text + "\nIt reaches the origin at ω = ∞." * (formula.variable == "s")


def crossing(name: str, found: Crossing) -> str:
    if math.isinf(found.value):
        if not found.times:
            return f"{found.where}. That does not reach the negative real axis."
        how_often = "once" if found.times == 1 else "twice in all"
        return (
            f"{found.where}. That crosses far left of −1 {how_often}, going down: it counts "
            f"{signed(found.turns())}."
        )
    way = f"going {'down' if found.goes_down else 'up'}{' both times' * (found.times > 1)}"
    text = f"At {found.where}, {name} {equals(found.value)}, {way}."
    if found.turns():
        text += f" That is left of −1: it counts {signed(found.turns())}."
    return text


def verdict(inside: int, found: Iterable[Crossing], heading: str = "Verdict.") -> str:
    counts = [x.turns() for x in found if x.turns()]
    total, unstable = sum(counts), inside - sum(counts)
    if not counts:
        count = "No locus crosses left of −1, so C = 0."
    else:
        added = " ".join([exactly(counts[0]), *(f"{signed(x)[0]} {abs(x)}" for x in counts[1:])])
        count = f"The crossings add up to C = {f'{added} = ' * (len(counts) > 1)}{exactly(total)}."
    taken = f"({exactly(total)})" if total < 0 else total
    state = "unstable" if unstable else "stable"
    return (
        f"{heading} {count} The closed loop has Z = P − C = {inside} − {taken} = {unstable} "
        f"unstable {'pole' if unstable == 1 else 'poles'}: it is {state}."
    )


def factor(a: Poly, variable: str) -> tuple[str, int]:
    """Return a line on a factor of the closed-loop polynomial, and its unstable roots."""
    a = poly.multiply(a, poly.of(1 if a[-1] > 0 else -1))
    roots = poly.roots(a)
    unstable = sum(abs(x) > 1 if variable == "z" else x.real > 0 for x in roots)
    at = listed_roots(roots)
    if variable == "z" and roots[0].imag:
        at += f", of modulus {equals(root_of(a[0] / a[2])).removeprefix('= ')}"
    text = printed(typed_polynomial(a, variable))
    return f"{text} vanishes at {at}: {unstable or 'none'} {REGIONS[variable]}.", unstable


def delayed_factor(formula: Scalar) -> tuple[str, int]:
    """Count the roots of s + a + k·exp(−τs) by those that cross the axis as τ grows from 0."""
    a, k, delay = -formula.poles[0], formula.gain, formula.delay
    lag = typed_polynomial(poly.of(a, 1), "s")
    text = printed(f"{lag} + {formula._replace(poles=()).text}")
    unstable = int(a + k < 0)
    text += f": with no delay its root would be {exactly(-a - k)}. "
    if k <= abs(a):
        text += (
            f"A root at s = jω needs |{printed(lag.replace('s', 'jω'))}| = {exactly(k)}, which no "
            "ω > 0 gives. So no delay moves a root across the axis"
        )
    else:
        omega = root_of(k * k - a * a)
        first, period = math.acos(-a / k) / omega, 2 * math.pi / omega
        unstable = 2 * math.ceil((delay - first) / period)
        text += (
            f"A root at s = jω needs |{printed(lag.replace('s', 'jω'))}| = {exactly(k)}, so ω "
            f"{equals(omega)}. As the delay τ grows, a pair crosses to the right there at τ "
            f"{equals(first)}, and another each time that τ grows by 2π/ω {equals(period)}. Here "
            f"τ = {exactly(delay)}"
        )
    return f"{text}: {unstable or 'none'} {REGIONS['s']}.", unstable


def check(reason: str, factors: Sequence[tuple[str, int]], heading: str = "Check.") -> str:
    text = bullets(f"{heading} {reason}", (line for line, _ in factors))
    return f"{text}\nThat makes Z = {sum(count for _, count in factors)}."


def check_of_pair(
    loci: Sequence[Scalar], hidden: Scalar | None = None, gain: Fraction = Fraction(1)
) -> str:
    scaled = [x.times(gain) for x in loci]
    factors = [delayed_factor(x) if x.delay else factor(x.closed_loop, x.variable) for x in scaled]
    first, second = (typed_multiple(gain, eigenvalue(i)) for i in (0, 1))
    reason = f"The closed-loop poles are the zeros of 1 + {first} and of 1 + {second}"
    if hidden:
        factors.append(factor(hidden.denominator, hidden.variable))
        reason += ", and the pole that no locus shows, which feedback does not move"
    is_polynomial = not any(x.delay for x in loci)
    reason += (
        ". So the closed-loop polynomial has these factors:"
        if is_polynomial
        else ". Their numerators are:"
    )
    return check(reason, factors, "Check." if gain == 1 else f"Check at k = {exactly(gain)}.")
