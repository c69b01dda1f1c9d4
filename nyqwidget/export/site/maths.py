"""TeX as MathML, which browsers typeset with no script. `font` gives them the font for it."""

import re
from collections.abc import Callable

from bs4 import BeautifulSoup, Tag
from math_core import LatexError, LatexToMathML

from nyqwidget.common.errors import InputError, quote

LONG = 14  # top-level parts of a formula in a sentence: with more, a phone must be able to break it
RELATIONS = frozenset("=<>≤≥≈≠→⇒⟹⇔")
GAPS = ("1em", "2em")  # \quad and \qquad, which part the statements of a display
BAR = "\u0332"  # that of \overline and \underline, which Chromium does not stretch


def _out_of_text(found: re.Match[str]) -> str:
    return re.sub(r"\$([^$]*)\$", r"}\1\\text{", found[0])


# What Jupyter's MathJax takes, in words that math-core knows.
REWRITES: tuple[tuple[str, str | Callable[[re.Match[str]], str]], ...] = (
    (r"\\[mh]box\b", r"\\text"),
    (r"\\text\{(?:[^{}$]|\$[^$]*\$)*\}", _out_of_text),
    (r"(\\begin|\\end)\{split\}", r"\1{aligned}"),
    (r"(\\begin|\\end)\{(align|alignat|equation|gather|multline)\}", r"\1{\2*}"),  # no numbers
    (r"\\DeclareMathOperator\{(\\\w+)\}\{([^{}]*)\}", r"\\newcommand{\1}{\\operatorname{\2}}"),
    (r"\\newcommand(\{\\\w+\}|\\\w+)", r"\\providecommand\1{}\\renewcommand\1"),
)


class Typesetter:
    """The macros that one formula defines hold for those that follow, as in a notebook."""

    def __init__(self) -> None:
        self._converter = LatexToMathML(
            global_group=True, allow_unreliable_rendering=True, fancy_error=False
        )

    def inline(self, tex: str) -> list[str]:
        """Return the formula in pieces, between which a line may break."""
        formula = self._convert(tex, is_display=False)
        is_long = len(formula.contents) > LONG
        return _pieces(formula, lambda x: is_long and x.name == "mo" and x.text in RELATIONS)

    def display(self, tex: str) -> str:
        if r"\tag" in tex and not re.search(r"\\begin\{(align|equation|gather)\*?\}", tex):
            tex = rf"\begin{{equation*}}{tex}\end{{equation*}}"
        formula = self._convert(tex, is_display=True)
        if not formula.contents:
            return ""  # it only defined macros
        pieces = _pieces(formula, lambda x: x.name == "mspace" and x.get("width") in GAPS)
        kind = "display numbered" if r"\tag" in tex else "display"
        return f'<span class="{kind}">{"".join(pieces)}</span>'

    def _convert(self, tex: str, is_display: bool) -> Tag:
        known = tex
        for pattern, replacement in REWRITES:
            known = re.sub(pattern, replacement, known)
        try:
            mathml = self._converter.convert_with_global_state(known, displaystyle=is_display)
        except LatexError as error:
            cause = re.sub(r"^\d+: ", "", str(error))
            raise InputError(f"cannot typeset {quote(tex.strip(), 60)}: {cause}") from None
        formula = BeautifulSoup(mathml, "html.parser").contents[0]
        assert isinstance(formula, Tag)
        _mend(formula)
        return formula


def _mend(formula: Tag) -> None:
    """Mark what the style sheet must draw, because not every browser does."""
    for operator in formula.find_all("mo"):
        parent = operator.parent
        if operator.text == BAR and parent and parent.name in ("mover", "munder"):
            parent.attrs = {"class": "overline" if parent.name == "mover" else "underline"}
            parent.name = "mrow"
            operator.decompose()
        elif operator.text in ("′", "″", "‴"):
            operator["class"] = "prime"


def _pieces(formula: Tag, ends_piece: Callable[[Tag], bool]) -> list[str]:
    pieces, depth = [""], 0
    for part in formula.find_all(recursive=False):
        if part.name == "mo":
            depth += (part.text in ("(", "[", "{")) - (part.text in (")", "]", "}"))
        is_end = not depth and ends_piece(part)
        if is_end and part.name == "mspace":
            pieces.append("")  # the style sheet puts the gap back, unless the line breaks there
        else:
            pieces[-1] += str(part) + "<mspace></mspace>" * is_end  # so that it is spaced as infix
            pieces += [""] * is_end
    kind = ' display="block"' if formula.get("display") else ""
    return [f"<math{kind}>{piece}</math>" for piece in pieces if piece]
