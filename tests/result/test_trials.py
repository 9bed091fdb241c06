"""`Result.trials` is what the problem was asked and what it answered, wherever the result goes."""

import copy
import pickle
from dataclasses import dataclass, replace

import numpy as np
import pytest

import moea_kit as mk

from support import ROOT, bowls, problem, run

VARIABLES = {
    "rate": mk.Real(0.1, 1),
    "metal": mk.Choice(["tin", "iron"]),
    "bolts": mk.Integer(1, 9),
}


def outputs(design):
    note = {"note": design["metal"].upper()} if design["bolts"] % 2 else {}
    return {"cost": design["rate"] * design["bolts"], "gain": design["rate"]} | note


def limits(design):
    return {"stress": design["rate"] - 0.7, "room": design["bolts"] - 8.0}


def saved(result):
    result.save("a.npz")
    return mk.Result.load("a.npz")


WAYS = {
    "as it is": lambda result: result,
    "saved": saved,
    "saved twice": lambda result: saved(saved(result)),
    "pickled": lambda result: pickle.loads(pickle.dumps(result)),
    "saved and pickled": lambda result: pickle.loads(pickle.dumps(saved(result))),
    "copied": copy.deepcopy,
    "replaced": lambda result: replace(result, seed=2),
}


@pytest.mark.parametrize("log", [None, "log"])
@pytest.mark.parametrize("way", WAYS)
def test_the_trials_are_the_calls_that_were_made(way, log):
    calls = []

    def function(design):
        calls.append(design)
        return None if len(calls) in (2, 15) else outputs(design)

    task = mk.FunctionProblem(
        function,
        variables=VARIABLES,
        objective_names=["cost", "gain"],
        maximize="gain",
        constraints=limits,
        repair=lambda design: design,  # which cannot be pickled
        version="1",
    )
    with pytest.warns(mk.RunWarning, match="2 of 36"):
        result = run(task, "nsga2", generations=2, log=log)
    expected = []
    for number, design in enumerate(calls):
        violation = sum(max(value, 0) for value in limits(design).values())
        state, values = "done", outputs(design) | limits(design) | {"violation": violation}
        if number in (1, 14):
            state, values = "failed", dict.fromkeys(["cost", "gain", "stress", "room", "violation"])
        expected.append({"trial_id": number, "trial_state": state} | design | values)
    assert WAYS[way](result).trials() == expected


def test_pending_trials_are_saved_as_pending():
    optimizer = mk.Optimizer(mk.Space(0, [1] * 3), "nsga2", seed=1, overrides={"population": 6})
    optimizer.tell(bowls(optimizer.ask()))
    waiting = optimizer.ask(count=2)
    trials = saved(optimizer.result()).trials()
    assert [trial["trial_state"] for trial in trials] == ["done"] * 6 + ["pending"] * 2
    assert [[trial[f"x{k}"] for k in (1, 2, 3)] for trial in trials[6:]] == waiting.tolist()
    assert [trial["f1"] for trial in trials[6:]] == [None, None]


@dataclass
class Mesh:
    nodes: np.ndarray


def test_a_dataclass_with_a_long_array_is_saved_whole():
    def function(x):
        return {"a": x[0], "b": -x[0], "mesh": Mesh(np.arange(2000) * x[0])}

    result = saved(run(problem(function, objective_names=["a", "b"]), size=4, generations=0))
    for row in result.trials() + result.records():
        assert row["mesh"] == {"nodes": (np.arange(2000) * row["x1"]).tolist()}


@pytest.mark.parametrize("version", [1, 2, 3])
def test_an_earlier_format_says_that_it_has_none_even_when_saved_again(version):
    result = mk.Result.load(ROOT / f"tests/files/version-{version}/result.npz")
    for each in (result, saved(result)):
        with pytest.raises(mk.InputError, match=r"no trials.*an earlier release's"):
            each.trials()
