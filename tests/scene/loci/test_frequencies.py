"""The frequencies that are marked along the loci, and those that hovering reads."""

import re

import numpy as np
import pytest

import nyqwidget as nq
from nyqwidget.scene.panels.loci import readings
from nyqwidget.scene.subject import Subject
from nyqwidget.scene.view import View
from tests.loops import HUANG
from tests.scene.scenes import loci_of


def number(text):
    return complex(text.replace("−", "-").replace(" ", ""))


def test_a_mark_is_where_the_locus_has_that_frequency():
    panel = loci_of(nq.analyze("4/(s+1)^3"))
    middles = panel.curves[-1].points.reshape(-1, 3)[:, :2].mean(axis=1)
    omega = np.array([number(x.text.removeprefix("ω=")) for x in panel.captions])
    assert len(omega) >= 2
    np.testing.assert_allclose(middles, 4 / (1j * omega + 1) ** 3, atol=0.02)


def test_every_branch_has_a_mark():
    panel = loci_of(nq.analyze(HUANG, params={"K": 36}))
    assert len({x.colour for x in panel.captions}) == 2


@pytest.mark.parametrize("loci_gain", [None, 0.5])
def test_a_reading_is_the_eigenvalue_under_the_pointer(loci_gain):
    result = nq.analyze(HUANG, params={"K": 36})
    found = readings(Subject(result, View(loci_gain=loci_gain)))
    assert {x.segment for x in found} == {0, 1, 2, 3}
    for at, text, segment in found:
        omega, branch, value = re.fullmatch("ω = (.*),  λ(.) = (.*)", text).groups()
        sign = 1 if branch == "₁" else -1
        exact = (loci_gain or 1) * (4 + sign * 6 / np.sqrt(1 + 1j * number(omega)))
        assert number(value) == pytest.approx(exact, rel=0.006)
        assert at == pytest.approx(exact, abs=0.04)
        assert segment == (sign < 0) * 2 + (number(omega).real >= 0)


def test_data_is_read_only_where_it_was_measured():
    omega = np.geomspace(0.5, 2, 80)
    found = readings(Subject(nq.analyze(nq.Response(omega, 4 / (1j * omega + 1) ** 3, "rad/s"))))
    read = [abs(number(x.text.split(",")[0].removeprefix("ω = "))) for x in found]
    assert 0.5 <= min(read) < max(read) <= 2
