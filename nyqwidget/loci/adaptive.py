"""The default tracer: solve at the seeds, match the eigenvalues into branches, split intervals.

It loops over rounds of splitting, not over frequencies. Each round asks `demands` how many pieces
every interval needs, solves all the new points at once, and matches again. Two branches that are
still not told apart in the finest interval leave it *unresolved*: `exceptional` looks there later.

Below 8×8 it continues nothing. Every point is solved directly, in one of the ways of `spectrum`,
and a branch is the nearest match from one point to the next. From 8×8 upward QR solves every ninth
seed, and `corrector` continues the eigenvectors from there, falling back on QR where it fails. A
loop with repeated eigenvalues, and the points that a new gain adds, still take QR.

`omega` is (N,), `values` (N, n), `fractions` (N − 1,) and `vectors` (N, n, n), less one at ω = ∞.
The count that it serves is Theorem 3 of Barman and Katzenelson (1973).
"""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from nyqwidget.common.arrays import Array
from nyqwidget.common.tolerances import EPS
from nyqwidget.loci import demands
from nyqwidget.loci.contour import Contour
from nyqwidget.loci.matching import into_branches, match
from nyqwidget.loci.seeds import default_spacing, seed_frequencies
from nyqwidget.loci.spectrum import Spectrum
from nyqwidget.loci.trace import Request, Trace

MAX_ROUNDS = 40  # even by halves, a seed interval is by then near the spacing of floats
MAX_PIECES = 8  # in a round: an estimate from a coarse interval is not worth more
SPARE_PIECES = 1.2  # times the estimate, which usually saves a round
FINEST_FRACTION = 2e-4  # of a seed interval: the limit for looks and identity, not for the count
SPARE_POINTS = 3000  # that looks may add, beyond thrice the seeds; the count gets ten times both
TOWARDS_INFINITY = 3.0  # the ratio of the points that split the last, endless interval
HIGHEST_OMEGA = 1e140  # those points and their squares must still be floats

Path = Callable[[Array], Array]  # steps along it -> points in the loop's own variable
Demand = Callable[[Array, Array, Array], Array]  # (ω, values, fractions) -> pieces


def trace_adaptively(request: Request) -> Trace:
    spectrum, contour, critical, landmarks, through, fineness = request
    spacing = default_spacing(spectrum.size) / fineness
    seeds = seed_frequencies(spectrum.loop, contour, landmarks, spacing)
    if through is not None:
        seeds = np.union1d(seeds, np.minimum(through, contour.domain.top_frequency))
    return trace_from(seeds, spectrum, contour, critical, counting=through is None)


def trace_from(
    seeds: Array, spectrum: Spectrum, contour: Contour, critical: float, counting: bool = True
) -> Trace:
    """Trace finely enough to draw and, if `counting`, to count turns about `critical`."""
    samples = Samples.solve(spectrum, contour.points, seeds, contour.cutoff)
    return _refine(samples, contour, critical, counting, identity_known=False)


def retrace(trace: Trace, critical: float) -> Trace:
    """Add what points another critical point needs. Returns `trace` itself if there are none."""
    contour = trace.contour
    samples = Samples(
        trace.spectrum, contour.points, trace.omega, trace.values, trace.fractions, contour.cutoff
    )
    finer = _refine(samples, contour, critical, counting=True, identity_known=True)
    return trace if len(finer.omega) == len(trace.omega) else finer


def follow(spectrum: Spectrum, path: Path, steps: Array, start: Array) -> Samples:
    """Continue the eigenvalues `start` along any path."""
    samples = Samples.solve(spectrum, path, steps)
    samples.refine(
        lambda t, values, fractions: demands.for_identity(t, values) * (fractions > FINEST_FRACTION)
    )
    samples.values = samples.values[:, match(start, samples.values[0])]
    return samples


def _refine(
    samples: Samples, contour: Contour, critical: float, counting: bool, identity_known: bool
) -> Trace:
    first_count = len(samples.omega)
    identity = np.zeros(0)

    def demand(omega: Array, values: Array, fractions: Array) -> Array:
        nonlocal identity
        pieces = demands.for_picture(values, critical)
        if not (identity_known and len(omega) == first_count):
            identity = demands.for_identity(omega, values)
            pieces = np.maximum(pieces, identity)
        is_spent = len(omega) >= 3 * first_count + SPARE_POINTS
        pieces[fractions <= (math.inf if is_spent else FINEST_FRACTION)] = 0
        if counting and not math.isinf(critical):
            pieces = np.maximum(pieces, demands.for_count(values, critical))
        return pieces

    samples.refine(demand)
    rows = (identity > 1).nonzero()[0]
    unresolved = (row for row in rows.tolist() if samples.fractions[row] <= FINEST_FRACTION)
    return samples.as_trace(contour, tuple(unresolved))


@dataclass
class Samples:
    """Eigenvalues along a path, which split their own intervals on demand."""

    spectrum: Spectrum
    path: Path
    omega: Array
    values: Array
    fractions: Array
    cutoff: float = math.inf
    vectors: Array | None = None

    @classmethod
    def solve(
        cls, spectrum: Spectrum, path: Path, seeds: Array, cutoff: float = math.inf
    ) -> Samples:
        infinite = math.isinf(seeds[-1])
        values, vectors = spectrum.solve_in_order(path(seeds[:-1] if infinite else seeds))
        if infinite:
            values = np.concatenate([values, spectrum.at_infinity()[None]])
        fractions = np.ones(len(seeds) - 1)
        return cls(spectrum, path, seeds, into_branches(values), fractions, cutoff, vectors)

    def as_trace(self, contour: Contour, unresolved: tuple[int, ...] = ()) -> Trace:
        steps = len(self.omega)
        return Trace(
            self.spectrum, contour, self.omega, self.values, self.fractions, steps, unresolved
        )

    def refine(self, demand: Demand) -> None:
        budget = 10 * len(self.omega) + 10 * SPARE_POINTS
        for rounds_left in reversed(range(MAX_ROUNDS)):
            pieces = demand(self.omega, self.values, self.fractions)
            coarse = (pieces > 1).nonzero()[0]
            if len(coarse):
                low, high = self.omega[coarse], self.omega[coarse + 1]
                has_floats = high - low > 4 * MAX_PIECES * EPS * low  # a few for each piece
                coarse = coarse[has_floats & (low < min(self.cutoff, HIGHEST_OMEGA))]
            if not len(coarse) or not rounds_left or len(self.omega) > budget:
                return
            wanted = np.ceil(SPARE_PIECES * pieces[coarse])
            self._split(coarse, np.minimum(wanted, MAX_PIECES).astype(int))

    def _split(self, coarse: Array, pieces: Array) -> None:
        counts = np.ones(len(self.omega), int)
        counts[coarse] = pieces
        parent = np.arange(len(counts)).repeat(counts)
        rank = np.arange(len(parent)) - (counts.cumsum() - counts)[parent]
        new = rank > 0
        left, along = parent[new], rank[new] / counts[parent[new]]
        low, high = self.omega[left], self.omega[left + 1]
        omega = np.where(
            np.isinf(high), low * TOWARDS_INFINITY ** rank[new], low + (high - low) * along
        )

        nearby = None
        if self.vectors is not None:
            nearby = self.vectors[np.minimum(left + (along > 0.5), len(self.vectors) - 1)]
        values, vectors = self.spectrum.solve(self.path(omega), nearby, nearby is not None)
        if self.vectors is not None:
            rows = len(self.vectors) + len(omega)  # infinity has none
            self.vectors = self.vectors[parent[:rows]]
            self.vectors[new[:rows]] = vectors
        self.omega, self.values = self.omega[parent], self.values[parent]
        self.omega[new], self.values[new] = omega, values
        self.values = into_branches(self.values, new)
        self.fractions = (self.fractions / counts[:-1])[parent[:-1]]
