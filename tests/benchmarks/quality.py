"""The fronts that our recipes reach, against pymoo's at the same budget, and `auto` on GLT.

    python tests/benchmarks/quality.py nsga [RUNS [PROBLEM...]] | auto | glt [FOLDER OF FRONTS]

`auto` was tuned on seeds from 1000 up; these are the seeds from 1.
"""

import sys
import warnings
from pathlib import Path

import moocore
import numpy as np
from joblib import Parallel, delayed
from scipy.stats import mannwhitneyu

import moea_kit as mk

from peer_fronts import DTLZ, OTHERS, SEEDS, WFG, ZDT, peer_front, peer_problem, population_for

BEST_IN_THE_PAPER = [2.041e-3, 3.327e-2, 6.432e-3, 5.769e-3, 2.942e-2, 2.223e-2]


def our_problem(name):
    if name in OTHERS:
        return mk.from_pymoo(peer_problem(name))
    return mk.get_problem(name, **({"k": 4, "l": 26} if name in WFG else {}))


def our_front(recipe, name, seed, size):
    with warnings.catch_warnings(action="ignore"):  # some of pymoo's divide by 0 on a bound
        result = mk.minimize(our_problem(name), recipe, seed=seed, overrides={"population": size})
    return result.f[: len(result.f) * result.feasible]


def our_fronts(recipe, name, size=100, seeds=SEEDS):
    return Parallel(-1)(delayed(our_front)(recipe, name, seed, size) for seed in seeds)


def nsga(runs=11, *names):
    seeds = range(1, int(runs) + 1)
    print("| Problem | Recipe | Our median IGD | pymoo's | Ratio | p |\n" + "|---" * 6 + "|")
    for recipe in ("nsga2", "nsga3"):
        for name in names or ZDT + DTLZ:
            truth = our_problem(name).pareto_front()
            size = population_for(recipe, truth.shape[1])
            ours = [mk.igd(f, truth) for f in our_fronts(recipe, name, size, seeds)]
            fronts = (moocore.filter_dominated(peer_front(recipe, name, seed)) for seed in seeds)
            theirs = [mk.igd(f, truth) for f in fronts]
            a, b, p = np.median(ours), np.median(theirs), mannwhitneyu(ours, theirs).pvalue
            print(f"| {name} | {recipe} | {a:.3g} | {b:.3g} | {a / b:.2f} | {p:.2g} |", flush=True)


def auto():
    print("| Problem | `auto` | NSGA-II | SMS-EMOA | Over the better |\n" + "|---" * 5 + "|")
    for name in ZDT + DTLZ + WFG + OTHERS:
        peers = [[peer_front(peer, name, seed) for seed in SEEDS] for peer in ("nsga2", "sms-emoa")]
        if name in OTHERS:  # a tenth beyond the best that the peers found
            best = moocore.filter_dominated(np.vstack(peers[0] + peers[1]))
            point = best.max(axis=0) + 0.1 * np.ptp(best, axis=0)
        else:
            point = our_problem(name).reference_point
        ours, *theirs = (
            np.median([mk.hypervolume(f, point) for f in fronts])
            for fronts in (our_fronts("auto", name), *peers)
        )
        ratio = f"{ours / max(theirs):.4f}" if max(theirs) else "ahead" if ours else "level"
        print(f"| {name} | {ours:.5g} | {theirs[0]:.5g} | {theirs[1]:.5g} | {ratio} |", flush=True)


def glt(folder=None):
    print("| Problem | Mean IGD | Best in the paper | Ratio |\n" + "|---" * 4 + "|")
    for number, best in enumerate(BEST_IN_THE_PAPER, 1):
        name = f"glt{number}"
        truth = our_problem(name).pareto_front()
        if folder:
            truth = np.loadtxt(Path(folder, f"{name.upper()}.csv"), delimiter=",")
        fronts = our_fronts("auto", name, 100 if number < 5 else 105, range(1, 34))
        mean = np.mean([mk.igd(f, truth) for f in fronts])
        print(f"| {name} | {mean:.3e} | {best:.3e} | {mean / best:.2f} |", flush=True)


if __name__ == "__main__":
    {"nsga": nsga, "auto": auto, "glt": glt}[sys.argv[1]](*sys.argv[2:])
