"""Γ_D and det(I + L): the two scalar curves of Barman and Katzenelson's Theorem 3."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from nyqwidget.arrays import Array
from nyqwidget.loci.seeds import seed_frequencies
from nyqwidget.loci.trace import Trace
from nyqwidget.systems.winding import WindingUnclear, follow_log, wrap


class PoleCurve:
    """Γ_D, the image of the contour under det D(s), the pole polynomial.

    It is divided by a stable polynomial of its own degree. That keeps it finite and adds no turns.
    """

    def __init__(self, trace: Trace) -> None:
        loop, self.contour = trace.spectrum.loop, replace(trace.contour, cutoff=math.inf)
        self.poles = loop.poles.points
        sizes = np.abs(self.poles)
        typical = float(np.median(sizes[sizes > 0])) if sizes.any() else 1.0
        self.references = -np.where(sizes > 0, sizes, typical) * (1 + 1 / max(1, len(sizes)))
        if loop.domain.dt is not None:
            self.references = np.zeros(len(sizes))
        half = seed_frequencies(loop, self.contour, self.references + 0j, 0.06)
        self.omega = np.concatenate([-half[:0:-1], half])
        logs = self._logs(self.omega)
        self.values = np.exp(np.clip(logs.real.sum(axis=1), -300, 300) + 1j * logs.imag.sum(axis=1))
        self.turns = round(float(wrap(np.diff(logs.imag, axis=0)).sum()) / (2 * np.pi))

    def at(self, omega: float) -> complex:
        total = self._logs(np.array([omega])).sum()
        return complex(np.exp(np.clip(total.real, -300, 300) + 1j * total.imag))

    def _logs(self, omega: Array) -> Array:
        finite = np.isfinite(omega)
        points = self.contour.points(np.abs(omega[finite]))
        points = np.where(omega[finite] < 0, points.conj(), points)[:, None]
        logs = np.zeros((len(omega), len(self.poles)), complex)
        logs[finite] = np.log((points - self.poles) / (points - self.references))
        return logs


def determinant_turns(trace: Trace, gain: float) -> int | None:
    """Count the turns of det(I + L) about the origin, from determinants and not eigenvalues."""
    loop, contour = trace.spectrum.loop, trace.contour
    identity = np.eye(loop.shape[0])

    def log_value(omega: Array) -> Array:
        phase, size = np.linalg.slogdet(identity + gain * loop.evaluate(contour.points(omega)))
        return size + 1j * np.angle(phase)

    known = np.isfinite(trace.omega) & (trace.omega <= contour.cutoff)
    try:
        logs = follow_log(log_value, trace.omega[known])
    except WindingUnclear:
        return None
    last, end = 1 + gain * trace.values[known][-1], 1 + gain * trace.values[-1]
    return round(float((logs[-1] - logs[0]).imag + np.angle(end * last.conj()).sum()) / np.pi)
