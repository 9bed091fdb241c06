import os
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from itertools import product

import numpy as np
import pytest

import moea_kit as mk

from support import LEARNERS, SELECTIONS, VARIATIONS, assert_same, bowls, problem, run, write

GLT2 = mk.get_problem("glt2").pareto_front(200)


QUICK = [name for name in VARIATIONS if name != "surrogate"]
EVERY_PAIR = [
    (learner, QUICK[(i + k) % len(QUICK)], selection)
    for (i, learner), (k, selection) in product(enumerate(LEARNERS), enumerate(SELECTIONS))
]
EVERY_PAIR += [("weight-neighbours", variation, "decomposition") for variation in QUICK]
EVERY_PAIR += [("online-addc", "surrogate", selection) for selection in SELECTIONS]


@pytest.mark.parametrize("parts", dict.fromkeys(EVERY_PAIR), ids="+".join)
def test_every_pair_of_components_makes_progress(parts):
    overrides = dict(zip(("learner", "variation", "selection"), parts, strict=True))
    if parts[0] == "weight-neighbours" and parts[2] != "decomposition":
        with pytest.raises(mk.InputError, match="would mean nothing"):
            mk.load_recipe("ocea", overrides)
        return
    generations = 40
    if parts[1] == "surrogate":
        overrides, generations = overrides | {"variation.generations": 8, "batch": 20}, 4
    first, *_, last = run(
        "glt2", "ocea", 40, overrides, generations=generations, history=40
    ).history
    assert mk.igd_plus(last.f, GLT2) < 0.8 * mk.igd_plus(first.f, GLT2)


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
        {"generations": -1}, {"generations": 2.5}, {"evaluations": 5}, {"seconds": 0}, {"seed": -1},
        {"jobs": 0}, {"on_error": "ignore"}, {"callback": 3}, {"executor": "threads"},
    ],
    ids=str,
)  # fmt: skip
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
    assert not run(task, initial=(x, bowls(x)), generations=0).feasible


def test_starting_rows_that_lack_a_column():
    task = problem(variable_names=["width", "height", "wall"])
    for rows in (write("x.csv", "width,height\n0.1,0.2"), [{"width": 0.1, "height": 0.2}]):
        with pytest.raises(mk.InputError, match=r"'wall'.* is missing"):
            run(task, initial=rows)


@pytest.mark.parametrize("vectorized", [False, True])
def test_processes_give_the_serial_result(vectorized):
    module = write("own.py", "import moea_kit as mk\np = mk.get_problem('zdt1', n_variables=3)")
    task = mk.get_problem(f"{module}:p") if vectorized else problem(lambda x: (x[0], 1 - x.sum()))
    assert_same(run(task, jobs=2), run(task))


def test_threads_work_at_once_and_give_the_serial_result():
    pair = threading.Barrier(2, timeout=30)
    with ThreadPoolExecutor(2) as executor:
        result = run(problem(lambda x: (pair.wait(), bowls(x))[1]), executor=executor)
    assert_same(result, run(problem()))


def test_a_worker_that_dies_is_reported():
    with pytest.raises(mk.EvaluationError, match="worker process died"):
        run(problem(lambda x: os._exit(1)), jobs=2)


def test_a_component_that_breaks_its_protocol_is_named():
    class Wild:
        def vary(self, population, structure, targets, context):
            return mk.Offspring(population.x[targets] + 9, targets)

    with pytest.raises(mk.ComponentError, match=r"Wild returned .* outside the bounds"):
        run(problem(), overrides={"variation": Wild})
