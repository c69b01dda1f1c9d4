"""The generalized Nyquist criterion: eigenvalue loci of a transfer matrix, live in Jupyter."""

from __future__ import annotations

from importlib import import_module
from typing import TYPE_CHECKING, Any

from nyqwidget.analysis import analyze
from nyqwidget.common.errors import InputError
from nyqwidget.criteria.verdict import Verdict
from nyqwidget.input.files.reading import read_response
from nyqwidget.input.response import Response
from nyqwidget.result import Result

if TYPE_CHECKING:
    from nyqwidget import barman
    from nyqwidget.magics import load_ipython_extension as load_ipython_extension
    from nyqwidget.mapping import stability_map
    from nyqwidget.papers.polak.criterion import polak
    from nyqwidget.papers.polak.regions import Region, Sector
    from nyqwidget.papers.polak.tuning import tune
    from nyqwidget.widgets.exercise import exercise
    from nyqwidget.widgets.explorer import explore
    from nyqwidget.widgets.tuner import explore_polak

__version__ = "0.1.0"
__all__ = [
    "InputError",
    "Region",
    "Response",
    "Result",
    "Sector",
    "Verdict",
    "analyze",
    "barman",
    "exercise",
    "explore",
    "explore_polak",
    "polak",
    "read_response",
    "stability_map",
    "tune",
]

# These load on first use, so that the core starts without widgets or matplotlib.
_LAZY = {
    "Region": "papers.polak.regions",
    "Sector": "papers.polak.regions",
    "polak": "papers.polak.criterion",
    "tune": "papers.polak.tuning",
    "stability_map": "mapping",
    "exercise": "widgets.exercise",
    "explore": "widgets.explorer",
    "explore_polak": "widgets.tuner",
    "load_ipython_extension": "magics",
}


def __getattr__(name: str) -> Any:
    if name == "barman":
        return import_module("nyqwidget.barman")
    if name in _LAZY:
        return getattr(import_module(f"nyqwidget.{_LAZY[name]}"), name)
    raise AttributeError(f"module 'nyqwidget' has no attribute {name!r}")


def __dir__() -> list[str]:
    return list(__all__)
