"""Asynchronous runs of a function that sleeps for a lognormal time (sigma 1, median 1 s).

    python tests/benchmarks/asynchronous.py busy
    python tests/benchmarks/asynchronous.py quality frugal | auto [FIRST SEED]

`busy` is the part of the workers' time that is spent in the function, from the first call until
the last point is handed out. `quality` compares IGD+ with a run in batches at equal evaluations.
For `frugal` it also compares with Optuna's TPE at equal time, on a simulated clock that charges
Optuna nothing for its own work. `auto` needs little time itself, so its sleeps are shortened.
"""

import heapq
import sys
import time
import warnings
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack

import numpy as np
from joblib import Parallel, delayed
from scipy.stats import gmean

import moea_kit as mk

WORKERS, AT_A_TIME = 8, 3
SEEDS = {"frugal": 3, "auto": 15}
SETTINGS = {"frugal": (200, 1.0), "auto": (2000, 0.01)}  # the evaluations, and the median time
PROBLEMS = {f"zdt{i}": {"n_variables": 10} for i in (1, 2, 3)}
PROBLEMS |= {f"dtlz{i}": {"n_variables": 10} for i in (2, 7)}
PROBLEMS |= {name: {"n_variables": 6} for name in ("glt1", "glt5")}
PROBLEMS |= {f"wfg{i}": {"k": 2, "l": 6} for i in (2, 4)} | {"uf1": {"n_variables": 8}}
BUSY = [
    ("frugal", "processes", 8, 300),
    ("frugal", "Dask", 8, 300),
    ("auto", "processes", 8, 500),
    ("auto", "Dask", 8, 500),
    ("auto", "processes", 64, 6000),
    ("auto", "Dask", 64, 3000),
]


def timed_zdt1(x):
    began = time.time()
    time.sleep(np.random.default_rng().lognormal())
    g = 1 + 9 * x[1:].mean()
    return {"a": x[0], "b": g - np.sqrt(x[0] * g), "began": began, "ended": time.time()}


def busy(recipe, kind, workers, evaluations):
    problem = mk.FunctionProblem(timed_zdt1, [0] * 10, [1] * 10, objective_names=["a", "b"])
    with ExitStack() as cleanup:
        options = {"jobs": workers}
        if kind == "Dask":
            from distributed import Client

            cluster = {"n_workers": 2, "threads_per_worker": workers // 2}
            client = cleanup.enter_context(Client(**cluster, dashboard_address=None))
            options = {"executor": client.get_executor()}
        result = mk.minimize(problem, recipe, evaluations=evaluations, asynchronous=True, **options)
    began, ended = np.array([[t["began"], t["ended"]] for t in result.trials()]).T
    return (np.minimum(ended, began.max()) - began).sum() / (workers * np.ptp(began))


def tpe(problem, seconds, seed):
    """The values that it has after so many seconds."""
    import optuna

    optuna.logging.set_verbosity(optuna.logging.ERROR)
    sampler, directions = optuna.samplers.TPESampler(seed=seed), ["minimize"] * problem.n_objectives
    study = optuna.create_study(sampler=sampler, directions=directions)
    bounds = list(enumerate(zip(problem.lower, problem.upper, strict=True)))
    rng, now, running, values = np.random.default_rng(seed), 0, [], []
    while True:
        while len(running) < WORKERS:
            trial = study.ask()
            x = [trial.suggest_float(f"x{j}", *ends) for j, ends in bounds]
            heapq.heappush(running, (now + rng.lognormal(), trial.number, x))
        now, number, x = heapq.heappop(running)
        if now > seconds:
            return values
        values.append(problem.evaluate([x])[0].tolist())
        study.tell(number, values[-1])


def scores(recipe, name, seed):
    """The IGD+ of the asynchronous run, of the run in batches, and of TPE."""
    problem, (evaluations, median) = mk.get_problem(name, **PROBLEMS[name]), SETTINGS[recipe]

    def slow(x):
        time.sleep(median * np.random.default_rng().lognormal())
        return problem.evaluate([x])[0]

    options = {"seed": seed, "evaluations": evaluations}
    fronts = [mk.minimize(problem, recipe, **options).f]
    task, began = mk.FunctionProblem(slow, problem.lower, problem.upper), time.monotonic()
    with ThreadPoolExecutor(WORKERS) as threads:
        fronts.insert(
            0, mk.minimize(task, recipe, executor=threads, asynchronous=True, **options).f
        )
    if recipe == "frugal":
        with warnings.catch_warnings(action="ignore"):
            fronts.append(tpe(problem, time.monotonic() - began, seed))
    return [mk.igd_plus(front, problem.pareto_front()) for front in fronts]


def quality(recipe, first=1):
    seeds, ratios = range(int(first), int(first) + SEEDS[recipe]), []
    print("Problem, IGD+, over that in batches, over TPE's")
    for name in PROBLEMS:
        ours, *others = gmean(Parallel(AT_A_TIME)(delayed(scores)(recipe, name, s) for s in seeds))
        ratios.append(ours / np.array(others))
        print(name, f"{ours:.3g}", *ratios[-1].round(2), flush=True)
    print("Geometric mean:", *gmean(ratios).round(2))


if __name__ == "__main__":
    if sys.argv[1] == "busy":
        for case in BUSY:
            print(*case, f"{busy(*case):.1%}", flush=True)
    else:
        quality(*sys.argv[2:])
