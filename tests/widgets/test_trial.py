"""The notebooks' way of moving sliders."""

import pytest

import nyqwidget as nq
from nyqwidget.widgets.trial import drag


def test_a_drag_reaches_only_what_a_hand_can():
    explorer = nq.explore("1/(a(s+1)^3)", params={"a": (0, 2, 1)}, compressed=True)
    assert not drag(explorer, a=0.1).stable
    for place in (2.5, 0.1234):
        with pytest.raises(ValueError, match="cannot bring a"):
            drag(explorer, a=place)
    with pytest.raises(ValueError, match="zero"):  # and not the last good result
        drag(explorer, a=0)
    explorer.close()


def test_a_drag_must_leave_the_loci_in_view():
    narrow = nq.explore("1/(s+1)", gain=(0, 4, 1))
    with pytest.raises(ValueError, match="left the view"):
        drag(narrow, gain=4)
    wide = nq.explore("1/(s+1)", gain=(0, 4, 1), limits=(-2, 5, -3, 3))
    assert drag(wide, gain=4).stable
    narrow.close()
    wide.close()
