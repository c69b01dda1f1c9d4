"""What the open widgets would put on the page."""

import ipywidgets
from ipywidgets.widgets import widget

# Where ipywidgets 8 keeps them, or else 7.
open_widgets = widget._instances if hasattr(widget, "_instances") else widget.Widget.widgets
HOSTILE = "<script>alert(1)</script>"


def shown_html():
    return "".join(x.value for x in open_widgets.values() if isinstance(x, ipywidgets.HTML))
