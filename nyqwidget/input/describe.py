"""Show the user what they gave: as text that can be edited, and typeset."""

import html
from collections.abc import Collection, Sequence

from nyqwidget.common.formats import counted
from nyqwidget.exact.numbers import Ratio
from nyqwidget.input.forms import Coefficients, Matrices, SymbolicMatrices, Text
from nyqwidget.input.objects import read_object
from nyqwidget.input.response import Response
from nyqwidget.input.text.parser import parse
from nyqwidget.input.text.rows import join_matrix
from nyqwidget.input.text.typeset import is_large, name_html, to_html

LONGEST_TYPESET = 8000  # characters of text: a full 10×10 fits, and more would slow the page


def as_text(given: object, variable: str) -> str:
    """Return text with the same meaning, or "" for what has none."""
    source = None if given is None else read_object(given)
    if not isinstance(source, Coefficients):
        return source.text if isinstance(source, Text) else ""
    rows = [[_ratio(*entry, variable) for entry in row] for row in source.entries]
    return rows[0][0] if len(rows) == len(rows[0]) == 1 else join_matrix(rows, ",\n ")


def as_html(letter: str, given: object, variable: str, params: Collection[str] = ()) -> str:
    """Typeset "G(s) = …": the formula, or a few words where there is none."""

    def equation(right: str) -> str:
        left = f'{name_html(letter)}({name_html(variable)})<span class="nyq-sign">=</span>'
        return f'<div class="nyq-formula">{left}{right}</div>'

    match read_object(given):
        case Matrices(a=a, d=d) | SymbolicMatrices(blank=Matrices(a=a, d=d)):
            words = f"{d.shape[0]}×{d.shape[1]} in state space, {counted(len(a), 'state')}"
        case Response() as response:
            words = repr(response).removeprefix("<Response ").removesuffix(">")
        case _ if len(text := as_text(given, variable)) <= LONGEST_TYPESET:
            tree = parse(text, params)
            whole = equation(to_html(tree))
            if not is_large(tree):
                return whole
            return f"<details><summary>{equation(to_html(tree, True))}</summary>{whole}</details>"
        case _:
            words = "a matrix too long to typeset"
    return equation(html.escape(words))


def _ratio(num: Sequence[Ratio], den: Sequence[Ratio], variable: str) -> str:
    above, below = _polynomial(num, variable), _polynomial(den, variable)
    return above if below == "1" else f"({above})/({below})"


def _polynomial(coefficients: Sequence[Ratio], variable: str) -> str:
    terms = [_term(a / b, power, variable) for power, (a, b) in enumerate(coefficients) if a]
    return "".join(reversed(terms)).removeprefix("+") or "0"


def _term(coefficient: float, power: int, variable: str) -> str:
    number = repr(abs(coefficient)).removesuffix(".0")
    unknown = "" if not power else variable if power == 1 else f"{variable}^{power}"
    return ("-" if coefficient < 0 else "+") + ("" if number == "1" and power else number) + unknown
