"""UF, CF and MW, against pygmo's and pymoo's values and the published fronts."""

import numpy as np
import pytest
from pymoo.problems import get_problem as pymoo_problem

import moea_kit as mk

from support import published_front, run

CEC = [f"uf{i}" for i in range(1, 11)] + [f"cf{i}" for i in range(1, 8)]
MW = [f"mw{i}" for i in range(1, 15)]


def assert_alike(ours, theirs):
    np.testing.assert_allclose([ours.lower, ours.upper], [theirs.lower, theirs.upper])
    x = np.random.default_rng(0).uniform(ours.lower, ours.upper, (200, len(ours.lower)))
    assert ours.constrained == theirs.constrained
    values = [np.hstack(p.evaluate(x)) if p.constrained else p.evaluate(x) for p in (ours, theirs)]
    np.testing.assert_allclose(*values, rtol=1e-9, atol=1e-9)


@pytest.mark.parametrize("n", [10, 31])
@pytest.mark.parametrize("name", CEC)
def test_cec_values_are_pygmos(name, n):
    pygmo = pytest.importorskip("pygmo")
    theirs = pygmo.cec2009(int(name[2:]), name.startswith("cf"), n)
    assert_alike(mk.get_problem(name, n_variables=n), mk.from_pygmo(theirs))


@pytest.mark.parametrize("n", [15, 6])
@pytest.mark.parametrize("name", MW)
def test_mw_values_are_pymoos(name, n):
    assert_alike(mk.get_problem(name, n_variables=n), mk.from_pymoo(pymoo_problem(name, n_var=n)))


@pytest.mark.parametrize("name", CEC + MW)
def test_fronts_are_the_published_ones(name):
    problem, theirs = mk.get_problem(name), published_front(name)
    ours, extent = problem.pareto_front(), np.ptp(theirs, axis=0)
    near = 0.004 if theirs.shape[1] == 2 else 0.025
    assert mk.igd(ours / extent, theirs / extent) < near
    assert mk.gd(ours / extent, theirs / extent) < near
    assert (ours < problem.reference_point).all()


@pytest.mark.parametrize("name", ["glt1", "glt4", "glt6", "zdt3", "zdt6", "dtlz7", "uf2", "uf9"])
def test_a_pareto_set_lies_on_its_front(name):
    problem = mk.get_problem(name)
    f, front = problem.evaluate(problem.pareto_set()), problem.pareto_front()
    assert max(mk.gd(f, front), mk.igd(f, front)) < 0.02 * np.ptp(front)


def test_pymoos_catalogue_by_name():
    result = run("pymoo:bnh", "nsga2")
    np.testing.assert_allclose(result.f, pymoo_problem("bnh").evaluate(np.array(result.x))[0])
    assert len(mk.get_problem("pymoo:zdt1", n_var=4).lower) == 4
    for name, message in (("pymoo:nothing", "cannot make"), ("pymoo:sphere", "one objective")):
        with pytest.raises(mk.InputError, match=message):
            mk.get_problem(name)
