import numpy as np
import pytest

from nyqwidget.common.turns import count_turns
from nyqwidget.scene.outlines import outlines


@pytest.mark.parametrize("seed", range(4))
def test_the_outlines_wind_once_round_each_marked_point_and_no_other(seed):
    marked = np.kron(np.random.default_rng(seed).random((6, 7)) < 0.55, np.ones((3, 3), bool))
    found = outlines(marked)
    for (row, column), is_marked in np.ndenumerate(marked):
        assert sum(count_turns(x - complex(column, row)) for x in found) == is_marked
