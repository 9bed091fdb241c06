"""An ablation changes what it says."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import moea_kit as mk

from studies import plan_of, study
from support import bowls, problem, rows_of, run, write


@pytest.mark.parametrize(
    ("recipe", "fixed", "key", "advice"),
    [
        ("nsga2", {"crossover": "sbx"}, "probability", "vary variation.crossover.probability$"),
        ("nsga2", {"crossover": "uniform"}, "eta", "'uniform'; vary variation.crossover.share or "),
        ("nsga2", {"mating": "tournament"}, "beta", "vary variation.mating.beta$"),
        ("ocea", {"crossover": "none"}, "f", "variation.crossover is 'none'; change that"),
        ("ocea", {"mating": "restricted"}, "beta", "vary variation.mating.beta$"),
        ("ocea", {"mutation": "none"}, "mutation_rate", "variation.mutation is 'none'"),
        ("ocea", {"mutation": {"use": "polynomial", "eta": 3}}, "mutation_eta", "mutation.eta$"),
        (
            "auto",
            {"variations.0.crossover": "de"},
            "variations.0.f",
            r"variations\.0\.crossover\.f$",
        ),
    ],
)
def test_a_key_that_cannot_act_is_refused_naming_the_one_that_does(recipe, fixed, key, advice):
    changes = {"recipes": [recipe], "set": {"variation": fixed}}
    with pytest.raises(mk.InputError, match=f"vary.variation.{key}: it cannot act.*{advice}"):
        plan_of(**changes, vary={f"variation.{key}": [0.25, 0.5]})


@pytest.mark.parametrize(
    ("key", "cause"), [("penalty", {"scalariser": "pbi"}), ("horizon", {"transform": "power"})]
)
def test_a_selections_key_acts_only_with_its_method(key, cause):
    changes = {"recipes": ["moead"], "vary": {f"selection.{key}": [1, 2]}}
    with pytest.raises(mk.InputError, match=f"selection.{next(iter(cause))} is '"):
        plan_of(**changes)
    assert len(plan_of(**changes, set={"selection": cause}).variants) == 2


def test_a_key_that_acts_in_some_variants_is_run_and_the_others_are_identical():
    vary = {"variation.mutation": ["none", "polynomial"], "variation.mutation_eta": [1, 9]}
    report, _ = study(vary=vary, indicators=["igd"])
    twins = (
        "\u201cmutation=none, mutation_eta=1\u201d and \u201cmutation=none, mutation_eta=9\u201d"
    )
    assert f"{twins} have identical runs on every problem:" in " ".join(report.findings)
    rows = rows_of("out/comparisons.csv")
    assert [row["identical"] for row in rows if row["problem"] == "all"] == [
        "True",
        "False",
        "False",
    ]
    assert "more runs" not in " ".join(report.findings)


def test_the_index_of_mutation_still_acts_on_clones():
    keys = {"recipes": ["nsga2"], "set": {"variation.mutation": "gaussian"}}
    assert len(plan_of(**keys, vary={"variation.mutation_eta": [1, 9]}).variants) == 2


@pytest.mark.parametrize("rate", [0, "0/n"])
def test_a_rate_of_0_that_leaves_clones_mutated_is_warned_of(rate):
    with pytest.warns(mk.RunWarning, match='mutation = "none"'):
        resolved = mk.load_recipe("nsga2", {"variation.mutation_rate": rate})
    assert mk.load_recipe(resolved) == resolved  # it now says so itself
    for recipe, more in (("ocea", {}), ("nsga2", {"variation.mutation": "none"})):
        assert mk.load_recipe(recipe, {"variation.mutation_rate": rate} | more)


@pytest.mark.parametrize("recipe", ["nsga2", "ocea"])
def test_with_no_crossover_and_no_mutation_no_new_point_is_made(recipe):
    seen = []
    overrides = {"variation.crossover": "none", "variation.mutation": "none"}
    run(problem(lambda x: seen.append(tuple(x)) or bowls(x)), recipe, overrides=overrides)
    assert len(set(seen)) == 12 and len(seen) == 72
    parents = np.arange(12.0).reshape(2, 2, 3)
    assert (mk.variation.NoCrossover().cross(parents, None) == parents[:, 0]).all()


def test_random_search_is_uniform_to_the_end_and_keeps_the_best_of_all():
    seen = []
    task = problem(
        lambda x: seen.append(x) or bowls(x), lower=(0, -4, 2), upper=(1, 4, 5), integer=2
    )
    result = run(task, "random-search", 100, generations=20)
    x = np.array(seen)
    assert stats.kstest(x[1000:, 0], "uniform").pvalue > 0.01
    assert stats.kstest(x[1000:, 1], "uniform", (-4, 8)).pvalue > 0.01
    assert stats.chisquare(np.bincount(x[:, 2].astype(int))[2:]).pvalue > 0.01
    assert (result.f.min(axis=0) == bowls(x).min(axis=0)).all()


@pytest.mark.parametrize(
    ("key", "levels", "limit"),
    [
        ("evaluations", [24, 240], {}),
        ("generations", [1, 19], {}),
        ("default_evaluations", [24, 240], {"generations": None}),
    ],
)
def test_the_budget_is_a_factor_like_any_other(key, levels, limit):
    study(vary={key: levels, "learner": ["none", "random"]}, problems=["zdt1"], **limit)
    results = pd.read_csv("out/results.csv")
    assert results.groupby(key).evaluations.agg(set).tolist() == [{24}, {240}]
    assert not [column for column in results if column.endswith(".1")]
    effect = rows_of("out/effects.csv")[0]
    assert (effect["factor"], effect["best"]) == (key, str(levels[1]))


def test_variants_of_one_level_of_generations_share_the_largest_populations_budget():
    plan = plan_of(problems=["zdt1"], vary={"generations": [1, 2], "population": [6, 20]})
    assert [cell.evaluations for cell in plan.cells] == [40, 40, 60, 60]


@pytest.mark.parametrize(
    ("vary", "message"),
    [
        ({"default_evaluations": [50, 99]}, "own budget replaces it; vary `evaluations`"),
        ({"evaluations": [50], "generations": [3]}, "not both"),
        ({"evaluations": [50, "many"]}, "vary.evaluations"),
        ({"evaluations": [50, 5]}, "do not cover a population"),
    ],
)
def test_a_budget_that_cannot_be_varied_so_is_refused(vary, message):
    with pytest.raises(mk.InputError, match=message):
        plan_of(vary=vary)


def width(result, _):
    return len(result.x)


def test_result_size_scores_as_many_points_of_every_front_without_a_rerun():
    keys = {"problems": [{"use": "zdt1", "n_variables": 2}], "generations": 60, "runs": 2}
    keys |= {"vary": {"population": [100, 20]}, "indicators": ["igd", width], "recipes": ["auto"]}
    whole, _ = study(**keys)
    assert "result_size" in whole.findings[-1]
    assert float(rows_of("out/comparisons.csv")[0]["ratio"]) > 4
    assert study(**keys, result_size=20)[1] == 0
    front = mk.get_problem("zdt1").pareto_front()
    write("peer/zdt1.csv", "\n".join(f"{a},{b}" for a, b in front.tolist()))
    report = mk.write_report("out", include={"peer": "peer"}, figures=False)
    results = pd.read_csv("out/results.csv")
    assert set(results.points) == set(results.width.dropna()) == {20}
    assert results.igd.max() < 1.1 * results.igd.min()
    assert pd.read_csv("out/history.csv").igd.min() > 0.9 * results.igd.min()
    assert "result_size" not in " ".join(report.findings)


@pytest.mark.parametrize("objectives", [2, 3, 5])
def test_our_own_runs_score_the_same_when_included_with_dominated_and_repeated_rows(objectives):
    def function(x):
        return mk.get_problem("dtlz2", n_objectives=objectives, n_variables=5).evaluate(x) * signs

    signs = np.array([-1, *[1] * (objectives - 1)])
    task = problem(function, 0, [1] * 5, maximize=0, vectorized=True)
    keys = {"recipes": ["nsga2"], "vary": {}, "indicators": ["spacing", "gd"], "result_size": 6}
    study(problems=[{"use": task, "name": "p"}], **keys)
    for row in rows_of("out/results.csv"):
        f = mk.Result.load(Path("out", row["file"])).f
        rows = np.vstack([f + signs, f, f])
        write(f"peer/p-{row['seed']}.csv", "\n".join(" ".join(map(str, r)) for r in rows.tolist()))
    mk.write_report("out", include={"peer": "peer"}, figures=False)
    ours, theirs = (
        rows[["spacing", "gd", "points"]]
        for _, rows in pd.read_csv("out/results.csv").groupby("variant")
    )
    np.testing.assert_allclose(ours, theirs)
    assert set(ours.points) == {6}


def test_a_timed_study_warms_each_recipe_up_once_outside_its_runs():
    task = problem(lambda x: print(end=".", file=calls) or bowls(x), version="1")
    with open("calls", "w") as calls:
        study(problems=[{"use": task, "name": "timed"}], vary={}, indicators=["igd", "seconds"])
    assert len(Path("calls").read_text()) == 36 + 3 * 60
    assert json.loads(Path("out/study.json").read_text())["indicators"][1]["name"] == "seconds"
    assert list(pd.read_csv("out/results.csv")).count("seconds") == 1
