import numpy as np
import pytest

from moea_kit._trials.trials import Trials
from moea_kit._workers import evaluator, function_calls, workers

from support import bowls, problem


@pytest.mark.parametrize(("deadline", "done"), [(0, 0), (2, 2), (2.5, 3), (9, 5)])
def test_only_the_calls_that_can_start_in_time_are_made(monkeypatch, deadline, done):
    calls = []
    for module in (function_calls, workers):
        monkeypatch.setattr(module, "monotonic", lambda: len(calls))  # a call takes a second
    task = problem(lambda x: calls.append(x) or bowls(x))
    x = np.random.default_rng(1).random((5, 3))
    caller = evaluator.Evaluator(task, workers.ThisProcess(task), skip_errors=False)
    parts = list(caller.results(Trials(x, range(5)), deadline))
    assert len(calls) == done
    assert [number for part in parts for number in part.numbers] == list(range(done))
    assert [f for part in parts for f in part.f.tolist()] == bowls(x[:done]).tolist()
