"""What an exercise with a goal of its own shows: the quantities that the goal's function reads.

They are found among the names in its compiled code. Watching it run would miss some, as in
`r.stable and r.margins.phase > 45` on an unstable loop.
"""

import inspect
from collections.abc import Callable, Iterator, Mapping
from functools import partial
from numbers import Real
from types import CodeType
from typing import Any

from nyqwidget.common.errors import InputError, quote
from nyqwidget.common.formats import show, show_angle, show_complex
from nyqwidget.result import Result

Quantities = Mapping[str, Callable[[Result], object]]  # under their names; each may give None
MOST_LISTED = 4  # of a quantity's values


def _angle(degrees: float | None) -> str | None:
    return None if degrees is None else show_angle(degrees)


def _gain_margin(result: Result) -> str | None:
    factors = result.margins.gain
    return factors and " to ".join(f"×{show(x, 3)}" for x in factors)


def _least_stable_poles(result: Result) -> list[complex] | None:
    if (poles := result.closed_loop_poles) is None:
        return None
    upper = poles[poles.imag >= 0].tolist()
    return sorted(upper, key=lambda x: -x.real if result.dt is None else -abs(x))


# Under the attribute that a goal would read.
MARGINS: Mapping[str, Quantities] = {
    "phase": {"phase margin": lambda r: _angle(r.margins.phase)},
    "gain": {"gain margin": _gain_margin},
    "delay": {"delay margin": lambda r: r.margins.delay},
    "distance": {"least distance from −1": lambda r: r.margins.distance},
    "singular_value": {"least singular value of I + L": lambda r: r.margins.singular_value},
    "singular_value_omega": {"ω at the least σ(I + L)": lambda r: r.margins.singular_value_omega},
    "gain_crossovers": {"gain crossover ω": lambda r: [x.omega for x in r.margins.gain_crossovers]},
    "phase_crossovers": {
        "phase crossover ω": lambda r: [x.omega for x in r.margins.phase_crossovers]
    },
}
OTHERS: Mapping[str, Quantities] = {
    "closed_loop_poles": {"closed-loop poles": _least_stable_poles},
    "closed_loop_unstable": {"unstable closed-loop poles": lambda r: r.closed_loop_unstable},
    "disk_margin": {"disk margin": lambda r: r.disk_margin().size if r.stable else None},
    "modes": {"least damping": lambda r: min((x.damping for x in r.modes), default=None)},
    "encirclements": {"turns about −1": lambda r: r.encirclements},
    "stable_gains": {
        "stable gains": lambda r: [f"{show(a, 3)} to {show(b, 3)}" for a, b in r.stable_gains]
    },
}


def read_by(goal: Callable[[Result], object]) -> Quantities:
    """Return the quantities that a function reads, or that the functions which it calls do."""
    names = set(_names_in(goal, set()))
    tables = [MARGINS, OTHERS] if "margins" in names else [OTHERS]
    found = (named for table in tables for attribute, named in table.items() if attribute in names)
    return {name: measure for named in found for name, measure in named.items()}


def checked(shows: Any) -> Quantities:
    if not isinstance(shows, Mapping) or not all(map(callable, shows.values())):
        raise InputError(
            'shows must map names to functions of the result, as in {"phase margin": lambda r: '
            f"r.margins.phase}}, not {quote(shows)}."
        )
    return {str(name): measure for name, measure in shows.items()}


def in_words(quantities: Quantities, result: Result) -> str:
    return "; ".join(f"{name} {_written(measure(result))}" for name, measure in quantities.items())


def _written(value: object) -> str:
    if isinstance(value, list | tuple):
        return (
            ", ".join(map(_written, value[:MOST_LISTED])) + ", …" * (len(value) > MOST_LISTED)
            or "none"
        )
    if isinstance(value, Real | complex) and not isinstance(value, bool):
        return show_complex(complex(value), 3)
    return "undefined" if value is None else str(value)


def _names_in(thing: object, seen: set[object]) -> Iterator[str]:
    if isinstance(thing, partial):
        yield from _names_in(thing.func, seen)
    elif inspect.ismethod(thing):
        yield from _names_in(thing.__func__, seen)
    elif isinstance(thing, CodeType):
        yield from thing.co_names
        for inner in thing.co_consts:
            yield from _names_in(inner, seen) if isinstance(inner, CodeType) else ()
    elif inspect.isfunction(thing) and thing not in seen:
        seen.add(thing)
        yield from (names := list(_names_in(thing.__code__, seen)))
        reached = inspect.getclosurevars(thing).nonlocals.values()
        for other in (*reached, *map(thing.__globals__.get, names)):
            if inspect.isfunction(other) and other.__globals__ is thing.__globals__:
                yield from _names_in(other, seen)
    elif not seen and callable(thing):  # an object with a __call__ of its own
        seen.add(None)
        yield from _names_in(type(thing).__call__, seen)
