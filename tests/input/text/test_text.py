"""Input as people type and paste it, and input that must be refused."""

import numpy as np
import pytest

import nyqwidget as nq
from nyqwidget.input.build import build_loop
from nyqwidget.input.describe import as_html

POINTS = np.array([0.3 + 0.7j, 2j])
S = POINTS
MATRIX = np.moveaxis([[1 / (S + 1), -2 / (S + 2) ** 2], [3 * np.exp(-2 * S) / S, 4 + 0 * S]], 2, 0)
CLEAN = "[[1/(s+1), -2/(s+2)^2], [3*exp(-2*s)/s, 4]]"


def values(text, **params):
    return build_loop([text], params).evaluate(POINTS)


@pytest.mark.parametrize(
    "text",
    [
        CLEAN,
        "[1/(s+1), -2/(s+2)**2; 3exp(-2s)/s, 4]",
        "[1/(s+1) -2/(s+2)^2; 3*exp(-2*s)/s 4]",
        "[1/(s + 1)  -2/(s + 2)^2\n 3e^(-2s)/s  2 + 2]",
        "G(s) = [1/(S+1), -2/(S+2)^2;\r\n 3e^{-2S}/S, 4;];  % the plant",
        "L = [[1/(s+1),\n -2/(s+2)^2],\n [3/s exp(-2s), 4],\n]  # a comment\n",
        "[[1/(s+1) -2/(s+2)^2]\n [3e^-2s/s 4]]",
        "[1/(s+1), ...\n -2/(s+2)^2; 3/(s exp(2s)), 4]",
        "\ufeff[[1/(s\xa0+\xa01), −2/(s+2)²], [3·e⁻²ˢ/s, 2×2]]",
        "[[1/(𝑠+1), –2(s+2)⁻²], [3𝑒^(−2𝑠)/𝑠, ４]]",
        "[[2, -4(s+1)/(s+2)^2], [6(s+1)exp(-2s)/s, 8(s+1)]] / (2(s+1))",
        "1/(s+1) * [[1, 0], [0, 0]] + [[0, -2/(s+2)^2], [3exp(-2s)/s, sqrt(16)]]",
    ],
)
def test_spellings_of_one_matrix(text):
    np.testing.assert_allclose(values(text), MATRIX, rtol=1e-13)
    assert "--columns:2" in as_html("G", text, "s")


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("-s^2/(s+1)^2", -(S**2) / (S + 1) ** 2),
        ("2^3^2/(s+1)", 512 / (S + 1)),
        ("(a s + b)/(s(s+1))", (2 * S + 3) / (S * (S + 1))),
        ("a(s+1)/(s+b)/(s+4)", 2 * (S + 1) / (S + 3) / (S + 4)),
        ("1/(2e-1s+1)", 1 / (0.2 * S + 1)),
        ("1/(s+1)*(s+2)", (S + 2) / (S + 1)),
        ("--1/(s+ +.5)", 1 / (S + 0.5)),
        ("1/(s + 2pi)", 1 / (S + 2 * np.pi)),
        ("exp(-a(s+1))/s", np.exp(-2 * (S + 1)) / S),
    ],
)
def test_precedence_and_implicit_products(text, expected):
    np.testing.assert_allclose(values(text, a=2, b=3)[:, 0, 0], expected, rtol=1e-13)


@pytest.mark.parametrize(
    ("text", "cause", "position"),
    [
        ("1/(s+1)(s+2)", "Ambiguous", 7),
        ("1/2s", "Ambiguous", 3),
        ("[[1, 2], [3]]", "ragged", 10),
        ("[[1, 2, 3], [4, 5, 6]]", "not square", 2),
        ("[[1, s], [0, 1]]", r"\(1, 2\).*improper", 5),
        ("[[1, 0], [exp(2s), 1]]", "not causal", 10),
        ("z^2/(z-1)", "not causal", 0),
        ("1/(s-s)", "Division by zero", 3),
        ("0^-1", "Division by zero", 1),
        ("NaN/(s+1)", "NaN", 0),
        ("1/(Ts+1)", r"no value.*T\*s", 3),
        ("1/(s+1) + 1/z", "mixed", 12),
        ("1/(s+1", "never closed", 2),
        ("1/(s+1]", "do not match", 6),
        ("1,5/(s+1)", "comma", 1),
        ("[[1,,2]]", "empty entry", 2),
        ("1 + [[1, 0], [0, 1]]", "Ambiguous", 4),
        ("s^0.5", "not whole", 1),
        ("sin(s)", "not a known function", 0),
        ("1/(1 - exp(-s))", "infinitely many", None),
        ("", "empty", None),
        ("__import__('os').getcwd()", "Unexpected", 0),
        ("9^9^9^9", "limit", 3),
        ("1e999999999", "limit", 0),
        ("((9^200)^200)^200", "limit", 8),
        ("1/((s+1)^200 (s+2))", "degree", 3),
        ("(" * 5000 + "1" + ")" * 5000, "nested", 60),
        ("2^" * 5000 + "2", "nested", 122),
        ("1+" * 30_000 + "1", "limit", None),
        ("[" + "1 " * 101 + "]", "too large", 0),
        ("(1+exp(-s))^100", "too many delays", 11),
        ("+".join(f"1/(s+{k}.123456789)^9" for k in range(200)), "limit", 0),
    ],
    ids=lambda x: str(x)[:24],
)
def test_bad_text_names_its_cause_and_place(text, cause, position):
    with pytest.raises(nq.InputError, match=cause) as caught:
        nq.analyze(text)
    assert caught.value.position == position
    assert len(str(caught.value)) < 500


def test_the_caret_points_into_the_right_line():
    with pytest.raises(nq.InputError) as caught:
        nq.analyze("[1, 2;\n 3, K]")
    assert str(caught.value).endswith("   3, K]\n      ^ line 2, column 5")


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"gain": float("nan")}, "finite"),
        ({"gain": "2"}, "real number"),
        ({"gain": 10**5000}, "finite"),
        ({"params": {"K": 1j}}, "real number"),
        ({"params": {"s": 1}}, "cannot be the name"),
        ({"params": [1]}, "must map"),
        ({"dt": 0.1}, "mixed"),
        ({"dt": -1}, "positive"),
        ({"method": "euler"}, "one of"),
        ({"indent": None}, "one of"),
        ({"step_bounds": (0, 1)}, "positive"),
        ({"unstable_poles": 1}, "measured"),
        ({"controller": "1/z"}, "mixed"),
        ({"controller": "s^2"}, "improper"),
        ({"controller": object()}, "Cannot use"),
    ],
    ids=lambda x: next(iter(x)) if isinstance(x, dict) else x,
)
def test_bad_options(options, cause):
    with pytest.raises(nq.InputError, match=cause):
        nq.analyze("1/(s+1)", **options)


def test_an_unused_parameter_and_a_missing_sample_time_are_noted():
    assert "'k' is not in the loop" in nq.analyze("1/(s+1)", params={"k": 2}).notes[0]
    assert "dt = 1" in nq.analyze("0.5/z").notes[0]
