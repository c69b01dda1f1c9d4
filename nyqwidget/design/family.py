"""A loop with its settings left free: the parameters, the gain, and each loop's own gain.

The explorer's sliders move these, and a map runs over two of them. A setting's name is that of a
parameter, "gain", or "loop 1", "loop 2" and so on.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from nyqwidget.common.errors import InputError, quote, within_floating_point
from nyqwidget.common.formats import counted
from nyqwidget.common.validation import real_number
from nyqwidget.criteria.options import Options
from nyqwidget.criteria.studies import study_of
from nyqwidget.design.case import Case
from nyqwidget.input.build import build_loop
from nyqwidget.systems.combine import constant_diagonal, with_change
from nyqwidget.systems.system import System


def loop_names(count: int) -> list[str]:
    return [f"loop {i + 1}" for i in range(count)]


def with_loop_gains(loop: System, gains: Sequence[float] | None) -> System:
    """Return loop · diag(gains): each loop's error is scaled before it reaches the controller."""
    if gains is None:
        return loop
    numbers = [real_number(x, "A loop's gain") for x in read_listed(gains)]
    if len(numbers) != loop.shape[0]:
        raise InputError(
            f"loop_gains has {counted(len(numbers), 'gain')}, but the loop has "
            f"{counted(loop.shape[0], 'channel')}."
        )
    if all(x == 1 for x in numbers):
        return loop
    return with_change(loop, constant_diagonal(numbers, loop.domain), "error")


def read_listed(gains: object) -> list[object]:
    if isinstance(gains, str | Mapping) or not getattr(gains, "ndim", hasattr(gains, "__len__")):
        raise InputError(f"loop_gains must list one for each loop, not {quote(gains)}.")
    return list(gains)  # type: ignore[call-overload]


class Family(NamedTuple):
    given: tuple[object, object] | System  # a plant and a controller, or a loop that is built
    options: Options
    params: Mapping[str, float]
    gain: float
    dt: float | None = None
    loop_gains: Sequence[float] | None = None
    change: tuple[System, str] | None = None  # a perturbation, and the side of the plant it is on

    def value(self, name: str) -> float:
        if name in self.params:
            return self.params[name]
        if name == "gain":
            return self.gain
        return self.loop_gains[loop_index(name)] if self.loop_gains else 1.0

    def moved(self, values: Mapping[str, float]) -> Family:
        params, gain, gains = dict(self.params), self.gain, list(self.loop_gains or ())
        for name, value in values.items():
            if name in params:
                params[name] = value
            elif name == "gain":
                gain = value
            else:
                gains[loop_index(name)] = value
        return self._replace(params=params, gain=gain, loop_gains=tuple(gains) or None)

    def is_like(self, other: Family, but_for: Sequence[str]) -> bool:
        """Tell whether they differ only in these settings."""
        given = [(x,) if isinstance(x, System) else x for x in (self.given, other.given)]
        is_same = all(
            a is b or (isinstance(a, str) and isinstance(b, str) and a == b)
            for a, b in zip(*given, strict=False)
        )
        if not is_same or self.params.keys() != other.params.keys():
            return False
        zeros = dict.fromkeys(but_for, 0.0)
        return self.moved(zeros)[1:] == other.moved(zeros)[1:]

    def plain_loop(self) -> System:
        """Return plant · controller alone."""
        if isinstance(self.given, System):
            return self.given
        return build_loop(self.given, self.params, self.dt, self.options.axis_poles)

    def loop(self) -> System:
        loop = self.plain_loop()
        return with_loop_gains(
            with_change(loop, *self.change) if self.change else loop, self.loop_gains
        )

    def case(self) -> Case:
        with within_floating_point():
            study = study_of(self.loop(), self.options)
            return Case(study, study.judge(self.gain), self.gain)


def loop_index(name: str) -> int:
    return int(name.removeprefix("loop ")) - 1
