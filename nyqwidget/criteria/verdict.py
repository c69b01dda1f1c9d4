"""The five verdicts, and the evidence that goes with one."""

from __future__ import annotations

from collections.abc import Sequence
from enum import StrEnum
from typing import NamedTuple

from nyqwidget.common.arrays import Array
from nyqwidget.loci.trace import Trace

Ranges = Sequence[tuple[float, float]]


class Verdict(StrEnum):
    """What the loci say about the closed loop. Each member is also its string.

    Attributes
    ----------
    STABLE : "stable"
        −1 is on no locus, and Z = 0.
    UNSTABLE : "unstable"
        A closed-loop pole is strictly in the unstable region.
    MARGINAL : "marginal"
        None is, but one is on the boundary. This is not stable.
    ILL_POSED : "ill-posed"
        det(I + L(∞)) = 0, so the closed loop is not proper.
    INCONCLUSIVE : "inconclusive"
        The evidence does not settle it. The result's notes say why.

    Examples
    --------
    >>> import nyqwidget as nq
    >>> verdict = nq.analyze("8/(s+1)^3").verdict
    >>> verdict is nq.Verdict.MARGINAL, verdict == "marginal"
    (True, True)
    """

    STABLE = "stable"
    UNSTABLE = "unstable"
    MARGINAL = "marginal"
    ILL_POSED = "ill-posed"
    INCONCLUSIVE = "inconclusive"

    def __repr__(self) -> str:
        return repr(self.value)


def verdict_from(unstable: int, on_boundary: int) -> Verdict:
    if unstable:
        return Verdict.UNSTABLE
    return Verdict.MARGINAL if on_boundary else Verdict.STABLE


class Judgement(NamedTuple):
    """A verdict at one gain, with the trace that it was counted from."""

    verdict: Verdict
    trace: Trace
    encirclements: int | None = None
    closed_loop_unstable: int | None = None
    notes: tuple[str, ...] = ()
    closed_loop_poles: Array | None = None


class StableGains(NamedTuple):
    """The verdicts over all gains."""

    ranges: Ranges
    is_complete: bool  # no gain of ordinary size was left unsettled
    notes: tuple[str, ...] = ()
