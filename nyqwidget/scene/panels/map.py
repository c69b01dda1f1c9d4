"""The regions of each Z over two sliders, with a point where they stand."""

from functools import lru_cache

import numpy as np

from nyqwidget.common.arrays import Array
from nyqwidget.common.errors import InputError
from nyqwidget.design.maps.regions import NO_COUNT, clusters
from nyqwidget.design.maps.result import StabilityMap
from nyqwidget.scene import glyphs, palette, paths
from nyqwidget.scene.framing import bench_of
from nyqwidget.scene.graph import Graph, message
from nyqwidget.scene.labels import text_width
from nyqwidget.scene.outlines import BEYOND, outlines
from nyqwidget.scene.shapes import FAINT, INK, NUMBERED, Label, Limits, Panel, Stroke
from nyqwidget.scene.subject import Subject
from nyqwidget.scene.wording import setting_name

TITLE = "Where it is stable"
AT_ONCE = 0.08  # seconds of work before a live map is first drawn
MOST_SHADES = 6  # a larger Z shares the last
STALE_OPACITY = 0.35
SPECK = 0.02  # of the width: a stable region no larger gets a dot, so that it is seen
LABELLED, PLACES_TRIED = 0.015, 200  # the least share of the map that is worth a label
CLEAR_OF_POINT = 0.11  # of the height
NAMES = {NO_COUNT: "no count", 0: "stable", MOST_SHADES: f"Z ≥ {MOST_SHADES}"}
POINT = np.concatenate([2.4 * glyphs.RING, 1.2 * glyphs.DOT])


def panel(subject: Subject) -> Panel:
    bench = bench_of(subject)
    if not subject.view.show_verdict:
        return message(TITLE, "The map is hidden with the verdict.")
    try:
        names = bench.map_axes(subject.view.map_over)
    except InputError as error:
        return message(TITLE, str(error))
    (left, right), (bottom, top) = bench.spans_of(names)
    x, y = (x if x in subject.params else subject.spell(setting_name(x)) for x in names)
    drawn = Graph(Limits(left, right, bottom, top)).panel(TITLE, (x, y))
    here = complex(*map(bench.family.value, names))
    if subject.earlier and not bench.atlas.has(bench, names):  # a third slider is moving
        drawn = _faded(subject.earlier.once(panel), drawn)
    else:
        survey = bench.atlas.survey_of(bench, names)
        if not (bench.is_live and survey.found):
            survey.advance(AT_ONCE if bench.is_live else np.inf)
        if survey.found:
            drawn = regions(survey.found, here)._replace(axes=drawn.axes)
        elif survey.is_finished:
            return message(TITLE, survey.error)
        if not survey.is_finished:
            drawn = _with_progress(drawn, survey.progress)
    mark = Stroke(Graph(drawn.limits).marks(POINT, np.array([here])), INK)
    return drawn._replace(cursor=[mark], handle=here)


def regions(found: StabilityMap, point: complex | None = None) -> Panel:
    """Draw a map, with its labels clear of a point."""
    drawn, choices = _drawn(found)
    graph = Graph(drawn.limits)
    here = complex(np.inf, 0) if point is None else complex(graph.to_square(np.array(point)))

    def nearness(label: Label) -> float:
        gap, half = label.at - here, NUMBERED * text_width(label.text) / 2
        return -min(max(abs(gap.real) - half, abs(gap.imag)), CLEAR_OF_POINT)

    return drawn._replace(captions=graph.placed(min(x, key=nearness) for x in choices))


@lru_cache(maxsize=2)
def _drawn(found: StabilityMap) -> tuple[Panel, list[list[Label]]]:
    """Return the regions, and for each the places that its label may take."""
    graph = Graph(Limits(*found.x[[0, -1]].tolist(), *found.y[[0, -1]].tolist()))
    counts = np.minimum(found.unstable, MOST_SHADES)
    fills, edges, stable = [], list[Array](), list[Array]()
    for count in np.unique(counts).tolist():
        paths_round = [_on_axes(x, found) for x in outlines(counts == count)]
        fills.append(Stroke(paths.joined(*paths_round), *shade(count)))
        (edges if count else stable).extend(paths_round)
    specks = [x.mean() for x in stable if _extent(graph.to_square(x)) < SPECK]
    dots = graph.marks(0.6 * glyphs.DOT, np.append(specks, found.slivers @ np.array([1, 1j])))
    thin = Stroke(paths.joined(*edges), FAINT)
    thick = Stroke(paths.joined(*stable, dots), palette.STABLE)
    axes = setting_name(found.names[0]), setting_name(found.names[1])
    drawn = graph.panel(TITLE, axes)._replace(fills=fills, grid=[thin], shading=[thick])
    return drawn, _labels(graph, found, counts, [thin, thick])


def shade(count: int) -> tuple[str, float]:
    """Return a region's colour and opacity. More unstable poles make a deeper red."""
    if count == NO_COUNT:
        return FAINT, 0.4
    return (palette.UNSTABLE, 0.02 + 0.12 * count) if count else (palette.STABLE, 0.42)


def _on_axes(steps: Array, found: StabilityMap) -> Array:
    def along(places: Array, values: Array) -> Array:
        far, step = BEYOND + 1, (values[-1] - values[0]) / len(values)
        lines = np.concatenate([[-far], np.arange(len(values)), [len(values) - 1 + far]])
        beyond = np.concatenate([values[:1] - far * step, values, values[-1:] + far * step])
        return np.interp(places, lines, beyond)

    return along(steps.real, found.x) + 1j * along(steps.imag, found.y)


def _extent(points: Array) -> float:
    return float(max(np.ptp(points.real), np.ptp(points.imag)))


def _labels(
    graph: Graph, found: StabilityMap, counts: Array, edges: list[Stroke]
) -> list[list[Label]]:
    """Find up to three places for the name of each region, as near to its middle as can be."""
    labeller, choices = graph.labeller(edges), []
    for count in np.unique(counts).tolist():
        text, numbers = NAMES.get(count, f"Z = {count}"), clusters(counts == count)
        for number in np.flatnonzero(np.bincount(numbers.ravel())[1:] > LABELLED * counts.size):
            rows, columns = np.nonzero(numbers == number + 1)
            places = graph.to_square(found.x[columns] + 1j * found.y[rows])
            places = places[:: len(places) // PLACES_TRIED // 2 * 2 + 1]
            places = places[np.abs(places - places.mean()).argsort()]
            choices.append(
                [x for _ in range(3) for x in labeller.put(text, places, INK, "captions")]
            )
    return [x for x in choices if x]


def _faded(earlier: Panel, blank: Panel) -> Panel:
    """Show the last map, as out of date."""
    if earlier.limits != blank.limits:
        return blank._replace(title="Map: wait…")
    fills = [x._replace(opacity=STALE_OPACITY * x.opacity) for x in earlier.fills]
    return blank._replace(title="Map: wait…", fills=fills)


def _with_progress(drawn: Panel, share: float) -> Panel:
    bar = Graph(drawn.limits).from_square(np.array([0, share]) + 0.99j)
    return drawn._replace(title=f"Map: sharpening, {share:.0%}", curves=[Stroke(bar, INK)])
