"""Numbers, as they are read."""

import pytest

from nyqwidget.common.formats import show, show_angle


@pytest.mark.parametrize(
    ("value", "digits", "text"),
    [
        (263, 2, "260"),
        (-14, 1, "−10"),
        (9949, 2, "9900"),
        (9951, 2, "1e+4"),
        (1.5e101, 2, "1.5e+101"),
        (2.5e-7, 2, "2.5e−7"),
    ],
)
def test_an_exponent_is_used_only_where_it_is_shorter(value, digits, text):
    assert show(value, digits) == text


def test_only_a_finite_angle_has_degrees():
    assert [show_angle(x) for x in (5.711, -90, float("inf"))] == ["5.71°", "−90°", "∞"]
