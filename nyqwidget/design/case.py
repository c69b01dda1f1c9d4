"""One loop at one gain, with the evidence for its verdict: what all that follows starts from."""

from typing import NamedTuple

import numpy as np

from nyqwidget.common.arrays import Array
from nyqwidget.criteria.study import Study
from nyqwidget.criteria.verdict import Judgement
from nyqwidget.systems.realisation import Realisation
from nyqwidget.systems.system import System


class Case(NamedTuple):
    study: Study
    judgement: Judgement
    gain: float

    @property
    def loop(self) -> System:
        return self.study.loop


def sensitivity_at(loop: System, gain: float, points: Array) -> Array:
    """Return S = (I + gain · L)⁻¹ at (N,) points, and NaN where L or S has a pole."""
    identity = np.eye(loop.shape[0])
    with np.errstate(all="ignore"):
        matrices = identity + gain * loop.evaluate(points)
        is_pole = ~np.isfinite(np.linalg.slogdet(matrices)[1])
    matrices[is_pole] = identity
    inverses = np.linalg.inv(matrices)
    inverses[is_pole] = np.nan
    return inverses


def closed_matrices(open_loop: Realisation, gain: float) -> tuple[Array, Array, Array, Array]:
    """Return (A, B, C, D) from reference to output, of a rational loop that is well posed."""
    a, b, c, (d, *_), _ = open_loop
    direct = np.linalg.inv(np.eye(len(d)) + gain * d)
    return a - gain * b @ direct @ c, b @ direct, gain * direct @ c, gain * direct @ d
