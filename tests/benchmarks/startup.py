"""Whole processes: the first run with nothing compiled, and later ones against pymoo's.

python tests/benchmarks/startup.py
"""

import os
import subprocess
import sys
import tempfile

from timing import interleaved, machine, one_core

OURS = "import moea_kit as mk; mk.minimize('glt1', {!r}, seed=1)"
PYMOO = """
import numpy as np
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.core.problem import Problem
from pymoo.optimize import minimize

class GLT1(Problem):
    def _evaluate(self, x, out):
        x1 = x[:, :1]
        error = x[:, 1:] - np.sin(2 * np.pi * x1 + np.arange(1, 10) * np.pi / 10)
        g = 1 + (error**2).sum(axis=1, keepdims=True)
        out["F"] = g * np.hstack([x1, 2 - x1 - np.sign(np.cos(2 * np.pi * x1))])

problem = GLT1(n_var=10, n_obj=2, xl=np.array([0] + [-1] * 9), xu=1)
minimize(problem, NSGA2(100), ("n_eval", 30100), seed=1)
"""


def process(code, cache):
    environment = os.environ | {"NUMBA_CACHE_DIR": cache}
    return lambda _: subprocess.run([sys.executable, "-c", code], env=environment, check=True)


if __name__ == "__main__":
    one_core()
    print(machine())
    for recipe in ("ocea", "auto"):
        with tempfile.TemporaryDirectory() as cache:
            ours = process(OURS.format(recipe), cache)
            (first,), _ = interleaved([ours], 1)
            (later, peer), _ = interleaved([ours, process(PYMOO, cache)], 5)
        print(
            f"{recipe}: first {first:.1f} s; later {later:.2f} / {peer:.2f} s = {later / peer:.2f}"
        )
