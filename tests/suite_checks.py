"""What the tests of the benchmark suites share."""

import moocore
import numpy as np
from scipy.spatial import KDTree

GLT = [f"glt{i}" for i in range(1, 7)]
ZDT = [f"zdt{i}" for i in (1, 2, 3, 4, 6)]
DTLZ = [f"dtlz{i}" for i in range(1, 8)]
WFG = [f"wfg{i}" for i in range(1, 10)]
UF = [f"uf{i}" for i in range(1, 11)]
CF = [f"cf{i}" for i in range(1, 8)]
MW = [f"mw{i}" for i in range(1, 15)]

LINE = np.linspace(0, 1, 50_001)


def square(steps=300):
    """The two coordinates of a grid over the unit square."""
    first, second = np.meshgrid(*[np.linspace(0, 1, steps + 1)] * 2)
    return first.ravel(), second.ravel()


def random_rows(problem, count=100):
    shape = count, len(problem.lower)
    return np.random.default_rng(0).uniform(problem.lower, problem.upper, shape)


def assert_agrees_with_pymoo(ours, theirs, x):
    np.testing.assert_array_equal([ours.lower, ours.upper], [theirs.xl, theirs.xu])
    assert ours.constrained == theirs.has_constraints()
    actual, expected = ours.evaluate(x), theirs.evaluate(x)
    if ours.constrained:
        actual, expected = np.hstack(actual), np.hstack(expected)
    np.testing.assert_allclose(actual, expected, rtol=1e-9, atol=1e-12)


def assert_agrees_with_pygmo(ours, theirs, x):
    np.testing.assert_array_equal([ours.lower, ours.upper], theirs.get_bounds())
    assert ours.constrained == (theirs.get_nc() > 0)
    actual = np.hstack(ours.evaluate(x)) if ours.constrained else ours.evaluate(x)
    np.testing.assert_allclose(actual, [theirs.fitness(row) for row in x], rtol=1e-9, atol=1e-12)


def non_dominated(*objectives):
    f = np.column_stack(objectives)
    return f[moocore.is_nondominated(f.round(12))]


def distances(points, targets):
    """From each of `points` to the nearest of `targets`."""
    return KDTree(targets, balanced_tree=False).query(points)[0]


def least_separation(points):
    return KDTree(points).query(points, k=2)[0][:, 1].min()


def assert_even_sample(sample, dense, tolerance):
    """`sample` lies on the set of which `dense` is a fine sample, and is spread over all of it.

    In a perfectly even sample, no hole is wider than the distance between the two closest points.
    Half as much again is allowed, since a chord across a corner is shorter than its arc.
    """
    assert distances(sample, dense).max() < tolerance
    assert distances(dense, sample).max() < max(1.5 * least_separation(sample), tolerance)


def assert_front(problem, dense, tolerance=1e-3, points=105):
    """The problem's front is an even, non-dominated sample of `dense`, with its whole extent."""
    front = problem.pareto_front(points)
    assert len(front) == min(points, len(dense))
    assert moocore.is_nondominated(front.round(12)).all()
    assert_even_sample(front, dense, tolerance)
    reach = tolerance if front.shape[1] == 2 else least_separation(front)
    np.testing.assert_allclose(front.min(axis=0), dense.min(axis=0), atol=reach)
    np.testing.assert_allclose(front.max(axis=0), dense.max(axis=0), atol=reach)
