"""The transmission zeros of a loop: where L(s) loses rank, and where its root loci end.

They are the roots of det L times the pole polynomial. An exact loop gives that in integers, and a
delayed one to the search of `roots.py`. For any other, the states that the outputs fix are
eliminated until D can be inverted, as in Emami-Naeini and Van Dooren, "Computation of zeros of
linear multivariable systems", 1982.
"""

from contextlib import suppress

import numpy as np

from nyqwidget.common.arrays import Array
from nyqwidget.common.tolerances import EPS, TINY
from nyqwidget.common.turns import WindingUnclear
from nyqwidget.criteria.rational import RationalStudy
from nyqwidget.criteria.study import Study
from nyqwidget.design.modes.roots import Box, Characteristic
from nyqwidget.exact.roots import RootsNotFound, roots
from nyqwidget.systems.feedback import ExactFeedback
from nyqwidget.systems.lapack import balance
from nyqwidget.systems.poles import unmatched

NO_RANK = 1e4 * EPS  # of the system matrix: a smaller singular value is rounding
SURPLUS = 1e-4  # relative: a zero this near a surplus mode is the realisation's, not the loop's


def transmission_zeros(study: Study, box: Box | None) -> Array | None:
    """Return them, or None if they cannot be had. With delays, they are those in the `box`."""
    if not isinstance(study, RationalStudy):
        with suppress(WindingUnclear):
            return Characteristic(study.loop, 1.0, offset=0).roots_in(box) if box else None
        return None
    if isinstance(study.feedback, ExactFeedback) and study.feedback.is_exact:
        with suppress(RootsNotFound):
            if polynomial := study.feedback.zero_polynomial():
                return np.array(roots(polynomial), complex)
    a, b, c, (d, *_), modes = study.loop.realise()
    zeros = _invariant_zeros(a, b, c, d).tolist()
    for mode in modes[unmatched(modes, study.loop.poles.points)].tolist():
        near = [x for x in zeros if abs(x - mode) <= SURPLUS * (abs(mode) + SURPLUS)]
        if near:
            zeros.remove(min(near, key=lambda x: abs(x - mode)))
    return np.array(zeros, complex)


def _invariant_zeros(a: Array, b: Array, c: Array, d: Array) -> Array:
    if not len(a):
        return np.empty(0, complex)
    a, scales = balance(a)
    b, c, rate = b / scales[:, None], c * scales, np.abs(a).max() or 1.0
    inputs, outputs = (rate / (np.abs(x).max(axis=i) + TINY * rate) for i, x in enumerate((b, c)))
    inputs, outputs = (np.where(x < rate / TINY**0.5, x, 1.0) for x in (inputs, outputs))
    b, c, d = b * inputs, c * outputs[:, None], d * inputs * outputs[:, None]
    least = NO_RANK * len(a) * rate
    for _ in range(2):  # once as it is, and once transposed
        a, c, b, d = (x.T for x in _to_full_row_rank(a, b, c, d, least))
    return np.linalg.eigvals(a - b @ np.linalg.pinv(d) @ c) + 0j if len(a) else np.empty(0, complex)


def _to_full_row_rank(a: Array, b: Array, c: Array, d: Array, least: float) -> list[Array]:
    """An output with no part of the input holds some states at 0. Their rates become outputs."""
    while len(d):
        turn, sizes, _ = np.linalg.svd(d)
        direct = np.count_nonzero(sizes > least)
        c, d = turn.T @ c, (turn.T @ d)[:direct]
        _, sizes, basis = np.linalg.svd(c[direct:])
        c, held = c[:direct], np.count_nonzero(sizes > least)
        if not held:
            break
        a, b, c = basis @ a @ basis.T, basis @ b, c @ basis.T
        c, d = np.vstack([a[:held, held:], c[:, held:]]), np.vstack([b[:held], d])
        a, b = a[held:, held:], b[held:]
    return [a, b, c, d]
