"""LAPACK's routines for one real matrix.

A small matrix goes straight to scipy's, as numpy's checks and conversions would take longer than
the work. A large one goes to numpy's: each library has its own threads, and they slow each other
severalfold if both are woken.

`a` is (n, n), and its eigenvalues, the `modes`, are (n,) and complex.
"""

from functools import cache
from typing import Any

import numpy as np

from nyqwidget.common.arrays import Array, every

SMALL = 32  # rows: up to here LAPACK uses no threads
WORKSPACE = 130  # floats a row: as numpy allows, so that both find the eigenvectors in one way


@cache
def _routines() -> Any:
    """Load them on first use: that is slow, and a typed loop seldom needs them."""
    from scipy.linalg import lapack

    return lapack


def balance(a: Array) -> tuple[Array, Array]:
    """Return `a` with its states rescaled to even out rows and columns, and the scales.

    The scales are powers of 2, so nothing is rounded. See Parlett and Reinsch, "Balancing a matrix
    for calculation of eigenvalues and eigenvectors", 1969.
    """
    if not len(a):
        return a, np.ones(0)
    balanced, _, _, scales, _ = _routines().dgebal(a, scale=1)
    return balanced, scales


def solve_modes(a: Array, with_vectors: bool = False) -> tuple[Array, Array]:
    """Return the modes, and if asked a real basis of eigenvectors.

    A complex pair stands together, the upper mode first. Its two columns are the real and the
    imaginary part of that mode's eigenvector.
    """
    if 0 < len(a) <= SMALL and every(np.isfinite(a)):
        modes = np.empty(len(a), complex)
        modes.real, modes.imag, _, basis, failure = _routines().dgeev(
            a, compute_vl=False, compute_vr=with_vectors, lwork=WORKSPACE * len(a)
        )
        if not failure:
            return modes, basis
    if not with_vectors:
        return np.linalg.eigvals(a).astype(complex), a[:0]
    modes, vectors = np.linalg.eig(a)
    return modes.astype(complex), np.where(modes.imag < 0, -vectors.imag, vectors.real)


def inverse(a: Array) -> Array | None:
    """Return the inverse, or None if there is none."""
    if 0 < len(a) <= SMALL:
        factors, pivots, is_singular = _routines().dgetrf(a)
        return None if is_singular else _routines().dgetri(factors, pivots)[0]
    try:
        return np.linalg.inv(a)
    except np.linalg.LinAlgError:
        return None
