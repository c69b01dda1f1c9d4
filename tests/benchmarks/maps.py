"""A 257×257 stability map, beside python-control's `feedback` and `poles` on a 100×100 grid."""

import control
import numpy as np

import nyqwidget as nq
from tests.benchmarks.timing import interleaved, report
from tests.loops import WOOD_BERRY, random_state_space

FLOOR, ROUNDS = 10, 3


def on_a_grid(closed_loop, across, up):
    lines = np.linspace(*up, 100), np.linspace(*across, 100)
    return [[(closed_loop(x, y).poles().real > 0).sum() for x in lines[1]] for y in lines[0]]


def pi_control(index):
    lag, ranges = 1 + index / 10, {"a": (-2, 10), "b": (-1, 3)}
    den = np.poly([0, -1, -1, -lag])
    return (
        lambda: nq.stability_map(f"1/((s+1)^2(s+{lag}))", "a + b/s", params=ranges),
        lambda: on_a_grid(lambda a, b: control.feedback(control.tf([a, b], den)), *ranges.values()),
    )


def own_gains(model, peer, span):
    def closed_loop(a, b):
        return control.feedback(peer, np.diag([a, b, *[1] * (peer.ninputs - 2)]))

    gains = [span, span, *[1] * (peer.ninputs - 2)]
    return lambda: nq.stability_map(*model, loop_gains=gains), lambda: on_a_grid(
        closed_loop, span, span
    )


def state_space(size, states):
    def make(index):
        model = random_state_space(size, states, index)
        return own_gains([model], control.ss(*model), (-3, 3))

    return make


def wood_berry(_):
    """The peer has no delays, so it gets Padé approximants of order 5."""
    s = control.tf("s")
    entries = [[(12.8, 1, 16.7), (-18.9, 3, 21)], [(6.6, 7, 10.9), (-19.4, 3, 14.4)]]
    rows = [
        [k * control.tf(*control.pade(d, 5)) / (t * s + 1) for k, d, t in row] for row in entries
    ]
    loops = (control.ss(k * (1 + 1 / (t * s))) for k, t in ((0.375, 8.29), (-0.075, 23.6)))
    return own_gains(
        WOOD_BERRY, control.ss(control.combine_tf(rows)) * control.append(*loops), (-0.5, 5)
    )


ROWS = {
    "map of a PI loop": pi_control,
    "map of a 2×2, 4 states": state_space(2, 4),
    "map of Wood–Berry": wood_berry,
    "map of a 4×4, 12 states": state_space(4, 12),
}


def run():
    met = [
        report(title, *interleaved(make, lambda x: x[0](), lambda x: x[1](), ROUNDS), FLOOR)
        for title, make in ROWS.items()
    ]
    return all(met)
