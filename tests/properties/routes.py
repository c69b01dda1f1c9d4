"""One loop, handed over by every route that people take, in any unit of time.

A design is made in exact decimals near 1 rad/s, where the oracle judges it. No route changes the
answer but a zero-order hold, whose own matrices the oracle is then given.
"""

from dataclasses import dataclass
from functools import cached_property, partial, reduce

import control
import numpy as np
from scipy import linalg, signal

from tests.properties.families import ZERO, between, diagonal, product
from tests.properties.oracle import Oracle, Ratio, S


@dataclass
class Factored:
    """A scalar system: a gain, and factors as coefficient lists with the highest power first."""

    gain: float
    above: list
    below: list

    @cached_property
    def exact(self):
        def polynomial(factor):
            return reduce(lambda total, x: total * S + x, factor[1:], Ratio.of(factor[0]))

        above, below = (product(map(polynomial, side)) for side in (self.above, self.below))
        return above * self.gain / below

    def coefficients(self, rate):
        """Multiply out in floating point, with s/rate for s."""
        num, den = (
            reduce(
                np.polymul, (np.multiply(x, rate ** np.arange(len(x))) for x in side), np.ones(1)
            )
            for side in (self.above, self.below)
        )
        return self.gain * rate ** (len(den) - len(num)) * num, den

    def zpk(self, rate):
        zeros, poles = (
            rate * np.concatenate([[], *map(np.roots, side)]) for side in (self.above, self.below)
        )
        return zeros, poles, self.gain * rate ** (len(poles) - len(zeros))

    def matrices(self):
        num, den = self.coefficients(1.0)
        if len(den) == 1:
            return np.zeros((0, 0)), np.zeros((0, 1)), np.zeros((1, 0)), num[None]
        return signal.tf2ss(num, den)

    def __mul__(self, other):
        gain = float(f"{self.gain * other.gain:.12g}")  # exact, as both are short
        return Factored(gain, self.above + other.above, self.below + other.below)


@dataclass
class Part:
    """left · diag(channels) · right, with whole numbers on both sides."""

    left: np.ndarray
    channels: list
    right: np.ndarray

    def entries(self, channels, zero):
        return [
            [
                sum(
                    (
                        x * int(a * b)
                        for a, x, b in zip(row, channels, column, strict=True)
                        if a * b
                    ),
                    zero,
                )
                for column in self.right.T
            ]
            for row in self.left
        ]


class Design:
    """A plant with multiple poles on the boundary, and a controller that places its poles."""

    def __init__(self, rng):
        self.seed = rng.getrandbits(32)
        inputs = rng.choice([1, 1, 2])
        outputs = inputs + (rng.random() < 0.3)  # the loop then has less than full rank
        plants = [_plant(rng, 5 - inputs) for _ in range(inputs)]
        controllers = [_controller(rng, plant) for plant in plants]
        (left, left_inverse), (right, right_inverse) = (_mixer(rng, n) for n in (outputs, inputs))
        self.plant = Part(left[:, :inputs], plants, right)
        self.controller = Part(right_inverse, controllers, left_inverse[:inputs])
        loops = [g * c for g, c in zip(plants, controllers, strict=True)]
        self.loop = Part(self.plant.left, loops, self.controller.right)
        self.oracle = Oracle.of_matrix(
            diagonal([g.exact * c.exact for g, c in zip(plants, controllers, strict=True)])
        )
        is_minimal = self.oracle.order == sum(len(x) - 1 for g in loops for x in g.below)
        fastest = max(np.abs(x.zpk(1.0)[1]).max() for x in loops)
        self.is_sensible = is_minimal and fastest < 20  # or no sampling would keep up with it
        self.frequency = f"{between(rng, 1, 9.9)}e{rng.randint(-10, 9)}"
        self.rate = 2 * np.pi * float(self.frequency)
        self.dt = rng.choice([0.5, 0.1, 0.02]) / self.rate
        self.output_units = 10.0 ** np.array([rng.randint(-3, 3) for _ in range(outputs)])
        self.input_units = 10.0 ** np.array([rng.randint(-3, 3) for _ in range(inputs)])

    def __repr__(self):
        return f"{self.plant}, {self.controller} at {self.frequency} Hz, dt = {self.dt}"

    def units(self, part):
        """Return the scales of a part's outputs and inputs; round the loop they cancel."""
        outputs, inputs = self.output_units, self.input_units
        if part is self.controller:
            return inputs, outputs
        return outputs, inputs if part is self.plant else outputs


def design(rng):
    while not (made := Design(rng)).is_sensible:
        pass
    return made


def _plant(rng, most):
    integrator, oscillator = [1, 0], [1, 0, between(rng, 0.3, 4)]
    choices = [[], [integrator], [integrator] * 2, [integrator] * 3, [oscillator]]
    choices += [[oscillator] * 2, [oscillator, integrator], [[1, 0, -between(rng, 0.3, 4)]]]
    below = list(rng.choice([x for x in choices if sum(len(f) - 1 for f in x) <= most]))
    order = sum(len(x) - 1 for x in below)
    lags = rng.randint(order == 0, min(2, most - order))
    below += [[1, between(rng, 0.3, 5) * rng.choice([1, 1, 1, -1])] for _ in range(lags)]
    zeros = rng.randint(0, min(2, order + lags - 1))
    above = [[1, round(rng.uniform(0.2, 3), 3) + 0.0005] for _ in range(zeros)]
    return Factored(between(rng, 0.5, 3), [[1, round(x, 4)] for _, x in above], below)


def _controller(rng, plant):
    """Solve d·x + n·y = the wanted polynomial, then spoil the gain now and then."""
    num, den = plant.coefficients(1.0)
    order = len(den) - 1
    wanted = np.poly([-rng.uniform(0.7, 3) for _ in range(2 * order - 1)])
    num = np.pad(num, (len(den) - len(num), 0))
    sylvester = np.hstack([linalg.convolution_matrix(x, order) for x in (den, num)])
    below, above = np.split(np.linalg.lstsq(sylvester, wanted)[0], 2)
    gain = above[0] * rng.choice([1, 1, 1, 1, 0.2, 6, -1])

    def short(numbers):
        return [float(f"{x:.5g}") for x in numbers]

    factors = ([short(x / x[0])] if order > 1 else [] for x in (above, below))
    return Factored(*short([gain]), *factors)


def _mixer(rng, size):
    matrix = np.eye(size, dtype=int)
    for _ in range(3 if size > 1 else 0):
        i, j = rng.sample(range(size), 2)
        matrix[i] += rng.choice([-1, 1, 2]) * matrix[j]
    return matrix, np.rint(np.linalg.inv(matrix)).astype(int)


def as_text(unit, design, part):
    outputs, inputs = design.units(part)
    rows = part.entries([x.exact for x in part.channels], ZERO)
    entries = (
        ", ".join(f"{x.text}*{y:.0e}/{u:.0e}" for x, u in zip(row, inputs, strict=True))
        for row, y in zip(rows, outputs, strict=True)
    )
    return f"[{'; '.join(entries)}]".replace("s", f"(s/({unit.format(design.frequency)}))")


def as_coefficients(design, part):
    channels = [control.tf(*x.coefficients(design.rate)) for x in part.channels]
    outputs, inputs = design.units(part)
    rows = part.entries(channels, control.tf(0, 1))
    num = [
        [x.num[0][0] * y / u for x, u in zip(row, inputs, strict=True)]
        for row, y in zip(rows, outputs, strict=True)
    ]
    return control.tf(num, [[x.den[0][0] for x in row] for row in rows])


def as_pasted_digits(design, part):
    def polynomial(numbers):
        return "+".join(f"{float(x)!r}*s^{k}" for k, x in enumerate(numbers[::-1]) if x) or "0"

    model = as_coefficients(design, part)
    sizes = np.abs(np.concatenate([x for row in (*model.num, *model.den) for x in row]))
    if np.abs(np.log10(sizes[sizes > 0])).max() > 99:  # past the limit on numbers in text
        return None
    return [
        [f"({polynomial(n)})/({polynomial(d)})" for n, d in zip(*row, strict=True)]
        for row in zip(model.num, model.den, strict=True)
    ]


def as_zpk(design, part):
    """scipy has no matrix of these, so a matrix goes through its coefficients."""
    if part.left.size * part.right.size > 1:
        return None
    outputs, inputs = design.units(part)
    zeros, poles, gain = part.channels[0].zpk(design.rate)
    return signal.ZerosPolesGain(zeros, poles, gain * outputs[0] / inputs[0])


def as_state_space(design, part, rotated=True):
    """In a dense basis, where rounding splits every multiple pole."""
    blocks = zip(*(x.matrices() for x in part.channels), strict=True)
    a, b, c, d = (linalg.block_diag(*x) for x in blocks)
    if len(a):
        a, (scales, _) = linalg.matrix_balance(a, permute=False, separate=True)
        b, c = b / scales[:, None], c * scales
    if rotated:
        basis = np.linalg.qr(np.random.default_rng(design.seed).normal(size=a.shape))[0]
        a, b, c = basis.T @ a @ basis, basis.T @ b, c @ basis
    outputs, inputs = design.units(part)
    left, right = outputs[:, None] * part.left, part.right / inputs
    return control.ss(a * design.rate, b @ right * design.rate, left @ c, left @ d @ right, 0)


def as_sampled(method, design, part):
    """Tustin's rule keeps every count; with z for −z, the integrators then stand at z = −1."""
    model = as_state_space(design, part, rotated=design.seed % 3)
    if not model.nstates:
        return control.ss([], [], [], model.D, design.dt)
    model = control.c2d(model, design.dt, method)
    if method == "tustin" and design.seed % 2:
        return control.ss(-model.A, -model.B, model.C, model.D, model.dt)
    return model


def by_scipy(model):
    """Convert as python-control does without slycot."""
    if not model.nstates:
        return model.D
    columns = [signal.ss2tf(model.A, model.B, model.C, model.D, j) for j in range(model.ninputs)]
    rows = range(model.noutputs)
    return control.tf(
        [[num[i] for num, _ in columns] for i in rows],
        [[den for _, den in columns] for _ in rows],
        model.dt,
    )


def then(convert, route):
    """Far from 1 rad/s a converter may lose states or ten digits. That is another loop."""

    def converted(design, part):
        source = route(design, part)
        model = convert(source)
        if source.nstates and not source.dt:
            outputs, inputs = design.units(part)
            points = np.array([0.037j, 0.37j, 1.61j]) * design.rate
            true, found = (
                x(points, squeeze=False).T / outputs * inputs[:, None] for x in (source, model)
            )
            if (np.abs(found - true).max(axis=(1, 2)) > 1e-6 * np.abs(true).max(axis=(1, 2))).any():
                return None
        return model

    return converted


ROUTES = {
    "decimals": partial(as_text, "{}"),
    "pi": partial(as_text, "2*pi*{}"),
    "float coefficients": as_coefficients,
    "pasted digits": as_pasted_digits,
    "zpk": as_zpk,
    "state space": as_state_space,
    "converted by slycot": then(control.tf, as_state_space),
    "converted by scipy": then(by_scipy, as_state_space),
    "tustin": partial(as_sampled, "tustin"),
    "zoh": partial(as_sampled, "zoh"),
    "tustin, converted by slycot": then(control.tf, partial(as_sampled, "tustin")),
    "zoh, converted by scipy": then(by_scipy, partial(as_sampled, "zoh")),
}


def readings(design):
    """Yield each route's name, the arguments for `analyze`, and the oracle."""
    for form, parts in (("apart", [design.plant, design.controller]), ("product", [design.loop])):
        held = None
        for name, route in ROUTES.items():
            models = [route(design, part) for part in parts]
            if any(x is None for x in models):
                continue
            if name.startswith("zoh"):
                held = held or _held_oracle(design, parts)
            yield name, form, models, held if name.startswith("zoh") else design.oracle


def _held_oracle(design, parts):
    """Close each channel by itself. The digits of exp(A·dt) are near enough, away from gain 0."""
    channels = []
    for factors in zip(*(part.channels for part in parts), strict=True):
        models = [control.ss(*x.matrices(), 0) for x in factors]
        held = [control.c2d(x, design.dt * design.rate) if x.nstates else x.D for x in models]
        channels.append(reduce(lambda a, b: a * b, held))
    loop = control.append(*channels)
    return Oracle.of_state_space([x.tolist() for x in (loop.A, loop.B, loop.C, loop.D)], True)


def state_feedback(rng):
    """Return a small unstable plant, sampled, with its LQR gain, and P."""
    states, inputs = rng.randint(2, 4), rng.randint(1, 2)
    while True:
        a, b = (
            np.array([[between(rng, -2, 2) for _ in range(columns)] for _ in range(states)])
            for columns in (states, inputs)
        )
        parts = np.linalg.eigvals(a).real
        is_controllable = np.linalg.matrix_rank(control.ctrb(a, b), 1e-6) == states
        if parts.max() > 0 and np.abs(parts).min() > 1e-6 and is_controllable:
            break
    plant = control.c2d(control.ss(a, b, np.eye(states), 0), rng.choice([0.1, 0.01, 0.001]))
    gain = control.dlqr(plant, np.eye(states), np.eye(inputs))[0]
    return plant, gain, int((parts > 0).sum())


def stiff(rng):
    """Return a loop that works near 1 rad/s beside one fast pole, and the decades between them."""
    slow = [rng.choice((1, 1, -1)) * x / 100 for x in rng.sample(range(11, 990), 4)]
    zeros = slow[: rng.randint(0, 2)]
    poles = [rng.choice((0, x, x)) for x in slow[2 : 2 + max(1, len(zeros))]]
    decades = rng.randint(6, 17)
    fast = rng.randint(11, 99) * 10 ** (decades - 1)
    gain = float(f"{rng.choice((1, 1, -1)) * 10 ** rng.uniform(-3, 3) * fast:.2e}")
    return Factored(gain, [[1, x] for x in zeros], [[1, x] for x in (*poles, fast)]), decades
