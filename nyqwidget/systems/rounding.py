"""Recover the poles that were meant from numbers that carry rounding."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from nyqwidget.arrays import EPS, Array
from nyqwidget.systems import noise
from nyqwidget.systems.domain import Domain
from nyqwidget.systems.exact import polynomial as poly
from nyqwidget.systems.exact.polynomial import Poly
from nyqwidget.systems.exact.roots import roots
from nyqwidget.systems.poles import BOUNDARY, Poles, listed

NEGLIGIBLE = 1e-13
CLEAR_OF_BOUNDARY = 1e-2  # even an eightfold pole scatters less, relative to the matrix
MAX_SNAPPED = 6
SHARP = 1e-9  # blur, relative to the slowest dynamics, below which "on the boundary" is a fact


def matrix_poles(a: Array, domain: Domain, values: Array | None = None) -> Poles:
    """Classify the eigenvalues of a balanced matrix, allowing for rounding in it."""
    values = (np.linalg.eigvals(a) if values is None else values).astype(complex)
    margin = domain.margin(values)
    scale = float(np.abs(a).max(initial=0.0 if domain.dt is None else 1.0))
    if np.abs(margin).min(initial=np.inf) > max(CLEAR_OF_BOUNDARY * scale, NEGLIGIBLE):
        return Poles(values, np.sign(margin).astype(int), np.zeros(len(values)))

    scatter = noise.measure_noise(a, values, np.abs(a), np.linalg.eigvals)
    linked = noise.clusters(values, scatter)
    points = noise.cluster_means(values, linked)
    points = np.where(np.abs(points.imag) <= scatter, points.real, points)
    spread = np.where(linked, np.abs(values - points), 0).max(axis=1)
    error = np.where(linked.sum(axis=1) > 1, np.minimum(scatter, 1e-12 * scale), scatter)
    if domain.dt is None:
        at_origin = np.argsort(np.abs(values))[: _count_at_origin(values)]
        points[at_origin] = 0
        spread[at_origin] = np.abs(values[at_origin]).max(initial=0)

    margin = domain.margin(points)
    near = np.abs(margin) <= error + 8 * EPS * scale
    points[near] = domain.project(points[near])
    side = np.where(near, BOUNDARY, np.sign(margin).astype(int))
    found = Poles(points, side, np.maximum(spread, np.abs(values - points)))
    straddling = ~near & (np.abs(margin) <= spread)
    slowest = np.abs(domain.to_s(points[~near])).min(initial=np.inf) * (domain.dt or 1)
    unsure = straddling | (near & (np.abs(margin) > SHARP * np.maximum(np.abs(points), slowest)))
    if not unsure.any():
        return found
    doubt = f"Rounding hides on which side of {domain.boundary} {listed(points[unsure], domain)} lies."
    return replace(found, doubt=doubt)


def enclose_straddlers(poles: Poles, domain: Domain) -> Poles:
    """Put open-loop poles of unknown side on the boundary: an indentation takes in either side."""
    margin = np.abs(domain.margin(poles.points))
    moved = (margin <= poles.blur) & (poles.side != BOUNDARY)
    points = poles.points.copy()
    points[moved] = domain.project(points[moved])
    return Poles(points, np.where(moved, BOUNDARY, poles.side), poles.blur + moved * margin)


def _count_at_origin(values: Array) -> int:
    """Count the smallest values that are the roots of s**m plus negligible coefficients."""
    ordered = sorted(values.tolist(), key=abs)
    count, coefficients = 0, [1 + 0j]
    for m, value in enumerate(ordered[:MAX_SNAPPED], 1):
        coefficients = [x - value * y for x, y in zip([*coefficients, 0], [0, *coefficients], strict=True)]
        rest = abs(ordered[m]) if m < len(ordered) else 1.0
        if rest and all(abs(c) <= NEGLIGIBLE * rest**k for k, c in enumerate(coefficients) if k):
            # With nothing to compare with, only a lone value counts: 1/(s² + 1e-14) is a slow loop.
            if m < len(ordered) or abs(value) <= NEGLIGIBLE:
                count = m
    return count


def snap_to_origin(a: Poly) -> Poly:
    """Make exact the roots that only rounding keeps from s = 0."""
    count = _count_at_origin(np.array(roots(a), complex))
    return (0,) * count + a[count:]


def snap_to_unit(a: Poly, point: int, reference: Poly = ()) -> Poly:
    """Make exact the roots that only rounding keeps from z = `point`, which is 1 or -1.

    A numerator from a conversion has errors the size of its denominator's: pass that as `reference`.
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
