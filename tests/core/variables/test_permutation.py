"""Declaring a permutation, and reading one in the forms that users have."""

from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

import moea_kit as mk

from support import write

ROUTE = mk.Space(variables={"route": mk.Permutation(["a", "b", "c"]), "r": mk.Real(0, 1)})


def first_point(space, initial):
    return mk.Optimizer(space, initial=initial).ask()[0]


@pytest.mark.parametrize(
    ("items", "message"),
    [
        (["a", "b", "a"], "'a' is repeated"),
        (["a", "a", "b", "b"], r"pairs such as \('a', 1\) and \('a', 2\)"),
        ([(0, 1), (2, 3), (0, 1)], r"\(0, 1\).* is repeated"),
        ([np.zeros(2), np.zeros(2)], "is repeated"),
        ([len, abs, len], "'len' is repeated"),
        ("abc", "takes a list"),
        ({"a", "b"}, "takes a list"),
        (2.5, "takes a list"),
        (True, "takes a list"),
        (0, "from 1 to"),
        (-3, "from 1 to"),
        ([], "from 1 to"),
        (10**12, "limit of 100,000"),
    ],
)
def test_bad_declarations_are_refused(items, message):
    with pytest.raises(mk.InputError, match=message):
        mk.Permutation(items)


@pytest.mark.parametrize(
    "cell",
    [
        '["b", "c", "a"]',
        "['b', 'c', 'a']",
        "('b', 'c', 'a')",
        "['b' 'c' 'a']",
        "[np.str_('b'), np.str_('c'), np.str_('a')]",
        "[b, c, a]",
        "b c  a",
        "B, C, A",
        "b;c;a",
        "b > c > a",
        "b->c->a",
        "b-c-a",
    ],
)
def test_one_cell_of_a_sheet_or_a_frame(cell):
    frame = pd.DataFrame({"r": [0.5], "route": [cell]})
    frame.to_csv("start.csv", index=False)
    for initial in (frame, "start.csv"):
        assert first_point(ROUTE, initial) == {"route": ["b", "c", "a"], "r": 0.5}


@pytest.mark.parametrize(
    ("cell", "message"),
    [
        ("a b b", "'b' is repeated and 'c' is missing"),
        ("a b", "'c' is missing"),
        ("a b c a", "'a' is repeated$"),
        ("a b d", "item 'd'"),
    ],
)
def test_a_cell_that_is_no_order_is_refused_with_its_line(cell, message):
    with pytest.raises(mk.InputError, match=f"line 3, column 'route'.*{message}"):
        first_point(ROUTE, write("start.csv", f"route,r\na b c,0\n{cell},1"))


@pytest.mark.parametrize("value", [{"a", "b", "c"}, {"a": 1, "b": 0, "c": 2}, 3, None])
def test_what_has_no_order_is_refused(value):
    with pytest.raises(mk.InputError, match="not a list of the 3 items"):
        first_point(ROUTE, [{"route": value, "r": 0}])


def test_an_array_holds_the_items_in_order():
    assert first_point(ROUTE, [[1, 2, 0, 0.5]])["route"] == ["b", "c", "a"]
    task = mk.FunctionProblem(
        lambda d: [0, 0], variables={"r": mk.Real(0, 1), "p": mk.Permutation(3)}
    )
    for refuse in (task.evaluate, lambda x: first_point(task, x)):
        with pytest.raises(
            mk.InputError, match=r"column 1 \(p\).*not an order of the numbers 0 to 2"
        ):
            refuse([[0.5, 1, 1, 0]])


@pytest.mark.parametrize(
    "items",
    [
        [1, "1", 1.5, None, True],
        ["New York", "a,b", 'say "x"', "=1", "é\r", "np.a(b)"],
        [(0, 1), (1, 0), [2]],
        [object(), object(), len],
        [5, 0, 1],
        ["only"],
    ],
)
def test_awkward_items_come_back_from_every_file(items):
    def places(design):
        return [[repr(each) for each in design["p"]].index(repr(items[0])), -design["r"]]

    variables = {"p": mk.Permutation(items), "r": mk.Real(0, 1)}
    task = mk.FunctionProblem(places, variables=variables, version="1")
    options = {"seed": 1, "generations": 1, "overrides": {"population": 8}, "log": "log"}
    result = mk.minimize(task, **options)
    assert np.array_equal(mk.minimize(task, **options).x, result.x)
    result.to_csv("front.csv")
    result.save("result.npz")
    for initial in ("front.csv", "result.npz", result.records()):
        again = mk.minimize(task, seed=2, generations=0, initial=initial, overrides={"start": 1})
        assert np.array_equal(again.x, result.x)


def test_a_class_may_state_its_bounds_and_names_beside_a_permutation():
    task = SimpleNamespace(lower=[0, 0, 0, 0], upper=[2, 2, 2, 5], variable_names=["route", "load"])
    task.variables = {"route": mk.Permutation(3), "load": mk.Real(0, 5)}
    assert sorted(mk.Optimizer(task).ask(1)[0]["route"]) == [0, 1, 2]


def test_a_vectorised_function_gets_options_of_several_types_as_they_are():
    seen = []

    def function(designs):
        seen.extend(designs["size"].tolist())
        return np.zeros((len(designs["size"]), 2))

    variables = {"size": mk.Choice([1, "large"])}
    mk.minimize(mk.FunctionProblem(function, variables=variables, vectorized=True), generations=0)
    assert set(seen) == {1, "large"}
