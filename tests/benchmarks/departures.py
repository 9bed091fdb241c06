"""What each departure from a paper costs: our median IGD over that with the departure undone.

python tests/benchmarks/departures.py [DEPARTURE...]
"""

import sys
from functools import cache

import numpy as np
from scipy.stats import gmean, mannwhitneyu
from threadpoolctl import threadpool_limits

import moea_kit as mk

from quality import goal

SEEDS = range(1, 16)
OPTIMA = {"on the bounds": ["zdt1", "zdt2", "zdt3"], "inside": ["zdt4", "dtlz1", "dtlz2"]}


class PenaltyOfM(mk.selection.AnglePenalty):
    """The penalty is in proportion to 1 / gamma, so halving gamma makes its factor 2."""

    def _set_vectors(self, directions):
        super()._set_vectors(directions)
        if directions.shape[1] == 2:
            self._gamma = self._gamma / 2


RATE = {"variation.mutation_rate": "1/n"}
UNDONE = {  # the recipe, and the keys that undo its departure
    "nsga2-settings": ("nsga2", RATE | {"variation.eta": 20}),
    "nsga3-rate": ("nsga3", RATE),
    "spea2-rate": ("spea2", RATE),
    "age-moea-rate": ("age-moea", RATE),
    "rvea-rate": ("rvea", RATE),
    "rvea-factor": ("rvea", {"selection": PenaltyOfM()}),
    "r-nsga2-tournament": ("r-nsga2", {"variation.tournament": "fitness"}),
    "clones": ("nsga2", {"variation.mutate_clones": False}),
    "gde3-repair": ("gde3", {"variation.repair": "reflect"}),
    "rm-meda-repair": ("rm-meda", {"variation.repair": "midpoint"}),
    "smea-batch": ("smea", {"batch": 1}),
}


def igds(recipe, name, keys=None):
    truth, aim = goal(recipe, name)
    keys = aim | (keys or {})
    runs = (mk.minimize(name, recipe, seed=s, generations=100, overrides=keys) for s in SEEDS)
    return [mk.igd(result.f, truth) for result in runs]


def main(*departures):
    """For each kind of problem, the geometric mean of the ratios, and the significant ones."""
    as_shipped = cache(igds)
    for departure in departures or UNDONE:
        recipe, keys = UNDONE[departure]
        for kind, names in OPTIMA.items():
            ratios, significant = [], []
            for name in names:
                ours, undone = as_shipped(recipe, name), igds(recipe, name, keys)
                ratios.append(np.median(ours) / np.median(undone))
                if mannwhitneyu(ours, undone).pvalue < 0.05:
                    significant.append(f"{name} {ratios[-1]:.2f}")
            print(f"{departure}, {kind}: {gmean(ratios):.2f}", *significant, sep="; ", flush=True)


if __name__ == "__main__":
    with threadpool_limits(1):
        main(*sys.argv[1:])
