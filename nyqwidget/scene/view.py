"""The choices about how to show a result. `settings` checks them."""

from typing import NamedTuple

from nyqwidget.scene.shapes import Limits


class View(NamedTuple):
    """Each field is a trait of the explorer, and a keyword of `save`."""

    panels: tuple[str, ...] = ("contour", "loci")
    colour_by: str = "segment"
    compressed: bool | None = None  # None: whenever the loci would not fit otherwise
    winding: bool = False
    selected: int | None = None  # an index into loci.segments
    cursor: float | None = None  # a frequency
    limits: Limits | None = None
    loci_gain: float | None = None  # hold the loci at this gain, and move the critical point
    highlight: tuple[str, ...] = ()
    show_verdict: bool = True
    overlays: tuple[str, ...] = ()
    reference: int = 0  # the one that steps
    margin_at: str = "output"  # the side of the plant that the sensitivity panel looks at
    map_over: tuple[str, str] | None = None  # two sliders


FIRST_VIEW = View()
