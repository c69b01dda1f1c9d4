"""Keep what a student entered in the widgets, when a server stops their kernel to save memory.

binder/jupyter_server_config.py names a folder in the kernel's environment, and calls `put_away`.
When the cell is next run, its widget offers the entries back. It never takes them unasked, as the
cells after it may count on the values in the code.
"""

import base64
import hashlib
import json
import os
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

import ipywidgets as w
import traitlets as tr
from IPython import get_ipython

from nyqwidget.scene import markup
from nyqwidget.widgets.basics import button, row
from nyqwidget.widgets.upload import Upload

FOLDER = "NYQWIDGET_KEPT"  # the environment variable
CONTROLS = w.Text, w.Textarea, w.Dropdown, w.FloatSlider, w.IntSlider, w.FloatText, w.IntText
SWITCHES = w.Checkbox, w.ToggleButton
STOPPED = "This has stopped, to save memory. Run the notebook again to carry on where you were."
OFFER = "You had changed this before its kernel was stopped."

_keepers: list["Keeper"] = []


def watch(widget: w.Box, cell: str, place: int) -> None:
    """Look after the widget that this cell made in this `place`, if the server asks for that."""
    if folder := os.environ.get(FOLDER):
        key = json.dumps([os.environ.get("JPY_SESSION_NAME"), cell, place])
        keeper = Keeper(widget, Path(folder, hashlib.sha256(key.encode()).hexdigest()))
        _keepers[:] = [*(x for x in _keepers if x.widget.comm is not None), keeper]
        events = get_ipython().events

        def begin(_: object) -> None:
            events.unregister("post_run_cell", begin)
            keeper.begin()

        events.register("post_run_cell", begin)


def put_away() -> None:
    """Write down every widget's entries, and say in each that it is about to stop."""
    for keeper in _keepers:
        keeper.put_away()


class Keeper:
    def __init__(self, widget: w.Box, path: Path) -> None:
        self.widget, self._path = widget, path
        self._first: dict[str, Any] = {}
        self._offer: w.Box | None = None

    def begin(self) -> None:
        """Note the entries as the cell left them, and offer any that were kept."""
        if self.widget.comm is None:
            return
        self._first = _entries(self.widget)
        if self._path.exists():
            self._offer = self._say(OFFER, button("bring my changes back", self._restore))

    def put_away(self) -> None:
        if self.widget.comm is None:
            return
        if (entries := _entries(self.widget)) != self._first:
            self._path.parent.mkdir(parents=True, exist_ok=True)
            self._path.write_text(json.dumps(entries), encoding="utf-8")
        self._withdraw_offer()
        self._say(STOPPED)

    def _restore(self) -> None:
        # In the page's order: an example resets the text, and text makes its sliders.
        for name, entry in json.loads(self._path.read_text(encoding="utf-8")).items():
            control = dict(_controls(self.widget)).get(name)
            if control is not None and _read(control) != entry:
                with suppress(tr.TraitError):  # the cell has been edited, and a menu lacks it
                    _write(control, entry)
        self._path.unlink()
        self._withdraw_offer()

    def _say(self, words: str, *more: w.Widget) -> w.Box:
        line = row(w.HTML(markup.notes([words])), *more)
        self.widget.children = [line, *self.widget.children]
        return line

    def _withdraw_offer(self) -> None:
        if self._offer is not None:
            self._offer.layout.display = "none"  # it stays, so that it is closed with the rest


def _entries(widget: w.Box) -> dict[str, Any]:
    return {name: _read(control) for name, control in _controls(widget)}


def _controls(widget: w.Box) -> Iterator[tuple[str, w.Widget]]:
    """Yield each control, with a name that it will have again in another kernel."""
    seen, pending = Counter[str](), [widget]
    while pending:
        part = pending.pop()
        pending += reversed(getattr(part, "children", ()))
        if isinstance(part, (*CONTROLS, *SWITCHES, Upload)):
            name = f"{type(part).__name__} {part.description}"
            seen[name] += 1
            yield f"{name} {seen[name]}", part


def _read(control: w.Widget) -> Any:
    if isinstance(control, Upload):
        return control.file and [control.file[0], base64.b64encode(control.file[1]).decode()]
    return control.index if isinstance(control, w.Dropdown) else control.value


def _write(control: w.Widget, entry: Any) -> None:
    if isinstance(control, Upload):
        control.file = entry and (entry[0], base64.b64decode(entry[1]))
    elif isinstance(control, w.Dropdown):
        control.index = entry
    else:
        if isinstance(control, w.FloatSlider):  # its range may have been widened since
            control.min, control.max = min(control.min, entry), max(control.max, entry)
        control.value = entry
