"""pymoo's final fronts on ZDT, DTLZ and WFG, for the quality benchmarks.

pymoo takes seconds a run, so each front is kept in `.cache/peer-fronts`, keyed on its version.
Run this file to fill the cache ahead of time.
"""

from pathlib import Path

import numpy as np
import pymoo
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.algorithms.moo.nsga3 import NSGA3
from pymoo.algorithms.moo.sms import SMSEMOA
from pymoo.optimize import minimize
from pymoo.problems import get_problem
from pymoo.util.ref_dirs import get_reference_directions

CACHE = Path(__file__).parents[2] / ".cache" / "peer-fronts" / pymoo.__version__
GENERATIONS = 300
SEEDS = range(1, 12)
ZDT = [f"zdt{i}" for i in (1, 2, 3, 4, 6)]
DTLZ = [f"dtlz{i}" for i in range(1, 8)]
WFG = [f"wfg{i}" for i in range(1, 10)]
OTHERS = ["kursawe", "bnh", "osy", "tnk", "srn", "ctp2", "welded_beam", "truss2d", "carside", "mw3"]


def peer_problem(name):
    if name in WFG:
        return get_problem(name, n_var=30, n_obj=2, k=4)
    if name in DTLZ:
        return get_problem(name, n_var={"dtlz1": 7, "dtlz7": 22}.get(name, 12), n_obj=3)
    return get_problem(name)


def population_for(algorithm, n_objectives):
    """NSGA-III gets a whole lattice of directions; everything else 100."""
    return 105 if algorithm == "nsga3" and n_objectives == 3 else 100


def peer_front(algorithm, name, seed):
    path = CACHE / f"{algorithm}-{name}-{seed}.npy"
    if path.exists():
        return np.load(path)
    problem = peer_problem(name)
    size = population_for(algorithm, problem.n_obj)
    if algorithm == "nsga3":
        divisions = {2: 99, 3: 13}[problem.n_obj]
        peer = NSGA3(get_reference_directions("das-dennis", problem.n_obj, n_partitions=divisions))
    else:
        peer = {"nsga2": NSGA2, "sms-emoa": SMSEMOA}[algorithm](pop_size=size)
    last = minimize(problem, peer, ("n_eval", size * (GENERATIONS + 1)), seed=seed).pop
    front = last.get("F")[last.get("CV")[:, 0] <= 0]
    CACHE.mkdir(parents=True, exist_ok=True)
    np.save(path, front)
    return front


if __name__ == "__main__":
    from joblib import Parallel, delayed

    wanted = [(a, p) for p in ZDT + DTLZ + WFG + OTHERS for a in ("nsga2", "sms-emoa")]
    wanted += [("nsga3", p) for p in ZDT + DTLZ]
    Parallel(-1)(delayed(peer_front)(a, p, seed) for seed in SEEDS for a, p in wanted)
