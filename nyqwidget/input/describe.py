"""Show the user what they gave: as text that can be edited, and typeset."""

from collections.abc import Collection, Sequence

from nyqwidget.common.formats import counted
from nyqwidget.exact.numbers import Ratio
from nyqwidget.input.forms import Coefficients, Matrices, SymbolicMatrices, Text
from nyqwidget.input.objects import read_object
from nyqwidget.input.response import Response
from nyqwidget.input.text.latex import to_latex
from nyqwidget.input.text.parser import parse
from nyqwidget.input.text.rows import join_matrix

LONGEST_TYPESET = 1500  # characters of text; more would be slow to typeset, and too wide to read


def as_text(given: object, variable: str) -> str:
    """Return text with the same meaning, or "" for what has none."""
    source = None if given is None else read_object(given)
    if not isinstance(source, Coefficients):
        return source.text if isinstance(source, Text) else ""
    rows = [[_ratio(*entry, variable) for entry in row] for row in source.entries]
    return rows[0][0] if len(rows) == len(rows[0]) == 1 else join_matrix(rows, ",\n ")


def as_latex(given: object, variable: str, params: Collection[str] = ()) -> str:
    """Return LaTeX without delimiters: the formula, or a few words where there is none."""
    match read_object(given):
        case Matrices(a=a, d=d) | SymbolicMatrices(blank=Matrices(a=a, d=d)):
            words = f"{d.shape[0]}×{d.shape[1]} in state space, {counted(len(a), 'state')}"
        case Response() as response:
            words = repr(response).removeprefix("<Response ").removesuffix(">")
        case _ if len(text := as_text(given, variable)) <= LONGEST_TYPESET:
            return to_latex(parse(text, params))
        case _:
            words = "a matrix too long to typeset"
    return rf"\text{{{words}}}"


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
