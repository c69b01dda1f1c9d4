"""The slider of a saved page: what it runs over, and the values that get a frame."""

import math
from collections.abc import Callable
from typing import NamedTuple

from nyqwidget.common.formats import nice_above, tidy
from nyqwidget.input.ranges import Range
from nyqwidget.result import Result
from nyqwidget.scene.framing import gain_range
from nyqwidget.scene.subject import Subject

MOST_FRAMES = 60  # at round values: more are smoother, but each adds some kilobytes to the page


class PageSlider(NamedTuple):
    name: str
    span: Range
    start: float
    result_at: Callable[[float], Result]
    caption: str = ""
    setting: str = "gain"  # its name among the sliders

    def values(self) -> list[float]:
        """Return round values over the range, with its ends and the start."""
        low, high = self.span
        step = nice_above((high - low) / MOST_FRAMES)
        multiples = range(math.ceil(low / step), math.floor(high / step) + 1)
        return sorted({low, high, self.start, *(tidy(k * step) for k in multiples)})


def over_gain(subject: Subject) -> PageSlider:
    result = subject.result
    return PageSlider(subject.spell("gain k"), gain_range(result), result.gain, result.with_gain)
