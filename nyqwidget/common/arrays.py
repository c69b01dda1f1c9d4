"""The array type, and what goes with it."""

from __future__ import annotations

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]
CHUNK_ENTRIES = 100_000  # numbers handled at once: enough to hide Python's overhead, yet a few MB


def frozen(array: Array) -> Array:
    """Make an array read-only, so that a result cannot change behind its verdict."""
    array.setflags(write=False)
    return array


def some(array: Array) -> bool:
    """Tell `array.any()`, in a third of the time if the array is small."""
    return bool(np.count_nonzero(array))


def every(array: Array) -> bool:
    """Tell `array.all()` likewise."""
    return int(np.count_nonzero(array)) == array.size


def largest(array: Array, least: float = 0.0) -> float:
    """Return `array.max(initial=least)` likewise. A NaN in the array is passed on."""
    return max(array.item(array.argmax()), least) if array.size else least


def largest_in_rows(table: Array) -> Array:
    """Return `table.max(axis=1)`, which is slow along rows as short as one branch or two."""
    if table.shape[1] > 2:
        return np.asfortranarray(table).max(axis=1)
    return np.maximum(table[:, 0], table[:, 1]) if table.shape[1] == 2 else table[:, 0]


def chunks(count: int, entries_each: int, most: int | None = None) -> list[slice]:
    """Split `count` items into runs that hold about `most` numbers each, to bound the memory."""
    step = max(1, (most or CHUNK_ENTRIES) // entries_each)
    return [slice(start, start + step) for start in range(0, max(count, 1), step)]
