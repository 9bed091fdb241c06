"""Files that each format version wrote. They must open in every release: never regenerate them."""

import json
import shutil
import warnings
from pathlib import Path

import numpy as np
import pytest

import moea_kit as mk
from moea_kit._tuning.trials import Scores

from campaigns import assert_no_value_has_moved, opened
from studies import scores
from support import bowls, problem, run


@pytest.fixture(autouse=True)
def _copied(tmp_path):
    shutil.copytree(Path(__file__).parent / "version-1", tmp_path, dirs_exist_ok=True)
    shutil.copytree(Path(__file__).parent / "version-2", tmp_path / "2")
    shutil.copytree(Path(__file__).parent / "version-3", tmp_path / "3")
    shutil.copytree(Path(__file__).parent / "version-4", tmp_path / "4")


def test_a_result_opens_whole():
    result = mk.Result.load("result.npz")
    np.testing.assert_allclose(result.f, bowls(result.x))
    np.testing.assert_allclose(result.population.f, bowls(result.population.x))
    assert [past.evaluations for past in result.history] == [6, 12, 18, 24]
    np.testing.assert_array_equal(result.history[-1].f, result.f)
    assert (result.seed, result.objective_names, len(result.clusters)) == (1, ("near", "far"), 6)
    assert mk.load_recipe(result.recipe)["variation"]["use"] == "adaptive"


@pytest.mark.parametrize("folder", ["study", "2/study"])
def test_a_study_is_reported_with_the_same_scores(folder):
    before = np.array(scores(folder))[:, :6]
    assert not mk.write_report(folder, figures=False).failures
    after = np.array(scores(folder))[:, :6]
    assert after[:, :3].tolist() == before[:, :3].tolist()
    np.testing.assert_allclose(after[:, 3:].astype(float), before[:, 3:].astype(float))


def test_a_log_is_continued_and_its_evaluations_count():
    logged = Path("log.jsonl").read_text().splitlines()[1:]
    calls = []
    task = problem(
        lambda x: calls.append(x) or bowls(x),
        constraints=lambda x: 0.2 - x[1],
        objective_names=["near", "far"],
        version="1",
    )
    with warnings.catch_warnings(action="ignore"):  # it has failed points, and may be warm-started
        result = run(task, "auto", size=6, evaluations=30, log="log.jsonl", on_error="skip")
    assert (len(logged), len(calls), result.evaluations) == (24, 6, 30)


def outputs(design):
    cost = design["rate"] + (design["kind"] == "b")
    return {"cost": cost, "gain": design["rate"] * design["count"], "note": str(design["on"])}


def mixed(function=outputs):
    variables = {"rate": mk.Real(0.01, 1, log=True), "count": mk.Integer(1, 4)}
    variables |= {"kind": mk.Choice(["a", "b"]), "on": mk.Binary()}
    return mk.FunctionProblem(
        function,
        variables=variables,
        objective_names=["cost", "gain"],
        maximize="gain",
        constraints=lambda design: design["rate"] - 0.9,
        version="1",
    )


def test_version_2_keeps_variables_constraints_and_extras():
    result, calls = mk.Result.load("2/result.npz"), []
    assert all(record == record | outputs(record) for record in result.records())
    np.testing.assert_allclose(result.g[:, 0], result.x[:, 0] - 0.9)
    task = mixed(lambda design: calls.append(design) or outputs(design))
    with warnings.catch_warnings(action="ignore"):  # it may be warm-started
        resumed = run(task, "nsga2", size=6, evaluations=30, log="2/log.jsonl")
    assert len(calls) == 6 and all("note" in record for record in resumed.records())


def test_version_2_keeps_own_indicators_included_fronts_and_a_search():
    report = mk.write_report("2/study", figures=False)
    assert "peer" in report.table() and "Mean rank" in report.table("width")
    assert report.table("effects-igd").count("variation.f") == 1
    scored = [each for each in Scores(Path("2/search.jsonl")).entries.values() if "score" in each]
    assert len(scored) == 7 and all(float(entry["score"]) > 0 for entry in scored)


def routed(design):
    stop = design["route"].index("depot")
    return {"cost": stop + design["wall"], "gain": design["units"] * design["pipe"] + stop}


def discrete(function=routed):
    variables = {"route": mk.Permutation(["depot", "mill", 7]), "wall": mk.Real(2, 3, step=0.1)}
    variables |= {"units": mk.Integer(8, 1024, log=True, step=8)}
    variables |= {"pipe": mk.Choice([100, 150, 300], ordered=True)}
    return mk.FunctionProblem(
        function,
        variables=variables,
        objective_names=["cost", "gain"],
        maximize="gain",
        version="1",
    )


def test_version_3_keeps_permutations_steps_and_ordered_choices():
    result, calls = mk.Result.load("3/result.npz"), []
    assert all(record == record | routed(record) for record in result.records())
    assert result.variables == discrete()._variables
    task = discrete(lambda design: calls.append(design) or routed(design))
    with warnings.catch_warnings(action="ignore"):  # it may be warm-started
        resumed = run(task, "auto", size=6, evaluations=30, log="3/log.jsonl")
    assert len(calls) == 6 and all(each == each | routed(each) for each in resumed.records())


def limits(design):
    return {"stress": design["rate"] - 0.3}


def limited(function=outputs):
    return mk.FunctionProblem(
        function,
        variables=mixed()._variables,
        objective_names=["cost", "gain"],
        maximize="gain",
        constraints=limits,
        version="1",
    )


def states_of(trials):
    """Once each trial is seen to have its own point's values, or none."""
    for number, trial in enumerate(trials):
        design = {name: trial[name] for name in ("rate", "count", "kind", "on")}
        values = outputs(design) | limits(design) | {"violation": max(design["rate"] - 0.3, 0)}
        if trial["trial_state"] != "done":
            values = dict.fromkeys(["cost", "gain", "stress", "violation"])
        assert trial == {"trial_id": number, "trial_state": trial["trial_state"]} | design | values
    return [trial["trial_state"] for trial in trials]


EVALUATED = ["done"] * 2 + ["failed"] + ["done"] * 15  # by `minimize`, in version 4's files
ASKED = ["done", "pending", "failed", "done"]  # and then by an `Optimizer`, which also added one


def test_version_4_of_a_result_keeps_its_trials():
    result = mk.Result.load("4/result.npz")
    assert states_of(result.trials()) == EVALUATED
    assert (result.evaluations, result.failures, result.constraint_names) == (18, 1, ("stress",))
    assert result.variables == limited()._variables
    assert all(record == record | outputs(record) for record in result.records())
    lines = map(json.loads, Path("4/log.jsonl").read_text().splitlines())
    points = [[trial[name] for name in result.variables] for trial in result.trials()]
    assert points == [line["x"] for line in lines if "i" in line]


def test_version_4_of_a_log_keeps_what_both_drivers_wrote():
    with warnings.catch_warnings(action="ignore"):  # it may be warm-started
        optimizer = mk.Optimizer(limited(), "nsga2", overrides={"population": 6}, log="4/log.jsonl")
    trials = optimizer.trials()
    assert states_of(trials) == [*EVALUATED, *ASKED, "done"]
    assert trials[:18] == mk.Result.load("4/result.npz").trials()
    assert trials[-1] == trials[-1] | {"rate": 0.25, "count": 2, "kind": "b", "on": True}
    (pending,) = optimizer.pending
    assert optimizer.evaluations == 21 and trials[19] == trials[19] | pending


def test_version_4_of_a_log_is_continued_from_its_pending_point():
    before, calls = Path("4/log.jsonl").read_bytes(), []
    task = limited(lambda design: calls.append(design) or outputs(design))
    with warnings.catch_warnings(action="ignore"):  # it has failed points, and may be warm-started
        result = run(task, "nsga2", size=6, evaluations=30, log="4/log.jsonl")
    trials = result.trials()
    assert states_of(trials) == [*EVALUATED, "done", "done", "failed", *["done"] * 10]
    assert (len(calls), result.failures) == (9, 2) and trials[19] == trials[19] | calls[0]
    assert Path("4/log.jsonl").read_bytes().startswith(before)


def test_version_1_of_a_campaign_keeps_what_was_asked_told_and_added():
    shutil.copy(Path(__file__).parent / "campaign-1" / "lab.jsonl", "lab.jsonl")
    with warnings.catch_warnings(action="ignore"):  # it may be warm-started, and one point failed
        optimizer = opened("mixed", size=20, seed=None, log="lab.jsonl")
        result = optimizer.result()
    assert (result.evaluations, result.failures, result.seed, len(optimizer.pending)) == (
        5,
        1,
        2,
        3,
    )
    assert len(result.population) == 5 and result.constraint_names == ("stress",)
    assert {"note": "clean"} in result.extras
    assert_no_value_has_moved(result)
    assert optimizer.ask(count=1) == [{"a": 0.25, "b": 0.5, "metal": 3, "coated": False}]


def test_version_4_of_a_log_keeps_corrections_replicates_and_cancellations():
    with warnings.catch_warnings(action="ignore"):  # it may be warm-started
        optimizer = opened(log="4/revised.jsonl")
    found = [(trial["trial_state"], trial["gain"]) for trial in optimizer.trials()]
    assert found == [("done", 6), ("done", 9), ("done", 3), ("cancelled", None), ("done", 5)]
    assert optimizer.result().x.tolist() == [[0.25, 0.75], [0.5, 0.25]]
    assert optimizer.result().f.tolist() == [[2, 4], [7, 6]]
