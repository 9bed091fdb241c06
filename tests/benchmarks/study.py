"""A study's speed on two workers against one, and the coordinator's memory at ten times the runs.

python tests/benchmarks/study.py
"""

import subprocess
import sys
import tempfile
from time import perf_counter

from timing import machine

COORDINATOR = """
import resource, moea_kit as mk
mk.run_study({study!r}, {out!r}, jobs={jobs}, figures=False)
print(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024)
"""


def measured(jobs, **study):
    """Seconds, and the coordinator's peak megabytes on Linux, of a fresh process."""
    with tempfile.TemporaryDirectory() as out:
        began, code = perf_counter(), COORDINATOR.format(study=study, out=out, jobs=jobs)
        done = subprocess.run([sys.executable, "-c", code], stdout=subprocess.PIPE, check=True)
        return perf_counter() - began, float(done.stdout)


if __name__ == "__main__":
    print(machine())
    study = {"recipes": ["ocea", "auto"], "problems": ["glt1", "glt4", "glt5"]}
    measured(1, **study, runs=1)
    (one, _), (two, _) = (measured(jobs, **study, runs=120) for jobs in (1, 2))
    print(f"one worker / two: {one:.0f} / {two:.0f} s = {one / two:.2f}")
    (_, few), (_, many) = (measured(2, **study, generations=20, runs=runs) for runs in (30, 300))
    print(f"coordinator at 1800 / 180 runs: {many:.0f} / {few:.0f} MB = {many / few:.2f}")
