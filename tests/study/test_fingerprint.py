"""What changes a cell's cache key, and what does not. Whole studies are in test_reuse.py."""

import threading
from pathlib import Path

import numpy as np
import pytest
from sklearn.cluster import KMeans

import moea_kit as mk
from moea_kit._study.reuse import POINTS

from studies import plan_of, study
from support import bowls, problem, write


class Stripes(mk.learners.BatchLearner):
    def __init__(self, count=2):
        self.count = count

    def labels(self, population, context):
        return np.arange(len(population)) % 2


class Wrapper:
    def __init__(self, inner: mk.Variation = "de"):
        self.inner = inner

    def vary(self, *arguments):
        return self.inner.vary(*arguments)


class Counting:
    calls = 0

    def __call__(self, x):
        self.calls += 1
        return bowls(x)


def key(**changes):
    (cell,) = plan_of(**{"problems": ["zdt1"], "vary": {}} | changes).cells
    return cell.key


@pytest.mark.parametrize(
    "changes",
    [
        {"problems": ["zdt2"]},
        {"problems": [{"use": "zdt1", "n_variables": 5}]},
        {"generations": 5},
        {"vary": {"variation.f": [0.61]}},
        {"vary": {"batch": [1]}},
    ],
)
def test_whatever_decides_the_results_changes_the_key(changes):
    assert key(**changes) != key()


@pytest.mark.parametrize(
    "changes",
    [
        {"title": "Other", "runs": 9, "first_seed": 4, "indicators": ["r2"]},
        {"problems": [{"use": "ZDT1", "name": "other", "reference_point": [9, 9]}]},
        {"recipes": [{"extends": "ocea", "name": "other"}]},
        {"generations": None, "evaluations": 60},
        {"vary": {"variation.f": [0.6]}},
    ],
)
def test_names_seeds_and_scoring_do_not(changes):
    assert key(**changes) == key()


def test_the_state_of_a_users_component_is_in_the_key():
    def of(count):
        learner = Stripes()
        learner.unlisted = count
        return key(vary={"learner": [learner]})

    assert of(2) == of(2) != of(3)


def test_an_object_among_a_components_settings_is_in_the_key():
    def of(clusters):
        learner = {"use": Stripes, "count": KMeans(clusters)}
        return key(vary={"learner": [learner]})

    assert of(2) == of(2) != of(3)


def test_an_object_among_a_built_in_components_settings_is_in_the_key():
    def of(first):
        settings = {"n_clusters": 2, "init": lambda x, *_, **__: x[first : first + 2]}
        learner = {"use": "sklearn", "estimator": "KMeans", "settings": settings}
        return key(vary={"learner": [learner]})

    assert of(2) == of(2) != of(3)


@pytest.mark.parametrize(
    "wrap",
    [
        lambda inner: {"use": "adaptive", "variations": ["sbx", inner]},
        lambda inner: {"use": Wrapper, "inner": inner},
    ],
    ids=["in a list", "alone"],
)
def test_a_nested_component_goes_by_its_code_and_not_by_its_folder(wrap):
    def of(folder, code):
        write(f"{folder}/mine.py", f"class Mine:\n    def vary(self, *_): return {code}")
        return key(vary={"variation": [wrap(f"{folder}/mine.py:Mine")]})

    assert of("a", 1) == of("b", 1) != of("c", 2)


@pytest.mark.parametrize(("version", "same"), [(None, False), ("1", True)])
def test_data_that_a_factory_reads_is_in_the_key_unless_a_version_stands_for_it(version, same):
    def factory():
        load = float(Path("load.txt").read_text())
        return problem(lambda x: load * bowls(x), version=version)

    write("load.txt", "1")
    first = key(problems=[factory])
    write("load.txt", "2")
    assert (key(problems=[factory]) == first) == same


def locked(**options):
    lock = threading.Lock()
    return problem(lambda x: bowls(x) + lock.locked(), **options)


def test_unhashable_problems_with_one_version_are_told_apart_by_name():
    plan = plan_of(problems=[{"use": locked(version="1"), "name": n} for n in "ab"], vary={})
    assert plan.cells[0].key != plan.cells[1].key


def test_an_unhashable_component_is_warned_of_once():
    lock = threading.Lock()

    class Locked(Stripes):
        def labels(self, population, context):
            return lock.locked()

    with pytest.warns(mk.RunWarning, match="Locked holds .*cannot be hashed") as caught:
        plan_of(problems=["zdt1", "zdt2"], vary={"learner": [Locked]})
    assert len(caught) == 1


def test_an_object_that_its_runs_change_keeps_its_key():
    counting = Counting()
    problems = [problem(counting)]
    runs_done = [study(problems=problems, vary={}, runs=runs)[1] for runs in (1, 2, 2)]
    assert runs_done == [1, 1, 0] and counting.calls == 2 * 60 + 2 * POINTS
