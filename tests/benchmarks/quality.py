"""The fronts that our recipes reach, against a peer's at the same budget and settings.

    python tests/benchmarks/quality.py nsga [RUNS [PROBLEM...]] | published [RECIPE...] | discrete
    python tests/benchmarks/quality.py published_at GENERATIONS RECIPE PROBLEM...
    python tests/benchmarks/quality.py cma | unmatched [RECIPE...]

The peers are in the extra `benchmarks`.
"""

import sys
from time import process_time

import numpy as np
from scipy.stats import gmean, mannwhitneyu
from threadpoolctl import threadpool_limits

import moea_kit as mk

import discrete
from peer_fronts import DTLZ, LIBRARY, SEEDS, ZDT, aspiration, peer_run, population_for

PUBLISHED = ["spea2", "ibea", "rvea", "age-moea", "moead", "gde3", "smpso"]
PUBLISHED += ["sms-emoa", "moead-de", "r-nsga2", "mo-cma-es"]
UNMATCHED = ["ocea", "smea", "rm-meda", "tmoead", "nsga2-de", "sms-emoa-de"]  # no peer has them
AS_THE_PEER = {  # where its defaults are not the paper's
    "ibea": {"selection.indicator": "hypervolume", "variation.eta": 15},
    "gde3": {"selection.removal": "one-pass", "variation.forced": False, "sampling": "lhs"},
}


def compared(recipe, name, seeds, generations):
    """Our IGDs and the peer's, and each side's seconds. With no peer, NSGA-II is the yardstick."""
    truth = mk.get_problem(name).pareto_front()
    keys = {"population": population_for(recipe, truth.shape[1])} | AS_THE_PEER.get(recipe, {})
    if recipe == "rvea":
        keys["selection.horizon"] = generations
    if recipe == "moead" and name in DTLZ:
        keys["selection.scalariser"] = "pbi"
    if recipe == "r-nsga2":  # it is scored on the tenth of the front that is nearest to its point
        keys["selection.points"] = [aspiration(name).tolist()]
        distance = np.linalg.norm((truth - aspiration(name)) / np.ptp(truth, axis=0), axis=1)
        truth = truth[distance <= np.quantile(distance, 0.1)]
    mk.minimize(name, recipe, generations=1, overrides=keys)
    began = process_time()
    ours = [
        mk.minimize(name, recipe, seed=s, generations=generations, overrides=keys) for s in seeds
    ]
    seconds = process_time() - began
    peer = "nsga2" if recipe in UNMATCHED else recipe
    fronts, times = zip(*(peer_run(peer, name, seed, generations) for seed in seeds), strict=True)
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


def unmatched(*recipes):
    published(*recipes or UNMATCHED)


def published_at(generations, recipe, *names):
    for name in names:
        ours, theirs, *_ = compared(recipe, name, SEEDS, int(generations))
        ratio, p = np.median(ours) / np.median(theirs), mannwhitneyu(ours, theirs).pvalue
        print(f"{recipe} on {name}: {ratio:.2f}, p = {p:.2g}", flush=True)


def cma():
    """The median and the least hypervolume after 25,000 evaluations."""
    for name in ZDT[:3]:
        ours = [mk.minimize(name, "mo-cma-es", seed=s, generations=249).f for s in SEEDS]
        theirs = [peer_run("mo-cma-es", name, seed, 249)[0] for seed in SEEDS]
        for side, fronts in {"ours": ours, "DEAP's": theirs}.items():
            volumes = [mk.hypervolume(f, [1.1, 1.1]) for f in fronts]
            print(f"{name}, {side}: {np.median(volumes):.4f}, {min(volumes):.4f}", flush=True)


if __name__ == "__main__":
    commands = {each.__name__: each for each in (nsga, published, published_at, unmatched, cma)}
    with threadpool_limits(1):
        (commands | {"discrete": discrete.main})[sys.argv[1]](*sys.argv[2:])
