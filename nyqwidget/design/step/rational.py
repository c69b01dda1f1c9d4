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
from nyqwidget.systems.lapack import balance
from nyqwidget.systems.poles import unmatched

UNIT, TERMS = 0.5, 15  # the norm of A times a unit, at most; the next term is then below rounding
SLOW = 1e-3  # of its distance from the true poles: a mode that decays no faster is as good as still
CHUNK_VALUES = 4_000_000  # 32 MB of states


class RationalStep:
    def __init__(self, case: Case) -> None:
        open_loop = case.loop.realise()
        a, b, c, self.direct = closed_matrices(open_loop, case.gain)
        a, scales = balance(a)
        b, c, self.dt = b / scales[:, None], c * scales, case.loop.domain.dt
        a, b, self.c = _without_surplus(a, b, c, case, open_loop.modes)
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
    a: Array, b: Array, c: Array, case: Case, opened: Array
) -> tuple[Array, Array, Array]:
    """Drop the realisation's surplus modes that do not decay, for rounding would set them off.

    Each goes with all that rounding has scattered round it, unless a true pole is among those.
    `opened` are the modes of the open loop's realisation.
    """
    loop, poles = case.loop, case.judgement.closed_loop_poles
    if poles is None or len(poles) >= len(opened):
        return a, b, c
    surplus, modes = opened[unmatched(opened, loop.poles.points)], np.linalg.eigvals(a)
    radii = np.abs(surplus[:, None] - poles).min(axis=1, initial=np.inf) / 2
    counts = [(np.abs(surplus[:, None] - x) < radii[:, None]).sum(axis=1) for x in (surplus, modes)]
    is_dropped = (counts[0] == counts[1]) & (loop.domain.margin(surplus) > -SLOW * radii)
    if not is_dropped.any():
        return a, b, c
    from scipy.linalg import schur, solve_sylvester

    centres, radii = surplus[is_dropped], radii[is_dropped]
    a, basis, kept = schur(a, sort=lambda x, y: (np.abs(complex(x, y) - centres) >= radii).all())
    b, c = basis.T @ b, c @ basis
    if kept in (0, len(a)):
        return a[:kept, :kept], b[:kept], c[:, :kept]
    coupling = solve_sylvester(a[:kept, :kept], -a[kept:, kept:], a[:kept, kept:])
    return a[:kept, :kept], b[:kept] + coupling @ b[kept:], c[:, :kept]
