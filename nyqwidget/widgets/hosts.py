"""How a widget reaches a notebook's output: with its picture, whoever runs the notebook.

The output is one bundle, of text, a PNG and the widget's view. A box with our widgets in it gets
their pictures too. docs/classroom.md says what each host makes of that.
"""

import sys
from collections.abc import Iterator
from typing import Any

import ipywidgets as w
from IPython import get_ipython
from IPython.display import display

VIEW, PICTURE, TEXT = "application/vnd.jupyter.widget-view+json", "image/png", "text/plain"
HAS_BUNDLES = int(w.__version__.partition(".")[0]) >= 8  # before that, a widget displays itself
LONGEST_TEXT = 110  # letters of a box's repr, as ipywidgets has it


def view_of(widget: w.Widget) -> dict[str, Any]:
    """Return the part of a bundle that a live front end shows."""
    return {VIEW: {"version_major": 2, "version_minor": 0, "model_id": widget.model_id}}


def prepare_host() -> None:
    """Call this before a widget is shown."""
    if (shell := get_ipython()) is None:
        return
    if colab := sys.modules.get("google.colab"):  # its kernel has imported that
        colab.output.enable_custom_widget_manager()
    formatter = shell.display_formatter
    if HAS_BUNDLES:
        formatter.mimebundle_formatter.for_type(w.Box, _bundle)
    else:
        formatter.ipython_display_formatter.for_type(w.Box, _display)


def _display(box: w.Box) -> None:
    """Send display data, and not a cell's result, which Colab's manager would never see."""
    if any(_ours_in(box)):
        display(_bundle(box), raw=True)
        box._handle_displayed()  # noqa: SLF001 (an `interact` in the box waits for this)
    elif box.comm is None:
        display({TEXT: repr(box)}, raw=True)
    else:
        box._ipython_display_()


def _bundle(box: w.Box) -> Any:
    if not (ours := list(_ours_in(box))):
        return box._repr_mimebundle_ and box._repr_mimebundle_(include=None, exclude=None)
    bundle = box._repr_mimebundle_() if ours == [box] else _joined(box, ours)
    if (kernel := _unattended_kernel()) is not None:
        frame = _Unrecorded(box, kernel)
        box.observe(lambda _: frame.close(), "comm")
        bundle |= view_of(frame)
    return bundle


def _joined(box: w.Box, ours: list[w.Box]) -> dict[str, Any]:
    from nyqwidget.export.figures import join_previews

    pictures = [x._repr_mimebundle_()[PICTURE] for x in ours]
    text = repr(box)
    text = text if len(text) <= LONGEST_TEXT else f"{text[:LONGEST_TEXT]}…"
    if f"<{type(ours[0]).__name__}" not in text:  # by this the lab extension knows our outputs
        text += f" with {ours[0]!r}"
    picture = join_previews(pictures, across=not isinstance(box, w.VBox))
    return {TEXT: text, PICTURE: picture, **view_of(box)}


def _ours_in(widget: w.Widget) -> Iterator[w.Box]:
    if isinstance(widget, w.Box) and widget.comm is not None:
        if "nyq" in widget._dom_classes:  # noqa: SLF001 (it has no public reader)
            yield widget
        else:
            for child in widget.children:
                yield from _ours_in(child)


def _unattended_kernel() -> Any:
    """Return the kernel if a program is running the cell, and no one could answer a prompt."""
    kernel: Any = getattr(get_ipython(), "kernel", None)
    if not hasattr(kernel, "iopub_socket") or "google.colab" in sys.modules:
        return None
    return kernel if kernel.get_parent().get("content", {}).get("allow_stdin") is False else None


class _Unrecorded(w.VBox):
    """A box that a live front end can show, but that nbconvert does not store.

    nbconvert shows the picture only if it has no state for the view; with one, it leaves the page
    to fetch scripts from the internet. It records what is sent in answer to a cell, so this box is
    opened in answer to nothing. Voilà, which runs cells unattended too, asks the kernel instead.
    """

    comm: Any

    def __init__(self, shown: w.Box, kernel: Any) -> None:
        self._kernel, self._make_comm = kernel, type(shown.comm)
        super().__init__([shown])

    def open(self) -> None:
        if self.comm is None:
            kernel, target = self._kernel, "jupyter.widget"
            comm = self._make_comm(target_name=target, primary=False)
            kernel.comm_manager.register_comm(comm)
            data = {"state": self.get_state(), "buffer_paths": []}
            content = {"comm_id": comm.comm_id, "target_name": target, "data": data}
            version = {"version": w.__protocol_version__}
            kernel.session.send(kernel.iopub_socket, "comm_open", content, metadata=version)
            self.comm = comm

    def close(self) -> None:
        self.layout.close()
        super().close()
