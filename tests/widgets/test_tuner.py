"""Polak's widget, on the kernel's side."""

import pytest

import nyqwidget as nq


def test_the_tuner_keeps_d_until_it_is_asked_to_choose_again():
    tuner = nq.explore_polak("1/(s(s+1))", "k", params={"k": (0, 60, 0.5)})
    tuner.sliders["k"].value = 0.01
    assert (tuner.result.s_stable, tuner.result.certified) == (True, False)
    tuner.choose_reference()
    assert tuner.result.certified


def test_the_tuner_tests_with_the_d_that_it_is_given():
    loop, roots = ("1/(s(s+1))", "k"), [-9, -9]
    tuner = nq.explore_polak(*loop, params={"k": (0, 60, 0.5)}, reference=roots)
    for k in (0.5, 50):
        tuner.sliders["k"].value = k
        assert tuner.result.violation == nq.polak(*loop, params={"k": k}, reference=roots).violation
    with pytest.raises(nq.InputError, match="D needs 2 roots"):
        nq.explore_polak(*loop, reference=[-1])
