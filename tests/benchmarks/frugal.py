"""`frugal` against Optuna's samplers, by IGD+ at 200 evaluations.

    python tests/benchmarks/frugal.py tpe | gp [FIRST SEED]

GPSampler needs PyTorch, and minutes for a run. `frugal` was tuned on seeds from 1000 up.
"""

import sys
import warnings
from time import process_time

import numpy as np
import optuna
from joblib import Memory
from scipy.stats import gmean
from threadpoolctl import threadpool_limits

import moea_kit as mk

from peer_fronts import CACHE

EVALUATIONS = 200
PROBLEMS = {f"zdt{i}": {"n_variables": 10} for i in (1, 2, 3, 6)}
PROBLEMS |= {f"dtlz{i}": {"n_variables": 10} for i in (2, 5, 7)}
PROBLEMS |= {name: {"n_variables": 6} for name in ("glt1", "glt2", "glt5", "zdt4", "dtlz1")}
PROBLEMS |= {f"wfg{i}": {"k": 2, "l": 6} for i in (2, 4, 7)}
PROBLEMS |= {name: {"n_variables": 8} for name in ("uf1", "uf7")}
FOR_GP = ["zdt1", "dtlz2", "glt2", "wfg4"]


def ours(name, seed, overrides=None):
    problem, began = mk.get_problem(name, **PROBLEMS[name]), process_time()
    result = mk.minimize(problem, "frugal", seed=seed, evaluations=EVALUATIONS, overrides=overrides)
    seconds = process_time() - began
    return mk.igd_plus(result.f, problem.pareto_front()), seconds


@Memory(CACHE / f"optuna-{optuna.__version__}", verbose=0).cache
def theirs(sampler, name, seed):
    problem, began = mk.get_problem(name, **PROBLEMS[name]), process_time()
    bounds = list(enumerate(zip(problem.lower, problem.upper, strict=True)))

    def objective(trial):
        return list(problem.evaluate([[trial.suggest_float(f"x{j}", *b) for j, b in bounds]])[0])

    optuna.logging.set_verbosity(optuna.logging.ERROR)
    kind = {"tpe": optuna.samplers.TPESampler, "gp": optuna.samplers.GPSampler}[sampler]
    with warnings.catch_warnings(action="ignore"):
        study = optuna.create_study(
            sampler=kind(seed=seed), directions=["minimize"] * problem.n_objectives
        )
        study.optimize(objective, EVALUATIONS)
    seconds = process_time() - began
    return mk.igd_plus([trial.values for trial in study.trials], problem.pareto_front()), seconds


def main(sampler, first=1):
    seeds, rows = range(int(first), int(first) + (3 if sampler == "tpe" else 1)), []
    ours("zdt1", 0)
    print("| Problem | IGD+ | Optuna's | Seconds | Optuna's |\n" + "|---" * 5 + "|")
    for name in PROBLEMS if sampler == "tpe" else FOR_GP:
        a = gmean([ours(name, seed) for seed in seeds])
        b = gmean([theirs(sampler, name, seed) for seed in seeds])
        rows.append(np.divide(a, b))
        print(f"| {name} | {a[0]:.3g} | {b[0]:.3g} | {a[1]:.1f} | {b[1]:.1f} |", flush=True)
    print("Geometric mean of ours / Optuna's: IGD+ {:.2f}, time {:.2f}".format(*gmean(rows)))


if __name__ == "__main__":
    with threadpool_limits(1):
        main(*sys.argv[1:])
