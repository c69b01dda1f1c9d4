"""The size of each eigenvalue against frequency, in decibels."""

import math

import numpy as np

from nyqwidget.common.arrays import Array
from nyqwidget.scene import bode
from nyqwidget.scene.shapes import Panel
from nyqwidget.scene.subject import Subject

LEAST_SIZE = 1e-20  # absolute: an eigenvalue of 0 is drawn at −400 dB, below the view
ABOVE_A_POLE = 25  # dB over the traced peak, which a branch then climbs past on its way to ∞


def panel(subject: Subject) -> Panel:
    bottom, top = subject.held(_ends)
    ends = bottom, max(top, _ends(subject)[1])  # it grows only if a peak would leave it
    return bode.panel(subject, ("Magnitude", "|λ| (dB)"), subject.once(_decibels), ends, [0])


def _decibels(subject: Subject) -> Array:
    return 20 * np.log10(np.maximum(np.abs(subject.once(bode.samples).values), LEAST_SIZE))


def _ends(subject: Subject) -> tuple[float, float]:
    """Hold 0 dB and the peak, and follow the curves down for 100 dB, or to −60 dB if lower."""
    found = subject.once(bode.samples)
    decibels = subject.once(_decibels)[found.is_traced]
    peak = max(float(decibels.max()) + ABOVE_A_POLE * bool(found.poles), 0)
    top = 10 * math.ceil(peak / 10 + 0.3)
    bottom = 10 * math.floor(max(min(float(decibels.min()), 0), min(top - 100, -60)) / 10 - 0.3)
    return bottom, top
