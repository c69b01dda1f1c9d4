"""Free widgets. ipywidgets keeps each one, and all that it refers to, until it is closed."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from typing import Protocol

from IPython import get_ipython
from ipywidgets import Widget

KEPT_WITHOUT_CELL_ID = 6


class Replaceable(Protocol):
    def _retire(self) -> None: ...


_made_by_cell: dict[str, list[tuple[str, Replaceable]]] = defaultdict(list)


def close_tree(*roots: object) -> None:
    """Close widgets with their children, layouts, styles, scales and marks."""
    for widget in _widgets_in(roots):
        if widget.comm is not None:
            owned = [getattr(widget, name) for name in widget.keys]
            Widget.close(widget)
            widget.unobserve_all()
            close_tree(*owned)


def _widgets_in(value: object) -> Iterator[Widget]:
    if isinstance(value, Widget):
        yield value
    elif isinstance(value, dict | list | tuple):
        for item in value.values() if isinstance(value, dict) else value:
            yield from _widgets_in(item)


def replace_earlier_runs(widget: Replaceable) -> None:
    """Retire the widgets that earlier runs of the current cell made: their output is gone."""
    kernel = getattr(get_ipython(), "kernel", None)
    request = kernel.get_parent() if hasattr(kernel, "get_parent") else {}  # type: ignore[union-attr]
    cell_id, code = (
        request.get("metadata", {}).get("cellId"),
        request.get("content", {}).get("code"),
    )
    if code is None:
        return
    run, made = request["header"]["msg_id"], _made_by_cell[cell_id or code]
    # Without ids, two cells that read alike look like one cell run twice.
    runs = list(dict.fromkeys([*(earlier for earlier, _ in made), run]))
    live = runs[-1 if cell_id else -KEPT_WITHOUT_CELL_ID :]
    for earlier, old in made:
        if earlier not in live:
            old._retire()
    made[:] = [entry for entry in made if entry[0] in live] + [(run, widget)]
