import copy
import multiprocessing
import pickle
import threading

import numpy as np
import pytest

import moea_kit as mk
from moea_kit.variation import DE, SBX, Adaptive

from campaigns import measured, opened, run_days
from support import assert_same, bowls, each_recipe, problem, python

COPIES = [copy.copy, copy.deepcopy, lambda value: pickle.loads(pickle.dumps(value))]


class Wrapper:
    def __init__(self, part):
        self.part = part

    def vary(self, *arguments):
        return self.part.vary(*arguments)


@pytest.mark.parametrize(
    ("recipe", "keys"),
    [
        *each_recipe({}),
        ("frugal", {"variation.model": "gaussian-process"}),
        ("nsga2", {"variation": Wrapper(Adaptive([DE(), SBX()]))}),
    ],
)
def test_a_copy_goes_on_as_the_original_does_and_apart_from_it(recipe, keys):
    original = opened("mixed", recipe, 12, keys)
    run_days(original, 2, 9)
    pending = original.ask(count=2)
    copies = [copied(original) for copied in COPIES]
    original.tell(measured(pending))
    expected = run_days(original, 2, 7)
    for each in copies:
        assert not each._run.search.evolution.loop.population.x.flags.writeable
        each.tell(measured(each.pending))
        assert run_days(each, 2, 7) == expected
        assert_same(each.result(), original.result())


@pytest.mark.parametrize("copied", COPIES)
def test_the_function_is_left_behind_and_a_lambda_that_repairs_comes_along(copied):
    task = problem(repair=lambda x: x.round(1))
    task.connection = threading.Lock()
    optimizer = copied(mk.Optimizer(task, seed=1))
    optimizer.tell(bowls(optimizer.ask()))
    assert ((x := optimizer.ask()) == x.round(1)).all()


def test_a_copy_has_the_same_options_of_a_choice():
    options = [object(), object()]
    optimizer = mk.Optimizer(mk.Space(variables={"tool": mk.Choice(options), "a": mk.Real(0, 1)}))
    assert copy.deepcopy(optimizer).ask(1)[0]["tool"] in options


@pytest.mark.system
def test_a_pickle_goes_on_in_another_process():
    optimizer = opened("route", "auto")
    run_days(optimizer, 3, 5)
    with open("saved.pickle", "wb") as file:
        pickle.dump(optimizer, file)
    printed = python("import pickle; print(pickle.load(open('saved.pickle', 'rb')).ask(count=9))")
    assert printed.strip() == str(optimizer.ask(count=9))


class Locked(Wrapper):
    def __init__(self):
        super().__init__(DE())
        self.count = multiprocessing.Value("i")


@pytest.mark.parametrize("log", [None, "lab.jsonl"])
def test_a_component_that_cannot_be_copied_still_gives_a_result_within_a_batch(log):
    optimizer = opened(size=30, overrides={"variation": Locked}, log=log)
    asked = run_days(optimizer, 7, 5)
    assert optimizer.result().evaluations == 35
    assert len(np.unique(asked + run_days(optimizer, 2, 5))) == 45
    if log:
        assert opened(size=30, overrides={"variation": Locked}, log=log).evaluations == 45
