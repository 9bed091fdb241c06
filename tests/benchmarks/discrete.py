"""`auto` against pymoo's NSGA-II with its bit and mixed-variable operators, by hypervolume."""

import numpy as np
from joblib import Memory
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.core import mixed, variable
from pymoo.core.problem import ElementwiseProblem, Problem
from pymoo.operators.crossover.pntx import TwoPointCrossover
from pymoo.operators.mutation.bitflip import BitflipMutation
from pymoo.operators.sampling.rnd import BinaryRandomSampling
from pymoo.optimize import minimize
from sklearn.datasets import load_breast_cancer

import moea_kit as mk

from combinatorial import SEEDS
from peer_fronts import CACHE


class Knapsack(Problem):
    """Two profits for each of 100 items; half the weight fits (Zitzler and Thiele, 1999)."""

    budget, corner = 10_000, (0, 0)

    def __init__(self):
        super().__init__(n_var=100, n_obj=2, n_ieq_constr=1, xl=0, xu=1, vtype=bool)
        self.items = np.random.default_rng(0).integers(10, 101, (100, 3))

    def _evaluate(self, x, out):
        totals = x @ self.items / self.items.sum(axis=0)
        out["F"], out["G"] = -totals[:, :2], totals[:, 2] - 0.5


class Features(Problem):
    """The held-out squared error of a linear model of the Wisconsin data, against its size."""

    budget, corner = 3000, (0.25, 1.1)

    def __init__(self):
        super().__init__(n_var=30, n_obj=2, xl=0, xu=1, vtype=bool)
        x, self.y = load_breast_cancer(return_X_y=True)
        self.x = np.column_stack([x / x.std(axis=0), np.ones(len(x))])

    def _evaluate(self, x, out):
        out["F"] = np.array([[self.error(self.x[:, [*row, True]]), row.mean()] for row in x > 0])

    def error(self, x):
        fit = np.linalg.solve(x[::2].T @ x[::2], x[::2].T @ self.y[::2])
        return np.mean((x[1::2] @ fit - self.y[1::2]) ** 2)


MATERIALS = {  # Young's modulus and strength in MPa, and cost for a litre
    "steel": (210e3, 250, 8),
    "timber": (11e3, 30, 0.7),
    "titanium": (110e3, 800, 120),
    "aluminium": (70e3, 200, 9),
    "carbon": (140e3, 600, 60),
}


class Beam(ElementwiseProblem):
    """A cantilever's cost against its deflection, in logarithms."""

    budget, corner = 3000, (8, 6)

    def __init__(self):
        kinds = {name: variable.Real(bounds=(20, 300)) for name in ("width", "height")}
        kinds |= {"wall": variable.Integer(bounds=(1, 10)), "braced": variable.Binary()}
        kinds["material"] = variable.Choice(options=list(MATERIALS))
        kinds["section"] = variable.Choice(options=["box", "solid", "girder"])
        super().__init__(vars=kinds, n_obj=2, n_ieq_constr=2)

    def _evaluate(self, x, out):
        (young, strength, price), b, h, t = (
            MATERIALS[x["material"]],
            x["width"],
            x["height"],
            x["wall"],
        )
        hollow = {"box": b - 2 * t, "girder": b - t, "solid": 0}[x["section"]]
        area, inertia = b * h - hollow * (h - 2 * t), (b * h**3 - hollow * (h - 2 * t) ** 3) / 12
        cost = price * area * 2e-3 * (1.3 if x["braced"] else 1)
        out["F"] = np.log([cost, 5e3 * 2e3**3 / (3 * young * inertia)])
        slender = max(b, h) / t / (60 if x["braced"] else 30) * (hollow > 0)
        out["G"] = [5e3 * 2e3 * h / (2 * inertia) / strength - 1, slender - 1]


@Memory(CACHE / "discrete", verbose=0).cache
def theirs(name, seed):
    problem = globals()[name]()
    if name == "Beam":
        distinct = mixed.MixedVariableDuplicateElimination()
        mating = mixed.MixedVariableMating(eliminate_duplicates=distinct)
        peer = NSGA2(
            sampling=mixed.MixedVariableSampling(), mating=mating, eliminate_duplicates=distinct
        )
    else:
        peer = NSGA2(
            sampling=BinaryRandomSampling(),
            crossover=TwoPointCrossover(),
            mutation=BitflipMutation(),
        )
    return minimize(problem, peer, ("n_eval", problem.budget), seed=seed).F


def main(first=SEEDS[0], recipe="auto"):
    print("| Problem | Evaluations | `auto` | For real variables | pymoo |\n" + "|---" * 5 + "|")
    for kind in (Knapsack, Features, Beam):
        task, volumes = mk.from_pymoo(kind()), []
        for seed in range(int(first), int(first) + len(SEEDS)):
            fronts = [
                mk.minimize(task, recipe, seed=seed, evaluations=kind.budget, overrides=keys)
                for keys in ({}, {"if_discrete": False})
            ]
            fronts.append(theirs(kind.__name__, seed))
            volumes.append([mk.hypervolume(f, kind.corner) for f in fronts])
        cells = " | ".join(f"{each:.4g}" for each in np.median(volumes, axis=0))
        print(f"| {kind.__name__} | {kind.budget:,} | {cells} |", flush=True)
