from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import moea_kit as mk

from support import problem, run


def result_of(f, **fields):
    """The one variable of each point is its row's number."""
    count, m = np.shape(f)
    usual = {
        "x": np.arange(count, dtype=float)[:, None],
        "f": np.array(f, float),
        "g": np.empty((count, 0)),
        "violation": np.zeros(count),
        "variable_names": ("x",),
        "objective_names": tuple("abc"[:m]),
        "maximize": (False,) * m,
    }
    return replace(run(problem(), "nsga2", generations=0), **usual | fields)


def test_compromise_by_hand():
    f = np.array([[0, 1000], [1, 700], [4, 300], [10, 0]])
    result = run(problem(), size=4, initial=(np.eye(4, 3), f), generations=0)
    assert result.compromise().f.tolist() == [4, 300]
    assert result.compromise([5, 1]).f.tolist() == [1, 700]
    with pytest.raises(mk.InputError, match="weights"):
        result.compromise([1, -1])


def test_the_compromise_depends_on_neither_units_nor_signs():
    f = np.array([[0, 10], [1, 7], [4, 3], [10, 0]]) * [1e-3, -50] + [7, 900]
    result = result_of(f, maximize=(False, True))
    rows = [result.compromise(weights).x.tolist() for weights in (None, [5, 1], [1, 0], [0, 1])]
    assert rows == [[2], [1], [0], [3]]
    assert result.compromise().f.tolist() == f[2].tolist()


def test_the_worst_objective_decides_and_the_sum_breaks_ties():
    f = [[0, 0, 10], [10, 10, 0], [5, 4, 3], [5, 1, 4], [6, 0.5, 0.5]]
    assert result_of(f).compromise().x.tolist() == [3]


@pytest.mark.parametrize("weights", [[0, 0], [1, np.inf], [1, np.nan], [2, -1], [1, 1, 1], 1])
def test_wrong_weights_are_refused(weights):
    with pytest.raises(mk.InputError, match="weights must be 2 numbers"):
        result_of([[0, 1], [1, 0]]).compromise(weights)


def test_one_violation_makes_a_result_infeasible():
    result = result_of([[0, 1], [1, 0]])
    tail = "points after 12 evaluations, seed 1, stopped by generations>"
    assert result.feasible and repr(result) == f"<Result: 2 {tail}"
    result = replace(result, violation=np.array([0, 0.5]))
    assert not result.feasible and repr(result) == f"<Result: 2 infeasible {tail}"


@pytest.mark.parametrize(
    ("fields", "more"),
    [
        ({}, {}),
        ({"g": np.array([[-1.0]])}, {"violation": 0}),
        ({"violation": np.array([0.5])}, {"violation": 0.5}),
        ({"extras": ({"cells": 9},)}, {"cells": 9}),
        ({"extras": ({"x": 7, "violation": 8},)}, {"x (output)": 7, "violation (output)": 8}),
    ],
)
def test_a_record_has_violation_only_if_there_are_constraints_and_loses_no_extra(fields, more):
    assert result_of([[1, 2]], **fields).records() == [{"x": 0, "a": 1, "b": 2} | more]


def test_a_choice_is_given_as_its_option():
    variables = {"x": mk.Choice(["tin", "iron", "lead"])}
    result = result_of([[0, 9], [1, 1], [9, 0]], variables=variables)
    assert result.compromise().x == {"x": "iron"}
    assert [record["x"] for record in result.records()] == ["tin", "iron", "lead"]


def test_a_csv_file_has_one_line_for_each_point():
    extras = ({"note": "two\nlines", "grid": [8, True]}, {"note": None, "by": {"n": 1}})
    result = result_of([[1, 2.5], [3, 0]], variables={"x": mk.Choice(["tin", "iron"])})
    replace(result, extras=extras).to_csv("front.csv")
    assert Path("front.csv").read_text("utf-8-sig").splitlines() == [
        "x,a,b,violation,note,grid,by",
        'tin,1.0,2.5,0.0,two lines,"[8, true]",',
        'iron,3.0,0.0,0.0,None,,"{""n"": 1}"',
    ]
