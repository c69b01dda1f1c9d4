"""Numbers and formulas: as text that the parser reads, and as a solution prints them."""

import math
import re
from collections.abc import Iterable, Sequence
from fractions import Fraction

from nyqwidget.common.formats import show, show_complex, tidy
from nyqwidget.input.practice.polynomials import Poly

Number = Fraction | float
DIGITS = 3  # of a number that is not exact
SIMPLE = 100  # a fraction with a larger denominator says less than its decimals do
SYMBOLS = str.maketrans("-*", "−·")
RAISED, LOWERED = str.maketrans("23", "²³"), str.maketrans("12", "₁₂")


def fractions(listed: str) -> tuple[Fraction, ...]:
    return tuple(map(Fraction, listed.split()))


def typed(x: Fraction | int) -> str:
    """Write a number exactly: in decimals if a few will do, and else as a fraction."""
    decimals = f"{float(x):.6g}"
    return decimals if Fraction(decimals) == x else str(x)


def typed_sum(terms: Iterable[str]) -> str:
    return " + ".join(terms).replace("+ -", "- ")


def typed_polynomial(a: Poly, variable: str, rising: bool = False) -> str:
    terms = []
    for power, x in enumerate(a):
        unknown = "" if not power else variable if power == 1 else f"{variable}^{power}"
        if x:
            terms.append(typed_multiple(x, unknown))
    return typed_sum(terms if rising else terms[::-1]) or "0"


def typed_multiple(x: Fraction, factors: str) -> str:
    return typed(x).removesuffix("1") + factors if factors and abs(x) == 1 else typed(x) + factors


def typed_matrix(rows: Iterable[Iterable[str | Fraction | int]]) -> str:
    cells = ((x if isinstance(x, str) else typed(x) for x in row) for row in rows)
    return "[" + ", ".join(f"[{', '.join(row)}]" for row in cells) + "]"


def printed(text: str) -> str:
    """Turn typed text into Unicode mathematics."""
    text = re.sub(r"(?<=[sz])([-+])", r" \1 ", text)
    return re.sub(r"\^(\d)", lambda x: x[1].translate(RAISED), text).translate(SYMBOLS)


def exactly(x: Fraction | int) -> str:
    return printed(typed(x))


def equals(x: Number) -> str:
    """Write '= 1.5', '= 4/3 ≈ 1.33' or '≈ 1.33'."""
    if isinstance(x, Fraction) and "/" not in typed(x):
        return f"= {exactly(x)}"
    is_simple = isinstance(x, Fraction) and x.denominator < SIMPLE
    return f"= {printed(str(x))} " * is_simple + f"≈ {show(tidy(float(x)), DIGITS)}"


def root_of(x: Fraction, degree: int = 2) -> Number:
    """Return the positive root, as a fraction if it is one."""
    above, below = (round(part ** (1 / degree)) for part in x.as_integer_ratio())
    if Fraction(above, below) ** degree == x:
        return Fraction(above, below)
    return math.sqrt(x) if degree == 2 else math.cbrt(x)


def either_sign(text: str) -> str:
    """Put ± before each number that `equals` wrote."""
    return re.sub("([=≈]) ", r"\1 ±", text)


def listed(parts: Sequence[str]) -> str:
    return " and ".join(filter(None, [", ".join(parts[:-1]), parts[-1]]))


def listed_roots(roots: Iterable[complex]) -> str:
    """Write each conjugate pair once."""
    tidied = [complex(tidy(x.real), tidy(x.imag)) for x in roots]
    upper = sorted((x for x in tidied if x.imag >= 0), key=lambda x: (x.real, x.imag))
    texts = [show_complex(x, DIGITS).replace(" + ", " ± ") for x in upper]
    return listed([f"±{x}" if x.endswith("j") and "±" not in x else x for x in texts])


def signed(count: int) -> str:
    return f"+{count}" if count > 0 else exactly(count)


def eigenvalue(index: int) -> str:
    return f"λ{index + 1}".translate(LOWERED)


def bullets(heading: str, lines: Iterable[str]) -> str:
    return "\n• ".join([heading, *lines])
