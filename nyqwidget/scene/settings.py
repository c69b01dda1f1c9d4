"""Check what the user gave for the fields of a View."""

import math
from collections.abc import Mapping
from numbers import Real
from typing import Any

import numpy as np

from nyqwidget.common.errors import InputError, quote
from nyqwidget.common.validation import choice, numeric_array, real_number
from nyqwidget.scene.compose import PANELS
from nyqwidget.scene.shapes import WIDEST, Limits
from nyqwidget.scene.view import FIRST_VIEW, View

COLOURINGS = ("segment", "branch", "circuit")
HIGHLIGHTS = ("poles", "crossings")


def read_view(given: Mapping[str, Any]) -> View:
    return View(**{name: read_setting(name, value) for name, value in given.items()})


def read_panel(panel: str, given: Mapping[str, Any]) -> View:
    """Return the view of one panel alone."""
    return read_view({**given, "panels": choice("panel", panel, PANELS)})


def read_setting(name: str, value: Any) -> Any:
    """Return a valid value for a field of View, or raise an InputError."""
    choice("A view setting", name, View._fields)
    if value is None and getattr(FIRST_VIEW, name) is None:
        return None
    if name in ("panels", "highlight"):
        listed = value if isinstance(value, list | tuple) else [value]
        if name == "panels" and not listed:
            raise InputError("panels must name at least one panel.")
        allowed = PANELS if name == "panels" else HIGHLIGHTS
        return tuple(dict.fromkeys(choice(name, x, allowed) for x in listed))
    if name == "colour_by":
        return choice(name, value, COLOURINGS)
    if name == "selected":
        if not isinstance(value, int | np.integer) or value < 0:
            raise InputError(f"selected must be the index of a segment, not {quote(value)}.")
        return int(value)
    if name == "cursor":
        is_infinite = isinstance(value, Real) and math.isinf(value)
        return float(value) if is_infinite else real_number(value, name)
    if name == "loci_gain":
        if not real_number(value, name):
            raise InputError("loci_gain cannot be zero.")
        return float(value)
    return _limits(value) if name == "limits" else bool(value)


def _limits(value: Any) -> Limits:
    """Widen (left, right, bottom, top) to a shape that the panel can take with circles round."""
    sides = numeric_array(value, "limits").real
    if sides.shape != (4,) or sides[0] >= sides[1] or sides[2] >= sides[3]:
        raise InputError("limits must be (left, right, bottom, top).")
    given = Limits(*sides.tolist())
    aspect = min(max(given.width / given.height, 1), WIDEST)
    if math.isclose(given.width, aspect * given.height):
        return given
    return Limits.about(given.centre, given.width / 2, given.height / 2, aspect)
