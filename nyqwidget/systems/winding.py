"""The argument principle as a tool: count and locate the zeros of an analytic function."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from nyqwidget.arrays import Array

CIRCLE = np.exp(2j * np.pi * (np.arange(128) + 0.5) / 128)
MAX_HALVINGS = 45
MAX_POINTS = 200_000
CLUSTER = 1e-5
SPLIT = 0.4871  # off centre, so that a cut does not fall on the real axis


class WindingUnclear(ArithmeticError):
    """A zero lies on the path, or noise hides the angle."""


class Zeros(NamedTuple):
    multiplicity: int
    point: complex  # their mean
    spread: float  # how far they stand from it


def wrap(angles: Array) -> Array:
    """Bring angles into [-π, π]."""
    return angles - 2 * np.pi * np.rint(angles / (2 * np.pi))


def follow_log(log_value: Callable[[Array], Array], steps: Array) -> Array:
    """Return a continuous logarithm along a path, adding steps until each is small."""
    logs = log_value(steps)
    for _ in range(MAX_HALVINGS):
        if not np.isfinite(logs).all() or len(steps) > MAX_POINTS:
            break
        turns = wrap(np.diff(logs.imag))
        coarse = np.flatnonzero(np.hypot(np.diff(logs.real), turns) > 0.7)
        if not len(coarse):
            return logs.real + 1j * (logs[0].imag + np.concatenate([[0], np.cumsum(turns)]))
        middles = (steps[coarse] + steps[coarse + 1]) / 2
        steps = np.insert(steps, coarse + 1, middles)
        logs = np.insert(logs, coarse + 1, log_value(middles))
    raise WindingUnclear


def turns_round(log_value: Callable[[Array], Array], centre: complex, radius: float) -> int:
    """Count zeros less poles inside a circle."""
    angles = np.linspace(0.1, 0.1 + 2 * np.pi, 65)
    logs = follow_log(lambda angle: log_value(centre + radius * np.exp(1j * angle)), angles)
    return round(float((logs[-1] - logs[0]).imag) / (2 * np.pi))


def centroid(log_value: Callable[[Array], Array], centre: complex, radius: float) -> Zeros | None:
    """Locate the zeros inside a circle from the Fourier coefficients of log f on it.

    Their mean comes out to near full precision even when they are multiple. Returns None if there
    are none, or if a zero or pole is too near the circle.
    """
    logs = log_value(centre + radius * CIRCLE)
    if not np.isfinite(logs).all():
        return None
    turns = wrap(np.diff(logs.imag, append=logs[0].imag))
    count = round(float(turns.sum()) / (2 * np.pi))
    if count <= 0 or np.abs(turns).max() > 2:
        return None
    smooth = logs.real + 1j * (np.cumsum(turns - 2 * np.pi * count / len(CIRCLE)) - turns)
    if np.abs(np.fft.fft(smooth)[40:-40]).max() > 1e-7 * len(CIRCLE):
        return None
    sums = [-k * np.mean(smooth * CIRCLE**k) / count for k in range(1, min(count, 8) + 1)]
    # Zeros at one point have power sums that are the powers of their mean.
    spread = max(abs(total - sums[0] ** k) for k, total in enumerate(sums, 1)) ** 0.5
    return Zeros(count, complex(centre + radius * sums[0]), float(radius * spread))


def zeros_in_box(
    log_value: Callable[[Array], Array], low: complex, high: complex, pace: float
) -> list[complex]:
    """Halve a box until the zeros that its edge winds round stand at one point.

    The function must have no pole in the box, and turn by about `pace` radians in a unit length.
    """
    corners = np.array([low, complex(high.real, low.imag), high, complex(low.real, high.imag), low])
    size = abs(high - low)
    steps = np.linspace(0, 4, 4 * int(16 + 4 * size * pace) + 1)
    logs = follow_log(lambda t: log_value(np.interp(t, np.arange(5), corners)), steps)
    count = round((logs[-1] - logs[0]).imag / (2 * np.pi))
    if count <= 0:
        return []
    found = centroid(log_value, (low + high) / 2, 1.5 * size) if size * pace < 1 else None
    if found and found.multiplicity == count and found.spread <= CLUSTER * size:
        return [found.point] * count
    if size * pace < 1e-9:
        raise WindingUnclear
    cut = low + SPLIT * (high - low)
    if high.real - low.real > high.imag - low.imag:
        halves = (low, complex(cut.real, high.imag)), (complex(cut.real, low.imag), high)
    else:
        halves = (low, complex(high.real, cut.imag)), (complex(low.real, cut.imag), high)
    return [zero for half in halves for zero in zeros_in_box(log_value, *half, pace)]
