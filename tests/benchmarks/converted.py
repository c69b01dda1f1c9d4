"""A transfer matrix beside the state space that it came from, stable gains included."""

import control
import numpy as np

import nyqwidget as nq
from tests.benchmarks.timing import interleaved
from tests.loops import random_state_space
from tests.properties.routes import by_scipy

MOST_TIMES_AS_LONG = 10


def regulated(seed, states, outputs, inputs, dt):
    """Return a plant and its observer-based controller."""
    a, b, c, _ = random_state_space(max(outputs, inputs), states, seed)
    b, c = b[:, :inputs], c[:outputs]
    gain = control.lqr(a, b, np.eye(states), np.eye(inputs))[0]
    observer = control.lqr(a.T, c.T, np.eye(states), np.eye(outputs))[0].T
    parts = control.ss(a, b, c, 0), control.ss(a - b @ gain - observer @ c, observer, gain, 0)
    return [control.c2d(x, dt, "tustin") for x in parts] if dt else parts


def judge(parts):
    return nq.analyze(*parts).stable_gains


def run():
    met = []
    for shape in ((4, 1, 1, 0), (4, 2, 2, 0.1), (9, 9, 3, 0), (9, 9, 3, 0.1), (30, 3, 3, 0)):
        for name, convert in (("slycot", control.tf), ("scipy", by_scipy)):

            def models(seed, shape=shape, convert=convert):
                parts = regulated(seed, *shape)
                return parts, [convert(x) for x in parts]

            ours, source = interleaved(models, lambda x: judge(x[1]), lambda x: judge(x[0]), 9)
            met.append(ours <= MOST_TIMES_AS_LONG * source)
            print(
                "{} states, {}×{}, dt = {}, ".format(*shape) + f"{name}: {1e3 * ours:.0f} ms, "
                f"{ours / source:.1f}× as long ({'ok' if met[-1] else 'SHORT'})",
                flush=True,
            )
    return all(met)
