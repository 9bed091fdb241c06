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

from timing import interleaved, one_core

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


def progress():
    """The time of a run with a bar over that without, with the cheapest of problems."""
    function = mk.FunctionProblem(lambda x: [x[0], 1 - x[0] + x[1]], 0, np.ones(10))
    for problem, recipe, evaluations in [
        ("zdt1", "nsga2", 500_000),
        ("zdt1", "ocea", 30_000),
        (function, "auto", 100_000),
    ]:

        def run(stream, problem=problem, recipe=recipe, evaluations=evaluations):
            def timed(seed):
                with redirect_stderr(stream() if stream else sys.stderr):
                    shown = stream is not None
                    mk.minimize(problem, recipe, seed=seed, evaluations=evaluations, progress=shown)

            return timed

        runs = [run(None), run(io.StringIO), run(Screen)]
        interleaved(runs, 1)
        without, to_file, on_screen = interleaved(runs, 15, process_time)[0]
        print(f"| {recipe} | {to_file / without:.3f} | {on_screen / without:.3f} |", flush=True)


if __name__ == "__main__":
    if sys.argv[1] != "quality":
        one_core()
    {"quality": quality, "reopening": reopening, "progress": progress}[sys.argv[1]]()
