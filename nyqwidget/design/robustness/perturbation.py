"""A disk margin's worst perturbation, as a real and stable model that can be put into the loop.

Each loop needs a complex factor at one frequency. A first-order all-pass δ(s) = c (a − s)/(a + s)
reaches any phase there and keeps its size everywhere, so (2 + δ)/(2 − δ), a lead or a lag, stays on
the edge of the disk. That is stable while |c| < 2. A larger disk gets an all-pass factor instead.
A sampled loop uses (z − 1)/(z + 1) for s.

Source: Seiler, Packard and Gahinet, "An Introduction to Disk Margins" (2020).
"""

import cmath
import math

import numpy as np

from nyqwidget.common.errors import InputError
from nyqwidget.common.formats import show
from nyqwidget.common.tolerances import SAME_VALUE
from nyqwidget.design.robustness.disk import DiskMargin
from nyqwidget.systems.context import Context
from nyqwidget.systems.domain import Domain
from nyqwidget.systems.statespace import StateSpace
from nyqwidget.systems.system import System

LARGEST_DISK = 1.99  # |c|: nearer to 2, the lead or lag spans over five decades
LARGEST_FACTOR = 1e3  # beyond it α is 2 within 0.4%, and the factor hangs on its last digits
MOST_NAMED = 4  # factors in the note


def why_not(margin: DiskMargin, domain: Domain) -> str | None:
    """Say why the perturbation cannot be applied, if it cannot."""
    factors = margin.perturbation
    if (size := np.abs(factors).max()) > LARGEST_FACTOR:
        gain = "an infinite gain" if math.isinf(size) else f"a gain of {show(size, 2)}"
        return f"The worst change is {gain}, which is too large to apply."
    if margin.omega in (0, domain.top_frequency) and not all(map(_is_real, factors.tolist())):
        return f"The worst change is complex at ω = {show(margin.omega)}, as no real system is."
    return None


def as_model(margin: DiskMargin, domain: Domain) -> System:
    if reason := why_not(margin, domain):
        raise InputError(reason)
    omega = margin.omega if domain.dt is None else math.tan(margin.omega * domain.dt / 2)
    count = len(margin.perturbation)
    poles, residues, direct = np.zeros((3, count))
    for i, factor in enumerate(margin.perturbation.tolist()):
        if _is_real(factor):
            direct[i] = factor.real
            continue
        (n1, n0), (d1, d0) = _first_order(factor, omega)
        if domain.dt is not None:
            n1, n0, d1, d0 = n0 + n1, n0 - n1, d0 + d1, d0 - d1
        poles[i], direct[i], residues[i] = -d0 / d1, n1 / d1, (n0 - n1 * d0 / d1) / d1
    inputs = np.eye(count)[residues != 0]
    matrices = np.diag(poles[residues != 0]), inputs, (inputs * residues).T, np.diag(direct)
    model = StateSpace(*matrices, Context(domain))
    model.notes = (_note(margin),)
    return model


def _is_real(factor: complex) -> bool:
    return abs(factor.imag) <= SAME_VALUE * abs(factor)


def _first_order(factor: complex, omega: float) -> tuple[tuple[float, float], tuple[float, float]]:
    """Return a numerator and a denominator, highest power first, that equal `factor` at jω."""
    delta = 2 * (factor - 1) / (factor + 1)
    is_in_disk = abs(delta) < LARGEST_DISK
    target = delta if is_in_disk else factor
    c = math.copysign(abs(target), -target.imag)  # an all-pass only lags
    a = omega / math.tan(-cmath.phase(target / c) / 2)
    if is_in_disk:
        return (2 - c, (2 + c) * a), (2 + c, (2 - c) * a)
    return (-c, c * a), (1, a)


def _note(margin: DiskMargin) -> str:
    factors = margin.perturbation.tolist()
    named = [
        f"×{show(x.real, 3)}"
        if _is_real(x)
        else f"×{show(abs(x), 3)}\xa0∠{show(math.degrees(cmath.phase(x)), 3)}°"
        for x in factors[:MOST_NAMED]
    ]
    return (
        f"Perturbed: at the plant's {margin.at}, the loops are changed by "
        f"{', '.join(named)}{', …' * (len(factors) > MOST_NAMED)} at {show(margin.omega, 3)} rad/s."
    )
