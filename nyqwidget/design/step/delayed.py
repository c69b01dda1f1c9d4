"""The step response of a loop with delays, from its Laplace transform. No delay is approximated.

The inverse transform of T(s)/s is an integral up a line right of every pole, and the trapezoidal
rule makes that a Fourier series. It converges slowly, for the response has a jump or a kink at
each sum of delays. Those come from high frequency, where T = Σ T_τ(s) exp(−τs) has few terms that
matter (`systems/delays.py`). Each T_τ is fitted there with a constant and fast lags, whose step
response is known, and only what the fit leaves goes into the series. That fades out over its
upper half. What the fit leaves from there up bounds the error, and the series is lengthened until
that is small.

For the series, see Dubner and Abate, "Numerical inversion of Laplace transforms by relating them
to the finite Fourier cosine transform", 1968.

`t` is (N,), and the response (N, outputs, references).
"""

import math
from typing import NamedTuple

import numpy as np

from nyqwidget.common.arrays import Array, chunks, largest
from nyqwidget.common.errors import InputError
from nyqwidget.common.tolerances import ROUND_OFF
from nyqwidget.design.case import Case, sensitivity_at
from nyqwidget.systems.delays import TooManyTerms, inverse

PROMISED = 1e-3  # of a unit step, or of the response once that has grown
TOLERANCE, LONG_BLOCK = 1e-4, 128  # what is aimed at, until the series has so many terms squared
PERIOD, DAMPING = 3, 4.5  # in spans, and over one: each period leaves exp(−13.5) in the one before
HORIZON = 1.2  # spans: a later jump is too far off for its ripples to reach back
FIRST_BLOCK, MOST_VALUES = 32, 5_000_000  # the series has block² terms, of so many numbers in all
MOST_WORK, MOST_ROUGH_WORK = 4e10, 4e9  # terms times weights: some seconds, and under one
LAG_RATIOS = 1.7, 1.3, 1.2  # from one lag's rate to the next, at the first try and at later ones
SLOWEST_LAG = 0.25  # of the cutoff
FASTEST_LAG = 64  # times the cutoff, or the fastest pole
SAMPLES_A_LAG, SAMPLED_PAST = 3, 100  # of the fit's frequencies, which go on past the last lag
NO_RANK = 1e-10  # in the fit: lags that cancel more finely would cost the series its digits


class _Fit(NamedTuple):
    """Σ weights · rate/(s + rate) · exp(−τs). The first rate is infinite, for the constant."""

    delays: Array  # (terms,)
    rates: Array  # (lags,), the finite ones
    weights: Array  # (terms, 1 + lags, entries)
    error: float

    def transform(self, s: Array) -> Array:
        lags = _lags(s, self.rates)
        by_lag = np.exp(-s[:, None] * self.delays) @ self.weights.reshape(len(self.delays), -1)
        return np.einsum("nk,nke->ne", lags, by_lag.reshape(*lags.shape, -1))

    def response(self, t: Array) -> Array:
        total = np.zeros((len(t), self.weights.shape[2]))
        for delay, weights in zip(self.delays.tolist(), self.weights, strict=True):
            rows = t >= delay * (1 - ROUND_OFF)
            since = np.maximum(t[rows, None] - delay, 0)
            total[rows] += weights[0] - np.expm1(-since * self.rates) @ weights[1:]
        return total


class DelayedStep:
    """`growth` is the real part of the rightmost pole, or more. `error` is the last call's."""

    def __init__(self, case: Case, growth: float, tolerance: float = TOLERANCE) -> None:
        self.loop, self.gain, self.growth = case.loop, case.gain, max(growth, 0.0)
        self.identity, self.tolerance, self.error = np.eye(self.loop.shape[0]), tolerance, 0.0

    def __call__(self, t: Array) -> Array:
        span = largest(t) or self.loop.delay
        shift, spacing = self.growth + DAMPING / span, 2 * math.pi / (PERIOD * span)
        block, fit = self._fit_finely(span, shift, spacing)
        self.error, s = fit.error, shift + 1j * spacing * np.arange(block**2)
        rest = np.empty((len(s), self.identity.size), complex)
        for run in chunks(len(s), len(fit.delays) + fit.weights[0].size):
            closed = self.identity - sensitivity_at(self.loop, self.gain, s[run])
            rest[run] = (closed.reshape(rest[run].shape) - fit.transform(s[run])) / s[run, None]
        rest[0] /= 2
        rest *= np.sin(np.minimum(np.linspace(np.pi, 0, len(s)), np.pi / 2))[:, None] ** 2
        rest, parts = rest.reshape(block, -1), []
        for run in chunks(len(t), rest.shape[1]):
            # exp(j(aB + b)x) splits in two, so B² terms take 2B exponentials at each time.
            angles = 1j * spacing * t[run, None] * np.arange(block)
            inner = (np.exp(block * angles) @ rest).reshape(*angles.shape, -1)
            parts.append(np.einsum("nb,nbe->ne", np.exp(angles), inner).real)
        with np.errstate(all="ignore"):
            series = np.concatenate(parts) * (np.exp(shift * t) * spacing / math.pi)[:, None]
        return (series + fit.response(t)).reshape(len(t), *self.identity.shape)

    def _fit_finely(self, span: float, shift: float, spacing: float) -> tuple[int, _Fit]:
        block, found, ratios = FIRST_BLOCK, None, iter(LAG_RATIOS)
        most_work = MOST_WORK if self.tolerance < PROMISED else MOST_ROUGH_WORK
        while block**2 * self.identity.size <= MOST_VALUES or block == FIRST_BLOCK:
            try:
                cutoff, ratio = spacing * block**2 / 2, next(ratios, LAG_RATIOS[-1])
                fit = self._fit(HORIZON * span, shift, cutoff, ratio)
                if block**2 * fit.weights.size > most_work:
                    break
                found = block, fit
                if fit.error <= (self.tolerance if block < LONG_BLOCK else PROMISED):
                    break
            except TooManyTerms:
                pass
            block *= 2
        if found is None:
            raise InputError(
                "The delays echo too many times for a step response of this length. "
                "Give step() shorter times."
            )
        return found

    def _fit(self, horizon: float, shift: float, cutoff: float, ratio: float) -> _Fit:
        poles = self.loop.poles.points
        fastest = FASTEST_LAG * largest(np.abs(poles), cutoff)
        rates = _ladder(SLOWEST_LAG * cutoff, fastest, ratio)
        peaks = poles.imag[:, None] + (np.abs(poles.real) + shift)[:, None] * np.arange(-3, 4)
        omega = _ladder(cutoff, SAMPLED_PAST * fastest, ratio ** (1 / SAMPLES_A_LAG))
        omega = np.union1d(omega, peaks[peaks > cutoff])
        s = shift + 1j * omega
        terms = {delay: self.gain * x for delay, x in self.loop.by_delay(s, horizon).items()}
        terms = inverse({**terms, 0.0: self.identity + terms[0.0]}, horizon)
        closed = -np.array(list(terms.values()))
        closed[0] += self.identity
        delays, lags = np.array(list(terms)), _lags(s, rates)
        closed = closed.reshape(len(delays), len(s), -1)
        solver = np.linalg.pinv(np.vstack([lags.real, lags.imag]), NO_RANK)
        weights = solver @ np.concatenate([closed.real, closed.imag], axis=1)
        left = np.abs(closed - lags @ weights).max(axis=2).T @ np.exp(-self.growth * delays)
        error = np.diff(np.log(omega)) @ (left[1:] + left[:-1]) / (2 * math.pi)
        return _Fit(delays, rates, weights, float(error))


def _lags(s: Array, rates: Array) -> Array:
    return np.column_stack([np.ones(len(s)), rates / (s[:, None] + rates)])


def _ladder(low: float, high: float, ratio: float) -> Array:
    return low * ratio ** np.arange(math.log(high / low, ratio) + 1)
