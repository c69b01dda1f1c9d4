"""Which positions of the sliders get a frame."""

from itertools import pairwise

import pytest

from nyqwidget.export.site.spoken import spoken_values
from nyqwidget.export.site.stops import Axis, plan
from nyqwidget.input.ranges import Range

GAIN, CURSOR = Axis("k", Range(-0.2, 2), 1, "gain"), Axis("ω", Range(0, 240), 0, "cursor")


def positions(axes):
    chosen = plan(axes)
    return [tuple(chosen.values(x)) for x in chosen.points]


@pytest.mark.parametrize("count", [0, 1, 2, 3, 4, 5, 24])
def test_each_slider_runs_its_whole_range_from_the_start_within_a_budget(count):
    axes = [*(Axis(f"p{i}", Range(-0.37, 7.3 + i), 0.123) for i in range(count)), GAIN, CURSOR]
    found, start = positions(axes), tuple(x.start for x in axes)
    assert found[0] == start
    assert len(set(found)) == len(found) < 300 + 55 * count
    for i, axis in enumerate(axes):
        line = sorted(x[i] for x in found if x[:i] + x[i + 1 :] == start[:i] + start[i + 1 :])
        assert (line[0], line[-1]) == axis.span
        assert len(line) > 20


def test_two_parameters_reach_together_what_the_text_names():
    axes = [Axis("a", Range(0, 2.5), 0.2, wanted=[0.63]), Axis("b", Range(0, 1), 0, wanted=[0.111])]
    assert {(0.63, 0.111), (2.5, 1), (1, 0.5)} <= set(positions(axes))


def test_values_that_differ_by_rounding_are_one_stop():
    stops = plan([Axis("a", Range(0, 1), 0.1 + 0.2, wanted=[0.3])]).stops[0]
    assert [x for x in stops if 0.29 < x < 0.31] == [0.1 + 0.2]


def test_each_map_is_wanted_in_one_run():
    axes = [Axis("a", Range(0, 1), 0.5), Axis("c", Range(0, 1), 0.4, is_costly=True)]
    maps = [c for _, c in positions(axes)]
    changes = sum(a != b for a, b in pairwise(maps))
    assert changes == len(set(maps)) - 1 < 10


@pytest.mark.parametrize(
    ("text", "name", "expected"),
    [
        ("At 3 rad/s and $K=25$, or 70.\n\nIn 1973, 12 pages.", "K", [25, 3]),
        (r"$\tau = \tfrac{1}{4}$ or $−0.5$, in $s^2$", "τ", [0.25, -0.5]),
        ("Take $K_{p} = 1/8$.", "Kp", [0.125]),
        ("It has a pole at 2.", "a", []),
        ("Set $a$ to 2, not 1/0.", "a", [2]),
    ],
)
def test_the_values_that_a_text_names(text, name, expected):
    assert spoken_values(text, (name,), Range(-1, 50)) == expected
