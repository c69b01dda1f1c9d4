"""Where a stable range of gains ends, and how well that is known.

The loci propose a critical gain. It stands if a direct test finds the loop stable just inside it
and not just outside. If not, bisection finds the end, by geometric means, since gains span decades.
Where rounding in the model hides the verdicts near an end, the tests step away until both are
sure, and that step is reported as the end's error. A range that runs on to gains that cannot be
counted stops there, with an unbounded error.
"""

from __future__ import annotations

import math
from typing import NamedTuple

from nyqwidget.criteria.study import Study
from nyqwidget.criteria.verdict import Verdict

PROMISED = 1e-9  # the relative accuracy of an end, unless a note says otherwise
LOOSER = (1e-6, 1e-3, 1e-1)  # those tried next: few, as each costs two verdicts
UNBOUNDED = math.inf  # the error of an end past which nothing is sure
STEPS_INTO_DOUBT = 4  # halvings that are worth making once rounding has hidden a verdict
MAX_BISECTIONS = 200  # some 55 reach any precision; the rest are for a search down towards 0


class End(NamedTuple):
    gain: float
    error: float = 0.0  # relative; 0 where it is as good as promised


def find_end(study: Study, inside: float, outside: float, cut: float | None, rough: bool) -> End:
    """Find the end between a stable gain and another.

    `cut` is where the loci put it, and `rough` says that it was read off an indentation.
    """
    if cut == 0:
        if study.loop.poles.on_boundary:
            return End(0.0)
        inside, outside = (0.0, outside) if study.is_stable(0.0) else (inside, 0.0)
        cut = None
    if cut is not None and study.rounding_limits_ends:
        if (error := _error_of_end(study, cut, inside, outside)) is not None:
            return End(cut, error)
    elif cut is not None:
        is_improvable = rough and study.precision < PROMISED
        resolution = min(study.resolution, PROMISED) if is_improvable else study.resolution
        step = math.copysign(resolution * cut, outside - inside)
        if abs(cut - inside) > abs(step) and not study.is_stable(cut - step):
            outside = cut - step
        elif abs(outside - cut) > abs(step) and study.is_stable(cut + step):
            inside = cut + step
        else:
            return End(cut)
    if not study.can_count(outside):
        outside = _last_counted(study, inside, outside)
        if study.is_stable(outside):
            return End(outside, UNBOUNDED)
    end = _bisect(study, inside, outside)
    if not study.loop.is_analytic:  # data may give out long before the crossing
        beyond = end + math.copysign(study.resolution * end, outside - inside)
        return End(end, 0.0 if study.verdict_at(beyond) is Verdict.UNSTABLE else UNBOUNDED)
    if not (study.rounding_limits_ends and end):
        return End(end)
    error = _error_of_end(study, end, inside, outside)
    return End(end, UNBOUNDED if error is None else error)


def _error_of_end(study: Study, end: float, inside: float, outside: float) -> float | None:
    """Step away until the loop is surely stable on one side and surely unstable on the other.

    Returns None if the end is elsewhere. For a converted model, which has no more digits to find,
    a small disagreement between the loci and the poles is the error.
    """
    inner = outer = Verdict.INCONCLUSIVE
    for error in (PROMISED, *LOOSER):
        step = math.copysign(error * end, outside - inside)
        if inner is not Verdict.STABLE:
            is_nearer = abs(step) < abs(end - inside)
            inner = study.verdict_at(end - step) if is_nearer else Verdict.STABLE
        if study.loop.is_converted and inner is not Verdict.STABLE:
            continue  # whatever the other side says
        if outer is not Verdict.UNSTABLE:
            outer = study.verdict_at(end + step if abs(step) < abs(outside - end) else outside)
        if inner is Verdict.STABLE and outer is Verdict.UNSTABLE:
            return 0.0 if error == PROMISED else error
        if (inner is Verdict.UNSTABLE or outer is Verdict.STABLE) and not study.loop.is_converted:
            return None
    return UNBOUNDED if inner is Verdict.STABLE and outer is not Verdict.STABLE else None


def _last_counted(study: Study, inside: float, outside: float) -> float:
    """Make no verdicts on the way, for those just short of the limit are the slowest."""
    for _ in range(MAX_BISECTIONS):
        if abs(outside - inside) <= PROMISED * abs(inside):
            break
        middle = (inside + outside) / 2
        inside, outside = (middle, outside) if study.can_count(middle) else (inside, middle)
    return inside


def _bisect(study: Study, inside: float, outside: float) -> float:
    steps = MAX_BISECTIONS
    while steps := steps - 1:
        small, large = sorted((inside, outside), key=abs)
        if abs(large - small) <= study.precision * abs(large):
            break
        mean = math.copysign(math.sqrt(abs(small)) * math.sqrt(abs(large)), large)
        middle = mean if small else large / 16
        verdict = study.verdict_at(middle)
        inside, outside = (middle, outside) if verdict is Verdict.STABLE else (inside, middle)
        if study.rounding_limits_ends and verdict is Verdict.INCONCLUSIVE:
            steps = min(steps, STEPS_INTO_DOUBT + 1)
    return inside
