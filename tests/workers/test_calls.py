import pickle
import sys
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import moea_kit as mk
from moea_kit._trials.trials import Trials
from moea_kit._workers.in_worker import reply_on_executor
from moea_kit._workers.transfer.sending import pickle_with_code

from support import assert_same, bowls, problem, run

JOB = Trials(np.zeros((1, 3)), [4])


class Plain:
    lower, upper = np.zeros(3), np.ones(3)

    def __init__(self, evaluate, **attributes):
        vars(self).update(attributes, evaluate=evaluate)


@pytest.mark.parametrize(("attributes", "size"), [({}, 12), ({"vectorized": False}, 1)])
def test_a_class_takes_whole_batches_of_its_own_unless_it_says_otherwise(attributes, size):
    sizes = set()

    def evaluate(x):
        sizes.add(len(x))
        values = bowls(x), 0.5 - x[:, 0]
        x[:] = np.nan
        return values

    assert_same(run(Plain(evaluate, **attributes)), run(problem(constraints=lambda x: 0.5 - x[0])))
    assert sizes == {size}


def test_two_rows_of_objectives_are_not_objectives_and_constraints():
    assert_same(run(Plain(lambda x: bowls(x).tolist()), size=2), run(problem(), size=2))


def test_a_class_may_label_its_objectives():
    task = Plain(lambda x: {"b": bowls(x)[:, 1], "a": bowls(x)[:, 0]}, objective_names=["a", "b"])
    assert_same(run(task), run(problem()))


def test_each_thread_of_a_worker_keeps_its_own_problem_until_another_run_comes():
    calls = []
    pickled = pickle_with_code(problem(lambda x: calls.append(1) or (0, len(calls))))

    def count(thread, run):
        (trials,) = thread.submit(reply_on_executor, JOB, pickled, run, "").result().results
        assert trials.numbers == [4]
        return trials.f[0, 1]

    with ThreadPoolExecutor(1) as one, ThreadPoolExecutor(1) as other:
        turns = [(one, "a"), (one, "a"), (other, "a"), (one, "a"), (one, "b")]
        assert [count(*turn) for turn in turns] == [1, 2, 1, 3, 1]


def test_sys_exit_in_a_worker_comes_back_as_a_failure():
    reply = reply_on_executor(JOB, pickle_with_code(problem(lambda x: sys.exit(3))), "exit", "")
    (trials,) = pickle.loads(pickle.dumps(reply.results))
    failure = trials.failure
    assert (trials.numbers, failure.text, failure.ends_run) == ([4], "SystemExit: 3", False)
    assert "In the worker" in failure.exception().__notes__[0]


def test_bad_input_is_not_skipped():
    with pytest.raises(mk.InputError, match="real numbers"):
        run(Plain(lambda x: "far"), on_error="skip")
