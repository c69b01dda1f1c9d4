"""The eigenvalues of a loop at many points at once.

Up to 2×2 they come from the quadratic formula, with the smaller root taken from the determinant
where the two terms cancel. Larger matrices go to LAPACK's QR algorithm, or to `corrector` if a
neighbour's eigenvectors are at hand. Long runs of 4×4 to 7×7 go first to `characteristic`.

Eigenvalues are *repeated* if they coincide for every s, as those of g(s)·I or a Jordan block do.
Rounding scatters an m-fold one by up to EPS^(1/m), so such values are gathered to their mean, which
is accurate, and come out exactly equal.

`points` is (N,), `matrices` and `vectors` are (N, n, n), and `values` is (N, n), in no order.
"""

from __future__ import annotations

from functools import lru_cache

import numpy as np

from nyqwidget.common.arrays import Array, chunks, every, largest, some
from nyqwidget.common.progress import report
from nyqwidget.loci.characteristic import solve_stack
from nyqwidget.loci.corrector import correct
from nyqwidget.systems.rounding import noise
from nyqwidget.systems.system import System

CONTINUED_SIZE = 8  # below this, QR at each point costs less than correcting a neighbour
STACKED_SIZE, STACKED_POINTS = 4, 48  # with less of either, QR is quicker than `solve_stack`
STRIDE = 9  # seeds between QR solutions, so that none is more than four corrections from one
WELL_APART = 1e-2  # of the largest entry: rounding does not open so wide a gap
CANCELLED = 1e-3  # of the larger root: the quadratic formula has then lost three digits
LARGEST_ENTRY = 1e150  # the product of two must still be a float


class NotFinite(OverflowError):
    """The loop overflows on the contour."""


def eigenvalues(matrices: Array) -> Array:
    """Solve a stack of matrices, in closed form up to 2×2."""
    size = matrices.shape[-1]
    if size == 1:
        return matrices[..., 0].astype(complex)
    if size > 2:
        return np.linalg.eigvals(matrices).astype(complex, copy=False)
    a, d = matrices[..., 0, 0], matrices[..., 1, 1]
    mean, cross = (a + d) * 0.5, matrices[..., 0, 1] * matrices[..., 1, 0]
    root = np.sqrt(np.asarray(np.square(a - mean) + cross, complex))
    root = np.where((root * mean.conj()).real < 0, -root, root)
    values = np.empty((*mean.shape, 2), complex)
    values[..., 0], values[..., 1] = mean + root, mean - root
    cancelled = np.abs(values[..., 1]) < CANCELLED * np.abs(values[..., 0])
    if some(cancelled):
        values[cancelled, 1] = (a * d - cross)[cancelled] / values[cancelled, 0]
    return values


def gather(matrices: Array, values: Array, sizes: Array) -> Array:
    """Make equal the eigenvalues that only rounding, in terms of these sizes, tells apart."""
    scatter = noise.measure_noise(matrices, values, sizes, eigenvalues)
    return noise.cluster_means(values, noise.clusters(values, scatter))


@lru_cache(maxsize=8)
def pairs(size: int) -> tuple[Array, ...]:
    return np.triu_indices(size, 1)


def pair_differences(values: Array) -> Array:
    if values.shape[-1] == 2:
        return (values[..., 0] - values[..., 1])[..., None]
    first, second = pairs(values.shape[-1])
    return values.take(first, -1) - values.take(second, -1)


class Spectrum:
    """Solves one loop, and keeps count of the work."""

    def __init__(self, loop: System) -> None:
        self.loop = loop
        self.size = loop.shape[0]
        self.has_repeated: bool | None = False if self.size == 1 else None
        self.solved_directly = self.corrected = 0
        self._suits_stacks = STACKED_SIZE <= self.size < CONTINUED_SIZE

    def __call__(self, points: Array) -> Array:
        return self.solve(points)[0]

    def solve(
        self, points: Array, nearby: Array | None = None, keep_vectors: bool = False
    ) -> tuple[Array, Array | None]:
        """Return eigenvalues, continued from the eigenvectors `nearby` if those are given."""
        keep_vectors &= self.size >= CONTINUED_SIZE
        runs, parts = chunks(len(points), self.size**2), []
        if len(runs) == 1:
            return self._solve(points, nearby, keep_vectors)
        if self.has_repeated is None:  # the first run alone would be no fair sample
            matrices = self.matrices(few := points[_few(len(points))])
            self.has_repeated = self._find_repeated(few, matrices, eigenvalues(matrices))
        for run in runs:
            report(self.solved_directly + self.corrected, len(points) - run.start)
            near = None if nearby is None else nearby[run]
            parts.append(self._solve(points[run], near, keep_vectors))
        values, vectors = zip(*parts, strict=True)
        return np.concatenate(values), None if vectors[0] is None else np.concatenate(vectors)

    def solve_in_order(self, points: Array) -> tuple[Array, Array | None]:
        """Solve points along a path: every few by QR, and each other from the one beside it."""
        if self.size < CONTINUED_SIZE or len(points) < 4 * STRIDE:
            return self.solve(points, keep_vectors=True)
        margin = (len(points) - 1) % STRIDE // 2  # alike at both ends
        first = np.arange(margin, len(points), STRIDE)
        start_values, start_vectors = self.solve(points[first], keep_vectors=True)
        if start_vectors is None:
            return self.solve(points)
        values = np.empty((len(points), self.size), complex)
        vectors = np.empty((len(points), self.size, self.size), complex)
        values[first], vectors[first] = start_values, start_vectors
        known = np.zeros(len(points), bool)
        known[first] = True
        while not known.all():
            after, before = np.append(False, known[:-1]), np.append(known[1:], False)
            rows = np.flatnonzero(~known & (after | before))
            nearby = vectors[np.where(after[rows], rows - 1, rows + 1)]
            values[rows], vectors[rows] = self.solve(points[rows], nearby, keep_vectors=True)
            known[rows] = True
        return values, vectors

    def at_infinity(self) -> Array:
        limit = self.loop.at_infinity[None]
        if _is_triangular(limit[0]):
            return limit[0].diagonal().astype(complex)
        values = eigenvalues(limit)
        if not _well_apart(limit, values):
            values = gather(limit, values, np.abs(limit))
        return values[0]

    def matrices(self, points: Array) -> Array:
        try:
            with np.errstate(all="ignore"):
                matrices = self.loop.evaluate(points)
        except np.linalg.LinAlgError:
            raise NotFinite from None
        if not largest(np.abs(matrices)) < LARGEST_ENTRY:
            raise NotFinite
        return matrices

    def _solve(
        self, points: Array, nearby: Array | None, keep_vectors: bool
    ) -> tuple[Array, Array | None]:
        matrices = self.matrices(points)
        keep_vectors &= not self.has_repeated
        if nearby is None or not keep_vectors:
            self.solved_directly += len(points)
            if keep_vectors:
                values, vectors = np.linalg.eig(matrices)
            else:
                values, vectors = self._eigenvalues(matrices), None
            if self.has_repeated is None:
                few = _few(len(points))
                self.has_repeated = self._find_repeated(points[few], matrices[few], values[few])
            if self.has_repeated:
                return gather(matrices, values, self.loop.term_sizes(points, matrices)), None
            return values, vectors
        values, vectors, failed = correct(matrices, nearby)
        if failures := int(np.count_nonzero(failed)):
            values[failed], vectors[failed] = np.linalg.eig(matrices[failed])
        self.solved_directly += failures
        self.corrected += len(points) - failures
        return values, vectors

    def _eigenvalues(self, matrices: Array) -> Array:
        """Solve a long run as one stack, unless most of the last one had to be left for QR."""
        if not self._suits_stacks or len(matrices) < STACKED_POINTS:
            return eigenvalues(matrices)
        values, failed = solve_stack(matrices)
        if failures := int(np.count_nonzero(failed)):
            values[failed] = eigenvalues(matrices[failed])
        self._suits_stacks = 2 * failures < len(matrices)
        return values

    def _find_repeated(self, points: Array, matrices: Array, values: Array) -> bool:
        if _well_apart(matrices, values):
            return False
        gathered = gather(matrices, values, self.loop.term_sizes(points, matrices))
        return bool((pair_differences(gathered) == 0).any(axis=1).mean() > 0.5)


def _is_triangular(matrix: Array) -> bool:
    if len(matrix) == 1 or not some(matrix):
        return True
    below, above = pairs(len(matrix))
    return not (some(matrix[below, above]) and some(matrix[above, below]))


def _few(count: int) -> slice:
    """Choose four or five points, from end to end."""
    return slice(None, None, max(1, count // 4))


def _well_apart(matrices: Array, values: Array) -> bool:
    """Tell whether any of the matrices has no two eigenvalues close together."""
    return any(
        every(np.abs(pair_differences(row)) > WELL_APART * largest(np.abs(matrix)))
        for matrix, row in zip(matrices, values, strict=True)
    )
