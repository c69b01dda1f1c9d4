"""Follow the boundaries between labels down to a fine grid, and look below it for islands.

A cell is quartered while a boundary may run through it. That its corners differ is not the only
sign, for a thin island can pass between them. If F were linear along each side, and its phase at
every point of the path were alike at the corners, no zero could cross inside: this is the zero
exclusion principle (Barmish, *New Tools for Robustness of Linear Systems*, 1994). So a cell is also
quartered if its corners' phases part anywhere, or if F bends by as much as it keeps from 0.

Places are whole numbers, in units of the finest island that is sought. `cells` is (C, 2): the lower
left corner of each. A cell's *stencil* is its corners, the middles of its sides, and its centre.
"""

from collections.abc import Generator, Iterator, Mapping
from typing import NamedTuple

import numpy as np

from nyqwidget.common.arrays import Array, chunks
from nyqwidget.common.formats import tidy
from nyqwidget.common.tolerances import TINY
from nyqwidget.design.maps.phases import Path, Phases
from nyqwidget.design.maps.regions import clusters
from nyqwidget.input.ranges import Range

FIRST_CELLS, LAST_CELLS = 8, 256  # along each side
STEP = 2**12  # places from one line of the last grid to the next
WHOLE = LAST_CELLS * STEP
STENCIL = np.array([(i, j) for j in range(3) for i in range(3)])
QUARTERS = np.array([[0, 1, 3, 4], [1, 2, 4, 5], [3, 4, 6, 7], [4, 5, 7, 8]])  # their corners in it
PARTED = 2.0  # radians: a zero that crosses turns the phase by π or more
BENT = 1.0  # a second difference over the distance from 0, which is four times what could reach it
BATCH_VALUES = 120_000  # some ten milliseconds of work, after which a slider may be heard
# The cells that are searched at each level below the grid. Suspects that stand alone come first,
# and long rows of them, as beside a repeated pole, are sampled.
SEARCHED = (300, 150, 100, 60, 40, 30, *[20] * 6)
GOLDEN = 0.618034  # its multiples spread evenly, however many are taken


class Split(NamedTuple):
    """What the stencils of some cells show."""

    labels: Array  # (C, 9)
    is_parted: Array  # (C, 4): for each quarter, whether a boundary may run through it
    may_hide: Array  # (C, 4): and whether its corners do not account for that


class Lattice:
    def __init__(self, path: Path, spans: tuple[Range, Range]) -> None:
        self.path, self.spans = path, spans
        self.labels = np.zeros((FIRST_CELLS + 1,) * 2, int)  # by row and column of the present grid
        self.suspects = np.empty((0, 2), int)  # cells of the last grid that may hide an island

    def settings(self, places: Array, axis: int) -> Array:
        """Return x or y, with round values exact."""
        low, high = self.spans[axis]
        distinct, order = np.unique(places, return_inverse=True)
        values = (low * (WHOLE - distinct) + high * distinct) / WHOLE
        values[np.abs(values) < (high - low) / WHOLE / STEP] = 0
        return np.array(list(map(tidy, values.tolist())))[order]

    def follow(self, places: Array) -> Phases:
        return self.path.follow(self.settings(places[:, 0], 0), self.settings(places[:, 1], 1))

    def refine(self) -> Iterator[float]:
        """Double the grid until it is the last, yielding the share of the work that is done."""
        is_open = np.ones((FIRST_CELLS, FIRST_CELLS), bool)
        while (count := len(is_open)) < LAST_CELLS:
            half = WHOLE // count // 2
            cells = np.argwhere(is_open)[:, ::-1]
            labels = self.labels.repeat(2, axis=0).repeat(2, axis=1)[:-1, :-1]
            is_open, may_hide = np.zeros((2, 2 * count, 2 * count), bool)
            for run in self._batches(cells):
                split = self._split(2 * half * cells[run], half, 2 * count == LAST_CELLS)
                i, j = np.moveaxis(2 * cells[run, None] + STENCIL, 2, 0)
                labels[j, i] = split.labels
                corners = j[:, QUARTERS[:, 0]], i[:, QUARTERS[:, 0]]
                is_open[corners], may_hide[corners] = split.is_parted, split.may_hide
                yield count * (1 + min(run.stop / len(cells), 1)) / LAST_CELLS if len(cells) else 0
            across = (labels[:, 1:] != labels[:, :-1]), (labels[1:] != labels[:-1])
            is_open |= may_hide | across[0][1:] | across[0][:-1] | across[1][:, 1:]
            self.labels, self.suspects = labels, STEP * np.argwhere(may_hide)[:, ::-1]
            yield 2 * count / LAST_CELLS

    def search(self, counts: Mapping[int, int]) -> Generator[None, None, Array]:
        """Return stable places that lie between the lines of the grid, at most one for each cell.

        `counts` gives Z for each label of the grid. A label that is lower by Z is a stable one's.
        """
        i, j = np.moveaxis(self.suspects[:, None] // STEP + STENCIL[QUARTERS[0]], 2, 0)
        labels = self.labels[j, i]
        unstable = np.vectorize(counts.__getitem__, otypes=[int])(labels)
        is_worth = (unstable != 0).all(axis=1) & (unstable > 0).any(axis=1)
        cells, best = (
            self.suspects[is_worth],
            np.where(unstable > 0, unstable, WHOLE).argmin(axis=1),
        )
        wanted = (labels - unstable)[np.arange(len(best)), best][is_worth]
        marked = np.zeros(self.labels.shape, bool)
        marked[tuple(cells.T // STEP)] = True
        groups = clusters(marked)[tuple(cells.T // STEP)]
        origins, found, half = np.arange(len(cells)), dict[int, Array](), STEP // 2
        for most in SEARCHED:
            if not len(cells):
                break
            company = np.bincount(groups[origins])[groups[origins]]
            first = np.argsort(np.arange(len(cells)) * GOLDEN % 1 * company)[:most]
            first.sort()
            cells, origins, kept = cells[first], origins[first], []
            for run in self._batches(cells):
                split = self._split(cells[run], half, is_last=True)
                for row, node in np.argwhere(split.labels == wanted[origins[run], None]).tolist():
                    found[origins[run][row]] = cells[run][row] + half * STENCIL[node]
                kept.append(split.may_hide)
                yield
            rows, quarters = np.nonzero(np.concatenate(kept) & ~np.isin(origins, [*found])[:, None])
            cells, origins = cells[rows] + half * STENCIL[QUARTERS[quarters, 0]], origins[rows]
            half //= 2
        return np.array(list(found.values()), int).reshape(-1, 2)

    def _batches(self, cells: Array) -> list[slice]:
        each = 5 * len(self.path.points) * self.path.surrogate.cost // 2
        return chunks(len(cells), each, BATCH_VALUES) if len(cells) else []

    def _split(self, cells: Array, half: int, is_last: bool) -> Split:
        places = (cells[:, None] + half * STENCIL) @ [1, 2 * WHOLE]
        places, stencils = np.unique(places.ravel(), return_inverse=True)
        values, angles, labels = self.follow(np.column_stack(np.divmod(places, 2 * WHOLE)[::-1]))
        stencils = stencils.reshape(len(cells), len(STENCIL))
        is_bent = _is_bent(values, stencils)[:, None]
        corners = [angles[stencils[:, x]] for x in QUARTERS.T]  # each (C, 4, K)
        signs = np.array([values[stencils[:, x], 0].real > 0 for x in QUARTERS.T])
        if not is_last:
            spread = np.maximum.reduce(corners) - np.minimum.reduce(corners)
            # The angles are from the path's start, so they do not show that F differs there.
            is_parted = (spread.max(axis=2) > PARTED) | (signs != signs[0]).any(axis=0)
            return Split(labels[stencils], is_parted, is_bent.repeat(4, axis=1))
        may_hide = is_bent
        for a, b in ((0, 3), (1, 2)):
            may_hide = may_hide | _crosses_both_ways(corners[a] - corners[b], signs[a] != signs[b])
        return Split(labels[stencils], may_hide, may_hide)


def _crosses_both_ways(angles: Array, is_opposed: Array) -> Array:
    """Tell whether zeros cross in both directions, on the way from one setting to another.

    One crosses wherever their phases, which differ by `angles`, are opposite.
    """
    halves = angles / np.float32(np.pi) + ~is_opposed[..., None]  # even where they are opposite
    levels = 2 * np.floor(halves / 2) + 1
    levels[..., [0, -1]] = np.rint(halves[..., [0, -1]])  # F is real at both ends
    moves = np.diff(levels)
    return (moves.max(axis=-1) > 0) & (moves.min(axis=-1) < 0)


def _is_bent(values: Array, stencils: Array) -> Array:
    """Tell whether F, along either line through the centre, bends by more than it keeps from 0."""
    centre = values[stencils[:, 4]]
    with np.errstate(all="ignore"):
        left, right, below, above = (values[stencils[:, i]] / centre for i in (3, 5, 1, 7))
        bends = np.maximum(np.abs(left + right - 2), np.abs(below + above - 2))
        steps = centre[:, 1:] / centre[:, :-1] - 1  # in units of F at the start of each
        along = np.clip(-steps.real / (np.abs(steps) ** 2 + TINY), 0, 1)
        nearest = np.abs(1 + along * steps)
        bends = (1 - along) * bends[:, :-1] + along * bends[:, 1:] * np.abs(1 + steps)
    return (bends > BENT * nearest).any(axis=1)
