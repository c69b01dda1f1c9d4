"""A system given as (A, B, C, D). Every state counts, hidden or not.

C (sI − A)⁻¹ B + D is evaluated in the quickest of three ways that keeps its digits. With
well-conditioned eigenvectors it is a sum of partial fractions, one matrix product for all points.
Otherwise a small model is solved at each point, and a large one is first brought to triangular
Schur form, so that a point costs O(n²) an input in place of O(n³). Laub does likewise with the
Hessenberg form in "Efficient multivariable frequency response computations", 1981.

With n states, `a` is (n, n), `b` (n, columns), `c` (rows, n) and `modes` (n,).
"""

from collections.abc import Iterator

import numpy as np

from nyqwidget.common.arrays import Array, some
from nyqwidget.systems.context import Context
from nyqwidget.systems.decomposition import DIRECT_STATES, decompose
from nyqwidget.systems.poles import Poles
from nyqwidget.systems.realisation import Realisation
from nyqwidget.systems.rounding.evidence import Evidence
from nyqwidget.systems.rounding.rule import moved_notes, settle_eigenvalues
from nyqwidget.systems.system import System

ADVICE = "A basis that keeps fast and slow states apart, or exact text, would settle it."
CHUNK_VALUES = 2_000_000  # 32 MB: back substitution pays Python's overhead for each state and chunk
TERM_ALLOWANCE = 3  # an empirical factor for the rounding that the terms carry before their sum


class StateSpace(System):
    def __init__(self, a: Array, b: Array, c: Array, d: Array, context: Context) -> None:
        self._known = known = decompose(a, b, c)
        self.a, self.b, self.c, self.d, self.modes = known.a, known.b, known.c, d, known.modes
        self.shape, self.at_infinity = (d.shape[0], d.shape[1]), d
        self.domain, self.context = context.domain, context

    def find_poles(self) -> Poles:
        evidence = Evidence(self.domain, self.context)
        settled = settle_eigenvalues(self.a, self._known.sizes, self.modes, evidence)
        poles = settled.poles(self.domain, ADVICE)
        return poles if poles.doubt else poles.with_notes(moved_notes(poles, self.domain))

    def realise(self) -> Realisation:
        return Realisation(self.a, self.b, self.c, [self.d], self.poles.points)

    def evaluate(self, points: Array) -> Array:
        if (residues := self._known.residues) is None:
            return np.concatenate([c @ states for c, states in self._solve(points)]) + self.d
        values = np.reciprocal(points[:, None] - self.modes).dot(residues)
        if some(self.d):
            values += self.d.ravel()
        return values.reshape(len(points), *self.shape)

    def term_sizes(self, points: Array, values: Array) -> Array:
        if (residues := self._known.residues) is None:
            sizes = np.concatenate([np.abs(c) @ np.abs(x) for c, x in self._solve(points)])
        else:
            sizes = (1 / np.abs(points[:, None] - self.modes)) @ np.abs(residues)
        return TERM_ALLOWANCE * (sizes.reshape(values.shape) + np.abs(self.d))

    def _solve(self, points: Array) -> Iterator[tuple[Array, Array]]:
        """Yield the output matrix and the states' (N, n, columns) response, in chunks."""
        width = len(self.a) * max(min(len(self.a), DIRECT_STATES), self.shape[1])
        for chunk in np.array_split(points, 1 + len(points) * width // CHUNK_VALUES):
            if len(self.a) > DIRECT_STATES:
                yield self._solve_triangular(chunk)
            else:
                shifted = chunk[:, None, None] * np.eye(len(self.a)) - self.a
                yield self.c, np.linalg.solve(shifted, self.b[None])

    def _solve_triangular(self, points: Array) -> tuple[Array, Array]:
        """Substitute backwards, at all points at once."""
        triangle, b, c = self._known.schur
        states = np.empty((len(triangle), len(points), self.shape[1]), complex)
        flat = states.reshape(len(triangle), -1)
        for k in reversed(range(len(triangle))):
            coupled = (triangle[k, k + 1 :] @ flat[k + 1 :]).reshape(states.shape[1:])
            states[k] = (b[k] + coupled) / (points - triangle[k, k])[:, None]
        return c, states.transpose(1, 0, 2)
