"""Clipping, against a count of evenly spread points."""

import numpy as np
import pytest

from nyqwidget.scene.paths import clipped
from nyqwidget.scene.shapes import LIFT, Limits


@pytest.mark.parametrize("seed", range(5))
def test_the_parts_inside_and_outside_a_box(seed):
    path = np.random.default_rng(seed).normal(size=(30, 2)) @ [1, 1j]
    path[11], path[20:22] = LIFT, [0.2 + 2j, 0.2 - 2j]
    steps = np.diff(path)
    spread = path[:-1, None] + steps[:, None] * np.linspace(0, 1, 20_001)
    share = ((np.abs(spread.real) < 1) & (np.abs(spread.imag) < 0.5)).mean(axis=1)
    for keep_inside, kept in ((True, share), (False, 1 - share)):
        part = clipped(path, Limits(-1, 1, -0.5, 0.5), keep_inside)
        assert np.nansum(np.abs(np.diff(part))) == pytest.approx(
            np.nansum(np.abs(steps) * kept), 1e-3
        )
    assert not ((np.abs(part.real) < 0.999) & (np.abs(part.imag) < 0.499)).any()
