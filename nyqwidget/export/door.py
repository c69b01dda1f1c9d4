"""What a result asks for when it shows or saves itself. `common/door.py` leads here."""

from collections.abc import Mapping
from os import PathLike
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from nyqwidget.export.diagrams import draw_picture
from nyqwidget.export.figures import bundle, plot_panel
from nyqwidget.export.saving import save_figure, save_subject
from nyqwidget.result import Result
from nyqwidget.scene.pictures import picture_of
from nyqwidget.scene.settings import read_panel, read_view
from nyqwidget.scene.subject import Subject


def illustrate(shown: object) -> Figure:
    return draw_picture(picture_of(shown))


def bundle_of(shown: object) -> dict[str, Any]:
    return bundle(shown, illustrate(shown))


def save_illustration(shown: object, path: str | PathLike[str]) -> None:
    save_figure(illustrate(shown), path)


def plot_result(result: Result, ax: Axes | None, panel: str, view: Mapping[str, Any]) -> Axes:
    return plot_panel(Subject(result, read_panel(panel, view)), ax)


def save_result(
    result: Result, path: str | PathLike[str], title: str | bool, view: Mapping[str, Any]
) -> None:
    save_subject(Subject(result, read_view(view)), path, title)
