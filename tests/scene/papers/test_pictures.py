"""The pictures that belong to one paper."""

import numpy as np
import pytest

import nyqwidget as nq
from nyqwidget.scene.pictures import picture_of
from tests.loops import HUANG, NODES_AT_J


@pytest.mark.parametrize(
    ("plant", "reference", "word", "reason"),
    [
        ("3/(s-1)", None, "✓ Certified", "every pole is in S"),
        ("0.01/(s(s+1))", [-9, -9], "△ S-stable", "enters the parabola"),
        ("20/(s+1)^3", None, "✗ Not S-stable", "2 poles outside S"),
    ],
)
def test_polaks_headline_follows_the_poles(plant, reference, word, reason):
    headline = picture_of(nq.polak(plant, reference=reference)).headline
    assert headline.word == word
    assert reason in headline.reason


@pytest.mark.parametrize(("plant", "named"), [("2.1/(s+1)", set()), ("8/(s+1)", {"ω = 0", "∞"})])
def test_the_ends_of_t_are_named_only_where_they_stand_apart(plant, named):
    picture = picture_of(nq.polak(plant, reference=[-3]))
    assert {x.text for x in picture.panels["t"].labels} & {"ω = 0", "∞"} == named
    assert {"T at ω = 0", "T at ω = ∞"} <= {x.text for x in picture.legend}


def test_the_map_of_theorem_1_rings_the_unstable_pole():
    maps = picture_of(nq.barman.theorem1(nq.analyze(HUANG, params={"K": 36})))
    assert maps.ringed == pytest.approx([36 / 25 - 1])


def test_the_node_graph_has_an_arrow_for_each_segment():
    graph = picture_of(nq.barman.node_graph(nq.analyze(NODES_AT_J)))
    assert len(graph.arrows) == 2 * 4
    assert {end for arrow in graph.arrows for end in arrow[:2]} == graph.nodes.keys()


def test_the_maps_of_theorem_1_are_named_by_size_and_not_by_branch():
    picture = picture_of(nq.barman.theorem1(nq.analyze(HUANG, params={"K": 9})))
    root = np.sqrt(9 / (picture.s + 1))
    assert picture.maps["the smaller |1 + λ|"] == pytest.approx(abs(5 - root))
    assert picture.maps["the larger |1 + λ|"] == pytest.approx(abs(5 + root))


def test_gamma_d_says_that_it_is_divided():
    panel = picture_of(nq.barman.theorem3(nq.analyze("3/(s-1)"))).panels["gamma_d"]
    assert [x.text for x in panel.captions] == ["÷ a stable polynomial"]
