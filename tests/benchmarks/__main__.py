"""python -m tests.benchmarks [core] [converted] [sliders] [maps] [paint] [scale] [memory] [hub]

With no names, all but `hub` run. docs/figures.md has the method and the current figures.
"""

import importlib
import os
import sys

for library in ("OPENBLAS", "OMP", "MKL"):
    os.environ[f"{library}_NUM_THREADS"] = "1"
names = sys.argv[1:] or ["core", "converted", "sliders", "maps", "paint", "scale", "memory"]
met = [importlib.import_module(f"tests.benchmarks.{name}").run() for name in names]
sys.exit(not all(met))
