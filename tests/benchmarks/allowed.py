"""One rule as `allowed` and as a constraint, by IGD+, where the whole front is on the rule's edge.

python tests/benchmarks/allowed.py
"""

import numpy as np
from scipy.stats import gmean
from threadpoolctl import threadpool_limits

import moea_kit as mk

SEEDS = range(1, 6)
T = np.linspace(0, 1, 300)[:, None]
CENTRE = np.array([0.5, 0.5, 0.5, 0.8, 0.2])
RADIUS = (0.001 * 15 / (8 * np.pi**2)) ** 0.2  # a ball of 0.1% of the box


def bowls(x):
    return np.stack([(x**2).sum(axis=-1), ((x - 1) ** 2).sum(axis=-1)], axis=-1)


def zdt1(x):
    g = 1 + 9 * x[..., 1:].mean(axis=-1)
    return np.stack([x[..., 0], g * (1 - np.sqrt(x[..., 0] / g))], axis=-1)


FIRST = np.clip(T + 0.25, 0.5, 1)
PROBLEMS = {  # a function, a rule that is met at or below 0, and the Pareto set
    "A ball, 0.1% of the box": (
        bowls,
        lambda x: ((x - CENTRE) ** 2).sum() - RADIUS**2,
        CENTRE + RADIUS * (T - CENTRE) / np.linalg.norm(T - CENTRE, axis=1, keepdims=True),
    ),
    "A wedge, 12.5%": (
        bowls,
        lambda x: 0.5 - x[0] + x[1],
        np.hstack([FIRST, FIRST - 0.5, T, T, T]),
    ),
    "A smaller box, 49%": (
        zdt1,
        lambda x: max(x[0] - 0.7, 0.3 - x[1]),
        np.hstack([0.7 * T, 0 * T + 0.3, np.zeros((len(T), 4))]),
    ),
}


def scores(function, rule, best, recipe, evaluations):
    front, upper = function(best), np.ones(best.shape[1])
    low, width = front.min(axis=0), np.ptp(front, axis=0)
    for form in ({"allowed": lambda x: rule(x) <= 0}, {"constraints": lambda x: [rule(x)]}):
        problem = mk.FunctionProblem(function, 0, upper, **form)
        runs = [mk.minimize(problem, recipe, seed=seed, evaluations=evaluations) for seed in SEEDS]
        assert all(run.feasible for run in runs)
        yield gmean([mk.igd_plus((run.f - low) / width, (front - low) / width) for run in runs])


if __name__ == "__main__":
    with threadpool_limits(1):
        for name, parts in PROBLEMS.items():
            found = [*scores(*parts, "frugal", 80), *scores(*parts, "auto", 2000)]
            print(f"| {name} |", " | ".join(f"{score:.4f}" for score in found), "|", flush=True)
