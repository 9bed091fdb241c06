"""Tuning `ocea` on some of ZDT and WFG: its IGD on others of them, against random search's.

python tests/benchmarks/tuning.py [BUDGET [REPEATS]]
"""

import sys
import tempfile
from time import perf_counter

from scipy.stats import gmean

import moea_kit as mk

TEST = ["zdt2", "zdt3", "zdt6", "wfg2", "wfg7"]
TUNING = {
    "recipe": "ocea",
    "problems": ["zdt1", "zdt4", "wfg4"],
    "evaluations": 10_000,
    "runs": 1,
    "tune": {
        "learner": ["online-addc", "none"],
        "learner.max_clusters": {"low": 2, "high": 20},
        "population": {"low": 20, "high": 200, "log": True},
        "selection": ["hypervolume", "crowding"],
        "variation": ["de", "sbx"],
        "variation.f": {"low": 0.1, "high": 1.0},
        "variation.cr": {"low": 0.01, "high": 1.0},
        "variation.eta": {"low": 1.0, "high": 100.0, "log": True},
        "variation.beta": {"low": 0.0, "high": 1.0},
        "variation.mutation_rate": {"low": 0.001, "high": 0.3, "log": True},
        "variation.mutation_eta": {"low": 1.0, "high": 100.0, "log": True},
    },
}


def held_out(recipe):
    fronts = {name: mk.get_problem(name).pareto_front() for name in TEST}
    return gmean(
        [
            mk.igd(mk.minimize(name, recipe, seed=seed, evaluations=10_000), front)
            for name, front in fronts.items()
            for seed in range(1000, 1011)
        ]
    )


def main(budget=1000, repeats=5):
    start = held_out("ocea")
    for sampler in ("tpe", "random"):
        ratios, seconds = [], []
        for repeat in range(int(repeats)):
            keys = TUNING | {
                "sampler": sampler,
                "budget": int(budget),
                "first_seed": 1 + 20 * repeat,
            }
            with tempfile.TemporaryDirectory() as out:
                began = perf_counter()
                recipe = mk.tune(keys, out, jobs=2, figures=False).recipe
            seconds.append(perf_counter() - began)
            ratios.append(held_out(recipe) / start)
        each = ", ".join(f"{ratio:.3f}" for ratio in ratios)
        print(
            f"{sampler}: {gmean(ratios):.3f} of ocea's IGD ({each}); at most {max(seconds):.0f} s"
        )


if __name__ == "__main__":
    main(*sys.argv[1:])
