"""Markdown and mathematics."""

import io

import pytest
from fontTools.ttLib import TTFont

from nyqwidget.export.site.font import maths_font
from nyqwidget.export.site.prose import Prose


def render(source):
    warnings = []
    return Prose(warnings.append).render(source), warnings


def test_markdown_leaves_formulas_alone_and_formulas_leave_code_alone():
    page, warnings = render("| $|a_1*b_2*c|$ | `$x$` |\n|-|-|\n| \\$5 | $a<b$ |\n\n```\n$y$\n```")
    assert not warnings
    assert [x.text for x in page.select("math")] == ["|a1∗b2∗c|", "a<b"]
    assert [x.text for x in page.select("code")] == ["$x$", "$y$"]
    assert [x.text for x in page.select("td")] == ["$5", "a<b"]


@pytest.mark.parametrize("gap", ["", "\n", "\n\n"])
def test_an_answer_holds_markdown_and_maths(gap):
    answer = r"**No**: $$\begin{bmatrix}1 & 2\\ 3 & 4\end{bmatrix}$$"
    page, _ = render(f"<details><summary>Answer</summary>{gap}{answer}{gap}</details>\n\nAfter.")
    assert page.details.strong.text == "No"
    assert [x.text for x in page.details.select("mtd")] == ["1", "2", "3", "4"]
    assert "After" not in page.details.text


def test_a_formula_in_a_quotation_loses_the_marks_but_not_its_own_signs():
    page, _ = render("> If\n> $$a\n> > b$$\n> then.")
    assert page.blockquote.math.text == "a>b"


def test_a_macro_lasts_and_a_bad_formula_stays_as_typed_with_a_warning():
    page, warnings = render(r"$\newcommand{\R}{\mathbb{R}}$ $\R$ and $\nosuch{<b>}$")
    assert page.math.text == "ℝ"
    assert page.code.text == r"$\nosuch{<b>}$"
    assert len(warnings) == 1
    assert "nosuch" in warnings[0]


def test_markdown_runs_nothing_and_cannot_leave_its_cell():
    page, _ = render(
        '</main><script>go()</script>\n\n<b onclick="go()" style="background:url(x)">bold '
        r'<a href="javascript:go()">link</a> $\text{<script>}$'
    )
    assert "go()" not in str(page)
    assert "url(" not in str(page)
    assert not page.select("script, main")
    assert "bold link" in page.b.text


def test_the_font_has_what_the_page_needs_and_no_more():
    page, _ = render(r"$\left[\frac{x}{2}\right] \in \mathbb{C}$")
    font = TTFont(io.BytesIO(maths_font([str(page)])))
    letters = font.getBestCmap()
    assert {*map(ord, "[]2∈ℂ𝑥")} <= letters.keys()
    assert ord("∮") not in letters
    assert letters[ord("[")] in font["MATH"].table.MathVariants.VertGlyphCoverage.glyphs
    assert "Open Font License" in font["name"].getDebugName(13)
