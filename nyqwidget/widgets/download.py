"""The save button. The kernel draws the file, and the browser downloads it."""

import base64
from collections.abc import Callable

import ipywidgets as w

from nyqwidget.scene import markup
from nyqwidget.widgets.basics import button
from nyqwidget.widgets.waiting import Later

KINDS = {"png": "image/png", "svg": "image/svg+xml", "pdf": "application/pdf", "html": "text/html"}
# A widget's HTML runs no scripts, but it does run this handler. Where a host forbids that too, the
# link is still there to click.
CLICK_THE_LINK = '<style onload="this.previousSibling.click()"></style>'
ONCE = 3.0  # seconds until that is taken out again, so that reloading the page downloads nothing


class Download:
    """`box` holds a link to the last file, with the other formats, until the picture changes."""

    def __init__(self, render: Callable[[str], bytes]) -> None:
        self._render, self._later = render, Later()
        self.button = button("save", lambda: self.send("png"), "Download the picture")
        self.link, self.box = w.HTML(), w.HBox(layout={"display": "none"})

    def send(self, kind: str) -> None:
        if not self.box.children:
            others = (button(x.upper(), lambda x=x: self.send(x)) for x in KINDS)  # type: ignore[misc]
            self.box.children = [self.link, *others]
            self.box.layout.align_items, self.box.layout.justify_content = "center", "flex-end"
        self.link.value, self.box.layout.display = markup.text("Drawing…"), None
        content, name = base64.b64encode(self._render(kind)).decode(), f"nyquist.{kind}"
        link = f'<a download="{name}" href="data:{KINDS[kind]};base64,{content}">{name}</a>'
        self.link.value = f"{link}{CLICK_THE_LINK} is downloaded. Also as"
        self._later.start(ONCE, self._disarm)

    def clear(self) -> None:
        if self.link.value:
            self._later.cancel()
            self.link.value, self.box.layout.display = "", "none"

    def _disarm(self) -> None:
        self.link.value = self.link.value.replace(CLICK_THE_LINK, "")
