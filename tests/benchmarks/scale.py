"""Import time, and how time and memory grow. Each job has a fresh process."""

import os
import subprocess
import sys
import tempfile

TEMPLATE = """
import time
{setup}
started = time.perf_counter()
{work}
seconds = time.perf_counter() - started
status = open("/proc/self/status", encoding="utf-8").read()
print(seconds, int(status.split("VmHWM:")[1].split()[0]) / 1024)
"""
LARGE = (
    "import nyqwidget as nq; from tests.loops import random_state_space; model = "
    "random_state_space(50, 500, 0)"
)
SCAN = """
import io, numpy as np, nyqwidget as nq
omega = np.geomspace(0.01, 100, {count})
noise = 1 + 1e-3 * np.random.default_rng(0).normal(size=({count}, 2, 2))
values = np.array([[2, 1], [-1, 1]]) * noise / (1j * omega[:, None, None] + 1) ** 2
file = io.StringIO()
np.savetxt(file, np.c_[omega, values.reshape(-1, 4).view(float)], delimiter=",")
"""
READ = "data = nq.read_response(file.getvalue().encode(), 'rad/s', columns='re,im')\n"
DATA = "data = nq.Response(omega, values, 'rad/s')"
JOBS = {
    "import numpy": ("", "import numpy"),
    "import nyqwidget": ("", "import nyqwidget"),
    "import control": ("", "import control"),
    "import and first explorer": ("", "import nyqwidget; nyqwidget.explore()._repr_mimebundle_()"),
    "50×50, 500 states: analyze": (LARGE, "nq.analyze(model).loci.values"),
    "50×50, 500 states: explorer": (LARGE, "nq.explore(model)._repr_mimebundle_()"),
    "2×2, 10,000 points: analyze": (
        SCAN.format(count=10_000) + DATA,
        "assert nq.analyze(data).stable",
    ),
    "2×2, 100,000 points: analyze": (
        SCAN.format(count=100_000) + DATA,
        "assert nq.analyze(data).stable",
    ),
    "2×2, 100,000 points: read CSV": (SCAN.format(count=100_000), READ),
    "2×2, 100,000 points: explorer": (
        SCAN.format(count=100_000) + DATA,
        "nq.explore(data)._repr_mimebundle_()",
    ),
}


def run():
    peaks, cache = [], tempfile.TemporaryDirectory()
    # An installed package has its bytecode; the first of the three runs writes it.
    environment = os.environ | {"PYTHONDONTWRITEBYTECODE": "", "PYTHONPYCACHEPREFIX": cache.name}
    for name, (setup, work) in JOBS.items():
        command = [sys.executable, "-c", TEMPLATE.format(setup=setup, work=work)]
        seconds, megabytes = sorted(
            tuple(map(float, subprocess.check_output(command, env=environment).split()))
            for _ in range(3)
        )[1]
        print(f"{name:<34}{seconds:9.3f} s {megabytes:8.0f} MB at the peak", flush=True)
        peaks.append(megabytes)
    cache.cleanup()
    return max(peaks) < 1000
