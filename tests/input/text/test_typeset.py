"""The loop as HTML. tests/browser/test_hosts.py checks how it is laid out."""

import re

import numpy as np
import pytest

from nyqwidget.input.describe import as_html
from nyqwidget.input.text.parser import parse
from nyqwidget.input.text.typeset import OPEN, RADICAL, to_html


def outline(text, abridged=False):
    """Return the formula with short signs for its markup."""
    formula = to_html(parse(text, ()), abridged).replace(OPEN, "⟮").replace(RADICAL, "√")
    signs = {"<sup>": "^{", "<sub>": "_{", "</su[bp]>": "}", '<span class="nyq-fraction">': "frac"}
    for tag, sign in (signs | {"<span>": " ", "<[^>]*>": ""}).items():
        formula = re.sub(tag, sign, formula)
    return formula.strip()


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("-2K_p/(tau s+1)^2", "−frac 2K_{p} (τs+1)^{2}"),
        ("lambda*omega0*2.5e-3", "λω_{0}·2.5·10^{−3}"),
        ("1 - (s - 2)", "1−(s−2)"),
        ("s*3*(1/s)", "s·3·frac 1 s"),
        ("exp(-2s)^2 + 1e3^2", "(e^{−2s})^{2}+(1·10^{3})^{2}"),
        ("2(1 + 1/s)", "2⟮ 1+frac 1 s"),
        ("exp(-(1+a)/(2b)*s)", "e^{−(1+a)s/(2b)}"),
        ("exp(-(1+s)/2)", "e^{−(1+s)/2}"),
        ("sqrt(2) s", "√2s"),
    ],
)
def test_what_is_set(text, expected):
    assert outline(text) == expected


def test_a_quoted_name_is_never_markup():
    assert to_html(parse("`<b>\\href{x}$&%#^~'`", ())) == "<i>bhrefx&#x27;</i>"


@pytest.mark.parametrize(
    "text", ["[1,2]*([3;4]+[5;6])/s", "(-[1,2])*[3;4]*[5]/s*[6]", "([1,2]*[3;4])*[5]/s*[6]"]
)
def test_matrices_are_typeset_in_their_order(text):
    assert re.findall(r"\d", outline(text).partition("s")[2]) == list("123456")


def test_a_large_matrix_shows_its_corners_until_it_is_opened():
    text = str(np.arange(100).reshape(10, 10).tolist())
    assert outline(text, abridged=True) == "0 1 ⋯ 9 10 11 ⋯ 19 ⋮ ⋮ ⋱ ⋮ 90 91 ⋯ 9910×10"
    summary, _, whole = as_html("G", text, "s").partition("</summary>")
    assert ">55<" in whole
    assert ">55<" not in summary
    assert "<details" not in as_html("G", str(np.eye(4).tolist()), "s")


def test_a_column_is_abridged_too():
    assert outline(str(np.ones((5, 1), int).tolist()), abridged=True) == "1 1 ⋮ 15×1"
