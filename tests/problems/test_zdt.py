import numpy as np
import pytest
from pymoo.problems import get_problem as pymoo_problem

import moea_kit as mk

from suite_checks import (
    LINE,
    ZDT,
    assert_agrees_with_pygmo,
    assert_agrees_with_pymoo,
    assert_even_sample,
    assert_front,
    non_dominated,
    random_rows,
)


@pytest.mark.parametrize("name", ZDT)
def test_default_size_bounds_and_values_are_pymoos(name):
    ours = mk.get_problem(name)
    assert_agrees_with_pymoo(ours, pymoo_problem(name), random_rows(ours))


@pytest.mark.parametrize("n", [2, 10, 30])
@pytest.mark.parametrize("name", ZDT)
def test_values_are_pygmos(name, n):
    pygmo, ours = pytest.importorskip("pygmo"), mk.get_problem(name, n_variables=n)
    assert_agrees_with_pygmo(ours, pygmo.problem(pygmo.zdt(int(name[3:]), n)), random_rows(ours))


@pytest.mark.parametrize("name", ["zdt1", "zdt4"])
def test_the_convex_front(name):
    assert_front(mk.get_problem(name), non_dominated(LINE**2, 1 - LINE))


@pytest.mark.parametrize(("name", "lowest_f1"), [("zdt2", 0), ("zdt6", 0.2807753191)])
def test_the_concave_front(name, lowest_f1):
    f1 = lowest_f1 + (1 - lowest_f1) * LINE
    assert_front(mk.get_problem(name), non_dominated(f1, 1 - f1**2))


def test_the_disconnected_front():
    f1 = LINE**2
    f2 = 1 - np.sqrt(f1) - f1 * np.sin(10 * np.pi * f1)
    assert_front(mk.get_problem("zdt3"), non_dominated(f1, f2))


@pytest.mark.parametrize("name", ["zdt1", "zdt2", "zdt4"])
def test_the_pareto_set_is_the_first_axis(name):
    x = mk.get_problem(name).pareto_set(50)
    assert len(x) == 50 and not x[:, 1:].any()
    assert_even_sample(x[:, :1], LINE[:, None], 1e-4)
