"""The step response of a rational loop, at any times, with no error but rounding.

With the step as further states, the motion is one matrix exponential. Each time is written in
binary, in units of a step that is short beside the fastest pole. Taylor's series covers what is
left below one unit, and each squaring of the unit's exponential covers one binary digit, for all
times at once. The squarings carry exp(X) − I, so that a slow pole beside a fast one is not rounded
away. A sampled loop is the same, with its own matrix as the unit. See Moler and Van Loan, "Nineteen
dubious ways to compute the exponential of a matrix, twenty-five years later", 2003.

`t` is (N,), and the response (N, outputs, references).
"""

import math

import numpy as np

from nyqwidget.common.arrays import Array, chunks, largest
from nyqwidget.common.tolerances import FINEST, SAME_VALUE
from nyqwidget.design.case import Case, closed_matrices
from nyqwidget.systems.domain import Domain
from nyqwidget.systems.lapack import balance

UNIT, TERMS = 0.5, 15  # the norm of A times a unit, at most; the next term is then below rounding
CLEARLY = 1e-6  # of its size: rounding does not move a repeated pole so far past the boundary
CHUNK_VALUES = 4_000_000  # 32 MB of states


class RationalStep:
    def __init__(self, case: Case) -> None:
        a, b, c, self.direct = closed_matrices(case.loop, case.gain)
        a, scales = balance(a)
        b, c, self.dt = b / scales[:, None], c * scales, case.loop.domain.dt
        poles = case.judgement.closed_loop_poles
        if poles is not None and len(poles) < len(a):
            a, b, c = _without_surplus(a, b, c, poles, case.loop.domain)
        self.c = c
        if self.dt is None:
            norm = largest(np.abs(a).sum(axis=0)) or 1.0
            self.unit = 2.0 ** math.floor(math.log2(UNIT / norm))
            terms = [np.hstack([a, b]) * self.unit]
            for k in range(2, TERMS + 1):
                terms.append(a @ terms[-1] * (self.unit / k))
            self._series, change = np.array(terms)[:, :, len(a) :], np.sum(terms, axis=0)
        else:
            self.unit, change = self.dt, np.hstack([a - np.eye(len(a)), b])
            self._series = np.zeros((TERMS, *b.shape))
        # Over each power of two of units, x changes by this times (x, step).
        self._changes = [change]

    def __call__(self, t: Array) -> Array:
        runs = chunks(len(t), self._series[0].size + 1, CHUNK_VALUES)
        with np.errstate(all="ignore"):
            return np.concatenate([self._at(t[run] / self.unit) for run in runs])

    def _at(self, units: Array) -> Array:
        whole = np.floor(units if self.dt is None else units * (1 + FINEST) + SAME_VALUE)
        _, states, references = self._series.shape
        powers = np.vander(units - whole, TERMS + 1, increasing=True)[:, 1:]
        x = np.tensordot(powers, self._series.swapaxes(1, 2), 1)  # (N, references, states)
        for digit in range(math.frexp(largest(whole))[1]):
            if digit == len(self._changes):
                last = self._changes[-1]
                self._changes.append(2 * last + last[:, :states] @ last)
            change, rows = self._changes[digit].T, np.flatnonzero(whole // 2.0**digit % 2)
            before = x[rows]
            moved = before.reshape(len(rows) * references, states) @ change[:states]
            x[rows] = before + moved.reshape(before.shape) + change[states:]
        return np.tensordot(x, self.c.T, 1).swapaxes(1, 2) + self.direct


def _without_surplus(
    a: Array, b: Array, c: Array, poles: Array, domain: Domain
) -> tuple[Array, Array, Array]:
    """Drop the modes that outgrow every true pole: rounding alone would set them off."""
    true = largest(domain.margin(poles))
    modes = np.linalg.eigvals(a)
    margins = domain.margin(modes)
    margins = margins[margins > true + CLEARLY * largest(np.abs(modes))]
    if not len(margins):
        return a, b, c
    from scipy.linalg import schur, solve_sylvester

    cut = (true + margins.min()) / 2
    a, basis, kept = schur(a, sort=lambda x, y: domain.margin(np.array(complex(x, y))) < cut)
    b, c = basis.T @ b, c @ basis
    if not kept:
        return a[:0, :0], b[:0], c[:, :0]
    coupling = solve_sylvester(a[:kept, :kept], -a[kept:, kept:], a[:kept, kept:])
    return a[:kept, :kept], b[:kept] + coupling @ b[kept:], c[:, :kept]
