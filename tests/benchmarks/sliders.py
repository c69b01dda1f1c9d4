"""A slider move on the kernel's side, beside redrawing python-control's plot to a PNG."""

import io
import json

import comm
import control
import matplotlib
from matplotlib import pyplot

import nyqwidget as nq
from tests.benchmarks.timing import interleaved, report


class SerialisingComm(comm.base_comm.BaseComm):
    """Does a kernel's work on a message, short of sending it."""

    def publish_msg(self, msg_type, data=None, metadata=None, buffers=None, **keys):
        json.dumps(data, default=str)
        for buffer in buffers or ():
            bytes(buffer)


def redraw_with_control(index):
    figure = pyplot.figure()
    control.nyquist_plot(control.tf([-(17 + index / 4)], [25, 25]) + 0.01)  # det(I + G)/25 − 1
    figure.savefig(io.BytesIO(), format="png")
    pyplot.close(figure)


def run():
    matplotlib.use("agg")
    comm.create_comm = SerialisingComm
    explorer, met = nq.explore(), []
    for name, start, step, floor in (("K", 17.1, 0.25, 15), ("gain", 0.31, 0.02, 40)):

        def move(index, name=name, start=start, step=step):
            slider = explorer.sliders[name]
            slider.set_state({"value": start + step * index})  # as a message from the browser does

        met.append(report(f"{name} slider, kernel side", *interleaved(int, move, redraw_with_control, 61), floor))
    explorer.close()
    return all(met)
