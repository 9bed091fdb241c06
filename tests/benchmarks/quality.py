"""The fronts that our recipes reach, against a peer's at the same budget and settings.

    python tests/benchmarks/quality.py nsga [RUNS [PROBLEM...]] | published [RECIPE...] | discrete
    python tests/benchmarks/quality.py published_at GENERATIONS RECIPE PROBLEM...

`published` needs jMetalPy and Platypus as well as pymoo.
"""

import sys
from time import process_time

import numpy as np
from scipy.stats import gmean, mannwhitneyu
from threadpoolctl import threadpool_limits

import moea_kit as mk

import discrete
from peer_fronts import DTLZ, LIBRARY, SEEDS, ZDT, peer_run, population_for

PUBLISHED = ["spea2", "ibea", "rvea", "age-moea", "moead", "gde3", "smpso"]
AS_THE_PEER = {  # where its defaults are not the paper's
    "ibea": {"selection.indicator": "hypervolume", "variation.eta": 15},
    "gde3": {"selection.removal": "one-pass", "variation.forced": False, "sampling": "lhs"},
}


def compared(recipe, name, seeds, generations):
    """Our IGDs and the peer's, and each side's seconds."""
    truth = mk.get_problem(name).pareto_front()
    keys = {"population": population_for(recipe, truth.shape[1])} | AS_THE_PEER.get(recipe, {})
    if recipe == "rvea":
        keys["selection.horizon"] = generations
    if recipe == "moead" and name in DTLZ:
        keys["selection.scalariser"] = "pbi"
    mk.minimize(name, recipe, generations=1, overrides=keys)
    began = process_time()
    ours = [
        mk.minimize(name, recipe, seed=s, generations=generations, overrides=keys) for s in seeds
    ]
    seconds = process_time() - began
    fronts, times = zip(*(peer_run(recipe, name, seed, generations) for seed in seeds), strict=True)
    return (
        [mk.igd(r.f, truth) for r in ours],
        [mk.igd(f, truth) for f in fronts],
        seconds,
        sum(times),
    )


def nsga(runs=11, *names):
    print("| Problem | Recipe | Our median IGD | pymoo's | Ratio | p |\n" + "|---" * 6 + "|")
    for recipe in ("nsga2", "nsga3"):
        for name in names or ZDT + DTLZ:
            ours, theirs, *_ = compared(recipe, name, range(1, int(runs) + 1), 300)
            a, b, p = np.median(ours), np.median(theirs), mannwhitneyu(ours, theirs).pvalue
            print(f"| {name} | {recipe} | {a:.3g} | {b:.3g} | {a / b:.2f} | {p:.2g} |", flush=True)


def published(*recipes):
    """Median IGD over the peer's, in bold if it is significantly higher, at 100 generations."""
    print("| Recipe | Peer |", " | ".join(ZDT + DTLZ), "| All | Time |\n" + "|---" * 16 + "|")
    for recipe in recipes or PUBLISHED:
        cells, ratios, seconds = [], [], np.zeros(2)
        for name in ZDT + DTLZ:
            ours, theirs, *times = compared(recipe, name, SEEDS, 100)
            ratios.append(np.median(ours) / np.median(theirs))
            mark = "**" * int(ratios[-1] > 1 and mannwhitneyu(ours, theirs).pvalue < 0.05)
            cells.append(f"{mark}{ratios[-1]:.2f}{mark}")
            seconds += times
        ends = [f"{gmean(ratios):.2f}", f"1/{seconds[1] / seconds[0]:.0f}"]
        print(
            "|",
            " | ".join([f"`{recipe}`", LIBRARY.get(recipe, "pymoo"), *cells, *ends]),
            "|",
            flush=True,
        )


def published_at(generations, recipe, *names):
    for name in names:
        ours, theirs, *_ = compared(recipe, name, SEEDS, int(generations))
        ratio, p = np.median(ours) / np.median(theirs), mannwhitneyu(ours, theirs).pvalue
        print(f"{recipe} on {name}: {ratio:.2f}, p = {p:.2g}", flush=True)


if __name__ == "__main__":
    commands = {command.__name__: command for command in (nsga, published, published_at)}
    with threadpool_limits(1):
        (commands | {"discrete": discrete.main})[sys.argv[1]](*sys.argv[2:])
