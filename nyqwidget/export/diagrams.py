"""Draw any result's picture with matplotlib: heat maps and graphs here, and scenes in `figures`."""

from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import FancyArrowPatch

from nyqwidget.export.figures import draw_scene
from nyqwidget.scene import palette
from nyqwidget.scene.papers.diagrams import Graph, HeatMaps
from nyqwidget.scene.pictures import Picture

PANEL_INCHES = 3.5
RING: dict[str, Any] = {"color": palette.UNSTABLE, "markersize": 11, "fillstyle": "none"}
ARROW: dict[str, Any] = {"arrowstyle": "-|>", "mutation_scale": 16, "shrinkA": 6, "shrinkB": 6}


def draw_picture(picture: Picture) -> Figure:
    if isinstance(picture, HeatMaps):
        return _draw_maps(picture)
    return _draw_graph(picture) if isinstance(picture, Graph) else draw_scene(picture)


def _row_of_axes(count: int, inches: float) -> tuple[Figure, list[Axes]]:
    figure = Figure(figsize=(inches, PANEL_INCHES), layout="constrained")
    return figure, list(figure.subplots(1, count, squeeze=False)[0])


def _draw_maps(picture: HeatMaps) -> Figure:
    title, s, maps, levels, ringed = picture
    figure, axes = _row_of_axes(len(maps), 0.75 * PANEL_INCHES * len(maps) + 0.8)
    for ax, (name, heights) in zip(axes, maps.items(), strict=True):
        filled = ax.contourf(s.real, s.imag, heights, levels, norm="log", cmap="viridis")
        ax.set(xlabel="Re s", ylabel="Im s", title=name)
    axes[0].plot(ringed.real, ringed.imag, "o", clip_on=False, **RING)
    figure.colorbar(filled, ax=axes, ticks=levels[::4], format="%g")
    figure.suptitle(title, parse_math=False, wrap=True)
    return figure


def _draw_graph(graph: Graph) -> Figure:
    last = len(graph.columns) - 1
    figure, (ax,) = _row_of_axes(1, PANEL_INCHES + last)
    for start, end, bend, colour in graph.arrows:
        arc = f"arc3,rad={bend}"
        ax.add_patch(FancyArrowPatch(start, end, connectionstyle=arc, color=colour, lw=2, **ARROW))
    for place, name in graph.nodes.items():
        ax.plot(*place, "ko")
        ax.annotate(name, place, (0, 10), textcoords="offset points", ha="center", fontsize=9)
    ax.set_xticks(range(last + 1), graph.columns)
    ax.set(xlim=(-0.35, last + 0.35), ylim=(0, 1), yticks=[], title=graph.title)
    ax.spines[["left", "right", "top"]].set_visible(False)
    return figure
