"""One eigenvalue, as a transfer function in factors."""

import cmath
import math
from collections import Counter
from fractions import Fraction
from typing import NamedTuple

from nyqwidget.input.practice import polynomials as poly
from nyqwidget.input.practice.polynomials import Poly
from nyqwidget.input.practice.writing import typed, typed_multiple


class Scalar(NamedTuple):
    """gain · exp(−delay · s) · Π(s − zero) / Π(s − pole), over s² + resonance² if there is one."""

    gain: Fraction
    zeros: tuple[Fraction, ...] = ()
    poles: tuple[Fraction, ...] = ()
    resonance: int = 0
    delay: Fraction = Fraction()
    variable: str = "s"

    @property
    def numerator(self) -> Poly:
        return poly.multiply(poly.of(self.gain), poly.with_roots(self.zeros))

    @property
    def denominator(self) -> Poly:
        pair = poly.of(self.resonance**2, 0, 1) if self.resonance else poly.of(1)
        return poly.multiply(pair, poly.with_roots(self.poles))

    @property
    def closed_loop(self) -> Poly:
        """The numerator of 1 + λ, if there is no delay."""
        return poly.add(self.numerator, self.denominator)

    @property
    def real_poles_inside(self) -> list[Fraction]:
        """Those that count in P, as those on the boundary do."""
        return [x for x in self.poles if (abs(x) >= 1 if self.variable == "z" else x >= 0)]

    @property
    def poles_inside(self) -> int:
        return len(self.real_poles_inside) + 2 * bool(self.resonance)

    @property
    def has_arcs(self) -> bool:
        """Whether it has a pole on the boundary."""
        return bool(self.resonance) or int(self.variable == "z") in self.poles

    def times(self, factor: Fraction) -> "Scalar":
        return self._replace(gain=self.gain * factor)

    def residue(self, pole: Fraction) -> Fraction:
        """Return that at a simple pole, but for the delay's factor, or 0 where there is no pole.

        At a repeated pole, it is the coefficient of the leading term.
        """
        if pole not in self.poles:
            return Fraction()
        rest = self._replace(poles=tuple(x for x in self.poles if x != pole))
        return poly.value(rest.numerator, pole) / poly.value(rest.denominator, pole)

    def on_boundary(self, omegas: list[float]) -> list[complex]:
        zeros, poles = [float(x) for x in self.zeros], [float(x) for x in self.poles]
        gain, delay, values = float(self.gain), float(self.delay), []
        for omega in omegas:
            at = cmath.exp(1j * omega) if self.variable == "z" else 1j * omega
            above = gain * cmath.exp(-delay * at) * math.prod(at - x for x in zeros)
            below = math.prod(at - x for x in poles)
            values.append(above / below / (at * at + self.resonance**2 if self.resonance else 1))
        return values

    @property
    def text(self) -> str:
        above, below = self._factors(self.zeros), self._factors(self.poles)
        if self.resonance:
            below.insert(0, f"(s^2+{self.resonance**2})")
        if self.delay:
            above.append(f"exp({typed_multiple(-self.delay, 's')})")
        text = typed_multiple(self.gain, "".join(above))
        if not below:
            return text
        return f"{text}/{below[0]}" if len(below) == 1 else f"{text}/({''.join(below)})"

    def _factors(self, places: tuple[Fraction, ...]) -> list[str]:
        factors = []
        for x, count in Counter(sorted(places, key=lambda x: (x != 0, -x))).items():
            shifted = f"({self.variable}{'-' if x > 0 else '+'}{typed(abs(x))})"
            factors.append((shifted if x else self.variable) + f"^{count}" * (count > 1))
        return factors
