"""A slider move on the kernel's side, beside redrawing python-control's plot to a PNG."""

import asyncio
import io
import json
import math
import statistics
import time

import comm
import control
import matplotlib
from matplotlib import pyplot

import nyqwidget as nq
from nyqwidget.input.examples import EXAMPLES
from nyqwidget.scene.compose import PANELS
from nyqwidget.scene.view import FIRST_VIEW
from tests.benchmarks.timing import interleaved, report
from tests.loops import random_state_space

WOOD_BERRY = {
    "plant": EXAMPLES["Wood–Berry column (delays)"].plant,
    "controller": "[[K(1+1/(8.29s)), 0], [0, -0.075(1+1/(23.6s))]]",
    "params": {"K": (0, 1, 0.375)},
}
LARGE = {
    "plant": random_state_space(8, 60, 1),
    "controller": "K(1+1/s)",
    "params": {"K": (0, 2, 1)},
}
# The title, the explorer's settings, the slider with its start and step, and the floor.
ROWS = (
    ("K slider, first view", {}, "K", 17.1, 0.25, 15),
    (
        "K slider, with the step panel",
        {"panels": (*FIRST_VIEW.panels, "step")},
        "K",
        17.1,
        0.25,
        15,
    ),
    ("K slider, the six of the loci", {"panels": tuple(PANELS)[:6]}, "K", 17.1, 0.25, 15),
    ("K slider, all nine panels", {"panels": tuple(PANELS)}, "K", 17.1, 0.25, 10),
    ("gain slider, first view", {}, "gain", 0.31, 0.02, 40),
    ("a PI gain of Wood–Berry", WOOD_BERRY, "K", 0.2, 0.005, 8),
    ("K(1+1/s) on 8×8, 60 states", LARGE, "K", 0.2, 0.02, 5),
)


class SerialisingComm(comm.base_comm.BaseComm):
    """Does a kernel's work on a message, short of sending it."""

    def publish_msg(self, msg_type, data=None, metadata=None, buffers=None, **keys):
        json.dumps(data, default=str)
        for buffer in buffers or ():
            bytes(buffer)


def redraw_with_control(index):
    figure = pyplot.figure()
    control.nyquist_plot(control.tf([24, 24 - (5 + index / 4)], [1, 1]))  # det(I + G) − 1
    figure.savefig(io.BytesIO(), format="png")
    pyplot.close(figure)


async def measure(title, settings, name, start, step, floor):
    """It runs on an event loop, as in a kernel, and gives that no turn until the hand rests."""
    explorer = nq.explore(**settings)
    explorer._state.sharpening.hurry(math.inf)

    def move(index):
        explorer.sliders[name].set_state({"value": start + step * index})  # as a browser does

    is_met = report(title, *interleaved(int, move, redraw_with_control, 61), floor)
    rests = []
    for index in range(0, 60, 7):
        move(index)
        move(index + 1)  # a lone move may be drawn whole at once
        started = time.perf_counter()
        explorer._state.finish()
        rests.append(time.perf_counter() - started)
    print(f"{'  and when the hand rests':<34}{1e3 * statistics.median(rests):9.2f} ms")
    assert not explorer.error
    explorer.close()
    return is_met


def run():
    matplotlib.use("agg")
    comm.create_comm = SerialisingComm
    met = [asyncio.run(measure(*row)) for row in ROWS]
    return all(met)
