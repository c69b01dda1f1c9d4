"""Free widgets. ipywidgets keeps each one, and all that it refers to, until it is closed."""

from collections import defaultdict
from collections.abc import Callable, Iterator

from IPython import get_ipython
from ipywidgets import Box, Widget

from nyqwidget.widgets import keeping
from nyqwidget.widgets.hosts import prepare_host

KEPT_WITHOUT_CELL_ID = 6  # runs of the same code: more spare more cells, and hold more memory

# For each cell, the run that made each widget, and the function that frees it.
_made_by_cell: dict[str, list[tuple[str, Callable[[], None]]]] = defaultdict(list)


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


def enrol(widget: Box, retire: Callable[[], None]) -> None:
    """Take in a new widget, and retire those of this cell's earlier runs, whose output is gone."""
    prepare_host()
    kernel = getattr(get_ipython(), "kernel", None)
    request = kernel.get_parent() if hasattr(kernel, "get_parent") else {}  # type: ignore[union-attr]
    cell_id = request.get("metadata", {}).get("cellId")
    code = request.get("content", {}).get("code")
    if code is None:
        return
    run, made = request["header"]["msg_id"], _made_by_cell[cell_id or code]
    place = sum(earlier == run for earlier, _ in made)
    keeping.watch(widget, cell_id or code, place)
    # Without ids, two cells that read alike look like one cell run twice.
    runs = list(dict.fromkeys([*(earlier for earlier, _ in made), run]))
    live = runs[-1 if cell_id else -KEPT_WITHOUT_CELL_ID :]
    for earlier, retire_old in made:
        if earlier not in live:
            retire_old()
    made[:] = [entry for entry in made if entry[0] in live] + [(run, retire)]
