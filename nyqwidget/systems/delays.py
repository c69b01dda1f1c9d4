"""A response taken apart by its delays: Σ R_τ(s) exp(-τ s), with each R_τ known at some points.

Such sums multiply and invert as power series do. A product or an inverse may have no end, so terms
are dropped if they come after a `horizon`, or are too small to matter. At high frequency, where
every R_τ is small, few are left.

A sum maps each delay to the (N, rows, columns) values of its R.
"""

import heapq
from typing import TypeAlias

import numpy as np

from nyqwidget.common.arrays import Array, largest
from nyqwidget.common.formats import tidy
from nyqwidget.common.tolerances import HUGE

ByDelay: TypeAlias = dict[float, Array]
NEGLIGIBLE = 1e-7  # absolute, in an inverse that begins near I: a thousand such add up to 1e-4
MOST_TERMS = 3000


class TooManyTerms(ArithmeticError):
    """The terms of an inverse do not fall off at these points."""


def times(left: ByDelay, right: ByDelay) -> ByDelay:
    product: ByDelay = {}
    for delay, a in left.items():
        for more, b in right.items():
            total = tidy(delay + more)  # so that 0.1 + 0.2 is 0.3
            product[total] = product.get(total, 0) + a @ b
    return product


def inverse(terms: ByDelay, horizon: float) -> ByDelay:
    """Invert a sum whose undelayed term can be inverted, from the shortest delay upwards."""
    first = np.linalg.inv(terms[0])
    echoes = {delay: -first @ values for delay, values in terms.items() if delay}
    found: ByDelay = {}
    waiting, order = {0.0: first}, [0.0]
    while order:
        delay = heapq.heappop(order)
        values = waiting.pop(delay)
        if (size := largest(np.abs(values))) < NEGLIGIBLE and delay:
            continue
        if len(found) == MOST_TERMS or size > HUGE:
            raise TooManyTerms
        found[delay] = values
        for later, echo in times(echoes, {delay: values}).items():
            if later in waiting:
                waiting[later] += echo
            elif later <= horizon:
                waiting[later] = echo
                heapq.heappush(order, later)
    return found
