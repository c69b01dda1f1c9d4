"""What stands round a panel: its title, the ticks of its axes, and the margins that they need.

Every renderer lays a panel out by these, so nothing is clipped at any size. Lengths are in ems.
"""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from nyqwidget.common.formats import nice_above, show, tidy
from nyqwidget.scene.labels import text_width
from nyqwidget.scene.shapes import LARGE, Limits, Panel

TITLE = 1.15  # its size, unless it would not fit
ABOVE, BELOW, LEAST_LEFT, RIGHT = 1.9, 2.7, 2.6, 0.2
TICK_LENGTH, AXIS_NAME = 0.5, 1.7  # across, with the gaps beside them
TICK_SPACING = 2.6  # at least, and more for long numbers
TICK_DIGITS = 6  # as the browser writes them


class Frame(NamedTuple):
    x_ticks: tuple[float, ...]
    y_ticks: tuple[float, ...]
    width: float  # of the plotting area
    height: float
    left: float  # the margins
    bottom: float
    top: float = ABOVE
    right: float = RIGHT

    @property
    def outer_width(self) -> float:
        return self.left + self.width + self.right

    @property
    def outer_height(self) -> float:
        return self.bottom + self.height + self.top

    def title_size(self, title: str) -> float:
        return min(TITLE, self.width / max(text_width(title), 1))


def frame_of(panel: Panel) -> Frame:
    kind = panel.axes is not None, panel.logarithmic, panel.is_plane
    return _frame(panel.limits, panel.aspect, panel.em, *kind)


def tick_text(value: float) -> str:
    return show(value, TICK_DIGITS)


@lru_cache(maxsize=32)
def _frame(
    limits: Limits, aspect: float, em: float, has_axes: bool, logarithmic: bool, is_plane: bool
) -> Frame:
    width, height = aspect / em, 1 / em
    if not has_axes:  # a large panel keeps its margins, so that it lines up with another
        return Frame(
            (), (), width, height, *((LEAST_LEFT, BELOW) if em == LARGE else (RIGHT, RIGHT))
        )
    x_ticks = _decades(*limits[:2], width) if logarithmic else _ticks(*limits[:2], width, True)
    y_ticks = _ticks(*limits[2:], height, is_across=False)
    # The name of a complex plane's upright axis stands above its numbers, and needs no more room.
    left = _widest(y_ticks) + TICK_LENGTH + AXIS_NAME * (not is_plane)
    return Frame(x_ticks, y_ticks, width, height, max(left, LEAST_LEFT), BELOW)


def _widest(ticks: tuple[float, ...]) -> float:
    return max((text_width(tick_text(x)) for x in ticks), default=0.0)


def _ticks(low: float, high: float, length: float, is_across: bool) -> tuple[float, ...]:
    """Return round values that have room, and whose numbers do not hang over the far end."""
    per_em, room = (high - low) / length, TICK_SPACING
    while True:
        step = nice_above(room * per_em)
        ticks = tuple(tidy(k * step) for k in range(math.ceil(low / step), int(high // step) + 1))
        widest = _widest(ticks) if is_across else 1.0
        if widest + 1 <= step / per_em:
            return tuple(x for x in ticks if x + widest / 2 * per_em <= high)
        room *= 1.5


def _decades(low: float, high: float, length: float) -> tuple[float, ...]:
    first, last = math.log10(low), math.log10(high)
    per_em = (last - first) / length
    powers = np.arange(math.ceil(first), last - 1.5 * per_em)
    if len(powers) < 2:
        return tuple(float(f"{10**x:.2g}") for x in np.linspace(first, last, 7)[1::2])
    return tuple((10.0 ** powers[powers % math.ceil(4.2 * per_em) == 0]).tolist())
