"""Files that format version 1 wrote. They must open in every release, so never regenerate them."""

import shutil
import warnings
from pathlib import Path

import numpy as np
import pytest

import moea_kit as mk

from studies import scores
from support import bowls, problem, run


@pytest.fixture(autouse=True)
def _copied(tmp_path):
    shutil.copytree(Path(__file__).parent / "version-1", tmp_path, dirs_exist_ok=True)


def test_a_result_opens_whole():
    result = mk.Result.load("result.npz")
    np.testing.assert_allclose(result.f, bowls(result.x))
    np.testing.assert_allclose(result.population.f, bowls(result.population.x))
    assert [past.evaluations for past in result.history] == [6, 12, 18, 24]
    np.testing.assert_array_equal(result.history[-1].f, result.f)
    assert (result.seed, result.objective_names, len(result.clusters)) == (1, ("near", "far"), 6)
    assert mk.load_recipe(result.recipe)["variation"]["use"] == "adaptive"


def test_a_study_is_reported_with_the_same_scores():
    before = np.array(scores("study"))
    assert not mk.write_report("study", figures=False).failures
    after = np.array(scores("study"))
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
