"""The angle of each eigenvalue against frequency, unwrapped, in degrees."""

import math

import numpy as np

from nyqwidget.common.arrays import Array
from nyqwidget.common.tolerances import TINY
from nyqwidget.scene import bode
from nyqwidget.scene.shapes import Panel
from nyqwidget.scene.subject import Subject

LEVELS = [-900, -540, -180, 180, 540, 900]  # where a locus meets the negative real axis
FARTHEST = 1080  # a delay's phase falls without end, so past this it is folded back
ROOM = 20  # degrees above and below the curves


def panel(subject: Subject) -> Panel:
    degrees = subject.once(_degrees)
    (bottom, top), (lowest, highest) = subject.held(_ends), _ends(subject)
    ends = min(bottom, lowest), max(top, highest)  # they grow only if a branch would leave them
    if ends[0] >= -FARTHEST and ends[1] <= FARTHEST:
        return bode.panel(subject, ("Phase", "∠λ (degrees)"), degrees, ends, LEVELS)
    laps = np.ceil((degrees - 90) / 360)
    folded = degrees - 360 * laps
    folded[1:][laps[1:] != laps[:-1]] = np.nan
    names = "Phase, modulo 360°", "∠λ (degrees)"
    return bode.panel(subject, names, folded, (-270 - ROOM, 90 + ROOM), LEVELS)


def _degrees(subject: Subject) -> Array:
    """Start each branch between −225° and 135°, less 90° for each integrator after the first."""
    found, highest = subject.once(bode.samples), np.full(subject.branches, 135.0)
    if subject.contour.is_indented(np.zeros(1))[0]:
        rises = np.diff(np.log(np.abs(found.values[:2]) + TINY), axis=0)[0]
        integrators = np.round(-rises / np.log(found.omega[1] / found.omega[0]))
        highest -= 90 * np.fmax(integrators - 1, 0)
    degrees = np.degrees(found.angles)
    return degrees - 360 * np.ceil((degrees[0] - highest) / 360)


def _ends(subject: Subject) -> tuple[float, float]:
    """Hold every branch, and the half turn from −180° to 0, in whole quarter turns."""
    quarters = subject.once(_degrees) / 90
    lowest, highest = np.fmin.reduce(quarters, None) + 0.1, np.fmax.reduce(quarters, None) - 0.1
    return 90 * min(math.floor(lowest), -2) - ROOM, 90 * max(math.ceil(highest), 0) + ROOM
