"""Lets a theorem's result show itself, without knowing how."""

from __future__ import annotations

from os import PathLike
from typing import TYPE_CHECKING, Any

from nyqwidget.printing import printed_safely

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class Illustrated:
    def __init_subclass__(cls) -> None:
        cls.__repr__ = printed_safely(cls.__repr__)  # type: ignore[method-assign]

    def figure(self) -> Figure:
        """Return the picture as a matplotlib figure."""
        from nyqwidget.export.papers import illustrate

        return illustrate(self)

    def save(self, path: str | PathLike[str]) -> None:
        """Write the picture to a .svg, .png or .pdf file."""
        from nyqwidget.export.saving import save_figure

        save_figure(self.figure(), path)

    def _repr_mimebundle_(self, **_: Any) -> dict[str, Any]:
        from nyqwidget.export.figures import bundle

        return bundle(self, self.figure())
