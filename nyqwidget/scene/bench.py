"""What stands round a result: the sliders that made it, and the map over two of them."""

from __future__ import annotations

import re
from collections.abc import Mapping
from typing import NamedTuple

from nyqwidget.common.errors import InputError, quote
from nyqwidget.design.family import Family
from nyqwidget.design.maps.survey import Survey
from nyqwidget.input.ranges import Range


class Atlas:
    """Keeps the latest map, which serves for as long as only its own two sliders move."""

    survey: Survey | None = None

    def has(self, bench: Bench, names: tuple[str, str]) -> bool:
        return bool(
            self.survey
            and (self.survey.names, self.survey.spans) == (names, bench.spans_of(names))
            and self.survey.family.is_like(bench.family, names)
        )

    def survey_of(self, bench: Bench, names: tuple[str, str]) -> Survey:
        if not (self.survey and self.has(bench, names)):
            self.survey = Survey(bench.family, names, bench.spans_of(names))
        return self.survey


class Bench(NamedTuple):
    family: Family
    spans: Mapping[str, Range]  # of the parameters, then "gain", then each loop's own gain
    atlas: Atlas
    is_live: bool = False  # a widget will sharpen the map, so a coarse one will do
    is_for_design: bool = False  # the task is more than a verdict, so the step response may show

    def spans_of(self, names: tuple[str, str]) -> tuple[Range, Range]:
        return self.spans[names[0]], self.spans[names[1]]

    def moved(self, name: str, value: float) -> Bench:
        return self._replace(family=self.family.moved({name: value}))

    def map_axes(self, wanted: tuple[str, str] | None) -> tuple[str, str]:
        """By default two parameters; or one and the gain; or else two loops' own gains."""
        names = list(self.spans)
        if wanted is None:
            names = names if self.family.params else names[1:]
            if len(names) < 2:
                raise InputError("A map needs two sliders. Give the loop a parameter.")
            return names[0], names[1]
        x, y = (x if x in names else re.sub(r"^loop(?=\d)", "loop ", x) for x in wanted)
        for name in {x, y} - set(names):
            raise InputError(f"map_over names {quote(name, 20)}, which is no slider of this loop.")
        return x, y
