import numpy as np
import pytest

import moea_kit as mk

from suite_checks import GLT, LINE, assert_front, non_dominated, random_rows, square


def shape(name, x1, x2, g):
    """The objectives of Gu, Liu and Tan (2012), before they are multiplied by g."""
    c1, c2 = 1 - np.cos(np.pi * x1 / 2), 1 - np.cos(np.pi * x2 / 2)
    s1, s2 = 1 - np.sin(np.pi * x1 / 2), 1 - np.sin(np.pi * x2 / 2)
    return {
        "glt1": [x1, 2 - x1 - np.sign(np.cos(2 * np.pi * x1))],
        "glt2": [c1, 10 * s1],
        "glt3": [x1, np.where(g * x1 <= 0.05, 1 - 19 * x1, (1 - x1) / 19)],
        "glt4": [x1, 2 - 2 * x1**0.5 * np.cos(2 * np.pi * x1**0.5) ** 2],
        "glt5": [c1 * c2, c1 * s2, s1],
        "glt6": [c1 * c2, c1 * s2, 1 + s1 - np.sign(np.cos(4 * np.pi * x1))],
    }[name]


def distance(row, m):
    n = len(row)
    best = {j: np.sin(2 * np.pi * row[0] + (j - 1) * np.pi / n) for j in range(m, n + 1)}
    return 1 + sum((row[j - 1] - best[j]) ** 2 for j in best)


@pytest.mark.parametrize("n", [3, 10, 31])
@pytest.mark.parametrize("name", GLT)
def test_values_follow_the_definition(name, n):
    problem = mk.get_problem(name, n_variables=n)
    x = random_rows(problem, 60)
    x[:30, 0] /= 20  # around GLT3's knee
    for row, ours in zip(x, problem.evaluate(x), strict=True):
        g = distance(row, len(ours))
        assert ours == pytest.approx(g * np.array(shape(name, row[0], row[1], g)))


@pytest.mark.parametrize(("name", "m"), list(zip(GLT, [2, 2, 2, 2, 3, 3], strict=True)))
def test_bounds(name, m):
    problem = mk.get_problem(name)
    assert problem.n_objectives == m
    assert problem.lower.tolist() == [0] * (m - 1) + [-1] * (11 - m)
    assert problem.upper.tolist() == [1] * 10


@pytest.mark.parametrize("name", GLT[:4])
def test_fronts_of_two_objectives(name):
    x1 = LINE**2
    assert_front(mk.get_problem(name), non_dominated(*shape(name, x1, x1, 1)))


@pytest.mark.parametrize("name", GLT[4:])
def test_fronts_of_three_objectives(name):
    assert_front(mk.get_problem(name), non_dominated(*shape(name, *square(), 1)), tolerance=0.01)


@pytest.mark.parametrize("name", GLT)
def test_the_pareto_set_has_the_least_distance(name):
    problem = mk.get_problem(name)
    x = problem.pareto_set(30)
    assert [distance(row, problem.n_objectives) for row in x] == pytest.approx([1] * 30)
