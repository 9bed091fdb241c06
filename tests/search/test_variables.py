"""Real, log-scaled, integer, binary and categorical variables, and named outputs."""

import json
from itertools import permutations
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from pymoo.core import variable
from pymoo.core.problem import ElementwiseProblem

import moea_kit as mk

from studies import study
from support import (
    LEARNERS,
    RECIPES,
    VARIATIONS,
    assert_same,
    bowls,
    each_recipe,
    problem,
    rows_of,
    run,
)

VARIABLES = {
    "rate": mk.Real(1e-6, 1, log=True),
    "layers": mk.Integer(1, 8),
    "kind": mk.Choice(["gru", "lstm", None, 2.5]),
    "bias": mk.Binary(),
}
NAMES = {"variables": VARIABLES, "objective_names": ["loss", "size"]}


def train(design):
    rate, layers, kind, bias = design.values()
    assert (type(rate), type(layers), type(bias)) == (float, int, bool)
    assert 1e-6 <= rate <= 1 and 1 <= layers <= 8 and kind in VARIABLES["kind"].options
    loss = (np.log10(rate) + 4) ** 2 + 1 / layers + (kind != "lstm") + (not bias)
    return {"size": layers, "checkpoint": f"{kind}-{layers}", "loss": loss}


MIXED = mk.FunctionProblem(train, **NAMES)


@pytest.mark.parametrize(
    ("recipe", "keys"),
    [(recipe, {}) for recipe in RECIPES]
    + [("ocea", {"learner": name}) for name in LEARNERS if name != "weight-neighbours"]
    + [("nsga2", {"variation": name}) for name in VARIATIONS if name != "surrogate"],
    ids=str,
)
def test_every_recipe_and_component_gives_records_of_the_users_own_values(recipe, keys):
    for record in run(MIXED, recipe, overrides=keys).records():
        design = {name: record[name] for name in VARIABLES}
        assert record == design | train(design)


def test_the_known_optimum_is_found():
    table = pd.DataFrame(run(MIXED, "auto", 30, generations=60).records())
    assert sorted(table.layers) == list(range(1, 9)) and table.bias.all()
    assert set(table.kind) == {"lstm"} and np.allclose(table.rate, 1e-4, rtol=0.3)


def test_a_log_scale_searches_every_decade_alike():
    optimizer = mk.Optimizer(mk.Space(**NAMES), "nsga2", seed=1, overrides={"population": 3000})
    rates = [design["rate"] for design in optimizer.ask()]
    shares = np.histogram(np.log10(rates), range(-6, 1))[0] / 3000
    assert shares == pytest.approx(1 / 6, abs=0.03)


@pytest.mark.parametrize("recipe", ["ocea", "nsga2", "auto"])
def test_no_option_lies_between_two_others(recipe):
    space = mk.Space(variables={"c": mk.Choice(range(7)), "x": mk.Real(0, 1)})
    rows = [{"c": 2 * (i % 2), "x": i / 2000} for i in range(2000)]
    start = (rows, [[i, -i] for i in range(2000)])
    optimizer = mk.Optimizer(space, recipe, seed=1, initial=start, overrides={"population": 2000})
    counts = np.bincount([child["c"] for child in optimizer.ask()], minlength=7)[[1, 3, 4, 5, 6]]
    assert counts.max() <= 15 + 2 * counts.min()


def test_files_and_starting_rows_hold_the_users_own_values():
    result = run(MIXED, "auto", log="log")
    result.to_csv("front.csv")
    result.save("result.npz")
    assert mk.Result.load("result.npz").records() == result.records()
    assert [row["checkpoint"] for row in rows_of("front.csv")] == [
        f"{row['kind']}-{row['layers']}" for row in rows_of("front.csv")
    ]
    line = json.loads(Path("log").read_text().splitlines()[1])
    assert line["extras"] == {"checkpoint": f"{line['x'][2]}-{line['x'][1]}"}
    assert run(MIXED, "auto", log="log").records() == result.records()
    frame = pd.DataFrame(result.records())
    for start in ("front.csv", "result.npz", result.records(), frame, pd.read_csv("front.csv")):
        again = run(MIXED, initial=start, generations=0)
        assert again.evaluations < 12 and again.f.min(axis=0) == pytest.approx(result.f.min(axis=0))
    with pytest.raises(mk.InputError, match=r"column 'kind'.*did you mean 'lstm'"):
        run(MIXED, initial=[{"rate": 0.1, "layers": 1, "kind": "lstn", "bias": True}])


@pytest.mark.system
def test_ask_and_tell_workers_and_arrays_of_columns_give_the_same_run():
    optimizer = mk.Optimizer(mk.Space(**NAMES), "ocea", seed=1, overrides={"population": 12})
    for _ in range(6):
        optimizer.tell([train(design) for design in optimizer.ask()])

    def columns(table):
        return pd.DataFrame(map(train, pd.DataFrame(table, dtype=object).to_dict("records")))

    together = mk.FunctionProblem(columns, vectorized=True, **NAMES)
    for result in (optimizer.result(), run(MIXED, jobs=2), run(together)):
        assert result.records() == run(MIXED).records()


def test_a_study_and_its_figures():
    report, _ = study(options={"figures": True}, problems=[MIXED], runs=1, vary={})
    assert not report.failures
    (axes,) = run(MIXED).plot_clusters().axes
    assert [label.get_text() for label in axes.get_zticklabels()] == ["gru", "lstm", "None", "2.5"]


def test_pymoos_mixed_variables():
    class Theirs(ElementwiseProblem):
        def _evaluate(self, x, out):
            out["F"] = [x["r"] + x["i"] + x["b"], (x["c"] == "two") - x["r"]]

    kinds = {"r": variable.Real(bounds=(0, 1)), "i": variable.Integer(bounds=(0, 4))}
    kinds |= {"b": variable.Binary(), "c": variable.Choice(options=["one", "two"])}
    best = run(mk.from_pymoo(Theirs(vars=kinds, n_obj=2)), "auto", generations=20).compromise().x
    assert (best["i"], best["b"], best["c"]) == (0, False, "one")


def points_tried(recipe, lower, upper, budget, **keys):
    seen = []
    task = problem(lambda x: seen.append(tuple(x)) or bowls(x / 7), lower, upper, integer=True)
    assert run(task, recipe, 20, keys, evaluations=budget).evaluations == len(seen) == budget
    return len(set(seen))


@pytest.mark.parametrize("recipe", each_recipe())
def test_integer_points_are_not_repeated(recipe):
    assert points_tried(recipe, 0, [7] * 5, 300) >= 298


def test_repeats_when_the_space_is_used_up_or_they_are_allowed():
    assert points_tried("auto", 0, [1] * 5, 300) == 32
    assert points_tried("auto", 0, [7] * 5, 500, repeats="allow") < 450


def test_the_memory_of_points_is_bounded(monkeypatch):
    monkeypatch.setattr(mk._search.seen, "REMEMBERED", 50)
    optimizer = mk.Optimizer(mk.Space(0, [999] * 3, integer=True), seed=1)
    for _ in range(5):
        optimizer.tell(bowls(optimizer.ask()))
    seen = optimizer._run.search.evolution.candidates._seen
    assert len(seen._newer | seen._older) <= 100


@pytest.mark.parametrize("recipe", ["auto", "moead-de", "frugal"])
def test_the_repaired_point_is_the_one_evaluated_and_kept(recipe):
    sums = []
    task = problem(lambda x: sums.append(x.sum()) or bowls(x), repair=lambda x: x / x.sum())
    result = run(task, recipe, initial=[[1, 1, 0]])
    assert np.allclose(sums, 1) and np.allclose(result.population.x.sum(axis=1), 1)
    assert (result.f == bowls(result.x)).all()


def test_a_repair_of_named_variables_and_one_that_leaves_the_space():
    even = mk.FunctionProblem(train, repair=lambda d: d | {"layers": 2}, **NAMES)
    assert {record["layers"] for record in run(even).records()} == {2}
    with pytest.raises(mk.InputError, match="repair must return a point of the space"):
        run(problem(repair=lambda x: x + 1))


@pytest.mark.parametrize("vectorized", [False, True])
def test_equalities_have_a_tolerance_each(vectorized):
    task = problem(
        equalities=lambda x: (x[..., 0] - 0.2, x[..., 1] - 0.9),
        tolerance=[0.01, 0.1],
        vectorized=vectorized,
    )
    result = run(task, "auto", 30, generations=40)
    assert result.feasible and result.g == pytest.approx(
        abs(result.x[:, :2] - [0.2, 0.9]) - [0.01, 0.1]
    )
    assert abs(result.x[:, 1] - 0.9).max() > 0.05


def test_each_constraints_value_reaches_components():
    class Reads(mk.selection.Crowding):
        def select(self, population, offspring, context):
            for rows in (population, offspring):
                assert (rows.g == rows.x[:, :2] - 0.5).all()
            return super().select(population, offspring, context)

    task = problem(constraints=lambda x: x[:2] - 0.5)
    assert_same(
        run(task, overrides={"selection": Reads}), run(task, overrides={"selection": "crowding"})
    )


@pytest.mark.parametrize(
    ("attempt", "way_forward"),
    [
        (lambda: run(problem(lambda x: x[0])), "scipy.optimize"),
        (lambda: mk.Choice(permutations(range(5))), r"Permutation\(items\)"),
        (lambda: mk.Space(variables={"tour": [3, 1, 2]}), r"Permutation\(items\)"),
        (lambda: mk.Real(0, 1, log=True), "above 0"),
        (lambda: mk.Integer(0.5, 3), "whole numbers"),
        (lambda: mk.Choice("abc"), "list of options"),
        (lambda: mk.Space(["a"], ["b"]), "Choice"),
    ],
)
def test_refusals_show_the_way_forward(attempt, way_forward):
    with pytest.raises(mk.InputError, match=way_forward):
        attempt()
