"""What `trials()` gives."""

from campaigns import NAMES, opened, run_days


def test_trials_have_the_constraints_extras_failures_and_signs_as_they_were_told():
    optimizer = opened(initial=[{"a": 0.5, "b": 0.25, "cost": 7, "gain": 8, "violation": 0}])
    first, second, third = optimizer.ask(count=3)
    rows = [second | {"cost": 1, "gain": 2, "heat": 0.5, "lot": "B"}]
    optimizer.tell([*rows, first | {"cost": None, "gain": None, "heat": None}], "heat")
    nothing = dict.fromkeys([*NAMES, "heat", "violation"])
    own = {"a": 0.5, "b": 0.25, "cost": 7, "gain": 8, "violation": 0}
    assert optimizer.trials() == [
        nothing | {"trial_id": 0, "trial_state": "done"} | own,
        nothing | {"trial_id": 1, "trial_state": "failed"} | first,
        {"trial_id": 2, "trial_state": "done", "violation": 0.5} | rows[0],
        nothing | {"trial_id": 3, "trial_state": "pending"} | third,
    ]


def test_a_results_trials_stay_as_they_were_when_it_was_taken():
    optimizer = opened()
    run_days(optimizer, 2, 8)
    earlier = optimizer.result()
    run_days(optimizer, 1, 8)
    assert earlier.trials() == optimizer.trials()[:16]
