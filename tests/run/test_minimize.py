import os
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from importlib import import_module
from pathlib import Path

import numpy as np
import pytest

import moea_kit as mk

from support import assert_same, bowls, problem, run, system, write


def test_swapping_a_component_keeps_the_first_population():
    first = [run("glt1", recipe, generations=0).population.x for recipe in ("ocea", "rm-meda")]
    np.testing.assert_array_equal(*first)


def test_a_component_object_is_copied_for_each_run():
    learner = mk.learners.OnlineAddC(max_clusters=3)
    result = run("glt1", overrides={"learner": learner})
    assert_same(result, run("glt1", overrides={"learner.max_clusters": 3}))
    assert vars(learner) == {"max_clusters": 3, "scaled": False}


def test_a_drawn_seed_and_the_saved_recipe_repeat_the_run():
    first = mk.minimize("glt1", generations=3)
    assert_same(first, mk.minimize("glt1", first.recipe, seed=first.seed, generations=3))


def test_each_way_of_stopping():
    def outcome(task=None, **limit):
        result = mk.minimize(task or problem(), "ocea", overrides={"population": 10}, **limit)
        return result.stop_reason, result.evaluations

    assert outcome() == ("generations", 3010)
    assert outcome(generations=9, evaluations=55) == ("evaluations", 55)
    assert outcome(callback=lambda run: run.generation == 4) == ("callback", 50)
    assert outcome(problem(lambda x: (1, 2)), stagnation=6) == ("stagnation", 70)
    assert outcome(stagnation=6, seed=1)[1] > 70
    assert outcome(problem(lambda x: time.sleep(0.002) or bowls(x)), seconds=0.01) == (
        "seconds",
        10,
    )


@pytest.mark.parametrize(
    "options",
    [
        {"generations": -1},
        {"generations": 2.5},
        {"evaluations": 5},
        {"seconds": 0},
        {"seed": -1},
        {"jobs": 0},
        {"on_error": "ignore"},
        {"callback": 3},
        {"executor": "threads"},
    ],
    ids=str,
)
def test_wrong_arguments_are_refused_before_any_evaluation(options):
    with pytest.raises(mk.InputError, match=next(iter(options))):
        run(problem(lambda x: pytest.fail("evaluated")), **options)


@pytest.mark.parametrize("calls", [5, 30])
def test_ctrl_c_keeps_every_finished_evaluation(calls):
    seen = []

    def function(x):
        if len(seen) == calls:
            raise KeyboardInterrupt
        seen.append((-len(seen), 0))
        return seen[-1]

    with pytest.warns(mk.RunWarning, match="interrupted"):
        result = run(problem(function))
    assert (result.stop_reason, result.evaluations) == ("interrupted", calls)
    assert result.f.tolist() == [[1 - calls, 0]]


def test_warm_starts():
    earlier = run(problem())
    x, f = earlier.population.x, earlier.population.f
    earlier.save("earlier.npz")
    for start, cost in ((x, 12), ((x, f), 0), (earlier, 0), ("earlier.npz", 0)):
        result = run(problem(), initial=start, generations=0)
        assert result.evaluations == cost and (result.population.x == x).all()
    earlier.to_csv("front.csv")
    result = run(problem(), initial="front.csv", generations=0)
    assert result.evaluations == 12 - len(earlier.x)
    assert (result.population.f[: len(earlier.f)] == earlier.f).all()
    assert run(problem(), initial=write("x.csv", "0,0.5,1"), generations=0).evaluations == 12


def test_starting_objectives_without_violations_are_evaluated_again():
    x = np.zeros((12, 3))
    task = problem(constraints=lambda x: 0.5 - x[0])
    with pytest.warns(mk.RunWarning, match="without their violation.*evaluated again"):
        assert not run(task, initial=(x, bowls(x)), generations=0).feasible


def test_starting_rows_that_lack_a_column():
    task = problem(variable_names=["width", "height", "wall"])
    for rows in (write("x.csv", "width,height\n0.1,0.2"), [{"width": 0.1, "height": 0.2}]):
        with pytest.raises(mk.InputError, match=r"'wall'.* is missing"):
            run(task, initial=rows)


@pytest.mark.parametrize("vectorized", [False, system(True)])
def test_processes_give_the_serial_result(vectorized):
    module = write("own.py", "import moea_kit as mk\np = mk.get_problem('zdt1', n_variables=3)")
    task = mk.get_problem(f"{module}:p") if vectorized else problem(lambda x: (x[0], 1 - x.sum()))
    assert_same(run(task, jobs=2), run(task))


def test_threads_work_at_once_and_give_the_serial_result():
    pair = threading.Barrier(2, timeout=30)
    with ThreadPoolExecutor(2) as executor:
        result = run(problem(lambda x: (pair.wait(), bowls(x))[1]), executor=executor)
    assert_same(result, run(problem()))


@pytest.mark.system
def test_a_worker_that_dies_is_reported():
    with pytest.raises(mk.EvaluationError, match="worker process died"):
        run(problem(lambda x: os._exit(1)), jobs=2)


def test_a_component_that_breaks_its_protocol_is_named():
    class Wild:
        def vary(self, population, structure, targets, context):
            return mk.Offspring(population.x[targets] + 9, targets)

    with pytest.raises(mk.ComponentError, match=r"Wild returned .* outside the bounds"):
        run(problem(), overrides={"variation": Wild})


def test_the_recipes_budget_applies_only_when_no_limit_is_given():
    def spent(**limit):
        keys = {"population": 10, "default_evaluations": 35}
        return mk.minimize(problem(), "nsga2", overrides=keys, **limit).evaluations

    assert (spent(), spent(generations=5)) == (35, 60)


def test_an_executor_goes_with_neither_jobs_nor_a_timeout():
    with ThreadPoolExecutor(1) as executor:
        for other in ({"jobs": 2}, {"timeout": 1}):
            with pytest.raises(mk.InputError, match=next(iter(other))):
                run(problem(), executor=executor, **other)


@pytest.mark.parametrize(
    ("keys", "advice"), [({}, "`population`.*'frugal'"), ({"start": 8}, "`start`$")]
)
def test_a_budget_must_cover_the_first_population(keys, advice):
    needed = keys.get("start", 12)
    with pytest.raises(mk.InputError, match=f"population of {needed}; .* lower {advice}"):
        run(problem(), overrides=keys, evaluations=needed - 1)
    assert run(problem(), overrides=keys, evaluations=needed).evaluations == needed


def test_plain_auto_warns_of_a_budget_below_five_populations():
    with pytest.warns(mk.RunWarning, match="499 evaluations, `auto` is hardly better") as seen:
        mk.minimize("zdt1", evaluations=499)
    assert seen[0].filename == __file__
    for options in ({"evaluations": 500}, {"recipe": "nsga2"}, {"overrides": {"population": 99}}):
        mk.minimize("zdt1", **{"evaluations": 100} | options)  # a warning would be an error


def test_the_problems_seconds_are_those_spent_in_it(monkeypatch):
    calls = []
    module = import_module("moea_kit._run.minimize")
    monkeypatch.setattr(module, "perf_counter", lambda: 1000 + 0.25 * len(calls))
    assert run(problem(lambda x: calls.append(x) or bowls(x))).seconds["problem"] == 18


def test_ctrl_c_before_any_usable_value_is_raised():
    values = [[np.nan, 1]]

    def function(x):
        if not values:
            raise KeyboardInterrupt
        return values.pop()

    with pytest.raises(KeyboardInterrupt):
        run(problem(function))


def test_a_skipped_error_is_the_cause_only_if_there_is_no_result():
    with pytest.raises(mk.EvaluationError, match="all of the first population") as caught:
        run(problem(lambda x: 1 / 0), on_error="skip")
    assert isinstance(caught.value.__cause__, ZeroDivisionError) and caught.value.result is None
    values = ["far", [1, 2], None]
    with pytest.raises(mk.InputError, match="'far'") as caught:
        run(problem(lambda x: values.pop()[:]), on_error="skip")
    result = caught.value.result
    assert (result.stop_reason, result.evaluations, result.failures) == ("error", 2, 1)
    assert caught.value.__cause__ is None


def test_a_log_gives_its_seed_and_spares_its_evaluations():
    calls = []
    task = problem(lambda x: calls.append(x) or bowls(x))
    first = run(task, log="log", seed=None, generations=2)
    assert_same(run(task, log="log", seed=None), run(problem(), seed=first.seed))
    assert len(calls) == 72
    with pytest.raises(mk.InputError, match="different problem"):
        run(problem(lambda x: 2 * bowls(x)), log="log")


def test_a_log_that_diverges_is_warm_started_within_the_same_budget():
    calls = []
    task = problem(lambda x: calls.append(x) or bowls(x))
    start = ([[0.5] * 3], [[-1, -1]])
    run(task, log="log", initial=start, evaluations=30)
    with pytest.warns(mk.RunWarning, match="diverged.*seed changed"):
        warm = run(task, log="log", initial=start, evaluations=50, seed=2)
    assert_same(run(task, log="log", initial=start, evaluations=50, seed=None), warm)
    assert len(calls) == warm.evaluations == 50 and warm.f.tolist() == [[-1, -1]]
    assert Path("log").read_text().count('"restart"') == 1
