"""`auto` on whole suites, against published figures and true fronts.

    python tests/benchmarks/auto.py FRONTS RECORDS [SUITE...]

FRONTS is a folder of the published fronts of UF, CF, MW and GLT, named like UF1.csv. RECORDS is the
CEC 2009 ranking table, with the columns problem and mean_igd. `auto` was tuned on seeds from 1000
up; these are the seeds from 1.
"""

import sys
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
from joblib import Parallel, delayed
from scipy.stats import gmean

import moea_kit as mk

BEST_IN_THE_PAPER = [2.041e-3, 3.327e-2, 6.432e-3, 5.769e-3, 2.942e-2, 2.223e-2]
SUITES = {  # numbers, runs, and evaluations if not 300 generations
    "uf": (range(1, 11), 30, 300_000),
    "cf": (range(1, 8), 30, 300_000),
    "glt": (range(1, 7), 33, None),
    "mw": (range(1, 15), 11, 60_000),
    "zdt": ((1, 2, 3, 4, 6), 11, None),
    "dtlz": (range(1, 8), 33, None),
    "wfg": (range(1, 10), 11, None),
}
SIZES = {"uf8": 150, "uf9": 150, "uf10": 150, "glt5": 105, "glt6": 105}


def final_front(problem, size, seed, evaluations):
    result = mk.minimize(
        problem, seed=seed, evaluations=evaluations, overrides={"population": size}
    )
    assert result.feasible
    return result.f


def figure(name, runs, evaluations, folder, best):
    """Mean IGD over the best published or, without one, the mean part of the true hypervolume."""
    problem = mk.get_problem(name, **({"k": 4, "l": 26} if name.startswith("wfg") else {}))
    file = Path(folder, f"{name.upper()}.csv")
    truth = np.loadtxt(file, delimiter=",") if file.exists() else problem.pareto_front()
    fronts = Parallel(-1)(
        delayed(final_front)(problem, SIZES.get(name, 100), seed + 1, evaluations)
        for seed in range(runs)
    )
    if name in best:
        return np.mean([mk.igd(f, truth) for f in fronts]) / best[name]
    *volumes, whole = (mk.hypervolume(f, problem.reference_point) for f in (*fronts, truth))
    return np.mean(volumes) / whole


def main(folder, records, *suites):
    warnings.simplefilter("ignore")
    best = dict(pd.read_csv(records).groupby("problem").mean_igd.min().rename(str.lower))
    best |= {f"glt{i}": value for i, value in enumerate(BEST_IN_THE_PAPER, 1)}
    for suite in suites or SUITES:
        numbers, *protocol = SUITES[suite]
        figures = [figure(f"{suite}{i}", *protocol, folder, best) for i in numbers]
        overall = gmean(figures) if f"{suite}1" in best else np.mean(figures)
        print(
            f"| {suite.upper()} | {overall:.3f} |",
            ", ".join(f"{v:.3g}" for v in figures),
            "|",
            flush=True,
        )


if __name__ == "__main__":
    main(*sys.argv[1:])
