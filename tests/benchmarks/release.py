"""This checkout's time over an earlier commit's: first runs, warm runs, and calls for each child.

python tests/benchmarks/release.py REVISION
"""

import cProfile
import os
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path
from time import perf_counter

import speed

from timing import interleaved, machine, one_core

ROOT = Path(__file__).parents[2]
WARM = list(dict.fromkeys((ours, problem) for ours, _, problem, _ in speed.ROWS))
SMALL_FUNCTION = """
import moea_kit as mk

problem = mk.FunctionProblem(lambda x: [x @ x, (x - 1) @ (x - 1)], lower=[-2, -2], upper=[2, 2])
mk.minimize(problem, seed=1, generations=100)
"""
FIRST = {
    "A small function": ["-c", SMALL_FUNCTION],
    "The study `quick`": ["-m", "moea_kit", "study", "quick", "--out", "out"],
}


def environment(source, folder):
    path = os.pathsep.join([str(source), os.environ.get("PYTHONPATH", "")])
    return os.environ | {"PYTHONPATH": path, "NUMBA_CACHE_DIR": folder}


def first_run(source, arguments):
    def run(_):
        with tempfile.TemporaryDirectory() as folder:
            settings = {"env": environment(source, folder), "cwd": folder, "capture_output": True}
            subprocess.run([sys.executable, *arguments], check=True, **settings)

    return run


def serve():
    """Answer each line, "seconds ROW" or "calls ROW", for the moea-kit that is on the path."""
    one_core()
    for line in sys.stdin:
        what, row = line.split()
        ours, problem = WARM[int(row)]
        profile, began = cProfile.Profile(), perf_counter()
        if what == "seconds":
            speed.RUNS[ours](problem, 1)
            print(perf_counter() - began, flush=True)
        else:
            profile.runcall(speed.RUNS[ours], problem, 1)
            children = speed.GENERATIONS * speed.SIZE[problem]
            print(sum(entry.callcount for entry in profile.getstats()) / children, flush=True)


def ask(server, what, row):
    print(what, row, file=server.stdin, flush=True)
    return float(server.stdout.readline())


def warm_runs(servers):
    ratios = []
    for row, (ours, problem) in enumerate(WARM):
        seconds = [[ask(server, "seconds", row) for server in servers] for _ in range(12)]
        ratios.append(statistics.median(now / then for now, then in seconds[1:]))
        line = f"`{ours}` on {problem}: {ratios[-1]:.2f}"
        if problem == "zdt1 in Python":
            now, then = (ask(server, "calls", row) for server in servers)
            line += f"; {now:.1f} calls a child, against {then:.1f}"
        print(line, flush=True)
    print(f"The geometric mean of the warm runs: {statistics.geometric_mean(ratios):.2f}")


def main(revision):
    print(machine())
    with tempfile.TemporaryDirectory() as earlier:
        archive = subprocess.run(
            ["git", "archive", revision], cwd=ROOT, check=True, capture_output=True
        )
        subprocess.run(["tar", "x", "-C", earlier], input=archive.stdout, check=True)
        sources = ROOT, earlier
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
        command, cache = [sys.executable, __file__, "--serve"], os.path.join(earlier, "kernels")
        with (
            subprocess.Popen(command, env=environment(ROOT, cache), **pipes) as now,
            subprocess.Popen(command, env=environment(earlier, cache), **pipes) as then,
        ):
            warm_runs([now, then])
        for name, arguments in FIRST.items():
            (a, b), _ = interleaved([first_run(source, arguments) for source in sources], 3)
            print(f"{name}, the first time: {a:.1f} s / {b:.1f} s = {a / b:.2f}", flush=True)


if __name__ == "__main__":
    if sys.argv[1:] == ["--serve"]:
        serve()
    else:
        main(*sys.argv[1:])
