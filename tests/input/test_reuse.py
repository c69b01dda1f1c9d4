"""A plant that has not changed is not worked out again, and one that has is."""

import numpy as np
import pytest

import nyqwidget as nq
from nyqwidget.input.build import build_loop
from nyqwidget.systems.decomposition import decompose
from tests.loops import random_state_space


def test_a_text_without_the_parameter_is_built_once():
    first, second, third = (
        build_loop([plant, "K"], {"K": k}).parts[0]
        for plant, k in (("exp(-s)/(s+1)", 1), ("exp(-s)/(s+1)", 2), ("K exp(-s)/(s+1)", 2))
    )
    assert first is second is not third


def test_matrices_that_change_in_place_are_a_new_plant():
    a, b, c, d = plant = np.array([[-1.0]]), np.ones((1, 1)), np.ones((1, 1)), np.zeros((1, 1))
    before = nq.analyze(plant)
    for matrix, value, pole in ((a, 3, 2), (b, 2, 1), (c, 4, -5), (d, 1, -1)):
        matrix[0, 0] = value
        assert nq.analyze(plant).closed_loop_poles == pytest.approx([pole])
    assert before.with_gain(2).closed_loop_poles == pytest.approx([-3])


def test_only_a_small_decomposition_is_kept():
    small, large = random_state_space(2, 4, seed=0)[:3], random_state_space(100, 40, seed=0)[:3]
    assert decompose(*small) is decompose(*small)
    assert decompose(*large) is not decompose(*large)


def test_one_loops_notes_do_not_reach_the_next():
    assert nq.analyze("1/(s+7)", params={"K": 1}).notes
    assert not nq.analyze("1/(s+7)").notes


def test_a_text_is_read_anew_for_another_sample_time():
    assert [nq.analyze("1/(z-0.5)", dt=dt).dt for dt in (1, 2)] == [1, 2]
