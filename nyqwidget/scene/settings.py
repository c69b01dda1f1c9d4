"""Check what the user gave for the fields of a View."""

import math
from collections.abc import Collection, Mapping
from numbers import Real
from typing import Any

import numpy as np

from nyqwidget.common.errors import InputError, quote
from nyqwidget.common.validation import choice, numeric_array, real_number
from nyqwidget.design.robustness.sensitivity import PLACES
from nyqwidget.input.text.names import parameter_key
from nyqwidget.scene.compose import PANELS
from nyqwidget.scene.shapes import WIDEST, Limits
from nyqwidget.scene.view import FIRST_VIEW, View

COLOURINGS = ("segment", "branch", "circuit")
HIGHLIGHTS = ("poles", "crossings")
OVERLAYS = {"gershgorin": "Gershgorin bands", "zeros": "zeros", "root_locus": "root locus"}
LISTS: Mapping[str, Collection[str]] = {
    "panels": PANELS,
    "highlight": HIGHLIGHTS,
    "overlays": OVERLAYS,
}
MENUS = {"colour_by": COLOURINGS, "margin_at": PLACES}
INDICES = {"selected": "a segment", "reference": "a reference"}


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
    if name in LISTS:
        listed = value if isinstance(value, list | tuple) else [value]
        if name == "panels" and not listed:
            raise InputError("panels must name at least one panel.")
        return tuple(dict.fromkeys(choice(name, x, LISTS[name]) for x in listed))
    if name in MENUS:
        return choice(name, value, MENUS[name])
    if name == "map_over":
        names = tuple(value) if isinstance(value, list | tuple) else ()
        if len(names) != 2 or not all(isinstance(x, str) for x in names) or names[0] == names[1]:
            raise InputError(f"map_over must name two different sliders, not {quote(value)}.")
        return tuple(map(parameter_key, names))
    if name in INDICES:
        if not isinstance(value, int | np.integer) or value < 0:
            raise InputError(f"{name} must be the index of {INDICES[name]}, not {quote(value)}.")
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
