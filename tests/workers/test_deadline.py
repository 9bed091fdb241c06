import numpy as np
import pytest
from moea_kit._evaluation.batch import Batch
from moea_kit._evaluation.outcomes import Outcomes

from moea_kit._workers import evaluator, function_calls, workers

from support import bowls, problem


@pytest.mark.parametrize(("deadline", "done"), [(0, 0), (2, 2), (2.5, 3), (9, 5)])
def test_only_the_calls_that_can_start_in_time_are_made(monkeypatch, deadline, done):
    calls = []
    for module in (evaluator, function_calls, workers):
        monkeypatch.setattr(module, "monotonic", lambda: len(calls))  # a call takes a second
    task = problem(lambda x: calls.append(x) or bowls(x))
    batch = Batch(np.random.default_rng(1).random((5, 3)), 0)
    caller = evaluator.Evaluator(task, workers.ThisProcess(task), None, skip_errors=False)
    caller.evaluate(batch, Outcomes(task), deadline)
    assert (len(calls), batch.missing) == (done, 5 - done)
    assert batch.values().usable(5).tolist() == [True] * done + [False] * (5 - done)
