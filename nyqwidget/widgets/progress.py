"""The bar that shows how far a long trace has come."""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import ipywidgets as w
from IPython import get_ipython
from IPython.display import display

from nyqwidget.common.progress import watching
from nyqwidget.widgets.basics import set_visible

PATIENCE = 0.4  # seconds before progress is worth showing


def progress_bar() -> w.FloatProgress:
    layout = {"display": "none", "width": "30em"}
    return w.FloatProgress(max=1, style={"description_width": "12em"}, layout=layout)


@contextmanager
def showing_progress(bar: w.FloatProgress, on_screen: bool) -> Iterator[None]:
    """Show the bar if the work drags on. Before its widget is on screen, show it by itself."""
    started, alone = time.perf_counter(), not on_screen and get_ipython() is not None
    shown: list[Any] = []

    def update(done: int, waiting: int) -> None:
        if time.perf_counter() - started < PATIENCE:
            return
        if not shown:
            set_visible(bar, True)
            shown.append(display(bar, display_id=True) if alone else None)
        bar.value, bar.description = done / (done + waiting), f"Tracing: {done:,} points"

    try:
        with watching(update):
            yield
    finally:
        for handle in shown:
            set_visible(bar, False)
            if handle is not None:
                handle.update({"text/plain": ""}, raw=True)
