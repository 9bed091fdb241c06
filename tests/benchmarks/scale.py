"""How our own cost grows: with N, n, the budget and the objectives.

python tests/benchmarks/scale.py
"""

import tracemalloc
import warnings

import moea_kit as mk
from moea_kit.testing import make_context, make_population

from timing import interleaved, machine, one_core

RECIPES = ["ocea", "nsga2", "auto", "spea2", "ibea", "rvea", "age-moea", "moead", "gde3", "smpso"]
RECIPES += ["smea"]


def runner(recipe, name="zdt1", size=100, budget=30_100, overrides=None, **settings):
    problem, keys = mk.get_problem(name, **settings), {"population": size} | (overrides or {})

    def run(seed, budget=budget):
        return mk.minimize(problem, recipe, seed=seed, evaluations=budget, overrides=keys)

    run(0, 30 if recipe == "frugal" else 3 * size)
    return run


def ratio(label, larger, smaller, repeats=5):
    times, results = interleaved([larger, smaller], repeats)
    a, b = (1e6 * time / runs[0].evaluations for time, runs in zip(times, results, strict=True))
    print(f"{label}: {a:.1f} / {b:.1f} us an evaluation = {a / b:.2f}", flush=True)


def peak(run):
    tracemalloc.start()
    run(1)
    _, most = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    return most


def tenfold(label, recipe, generations=20, n_variables=30, overrides=None):
    """Time for an evaluation, and peak allocation, over those of the base run on ZDT1."""
    usual = {"size": 100, "n_variables": n_variables, "budget": round(100 * (1 + generations))}
    changes = [{key: 10 * usual[key]} for key in usual]
    changes[0]["budget"] = usual["budget"] * (1 if recipe == "frugal" else 10)
    runs = [runner(recipe, overrides=overrides, **usual | change) for change in ({}, *changes)]
    times, results = interleaved(runs, 1 if recipe in ("frugal", "moead") else 3)
    each = times / [made[0].evaluations for made in results]
    peaks = [peak(run) for run in runs]
    factors = [values[k] / values[0] for values in (each, peaks) for k in (1, 2, 3)]
    print(f"| {label} |", " | ".join(f"{factor:.1f}" for factor in factors), "|", flush=True)


def call_overhead():
    """A fit's time on the least data that it accepts, over its time on a real population."""
    learner = mk.learners.KMeans()
    real = mk.minimize("glt1", "ocea", seed=1, generations=100).population
    least, context = make_population(2, n_variables=1), make_context()
    one = mk.learners.KMeans(1)
    runs = [lambda _: one.labels(least, context), lambda _: learner.labels(real, context)]
    (a, b), _ = interleaved(runs, 500)
    print(f"k-means call overhead: {1e6 * a:.0f} of {1e6 * b:.0f} us = {a / b:.0%}")


def main():
    print(machine())
    changes = ("10 N", "10 n", "10 x budget")
    columns = [f"{what}, {change}" for what in ("Time", "Memory") for change in changes]
    print("| Recipe |", " | ".join(columns), "|\n" + "|---" * 7 + "|")
    for recipe in RECIPES:
        tenfold(f"`{recipe}`", recipe)
    tenfold("`nsga2`, checking for repeats", "nsga2", overrides={"repeats": "redraw"})
    tenfold("`frugal`", "frugal", generations=0.6, n_variables=3)
    warnings.simplefilter("ignore", mk.RunWarning)
    for m in (3, 4, 5, 6):
        both = [
            runner("nsga3", "dtlz2", 100, 1100, {"selection": selection}, n_objectives=m)
            for selection in ("hypervolume", "reference-directions")
        ]
        ratio(f"hypervolume / reference-directions, {m} objectives", *both, 1)
    call_overhead()


if __name__ == "__main__":
    one_core()
    main()
