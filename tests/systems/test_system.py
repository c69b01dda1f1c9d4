"""What every kind of model owes, against closed forms."""

import numpy as np
import pytest

import nyqwidget as nq
from nyqwidget.analysis import study_of
from nyqwidget.criteria.options import read_options
from nyqwidget.input.build import build_loop
from nyqwidget.systems.combine import product
from nyqwidget.systems.domain import Domain
from nyqwidget.systems.poles import classify
from nyqwidget.systems.realisation import Realisation
from nyqwidget.systems.system import System
from tests.loops import counts

OMEGA = np.geomspace(0.01, 100, 200)
S = 1j * OMEGA
UNSTABLE_LAG = ([[1]], [[1]], [[3]], [[0]])
DATA = nq.Response(OMEGA, 1 / (S + 2), "rad/s")


class UnstableLag(System):
    """3/(s − 1), with only what system.py asks of a new kind of model."""

    shape, domain = (1, 1), Domain()

    def evaluate(self, points):
        return (3 / (points - 1))[:, None, None]

    def find_poles(self):
        return classify(np.array([1 + 0j]), self.domain)

    def realise(self):
        one = np.ones((1, 1))
        return Realisation(one, one, 3 * one, [0 * one], np.array([1 + 0j]))


@pytest.mark.parametrize(
    ("given", "values", "is_rational", "is_analytic"),
    [
        (["3/(s-1)"], 3 / (S - 1), True, True),
        ([UNSTABLE_LAG], 3 / (S - 1), True, True),
        ([UNSTABLE_LAG, "1/(s+2)"], 3 / (S - 1) / (S + 2), True, True),
        ([UNSTABLE_LAG, "exp(-s)"], 3 * np.exp(-S) / (S - 1), False, True),
        ([DATA, UNSTABLE_LAG], 3 / (S - 1) / (S + 2), False, False),
        (["3/(s-1)", DATA], 3 / (S - 1) / (S + 2), False, False),
    ],
)
def test_a_loop_says_what_it_holds(given, values, is_rational, is_analytic):
    loop = build_loop(given)
    np.testing.assert_allclose(loop.evaluate(S)[:, 0, 0], values)
    assert (loop.is_rational, loop.is_analytic) == (is_rational, is_analytic)
    assert loop.poles.unstable == 1
    assert loop.band == ((0, np.inf) if is_analytic else pytest.approx((0.01, 100)))


@pytest.mark.parametrize(
    ("controller", "expected"),
    [
        ("1", ("stable", 1, 1, 0)),
        ("0.2", ("unstable", 1, 0, 1)),
        ("(s+1)/s", ("stable", 2, 2, 0)),
        ("exp(-0.1s)", ("stable", 1, 1, 0)),
    ],
)
def test_a_new_kind_of_model_needs_three_methods(controller, expected):
    loop = product(UnstableLag(), build_loop([controller]))
    options = read_options("adaptive", "left", None, "euler", None, None)
    assert counts(nq.Result(study_of(loop, options), 1.0)) == expected


@pytest.mark.parametrize(
    "text",
    ["(s+3)^2/((s+1)(s^2+s+4))", "[[exp(-2s)/s + 1, 0], [(s^2+1)exp(-2s)/(s+1)^3, exp(-s)]]"],
)
def test_the_product_rule_agrees_with_cauchys_formula(text):
    loop, points = build_loop([text]), np.append(S, 1j)  # which is a zero
    expected = System.with_derivative(loop, points)
    np.testing.assert_allclose(loop.with_derivative(points), expected, rtol=1e-8, atol=1e-11)
