"""Which positions of a picture's sliders get a frame.

Every position would be far too many. So each slider has fine stops while the others stand at their
start, and the main sliders have a coarse grid on which they move together.
"""

import math
from bisect import bisect_left
from collections.abc import Sequence
from itertools import product
from typing import Literal, NamedTuple

from nyqwidget.common.formats import nice_above, tidy
from nyqwidget.input.ranges import Range
from nyqwidget.scene.page_slider import round_values

Point = tuple[int, ...]  # an index into each slider's stops
Kind = Literal["parameter", "gain", "cursor"]

FINE_STEPS, COSTLY_STEPS, CURSOR_STEPS = 50, 8, 40  # at most, along one slider
GRID_SIDES = {2: 13, 3: 6, 4: 3}  # stops a side, for so many parameters; more get no grid
WITH_GAIN, WITH_CURSOR = 8, 4  # stops of a lone parameter at which these two sliders move
STRIDES = (1, 2, 4, 5, 10, 20, 25, 50)  # in fine steps: each keeps round values round


class Axis(NamedTuple):
    """A slider, before its stops are chosen."""

    label: str
    span: Range
    start: float
    kind: Kind = "parameter"
    wanted: Sequence[float] = ()  # values to stop at, the most wanted first
    is_costly: bool = False  # each of its values needs a new map


class Plan(NamedTuple):
    stops: list[list[float]]
    points: list[Point]  # the start comes first

    def values(self, point: Point) -> list[float]:
        return [stops[i] for stops, i in zip(self.stops, point, strict=True)]

    def point(self, values: Sequence[float]) -> Point:
        """Return the stops that have these values, but for rounding."""
        pairs = zip(self.stops, values, strict=True)
        return tuple(bisect_left(stops, tidy(value), key=tidy) for stops, value in pairs)


def plan(axes: Sequence[Axis], is_thrifty: bool = False) -> Plan:
    """Choose the stops and the positions. If `is_thrifty`, frames are dear and grids are small."""
    chosen = Plan([_fine(x) for x in axes], [])
    start = [x.start for x in axes]
    grids = [{i: stops} for i, stops in enumerate(chosen.stops)] + _grids(axes, is_thrifty)
    points = {
        chosen.point([dict(zip(grid, values, strict=True)).get(i, x) for i, x in enumerate(start)])
        for grid in grids
        for values in product(*grid.values())
    }
    first, costly = chosen.point(start), [i for i, x in enumerate(axes) if x.is_costly]

    def order(point: Point) -> tuple[object, ...]:  # those that share a map are drawn in a row
        return [(point[i] != first[i], point[i]) for i in costly], point

    return chosen._replace(points=[first, *sorted(points - {first}, key=order)])


def _grids(axes: Sequence[Axis], is_thrifty: bool) -> list[dict[int, list[float]]]:
    parameters, gains, cursors = (
        [i for i, x in enumerate(axes) if x.kind == kind]
        for kind in ("parameter", "gain", "cursor")
    )
    main = parameters if len(parameters) > 1 else parameters + gains
    side = GRID_SIDES.get(len(main), 0) if len(parameters) > 1 else WITH_GAIN
    side = max(side * 2 // 3, 3) if is_thrifty and side else side
    grids = [{i: _coarse(axes[i], side) for i in main}] if len(main) > 1 and side else []
    if cursors and main and len(parameters) < 2 and not is_thrifty:
        along = {cursors[0]: _fine(axes[cursors[0]])}
        grids.append({main[0]: _coarse(axes[main[0]], WITH_CURSOR)} | along)
    return grids


def _steps(axis: Axis) -> int:
    return COSTLY_STEPS if axis.is_costly else FINE_STEPS


def _fine(axis: Axis) -> list[float]:
    if axis.kind == "cursor":
        steps = range(CURSOR_STEPS + 1)
        return sorted({axis.start, *(round(axis.span.high * k / CURSOR_STEPS) for k in steps)})
    return round_values(axis.span, [*axis.wanted, axis.start], _steps(axis))


def _coarse(axis: Axis, count: int) -> list[float]:
    """Return at most so many of the fine stops: the start, the most wanted, and round values."""
    count = min(count, WITH_CURSOR) if axis.is_costly else count
    wanted = list(dict.fromkeys(map(tidy, [axis.start, *axis.wanted])))
    (low, high), kept = axis.span, wanted[: max(2, count // 3 + 1)]
    step = nice_above((high - low) / _steps(axis))
    multiples = range(math.ceil(low / step), math.floor(high / step) + 1)
    for stride in STRIDES:
        values = {*kept, *(tidy(k * step) for k in multiples if not k % stride)}
        if len(values) <= count:
            break
    else:
        values = set(kept)
    spare = [x for x in dict.fromkeys([tidy(high), *wanted, tidy(low)]) if x not in values]
    return sorted([*values, *spare[: count - len(values)]])
