"""`auto` on combinatorial problems, against pymoo's NSGA-II with its operators for the type.

    python tests/benchmarks/combinatorial.py quality | near-ties | speed | scale

Each seed has an instance of its own. The recipe was tuned on those from 1000.
"""

import sys
import tracemalloc
from time import process_time

import numpy as np
from joblib import Memory, Parallel, delayed
from threadpoolctl import threadpool_limits

import moea_kit as mk

from peer_fronts import CACHE

SEEDS = range(12, 23)  # not the usual 1 to 11, whose results informed the recipe's settings


class Flags:
    """Gain against price. Adding items by gain over price gives the greedy front."""

    integer, maximize = True, 0

    def __init__(self, seed, items=500):
        self.lower, self.upper = np.zeros(items), np.ones(items)
        self.table = np.random.default_rng(seed).random((items, 2))
        self.reference_point = np.array([0, self.table[:, 1].sum()])

    def evaluate(self, x):
        return x @ self.table

    def best_front(self):
        by_ratio = self.table[np.argsort(self.table[:, 1] / self.table[:, 0])]
        return np.vstack([[0, 0], by_ratio.cumsum(axis=0)])


class Choices:
    """Choices of 8 options, with whole additive costs, so that the exact front can be found."""

    def __init__(self, seed, items=100, n_objectives=2):
        self.variables = {f"c{j}": mk.Choice(range(8)) for j in range(items)}
        self.costs = np.random.default_rng(seed).integers(0, 100, (items, 8, n_objectives))
        self.reference_point = self.costs.mean(axis=1).sum(axis=0)

    def evaluate(self, x):
        return self.costs[np.arange(len(self.costs)), x.astype(int)].sum(axis=1).astype(float)

    def best_front(self):
        front = np.zeros((1, 2))
        for options in self.costs:
            sums = (front[:, None] + options).reshape(-1, 2)
            front = sums[mk.pareto.front(sums)]
        return front


class Concave:
    """DTLZ2 in flags: 40 of them set the angle, and 60 must match a pattern."""

    integer, reference_point = True, np.array([1.1, 1.1])

    def __init__(self, seed):
        rng = np.random.default_rng(seed)
        self.lower, self.upper = np.zeros(100), np.ones(100)
        self.pattern, self.shares = rng.integers(2, size=100), rng.dirichlet(np.ones(40) * 2)

    def evaluate(self, x):
        wrong = x != self.pattern
        angle, radius = np.pi / 2 * wrong[:, :40] @ self.shares, 1 + wrong[:, 40:].mean(axis=1)
        return radius[:, None] * np.column_stack([np.cos(angle), np.sin(angle)])


class Loaded:
    """A tour of 30 cities and five reals: the reals trade off two objectives that it scales."""

    reference_point = np.array([4.0, 4.0])

    def __init__(self, seed, cities=30, reals=5):
        self.tour = mk.get_problem("tour", cities=cities, seed=seed)
        self.variables = {f"r{j}": mk.Real(0, 1) for j in range(reals)} | self.tour.variables
        self.reals = reals

    def evaluate(self, x):
        reals, order = x[:, : self.reals], x[:, self.reals :]
        length = self.tour.evaluate(order)[:, 0] / self.tour.reference_point[0]
        radius = 4 * length + 5 * abs(reals[:, 1:] - reals[:, :1] / 2 - 0.2).mean(axis=1)
        angle = np.pi / 2 * reals[:, 0]
        return radius[:, None] * np.column_stack([np.cos(angle), np.sin(angle)])


def instance(name, seed, **settings):
    own = {"flags": Flags, "choices": Choices, "concave": Concave, "loaded": Loaded}
    if name in own:
        return own[name](seed, **settings)
    return mk.get_problem(name, seed=seed, **settings)


def signs_of(problem):
    signs, maximize = np.ones(len(problem.reference_point)), getattr(problem, "maximize", False)
    if maximize is not False:
        signs[slice(None) if maximize is True else maximize] = -1
    return signs


def pymoo_run(problem, seed, evaluations):
    """The minimised front, and the seconds that it took."""
    from pymoo.algorithms.moo.nsga2 import NSGA2
    from pymoo.core.problem import Problem
    from pymoo.operators.crossover.ox import OrderCrossover
    from pymoo.operators.crossover.pntx import TwoPointCrossover
    from pymoo.operators.mutation.bitflip import BitflipMutation
    from pymoo.operators.mutation.inversion import InversionMutation
    from pymoo.operators.sampling.rnd import BinaryRandomSampling, PermutationRandomSampling
    from pymoo.optimize import minimize

    signs, is_constrained = signs_of(problem), getattr(problem, "constrained", False)

    class Wrapped(Problem):
        def _evaluate(self, x, out):
            values = problem.evaluate(x.astype(float))
            f, out["G"] = values if is_constrained else (values, None)
            out["F"] = f * signs

    if hasattr(problem, "variables"):
        steps = PermutationRandomSampling(), OrderCrossover(), InversionMutation()
    else:
        steps = BinaryRandomSampling(), TwoPointCrossover(), BitflipMutation()
    peer = NSGA2(**dict(zip(("sampling", "crossover", "mutation"), steps, strict=True)))
    task = Wrapped(
        n_var=len(problem.lower),
        n_obj=len(signs),
        n_ieq_constr=len(signs) if is_constrained else 0,
        xl=problem.lower,
        xu=problem.upper,
    )
    began = process_time()
    front = minimize(task, peer, ("n_eval", evaluations), seed=seed).F
    return front, process_time() - began


@Memory(CACHE / "combinatorial", verbose=0).cache
def pymoo_front(name, seed, evaluations, **settings):
    return pymoo_run(instance(name, seed, **settings), seed, evaluations)[0]


EVALUATIONS = 20_000
WITH_A_PEER = ("tour", "assignment", "flow-shop", "knapsack", "flags")
CASES = [(name, {}, EVALUATIONS) for name in (*WITH_A_PEER, "choices", "concave", "loaded")]
CASES += [(name, {"n_objectives": 3}, EVALUATIONS) for name in ("tour", "knapsack", "choices")]
CASES += [(name, {}, 2000) for name in (*WITH_A_PEER, "choices", "concave")]


def fronts_of_auto(problem, seed, evaluations):
    """The minimised fronts of `auto` and of its recipe for real variables."""
    signs = signs_of(problem)
    return [
        mk.minimize(problem, seed=seed, evaluations=evaluations, overrides=keys).f * signs
        for keys in ({}, {"if_discrete": False})
    ]


def ratios(name, settings, evaluations, seed):
    """The hypervolume of `auto` over that of: itself for real variables, pymoo, the best front."""
    problem = instance(name, seed, **settings)
    signs, corner = signs_of(problem), problem.reference_point
    ours, general = fronts_of_auto(problem, seed, evaluations)
    peer = pymoo_front(name, seed, evaluations, **settings) if name in WITH_A_PEER else None
    is_known = hasattr(problem, "best_front") and not settings
    others = [general, peer, problem.best_front() * signs if is_known else None]
    volumes = [np.nan if f is None else mk.hypervolume(f, corner * signs) for f in (ours, *others)]
    with np.errstate(divide="ignore"):
        return volumes[0] / np.array(volumes[1:])


def quality():
    print("| Problem | Evaluations | Over the real recipe | Over pymoo | Over the best front |")
    for name, settings, evaluations in CASES:
        jobs = (delayed(ratios)(name, settings, evaluations, seed) for seed in SEEDS)
        medians = np.median(Parallel(2)(jobs), axis=0)
        cells = " | ".join("" if np.isnan(each) else f"{each:.3f}" for each in medians)
        print(f"| {name} {settings or ''} | {evaluations:,} | {cells} |", flush=True)


def gain_of_auto(problem, seed, evaluations):
    """The hypervolume of `auto` over that of its recipe for real variables."""
    corner = problem.reference_point * signs_of(problem)
    ours, general = (mk.hypervolume(f, corner) for f in fronts_of_auto(problem, seed, evaluations))
    return ours / general


def near_ties():
    """200 runs of the two cases in which 11 cannot tell `auto` from the real-variable recipe."""
    print("| Problem | Median | Standard deviation |")
    for name in ("flow-shop", "concave"):
        jobs = (delayed(gain_of_auto)(instance(name, seed), seed, 2000) for seed in range(100, 300))
        gains = np.array(Parallel(2)(jobs))
        print(f"| {name} | {np.median(gains):.3f} | {gains.std():.2f} |", flush=True)


def seconds_of(problem, seed, evaluations):
    began = process_time()
    mk.minimize(problem, seed=seed, evaluations=evaluations)
    return process_time() - began


def speed():
    """Our time over pymoo's, in turns."""
    for name in WITH_A_PEER:
        shares = []
        seconds_of(instance(name, 0), 0, 3000)
        for seed in SEEDS:
            problem = instance(name, seed)
            ours = seconds_of(problem, seed, EVALUATIONS)
            shares.append(ours / pymoo_run(problem, seed, EVALUATIONS)[1])
        print(f"| {name} | {np.median(shares):.2f} |", flush=True)


def scale():
    """What ten times the items multiply the time and the peak memory by."""
    sizes = {"tour": ("cities", 100), "flow-shop": ("jobs", 50), "knapsack": ("items", 100)}
    for name, (key, size) in (sizes | {"flags": ("items", 500), "choices": ("items", 100)}).items():
        costs = []
        for items in (size, 10 * size):
            problem = instance(name, 1, **{key: items})
            seconds_of(problem, 0, 3000)
            seconds = np.median([seconds_of(problem, seed, 10_000) for seed in SEEDS[:3]])
            tracemalloc.start()
            seconds_of(problem, 1, 10_000)
            costs.append([seconds, tracemalloc.get_traced_memory()[1]])
            tracemalloc.stop()
        time, memory = np.divide(costs[1], costs[0])
        print(f"| {name} | {time:.1f} | {memory:.1f} |", flush=True)


if __name__ == "__main__":
    with threadpool_limits(1):
        {"quality": quality, "near-ties": near_ties, "speed": speed, "scale": scale}[sys.argv[1]]()
