from pathlib import Path

import pytest

import moea_kit as mk
from moea_kit._study.execute import Outcome
from moea_kit._study.fill import fill
from moea_kit._study.store import Store

from studies import plan_of
from support import problem, run

STORE = Store(Path("out"))


class StubRunner:
    """Notes the runs that it is asked for. Seed 2 fails, and the seeds from 3 on warn."""

    def __init__(self):
        self.asked = []

    def outcomes(self, runs):
        for cell, seed in runs:
            self.asked.append((cell.variant, seed))
            if seed == 2:
                yield (cell, seed), Outcome(None, "ValueError: no")
            else:
                messages = ("first", "second") if seed >= 3 else ()
                yield (cell, seed), Outcome(run(problem(), seed=seed, generations=0), "", messages)


def filled(progress=lambda *_: None, **changes):
    runner, plan = StubRunner(), plan_of(**{"problems": ["zdt1"], "runs": 2} | changes)
    fill(plan, STORE, runner, progress)
    return plan, runner.asked


def test_runs_go_seed_by_seed_and_only_failed_ones_are_retried():
    steps = []
    plan, asked = filled(lambda *step: steps.append(step))
    assert asked == [("online-addc", 1), ("none", 1), ("online-addc", 2), ("none", 2)]
    assert steps == [("runs", done, 4) for done in range(5)]
    assert STORE.failure_path(plan.cells[0].key, 2).read_text() == "ValueError: no"
    assert filled()[1] == [("online-addc", 2), ("none", 2)]


def test_variants_that_are_the_same_share_their_runs():
    assert len(filled(vary={"learner": ["none", {"use": "none", "name": "twin"}]}, runs=1)[1]) == 1


def test_warnings_are_passed_on_from_one_run_of_each_cell():
    with pytest.warns(mk.RunWarning) as caught:
        filled(runs=4)
    assert [str(warning.message) for warning in caught] == [
        "online-addc on zdt1, seed 3: first",
        "online-addc on zdt1, seed 3: second",
        "none on zdt1, seed 3: first",
        "none on zdt1, seed 3: second",
    ]


def test_a_users_indicators_are_measured_afresh_on_each_stored_run():
    def size(result, problem):
        return result.evaluations + len(problem.lower)

    def broken(result, problem):
        raise ValueError("no")

    changes = {"problems": [{"use": "zdt1", "n_variables": 5}], "vary": {}}
    filled(indicators=["hv", {"use": broken, "name": "size"}], **changes)
    plan, _ = filled(indicators=["hv", broken, size], **changes)
    name = f"zdt1 runs/{plan.cells[0].key}/seed-1.npz"
    assert STORE.own_scores() == {name: {"broken": "ValueError: no", "size": 12 + 5}}
