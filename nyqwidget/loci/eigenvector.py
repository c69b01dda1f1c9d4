"""Huang's eigenvector algorithm: his (3-4) to (3-8), with (λ, X, V) as the state."""

from __future__ import annotations

import numpy as np

from nyqwidget.arrays import Array


class EigenvectorFlow:
    """The state's rows are λ, then X, then the conjugate of V; columns are branches."""

    def start(self, matrix: Array) -> Array:
        values, right = np.linalg.eig(matrix)
        return self.normalise(np.vstack([values, right, np.linalg.pinv(right, rcond=1e-15).T]))

    def rate(self, state: Array, matrix: Array, slope: Array) -> Array:
        size = len(matrix)
        values, right, left = state[0], state[1 : size + 1], state[size + 1 :]
        overlaps = (left * right).sum(axis=0)  # ⟨Xᵢ, Vᵢ⟩
        coupling = left.T @ slope @ right  # [j, i] is ⟨G′Xᵢ, Vⱼ⟩
        gaps = values - values[:, None]
        gaps[np.abs(gaps) <= 1e-11 * np.abs(values).max()] = np.inf  # αᵢᵢ = βᵢᵢ = 0, twins too
        mixing = coupling / gaps
        rate = np.empty_like(state)
        rate[0] = coupling.diagonal() / overlaps  # (3-4)
        rate[1 : size + 1] = (right / overlaps) @ mixing  # (3-5), (3-6)
        rate[size + 1 :] = (left / overlaps) @ -mixing.T  # (3-7), (3-8)
        return rate

    def normalise(self, state: Array) -> Array:
        vectors = state[1:].reshape(2, -1, state.shape[1])
        vectors /= np.abs(vectors).max(axis=1, keepdims=True)
        return state
