"""python -m tests.benchmarks [core] [sliders] [paint] [scale] [memory] [hub]

With no names, all but `hub` run. docs/figures.md has the method and the current figures.
"""

import importlib
import os
import sys

os.environ["OPENBLAS_NUM_THREADS"] = os.environ["OMP_NUM_THREADS"] = os.environ[
    "MKL_NUM_THREADS"
] = "1"
names = sys.argv[1:] or ["core", "sliders", "paint", "scale", "memory"]
met = [importlib.import_module(f"tests.benchmarks.{name}").run() for name in names]
sys.exit(not all(met))
