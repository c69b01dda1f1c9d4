"""The closed forms for one locus, over every shape that can be drawn."""

from fractions import Fraction
from itertools import combinations_with_replacement, product

import numpy as np
import pytest

from nyqwidget.input.practice import circuits, gains, pairs
from nyqwidget.input.practice.scalar import Scalar
from nyqwidget.input.practice.shapes import PLACES, is_sound, unstable_poles

IN_S = {
    *pairs.SIMPLE,
    *pairs.WINDING,
    *pairs.UNSTABLE,
    *pairs.ON_AXIS,
    *gains.NEEDING_GAIN,
    *gains.LIMITING_GAIN,
    *(shape for groups in circuits.SHAPES.values() for group in groups for shape in group),
}
IN_Z = {*pairs.SAMPLED, *pairs.SAMPLED_WINDING}
GAIN = Fraction(71, 29)  # at which none is marginal


def fillings(letters, places):
    groups = (combinations_with_replacement(places[x], letters.count(x)) for x in places)
    return [tuple(sorted(sum(x, ()))) for x in product(*groups)]


@pytest.mark.parametrize(("variable", "shapes"), [("s", IN_S), ("z", IN_Z)])
def test_the_crossings_count_the_closed_loop_poles(variable, shapes):
    counts = set()
    for shape in shapes:
        gain, resonance = -GAIN if "-" in shape else GAIN, 2 * ("j" in shape)
        for zeros, poles in product(*(fillings(x, PLACES[variable]) for x in shape.split("/"))):
            locus = Scalar(gain, zeros, poles, resonance, variable=variable)
            if is_sound(locus):
                below = np.poly([*map(float, poles), *[2j, -2j][:resonance]])
                roots = np.roots(np.polyadd(below, float(gain) * np.poly([*map(float, zeros)])))
                unstable = sum(abs(roots) > 1 if variable == "z" else roots.real > 0)
                assert unstable_poles(locus) == unstable, locus.text
                counts.add(unstable)
    assert counts >= {0, 1, 2}
