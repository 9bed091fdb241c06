from types import MappingProxyType, SimpleNamespace

import numpy as np
import pytest

import moea_kit as mk
from moea_kit._core.space import objectives_of, space_of

VARIABLES = {"a": mk.Real(0.5, 2), "b": mk.Integer(-1, 4), "c": mk.Choice([7, 8, 9])}


def test_one_bound_may_be_a_number_and_those_of_integers_move_inwards():
    space = mk.Space(0.5, [2.5, 2.5, 1], integer=[1, 2])
    assert (space.lower.tolist(), space.upper.tolist()) == ([0.5, 1, 1], [2.5, 2, 1])
    assert space.variable_names == ("x1", "x2", "x3")
    assert mk.Space([0.5], [0.5]).upper == 0.5 and len(mk.Space(0, np.ones(10**5)).lower) == 10**5


def test_variables_give_the_bounds_names_and_kinds():
    space = mk.Space(variables=VARIABLES)
    assert (space.lower.tolist(), space.upper.tolist()) == ([0.5, -1, 0], [2, 4, 2])
    assert space.variable_names == ("a", "b", "c") and space.integer.tolist() == [False, True, True]


@pytest.mark.parametrize(
    ("which", "flags"),
    [
        (True, [1, 1, 1]),
        (np.False_, [0, 0, 0]),
        ([], [0, 0, 0]),
        (0, [1, 0, 0]),
        ("f2", [0, 1, 0]),
        (["f3", np.int64(0)], [1, 0, 1]),
        (np.array([False, True, True]), [0, 1, 1]),
    ],
)
def test_columns_are_picked_by_name_index_or_flag(which, flags):
    names, maximize = objectives_of(mk.Space([0], [1], maximize=which), 3)
    assert names == ("f1", "f2", "f3") and maximize.tolist() == flags


@pytest.mark.parametrize(
    ("wrong", "message"),
    [
        ({"lower": None}, "give the bounds"),
        ({"upper": None}, "give the bounds"),
        ({"lower": VARIABLES}, "give the bounds"),
        ({"lower": ["a", "b"]}, "must be numbers"),
        ({"lower": 0, "upper": 1}, "one number per variable"),
        ({"lower": [0]}, "one number per variable"),
        ({"lower": [], "upper": []}, "one number per variable"),
        ({"lower": 0, "upper": [[1]]}, "one number per variable"),
        ({"lower": 0, "upper": np.ones(100_001)}, "past the limit"),
        ({"upper": [1, np.inf]}, r"'x2' \(index 1\).*must be finite"),
        ({"lower": [0, -1e308], "upper": [1, 1e308]}, "must be finite"),
        ({"lower": [0, 2]}, "'x2'.*lower is above"),
        ({"lower": [0, 0.2], "upper": [1, 0.8], "integer": True}, "no integer lies"),
        ({"repair": 3}, "repair must be a function"),
        ({"variable_names": "ab"}, "2 distinct names"),
        ({"variable_names": ["a", "a"]}, "2 distinct names"),
        ({"variable_names": ["a", "b", "a"]}, "2 distinct names"),
        ({"objective_names": "cost"}, "two or more objectives"),
        ({"objective_names": ["cost"]}, "two or more objectives"),
        ({"objective_names": ["cost", "x2"]}, "'x2' is taken"),
        ({"objective_names": ["cost", "violation"]}, "'violation' is taken"),
        ({"objective_names": ["cost", "mass"], "maximize": "mas"}, "did you mean 'mass'"),
        ({"integer": [True]}, "1 flags, for 2 columns"),
        ({"integer": 2}, "unknown name or index"),
        ({"integer": -1}, "unknown name or index"),
        ({"integer": [1, 1]}, "twice"),
    ],
)
def test_refusals_of_bounds_and_names(wrong, message):
    with pytest.raises(mk.InputError, match=message):
        mk.Space(**{"lower": [0, 0], "upper": [1, 1]} | wrong)


@pytest.mark.parametrize(
    ("wrong", "message"),
    [
        ({"upper": 1}, "give nothing else"),
        ({"integer": True}, "give nothing else"),
        ({"variables": {}}, "must be a dictionary"),
        ({"variables": [mk.Binary()]}, "must be a dictionary"),
        ({"variables": {1: mk.Binary()}}, "give each name"),
        ({"variables": {"a": (0, 1)}}, "give each name"),
    ],
)
def test_refusals_of_variables(wrong, message):
    with pytest.raises(mk.InputError, match=message):
        mk.Space(**{"variables": VARIABLES} | wrong)


def test_any_object_with_bounds_describes_a_space():
    class Bounded:
        lower, upper, integer, objective_names = (0, 0), (1, 5), 1, ("cost", "mass")

    space = space_of(Bounded())
    assert space.integer.tolist() == [False, True] and space.objective_names == ("cost", "mass")
    assert space_of(space) is space
    for wrong in (Bounded, SimpleNamespace(lower=[0])):
        with pytest.raises(mk.InputError, match="is not a problem"):
            space_of(wrong)


class Mixed:
    variables = MappingProxyType({"kind": mk.Choice(["ab", "c"]), "r": mk.Real(0, 9)})

    def repair(self, design):
        return design | {"r": min(design["r"], 1)}

    def evaluate(self, x):
        return x


@pytest.mark.parametrize("bounds", [{}, {"lower": [0, 0], "upper": [1, 9]}])
def test_a_class_may_have_variables_and_a_repair(bounds):
    result = mk.minimize(type("Beam", (Mixed,), bounds)(), seed=1, generations=1)
    assert result.records()[0]["kind"] == "ab" and result.population.x[:, 1].max() <= 1


def test_a_subclass_of_space_may_have_a_repair():
    class Halved(mk.Space):
        def repair(self, x):
            return x / 2

    assert mk.Optimizer(Halved(0, [1]), seed=1).ask().max() <= 0.5


@pytest.mark.parametrize(
    "other",
    [
        {"repair": True},
        {"repair": lambda self, problem, x: x},
        {"variables": ["a", "b"]},
        {"variables": {"a": mk.Real(0, 1), "b": mk.Real(0, 2)}},
        {"variables": {"a": mk.Real(0, 1), "b": mk.Real(0, 1)}, "variable_names": ["b", "a"]},
    ],
)
def test_one_that_means_something_else_is_ignored_with_a_warning(other):
    plain = type("Beam", (), {"lower": [0, 0], "upper": [1, 1]} | other)()
    with pytest.warns(mk.RunWarning, match=f"the `{next(iter(other))}` of Beam is ignored"):
        assert mk.Optimizer(plain, seed=1).ask().shape == (100, 2)


def test_flags_by_name_must_be_true_or_false():
    with pytest.raises(mk.InputError, match="give each name True or False"):
        mk.Space(0, [1], objective_names=["a", "b"], maximize={"a": "min", "b": "max"})


def test_a_classes_repair_may_take_rows():
    class Beam:
        lower, upper = 0, np.ones(2)

        def repair(self, x):
            x[:, 0] = 0.5
            return x

    assert (mk.Optimizer(Beam(), seed=1).ask()[:, 0] == 0.5).all()
    Beam.repair = lambda self, x: x[7]
    with pytest.raises(mk.EvaluationError, match="axis 0 with size 2"):
        mk.Optimizer(Beam(), seed=1)
