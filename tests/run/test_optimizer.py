import numpy as np
import pytest

import moea_kit as mk

from campaigns import opened, run_days
from support import HASTY, assert_same, bowls, each_recipe, problem, run


@pytest.mark.parametrize("recipe", each_recipe())
def test_equals_minimize_whatever_is_refused_on_the_way(recipe):
    keys = {"population": 12} | (HASTY if recipe == "frugal" else {})
    optimizer = mk.Optimizer(mk.Space(0, [1, 1, 1]), recipe, seed=1, overrides=keys, budget=72)
    with pytest.raises(mk.InputError, match="no result before"):
        optimizer.result()
    while optimizer.generation < 5:
        with pytest.raises(mk.InputError, match=r"call ask\(\) first"):
            optimizer.tell([[1, 2]])
        x = optimizer.ask()
        f = bowls(x)
        x[:] = np.nan
        with pytest.raises(mk.InputError, match="called twice"):
            optimizer.ask()
        for wrong in (np.vstack([f, f]), f[:, 0], "text"):
            with pytest.raises(mk.InputError, match="objectives"):
                optimizer.tell(wrong)
        with pytest.raises(mk.InputError, match="constraints of shape"):
            optimizer.tell(f, np.zeros((99, 1)))
        assert (bowls(optimizer.pending) == f).all()
        optimizer.tell(f)
        assert optimizer.result().stop_reason == "running"
    assert_same(optimizer.result(), run(problem(), recipe))


def test_goes_on_after_a_first_population_that_failed():
    optimizer = mk.Optimizer(mk.Space(0, [1, 1]), seed=1)
    with pytest.raises(mk.EvaluationError):
        optimizer.tell(np.full_like(optimizer.ask(), np.nan))
    optimizer.tell(bowls(optimizer.ask()))
    assert len(optimizer.ask(7)) == 7


def test_counts_and_pending_points_are_in_the_users_terms():
    space = mk.Space(variables={"rate": mk.Real(0, 1), "metal": mk.Choice(["tin", "iron"])})
    optimizer = mk.Optimizer(space, "nsga2", seed=1, overrides={"population": 4})
    counts = []
    for limit in (None, 3, 1):
        assert optimizer.pending is None
        designs = optimizer.ask(limit)
        assert designs == optimizer.pending and designs[0]["metal"] in ("tin", "iron")
        optimizer.tell([[design["rate"], -design["rate"]] for design in designs])
        counts.append((optimizer.evaluations, optimizer.generation))
    assert counts == [(4, 0), (7, 0), (8, 1)]


def test_a_limit_of_zero_and_objectives_of_none_are_refused():
    optimizer = mk.Optimizer("zdt1")
    with pytest.raises(mk.InputError, match="limit"):
        optimizer.ask(0)
    optimizer.ask()
    with pytest.raises(mk.InputError, match="not None"):
        optimizer.tell(None)


def test_constraints_are_told_and_failures_are_warned_of_once():
    optimizer = mk.Optimizer(mk.Space(0, [1]), "nsga2", overrides={"population": 3})
    optimizer.ask()
    optimizer.tell([[0, 0], None, [1, 2]], [[1], None, [-1]])
    with pytest.warns(mk.RunWarning, match="1 of 3"):
        optimizer.result()
    assert optimizer.result().f.tolist() == [[1, 2]]


@pytest.mark.parametrize(
    ("look", "seen"),
    [
        (lambda optimizer: optimizer.evaluations, 8),
        (lambda optimizer: optimizer.generation, 1),
        (lambda optimizer: len(optimizer.pending), 3),
        (lambda optimizer: optimizer.result().evaluations, 8),
        (repr, "<Optimizer: 8 evaluations, 3 pending>"),
    ],
)
def test_every_look_shows_what_others_have_logged(look, seen):
    onlooker, worker = (opened(size=4, log="lab.jsonl") for _ in range(2))
    run_days(worker, 2, 4)
    worker.ask(count=3)
    assert look(onlooker) == seen


def test_a_mistake_shows_when_it_is_opened():
    with pytest.raises(mk.InputError, match="history"):
        opened(history=-1)


@pytest.mark.parametrize("has_log", [False, True])
@pytest.mark.parametrize("has_restarted", [False, True])
def test_an_ask_that_fails_twice_goes_on_with_other_points(tmp_path, has_log, has_restarted):
    tried, refused = [], set()

    class Fussy:
        def vary(self, population, structure, targets, context):
            x = context.rng.random((len(targets), 2))
            tried.append(x[0, 0])
            if wants_to_refuse:
                refused.add(x[0, 0])
            if x[0, 0] in refused:
                raise RuntimeError("not these")
            return mk.Offspring(x, targets)

    settings = {"overrides": {"variation": Fussy, "population": 4}, "seed": 1}
    settings["log"] = tmp_path / "log.jsonl" if has_log else None
    optimizer = mk.Optimizer(mk.Space([0, 0], [1, 1]), "nsga2", **settings)
    optimizer.tell(optimizer.ask())
    for _ in range(1 + has_restarted):
        wants_to_refuse = True
        with pytest.raises(RuntimeError, match="not these"):
            optimizer.ask()
        first, wants_to_refuse = tried[-1], False
        with pytest.raises(RuntimeError, match="not these"):
            optimizer.ask()
        assert tried[-1] == first
        points = optimizer.ask()
        assert points[0, 0] not in refused
        optimizer.tell(points)
    assert optimizer.evaluations == 8 + 4 * has_restarted
