"""What is worked out from (A, B, C) alone, whatever loop they are in.

A slider gives the same plant at every move, so the last few are remembered. They are known by the
bytes of their matrices, so one that the user has changed in place is a new one.

With n states, `a` is (n, n), `b` (n, columns), `c` (rows, n) and `modes` (n,).
"""

from functools import cached_property, lru_cache

import numpy as np

from nyqwidget.common.arrays import Array, largest, some
from nyqwidget.systems.lapack import balance, inverse, solve_modes
from nyqwidget.systems.rounding.uncertainty import entry_sizes

MODAL_CONDITION = 2e3  # the largest entry of the inverse eigenvectors: about three digits lost
CANCELLING = 1e-6  # residues whose sum is less than this, over their sizes, are taken to cancel
DIRECT_STATES = 48  # up to here a solve at each point is affordable, and it keeps more digits
REMEMBERED_ENTRIES = 300_000  # in A and the residues together: 20 MB or so, with all that follows


class Decomposition:
    """The balanced matrices, their modes, and the forms in which they are quick to evaluate."""

    def __init__(self, a: Array, b: Array, c: Array) -> None:
        self.a, scales = balance(a)
        self.modes, self._basis = solve_modes(self.a, with_vectors=True)
        by_row = scales[:, None]
        self.b, self.c = b / by_row, c * scales
        self.sizes = entry_sizes(a, self.modes) * scales / by_row

    @cached_property
    def residues(self) -> Array | None:
        """The partial fractions, (n, rows · columns), unless the modes are nearly dependent."""
        if (rows := inverse(self._basis)) is None:
            return None
        # A pair's columns are parts of one eigenvector. With P swapping them, basis · (I + jP) has
        # the eigenvectors of both, and its inverse is (I − jP) · rows / 2. A real mode stays alone.
        sides = np.sign(self.modes.imag)
        partners, is_paired = np.arange(len(sides)) + sides.astype(int), np.abs(sides)[:, None]
        rows = rows / (1 + is_paired)
        rows = _complex(rows, -is_paired * rows.take(partners, 0))
        if not largest(np.abs(rows)) < MODAL_CONDITION:
            return None
        outputs = self.c.dot(self._basis).T
        outputs = _complex(outputs, is_paired * outputs.take(partners, 0))
        residues = outputs[:, :, None] * rows.dot(self.b)[:, None, :]
        residues = residues.reshape(len(self.a), len(self.c) * self.b.shape[1])
        if len(self.a) > DIRECT_STATES:
            return residues
        # A steep roll-off is a sum of fractions that cancel; solving keeps more of its digits.
        cancelling = np.abs(residues.sum(axis=0)) < CANCELLING * np.abs(residues).sum(axis=0)
        return None if some(cancelling) else residues

    @cached_property
    def schur(self) -> tuple[Array, Array, Array]:
        """A, B and C in a unitary basis that makes A triangular."""
        from scipy.linalg import schur

        triangle, basis = schur(self.a, output="complex")
        return triangle, basis.conj().T @ self.b, self.c @ basis


def _complex(real: Array, imag: Array) -> Array:
    joined = real.astype(complex)
    joined.imag = imag
    return joined


def decompose(a: Array, b: Array, c: Array) -> Decomposition:
    """Decompose real matrices, or recall having done so."""
    if len(a) * (len(a) + len(c) * b.shape[1]) > REMEMBERED_ENTRIES:
        return Decomposition(a, b, c)
    return _remembered(*[(x.shape, np.asarray(x, float).tobytes()) for x in (a, b, c)])


@lru_cache(maxsize=2)  # a plant and a controller
def _remembered(*matrices: tuple[tuple[int, ...], bytes]) -> Decomposition:
    return Decomposition(*[np.frombuffer(data).reshape(shape) for shape, data in matrices])
