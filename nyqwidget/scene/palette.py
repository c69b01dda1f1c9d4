"""Colours. The hue tells the branch, and the shade the interval: light first, dark last.

The first pairs follow Okabe and Ito's palette for colour-blind readers, and all stand out on
both white and black. The branches are labelled too, so hue is never the only sign.
"""

from __future__ import annotations

import colorsys
from functools import lru_cache

SHADES = (
    ("#62b8ee", "#1b6fd6"),
    ("#eda51c", "#d94f00"),
    ("#52cfa8", "#008a63"),
    ("#eb9fd0", "#b445ab"),
)
NEUTRAL_SHADES = ("#b3a6e6", "#745fd6")  # for curves that belong to no one branch
STABLE, UNSTABLE, CAUTION = "#1f9d55", "#e0342c", "#b87800"
GOLDEN_TURN = 0.381966


@lru_cache(maxsize=1024)
def colour(family: int | None, step: int = 0, steps: int = 1) -> str:
    """Return shade `step` of `steps` in a family of colours."""
    light, dark = _ends(family)
    share = step / (steps - 1) if steps > 1 else 0.85
    share = 1.5 * share - 0.3 if steps > 2 else share  # more shades need more room
    return "#" + "".join(
        f"{min(max(round(a + share * (b - a)), 0), 255):02x}"
        for a, b in zip(light, dark, strict=True)
    )


def _ends(family: int | None) -> list[list[float]]:
    if family is None or family < len(SHADES):
        return [
            list(bytes.fromhex(x[1:]))
            for x in (NEUTRAL_SHADES if family is None else SHADES[family])
        ]
    hue = (0.2 + family * GOLDEN_TURN) % 1
    return [
        [255 * x for x in colorsys.hls_to_rgb(hue, lightness, 0.5)] for lightness in (0.66, 0.42)
    ]
