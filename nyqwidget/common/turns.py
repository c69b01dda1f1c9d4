"""Counting turns: the one place where a curve's angles become a winding number.

A curve is an (N,) array of complex points, or (N, n) for n curves whose turns are added. Each step
is taken to turn the short way, by less than π, so whoever samples a curve must sample it finely
enough; `turns_of_function` does so by itself. Turns are about 0, and counter-clockwise is positive.

Real coefficients make the half ω < 0 the mirror image of the half ω ≥ 0. Both turn alike, so a
`mirrored` curve is given by one half and counted twice.
"""

import math
from collections.abc import Callable

import numpy as np

from nyqwidget.common.arrays import Array

LONGEST_STEP = 0.7  # of log f, in size and angle together: far short of the π that would alias
MAX_HALVINGS = 45  # a step halved so often is as short as floating point allows
MAX_POINTS = 200_000  # a path that needs more is following noise
CIRCLE_ANGLES = np.linspace(0.1, 0.1 + 2 * np.pi, 65)  # off the axes, where zeros like to lie

LogValue = Callable[[Array], Array]  # points -> log f at each, on any branch of the logarithm


class WindingUnclear(ArithmeticError):
    """A zero lies on the path, or noise hides the angle."""


def step_angles(curve: Array) -> Array:
    """Return the angle that each step of a curve turns about 0, in [−π, π]."""
    turned = curve[1:] * curve[:-1].conj()
    return np.arctan2(turned.imag, turned.real)


def count_turns(curve: Array, mirrored: bool = False) -> int:
    """Count the turns about 0 of a curve that ends where it began, or of a `mirrored` one."""
    return round(float(step_angles(curve).sum()) / (math.pi if mirrored else 2 * math.pi))


def count_turns_of_logs(logs: Array, mirrored: bool = False) -> int:
    """Count likewise from a curve's logarithms, where the curve itself might overflow."""
    return count_turns(np.exp(1j * logs.imag), mirrored)


def wrap(angles: Array) -> Array:
    """Bring angles into [−π, π]."""
    return angles - 2 * np.pi * np.rint(angles / (2 * np.pi))


def turns_of_function(log_value: LogValue, steps: Array, mirrored: bool = False) -> int:
    """Count the turns of f over a path's parameter, halving `steps` until each is short."""
    logs = log_value(steps)
    for _ in range(MAX_HALVINGS):
        if not np.isfinite(logs).all() or len(steps) > MAX_POINTS:
            break
        moves = np.diff(logs)
        coarse = np.flatnonzero(np.hypot(moves.real, wrap(moves.imag)) > LONGEST_STEP)
        if not len(coarse):
            return count_turns_of_logs(logs, mirrored)
        middles = (steps[coarse] + steps[coarse + 1]) / 2
        steps = np.insert(steps, coarse + 1, middles)
        logs = np.insert(logs, coarse + 1, log_value(middles))
    raise WindingUnclear


def turns_round(log_value: LogValue, centre: complex, radius: float) -> int:
    """Count the zeros less the poles of f inside a circle."""
    return turns_of_function(lambda x: log_value(centre + radius * np.exp(1j * x)), CIRCLE_ANGLES)


def log_determinant(matrices: Array) -> Array:
    """Return log det of each matrix in an (N, n, n) stack."""
    phase, size = np.linalg.slogdet(matrices)
    return size + 1j * np.angle(phase)
