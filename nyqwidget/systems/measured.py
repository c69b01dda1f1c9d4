"""Frequency data as a system: interpolated between its points, with the poles the user states.

The values are joined by straight lines in ω, and G(−jω) is the conjugate of G(jω), so one more line
joins the first point to its mirror image. A line is an analytic function of s, which gives values
just off the axis too. Data cannot show a pole on the boundary, so the user states it. Between the
points beside a pole of order m at ω₀, it is (ω − ω₀)ᵐ G that runs straight.

`omega` is (N,), in rad/s, and values are (N, rows, columns).
"""

from collections.abc import Sequence

import numpy as np

from nyqwidget.common.arrays import Array
from nyqwidget.common.errors import InputError
from nyqwidget.common.formats import show
from nyqwidget.common.tolerances import SAME_VALUE
from nyqwidget.systems.domain import Domain
from nyqwidget.systems.poles import BOUNDARY, Poles
from nyqwidget.systems.scan import Scan
from nyqwidget.systems.system import System

# A pole's order is a slope between two points. The second is this much farther from the pole than
# the first: far enough that noise does not rule the slope, and near enough that the pole does.
SLOPE_SPAN = 1.5
# Where a cubic and straight lines differ by more than this fraction of the response, the grid does
# not resolve it. Less would refuse more noisy scans, and more would let a resonance be missed.
MAX_INTERPOLATION_ERROR = 0.1
NOTCH = 0.01  # of the median size: a smaller response counts as this, lest every zero be refused
LINEAR_BELOW = 100  # a cubic's axis is logarithmic down to the lowest frequency over this


class Measured(System):
    scan: Scan

    def __init__(self, scan: Scan, domain: Domain, notes: tuple[str, ...] = ()) -> None:
        self.scan, self.domain, self.notes = scan, domain, notes
        self.shape = scan.values.shape[1], scan.values.shape[2]
        self._omega, self._values = scan.frequencies, scan.values
        if self._omega[0] > 0:
            self._omega = np.concatenate([-self._omega[:1], self._omega])
            self._values = np.concatenate([self._values[:1].conj(), self._values])

    def with_axis_poles(self, axis_poles: Sequence[float]) -> System:
        omega, values, unit, _ = self.scan
        for pole in axis_poles:
            if pole and not omega[0] < pole < omega[-1]:
                raise InputError(
                    f"The stated pole at {show(pole)} rad/s is outside the measured band."
                )
        # The response is infinite at a pole, so a value given there is not one.
        kept = ~np.isclose(omega[:, None], axis_poles, rtol=SAME_VALUE, atol=0).any(axis=1)
        if kept.sum() < 2:
            raise InputError("Too few frequencies are left beside the stated poles.")
        scan = Scan(omega[kept], values[kept], unit, np.array(axis_poles, float))
        stated = Measured(scan, self.domain, self.notes)
        stated.factors = self.factors
        return stated

    def find_poles(self) -> Poles:
        stated = self.scan.axis_poles
        s = 1j * np.concatenate([stated, -stated[stated > 0]])
        return Poles(self.domain.from_s(s), np.full(len(s), BOUNDARY), np.zeros(len(s)))

    def evaluate(self, points: Array) -> Array:
        s = self.domain.to_s(points)
        mirrored = s.imag < 0
        omega = -1j * np.where(mirrored, s.conj(), s)
        index = np.clip(np.searchsorted(self._omega, omega.real) - 1, 0, len(self._omega) - 2)
        low, high = self._omega[index], self._omega[index + 1]
        fraction = (omega - low) / (high - low)
        weights = np.stack([1 - fraction, fraction])
        for pole in np.unique(self.scan.axis_poles):
            near = np.abs(omega - pole) < self.scan.reach(pole)
            ratios = np.stack([low[near] - pole, high[near] - pole]) / (omega[near] - pole)
            weights[:, near] *= ratios ** self._order(pole)
        values = weights[0, :, None, None] * self._values[index]
        values += weights[1, :, None, None] * self._values[index + 1]
        values[mirrored] = values[mirrored].conj()
        return values

    def _order(self, pole: float) -> int:
        """Read a stated pole's order from how fast the response grows towards it.

        A pole that is stated m times may be one of order m, or simple poles in m channels.
        """
        omega, values, _, axis_poles = self.scan
        stated = int(np.count_nonzero(axis_poles == pole))
        first = min(int(np.searchsorted(omega, pole)), len(omega) - 2)
        distances = np.abs(omega[first:] - pole)
        second = np.searchsorted(distances, SLOPE_SPAN * distances[0]).clip(1, len(distances) - 1)
        sizes = np.abs(values[[first, first + second]]).max(axis=(1, 2))
        with np.errstate(all="ignore"):
            growth = np.log(sizes[0] / sizes[1]) / np.log(distances[second] / distances[0])
        return int(np.clip(np.rint(np.nan_to_num(growth)), -(-stated // self.shape[0]), stated))


def multiply_scans(left: Scan, right: Scan, domain: Domain) -> Measured:
    """Multiply two scans, on the frequencies of both where their bands overlap."""
    first, second = left.frequencies, right.frequencies
    if len(first) == len(second) and np.allclose(first, second, rtol=SAME_VALUE, atol=0):
        return Measured(Scan(first, left.values @ right.values, left.unit), domain)
    low, high = max(first[0], second[0]), min(first[-1], second[-1])
    omega = np.union1d(first, second)
    omega = omega[(low <= omega) & (omega <= high)]
    omega = omega[np.diff(omega, prepend=-np.inf) > SAME_VALUE * omega]
    if len(omega) < 2:
        raise InputError("The two scans are on different grids, and their bands do not overlap.")
    note = (
        "The two scans are on different grids. Each was interpolated onto the frequencies of "
        f"both, from {left.describe(low)} to {left.describe(high)}."
    )
    values = _resample(left, omega, domain) @ _resample(right, omega, domain)
    return Measured(Scan(omega, values, left.unit), domain, (note,))


def _resample(scan: Scan, omega: Array, domain: Domain) -> Array:
    """Interpolate by a cubic, and refuse where straight lines would say something else."""
    from scipy.interpolate import CubicSpline

    def stretch(x: Array) -> Array:  # logarithmic, yet finite at ω = 0
        return np.arcsinh(x / scan.positive_frequencies[0] * LINEAR_BELOW)

    curved = CubicSpline(stretch(scan.frequencies), scan.values)(stretch(omega))
    straight = Measured(scan, domain).evaluate(domain.from_s(1j * omega))
    sizes = np.abs(curved).max(axis=(1, 2))
    errors = np.abs(curved - straight).max(axis=(1, 2))
    coarse = omega[errors > MAX_INTERPOLATION_ERROR * np.maximum(sizes, NOTCH * np.median(sizes))]
    if len(coarse):
        raise InputError(
            "The two scans are on different grids, and one is too coarse to interpolate near "
            f"{scan.describe(coarse[0])}. Measure both at the same frequencies."
        )
    return curved
