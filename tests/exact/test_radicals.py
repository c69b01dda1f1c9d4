"""Cubics and quartics: the estimates are good, and the roots are right even where they are not."""

from functools import reduce

import numpy as np
import pytest

from nyqwidget.exact import polynomial as poly
from nyqwidget.exact.radicals import by_radicals
from nyqwidget.exact.roots import roots


@pytest.mark.parametrize(
    "expected",
    [
        [-1, 2, 7],
        [3, -1 + 2j, -1 - 2j],
        [-1, -2, -4, 9],
        [1, -5, 1 + 3j, 1 - 3j],
        [2 + 1j, 2 - 1j, -1 + 3j, -1 - 3j],
    ],
)
def test_the_estimates_are_close_and_exactly_symmetric(expected):
    found = np.sort_complex(by_radicals(np.poly(expected)[1:].tolist()))
    np.testing.assert_allclose(found, np.sort_complex(expected), rtol=1e-12)
    assert set(found) == set(found.conj())


@pytest.mark.parametrize(
    "expected",
    [
        [1, 1, 1],
        [2, 2, 5, 5],
        [-2, -1, 1, 2],
        [1, 10**20, 10**40],
        [1, 10**30, 10**60, 10**90],
        [10**9, 10**9 + 1, 10**9 + 2, 10**9 + 4],
    ],
)
def test_where_the_formulas_break_down_the_roots_are_still_exact(expected):
    found = roots(reduce(poly.multiply, [(-x, 1) for x in expected]))
    np.testing.assert_allclose(np.sort_complex(found), np.array(expected, float), rtol=1e-15)


def test_a_root_far_below_the_others_keeps_its_digits_and_its_side():
    a = (1495 * 10**10, 602221 * 10**35, 850999 * 10**18, -678329 * 10**8, 8758520)
    assert min(roots(a), key=abs) == pytest.approx(-a[0] / a[1], rel=1e-15, abs=0)
