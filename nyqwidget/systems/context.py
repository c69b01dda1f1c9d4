"""What a plant or controller may ask about the loop that it is part of."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import reduce

import numpy as np

from nyqwidget.systems.rounding import DOMINANT
from nyqwidget.systems.system import System

SLANT = np.exp(1j)  # off both axes, where poles are unlikely


class Context:
    """Filled in once the factors are built; they ask only when their poles are wanted."""

    def __init__(self, is_apart: bool = False, trusts_far_zeros: bool = False) -> None:
        self.is_apart = is_apart  # plant and controller were given apart
        self.trusts_far_zeros = trusts_far_zeros
        self.nearest_far_zero = math.inf  # of those that were taken for rounding
        self.factors: Sequence[System] = ()

    def feels_far_zeros(self) -> bool:
        """Tell whether the loop still works where zeros were taken for rounding. They are not."""
        rate = self.nearest_far_zero
        return rate < math.inf and self.loop_gain(rate) > 1 / DOMINANT

    def loop_gain(self, rate: float) -> float:
        """Return the size of the loop's dynamics at this distance from s = 0 or z = 1.

        A constant term is left out. The size is a spectral radius, which no scaling changes.
        """
        if not self.factors or any(x.frequencies is not None for x in self.factors):
            return np.nan
        points = self.factors[0].domain.origin + rate * SLANT * np.array([1, 3])
        try:
            with np.errstate(all="ignore"):
                near, far = reduce(np.matmul, (x.evaluate_as_given(points) for x in self.factors))
                change = near - far
                return float(
                    np.abs(change if change.size == 1 else np.linalg.eigvals(change)).max()
                )
        except np.linalg.LinAlgError:  # an overflow, or a loop that is not square
            return np.nan
