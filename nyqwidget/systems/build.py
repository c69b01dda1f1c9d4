"""Put the loop together from what the user gave, and refuse what is not one."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from fractions import Fraction
from functools import reduce
from numbers import Rational as RationalNumber

import numpy as np

from nyqwidget.arrays import show
from nyqwidget.errors import InputError, quote
from nyqwidget.systems.checks import check_loop
from nyqwidget.systems.domain import Domain
from nyqwidget.systems.exact.entry import NOTHING
from nyqwidget.systems.exact.numbers import exact, real_number
from nyqwidget.systems.measured import Measured
from nyqwidget.systems.objects import (
    UNSPECIFIED,
    Coefficients,
    Matrices,
    Source,
    Text,
    Timebase,
    read_object,
)
from nyqwidget.systems.repair import from_coefficients, from_meaning
from nyqwidget.systems.response import Response, sample_time
from nyqwidget.systems.series import Copies, Series
from nyqwidget.systems.statespace import StateSpace
from nyqwidget.systems.system import System
from nyqwidget.systems.text.meaning import Meaning
from nyqwidget.systems.text.tokens import plain_name
from nyqwidget.systems.transfer import TransferMatrix

Part = Meaning | Coefficients | Matrices | Response


def build_loop(
    given: Sequence[object],
    params: Mapping[str, float] | None = None,
    dt: float | None = None,
    axis_poles: Sequence[float] = (),
) -> System:
    """Return the product of the systems in `given`; those after the first may be None."""
    values = _exact_params(params)
    parts = [
        _interpret(read_object(x), values) for i, x in enumerate(given) if not i or x is not None
    ]
    systems, notes = _to_systems(parts, dt)
    used = {name for part in parts if isinstance(part, Meaning) for name in part.used}
    notes += tuple(f"The parameter {quote(x)} is not in the loop." for x in values if x not in used)
    loop = _multiply(_match_sizes(systems), axis_poles)
    only = parts[0] if len(parts) == 1 else None
    check_loop(loop, only.text if isinstance(only, Meaning) else None)
    loop.notes = tuple(dict.fromkeys(loop.notes + notes))
    return loop


def build_apart(
    given: Sequence[object], params: Mapping[str, float] | None = None, dt: float | None = None
) -> list[System]:
    """Return the systems in `given` one by one, in one domain and at sizes that multiply."""
    values = _exact_params(params)
    return _match_sizes(_to_systems([_interpret(read_object(x), values) for x in given], dt)[0])


def _exact_params(params: Mapping[str, float] | None) -> dict[str, Fraction]:
    if params is None:
        return {}
    if not isinstance(params, Mapping):
        raise InputError(
            f'params must map names to numbers, as in {{"K": 2}}, not {quote(params)}.'
        )
    values = {}
    for name, value in params.items():
        if not isinstance(name, str) or name in ("s", "z", "exp", "sqrt"):
            raise InputError(f"{quote(name)} cannot be the name of a parameter.")
        number = real_number(value, f"The parameter {quote(name)}")
        values[plain_name(name)] = exact(value if isinstance(value, RationalNumber) else number)
    return values


def _interpret(source: Source, params: Mapping[str, Fraction]) -> Part:
    return Meaning(source.text, params) if isinstance(source, Text) else source


def _to_systems(parts: list[Part], dt: float | None) -> tuple[list[System], tuple[str, ...]]:
    domain, notes = _common_domain([_timebase(part) for part in parts], dt)
    return [_to_system(part, domain) for part in parts], notes


def _timebase(part: Part) -> Timebase:
    if isinstance(part, Meaning):
        return {None: None, "s": 0, "z": UNSPECIFIED}[part.variable]
    return part.dt


def _common_domain(timebases: list[Timebase], dt: float | None) -> tuple[Domain, tuple[str, ...]]:
    stated = [x for x in (*timebases, dt) if x is not None]
    times = sorted({sample_time(x) for x in stated if x is not UNSPECIFIED and not _is_zero(x)})
    sampled = bool(times) or any(x is UNSPECIFIED for x in stated)
    if sampled and any(map(_is_zero, stated)):
        raise InputError(
            "Continuous time (s) is mixed with sampled time (z, or dt). Discretise the "
            "continuous part first, or leave out dt."
        )
    if times and times[-1] > times[0] * (1 + 1e-9):
        raise InputError(f"The sample times differ: {show(times[0])} and {show(times[-1])}.")
    if sampled and not times:
        return Domain(1.0), ("No sample time was given, so dt = 1: frequencies are per sample.",)
    return Domain(times[0] if times else None), ()


def _is_zero(timebase: object) -> bool:
    return isinstance(timebase, int | float) and timebase == 0


def _to_system(part: Part, domain: Domain) -> System:
    match part:
        case Meaning():
            return from_meaning(part, domain)
        case Coefficients():
            return from_coefficients(part, domain)
        case Matrices():
            return StateSpace(part.a, part.b, part.c, part.d, domain)
        case Response():
            if part.omega[-1] > domain.top_frequency * (1 + 1e-9):
                raise InputError(f"The data run past π/dt = {part.describe(domain.top_frequency)}.")
            omega = np.minimum(part.omega, domain.top_frequency)
            return Measured(omega, part.values, domain, part.unit)


def _match_sizes(systems: list[System]) -> list[System]:
    """Let a scalar beside a matrix stand for itself in every channel."""
    matrices = [system for system in systems if system.shape != (1, 1)]
    if not matrices:
        return systems
    matched, channels = [], matrices[0].shape[0]
    for system in systems:
        system = _copies(system, channels) if system.shape == (1, 1) else system
        if system.shape[0] != channels:
            raise InputError(
                f"The sizes do not fit: a system with {channels} inputs is fed by one with "
                f"{system.shape[0]} outputs. The loop is plant · controller."
            )
        matched.append(system)
        channels = system.shape[1]
    return matched


def _copies(scalar: System, count: int) -> System:
    if count == 1:
        return scalar
    if isinstance(scalar, TransferMatrix):
        rows = [
            [scalar.rows[0][0] if i == j else NOTHING for j in range(count)] for i in range(count)
        ]
        return TransferMatrix(rows, scalar.domain, rounded=scalar.rounded, notes=scalar.notes)
    if isinstance(scalar, Measured):
        return Measured(
            scalar.frequencies, scalar.values * np.eye(count), scalar.domain, scalar.unit
        )
    return Copies(scalar, count)


def _multiply(systems: list[System], axis_poles: Sequence[float]) -> System:
    joined = systems[:1]
    for system in systems[1:]:
        match joined[-1], system:
            case TransferMatrix() as last, TransferMatrix() as following:
                joined[-1] = last.times(following)
            case Measured() as scan, Measured() as next_scan:
                joined[-1] = scan.times(next_scan)
            case _:
                joined.append(system)
    if len(axis_poles):
        joined = [x.with_axis_poles(axis_poles) if isinstance(x, Measured) else x for x in joined]
    return reduce(Series, joined)
