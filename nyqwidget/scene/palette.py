"""Colours. The hue tells the branch, and the shade the interval: light first, dark last.

The first pairs follow Okabe and Ito's palette for colour-blind readers, and all stand out on
both white and black. The branches are labelled too, so hue is never the only sign.
"""

import colorsys
from functools import lru_cache

SHADES = {
    None: ("#b3a6e6", "#745fd6"),  # for curves that belong to no one branch
    0: ("#62b8ee", "#1b6fd6"),
    1: ("#eda51c", "#d94f00"),
    2: ("#52cfa8", "#008a63"),
    3: ("#eb9fd0", "#b445ab"),
}
CHANNELS = (None, 2, 3, 0, 1)
STABLE, UNSTABLE, CAUTION = "#1f9d55", "#e0342c", "#b87800"
GOLDEN_TURN = 0.381966  # between the hues of further branches: the golden angle never repeats


@lru_cache(maxsize=1024)
def colour(family: int | None, step: int = 0, steps: int = 1) -> str:
    """Return shade `step` of `steps` in a family of colours."""
    darkness = step / (steps - 1) if steps > 1 else 0.85
    darkness = 1.5 * darkness - 0.3 if steps > 2 else darkness  # more shades need more room
    channels = (round(a + darkness * (b - a)) for a, b in zip(*_ends(family), strict=True))
    return "#" + bytes(min(max(x, 0), 255) for x in channels).hex()


def channel(index: int) -> str:
    """Return the colour of one output or loop. The first few are not the first branches'."""
    return colour(CHANNELS[index] if index < len(CHANNELS) else index - 1)


def _ends(family: int | None) -> list[list[float]]:
    """Return the red, green and blue of a family's light shade, and of its dark one."""
    if family is None or family in SHADES:
        return [list(bytes.fromhex(x[1:])) for x in SHADES[family]]
    hue = (0.2 + family * GOLDEN_TURN) % 1
    return [[255 * x for x in colorsys.hls_to_rgb(hue, light, 0.5)] for light in (0.66, 0.42)]


LOCUS = {1: channel(0), -1: CAUTION}  # the root locus, by the sign of the gain
