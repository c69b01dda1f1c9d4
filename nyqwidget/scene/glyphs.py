"""Markers and arrowheads: small strokes about 0, in fractions of a panel's height.

They are strokes like any other, so that a renderer can replace a whole frame in one step.
"""

import numpy as np

from nyqwidget.common.arrays import Array
from nyqwidget.scene.shapes import LIFT

CIRCLE = np.exp(2j * np.pi * np.arange(97) / 96)  # of radius 1
RING = np.append(0.013 * CIRCLE[::8], LIFT)
DOT = np.concatenate([0.010 * CIRCLE[::12], 0.004 * CIRCLE[::24], [LIFT]])
CROSS = 0.015 * np.array([-1 - 1j, 1 + 1j, LIFT, -1 + 1j, 1 - 1j, LIFT])
PLUS = 0.026 * np.array([-1, 1, LIFT, -1j, 1j, LIFT])
TICK = 0.013 * np.array([-1j, 1j, LIFT])
DIAMOND = 0.016 * np.array([1, 1j, -1, -1j, 1, LIFT])
SQUARE = np.append(np.outer([0.006, 0.002], [1 + 1j, -1 + 1j, -1 - 1j, 1 - 1j, 1 + 1j]), LIFT)
_CORNERS = np.array([-0.5, 0.5, 1.15j, -0.5])  # a base of 1, pointing up
# It stands a little off the axis, so that one that points up and one that points down are two.
TRIANGLE = np.append(0.56j + np.outer([0.72, 0.45, 0.18], _CORNERS - 0.38j), LIFT)
IN_A_TRIANGLE = TRIANGLE[len(_CORNERS) :]
ARROW = 0.019 * np.array([-1 + 0.7j, 0.5, -1 - 0.7j, LIFT])
ENLARGED = 1.3  # the markers of a small panel, so that they read as well as those of a large one


def place(shape: Array, points: Array, height: float, factors: Array | None = None) -> Array:
    """Return one stroke that draws `shape` at each point, turned or scaled by its factor."""
    scale = height if factors is None else height * factors[:, None]
    return (points[:, None] + scale * shape).ravel()
