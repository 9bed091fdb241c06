"""Reordering names changes nothing, at every place where names come in."""

import json
import warnings
from collections import namedtuple
from concurrent.futures import ThreadPoolExecutor
from itertools import permutations
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import moea_kit as mk

from studies import study
from support import assert_same, problem, run

VARIABLES, OBJECTIVES, LIMITS = ["w", "d", "t"], ["cost", "gain", "mass"], ["p", "q", "r"]
LOWER, UPPER = {"w": 0, "d": 10, "t": 100}, {"w": 1, "d": 20, "t": 300}
ORDERS = list(permutations(range(3)))[1:]
SAME = (0, 1, 2)
KINDS = {
    "dictionary": dict,
    "series": pd.Series,
    "named tuple": lambda items: namedtuple("Named", items)(**items),
}


def outputs(w, d, t):
    objectives = {"cost": w + d / 20, "gain": t * w, "mass": 1000 / t + (d - 15) ** 2}
    return objectives, {"p": w - 0.9, "q": 11 - d, "r": t - 290}


def ordered(items, order):
    names = list(items)
    return (
        [names[k] for k in order]
        if isinstance(items, list)
        else {names[k]: items[names[k]] for k in order}
    )


def beam(variables=SAME, objectives=SAME, limits=SAME, kind=None, **options):
    """The same problem, with its names declared in these orders."""
    names = ordered(VARIABLES, variables)

    def function(x):
        f, g = outputs(**(x if kind else dict(zip(names, x, strict=True))))
        return f, ordered(g, limits)

    if kind:
        options["variables"] = {name: mk.Real(LOWER[name], UPPER[name]) for name in names}
    else:
        options |= {"lower": pd.Series(LOWER), "upper": pd.Series(UPPER), "variable_names": names}
    objective_names = ordered(OBJECTIVES, objectives)
    return mk.FunctionProblem(
        function, constraints=True, objective_names=objective_names, maximize="gain", **options
    )


def assert_true_values(result):
    """Each value stands under its own name."""
    for points in (result, result.population):
        for x, f, g in zip(points.x, points.f, points.g, strict=True):
            objectives, limits = outputs(**dict(zip(result.variable_names, x, strict=True)))
            assert f.tolist() == pytest.approx([objectives[n] for n in result.objective_names])
            assert g.tolist() == pytest.approx([limits[n] for n in result.constraint_names])


def as_set(result, names=(*VARIABLES, *OBJECTIVES)):
    return {tuple(record[name] for name in names) for record in result.records()}


@pytest.fixture(scope="module")
def first():
    return run(beam(), "nsga2")


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("how", ["serial", "log", "threads", "vectorized", "class", "tell"])
def test_outputs_whose_order_changes_from_call_to_call(first, how, kind):
    def function(x):
        order = ORDERS[int(1e6 * x[0]) % len(ORDERS)]
        return tuple(KINDS[kind](ordered(part, order)) for part in outputs(*x))

    def at_once(x):
        order = ORDERS[int(1e6 * x[0, 0]) % len(ORDERS)]
        table = dict if kind == "dictionary" else pd.DataFrame
        return tuple(table(ordered(part, order)) for part in outputs(*x.T))

    space = {"lower": list(LOWER.values()), "upper": list(UPPER.values()), "maximize": "gain"}
    space |= {"variable_names": VARIABLES, "objective_names": OBJECTIVES}
    if how == "tell":
        optimizer = mk.Optimizer(mk.Space(**space), "nsga2", seed=1, overrides={"population": 12})
        for _ in range(6):
            optimizer.tell(*map(list, zip(*map(function, optimizer.ask()), strict=True)))
        result = optimizer.result()
    elif how == "class":
        result = run(type("Beam", (), space | {"evaluate": staticmethod(at_once)})(), "nsga2")
    else:
        is_vectorized = how == "vectorized"
        chosen = at_once if is_vectorized else function
        task = mk.FunctionProblem(chosen, constraints=True, vectorized=is_vectorized, **space)
        with ThreadPoolExecutor(2) as threads:
            options = {"log": {"log": "log"}, "threads": {"executor": threads}}.get(how, {})
            result = run(task, "nsga2", **options)
    assert_true_values(result)
    assert as_set(result) == as_set(first)


@pytest.mark.parametrize("tolerance", [[1, 10], {"b": 10, "a": 1}, pd.Series({"b": 10, "a": 1})])
def test_equalities_keep_their_own_tolerances(tolerance):
    def equalities(x):
        return {"b": 5.0, "a": 0.5} if x[0] > 0.5 else {"a": 0.5, "b": 5.0}

    task = mk.FunctionProblem(
        lambda x: [x[0], -x[0]],
        0,
        [1],
        constraints=lambda x: {"a": -1},
        equalities=equalities,
        tolerance=tolerance,
    )
    result = run(task, initial=[[0.1]])
    assert result.constraint_names == ("a", "a = 0", "b") and (result.g == [-1, -0.5, -5]).all()


@pytest.mark.parametrize("order", ORDERS)
@pytest.mark.parametrize("kind", [None, "variables"])
@pytest.mark.parametrize("form", ["result", "file", "sheet", "table", "records", "series", "array"])
def test_starting_rows(first, form, kind, order):
    table = pd.DataFrame(first.records()).iloc[:, ::-1]
    first.save("first.npz")
    table.to_csv("first.csv")
    initial = {
        "result": first,
        "file": "first.npz",
        "sheet": "first.csv",
        "table": table,
        "records": first.records(),
        "series": [row for _, row in table.iterrows()],
        "array": table.to_records(),
    }[form]
    task = beam(order, order[::-1], order, kind)
    result = run(task, "nsga2", len(first.f), initial=initial, generations=0)
    assert result.evaluations == 0 and as_set(result) == as_set(first)
    if form in ("result", "file"):
        assert_true_values(run(task, "nsga2", initial=initial))


@pytest.mark.parametrize("version", [None, "1"])
@pytest.mark.parametrize("kind", [None, "variables"])
@pytest.mark.parametrize("reordered", ["variables", "objectives", "limits"])
def test_a_log_is_resumed_and_added_to_in_any_order(reordered, kind, version):
    options = {"log": "log", "evaluations": 24}
    before = run(beam(kind=kind, version=version), "nsga2", **options)
    with warnings.catch_warnings(action="ignore"):  # its code differs, and its points may
        for k, order in enumerate([*ORDERS, SAME]):
            task = beam(**{reordered: order}, kind=kind, version=version)
            result = run(task, "nsga2", **options | {"evaluations": 36 + 12 * k})
            assert_true_values(result)
    lines = [line for line in map(json.loads, Path("log").read_text().splitlines()) if "i" in line]
    assert len(lines) == 96 and min(r["cost"] for r in result.records()) <= before.f[:, 0].min()
    assert all(line["f"] == list(outputs(*line["x"])[0].values()) for line in lines)


@pytest.mark.parametrize("source", ["result", "log"])
@pytest.mark.parametrize("key", ["variable_names", "objective_names"])
def test_other_names_are_refused_and_no_names_go_by_position(source, key):
    def task(**names):
        usual = {"variable_names": ["a", "b"], "objective_names": ["loss", "seconds"]}
        return mk.FunctionProblem(lambda x: x, 0, [1, 1], version="1", **usual | names)

    first = run(task(), log="log")
    options = {"initial": first} if source == "result" else {"log": "log"}
    with pytest.raises(mk.InputError, match="should be 'u', 'v', but are '"):
        run(task(**{key: ["u", "v"]}), **options)
    assert run(task(**{key: None}), **options).f.min() <= first.f.min()


def test_a_log_without_names_learns_them():
    def task(**names):
        return mk.FunctionProblem(lambda x: x, 0, [1, 1], version="1", **names)

    run(task(), log="log")
    named = run(task(variable_names=["a", "b"], objective_names=["u", "v"]), log="log")
    swapped = run(
        task(variable_names=["a", "b"], objective_names=["v", "u"]), log="log", generations=0
    )
    assert (named.f == named.x).all() and (swapped.f == swapped.x[:, ::-1]).all()
    with pytest.raises(mk.InputError, match="should be 'a', 'c'"):
        run(task(variable_names=["a", "c"]), log="log")


@pytest.mark.parametrize("order", ORDERS)
@pytest.mark.parametrize("kind", KINDS)
def test_weights_reference_points_and_flags(first, kind, order):
    def named(*values, names=OBJECTIVES):
        return KINDS[kind](ordered(dict(zip(names, values, strict=True)), order))

    assert (first.compromise(named(9, 1, 0)).f == first.compromise([9, 1, 0]).f).all()
    assert (first.compromise(named(0, 9, 1)).f == first.compromise([0, 9, 1]).f).all()
    volume = mk.hypervolume(first, [3, 0, 50])
    assert mk.hypervolume(first, named(3, 0, 50)) == volume
    table = pd.DataFrame(first.records())[OBJECTIVES]
    assert mk.hypervolume(table, named(3, 0, 50), maximize=named(False, True, False)) == volume
    flags = named(False, True, False, names=VARIABLES)
    space = mk.Space(0, named(1, 2, 3, names=VARIABLES), variable_names=VARIABLES, integer=flags)
    assert space.upper.tolist() == [1, 2, 3] and space.integer.tolist() == [False, True, False]


@pytest.mark.parametrize("order", ORDERS)
def test_fronts_points_to_evaluate_and_repairs(first, order):
    table = pd.DataFrame(first.records())
    front = table[ordered(OBJECTIVES, order)]
    assert mk.igd(first, front) == mk.igd_plus(first, front) == 0
    drawn = [first.plot(front=each).axes[0].lines[0].get_data_3d() for each in (front, first.f)]
    assert np.array_equal(*drawn)
    assert (beam().evaluate(table[ordered(VARIABLES, order)])[0] == first.f).all()
    task = beam(repair=lambda x: pd.Series(ordered({"w": 0.5, "d": x[1], "t": x[2]}, order)))
    assert (run(task, generations=0).population.x[:, 0] == 0.5).all()


def test_a_studys_fronts_and_reference_points(first):
    def references(out, order):
        front = pd.DataFrame(first.records())[ordered(OBJECTIVES, order)]
        front.to_csv("front.csv", index=False)
        point = ordered({"cost": 3.0, "gain": 0.0, "mass": 50.0}, order)
        own = beam()
        own.pareto_front, own.reference_point = lambda: front, pd.Series(point)
        problems = [{"use": own, "name": "own"}]
        problems += [
            {"use": beam(), "name": "file", "front": "front.csv", "reference_point": point}
        ]
        study(out, problems=problems, vary={}, runs=1)
        return Path(out, "references.json").read_text()

    assert references("a", SAME) == references("b", (2, 0, 1))


def test_constraints_whose_labels_vary_give_their_violation():
    def worst(x, labels):
        return pd.Series(x, labels).nlargest(2) - 0.9

    plain = run(problem(constraints=lambda x: worst(x, None)))
    with pytest.warns(mk.RunWarning, match="the constraints were called") as caught:
        assert_same(run(problem(constraints=lambda x: worst(x, list("abc")))), plain)
    assert len(caught) == 1 and plain.constraint_names == ()


def test_a_table_whose_rows_were_sorted_is_warned_of():
    with pytest.warns(mk.RunWarning, match="another order than their index"):
        run(problem(lambda x: pd.DataFrame(x[:, :2]).sort_values(0), vectorized=True))
    run(problem(lambda x: pd.DataFrame(x[:, :2], -np.arange(len(x))), vectorized=True))


def test_names_may_be_an_index_and_labels_may_repeat():
    space = mk.Space(pd.Series([0, 1], ["k", "k"]), [2, 3], variable_names=pd.Index(["a", "b"]))
    assert (space.variable_names, space.lower.tolist()) == (("a", "b"), [0, 1])
    assert mk.Space(pd.Series([0, 1], ["k", "k"]), 3).lower.tolist() == [0, 1]
