"""The poles of a matrix with delays or rounded coefficients, where exact algebra would mislead.

Every root of a denominator is a candidate. Roots that only rounding tells apart are gathered,
and the Laurent coefficients round each group say how many poles it really holds.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from nyqwidget.arrays import Array
from nyqwidget.systems import laurent, noise, winding
from nyqwidget.systems.divisors import divisor_zeros
from nyqwidget.systems.domain import Domain
from nyqwidget.systems.exact.entry import Rows
from nyqwidget.systems.exact.mcmillan import in_one_line
from nyqwidget.systems.exact.polynomial import Poly
from nyqwidget.systems.exact.roots import roots
from nyqwidget.systems.poles import BOUNDARY, STABLE, Poles, classify, listed

EXACT_NOISE, ROUNDED_NOISE = 1e-13, 3e-11
ROOT_SHAKE = 2e-15
MAX_ORDER = 16
SUSPECT = 1e-7


class Candidate(NamedTuple):
    point: complex
    blur: float
    radius: float  # of a circle that holds this group and keeps well clear of the others
    order: int  # the most that any one entry can have
    members: Array  # the roots of that entry
    certain: bool  # nothing can cancel or share it, so `order` is its multiplicity


class _Root(NamedTuple):
    point: complex
    error: float
    place: tuple[int, int]
    term: int  # -1 for a zero of a divisor


def find_candidates(rows: Rows, domain: Domain, rounded: bool, delay: float) -> list[Candidate]:
    found = _denominator_roots(rows, rounded, delay)
    if not found:
        return []
    points = np.array([root.point for root in found])
    errors = np.array([root.error for root in found])
    # Conversions lose more than the last digit, so the ranks decide about roots as near as this.
    linked = noise.clusters(
        points,
        errors
        + rounded * (SUSPECT * np.abs(points) + 1e-4 * SUSPECT * min(1, np.abs(points).max())),
    )
    zeros = np.array([x for row in rows for e in row for _, f in e.terms for x in roots(f.num)])
    candidates = []
    for leader in np.unique(linked.argmax(axis=1)):
        group = [root for root, inside in zip(found, linked[leader], strict=True) if inside]
        centre = complex(points[linked[leader]].mean())
        blur = max(abs(root.point - centre) for root in group)
        error = max(root.error for root in group)
        centre = complex(centre.real) if abs(centre.imag) <= error else centre
        if abs(domain.margin(np.array(centre))) <= error + blur and (centre or domain.dt is None):
            nearest = complex(domain.project(np.array(centre)))
            if abs(nearest - centre) <= max(
                blur, 1e-9 * abs(centre), 1e-13 / delay if delay else 0
            ):
                centre, blur = nearest, blur + abs(nearest - centre)
        others = np.abs(points[~linked[leader]] - centre).min(
            initial=1 / delay if delay else np.inf
        )
        radius = 0.3 * (float(others) if np.isfinite(others) else abs(centre) or 1.0)
        sources = Counter((root.place, root.term) for root in group)
        commonest, order = sources.most_common(1)[0]
        members = np.array([r.point for r in group if (r.place, r.term) == commonest])
        places = [place for place, _ in sources]
        certain = len(set(places)) == len(places) and in_one_line(places)
        if in_divisors := [count for (_, term), count in sources.items() if term < 0]:
            order, certain = order + max(in_divisors), False
        if rounded and blur and not certain:
            order += 1  # distinct poles in one group show as one of higher order
        if any(rows[i][j].divisors for i, j in places):
            certain = False
        if rounded and (np.abs(zeros - centre) <= 1e-7 * radius + 10 * error).any():
            certain = False
        candidates.append(Candidate(centre, blur, radius, order, members, certain))
    return candidates


def _denominator_roots(rows: Rows, rounded: bool, delay: float) -> list[_Root]:
    found = []
    zeros = {d: divisor_zeros(d) for d in {d for row in rows for e in row for d in e.divisors}}
    for i, row in enumerate(rows):
        for j, entry in enumerate(row):
            for term, (_, function) in enumerate(entry.terms):
                errors = _root_errors(function.den) if rounded else np.zeros(len(function.den) - 1)
                pairs = zip(roots(function.den), errors, strict=True)
                found += [_Root(point, error, (i, j), term) for point, error in pairs]
            for divisor in entry.divisors:
                found += [
                    _Root(x, 1e-13 * (abs(x) + 1 / delay), (i, j), -1) for x in zeros[divisor]
                ]
    return found


def _root_errors(a: Poly) -> Array:
    """Estimate how far rounding in the coefficients can move each root."""
    points = np.array(roots(a), complex)
    with np.errstate(all="ignore"):
        sizes = np.log(np.abs(points)[:, None] + np.abs(points)).sum(axis=1) + np.log(ROOT_SHAKE)
        gaps = np.sort(np.log(np.abs(points[:, None] - points)), axis=1)
        # Taking the m nearest roots as one m-fold root gives an estimate; the least one holds.
        beyond = np.cumsum(np.hstack([gaps[:, 1:], np.zeros((len(points), 1))])[:, ::-1], axis=1)
        errors = np.exp((sizes[:, None] - beyond[:, ::-1]) / np.arange(1, len(points) + 1))
    return np.where(points == 0, 0.0, np.nanmin(errors, axis=1, initial=np.inf))


def count_candidates(
    candidates: list[Candidate],
    sample: Callable[[Array], tuple[Array, Array]],
    domain: Domain,
    rounded: bool,
) -> Poles:
    """Give each candidate its multiplicity. `sample` returns values and their terms' sizes."""
    located = classify(np.array([candidate.point for candidate in candidates], complex), domain)
    points, blur, cancelled, unclear = [], [], [], []
    for candidate, point, side in zip(candidates, located.points, located.side, strict=True):
        count, clear = candidate.order, True
        if not candidate.certain:
            values, sizes = sample(candidate.point + candidate.radius * winding.CIRCLE)
            level = ROUNDED_NOISE if rounded else EXACT_NOISE
            count, clear = laurent.multiplicity(values, sizes, min(count, MAX_ORDER), level)
            clear &= candidate.order <= MAX_ORDER and candidate.blur < candidate.radius / 2
        if side != BOUNDARY and count == len(candidate.members):
            points += list(candidate.members)  # the roots as given are the best guide there is
            blur += [0.0] * count
        else:
            points += [point] * count
            blur += [candidate.blur] * count
        if side != STABLE and not clear:
            unclear.append(point)
        elif side != STABLE and not count and rounded:
            cancelled.append(point)
    poles = classify(np.array(points, complex), domain)
    notes = (cancellation_note(np.array(cancelled), domain),) if cancelled else ()
    doubt = (
        f"The pole at {listed(np.array(unclear), domain)} so nearly cancels that its multiplicity "
        "is unclear. Give the system as (A, B, C, D), or with exact coefficients."
        if unclear
        else None
    )
    return Poles(poles.points, poles.side, np.array(blur), notes, doubt)


def cancellation_note(points: Array, domain: Domain) -> str:
    return (
        f"An unstable factor at {listed(points, domain)} cancelled, as a transfer matrix is taken "
        "in lowest terms. If it is a real mode, give plant and controller apart."
    )
