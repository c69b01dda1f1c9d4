"""Barman and Katzenelson's two pictures that are not made of strokes: heat maps, and a graph."""

from collections import Counter
from typing import NamedTuple

import numpy as np

from nyqwidget.common.arrays import Array
from nyqwidget.common.formats import show_complex
from nyqwidget.loci.geometry import Node
from nyqwidget.papers.barman.graph import NodeGraph
from nyqwidget.papers.barman.theorem1 import Theorem1
from nyqwidget.scene import palette
from nyqwidget.scene.wording import eigenvalue

LEVELS = np.geomspace(0.01, 100, 17)  # of |1 + λ|: two decades each way from 1, in quarters
RANKS = {  # the maps' titles, by the number of eigenvalues. One row holds three.
    1: ("|1 + λ|",),
    2: ("the smaller |1 + λ|", "the larger |1 + λ|"),
    3: ("the least |1 + λ|", "the second least", "the third least"),
}

Place = tuple[float, float]


class HeatMaps(NamedTuple):
    title: str
    s: Array  # (rows, columns)
    maps: dict[str, Array]  # heights at `s`, within the levels, under each map's title
    levels: Array
    ringed: Array  # points of the first map


class Graph(NamedTuple):
    """Nodes in columns at x = 0, 1, …, with y between 0 and 1."""

    title: str
    columns: list[str]
    nodes: dict[Place, str]
    arrows: list[tuple[Place, Place, float, str]]  # from, to, bend and colour


def distance_maps(shown: Theorem1) -> HeatMaps:
    """Map the least few of |1 + λᵢ| over the right half-plane, and ring the zeros."""
    heights = np.clip(shown.distances, LEVELS[0], LEVELS[-1])
    # By size, and not by branch: off the contour, branches may change places round a branch point.
    names = RANKS.get(heights.shape[2], RANKS[3])
    maps = {name: heights[:, :, i] for i, name in enumerate(names)}
    return HeatMaps(shown.summary, shown.s, maps, LEVELS, shown.zeros)


def node_graph(shown: NodeGraph) -> Graph:
    """Set the nodes in columns, one for each cut of the contour, in travel order."""
    intervals, columns = 1 + max(edge.interval for edge in shown.edges), []
    for i in (*range(intervals), 0):
        starts = dict.fromkeys(edge.start for edge in shown.edges if edge.interval == i)
        columns.append(sorted(starts, key=lambda node: (node.value.imag, node.value.real)))

    def place(column: int, node: Node) -> Place:
        return column, (columns[column].index(node) + 0.5) / len(columns[column])

    ends = [(place(x.interval, x.start), place(x.interval + 1, x.end)) for x in shown.edges]
    parallel, drawn, arrows = Counter(ends), Counter[object](), []
    for edge, pair in zip(shown.edges, ends, strict=True):
        bend = 0.35 * (drawn[pair] - (parallel[pair] - 1) / 2)
        drawn[pair] += 1
        arrows.append((*pair, bend, palette.colour(edge.branch, edge.interval, intervals)))
    nodes = {
        place(i, node): f"λ = {eigenvalue(node.value, 2)}"
        for i, column in enumerate(columns)
        for node in column
    }
    names = [f"s = {show_complex(column[0].s, 3)}" for column in columns]
    return Graph("The node graph (its two ends are one)", names, nodes, arrows)
