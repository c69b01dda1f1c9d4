"""Continue eigenvectors from a neighbouring frequency, for many points at once.

With X the neighbour's eigenvectors, M = X⁻¹GX is nearly diagonal, and X ← X(I + E) with
Eᵢⱼ = Mᵢⱼ / (Mⱼⱼ − Mᵢᵢ). The first pass is an Euler step of Huang's (3-4) to (3-6), the predictor;
later passes are Newton's method, the corrector.

`matrices` and `vectors` are (N, n, n), an eigenvector to a column; the eigenvalues are (N, n).

Source: Huang, "Continuation Methods for Stability Analysis of Multivariable Feedback Systems"
(1976).
"""

from __future__ import annotations

import numpy as np

from nyqwidget.common.arrays import Array, every, some

MAX_PASSES = 7  # Newton's method is done well before this if it converges at all
CONVERGED = 1e-3  # the largest Eᵢⱼ: an eigenvalue then errs by about its cube, times the gap
STRONG = 0.2  # past this Eᵢⱼ, first order is a poor guess for a pair of branches
DIVERGING = 50.0  # past this the neighbour is no help, and QR is cheaper than more passes


def correct(matrices: Array, vectors: Array) -> tuple[Array, Array, Array]:
    """Return eigenvalues, eigenvectors, and a mask of the points that need QR instead."""
    count, size, _ = matrices.shape
    values, vectors = np.empty((count, size), complex), vectors.copy()
    failed, active, basis = np.ones(count, bool), np.arange(count), vectors
    with np.errstate(all="ignore"):
        for _ in range(MAX_PASSES):
            try:
                nearly_diagonal = np.linalg.solve(basis, matrices @ basis)
            except np.linalg.LinAlgError:
                break
            estimates = _diagonals(nearly_diagonal).copy()
            gaps = estimates[:, None, :] - estimates[:, :, None]
            mixing = np.divide(nearly_diagonal, gaps, out=gaps)
            _diagonals(mixing)[:] = 0
            largest = np.abs(mixing.view(float)).reshape(len(mixing), -1).max(axis=1)
            if some(largest > STRONG):
                _solve_pairs(mixing)
            _diagonals(mixing)[:] = 1
            basis = basis @ mixing
            if some(done := largest < CONVERGED):
                # The diagonal of M(I + E) is the estimate with its second-order term.
                finished = active[done]
                values[finished] = np.einsum("pjk,pkj->pj", nearly_diagonal, mixing)[done]
                vectors[finished], failed[finished] = basis[done], False
            if not every(going := ~done & (largest < DIVERGING)):
                active, basis, matrices = active[going], basis[going], matrices[going]
            if not len(active):
                break
    return values, vectors, failed


def _diagonals(matrices: Array) -> Array:
    """Return the diagonals of a contiguous stack, as a view that can be written to."""
    return matrices.reshape(len(matrices), -1)[:, :: matrices.shape[1] + 1]


def _solve_pairs(mixing: Array) -> None:
    """Where two branches mix strongly, use the exact eigenvectors of their 2×2 block."""
    product = mixing * mixing.transpose(0, 2, 1)
    strong = np.abs(product) > STRONG**2
    mixing[strong] *= 2 / (1 + np.sqrt(1 - 4 * product[strong]))
