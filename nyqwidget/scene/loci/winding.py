"""Show winding numbers: shade the plane by them, or count crossings of a ray.

Both rest on one standard fact: the turns of a closed curve about a point are the sum of its signed
crossings of any ray from that point. The curves are the segments as drawn, each (N,), which
together are closed. This is only the picture's own count; no verdict depends on it.
"""

import numpy as np

from nyqwidget.common.arrays import Array
from nyqwidget.common.formats import show
from nyqwidget.scene import glyphs, palette, paths
from nyqwidget.scene.shapes import Label, Limits, Stroke

SCAN_LINES = 130  # a line every three or four pixels, which reads as a tint
MOST_SHADED = 8  # different winding numbers; those nearest to 0 are taken
RAY_ANGLES = np.radians([210, 183, 150, 245, 115, 300, 60])  # first, clear of the nodes on the axis


def _crossings(curves: list[Array], heights: Array) -> tuple[Array, Array, Array]:
    """Return, for each crossing of a horizontal line, the line, its x, and +1 if it is upward."""
    starts = np.concatenate([curve[:-1] for curve in curves])
    stops = np.concatenate([curve[1:] for curve in curves])
    first, last = np.searchsorted(heights, starts.imag), np.searchsorted(heights, stops.imag)
    counts = np.abs(last - first)
    step = np.repeat(np.arange(len(counts)), counts)
    within_step = np.arange(len(step)) - (np.cumsum(counts) - counts)[step]
    lines = np.minimum(first, last)[step] + within_step
    start, move = starts[step], (stops - starts)[step]
    x = start.real + move.real * (heights[lines] - start.imag) / move.imag
    return lines, x, np.sign(move.imag).astype(int)


def shade(
    curves: list[Array], limits: Limits, stable_turns: int | None
) -> tuple[list[Stroke], list[tuple[str, Array]]]:
    """Hatch each region by the turns that the curves make about it.

    Also returns the name of each number, with the places where that may stand, best first.
    """
    heights = limits.bottom + (np.arange(SCAN_LINES) + 0.5) / SCAN_LINES * limits.height
    lines, x, signs = _crossings(curves, heights)
    order = np.lexsort((x, lines))
    lines, x = lines[order], np.clip(x[order], limits.left, limits.right)
    turns = -np.cumsum(signs[order])[:-1]  # each line's crossings sum to zero
    strokes, labels = [], []
    for count in sorted(set(turns.tolist()) - {0}, key=abs)[:MOST_SHADED]:
        runs = np.flatnonzero((turns == count) & (x[1:] > x[:-1]))
        if not len(runs):
            continue
        y = heights[lines[runs]]
        starts, stops = x[runs] + 1j * y, x[runs + 1] + 1j * y
        by_sign = palette.UNSTABLE if count < 0 else palette.colour(None)
        colour = palette.STABLE if count == stable_turns else by_sign
        opacity = min(0.15 + 0.17 * abs(count), 0.7)
        strokes.append(Stroke(paths.lines(starts, stops), colour, opacity))
        # The label goes on the longest run off the real axis; of two alike, on the lower.
        room = (stops - starts).real * (np.abs(y) > 0.04 * limits.height) * (1 + 0.01 * (y < 0))
        labels.append((f"C = {show(count)}", ((starts + stops) / 2)[np.argsort(-room)]))
    return strokes, labels


def ray_count(
    curves: list[Array], origin: complex, limits: Limits
) -> tuple[list[Stroke], list[Label]]:
    """Draw the ray from the critical point with fewest crossings, and sign each. They sum to C.

    The labels stand on their crossings, for the caller to move aside.
    """
    arms = [paths.pulled_to_edge(curve, limits, origin) - origin for curve in curves]
    options = [
        (_crossings([arm / direction for arm in arms], np.zeros(1)), direction)
        for direction in np.exp(1j * RAY_ANGLES)
    ]
    (_, x, signs), direction = min(options, key=lambda option: np.count_nonzero(option[0][1] > 0))
    ray = Stroke(origin + direction * np.array([0, 2 * limits.width]), palette.CAUTION)
    groups: dict[float, int] = {}  # crossings too close to label apart are summed
    for distance, sign in sorted(zip(x[x > 0].tolist(), signs[x > 0].tolist(), strict=True)):
        last = max(groups, default=-np.inf)
        key = last if distance - last < 0.05 * limits.height else distance
        groups[key] = groups.get(key, 0) + sign
    points = origin + direction * np.array(list(groups), complex)
    totals = (f"{total:+d}".replace("-", "−") for total in groups.values())
    rings = Stroke(glyphs.place(glyphs.RING, points, limits.height), palette.CAUTION)
    return [ray, rings], [
        Label(*x, palette.CAUTION) for x in zip(points.tolist(), totals, strict=True)
    ]
