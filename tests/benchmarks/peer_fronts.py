"""Other libraries' final fronts on ZDT and DTLZ, for the quality benchmarks.

They take seconds a run, so each front is kept in `.cache/peer-fronts`, with the time that it took.
"""

import logging
import random
from contextlib import suppress
from importlib.metadata import version
from pathlib import Path
from time import process_time

import moocore
import numpy as np
from pymoo.optimize import minimize
from pymoo.problems import get_problem
from pymoo.util.ref_dirs import get_reference_directions

import moea_kit as mk

CACHE = Path(__file__).parents[2] / ".cache" / "peer-fronts"
SEEDS = range(1, 12)
ZDT = [f"zdt{i}" for i in (1, 2, 3, 4, 6)]
DTLZ = [f"dtlz{i}" for i in range(1, 8)]
LIBRARY = {  # otherwise pymoo
    "smpso": "jmetalpy",
    "ibea": "platypus-opt",
    "mo-cma-es": "deap",
    "sms-emoa": "genoxide",
    "moead-de": "pygmo",
}


def peer_problem(name):
    if name in DTLZ:
        return get_problem(name, n_var={"dtlz1": 7, "dtlz7": 22}.get(name, 12), n_obj=3)
    return get_problem(name)


def population_for(algorithm, n_objectives):
    """An algorithm with weights gets a whole lattice of them. Platypus's IBEA is quadratic in N."""
    if algorithm == "ibea":
        return 36
    has_weights = algorithm in ("nsga3", "rvea", "moead", "moead-de")
    return 105 if has_weights and n_objectives == 3 else 100


def aspiration(name):
    """R-NSGA-II's reference point: a quarter of the way from the ideal point to the nadir."""
    front = mk.get_problem(name).pareto_front()
    return front.min(axis=0) + np.ptp(front, axis=0) / 4


def peer_run(algorithm, name, seed, generations=300):
    """The final front, and the processor seconds that the run took."""
    library = LIBRARY.get(algorithm, "pymoo")
    path = CACHE / f"{library}-{version(library)}" / f"{algorithm}-{name}-{generations}-{seed}.npz"
    if not path.exists():
        run = _RUNS[library]
        random.seed(seed)
        np.random.seed(seed)  # noqa: NPY002
        began = process_time()
        front = np.array(run(algorithm, name, seed, generations))
        path.parent.mkdir(parents=True, exist_ok=True)
        np.savez(path, front=front, seconds=process_time() - began)
    with np.load(path) as stored:
        front = stored["front"]
        return moocore.filter_dominated(front) if len(front) else front, float(stored["seconds"])


def _pymoo(algorithm, name, seed, generations):
    from pymoo.algorithms.moo import age, gde3, moead, nsga2, nsga3, rnsga2, rvea, spea2

    problem = peer_problem(name)
    size = population_for(algorithm, problem.n_obj)
    weighted = {"nsga3": nsga3.NSGA3, "rvea": rvea.RVEA, "moead": moead.MOEAD}
    if algorithm in weighted:
        divisions = {2: 99, 3: 13}[problem.n_obj]
        weights = get_reference_directions("das-dennis", problem.n_obj, n_partitions=divisions)
        peer = weighted[algorithm](weights)
    elif algorithm == "gde3":
        peer = gde3.GDE3(size, CR=0.5, F=0.5, gamma=0, de_repair="to-bounds")
    elif algorithm == "r-nsga2":
        peer = rnsga2.RNSGA2(aspiration(name)[None], pop_size=size)
    else:
        sized = {"nsga2": nsga2.NSGA2, "spea2": spea2.SPEA2}
        peer = (sized | {"age-moea": age.AGEMOEA})[algorithm](pop_size=size)
    last = minimize(problem, peer, ("n_gen", generations + 1), seed=seed).pop
    return last.get("F")[last.get("CV")[:, 0] <= 0]


def _jmetalpy(algorithm, name, seed, generations):
    from jmetal import problem as problems
    from jmetal.algorithm.multiobjective import smpso
    from jmetal.operator.mutation import PolynomialMutation
    from jmetal.problem.multiobjective import dtlz
    from jmetal.util.archive import CrowdingDistanceArchive
    from jmetal.util.termination_criterion import StoppingByEvaluations

    logging.disable(logging.INFO)
    n = peer_problem(name).n_var
    problem = getattr(dtlz if name in DTLZ else problems, name.upper())(n)
    limit = {"termination_criterion": StoppingByEvaluations(100 * (generations + 1))}
    mutation, leaders = PolynomialMutation(1 / n, 20), CrowdingDistanceArchive(100)
    peer = smpso.SMPSO(problem, swarm_size=100, mutation=mutation, leaders=leaders, **limit)
    peer.run()
    return [solution.objectives for solution in peer.result()]


def _platypus(algorithm, name, seed, generations):
    import platypus

    theirs = peer_problem(name)
    problem = platypus.Problem(theirs.n_var, theirs.n_obj)
    problem.types[:] = list(map(platypus.Real, theirs.xl.tolist(), theirs.xu.tolist()))
    problem.function = lambda x: theirs.evaluate(np.array(x)).tolist()
    size = population_for(algorithm, theirs.n_obj)
    peer = platypus.IBEA(problem, population_size=size)
    with suppress(platypus.PlatypusError):  # it gives up when an objective's range collapses
        peer.run(size * (generations + 1))
    return [list(solution.objectives) for solution in peer.population]


def _deap(algorithm, name, seed, generations):
    """With the penalty of Igel, Hansen and Roth (2007) for a point beyond the bounds."""
    from deap import base, cma

    problem = peer_problem(name)

    class Fitness(base.Fitness):
        weights = (-1.0,) * problem.n_obj

    class Individual(list):  # its variables are parts of their ranges, as our step sizes are
        def __init__(self, variables):
            super().__init__(variables)
            self.fitness = Fitness()

    def evaluated(individuals):
        x = np.array(individuals)
        inside = x.clip(0, 1)
        f = problem.evaluate(problem.xl + inside * (problem.xu - problem.xl))
        penalty = 1e-6 * ((x - inside) ** 2).sum(axis=1, keepdims=True)
        for individual, values, penalised in zip(individuals, f, f + penalty, strict=True):
            individual.objectives, individual.fitness.values = values, penalised.tolist()
        return individuals

    def least_contributor(front, ref):
        """What DEAP's own indicator finds, without a whole hypervolume for each point."""
        return moocore.hv_contributions(
            [each.fitness.wvalues for each in front], ref=-ref, maximise=True
        ).argmin()

    first = np.random.default_rng(seed).random((100, problem.n_var))
    members = evaluated(list(map(Individual, first)))
    peer = cma.StrategyMultiObjective(members, 0.6, lambda_=100, indicator=least_contributor)
    for _ in range(generations):
        peer.update(evaluated(peer.generate(Individual)))
    return [member.objectives for member in peer.parents]


def _genoxide(algorithm, name, seed, generations):
    import genoxide as gx

    theirs = peer_problem(name)
    n, m = theirs.n_var, theirs.n_obj
    problem = getattr(gx.problems, name.title())(*([m, n] if name in DTLZ else [n]))
    peer = gx.SmsEmoa(
        problem.genome,
        objectives=["minimize"] * m,
        population_size=100,
        offspring=1,
        crossover=gx.SimulatedBinaryCrossover(15),
        mutation=gx.PolynomialMutation(20, rate=1 / n),
        seed=seed,
    )
    return peer.run(problem, evaluations=100 * (generations + 1)).front_objectives


def _pygmo(algorithm, name, seed, generations):
    import pygmo

    theirs, number = peer_problem(name), int(name[-1])
    n, m = theirs.n_var, theirs.n_obj
    problem = pygmo.dtlz(number, n, m) if name in DTLZ else pygmo.zdt(number, n)
    members = pygmo.population(problem, population_for(algorithm, m), seed=seed)
    peer = pygmo.moead(generations, neighbours=5, F=0.9, CR=0.6, realb=0.7, seed=seed)
    return pygmo.algorithm(peer).evolve(members).get_f()


_RUNS = {
    "pymoo": _pymoo,
    "jmetalpy": _jmetalpy,
    "platypus-opt": _platypus,
    "deap": _deap,
    "genoxide": _genoxide,
    "pygmo": _pygmo,
}
