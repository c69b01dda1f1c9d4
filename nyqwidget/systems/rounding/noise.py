"""Eigenvalues that rounding has scattered: measure the scatter, and gather them again.

A Jordan block of size m scatters its eigenvalue by about EPS**(1/m), yet the mean stays accurate.
To *shake* a matrix is to move its entries a little more than rounding does. How far the eigenvalues
then move shows which belong together, with no need to know the Jordan form. For such experiments,
see Chaitin-Chatelin and Frayssé, *Lectures on Finite Precision Computations*, 1996.

Matrices and the sizes of their entries are (..., n, n); eigenvalues and their noise are (..., n).
"""

from collections.abc import Callable, Iterable
from functools import lru_cache

import numpy as np

from nyqwidget.common.arrays import Array

SHAKE = 1e-14  # of each entry: about 50 EPS, so that a shake outweighs the solver's own error
# Eigenvalues within this many times their noise are linked. Neighbours in a split pole lie up to
# two radii apart, and a shake moves them by about a radius or more.
LINK = 3.0
SCRAMBLER = 7919.0  # any large number: the fractional parts of its products with roots look random


def measure_noise(
    matrices: Array, values: Array, sizes: Array, solve: Callable[[Array], Array]
) -> Array:
    """Return how far each eigenvalue moves when entries move by SHAKE times `sizes`."""
    return displacement(values, map(solve, shake(matrices, sizes)))


def shake(matrices: Array, sizes: Array) -> list[Array]:
    """Return copies whose entries have moved by up to SHAKE times `sizes`."""
    return [
        matrices + SHAKE * sizes * (pattern if matrices.dtype.kind == "c" else pattern.real)
        for pattern in patterns(matrices.shape[-1])
    ]


def displacement(values: Array, shaken: Iterable[Array]) -> Array:
    """Return each value's distance from the nearest of a shaken set, in the worst of the sets."""
    noise = np.zeros(values.shape)
    for others in shaken:
        moved = np.abs(values[..., :, None] - others[..., None, :]).min(axis=-1, initial=np.inf)
        noise = np.maximum(noise, moved)
    return noise


def offsets(values: Array, point: complex, count: int) -> Array:
    """Return where the `count` values nearest to a point lie, as seen from it."""
    return values[np.argsort(np.abs(values - point))[:count]] - point


def clusters(values: Array, noise: Array) -> Array:
    """Return (..., n, n) booleans: which eigenvalues only noise tells apart."""
    distance = np.abs(values[..., :, None] - values[..., None, :])
    reach = LINK * noise + SHAKE * np.abs(values)
    linked = distance <= np.maximum(reach[..., :, None], reach[..., None, :])
    while np.count_nonzero(linked) > values.size:  # link the neighbours of neighbours
        weights = linked.astype(np.float32)
        wider = weights @ weights > 0
        if np.array_equal(wider, linked):
            break
        linked = wider
    return linked


def cluster_means(values: Array, linked: Array) -> Array:
    """Replace each eigenvalue by its cluster's mean, equal to the last bit within a cluster."""
    return np.where(linked, values[..., None, :], 0).sum(axis=-1) / linked.sum(axis=-1)


@lru_cache(maxsize=8)
def patterns(size: int) -> Array:
    """Return two fixed shakes, (2, size, size) of modulus 1, so that results repeat."""
    index = np.arange(1.0, 2 * size * size + 1).reshape(2, size, size)
    return np.exp(2j * np.pi * np.modf(np.sqrt(index + 0.5) * SCRAMBLER)[0])
