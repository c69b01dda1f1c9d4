"""A button that takes one file, whichever version of ipywidgets the kernel and the page have."""

from typing import Any

import ipywidgets as w
import traitlets as tr

BLANK = {"value": [], "metadata": [], "data": [], "_counter": 0}  # of ipywidgets 8, then 7


class Upload(w.FileUpload):
    """`file` is the name and content of the last one, and tells its observers of each upload."""

    file: Any = tr.Any()

    def __init__(self, description: str, tip: str, **more: Any) -> None:
        name = "tooltip" if self.has_trait("tooltip") else "description_tooltip"
        super().__init__(description=description, **{name: tip}, **more)

    def take(self, name: str, content: bytes) -> None:
        self.file = None  # the same file again is news too
        self.file = name, content

    def set_state(self, sync_data: dict[str, Any]) -> None:
        """Read what the page sent. Colab's page need not be of the same version as its kernel."""
        if sync_data.get("value"):
            files = [(x["name"], x["content"]) for x in sync_data["value"]]
        else:
            names = (x["name"] for x in sync_data.get("metadata", ()))
            files = list(zip(names, sync_data.get("data", ()), strict=False))
        if files:
            # The page sends only what has changed, and counts its files on the button.
            state = {name: blank for name, blank in BLANK.items() if name in sync_data}
            self._send({"method": "update", "state": state, "buffer_paths": []})
        for name, content in files:
            self.take(name, bytes(content))
