"""Whether a real kernel grows, under slider moves and under runs of the same cell."""

import statistics
import tempfile
from pathlib import Path

import numpy as np

from tests.benchmarks.student import Student
from tests.browser.harness import Jupyter


def run():
    random = np.random.default_rng(0)
    with tempfile.TemporaryDirectory() as folder:
        jupyter = Jupyter(Path(folder))
        with jupyter.serve():
            student = Student(f"127.0.0.1:{jupyter.port}", jupyter.token)

            def growth(action, count):
                for _ in range(count // 5):  # let caches and the allocator fill first
                    action()
                before, answers = student.megabytes, [action() for _ in range(count)]
                return before, student.megabytes, answers

            before, after, times = growth(
                lambda: student.move(round(random.uniform(1, 49), 3)), 1000
            )
            print(
                f"1,000 slider moves: {before:.0f} MB to {after:.0f} MB; "
                f"{1e3 * statistics.median(times):.1f} ms a move"
            )
            before_runs, after_runs, _ = growth(student.run_cell, 100)
            print(f"100 runs of the cell: {before_runs:.0f} MB to {after_runs:.0f} MB")
    return after - before < 5 and after_runs - before_runs < 10
