"""The fronts that our recipes reach, against a peer's at the same budget and settings.

    python tests/benchmarks/quality.py nsga [RUNS [PROBLEM...]] | published [RECIPE...] | discrete
    python tests/benchmarks/quality.py published_at GENERATIONS RECIPE PROBLEM... [KEY=NAME...]
    python tests/benchmarks/quality.py cma | rvea | unmatched [RECIPE...]

The peers are in the extra `benchmarks`.
"""

import sys
from itertools import product
from time import process_time

import numpy as np
from scipy.stats import gmean, mannwhitneyu
from threadpoolctl import threadpool_limits

import moea_kit as mk

import discrete
from peer_fronts import DTLZ, LIBRARY, SEEDS, ZDT, aspiration, peer_run, population_for

PUBLISHED = ["nsga2", "nsga3", "spea2", "ibea", "rvea", "age-moea", "moead", "gde3", "smpso"]
PUBLISHED += ["sms-emoa", "moead-de", "r-nsga2", "mo-cma-es"]
UNMATCHED = ["ocea", "smea", "rm-meda", "tmoead", "nsga2-de", "sms-emoa-de"]  # no peer has them
AS_THE_PEER = {  # where its defaults are not the paper's
    "ibea": {"selection.indicator": "hypervolume", "variation.eta": 15},
    "gde3": {"selection.removal": "one-pass", "variation.forced": False, "sampling": "lhs"},
}


def goal(recipe, name):
    """The front that a recipe is scored on, and the keys that aim it there.

    R-NSGA-II is scored on the tenth of the front that is nearest to its reference point.
    """
    truth = mk.get_problem(name).pareto_front()
    if recipe != "r-nsga2":
        return truth, {}
    point = aspiration(name)
    distance = np.linalg.norm((truth - point) / np.ptp(truth, axis=0), axis=1)
    return truth[distance <= np.quantile(distance, 0.1)], {"selection.points": [point.tolist()]}


def compared(recipe, name, seeds, generations, changes=None):
    """Our IGDs and the peer's, and each side's seconds. With no peer, NSGA-II is the yardstick."""
    truth, keys = goal(recipe, name)
    keys |= {"population": population_for(recipe, truth.shape[1])} | AS_THE_PEER.get(recipe, {})
    keys |= changes or {}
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
        ends = [f"{gmean(ratios):.2f}", f"{seconds[0] / seconds[1]:.2g}"]
        peer = "pymoo's NSGA-II" if recipe in UNMATCHED else LIBRARY.get(recipe, "pymoo")
        print("|", " | ".join([f"`{recipe}`", peer, *cells, *ends]), "|", flush=True)


def unmatched(*recipes):
    published(*recipes or UNMATCHED)


def published_at(generations, recipe, *words):
    changes = dict(word.split("=") for word in words if "=" in word)
    for name in (word for word in words if "=" not in word):
        ours, theirs, *_ = compared(recipe, name, SEEDS, int(generations), changes)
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


def rvea():
    """Over 101 runs, with parents from shuffles, and from tournaments that chance settles."""
    for name, criterion in product(["zdt1", "zdt2", "dtlz1"], ["none", "feasibility"]):
        changes = {"variation.tournament": criterion}
        ours, theirs, *_ = compared("rvea", name, range(1, 102), 100, changes)
        ratio, p = np.median(ours) / np.median(theirs), mannwhitneyu(ours, theirs).pvalue
        print(f"{name}, tournament = {criterion}: {ratio:.2f}, p = {p:.2g}", flush=True)


if __name__ == "__main__":
    functions = nsga, published, published_at, unmatched, cma, rvea
    commands = {each.__name__: each for each in functions}
    with threadpool_limits(1):
        (commands | {"discrete": discrete.main})[sys.argv[1]](*sys.argv[2:])
