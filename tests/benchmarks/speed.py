"""Our time over a peer's, on one core at equal evaluations, with memory and quality beside it.

python tests/benchmarks/speed.py [part of a row's name]
"""

import resource
import subprocess
import sys

import numpy as np

from timing import interleaved, machine, one_core

GENERATIONS = 300
SIZE = {"zdt1": 100, "zdt1 in Python": 100, "dtlz2": 108, "dtlz2, 105": 105, "dtlz2, m = 4": 100}


def zdt1(x):
    g = 1 + 9 * x[1:].sum() / 29
    return [x[0], g * (1 - np.sqrt(x[0] / g))]


def ours(recipe, **overrides):
    def run(name, seed, generations=GENERATIONS):
        import moea_kit as mk

        problem = name.partition(",")[0]
        if name == "zdt1 in Python":
            problem = mk.FunctionProblem(zdt1, np.zeros(30), np.ones(30))
        if name == "dtlz2, m = 4":
            problem, generations = mk.get_problem("dtlz2", n_objectives=4), min(generations, 59)
        settings = overrides | {"population": SIZE[name]}
        return mk.minimize(
            problem, recipe, seed=seed, generations=generations, overrides=settings
        ).f

    return run


class PygmoZDT1:
    def fitness(self, x):
        return zdt1(x)

    def get_bounds(self):
        return np.zeros(30), np.ones(30)

    def get_nobj(self):
        return 2


def pygmo(algorithm):
    def run(name, seed, generations=GENERATIONS):
        import pygmo as pg

        problems = {"zdt1": pg.zdt(1, 30), "dtlz2": pg.dtlz(2, dim=12, fdim=3)}
        peer = pg.algorithm(getattr(pg, algorithm)(gen=generations, seed=seed))
        start = pg.population(problems.get(name, PygmoZDT1()), SIZE[name], seed=seed)
        return peer.evolve(start).get_f()

    return run


def genoxide(algorithm):
    def run(name, seed, generations=GENERATIONS):
        import genoxide as gx

        problem = gx.problems.Dtlz2(3, 12) if name.startswith("dtlz2") else gx.problems.Zdt1(30)
        n, m = (12, 3) if name.startswith("dtlz2") else (30, 2)
        settings = {
            "objectives": ["minimize"] * m,
            "crossover": gx.SimulatedBinaryCrossover(30 if algorithm == "Nsga3" else 15),
            "mutation": gx.PolynomialMutation(20, rate=1 / n),
            "population_size": SIZE[name],
            "seed": seed,
        }
        settings |= {
            "SmsEmoa": {"offspring": 1},
            "Nsga3": {"reference_directions": gx.das_dennis(3, 13)},
        }.get(algorithm, {})
        peer = getattr(gx, algorithm)(problem.genome, **settings)
        fitness = zdt1 if name == "zdt1 in Python" else problem
        return np.array(
            peer.run(fitness, evaluations=SIZE[name] * (generations + 1)).front_objectives
        )

    return run


def pymoo(algorithm):
    def run(name, seed, generations=GENERATIONS):
        from pymoo.algorithms.moo import moead, sms
        from pymoo.optimize import minimize
        from pymoo.problems import get_problem
        from pymoo.util.ref_dirs import get_reference_directions

        problem = get_problem(name) if name == "zdt1" else get_problem(name, n_var=12, n_obj=3)
        if algorithm == "moead":
            peer = moead.MOEAD(get_reference_directions("das-dennis", 2, n_partitions=99))
        else:
            peer = sms.SMSEMOA(pop_size=SIZE[name])
        return minimize(problem, peer, ("n_eval", SIZE[name] * (generations + 1)), seed=seed).F

    return run


RUNS = {
    "ocea": ours("ocea"),
    "nsga2": ours("nsga2"),
    "auto": ours("auto"),
    "moead-de": ours("moead-de"),
    "moead-de, batch 100": ours("moead-de", batch=100),
    "sms-emoa": ours("sms-emoa"),
    "nsga3": ours("nsga3"),
    "ocea, reference-directions": ours("ocea", selection="reference-directions"),
    "genoxide NSGA-II": genoxide("Nsga2"),
    "genoxide NSGA-III": genoxide("Nsga3"),
    "genoxide SMS-EMOA": genoxide("SmsEmoa"),
    "pygmo NSGA-II": pygmo("nsga2"),
    "pygmo MOEA/D": pygmo("moead"),
    "pymoo SMS-EMOA": pymoo("sms"),
    "pymoo MOEA/D": pymoo("moead"),
}
ROWS = [  # ours, peer, problem, repeats
    ("nsga2", "genoxide NSGA-II", "zdt1 in Python", 9),
    ("sms-emoa", "genoxide SMS-EMOA", "zdt1 in Python", 5),
    ("moead-de", "pygmo MOEA/D", "zdt1 in Python", 5),
    ("nsga3", "genoxide NSGA-III", "dtlz2, 105", 11),
    ("nsga2", "genoxide NSGA-II", "zdt1", 21),
    ("ocea", "ocea, reference-directions", "dtlz2, m = 4", 7),
    ("ocea", "pygmo NSGA-II", "zdt1", 21),
    ("nsga2", "pygmo NSGA-II", "zdt1", 21),
    ("ocea", "pymoo SMS-EMOA", "zdt1", 5),
    ("ocea", "pymoo SMS-EMOA", "dtlz2", 5),
    ("moead-de", "pymoo MOEA/D", "zdt1", 1),
    ("moead-de, batch 100", "pygmo MOEA/D", "zdt1", 21),
    ("ocea", "pygmo NSGA-II", "dtlz2", 7),
    ("auto", "pygmo NSGA-II", "zdt1", 21),
    ("moead-de", "pygmo MOEA/D", "zdt1", 3),
]


def peak_megabytes(run, problem):
    """Of a fresh process that imports one library and makes one run."""
    command = [sys.executable, __file__, "--memory", run, problem]
    return float(subprocess.run(command, capture_output=True, check=True).stdout)


def own_peak():
    """Linux hands a parent's ru_maxrss on to its child, so ask /proc where there is one."""
    try:
        with open("/proc/self/status") as status:
            return next(int(line.split()[1]) for line in status if "VmHWM" in line) / 1024
    except FileNotFoundError:
        return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20


def main(wanted):
    import moea_kit as mk

    print(machine(), "\n\n| Ours | Peer | Problem | Seconds | Ratio | Hypervolume | MB |")
    print("|---" * 7 + "|")
    for *names, problem, repeats in ROWS:
        if wanted not in " ".join([*names, problem]):
            continue
        for name in names:
            RUNS[name](problem, 0, 2)
        runs = [lambda seed, n=name, p=problem: RUNS[n](p, seed) for name in names]
        (a, b), fronts = interleaved(runs, repeats)
        quality = [np.median([mk.hypervolume(f, [1.1] * f.shape[1]) for f in fs]) for fs in fronts]
        memory = [peak_megabytes(name, problem) for name in names]
        print(
            f"| {names[0]} | {names[1]} | {problem} | {a:.3f} / {b:.3f} | {a / b:.3f} "
            f"| {quality[0]:.3f} / {quality[1]:.3f} | {memory[0]:.0f} / {memory[1]:.0f} |",
            flush=True,
        )


if __name__ == "__main__":
    one_core()
    if sys.argv[1:2] == ["--memory"]:
        RUNS[sys.argv[2]](sys.argv[3], 1)
        print(own_peak())
    else:
        main(" ".join(sys.argv[1:]))
