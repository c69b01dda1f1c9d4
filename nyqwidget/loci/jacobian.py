"""Huang's Jacobian algorithm: his (3-10) to (3-12), on f(λ, ω) = det(λI − G)."""

from __future__ import annotations

import numpy as np

from nyqwidget.arrays import Array


class JacobianFlow:
    """The state is one row, λ. Since df/dt = −f, an error dies away as the trace goes on."""

    def start(self, matrix: Array) -> Array:
        return np.linalg.eigvals(matrix)[None]

    def rate(self, state: Array, matrix: Array, slope: Array) -> Array:
        """Return dλ/dt = (−f − ∂f/∂t) / (∂f/∂λ), which is the first row of (3-12).

        By Jacobi's formula the partial derivatives are f tr(R) and −f tr(R G′), with
        R = (λI − G)⁻¹, so f divides out and no polynomial has to be expanded.
        """
        if len(matrix) == 1:
            return slope + matrix - state
        off_the_root = state[0] + 1e-13j * (np.abs(matrix).max() or 1)
        resolvents = np.linalg.inv(off_the_root[:, None, None] * np.eye(len(matrix)) - matrix)
        by_time = resolvents.reshape(len(matrix), -1) @ slope.T.ravel()
        return ((by_time - 1) / resolvents.trace(axis1=1, axis2=2))[None]

    def normalise(self, state: Array) -> Array:
        return state
