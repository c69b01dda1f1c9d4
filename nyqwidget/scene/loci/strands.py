"""The loci as the λ-plane draws them: mapped to the picture, closed at its edge, and in lanes.

None of that changes a turn about the critical point. Long steps are divided first, so there are
more rows here than in `loci.values`. Arrays are (M, n), for M such rows and n branches.
"""

from functools import cached_property

import numpy as np

from nyqwidget.common.arrays import Array
from nyqwidget.common.tolerances import TINY
from nyqwidget.scene import paths, wording
from nyqwidget.scene.framing import loci_plane
from nyqwidget.scene.loci.lanes import lane_shifts
from nyqwidget.scene.subject import Piece, Subject

SAFE_SHIFT = 0.35  # of a point's distance from the critical point, which it then cannot sweep over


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
    """

    points: Array
    closed: Array
    shifts: Array | None

    def __init__(self, subject: Subject) -> None:
        view, gain = subject.view, subject.result.gain
        self._omega, self.plane = subject.loci.omega, loci_plane(subject)
        self.gain = gain and (view.loci_gain or gain)
        self.scale, self.name = self.gain / gain if gain else 1.0, wording.critical_name(subject)
        self.critical = complex(self.plane.to_picture(np.array([-self.scale + 0j]))[0])

        values = subject.loci.values * self.scale
        self._draw(values)
        self.rows = self.plane.fine_rows(self.closed)
        if self.rows[-1] >= len(values):
            fine = np.arange(self.rows[-1] + 1)
            self._draw(np.column_stack([np.interp(fine, self.rows, x) for x in values.T]))
        has_no_need = subject.earlier and subject.earlier.once(Strands).shifts is None
        self.shifts = None if has_no_need else self._lane_shifts()
        if self.shifts is not None:
            self.points, self.closed = self.points + self.shifts, self.closed + self.shifts

    def part(self, piece: Piece) -> tuple[slice, int]:
        """Return the index of a segment in these arrays."""
        first, last = self.rows[piece.rows.start], self.rows[piece.rows.stop - 1]
        return slice(first, last + 1), piece.branch

    def line(self, piece: Piece) -> Array:
        """Return a segment's points, without those added to steps that stay straight."""
        if self.plane.exponent is None and self.shifts is None:
            return self.points[self.rows[piece.rows], piece.branch]
        return self.points[self.part(piece)]

    @cached_property
    def omega(self) -> Array:
        """The frequency of each row, (M,). It is infinite throughout a step to ∞."""
        return np.interp(np.arange(len(self.points)), self.rows, self._omega)

    def _draw(self, values: Array) -> None:
        limits = self.plane.limits
        self.values, self.points = values, self.plane.to_picture(values)
        self.closed, self.beyond = self.points, None
        if self.plane.exponent is None and (beyond := paths.outside(self.points, limits)).any():
            self.closed = paths.pulled_to_edge(self.points, limits, self.critical)
            self.beyond = beyond

    def _lane_shifts(self) -> Array | None:
        limits = self.plane.limits
        if (shifts := lane_shifts((self.closed - limits.centre) / limits.height)) is None:
            return None
        shifts *= limits.height
        allowed = SAFE_SHIFT * np.abs(self.closed - self.critical)
        return shifts * (allowed / np.maximum(np.maximum(np.abs(shifts), allowed), TINY))
