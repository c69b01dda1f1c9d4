"""Random loops, one generator for each kind of difficulty. Each takes a random.Random."""

from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from math import prod

import numpy as np

from tests.properties.oracle import Oracle, Ratio, S, Z

ZERO = Ratio.of(0)


@dataclass
class Loop:
    rows: list | None = None
    matrices: tuple | None = None
    dt: float | None = None

    @property
    def model(self):
        if self.matrices:
            return tuple(np.array(m, float) for m in self.matrices)
        return "[" + ", ".join(f"[{', '.join(x.text for x in row)}]" for row in self.rows) + "]"

    @cached_property
    def oracle(self):
        if self.matrices:
            return Oracle.of_state_space(self.matrices, self.dt is not None)
        return Oracle.of_matrix(self.rows, self.dt is not None)

    def __repr__(self):
        return f"{self.matrices or self.model!r}, dt={self.dt}"


def between(rng, low, high):
    return round(rng.uniform(low, high), 2)


def product(factors):
    return prod(factors, start=Ratio.of(1))


def square(size, entry):
    return [[entry(i == j) for j in range(size)] for i in range(size)]


def strength(rng, on_diagonal):
    return between(rng, 1, 12) if on_diagonal else between(rng, -3, 3)


def lag(rng, unstable=0.0):
    return S + between(rng, 0.2, 6) * (-1 if rng.random() < unstable else 1)


def mixed(rng, rows):
    """Hide the structure behind a few integer similarity transforms."""
    for _ in range(rng.randint(0, 3) if len(rows) > 1 else 0):
        i, j = rng.sample(range(len(rows)), 2)
        factor = rng.choice([-2, -1, 1, 2])
        rows[i] = [x + y * factor for x, y in zip(rows[i], rows[j], strict=True)]
        for row in rows:
            row[j] = row[j] + row[i] * -factor
    return rows


def diagonal(entries):
    return [[x if i == j else ZERO for j in range(len(entries))] for i, x in enumerate(entries)]


def dense(rng):
    def entry(on_diagonal):
        order = rng.randint(1, 3)
        zeros = product(lag(rng, 0.2) for _ in range(rng.randint(0, order - 1)))
        return zeros * strength(rng, on_diagonal) / product(lag(rng, 0.06) for _ in range(order))

    return Loop(square(rng.choice([1, 1, 2, 2, 2, 3, 3, 4]), entry))


def axis_poles(rng):
    pole, zeros = rng.choice(
        [
            (S, 0),
            (S * S, 1),
            (S * S * S, 2),
            (S * S + 4, 1),
            (S * (S * S + 1), 2),
            ((S * S + 2) * (S * S + 2), 3),
        ]
    )

    def entry(on_diagonal):
        if not on_diagonal and rng.random() < 0.4:
            return Ratio.of(between(rng, -1, 1)) / lag(rng)
        gain = between(rng, 1, 30) if on_diagonal else between(rng, -2, 2)
        return product(S + between(rng, 0.1, 1) for _ in range(zeros)) * gain / (pole * lag(rng))

    return Loop(square(rng.randint(1, 3), entry))


def shared_pole(rng):
    size = rng.randint(2, 3)
    shared = rng.choice(
        [Ratio.of(1) / S, Ratio.of(1) / (S + -0.3), (S + 0.5) / (S * S + 2), (S + 1) / (S * S)]
    )
    left, right = ([rng.randint(1, 4) for _ in range(size)] for _ in range(2))
    return Loop(
        [[shared * (x * y) + Ratio.of(between(rng, -2, 2)) / lag(rng) for y in right] for x in left]
    )


def light_damping(rng):
    def entry(on_diagonal):
        omega, damping = rng.choice([1, 3, 7, 20, 55]), Decimal(10) ** -rng.randint(3, 6)
        peak = S * rng.choice([0.1, 0.01, 0.001, -0.001, -0.01, -0.1])
        gain = between(rng, 0.5, 3) if on_diagonal else between(rng, -0.5, 0.5)
        return Ratio.of(gain) / lag(rng) + peak / (S * S + S * (2 * damping * omega) + omega**2)

    return Loop(square(rng.choice([1, 1, 2, 2, 3]), entry))


def wide_scale(rng):
    def entry(on_diagonal):
        lags = (
            S * f"{rng.randint(1, 9)}e{rng.randint(-7, 4)}" + 1 for _ in range(rng.randint(2, 4))
        )
        exponent = rng.randint(0, 5) if on_diagonal else rng.randint(-2, 2)
        return Ratio.of(f"{rng.randint(1, 9)}e{exponent}") / product(lags)

    return Loop(square(rng.choice([1, 1, 2, 2, 3]), entry))


def repeated(rng):
    size = rng.randint(2, 4)
    common = Ratio.of(between(rng, 2, 16)) / (rng.choice([S, lag(rng)]) * lag(rng) * lag(rng))
    values = [rng.choice([0, 1, 2, 2, 2, 3]) for _ in range(size)]
    rows = diagonal([Ratio.of(x) for x in sorted(values)])
    for i in range(size - 1):
        rows[i][i + 1] = Ratio.of(rng.randint(0, 1))
    return Loop([[x * common for x in row] for row in mixed(rng, rows)])


def near_critical(rng):
    a, b = rng.randint(1, 9), rng.randint(1, 9)
    offset = rng.choice([-1, 0, 1, -1, 1]) * Decimal(10) ** -rng.randint(3, 9)
    critical = Ratio.of(a * b * (a + b) * (1 + offset)) / (S * (S + a) * (S + b))
    others = [Ratio.of(between(rng, 1, 3)) / lag(rng) for _ in range(rng.randint(0, 2))]
    return Loop(mixed(rng, diagonal([critical, *others])))


def small_integers(rng):
    """What students type. Coincidences are common: nodes, cancellations, marginal loops."""

    def entry(_):
        order = rng.randint(0, 2)
        den = product(rng.choice([S, S + 1, S + 1, S + 2, S + -1]) for _ in range(order))
        if order == 2 and rng.random() < 0.2:
            den = S * S + 1
        zeros = product(S + rng.randint(-2, 2) for _ in range(rng.randint(0, order)))
        return zeros * rng.choice([0, 0, 1, 1, 1, -1, 2, 4, 0.5]) / den

    return Loop(square(rng.choice([1, 2, 2, 2, 3]), entry))


def state_space(rng):
    size, states = rng.randint(1, 4), rng.choice([2, 3, 4, 6, 9, 14, 24])

    def block(rows, columns, spread=1.0):
        return np.round([[rng.gauss(0, spread) for _ in range(columns)] for _ in range(rows)], 2)

    a = np.round(block(states, states) - between(rng, 0.6, 1.3) * states**0.5 * np.eye(states), 2)
    if rng.random() < 0.25:
        a[:, 0] = 0
    d = block(size, size, rng.choice([0, 0.2]))
    return Loop(
        matrices=tuple(m.tolist() for m in (a, block(states, size), block(size, states, 1.5), d))
    )


def sampled(rng):
    def pole():
        return rng.choice([0, 1, 1, -1, 1.2]) if rng.random() < 0.25 else between(rng, 0.1, 0.96)

    def entry(on_diagonal):
        gain = between(rng, 0.05, 0.7) if on_diagonal else between(rng, 0.02, 0.1)
        return (Z + -between(rng, 0.15, 0.9)) * gain / ((Z + -pole()) * (Z + -pole()))

    return Loop(square(rng.randint(1, 3), entry), dt=rng.choice([1, 0.1, 0.001]))


FAMILIES = {
    family.__name__: family
    for family in (
        dense,
        axis_poles,
        shared_pole,
        light_damping,
        wide_scale,
        repeated,
        near_critical,
        small_integers,
        state_space,
        sampled,
    )
}
