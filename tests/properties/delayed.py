"""Random loops with delays, and their Padé approximants for the exact oracle."""

from functools import cache
from math import factorial

from flint import fmpq_poly

from tests.properties.families import Ratio, S, between, lag, square
from tests.properties.oracle import Oracle, number


def pade(delay, order):
    weights = [
        number(delay) ** k
        * (factorial(2 * order - k) * factorial(order))
        / (factorial(k) * factorial(order - k))
        for k in range(order + 1)
    ]
    return Ratio(fmpq_poly([x * (-1) ** k for k, x in enumerate(weights)]), fmpq_poly(weights))


def delayed(rng):
    """Return the loop's text, and a function from the order of approximant to its oracle."""

    def entry(on_diagonal):
        den = rng.choice(
            [lag(rng, 0.25), lag(rng) * S, lag(rng) * lag(rng), lag(rng) * (S * S + 4)]
        )
        gain = between(rng, 0.3, 6) if on_diagonal else between(rng, -1, 1)
        return Ratio.of(gain) / den, round(rng.uniform(0.1, 1.3), 1)

    rows = square(rng.choice([1, 2, 2]), entry)
    text = "; ".join(", ".join(f"{x.text}*exp(-{delay}s)" for x, delay in row) for row in rows)

    @cache
    def oracle(order):
        return Oracle.of_matrix([[x * pade(delay, order) for x, delay in row] for row in rows])

    return f"[{text}]", oracle
