from dataclasses import replace
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

import moea_kit as mk
from moea_kit._trials.reading import read_rows

from support import problem, run, write

PLAIN = mk.Space([0, 0], [9, 9])
NAMED = mk.Space([0, 0], [9, 9], variable_names=["a", "b"], objective_names=["cost", "mass"])
MIXED = mk.Space(variables={"kind": mk.Choice(["p", "q"]), "on": mk.Binary(), "r": mk.Real(0, 9)})
X, F, VIOLATION = [[1, 2], [3, 4]], [[5, 6], [7, 8]], [0, 0.5]
TABLE = pd.DataFrame({"mass": [6, 8], "b": [2, 4], "cost": [5, 7], "a": [1, 3]})


def read(initial, space=PLAIN):
    """The x, f and violation, as lists. Text is written to a file first."""
    initial = write("rows.csv", initial) if isinstance(initial, str) else initial
    rows = read_rows(initial, space)
    return [array.tolist() for array in (rows.x, rows.f, rows.violation) if array is not None]


@pytest.mark.parametrize(
    ("initial", "space", "expected"),
    [
        (None, PLAIN, [[]]),
        (X, PLAIN, [X]),
        ((1, 2), PLAIN, [X[:1]]),
        (tuple(X), PLAIN, [X]),
        ((X,), PLAIN, [X]),
        ((X, F), NAMED, [X, F]),
        ((X, F, VIOLATION), PLAIN, [X, F, VIOLATION]),
        ((np.empty((0, 2)), np.empty((0, 2))), PLAIN, [[]]),
        (mk.Population(X, F, VIOLATION), PLAIN, [X, F, VIOLATION]),
        ({"b": 2, "a": 1}, NAMED, [X[:1]]),
        (TABLE, NAMED, [X, F]),
        (TABLE.drop(columns=["mass", "cost"]).assign(run=[1, 2]), NAMED, [X]),
        (TABLE.assign(violation=VIOLATION).to_dict("records"), NAMED, [X, F, VIOLATION]),
        ((TABLE.to_dict("records"), X), NAMED, [X, X]),
        (pd.DataFrame(X), NAMED, [X]),
        (pd.DataFrame(X, columns=["x0", "x1"]), PLAIN, [X]),
        (pd.DataFrame(X, columns=["x2", "x1"]), PLAIN, [[[2, 1], [4, 3]]]),
        ("1,2\n3,4\n", PLAIN, [X]),
        ("1,2,5,6\n3,4,7,8\n", PLAIN, [X, F]),
        ("x0,x1\n1,2\n3,4\n", PLAIN, [X]),
        ("u,v,violation\n1,2,0\n3,4,1\n", PLAIN, [X]),
        ("x2,x1,f1,f2,violation\n2,1,5,6,0\n4,3,7,8,0.5\n", PLAIN, [X, F, VIOLATION]),
        (TABLE.to_csv(index=False), NAMED, [X, F]),
        ("r,on,kind\n2.5,true,q\n", MIXED, [[[1, 1, 2.5]]]),
    ],
)
def test_every_form_gives_the_same_rows(initial, space, expected):
    assert read(initial, space) == expected


@pytest.mark.parametrize(
    ("initial", "space", "message"),
    [
        ([[1, 10]], PLAIN, "^initial: row 0, column 1"),
        ([], PLAIN, "expected rows of shape"),
        ((), PLAIN, "expected rows of shape"),
        ((X, F[:1]), PLAIN, r"objectives of shape \(2, m\)"),
        ((X, [[1], [2]]), PLAIN, r"objectives of shape \(2, m\)"),
        ((X, np.ones((2, 3))), NAMED, r"objectives of shape \(2, 2\)"),
        ((X, [[5, 6], [np.inf, 8]]), PLAIN, "row 1, column 0 of the objectives"),
        ((X, F, [0]), PLAIN, "2 finite numbers"),
        ((X, F, [0, -1]), PLAIN, "none below 0"),
        ((X, F, [0, np.inf]), PLAIN, "2 finite numbers"),
        (TABLE.drop(columns="b"), NAMED, "columns should be 'a', 'b', but are 'mass', 'cost', 'a'"),
        ("a,c\n1,2\n", NAMED, "^rows.csv: the column 'b' is missing; the file has a, c"),
        ("1,1,2\n", MIXED, "'kind' is missing; the file has no header"),
        ("u,v,w,z\n1,2,5,6\n", NAMED, "cannot tell which of 4 columns"),
    ],
)
def test_refusals(initial, space, message):
    with pytest.raises(mk.InputError, match=message):
        read(initial, space)


def test_a_population_brings_its_constraints_and_extras():
    full = read_rows(mk.Population(X, F, g=[[-1], [2]], data={"extras": [{}, {"a": 1}]}), PLAIN)
    assert full.g.tolist() == [[-1], [2]] and list(full.extras) == [{}, {"a": 1}]
    assert read_rows(mk.Population(X, F), PLAIN).g is None


def test_a_results_choices_are_matched_by_value_or_else_by_place():
    variables = {"c": mk.Choice([3, 4]), "r": mk.Real(0, 1)}
    result = run(mk.FunctionProblem(lambda d: [d["c"], d["r"]], variables=variables), generations=0)
    result.save("old.npz")
    c, r = result.population.x.T
    other = mk.Space(variables={"r": mk.Real(0, 1), "c": mk.Choice([4, 3])})
    assert read_rows("old.npz", other).x.T.tolist() == [r.tolist(), (1 - c).tolist()]
    assert read(result)[:2] == [result.population.x.tolist(), result.population.f.tolist()]


def test_a_result_without_variables_serves_a_space_with_them():
    result = run(problem(lower=[0], upper=[1]), generations=0)
    assert (
        read(result, mk.Space(variables={"x1": mk.Real(0, 1)}))[0] == result.population.x.tolist()
    )


def test_a_log_gives_its_usable_evaluations():
    optimizer = mk.Optimizer(PLAIN, seed=1, log="lab.jsonl")
    assert read(Path("lab.jsonl")) == [[]]
    x, g = optimizer.ask(count=4), [[-1, -2, 0], [0, 0, 0], [3, -1, 1]]
    optimizer.tell([F[0], None, F[1]], g, x=x[:3])
    assert read(Path("lab.jsonl")) == [x[[0, 2]].tolist(), F, [0, 4]]
    assert read_rows("lab.jsonl", PLAIN).g.tolist() == [g[0], g[2]]


@pytest.mark.parametrize(
    ("text", "space", "expected"),
    [
        ("#,a,b\n1,1,2\n2,3,4\n", NAMED, [X]),
        ("id,a,b\n#1,1,2\nbase,3,4\n", NAMED, [X]),
        ("id,a,b\n#1,1,2\n2,3,4\n", NAMED, [X]),
        ("b (mm),a (mm),mass,cost (EUR)\n2,1,6,5\n4,3,8,7\n", NAMED, [X, F]),
        ("a,b,f2,f1\n1,2,6,5\n3,4,8,7\n", NAMED, [X, F]),
        ("x1,x0,f1,f0\n2,1,6,5\n4,3,8,7\n", PLAIN, [X, F]),
        ("kind,on,r\np,Yes,1\n q ,no,2\n", MIXED, [[[0, 1, 1], [1, 0, 2]]]),
        ("c\n#fff\n#000\n", mk.Space(variables={"c": mk.Choice(["#000", "#fff"])}), [[[1], [0]]]),
    ],
)
def test_sheets_as_people_make_them(text, space, expected):
    assert read(text, space) == expected


@pytest.mark.parametrize(
    ("text", "space", "message"),
    [
        ("u,v\n1,2\n3,4\n", NAMED, "called 'u', 'v', not 'a', 'b'"),
        ("a,b,cost\n1,2,5\n3,4,7\n", NAMED, "under 'cost' are not used"),
        ("x1,x2,u,v\n1,2,5,6\n3,4,7,8\n", PLAIN, "'u', 'v' are not used.*columns 'f1', 'f2'"),
    ],
)
def test_no_column_is_guessed_or_dropped_in_silence(text, space, message):
    with pytest.warns(mk.RunWarning, match=message):
        assert read(text, space) == [X]


@pytest.mark.parametrize(
    "row", ["z,no,1,1,1,0", "p,maybe,1,1,1,0", "p,no,x,1,1,0", "p,no,10,,,", "p,no,1,1,1,-1"]
)
def test_every_fault_in_a_sheet_has_its_line(row):
    with pytest.raises(mk.InputError, match=r"^rows\.csv.* line 5\b"):
        read(f"Title\nkind,on,r,f1,f2,violation\np,no,1,1,1,0\n\n{row}\n", MIXED)


def test_an_objective_is_never_taken_for_the_violation():
    space = mk.Space([0], [9], objective_names=["cost", "Violation"])
    assert read("x1,cost,Violation\n1,2,3\n", space) == [[[1]], [[2, 3]]]


def test_a_result_with_more_variables_is_refused():
    result = run(problem(variable_names=["a", "b", "c"]), generations=0)
    with pytest.raises(mk.InputError, match="has other variables too: 'a', 'b', 'c'"):
        read(result, NAMED)


def test_a_result_keeps_a_violation_that_only_some_of_its_points_have():
    result = run(problem(lower=[0, 0], upper=[9, 9]), generations=0)
    mixed = replace(result, population=mk.Population(X, F, violation=VIOLATION))
    assert read(mixed)[2][:2] == VIOLATION


PARTLY = [{"a": 0.1, "b": 0.2}, {"a": 0.3, "b": 0.4, "cost": 1, "mass": 2, "violation": 0.5}]
BLANK = [PARTLY[0] | {"cost": "", "mass": None, "violation": ""}, PARTLY[1]]


@pytest.mark.parametrize(
    "form",
    [
        lambda: PARTLY,
        lambda: BLANK,
        lambda: pd.DataFrame(PARTLY),
        lambda: pd.DataFrame(PARTLY).convert_dtypes(),
        lambda: ([[0.1, 0.2], [0.3, 0.4]], [[np.nan, np.nan], [1, 2]], [np.nan, 0.5]),
        lambda: write("some.csv", "a,b,cost,mass,violation\n0.1,0.2,,,\n0.3,0.4,1,2,0.5"),
    ],
)
def test_of_rows_that_have_values_in_part_the_others_are_evaluated_first(form):
    calls = []
    names = {"variable_names": ["a", "b"], "objective_names": ["cost", "mass"]}
    task = mk.FunctionProblem(lambda x: calls.append(x.tolist()) or x, 0, [1, 1], **names)
    result = run(task, "nsga2", 4, generations=0, initial=form())
    assert calls[0] == [0.1, 0.2] and len(calls) == 3
    members = result.population
    assert (members.f[0].tolist(), members.violation[0]) == ([1, 2], 0.5)


@pytest.mark.parametrize("other", [{}, {"cost": 5, "mass": 6, "violation": 0}])
def test_such_rows_are_evaluated_too_if_they_turn_out_to_need_a_violation(other):
    calls = []
    task = SimpleNamespace(lower=[0, 0], upper=[1, 1], variable_names=["a", "b"])
    task.objective_names = ["cost", "mass"]
    task.evaluate = lambda x: calls.extend(x.tolist()) or (x, x[:, :1] - 0.2)
    rows = [{"a": 0.1, "b": 0.2} | other, {"a": 0.3, "b": 0.4, "cost": 1, "mass": 2}]
    with pytest.warns(mk.RunWarning, match="evaluated again"):
        members = run(task, "nsga2", 4, generations=0, initial=rows).population
    assert (
        [0.3, 0.4] in calls and [1, 2] not in members.f.tolist() and len(calls) == 4 - bool(other)
    )
