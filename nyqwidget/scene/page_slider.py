"""The slider of a saved page: what it runs over, and the values that get a frame."""

import math
from collections.abc import Callable, Iterable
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
        return round_values(self.span, [self.start])


def round_values(span: Range, also: Iterable[float], most: int = MOST_FRAMES) -> list[float]:
    """Return the ends of a range, at most so many round steps along it, and these values too."""
    low, high = span
    step = nice_above((high - low) / most)
    multiples = range(math.ceil(low / step), math.floor(high / step) + 1)
    # Keyed so that of 0.3 and 0.1 + 0.2 only one stays: the last, which is the caller's own.
    values = (*(tidy(k * step) for k in multiples), low, high, *also)
    return sorted({tidy(x): x for x in values}.values())


def over_gain(subject: Subject) -> PageSlider:
    result = subject.result
    return PageSlider(subject.spell("gain k"), gain_range(result), result.gain, result.with_gain)
