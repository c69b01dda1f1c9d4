"""Read other libraries' models without importing those libraries."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable
from fractions import Fraction
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from nyqwidget.arrays import Array
from nyqwidget.errors import InputError, quote
from nyqwidget.systems import limits
from nyqwidget.systems.exact.numbers import exact, looks_rounded
from nyqwidget.systems.response import Response, numeric_array
from nyqwidget.systems.text.meaning import parameter_names

UNSPECIFIED = True  # how python-control and scipy mark a sampled model with no sample time
Timebase: TypeAlias = float | bool | None  # 0 is continuous, None either


class Text(NamedTuple):
    text: str


class Coefficients(NamedTuple):
    entries: list[list[tuple[list[Fraction], list[Fraction]]]]  # (num, den), lowest power first
    rounded: bool
    dt: Timebase


class Matrices(NamedTuple):
    a: Array
    b: Array
    c: Array
    d: Array
    dt: Timebase


Source: TypeAlias = Text | Coefficients | Matrices | Response


def read_object(given: Any) -> Source:
    """Bring anything accepted as a plant or controller to one of four plain forms."""
    if isinstance(given, Response):
        return given
    if isinstance(given, str):
        return Text(given)
    libraries = {cls.__module__.partition(".")[0] for cls in type(given).__mro__}
    if "control" in libraries:
        return _from_control(given)
    if "scipy" in libraries and hasattr(given, "to_tf"):
        return _from_scipy(given)
    if "sympy" in libraries:
        return Text(_from_sympy(given))
    if isinstance(given, tuple) and len(given) == 4 and not _is_square_of_numbers(given):
        return _matrices(*given, dt=None)
    if (
        isinstance(given, tuple)
        and len(given) == 2
        and not all(isinstance(x, tuple) for x in given)
    ):
        raise InputError(
            "A pair is ambiguous. For frequency data write nq.Response(frequencies, values, "
            'unit="Hz"); for a numerator and denominator write text, such as "1/(s+1)".'
        )
    is_rows = isinstance(given, list) and all(isinstance(row, list) for row in given)
    if is_rows and any(isinstance(entry, str) for row in given for entry in row):
        return Text(_matrix_text([[f"({entry})" for entry in row] for row in given]))
    return _constant(given)


def _is_square_of_numbers(rows: tuple[Any, ...]) -> bool:
    return all(isinstance(row, tuple) and len(row) == 4 and np.isscalar(row[0]) for row in rows)


def _constant(given: Any) -> Coefficients:
    if not isinstance(given, list | tuple | np.ndarray) and not hasattr(given, "__float__"):
        raise InputError(
            f"Cannot use {quote(given)} as a system. Give text, (A, B, C, D), a constant, "
            "frequency data, or a python-control, scipy.signal or SymPy model."
        )
    matrix = _real_matrix(given, "A constant matrix")
    _check_size(*matrix.shape)
    return _coefficients([[([x], [1.0]) for x in row] for row in matrix.tolist()], dt=None)


def _real_matrix(given: Any, what: str) -> Array:
    array = numeric_array(given, what)
    if array.dtype.kind == "c" and array.imag.any():
        raise InputError(f"{what} is complex. Coefficients must be real.")
    if array.ndim > 2:
        raise InputError(f"{what} has {array.ndim} dimensions. For frequency data use nq.Response.")
    return np.atleast_2d(array.real)


def _check_size(rows: int, columns: int) -> None:
    if not rows or not columns:
        raise InputError("The system is empty: it has no inputs or no outputs.")
    if max(rows, columns) > limits.MAX_SIZE:
        raise InputError(
            f"The matrix is too large; the limit is {limits.MAX_SIZE} rows or columns."
        )


def _matrices(a: Any, b: Any, c: Any, d: Any, dt: Timebase) -> Matrices:
    if len(getattr(a, "shape", ())) and a.shape[0] > limits.MAX_STATES:
        raise InputError(f"A has {a.shape[0]} rows; the limit is {limits.MAX_STATES} states.")
    a, b, c, d = (_real_matrix(x, name) for x, name in zip((a, b, c, d), "ABCD", strict=True))
    if not a.size:
        a, b, c = np.zeros((0, 0)), np.zeros((0, d.shape[1])), np.zeros((d.shape[0], 0))
    states = len(a)
    if a.shape != (states, states) or states > limits.MAX_STATES:
        size = f"{a.shape[0]}×{a.shape[1]}"
        raise InputError(
            f"A is {size}; it must be square, with at most {limits.MAX_STATES} states."
        )
    if b.shape == (1, states):
        b = b.T
    if len(b) != states or c.shape[1] != states:
        raise InputError(
            f"A has {states} states, so B needs {states} rows and C {states} columns; "
            f"B has {len(b)} and C has {c.shape[1]}."
        )
    shape = len(c), b.shape[1]
    _check_size(*shape)
    if d.size == 1 and not d.any():
        d = np.zeros(shape)
    if d.shape != shape:
        raise InputError(
            f"D is {d.shape[0]}×{d.shape[1]}, but B and C make it {shape[0]}×{shape[1]}."
        )
    return Matrices(a, b, c, d, dt)


def _coefficients(entries: list[list[tuple[Any, Any]]], dt: Timebase) -> Coefficients:
    """Read (num, den) pairs written highest power first."""
    numerals: list[str] = []

    def rising(given: Any) -> list[Fraction]:
        numbers = _real_matrix(given, "A coefficient list").ravel().tolist()
        if len(numbers) > limits.MAX_DEGREE + 1:
            raise InputError(f"The degree is past the limit, {limits.MAX_DEGREE}.")
        numerals.extend(map(repr, numbers))
        return [exact(x) for x in reversed(numbers)]

    exact_entries = [[(rising(num), rising(den)) for num, den in row] for row in entries]
    return Coefficients(exact_entries, looks_rounded(numerals), dt)


def _from_control(model: Any) -> Source:
    if hasattr(model, "A"):
        return _matrices(model.A, model.B, model.C, model.D, model.dt)
    if hasattr(model, "omega"):
        values = np.moveaxis(model.frdata if hasattr(model, "frdata") else model.fresp, 2, 0)
        dt = 1.0 if model.dt is UNSPECIFIED else model.dt or None
        return Response(model.omega, values, "rad/s", dt=dt)
    if hasattr(model, "num"):
        _check_size(model.noutputs, model.ninputs)
        rows = zip(model.num, model.den, strict=True)
        return _coefficients([list(zip(*row, strict=True)) for row in rows], model.dt)
    raise InputError(f"A {type(model).__name__} is not a linear model. Linearise it first.")


def _from_scipy(model: Any) -> Source:
    dt = 0 if model.dt is None else model.dt
    if hasattr(model, "A"):
        return _matrices(model.A, model.B, model.C, model.D, dt)
    if hasattr(model, "gain"):  # to_tf would drop a small gain as a badly conditioned coefficient
        num, den = model.gain * np.poly(model.zeros), np.poly(model.poles)
    else:
        num, den = model.num, model.den
    return _coefficients([[(row, den)] for row in np.atleast_2d(num)], dt)


def _from_sympy(model: Any) -> str:
    """Print the expression; it then goes through the parser like any other text."""
    if hasattr(model, "args") and type(model).__name__ == "TransferFunctionMatrix":
        rows = model.args[0]
    elif hasattr(model, "as_explicit"):
        rows = model.as_explicit().tolist()
    else:
        rows = model.tolist() if hasattr(model, "tolist") else [[model]]
    entries = ((x.to_expr() if hasattr(x, "to_expr") else x for x in row) for row in rows)
    text = _matrix_text(entries)
    if re.search(r"\bI\b", text) and "I" not in map(str, model.free_symbols):
        raise InputError("The SymPy expression is complex. Coefficients must be real.")
    return text if "E" in map(str, model.free_symbols) else re.sub(r"\bE\b", "exp(1)", text)


def _matrix_text(rows: Iterable[Iterable[object]]) -> str:
    return "[[" + "], [".join(", ".join(map(str, row)) for row in rows) + "]]"


def parameters_of(systems: Iterable[Any], given: Collection[str] = ()) -> list[str]:
    """Return the names in these systems that take a value, in order of appearance."""
    texts = [x.text for x in map(read_object, filter(_may_be_text, systems)) if isinstance(x, Text)]
    return list(dict.fromkeys(name for text in texts for name in parameter_names(text, given)))


def _may_be_text(given: Any) -> bool:
    return isinstance(given, str | list) or type(given).__module__.startswith("sympy")
