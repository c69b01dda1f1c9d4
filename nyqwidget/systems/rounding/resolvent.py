"""Whether a large matrix needs shaking at all. A shake solves it twice more, which is slow.

No change E smaller than 1/‖(A − pI)⁻¹‖ can give A + E an eigenvalue at p. So one factorisation at
the point p of the boundary beside a pole shows that a shake would leave that pole far from it,
whatever its multiplicity. See Trefethen and Embree, *Spectra and Pseudospectra*, 2005.

`a` and the `sizes` of its entries are (n, n); its eigenvalues, `values`, are (n,).
"""

import numpy as np

from nyqwidget.common.arrays import Array
from nyqwidget.systems.domain import Domain
from nyqwidget.systems.rounding.noise import SHAKE, patterns

FEWEST_STATES = 32  # a smaller matrix is as quickly shaken
MOST_POINTS = 12  # of the boundary: more factorisations cost as much as the shakes
# A shake over the least change that reaches the boundary. The norm is only estimated, and an m-fold
# pole moves by the m-th root of this, times its margin: a tenth, if it is sixfold.
HARMLESS = 1e-6
PROBES = 4  # vectors that estimate the norm: one alone might miss its direction
DISTINCT = 1e-3  # of a pole's size: nearer poles may be one, and only a shake can gather them


def is_unshakeable(a: Array, sizes: Array, values: Array, is_near: Array, domain: Domain) -> bool:
    """Tell that no shake would gather any poles, or matter to those that are near the boundary."""
    if len(a) < FEWEST_STATES:
        return False
    upper = np.where(values.imag < 0, values.conj(), values)  # a mirror image fares alike
    points = set(domain.along(upper[is_near], np.zeros(1)).tolist())
    is_close = np.abs(values[:, None] - values) <= DISTINCT * np.abs(values - domain.origin)
    if len(points) > MOST_POINTS or np.count_nonzero(is_close) > len(values):
        return False
    # The inverse takes a vector of irregular entries, each about 1, to one as long as its norm.
    probes = patterns(len(a))[0, :, :PROBES].real
    shake = SHAKE * np.linalg.norm(sizes)
    for point in points:
        shifted = a - (point if point.imag else point.real) * np.eye(len(a))
        try:
            stretched = np.linalg.solve(shifted, probes)
        except np.linalg.LinAlgError:
            return False
        if not shake * np.abs(stretched).sum(axis=0).max() < HARMLESS:
            return False
    return True
