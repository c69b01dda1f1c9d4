"""The loci as the λ-plane draws them: mapped to the picture, closed at its edge, and in lanes.

None of that changes a turn about the critical point. Long steps are divided first, so there are
more rows here than in `loci.values`. Arrays are (M, n), for M such rows and n branches.
"""

from functools import cached_property

import numpy as np

from nyqwidget.common.arrays import Array
from nyqwidget.common.tolerances import TINY
from nyqwidget.common.turns import step_angles
from nyqwidget.scene import paths, wording
from nyqwidget.scene.framing import loci_plane
from nyqwidget.scene.loci.lanes import lane_shifts
from nyqwidget.scene.plane import RIM, Plane
from nyqwidget.scene.subject import Piece, Subject

SAFE_SHIFT = 0.35  # of a point's distance from the critical point, which it then cannot sweep over
SHARPEST_BEND = 0.4  # radians over a step, whose arc then strays by a twentieth of its length
UNSEEN = 0.001  # of the height: an arc that strays less from its chord is as good as straight


class Strands:
    """Get them through `subject.once`, so that all who ask share the work.

    Attributes
    ----------
    gain, scale : float
        The gain at which the loci are drawn, and its ratio to the result's. The critical point is
        the value −scale, which is drawn at `critical` and called `name`.
    rows : ndarray, shape (N,)
        The row here of each row of `loci.values`.
    values, points : ndarray
        The eigenvalues, and where they are drawn.
    beyond : ndarray or None
        Which points lie outside the view, if any do.
    closed : ndarray
        The points, with those outside brought to the edge.
    shifts : ndarray or None
        How far each was moved into its lane, if any was.
    is_plain : bool
        Whether the traced points alone draw it well, in which case a draft adds none.
    """

    points: Array
    closed: Array
    shifts: Array | None

    def __init__(self, subject: Subject) -> None:
        view, gain = subject.view, subject.result.gain
        self._omega, self.plane = subject.loci.omega, loci_plane(subject)
        self._cuts, self._pieces = subject.loci.cuts, subject.pieces
        self.gain = gain and (view.loci_gain or gain)
        self.scale, self.name = self.gain / gain if gain else 1.0, wording.critical_name(subject)
        self.critical = complex(self.plane.to_picture(np.array([-self.scale + 0j]))[0])

        values = subject.loci.values * self.scale
        self._draw(values)
        self.rows, self.shifts = np.arange(len(values)), None
        self.is_plain = self.plane.exponent is None and self.beyond is None
        earlier = subject.earlier and subject.earlier.once(Strands)
        if earlier and earlier.is_plain and self.is_plain:
            return
        self._divide_steps(is_smooth=subject.loop.is_analytic)
        if not earlier or earlier.shifts is not None:
            height = self.plane.limits.height
            self.shifts = into_lanes(self.closed, self.plane, self.critical, height)
        if self.shifts is not None:
            self.points, self.closed = self.points + self.shifts, self.closed + self.shifts
            self.is_plain = False

    def part(self, piece: Piece) -> tuple[slice, int]:
        """Return the index of a segment in these arrays."""
        first, last = self.rows[piece.rows.start], self.rows[piece.rows.stop - 1]
        return slice(first, last + 1), piece.branch

    def colour_at(self, row: int, branch: int) -> str:
        """Return the colour with which a branch goes on from a row of these arrays."""
        starts = self.rows[list(self._cuts[:-1])]
        return self._pieces[branch * len(starts) + starts.searchsorted(row, "right") - 1].colour

    def line(self, piece: Piece) -> Array:
        """Return a segment's points, with no more than were traced if that looks the same."""
        if self.is_plain:
            return self.points[self.rows[piece.rows], piece.branch]
        return self.points[self.part(piece)]

    @cached_property
    def omega(self) -> Array:
        """The frequency of each row, (M,). It is infinite throughout a step to ∞."""
        return np.interp(np.arange(len(self.points)), self.rows, self._omega)

    def _divide_steps(self, is_smooth: bool) -> None:
        """Put points along the long steps, on arcs that bend as the curve does at both ends."""
        self.rows = self.plane.fine_rows(self.closed)
        steps = self.values[1:] - self.values[:-1]
        bends = np.zeros(steps.shape)
        if is_smooth:  # the lesser of two turns, as a turn at one end alone is a corner
            turns = np.clip(step_angles(steps), -SHARPEST_BEND, SHARPEST_BEND)
            low, high = np.minimum(turns[1:], turns[:-1]), np.maximum(turns[1:], turns[:-1])
            bends[1:-1] = np.maximum(low, np.minimum(high, 0))
            self.is_plain &= np.abs(bends * steps).max() / 8 < UNSEEN * self.plane.limits.height
        counts = np.diff(self.rows)
        step = np.repeat(np.arange(len(counts)), counts)
        along = ((np.arange(len(step)) - self.rows[step]) / counts[step])[:, None]
        fine = self.values[step] + steps[step] * along * (1 - 0.5j * bends[step] * (1 - along))
        self._draw(np.concatenate([fine, self.values[-1:]]))

    def _draw(self, values: Array) -> None:
        limits = self.plane.limits
        self.values, self.points = values, self.plane.to_picture(values)
        self.closed, self.beyond = self.points, None
        if self.plane.exponent is None and (beyond := paths.outside(self.points, limits)).any():
            self.closed = paths.pulled_to_edge(self.points, limits, self.critical)
            self.beyond = beyond


def into_lanes(curves: Array, plane: Plane, critical: complex, height: float) -> Array | None:
    """Return the shifts that part curves in this view, if any need it."""
    if (shifts := lane_shifts((curves - plane.limits.centre) / height)) is None:
        return None
    shifts *= height
    moved = curves + shifts
    if plane.exponent and (outermost := np.abs(moved).max()) > RIM:  # no lane is to lie past ∞
        sizes = np.maximum(np.abs(moved), 1)
        shifts -= moved / sizes * (sizes - 1) * ((outermost - RIM) / (outermost - 1))
    allowed = SAFE_SHIFT * np.abs(curves - critical)
    return shifts * (allowed / np.maximum(np.maximum(np.abs(shifts), allowed), TINY))
