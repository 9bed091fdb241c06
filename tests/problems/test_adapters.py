import sys

import numpy as np
import pymoo.problems
import pytest
from pymoo.constraints.as_obj import ConstraintsAsObjective
from pymoo.core import variable
from pymoo.core.problem import ElementwiseProblem, Problem
from pymoo.problems import get_problem as pymoo_problem

import moea_kit as mk

from support import bowls, run

X = np.array([[0.25, 0.5, 1.0], [1.0, 0.0, 3.0]])


class Whole(Problem):
    """A pymoo problem that takes a batch, and remembers it."""

    def __init__(self, **options):
        super().__init__(**{"n_var": 3, "n_obj": 2, "xl": 0, "xu": [1, 1, 3]} | options)

    def _evaluate(self, x, out):
        self.received = x
        out["F"] = bowls(x.astype(float))
        if self.n_ieq_constr:
            out["G"] = 0.5 - x[:, :1]
        if self.n_eq_constr:
            out["H"] = x[:, 1:] - [0.5, 2]


class OneByOne(ElementwiseProblem):
    def _evaluate(self, x, out):
        self.received = x
        out["F"] = [0, 1]


def test_a_pymoo_problem_keeps_its_name_bounds_and_values():
    ours = mk.from_pymoo(Whole())
    assert (ours.name, ours.lower.tolist(), ours.upper.tolist()) == ("whole", [0, 0, 0], [1, 1, 3])
    assert not ours.constrained and not np.any(ours.integer)
    assert (ours.evaluate(X) == bowls(X)).all()


@pytest.mark.parametrize(
    ("counts", "expected"),
    [
        ({"n_ieq_constr": 1}, [[0.25], [-0.5]]),
        ({"n_eq_constr": 2}, [[-1e-4, 0.9999], [0.4999, 0.9999]]),
        ({"n_ieq_constr": 1, "n_eq_constr": 2}, [[0.25, -1e-4, 0.9999], [-0.5, 0.4999, 0.9999]]),
    ],
)
def test_pymoos_equalities_follow_its_inequalities(counts, expected):
    f, g = mk.from_pymoo(Whole(**counts)).evaluate(X)
    assert (f == bowls(X)).all()
    assert g == pytest.approx(np.array(expected))


def test_each_equality_may_have_its_own_tolerance():
    _, g = mk.from_pymoo(Whole(n_eq_constr=2), equality_tolerance=[0.25, 2]).evaluate(X)
    assert g.tolist() == [[-0.25, -1], [0.25, -1]]
    with pytest.raises(mk.InputError, match="tolerance"):
        mk.from_pymoo(Whole(n_eq_constr=2), equality_tolerance=-1)


@pytest.mark.parametrize(
    ("vtype", "kind"), [(int, "i"), (bool, "b"), ("uint8", "u"), (float, "f"), (None, "f")]
)
def test_a_pymoo_problem_gets_points_of_its_own_type(vtype, kind):
    theirs = Whole(vtype=vtype)
    ours = mk.from_pymoo(theirs)
    ours.evaluate(X[1:])
    assert theirs.received.dtype.kind == kind
    assert np.all(ours.integer) == (kind != "f")


def test_only_a_plain_loop_over_points_is_not_vectorised():
    def runner(function, rows):
        return [function(row) for row in rows]

    options = {"n_var": 3, "n_obj": 2, "xl": 0, "xu": 1}
    assert mk.from_pymoo(Whole()).vectorized
    assert mk.from_pymoo(OneByOne(**options, elementwise_runner=runner)).vectorized
    assert not mk.from_pymoo(OneByOne(**options)).vectorized


def test_pymoos_mixed_variables_arrive_as_their_own_values():
    seen = []

    class Mixed(ElementwiseProblem):
        def _evaluate(self, x, out):
            seen.append(x)
            out["F"] = [x["width"], x[7] - x["width"]]

    kinds = {
        "width": variable.Real(bounds=(0.5, 2)),
        7: variable.Integer(bounds=(3, 5)),
        "hollow": variable.Binary(),
        "metal": variable.Choice(options=["tin", "zinc"]),
    }
    run(mk.from_pymoo(Mixed(vars=kinds, n_obj=2)), "nsga2")
    assert all(0.5 <= x["width"] <= 2 for x in seen) and len({x["width"] for x in seen}) > 10
    assert {x[7] for x in seen} == {3, 4, 5}
    assert {repr(x["hollow"]) for x in seen} == {"False", "True"}
    assert {x["metal"] for x in seen} == {"tin", "zinc"}


def test_another_kind_of_pymoo_variable_is_refused():
    class Tour(variable.Variable):
        pass

    with pytest.raises(mk.InputError, match="'route' is a Tour"):
        mk.from_pymoo(OneByOne(vars={"route": Tour()}, n_obj=2))


@pytest.mark.parametrize("missing", ["xl", "xu"])
def test_a_pymoo_problem_needs_both_bounds(missing):
    with pytest.raises(mk.InputError, match="each of xl and xu"):
        mk.from_pymoo(Whole(**{missing: None}))


def test_what_is_not_a_pymoo_problem_is_refused():
    for other in (bowls, mk.get_problem("zdt1")):
        with pytest.raises(mk.InputError, match="not a pymoo problem"):
            mk.from_pymoo(other)


def test_a_run_on_a_constrained_pymoo_problem():
    peer = pymoo_problem("bnh")
    result = run(mk.from_pymoo(peer), "auto")
    f, g = peer.evaluate(np.array(result.x), return_values_of=["F", "G"])
    assert (f == result.f).all() and (g <= 0).all()


def test_pymoos_catalogue_by_name():
    result = run("pymoo:bnh", "nsga2")
    np.testing.assert_allclose(result.f, pymoo_problem("bnh").evaluate(np.array(result.x))[0])
    assert len(mk.get_problem("pymoo:zdt1", n_var=4).lower) == 4
    assert len(mk.get_problem("pymoo:dtlz2", n_var=5, n_obj=3).lower) == 5
    for name, message in (("pymoo:nothing", "cannot make"), ("pymoo:sphere", "one objective")):
        with pytest.raises(mk.InputError, match=message):
            mk.get_problem(name)


def test_without_pymoo_the_catalogue_says_what_to_install(monkeypatch):
    monkeypatch.setitem(sys.modules, "pymoo", None)
    with pytest.raises(mk.InputError, match="`peers` extra"):
        mk.get_problem("pymoo:bnh")


@pytest.fixture
def pygmo():
    return pytest.importorskip("pygmo")


class Constrained:
    """A pygmo problem: two objectives, an equality, an inequality, and a last, integer variable."""

    def fitness(self, x):
        return [*bowls(x), 1 - x[2], 0.5 - x[0]]

    def get_bounds(self):
        return [0, 0, 0], [1, 1, 3]

    def get_name(self):
        return "two bowls"

    def get_nobj(self):
        return 2

    def get_nec(self):
        return 1

    def get_nic(self):
        return 1

    def get_nix(self):
        return 1


def test_a_pygmo_problem_keeps_its_name_bounds_and_integers(pygmo):
    ours = mk.from_pygmo(Constrained())
    assert (ours.name, list(ours.lower), list(ours.upper)) == ("two bowls", [0, 0, 0], [1, 1, 3])
    assert ours.integer.tolist() == [False, False, True]
    assert ours.constrained and not ours.vectorized


def test_pygmos_tolerances_are_subtracted_from_its_constraints(pygmo):
    theirs = pygmo.problem(Constrained())
    theirs.c_tol = [0.5, 0.125]
    f, g = mk.from_pygmo(theirs).evaluate(X)
    assert (f == bowls(X)).all()
    assert g.tolist() == [[-0.5, 0.125], [1.5, -0.625]]


def test_an_unconstrained_pygmo_problem_gives_objectives_alone(pygmo):
    ours = mk.from_pygmo(pygmo.zdt(1, 2))
    assert not ours.constrained
    assert ours.evaluate(np.array([[0.25, 0], [0, 1]])).tolist() == [[0.25, 0.5], [0, 10]]


def test_pygmos_batch_fitness_is_used_where_there_is_one(pygmo):
    class Batched(Constrained):
        def batch_fitness(self, flat):
            return np.arange(len(flat) // 3 * 4.0)

    ours = mk.from_pygmo(Batched())
    f, g = ours.evaluate(X)
    assert ours.vectorized
    assert (f.tolist(), g.tolist()) == ([[0, 1], [4, 5]], [[2, 3], [6, 7]])


def test_a_run_on_a_constrained_pygmo_problem(pygmo):
    result = run(mk.from_pygmo(Constrained()), "auto", generations=20)
    assert result.feasible and (result.x[:, 2] == 1).all() and result.x[:, 0].min() >= 0.5


def test_what_is_not_a_pygmo_problem_is_refused(pygmo):
    with pytest.raises(mk.InputError, match="not a pygmo problem"):
        mk.from_pygmo(bowls)


def test_pymoos_wrappers_that_drop_the_constraints():
    wrapped = ConstraintsAsObjective(pymoo.problems.get_problem("bnh"))
    x = np.array([[0.1, 2.9], [3.0, 1.0]])
    f, g = pymoo.problems.get_problem("bnh").evaluate(x)
    expected = np.column_stack([np.maximum(g, 0).sum(axis=1), f])
    np.testing.assert_allclose(mk.from_pymoo(wrapped).evaluate(x), expected)
