"""Move a widget's sliders as a student would. The notebooks test their statements with this."""

import math
from typing import Any

from nyqwidget.common.tolerances import SAME_VALUE
from nyqwidget.scene.loci.strands import Strands
from nyqwidget.widgets.explorer import Explorer


def drag(widget: Any, **places: float) -> Any:
    """Return the result with the sliders at these places.

    A hand must be able to reach each place, and the loci must then be in view: axes hold still.
    """
    for name, place in places.items():
        slider = widget.sliders[name]
        steps = (place - slider.min) / slider.usual_step
        is_on_a_step = math.isclose(steps, round(steps), abs_tol=SAME_VALUE)
        if not (is_on_a_step and slider.min <= place <= slider.max):
            raise ValueError(f"A drag cannot bring {name} to {place}.")
        slider.value = place
    if widget.error:
        raise ValueError(widget.error)
    if isinstance(widget, Explorer) and not _is_in_view(widget):
        raise ValueError(f"At {places} the loci have left the view. Give the widget wider limits.")
    return widget.result


def _is_in_view(explorer: Explorer) -> bool:
    shown = explorer._state.subject  # noqa: SLF001 (what is drawn has no public reader)
    return shown.once(Strands).beyond is None
