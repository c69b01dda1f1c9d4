"""What follows the verdict, against python-control and the exact oracle, on seeded loops."""

import math
from collections import Counter

import control
import numpy as np
import pytest
from hypothesis import given

import nyqwidget as nq
from nyqwidget.criteria.studies import study_of
from nyqwidget.design.robustness.perturbation import as_model, why_not
from nyqwidget.result import Result, case_of
from nyqwidget.systems.combine import with_change
from tests.properties.delayed import delayed
from tests.properties.families import FAMILIES, S, Z
from tests.properties.oracle import Oracle
from tests.properties.test_properties import SEEDS, TYPED, seeded


def state_space(rng, most=4):
    """Return a plant that is sampled one time in three, and a gain at which its loop is stable."""
    random, size = np.random.default_rng(rng.getrandbits(32)), rng.randint(1, most)
    states = rng.randint(size, 8)
    a = random.normal(size=(states, states))
    a -= (np.linalg.eigvals(a).real.max() + rng.uniform(0.05, 1)) * np.eye(states)
    b, c = random.normal(size=(states, size)), random.normal(size=(size, states))
    plant = control.ss(a, b, c, rng.choice([0, 0.2]) * random.normal(size=(size, size)))
    plant = control.c2d(plant, 0.2) if rng.random() < 1 / 3 else plant
    high = next(b for a, b in nq.analyze(plant).stable_gains if a < 0 < b)
    return plant, min(high, 5) * rng.uniform(0.2, 0.9)


@seeded()
@given(SEEDS)
def test_steps_agree_with_python_control(rng):
    plant, gain = state_space(rng)
    gain *= rng.choice([1, 1, 4])
    step = nq.analyze(plant, gain=gain).step()
    closed = control.feedback(gain * plant, np.eye(plant.ninputs))
    t = step.t if not plant.dt else plant.dt * np.arange(round(step.t[-1] / plant.dt) + 1)
    expected = np.moveaxis(control.step_response(closed, t, squeeze=False).outputs, 2, 0)
    expected = expected[np.rint(step.t / (t[1] - t[0])).astype(int)]
    assert np.abs(step.y - expected).max() < 1e-8 * np.abs(expected).max()


@pytest.mark.parametrize("family", TYPED)
def test_the_step_of_a_typed_loop_has_the_right_transform(family):
    """The Laplace transform of the response, at one real point, is T(s)/s."""

    @seeded(0.2)
    @given(SEEDS.map(FAMILIES[family]))
    def check(loop):
        result = nq.analyze(loop.model, dt=loop.dt)
        if result.verdict in ("ill-posed", "inconclusive"):
            return
        poles = result.closed_loop_poles
        if loop.dt:
            point, t = 2 * np.abs(poles).max(initial=1), loop.dt * np.arange(60)
            weights = (1 - 1 / point) * point ** -np.arange(60.0)
        else:
            point = 2 * poles.real.max(initial=0) + np.abs(poles.imag).max(initial=0) / 10 + 3.3
            logs = np.linspace(-25, 4.4, 3000)
            t, weights = np.exp(logs) / point, np.exp(logs - np.exp(logs)) * (logs[1] - logs[0])
        ratios = ([(x.num.coeffs(), x.den.coeffs()) for x in row] for row in loop.rows)
        value = np.array([[_at(a, point) / _at(b, point) for a, b in row] for row in ratios])
        expected = np.linalg.solve(np.eye(len(value)) + value, value)
        assert np.tensordot(weights, result.step(t).y, 1) == pytest.approx(expected, abs=1e-6)

    check()


def _at(coefficients, point):
    return sum(float(x) * point**i for i, x in enumerate(coefficients))


@seeded(0.5)
@given(SEEDS)
def test_disk_margins_agree_with_python_control(rng):
    plant, gain = state_space(rng, most=5)
    margin = nq.analyze(plant, gain=gain).disk_margin()
    top = math.pi / plant.dt if plant.dt else 1e9
    omega = np.union1d(np.geomspace(1e-3, min(top, 100), 150), [0, min(margin.omega, top), top])
    sizes = control.disk_margins(gain * plant, omega, returnall=True)[0]
    # Its grid has our frequency too, so it must find no lower margin, and there the same.
    assert sizes.min() == pytest.approx(margin.size, rel=2e-3)


def perturbed(result, at="output"):
    case, margin = case_of(result), result.disk_margin(at=at)
    if why_not(margin, case.loop.domain) or math.isinf(margin.omega):
        return margin, None
    loop = with_change(case.loop, as_model(margin, case.loop.domain), at)
    return margin, Result(study_of(loop, case.study.options), result.gain)


@seeded()
@given(SEEDS)
def test_the_worst_perturbation_gives_a_pole_at_its_frequency(rng):
    (plant, gain), at = state_space(rng), rng.choice(["output", "input"])
    mixing = np.eye(plant.ninputs) + 0.02 * np.tri(plant.ninputs)
    if not (result := nq.analyze(plant, mixing, gain=gain)).stable:
        return
    margin, changed = perturbed(result, at)
    if changed is None:
        assert margin.size >= 2 or math.isinf(margin.omega)
        return
    point = np.exp(1j * margin.omega * plant.dt) if plant.dt else 1j * margin.omega
    factors, value = np.diag(margin.perturbation), gain * plant(point, squeeze=False)
    value = factors @ value @ mixing if at == "output" else value @ factors @ mixing
    assert np.abs(1 + np.linalg.eigvals(value)).min() < 1e-8
    assert np.abs(changed.closed_loop_poles - point).min() < 1e-7
    assert not changed.stable


@seeded(0.5)
@given(SEEDS.map(delayed))
def test_the_roots_of_a_delayed_loop_number_z_and_are_pades(loop):
    text, oracle = loop
    result = nq.analyze(text)
    found = np.array([x.pole for x in result.modes])
    assert len(found)
    if result.closed_loop_unstable is not None:
        assert (found.real > 0).sum() == result.closed_loop_unstable
    roots = oracle(20).characteristic(1).numer().complex_roots()
    exact = np.array([complex(x) for x, count in roots for _ in range(count)])
    near = np.abs(found) < 8
    exact = exact[(np.abs(exact) < 8) & (exact.real > found.real.min() - 1e-6)]
    assert len(exact) == near.sum()
    assert np.abs(found[near, None] - exact).min(axis=1, initial=np.inf).max(initial=0) < 1e-9


def map_and_oracle(rng, loop):
    """Return a map over the loops' own gains, or over a controller with a moving pole.

    With it come two functions of a point: the exact Z, and the result of `analyze`.
    """
    variable, size = Z if loop.dt else S, len(loop.rows)
    is_own = size == 2 and rng.random() < 0.5
    text = None if is_own else f"a*({variable.text} + 0.517)/({variable.text} + b)"

    def settings(a, b):
        return {"loop_gains": [a, b]} if is_own else {"params": {"a": a, "b": b}}

    def exact(a, b):
        gains = (a, b) if is_own else [(variable + 0.517) * a / (variable + b)] * size
        rows = [[x * k for x, k in zip(row, gains, strict=True)] for row in loop.rows]
        oracle = Oracle.of_matrix(rows, loop.dt is not None)
        # The controller is given apart, so a pole of it that no output sees still counts.
        is_unstable = not is_own and (abs(b) > 1 if loop.dt else b < 0)
        hidden = is_unstable * (loop.oracle.order + size - oracle.order)
        return -1 if (unstable := oracle.answer()[1]) is None else unstable + hidden

    found = nq.stability_map(loop.model, text, dt=loop.dt, **settings((-0.73, 3.1), (-0.613, 1.9)))
    return found, exact, lambda a, b: nq.analyze(loop.model, text, dt=loop.dt, **settings(a, b))


@pytest.mark.parametrize("family", TYPED)
def test_maps_agree_with_the_exact_oracle(family):
    points = Counter()

    @seeded(0.04)
    @given(SEEDS)
    def check(rng):
        while len((loop := FAMILIES[family](rng)).rows) > 2:
            pass
        found, exact, analyze = map_and_oracle(rng, loop)
        beside = np.argwhere(found.unstable[1:] != found.unstable[:-1]).tolist()
        chosen = [(rng.randrange(257), rng.randrange(257)) for _ in range(8)]
        chosen += [(j + k, i) for j, i in rng.sample(beside, min(8, len(beside))) for k in (0, 1)]
        for j, i in chosen:
            is_same = found.unstable[j, i] == exact(found.x[i], found.y[j])
            points["right" if is_same else "inconclusive"] += 1
            if not is_same:
                assert found.unstable[j, i] == -1
                assert analyze(found.x[i], found.y[j]).verdict == "inconclusive"

    check()
    print(f"\n{family} maps: {dict(points)}")
    assert points["inconclusive"] <= 0.01 * points["right"]


@seeded(0.1)
@given(SEEDS)
def test_every_point_of_a_map_agrees_with_eigenvalues(rng):
    random = np.random.default_rng(rng.getrandbits(32))
    a, b, c = random.normal(size=(3, 4, 4))
    a, b, c = a - np.eye(4), b[:, :2], c[:2]
    d = rng.choice([0, 1]) * random.normal(size=(2, 2))  # with it, poles cross through infinity
    found = nq.stability_map((a, b, c, d), loop_gains=[(-3.3, 3), (-3, 3.3)])
    gains = np.stack(np.meshgrid(found.x, found.y), axis=2)[:, :, None]
    closed = a - (b * gains) @ np.linalg.inv(np.eye(2) + d * gains) @ c
    assert np.array_equal(found.unstable, (np.linalg.eigvals(closed).real > 0).sum(axis=2))
