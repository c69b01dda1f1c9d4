"""The outlines of the marked points of a grid, by marching squares.

Each runs with the marked points on its left, so the outline of a hole runs the other way round, and
a fill by winding leaves it empty. Points are in steps of the grid: column + j·row.
"""

import numpy as np

from nyqwidget.common.arrays import Array

BEYOND = 3  # steps by which a region goes on past the grid, so that its outline there is not seen
SMOOTHINGS, SHORT = 2, 200  # more than one would shrink a short outline, or one on a coarse grid
SIDES = (1, 1j, -1, -1j)


def outlines(marked: Array) -> list[Array]:
    padded = np.pad(np.pad(marked, BEYOND, "edge"), 1)
    # The sides of the square round each marked point that face an unmarked one, by their starts.
    leaving: dict[complex, list[complex]] = {}
    for side in map(complex, SIDES):
        beside = np.roll(padded, (-int(side.imag), -int(side.real)), (0, 1))
        rows, columns = np.nonzero(padded & ~beside)
        for start in (columns + 1j * rows + side * (0.5 - 0.5j)).tolist():
            leaving.setdefault(start, []).append(1j * side)
    found = []
    while leaving:
        at, way, middles = next(iter(leaving)), 0j, []
        while at in leaving:
            # Where two squares touch at a corner, turning right keeps them in one region.
            way = -1j * way if -1j * way in leaving[at] else leaving[at][0]
            leaving[at].remove(way)
            if not leaving[at]:
                del leaving[at]
            middles.append(at + way / 2)
            at += way
        found.append(_smoothed(np.array(middles)) - (BEYOND + 1) * (1 + 1j))
    return found


def _smoothed(points: Array) -> Array:
    """Take the stairs off a closed path, and drop the points along its straight runs."""
    for _ in range(SMOOTHINGS if len(points) > SHORT else 1):
        points = (np.roll(points, 1) + 2 * points + np.roll(points, -1)) / 4
    points = points[np.roll(points, 1) + np.roll(points, -1) != 2 * points]
    return np.append(points, points[:1])
