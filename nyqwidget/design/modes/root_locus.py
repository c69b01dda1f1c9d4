"""The paths of the closed-loop poles as the gain runs over a range.

A rational loop's are the eigenvalues of its closed loop, at gains that are halved wherever a pole
jumps. With delays, the rightmost roots at a few gains are each followed up and down the range by
Newton's method.
"""

from contextlib import suppress
from typing import NamedTuple

import numpy as np

from nyqwidget.common.arrays import Array
from nyqwidget.common.tolerances import TINY
from nyqwidget.common.turns import WindingUnclear
from nyqwidget.criteria.rational import RationalStudy
from nyqwidget.criteria.study import Study
from nyqwidget.design.case import closed_matrices
from nyqwidget.design.modes.roots import Characteristic, rightmost_box
from nyqwidget.loci.matching import into_branches
from nyqwidget.systems.delays import TooManyTerms
from nyqwidget.systems.feedback import is_well_posed
from nyqwidget.systems.poles import unmatched

FIRST_GAINS, HALVINGS, MOST_GAINS = 48, 14, 600
LONGEST_MOVE = 0.04  # of a pole's size plus the loop's slowest rate, from one gain to the next
MOST_WORK = 3e9  # gains times states³: some seconds
FOLLOWED_GAINS, FOLLOWING_STEPS = 90, 14
ASIDE = 0.02 * np.exp(1j)  # of its size: a start off the real axis lets two roots leave it, or join
LONGEST_FOLLOWED = 0.5  # as for LONGEST_MOVE: farther than this, Newton has found another root


class RootLocus(NamedTuple):
    """Straight pieces, each (M,)."""

    starts: Array
    stops: Array
    gains: Array


def find_root_locus(study: Study, low: float, high: float) -> RootLocus | None:
    """Return None for data, which give no poles."""
    if not study.loop.is_analytic:
        return None
    if isinstance(study, RationalStudy):
        gains, poles = _solved(study, _spread(low, high, FIRST_GAINS))
    else:
        gains, poles = _followed(study, _spread(low, high, FOLLOWED_GAINS))
    is_piece = _moves(study, poles) <= LONGEST_FOLLOWED  # a pole may pass through infinity
    middles = np.broadcast_to(((gains[1:] + gains[:-1]) / 2)[:, None], is_piece.shape)
    return RootLocus(poles[:-1][is_piece], poles[1:][is_piece], middles[is_piece])


def _spread(low: float, high: float, count: int) -> Array:
    """Crowd the gains towards 0, where poles move fastest."""
    roots = np.linspace(np.cbrt(low), np.cbrt(high), count)
    return np.union1d(roots**3, [0.0] if low < 0 < high else [])


def _moves(study: Study, poles: Array) -> Array:
    offsets = np.abs(poles - study.loop.domain.origin)
    rates = np.append(study.rates * (study.loop.domain.dt or 1), study.loop.other_rates)
    sizes = np.minimum(offsets[1:], offsets[:-1]) + (rates.min() if len(rates) else 1.0)
    return np.abs(np.diff(poles, axis=0)) / (sizes + TINY)


def _solved(study: RationalStudy, gains: Array) -> tuple[Array, Array]:
    loop, solved = study.loop, dict[float, Array]()
    realised = loop.realise()
    surplus = realised.modes[unmatched(realised.modes, loop.poles.points)]
    most = max(MOST_WORK / (len(loop.poles.points) ** 3 + 1), FIRST_GAINS // 4)
    wanted = gains[:: int(len(gains) // most) + 1]
    for _ in range(HALVINGS):
        for gain in wanted.tolist():
            if is_well_posed(loop.at_infinity, gain):
                modes = np.linalg.eigvals(closed_matrices(realised, gain)[0]) + 0j
                solved[gain] = modes[unmatched(modes, surplus)]
        gains = np.array(sorted(solved))
        poles = np.array([solved[x] for x in gains.tolist()])
        poles = into_branches(poles) if poles.size else poles
        wanted = ((gains[1:] + gains[:-1]) / 2)[(_moves(study, poles) > LONGEST_MOVE).any(axis=1)]
        if not len(wanted) or len(gains) + len(wanted) > min(most, MOST_GAINS):
            break
    return gains, poles


def _followed(study: Study, gains: Array) -> tuple[Array, Array]:
    gains, paths = gains[gains != 0], []
    for anchor in (0, len(gains) // 2, len(gains) - 1):
        function = Characteristic(study.loop, gains[anchor])
        with suppress(WindingUnclear, TooManyTerms, np.linalg.LinAlgError):
            roots = function.roots_in(rightmost_box(function, None))
            path = np.full((len(gains), np.count_nonzero(roots.imag >= 0)), complex(np.nan, np.nan))
            path[anchor] = roots[roots.imag >= 0]
            for way, end in ((1, len(gains)), (-1, -1)):
                for row in range(anchor + way, end, way):
                    starts = path[row - way] * (1 + ASIDE)
                    found = function._replace(gain=gains[row]).polish(starts, FOLLOWING_STEPS)
                    path[row] = found.real + 1j * np.abs(found.imag)
            paths += [path, path.conj()]
    return gains, np.hstack([np.empty((len(gains), 0), complex), *paths])
