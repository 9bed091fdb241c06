"""Whole processes: the first run, which compiles, against later ones, and a study's fixed cost.

python tests/benchmarks/startup.py
"""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

from timing import interleaved, machine

STUDY = 'recipes = ["ocea", "auto"]\nproblems = ["glt1"]\nruns = 2\ngenerations = 1'


def command(folder, line):
    def call(_):
        arguments = [sys.executable, "-m", "moea_kit", *line.split()]
        environment = os.environ | {"NUMBA_CACHE_DIR": folder}
        subprocess.run(arguments, env=environment, cwd=folder, check=True, capture_output=True)

    return call


if __name__ == "__main__":
    print(machine())
    with tempfile.TemporaryDirectory() as folder:
        run = command(folder, "run auto glt1 --seed 1")
        (first,), _ = interleaved([run], 1)
        (later,), _ = interleaved([run], 5)
        print(f"run auto glt1: first {first:.1f} s / later {later:.1f} s = {first / later:.1f}")
        Path(folder, "s.toml").write_text(STUDY)
        lines = [f"study s.toml --out out {flag}" for flag in ("", "--no-figures")]
        (drawn, bare), _ = interleaved([command(folder, line) for line in lines], 3)
        print(f"a study with nothing to run: {drawn:.1f} s, and {bare:.1f} s without figures")
