"""Why a pole was moved: onto the boundary of stability, or together with another.

The rule: **what is within its own scatter is zero, and nothing else is.** A pole's *scatter* is how
far rounding could have moved it. It is measured by *shaking* the model: moving its numbers as much
as they are uncertain, and finding the poles again. Then `settle` takes three steps.

1. Poles within each other's scatter form a group, which is judged by its centre: rounding splits a
   multiple pole widely, yet hardly moves the mean.
2. A group whose centre is within its scatter of the boundary is moved onto it, provided that the
   scatter is small beside the distance to other poles. `moved_notes` tells the user so. Any other
   group keeps its side, and is merged into one multiple pole if it is tight.
3. A pole that is neither within its scatter of the boundary nor well outside it is not guessed at.
   Its side is *hidden*, and the verdict is inconclusive.

So a double integrator that a conversion has left at ±1e-8, beside a pole at −1, is put back at 0,
while a pole at +1e-8 alone stays unstable. Only the list of poles changes: the loci are always
those of the digits as given.

`significance.py` says what "within" and "well outside" are, and `evidence.py` what is weighed
besides a shake. Whether entries of a matrix share a pole is a rank, read by the same rule in
`multiplicities.py`. Exact models never come here.

With n poles, each array is (n,), in the order given, and `linked` is (n, n). The rule is this
project's own. For the way that a multiple eigenvalue splits, see Wilkinson, *The Algebraic
Eigenvalue Problem*, 1965.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from nyqwidget.common.arrays import Array, every, largest, some
from nyqwidget.common.formats import counted, show
from nyqwidget.systems.domain import Domain
from nyqwidget.systems.lapack import solve_modes
from nyqwidget.systems.poles import BOUNDARY, Poles, listed
from nyqwidget.systems.rounding import noise
from nyqwidget.systems.rounding.evidence import Claim, Evidence, rate_behind, split_poles
from nyqwidget.systems.rounding.resolvent import is_unshakeable
from nyqwidget.systems.rounding.significance import MARGINAL, SHARP, SOLVER, SUSPECT, Reading, tell

# Relative to the matrix. Even an eightfold pole scatters only about this far, EPS**(1/8), so poles
# that are farther from the boundary need no shake.
CLEAR_OF_BOUNDARY = 1e-2


class Settled(NamedTuple):
    """Poles as they were meant, in the order given."""

    points: Array
    side: Array
    blur: Array  # how far each was moved
    scatter: Array  # how far rounding could have moved it
    unclear: Array  # its side is hidden

    def select(self, which: Array) -> Settled:
        return Settled(*(field[which] for field in self))

    def poles(self, domain: Domain, advice: str, noun: str = "pole") -> Poles:
        if every(self.side) and not some(self.unclear):  # each has a side, and BOUNDARY is 0
            return Poles(self.points, self.side, self.blur)
        doubt = hidden_side(self.points[self.unclear], domain, advice, noun)
        scatter = largest(self.scatter[self.side == BOUNDARY])
        return Poles(self.points, self.side, self.blur, doubt=doubt, scatter=scatter)


def settle(points: Array, evidence: Evidence) -> Settled:
    """Gather the poles that only rounding tells apart, and decide each group's side."""
    domain = evidence.domain
    scatter, unclear = noise.displacement(points, evidence.shaken), np.zeros(len(points), bool)
    margin = domain.margin(points)
    suspect = SUSPECT**2 if evidence.context else 1.0
    reach = suspect * (noise.LINK * scatter + evidence.least_scatter + evidence.floor(points))
    if (np.abs(margin) > np.maximum(reach, CLEAR_OF_BOUNDARY * evidence.rate)).all():
        return _as_given(points, margin, scatter)

    linked = noise.clusters(points, scatter)
    for members, split in split_poles(points, linked, evidence):
        if split == Reading.ZERO:
            joined = np.flatnonzero(linked[members].sum(axis=0))
            linked[np.ix_(joined, joined)] = True
        else:
            unclear[members] = True
    groups = _Groups(points, linked, scatter, evidence)
    reading = _read_margins(groups, evidence)
    on_boundary = reading == Reading.ZERO

    # A group is one pole only if it stands apart, and has one side only if it keeps clear.
    with np.errstate(all="ignore"):
        crowded = (groups.spread / groups.gap) ** groups.sizes > SHARP
    straddling = groups.distance <= groups.reach * (groups.sizes > 1)
    unclear |= (reading == Reading.UNCLEAR) | np.where(on_boundary, crowded, straddling)

    is_tight = groups.spread <= SHARP * np.minimum(groups.distance, groups.gap)
    meant = np.where(is_tight, groups.centres, points)
    meant[on_boundary] = domain.project(groups.centres[on_boundary])
    side = np.where(on_boundary, BOUNDARY, np.sign(domain.margin(meant))).astype(int)
    blur = np.where(linked, np.abs(points - meant), 0).max(axis=1)
    blur = np.maximum(blur, on_boundary * evidence.least_scatter)
    return Settled(meant, side, blur, np.maximum(groups.reach, blur), unclear)


def _as_given(points: Array, margin: Array, scatter: Array) -> Settled:
    """Leave alone poles that are all clear of the boundary."""
    blur, unclear = np.zeros(len(points)), np.zeros(len(points), bool)
    return Settled(points, np.sign(margin).astype(int), blur, scatter, unclear)


class _Groups:
    """For each pole, the measures of the group that only rounding tells it from.

    Attributes
    ----------
    sizes, centres
        The number of members, and their mean.
    distance, gap
        From the centre to the boundary, and to the nearest other pole.
    scale
        What `distance` would ordinarily be, if it were real.
    spread, reach
        The members' greatest distance from the centre: as they are, and in any shake.
    scatter
        That of the centre.
    """

    def __init__(self, points: Array, linked: Array, scatter: Array, evidence: Evidence) -> None:
        domain, centres = evidence.domain, noise.cluster_means(points, linked)
        self.sizes = linked.sum(axis=1)
        self.spread = np.where(linked, np.abs(points - centres), 0).max(axis=1)
        self.centres = np.where(np.abs(centres.imag) <= self.spread, centres.real, centres)
        self.distance = np.abs(domain.margin(self.centres))
        to_others = np.where(linked, np.inf, np.abs(points - self.centres[:, None]))
        self.gap = to_others.min(axis=1, initial=domain.origin or np.inf)
        self.scale = np.maximum(self.gap, np.abs(self.centres - domain.origin))
        moved, self.reach = scatter.copy(), scatter.copy()
        for leader in np.unique(linked.argmax(axis=1)[self.sizes > 1]).tolist():
            members, centre = linked[leader], self.centres[leader]
            offsets = [noise.offsets(x, centre, self.sizes[leader]) for x in evidence.shaken]
            moved[members] = max((abs(x.mean()) for x in offsets), default=0.0)
            self.reach[members] = max([self.spread[leader], *(np.abs(x).max() for x in offsets)])
        self.scatter = np.maximum(moved, np.where(linked, evidence.least_scatter, 0).max(axis=1))


def _read_margins(groups: _Groups, evidence: Evidence) -> Array:
    """Read each group's distance from the boundary as zero, real or unclear."""
    distance, scale = groups.distance, groups.scale
    scatter = groups.scatter + evidence.floor(groups.centres)
    if evidence.context is None:
        # A closed-loop pole on the boundary is the verdict "marginal", which takes sharp evidence.
        # Exact zeros survive the solver, so its error counts against that only where it shows.
        shown = np.maximum(groups.scatter, distance / SHARP)
        is_marginal = tell(distance, shown, scale, sharp=MARGINAL) == Reading.ZERO
        inside = np.where(is_marginal, Reading.ZERO, Reading.UNCLEAR)
        return np.where(distance <= scatter, inside, Reading.REAL)
    reading = tell(distance, scatter, scale, SUSPECT)
    measured = groups.scatter + SOLVER * np.abs(groups.centres)
    in_question = (distance > groups.spread) & (distance <= SUSPECT**2 * scatter)
    for i in np.flatnonzero(in_question & (distance < SHARP * scale)).tolist():
        claim = Claim(distance[i], measured[i], scatter[i], scale[i])
        reading[i] = claim.ask_the_loop(evidence.context, groups.centres[i], distance[i], scale[i])
    return reading


def settle_eigenvalues(a: Array, sizes: Array, values: Array, evidence: Evidence) -> Settled:
    """Shake a balanced matrix, whose entries were sums of these sizes, and settle its `values`."""
    domain, values = evidence.domain, values.astype(complex, copy=False)
    rate = largest(np.abs(a), domain.origin)
    if evidence.context:
        rate = rate_behind(values, rate, evidence.context)
    margin = domain.margin(values)
    is_clear = np.abs(margin) > CLEAR_OF_BOUNDARY * largest(sizes, rate)
    if every(is_clear) and not np.count_nonzero(evidence.least_scatter):
        return _as_given(values, margin, np.zeros(len(values)))
    is_safe = every(is_clear) or (
        evidence.context is None and is_unshakeable(a, sizes, values, ~is_clear, domain)
    )
    shaken = [] if is_safe else [modes_of(x, domain) for x in noise.shake(a, sizes)]
    return settle(values, evidence._replace(rate=rate, shaken=shaken))


def modes_of(a: Array, domain: Domain) -> Array:
    """Solve about z = 1, where fast sampling crowds the poles: A − I keeps more of their digits."""
    if domain.dt is None:
        return solve_modes(a)[0]
    return solve_modes(a - np.eye(len(a)))[0] + 1


def moved_notes(poles: Poles, domain: Domain) -> tuple[str, ...]:
    """Say which poles were put on the boundary, and how far they were from it."""
    if not poles.on_boundary or not some(moved := (poles.side == BOUNDARY) & (poles.blur > 0)):
        return ()
    one = moved.sum() == 1
    return (
        f"Only rounding keeps {counted(int(moved.sum()), 'pole')} from {domain.boundary}, by at "
        f"most {show(poles.blur[moved].max(), 1)}. {'It is' if one else 'They are'} taken to be on "
        f"it, at {listed(poles.points[moved], domain)}.",
    )


def shared_note(points: Array, count: int, domain: Domain) -> str:
    """Say that poles of several entries were merged, and count `count` times together."""
    return (
        f"The pole at {listed(points, domain)} is shared between entries, or partly cancelled, to "
        f"within rounding. It counts {'once' if count == 1 else f'{count} times'} in P."
    )


def hidden_side(points: Array, domain: Domain, advice: str, noun: str = "pole") -> str | None:
    if not len(points):
        return None
    return (
        f"Rounding hides on which side of {domain.boundary} the {noun} at "
        f"{listed(points, domain)} lies. {advice}"
    ).rstrip()


def hidden_count(points: Array, domain: Domain, advice: str) -> str:
    return (
        f"Rounding hides how many times the pole at {listed(points, domain)} counts, as it is so "
        f"nearly shared or cancelled. {advice}"
    )
