"""What small asks, a log and a progress bar cost.

python tests/benchmarks/campaign.py quality | reopening | progress
"""

import io
import sys
from contextlib import redirect_stderr
from pathlib import Path
from tempfile import TemporaryDirectory
from time import process_time

import numpy as np
from joblib import Parallel, delayed

import moea_kit as mk

from timing import one_core

PROBLEMS = {"zdt1": 6, "dtlz2": 6, "glt2": 6}
WAYS = {  # the count of each ask, the recipe's keys, and whether there is a log
    "batch = 1": (1, {"batch": 1}, False),
    "count=1": (1, {}, False),
    "count=6": (6, {}, False),
    "count=4, logged": (4, {}, True),
}


def campaign(problem, count, evaluations, **options):
    optimizer = mk.Optimizer(problem, "frugal", **options)
    while (left := evaluations - optimizer.evaluations) > 0:
        optimizer.tell(problem.evaluate(optimizer.ask(count=min(count, left))))
    return optimizer


def igd_plus(name, seed, count, keys, has_log):
    problem = mk.get_problem(name, n_variables=PROBLEMS[name])
    with TemporaryDirectory() as folder:
        log = Path(folder, "log.jsonl") if has_log else None
        result = campaign(problem, count, 120, seed=seed, overrides=keys, log=log).result()
    return mk.igd_plus(result, problem.pareto_front())


def quality():
    """The geometric mean of IGD+ after 120 evaluations, over that with whole batches."""

    def mean(*way):
        runs = (delayed(igd_plus)(name, seed, *way) for name in PROBLEMS for seed in range(1, 6))
        return np.exp(np.log(Parallel(2)(runs)).mean())

    whole = mean(4, {}, False)
    for name, way in WAYS.items():
        print(f"| {name} | {mean(*way) / whole:.2f} |", flush=True)


def reopening():
    """Each time, as a campaign grows to 200 points, against the time of the campaign itself."""
    problem, openings, own = mk.get_problem("zdt1", n_variables=10), [], 0
    with TemporaryDirectory() as folder:
        for _ in range(50):
            began = process_time()
            optimizer = mk.Optimizer(problem, "frugal", seed=1, log=Path(folder, "log.jsonl"))
            openings.append((opened := process_time()) - began)
            optimizer.tell(problem.evaluate(optimizer.ask(count=4)))
            own += process_time() - opened
    print(f"the slowest opening: {max(openings):.1f} s, {max(openings) / own:.2f} of the campaign")


class Screen(io.StringIO):
    def isatty(self):
        return True


def seconds_of(problem, recipe, evaluations, stream):
    """`stream` makes what the bar is sent to. With None, there is no bar."""
    with redirect_stderr(sys.stderr if stream is None else stream()):
        began = process_time()
        mk.minimize(problem, recipe, seed=1, evaluations=evaluations, progress=stream is not None)
        return process_time() - began


def progress():
    """The time with a bar over that without, on the cheapest problems: a median of 40 turns.

    The first column compares two runs with no bar, and so shows the noise.
    """
    function = mk.FunctionProblem(lambda x: [x[0], 1 - x[0] + x[1]], 0, np.ones(10))
    streams, rng = [None, None, io.StringIO, Screen], np.random.default_rng(1)
    print("| Recipe | Seconds | No bar | To a file | On a terminal |")
    for run in [
        ("zdt1", "nsga2", 500_000),
        ("zdt1", "sms-emoa", 10_000),
        (function, "auto", 130_000),
    ]:
        times = np.empty((41, len(streams)))
        for turn in times:
            for k in rng.permutation(len(streams)):
                turn[k] = seconds_of(*run, streams[k])
        ratios = np.median(times[1:, 1:] / times[1:, :1], axis=0)
        cells = " | ".join(f"{ratio:.3f}" for ratio in ratios)
        print(f"| {run[1]} | {np.median(times):.1f} | {cells} |", flush=True)


if __name__ == "__main__":
    if sys.argv[1] != "quality":
        one_core()
    {"quality": quality, "reopening": reopening, "progress": progress}[sys.argv[1]]()
