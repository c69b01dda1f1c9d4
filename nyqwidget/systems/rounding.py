"""Recover the poles that were meant from numbers that carry rounding."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from nyqwidget.arrays import EPS, Array
from nyqwidget.systems import noise
from nyqwidget.systems.domain import Domain
from nyqwidget.systems.exact import polynomial as poly
from nyqwidget.systems.exact.polynomial import Poly
from nyqwidget.systems.exact.roots import roots
from nyqwidget.systems.poles import BOUNDARY, Poles, listed

NEGLIGIBLE = 1e-11  # beside the next root
TINY = 1e-9  # in itself, so that a slow mode beside a very fast one is not mistaken
CLEAR_OF_BOUNDARY = 1e-2  # even an eightfold pole scatters less, relative to the matrix
MAX_SNAPPED = 12
SHARP = 1e-9  # blur, relative to the slowest dynamics, below which "on the boundary" is a fact


def matrix_poles(a: Array, domain: Domain, values: Array | None = None) -> Poles:
    """Classify the eigenvalues of a balanced matrix, allowing for rounding in it."""
    values = (np.linalg.eigvals(a) if values is None else values).astype(complex)
    margin = domain.margin(values)
    scale = float(np.abs(a).max(initial=0.0 if domain.dt is None else 1.0))
    if np.abs(margin).min(initial=np.inf) > CLEAR_OF_BOUNDARY * scale:
        return Poles(values, np.sign(margin).astype(int), np.zeros(len(values)))

    scatter = noise.measure_noise(a, values, np.abs(a), np.linalg.eigvals)
    linked = noise.clusters(values, scatter)
    points = noise.cluster_means(values, linked)
    points = np.where(np.abs(points.imag) <= scatter, points.real, points)
    spread = np.where(linked, np.abs(values - points), 0).max(axis=1)
    error = np.where(linked.sum(axis=1) > 1, np.minimum(scatter, 1e-12 * scale), scatter)

    margin = domain.margin(points)
    near = np.abs(margin) <= error + 8 * EPS * scale
    points[near] = domain.project(points[near])
    side = np.where(near, BOUNDARY, np.sign(margin).astype(int))
    found = Poles(points, side, np.maximum(spread, np.abs(values - points)))
    straddling = ~near & (np.abs(margin) <= spread)
    slowest = np.abs(domain.to_s(points[~near])).min(initial=np.inf) * (domain.dt or 1)
    unsure = straddling | (near & (np.abs(margin) > SHARP * np.maximum(np.abs(points), slowest)))
    if len(split := _integrators(values, domain)[0]) > 1:  # one pole, split by entries of 1e-17
        unsure[split] |= ~near[split]
    if not unsure.any():
        return found
    doubt = (
        f"Rounding hides on which side of {domain.boundary} {listed(points[unsure], domain)} lies."
    )
    return replace(found, doubt=doubt)


def open_loop_poles(a: Array, domain: Domain, values: Array) -> Poles:
    """Put poles of unknown side on the boundary too: an indentation takes in either side."""
    poles = matrix_poles(a, domain, values)
    points = poles.points.copy()
    moved = np.abs(domain.margin(points)) <= poles.blur + NEGLIGIBLE * np.abs(points)
    points[moved] = domain.project(points[moved])
    integrators, place = _integrators(values, domain)
    points[integrators], moved[integrators] = place, True
    blur = poles.blur + np.abs(points - poles.points)
    return Poles(points, np.where(moved, BOUNDARY, poles.side), blur)


def _integrators(values: Array, domain: Domain) -> tuple[Array, float]:
    """Return the indices of the values that only rounding keeps from s = 0 or z = 1, and which."""
    place = 0.0 if domain.dt is None else 1.0
    return np.argsort(np.abs(values - place))[: _count_at_origin(values - place)], place


def _count_at_origin(values: Array) -> int:
    """Count the smallest values that are the roots of s**m plus negligible coefficients."""
    ordered = sorted(values.tolist(), key=abs)
    if not ordered or abs(ordered[0]) > 0.1:
        return 0
    count, coefficients = 0, [1 + 0j]
    for m, value in enumerate(ordered[:MAX_SNAPPED], 1):
        coefficients = [
            x - value * y for x, y in zip([*coefficients, 0], [0, *coefficients], strict=True)
        ]
        if m < len(ordered):
            rest = min(abs(ordered[m]), 1e3)
            limits = [min(NEGLIGIBLE * rest**k, TINY) for k in range(1, m + 1)]
        else:  # with no other root to compare with, take the time unit as the scale, and be strict
            limits = [100 * EPS] * m
        if all(abs(c) <= limit for c, limit in zip(coefficients[1:], limits, strict=True)):
            count = m
    return count


def snap_to_origin(a: Poly) -> Poly:
    """Make exact the roots that only rounding keeps from s = 0."""
    count = _count_at_origin(np.array(roots(a), complex))
    return (0,) * count + a[count:]


def drop_far_zeros(num: Poly, den: Poly, sampled: bool) -> Poly:
    """Drop the leading coefficients of 1e-16 or so that a conversion leaves in a numerator."""
    reach = 1.0 if sampled else max([1.0, *map(abs, roots(den))])
    if len(num) > len(den):
        return num
    sizes = [math.log(abs(x)) + i * math.log(reach) if x else -math.inf for i, x in enumerate(num)]
    negligible = max(sizes, default=0) + math.log(NEGLIGIBLE / 10)
    return poly.trim(
        num[: max((i + 1 for i, size in enumerate(sizes) if size > negligible), default=0)]
    )


def snap_to_unit(a: Poly, point: int, reference: Poly = ()) -> Poly:
    """Make exact the roots that only rounding keeps from z = `point`, which is 1 or -1.

    A converted numerator has errors the size of its denominator's: pass that as `reference`.
    """
    taylor = poly.shift(a, point)
    sizes = poly.shift(poly.add(tuple(map(abs, a)), tuple(map(abs, reference))), 1)
    count = 0
    while count < len(a) - 1 and abs(taylor[count]) << 49 <= sizes[count]:
        count += 1
    if not any(taylor[:count]):
        return a
    # Fast sampling crowds true poles near 1; only a cluster well apart from the rest is rounding.
    distances = [*sorted(map(abs, roots(taylor))), 1.0]
    while count and distances[count - 1] > 0.02 * distances[count]:
        count -= 1
    return poly.shift((0,) * count + taylor[count:], -point)
