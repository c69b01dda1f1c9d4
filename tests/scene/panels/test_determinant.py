"""The panel of det(I + L), as a check on the loci."""

from dataclasses import replace

import numpy as np
import pytest

import nyqwidget as nq
from nyqwidget.papers.barman.determinants import DeterminantCurve
from nyqwidget.result import trace_of
from nyqwidget.scene.view import View
from tests.loops import HUANG, tampered
from tests.scene.scenes import scene_of


def determinant_of(result):
    return scene_of(result, View(panels=("determinant",))).panels["determinant"]


def test_the_determinant_panel_counts_its_own_curve():
    honest = nq.analyze(HUANG, params={"K": 36})
    trace = trace_of(honest)
    judgement = honest._judgement._replace(trace=replace(trace, values=trace.values + 5))
    corrupted = tampered(honest, encirclements=0, _judgement=judgement)
    panel = determinant_of(corrupted)
    assert panel.title.endswith("−1 turn about 0, but C = 0")
    np.testing.assert_array_equal(panel.curves[0].points, determinant_of(honest).curves[0].points)


def test_the_determinant_is_that_of_the_matrix():
    curve = DeterminantCurve(trace_of(nq.analyze(HUANG, params={"K": 36})), 1.0)
    np.testing.assert_allclose(curve.values[1:-1], 25 - 36 / (1 + 1j * curve.omega[1:-1]))
    assert (curve.at(-2.0), curve.at(np.inf)) == pytest.approx((25 - 36 / (1 - 2j), 25))


def test_the_determinant_of_many_loops_cannot_turn_unseen():
    result = nq.analyze("9/(s+1)^3", np.eye(40))
    assert DeterminantCurve(trace_of(result), 1.0).turns == result.encirclements == -80


@pytest.mark.parametrize("loop", ["8/(s+1)^3", HUANG.replace("K", "25"), "-s/(s+1)", "2exp(-s)"])
def test_the_determinant_has_no_count_through_zero_or_with_no_closure(loop):
    assert "turn" not in determinant_of(nq.analyze(loop)).title
