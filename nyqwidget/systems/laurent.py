"""A pole's multiplicity from samples on a circle round it: Barman and Katzenelson's Δ.

Δ is the rank of the block Hankel matrix of Laurent coefficients. It serves where exact algebra
cannot: with delays, and with coefficients that carry rounding.
"""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from nyqwidget.arrays import Array
from nyqwidget.systems.winding import CIRCLE


def multiplicity(values: Array, sizes: Array, order: int, noise: float) -> tuple[int, bool]:
    """Return Δ from `values` on CIRCLE, and whether the rank was clear-cut.

    `order` bounds the pole's order; errors are up to `noise` times `sizes`.
    """
    weights = CIRCLE ** np.arange(1, order + 1)[:, None] / len(CIRCLE)
    laurent = np.tensordot(weights, values, 1)
    errors = np.broadcast_to(sizes.max(axis=0), laurent.shape)
    hankel, errors = _block_hankel(laurent), _block_hankel(errors)
    # Scale rows and columns to even out the errors; rank does not change.
    for axis in (0, 1):
        scale = errors.max(axis=axis, keepdims=True)
        scale[scale == 0] = 1
        hankel, errors = hankel / scale, errors / scale
    strengths = np.linalg.svd(hankel, compute_uv=False)
    rank = int(np.count_nonzero(strengths > noise))
    return rank, rank == np.count_nonzero(strengths > 100 * noise)


def _block_hankel(blocks: Array) -> Array:
    padded = np.concatenate([blocks, np.zeros_like(blocks)])
    order = len(blocks)
    return np.block([[padded[i + j] for j in range(order)] for i in range(order)])


def across_removable(
    evaluate: Callable[[Array], Array], points: Array, centre: complex, radius: float
) -> Array:
    """Evaluate near a removable singularity, by Cauchy's formula on a circle clear of it."""
    weights = CIRCLE / (CIRCLE - ((points - centre) / radius)[:, None])
    weights /= weights.sum(axis=1, keepdims=True)
    return np.tensordot(weights, evaluate(centre + radius * CIRCLE), 1)
