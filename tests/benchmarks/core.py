"""`analyze` beside python-control, and beside the usual recipe for eigenvalue loci."""

import control
import numpy as np
from scipy.optimize import linear_sum_assignment

import nyqwidget as nq
from tests.benchmarks.timing import interleaved, report
from tests.loops import random_state_space

FREQUENCIES = np.geomspace(1e-2, 1e3, 1000)


def random_scalar(seed):
    random = np.random.default_rng(seed)
    return control.tf(
        random.uniform(1, 20) * np.poly([-random.uniform(1, 5)]),
        np.poly(-random.uniform(0.2, 6, 4)),
    )


def ours(model):
    result = nq.analyze(model)
    assert result.verdict != "inconclusive"
    return result.loci.s, result.loci.values


def usual_recipe(model):
    values = np.linalg.eigvals(np.moveaxis(model(1j * FREQUENCIES, squeeze=False), 2, 0))
    for k in range(1, len(values)):
        values[k] = values[k, linear_sum_assignment(np.abs(values[k - 1, :, None] - values[k]))[1]]
    return values


def run():
    assert control.slycot_check(), "the peer must have slycot"
    met = [
        report(
            "scalar, 4th order",
            *interleaved(random_scalar, ours, control.nyquist_response, 101),
            4.5,
        )
    ]
    for size, states, rounds, floor in ((2, 4, 61, 12), (5, 20, 41, 8), (20, 200, 9, 6)):

        def model(seed, size=size, states=states):
            return control.ss(*random_state_space(size, states, seed))

        met.append(
            report(
                f"{size}×{size}, {states} states",
                *interleaved(model, ours, usual_recipe, rounds),
                floor,
            )
        )
    return all(met)
