"""Small pieces that the widgets share."""

from collections.abc import Callable, Iterable
from typing import Any

import ipywidgets as w

NATURAL_WIDTH = {"description_width": "initial"}  # the style that does not cut a label short
NATURAL_SIZE = {"width": "auto", "flex": "none"}


class Flag:
    """True inside its `with` block. It tells the code's own changes to a widget from the user's."""

    _depth = 0

    def __enter__(self) -> None:
        self._depth += 1

    def __exit__(self, *_: object) -> None:
        self._depth -= 1

    def __bool__(self) -> bool:
        return self._depth > 0

    def otherwise(self, control: w.Widget, action: Callable[[Any], object]) -> None:
        """Call `action` with each new value that the control takes outside the block."""
        control.observe(lambda change: self or action(change.new), "value")


def row(*children: w.Widget, **layout: str) -> w.HBox:
    return w.HBox(children, layout={"flex_flow": "row wrap", "align_items": "center", **layout})


def update(widget: w.Widget, **values: object) -> None:
    """Assign only what differs. Even an equal value is validated, which adds up over a frame."""
    for name, value in values.items():
        if getattr(widget, name) != value:
            setattr(widget, name, value)


def set_visible(widget: w.DOMWidget, visible: bool) -> None:
    update(widget.layout, display=None if visible else "none")


def set_class(widget: w.DOMWidget, name: str, wanted: bool) -> None:
    (widget.add_class if wanted else widget.remove_class)(name)


def button(name: str, action: Callable[[], object], tooltip: str = "") -> w.Button:
    made = w.Button(description=name, tooltip=tooltip or name, layout=NATURAL_SIZE)
    made.on_click(lambda _: action())
    return made


def toggle(name: str, part: w.DOMWidget) -> w.ToggleButton:
    """Return a button that shows and hides `part`, which starts hidden."""
    made = w.ToggleButton(description=name, layout=NATURAL_SIZE)
    made.observe(lambda change: set_visible(part, change.new), "value")
    set_visible(part, False)
    return made


def menu(name: str, options: Iterable[object], width: str = "auto", **layout: str) -> w.Dropdown:
    layout = {"width": width, **layout}
    return w.Dropdown(description=name, options=options, style=NATURAL_WIDTH, layout=layout)
