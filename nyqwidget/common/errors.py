"""The one exception for everything wrong with what the user gave."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import AbstractContextManager
from typing import NamedTuple

from nyqwidget.common.printing import printable, printed_safely

EXCERPT_REACH = 36  # characters on each side of the fault, so that the excerpt fits a line


class InputError(ValueError):
    """Something is wrong with the input. The message names the cause.

    Attributes
    ----------
    cause : str
        The message without its excerpt.
    position : int or None
        Offset of the fault in the text, where the input was text.

    Examples
    --------
    >>> import nyqwidget as nq
    >>> try:
    ...     nq.analyze("1/(s+1))")
    ... except nq.InputError as error:
    ...     print(error.position)
    7
    """

    __module__ = "nyqwidget"  # tracebacks name it as users import it

    def __init__(self, cause: str, text: str | None = None, position: int | None = None) -> None:
        self.cause = cause
        self.position = position
        self._excerpt = None if text is None or position is None else _Excerpt.at(text, position)
        super().__init__(self._message(str))

    def _message(self, spell: Callable[[str], str]) -> str:
        if self._excerpt is None:
            return spell(self.cause)
        before, after, place = map(spell, self._excerpt)
        return f"{spell(self.cause)}\n  {before}{after}\n  {' ' * len(before)}^ {place}"

    def __str__(self) -> str:
        return self._message(printable)

    @printed_safely
    def __repr__(self) -> str:
        return super().__repr__()


class _Excerpt(NamedTuple):
    before: str
    after: str
    place: str

    @classmethod
    def at(cls, text: str, position: int) -> _Excerpt:
        line_start = text.rfind("\n", 0, position) + 1
        line_end = text.find("\n", position)
        start = max(line_start, position - EXCERPT_REACH)
        stop = min(len(text) if line_end < 0 else line_end, position + EXCERPT_REACH)
        excerpt = "".join(c if c.isprintable() else " " for c in text[start:stop])
        line = text.count("\n", 0, position) + 1
        place = f"line {line}, column {position - line_start + 1}"
        return cls(excerpt[: position - start], excerpt[position - start :], place)


def quote(value: object, limit: int = 40) -> str:
    """Show a piece of user input in a message, cut to a readable length."""
    if isinstance(value, int) and value.bit_length() > 1000:
        return "a huge integer"
    shown = repr(value)
    return shown if len(shown) <= limit else shown[: limit - 1] + "…"


class _FloatingPoint:
    def __enter__(self) -> None:
        pass

    def __exit__(self, kind: object, error: BaseException | None, traceback: object) -> None:
        if isinstance(error, OverflowError):
            raise InputError(
                "The loop's numbers are past the limits of floating point. Rescale its "
                "frequency or gain."
            ) from None


def within_floating_point() -> AbstractContextManager[None]:
    """Turn an overflow, which only extreme coefficients cause, into an InputError."""
    return _FloatingPoint()
