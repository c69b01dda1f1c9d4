"""What `stability_map` returns."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from nyqwidget.common.arrays import Array
from nyqwidget.common.door import Illustrated
from nyqwidget.common.formats import show


@dataclass(frozen=True, eq=False, repr=False)
class StabilityMap(Illustrated):
    """The number of unstable closed-loop poles, over two settings of a loop.

    Attributes
    ----------
    names : (str, str)
        The settings along x and y: each a parameter, "gain", or "loop 1", "loop 2" and so on.
    x, y : ndarray
        257 even steps over each range, and a further one through any island that lies between.
    unstable : ndarray of int, shape (len(y), len(x))
        `unstable[j, i]` is Z at (x[i], y[j]). It is −1 where there is no count: on a boundary, or
        where the loop is ill-posed, inconclusive or not defined.
    slivers : ndarray, shape (M, 2)
        Further stable points (x, y), of regions that are thinner than one step.
    notes : tuple of str
        What the counts rest on.

    Examples
    --------
    >>> import nyqwidget as nq
    >>> found = nq.stability_map("a/(s^2 + b s - 1)", params={"a": (0, 4), "b": (-1, 3)})
    >>> found
    stability map over a from 0 to 4 and b from −1 to 3: 56% is stable
    >>> found.unstable[[-1, -1, 0], [-1, 1, -1]].tolist()
    [0, 1, 2]
    """

    names: tuple[str, str]
    x: Array
    y: Array
    unstable: Array
    slivers: Array
    notes: tuple[str, ...] = ()

    def __repr__(self) -> str:
        axes = zip(self.names, (self.x, self.y), strict=True)
        over = " and ".join(f"{name} from {show(x[0])} to {show(x[-1])}" for name, x in axes)
        percent = 100 * np.mean(self.unstable == 0)
        share = f"{percent:.0f}%" if percent >= 1 else "under 1%" if percent else "none"
        head = f"stability map over {over}: {share} is stable"
        return "\n".join([head, *(f"- {x}" for x in self.notes)])
