"""How our own cost grows: with N, n, objectives and generations, and from `ocea` to `auto`.

python tests/benchmarks/scale.py
"""

import tracemalloc
import warnings

import moea_kit as mk
from moea_kit.testing import make_context, make_population

from timing import interleaved, machine, one_core


def runner(recipe, name="zdt1", size=100, generations=300, overrides=None, **settings):
    problem, keys = mk.get_problem(name, **settings), {"population": size} | (overrides or {})

    def run(seed, generations=generations):
        return mk.minimize(problem, recipe, seed=seed, generations=generations, overrides=keys)

    run(0, min(generations, 30))
    return run


def ratio(label, larger, smaller, repeats=5):
    times, results = interleaved([larger, smaller], repeats)
    a, b = (1e6 * time / runs[0].evaluations for time, runs in zip(times, results, strict=True))
    print(f"{label}: {a:.1f} / {b:.1f} us an evaluation = {a / b:.2f}", flush=True)


def peak(run, generations):
    tracemalloc.start()
    run(1, generations)
    _, most = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    return most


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
    for recipe in ("ocea", "nsga2", "auto"):
        for name in ("zdt1", "dtlz2"):
            for generations in (3, 100):
                both = [runner(recipe, name, size, generations) for size in (1000, 100)]
                ratio(f"{recipe} on {name}, N 1000 / 100, {generations} generations", *both, 3)
        ratio(f"{recipe}, n 300 / 30", runner(recipe, n_variables=300), runner(recipe))
        growth = peak(runner(recipe), 3000) / peak(runner(recipe), 300)
        print(f"{recipe}, peak allocation over 3000 / 300 generations = {growth:.2f}")
    for name in ("glt1", "glt3", "glt4", "glt5", "zdt1", "zdt4", "dtlz2", "wfg4"):
        ratio(f"auto / ocea on {name}", runner("auto", name), runner("ocea", name), 15)
    warnings.simplefilter("ignore", mk.RunWarning)
    for m in (3, 4, 5, 6):
        both = [
            runner("nsga3", "dtlz2", 100, 10, {"selection": selection}, n_objectives=m)
            for selection in ("hypervolume", "reference-directions")
        ]
        ratio(f"hypervolume / reference-directions, {m} objectives", *both, 1)
    call_overhead()


if __name__ == "__main__":
    one_core()
    main()
