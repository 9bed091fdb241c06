"""`minimize` and `Optimizer` share one record, and either goes on from the other's."""

from itertools import count
from pathlib import Path

import numpy as np
import pytest
from interruptions import broken_off

import moea_kit as mk

from campaigns import assert_no_value_has_moved, measured, minimized, opened, values_of
from support import bowls, system

LOG = Path("lab.jsonl")
CASES = [("reals", "nsga2"), ("mixed", "auto"), ("reals", "sms-emoa"), ("route", "auto")]


def noting(calls):
    return lambda design: calls.append(design) or values_of(design)


def by_hand(optimizer, evaluations):
    while optimizer.evaluations < evaluations:
        optimizer.tell(measured(optimizer.ask(evaluations - optimizer.evaluations)))
    return optimizer.result()


@pytest.mark.parametrize(("kind", "recipe"), CASES)
@pytest.mark.parametrize("turns", [(8, 24, 40), (11, 21, 40)])
def test_changing_drivers_gives_the_run_of_either_alone(kind, recipe, turns):
    whole, calls = minimized(values_of, kind, recipe, evaluations=40), []
    minimized(noting(calls), kind, recipe, evaluations=turns[0], log=LOG)
    by_hand(opened(kind, recipe, log=LOG), turns[1])
    result = minimized(noting(calls), kind, recipe, evaluations=40, log=LOG)
    assert len(calls) == 40 - (turns[1] - turns[0])
    assert result.trials() == whole.trials() == opened(kind, recipe, log=LOG).trials()
    assert result.records() == whole.records()
    assert by_hand(opened(kind, recipe), 40).trials() == whole.trials()


def test_minimize_evaluates_what_was_left_pending_first():
    optimizer, calls = opened(log=LOG), []
    designs = optimizer.ask(count=11)
    optimizer.tell(measured(designs[2:5]))
    assert minimized(noting(calls), evaluations=20, log=LOG).evaluations == 20
    assert calls[:8] == designs[:2] + designs[5:] and len(calls) == 17
    assert optimizer.pending is None and optimizer.evaluations == 20


@pytest.mark.parametrize("is_of_minimize", [True, False])
def test_either_log_serves_as_starting_rows(is_of_minimize):
    if is_of_minimize:
        trials = minimized(values_of, evaluations=16, log=LOG).trials()
    else:
        trials = by_hand(opened(log=LOG), 16).trials()
    calls = []
    result = minimized(noting(calls), "reals", "ocea", initial=LOG, generations=0)
    assert not calls and result.trials() == trials == opened(initial=str(LOG)).trials()


def test_a_repair_that_raises_in_an_ask_moves_no_value():
    calls = []

    def repair(x):
        calls.append(x)
        if len(calls) == 12:
            raise RuntimeError("licence server")
        return x

    space = mk.Space([0] * 3, [1] * 3, repair=repair)
    optimizer = mk.Optimizer(space, "sms-emoa", overrides={"population": 8}, seed=1)
    optimizer.tell(bowls(optimizer.ask()))
    with pytest.raises(Exception, match="licence server"):
        optimizer.ask(count=6)
    assert optimizer.pending is None
    for _ in range(3):
        optimizer.tell(bowls(optimizer.ask(count=3)))
    members = optimizer.result().population
    assert (members.f == bowls(members.x)).all() and optimizer.evaluations == 17


def test_a_short_frugal_run_has_each_point_once_in_its_population():
    result = minimized(values_of, "reals", "frugal", 100, evaluations=24)
    assert len(result.population) == len(np.unique(result.population.x, axis=0)) == 24


def test_a_count_that_memory_cannot_hold_is_refused():
    optimizer = mk.Optimizer(mk.Space(0, np.ones(10_000)), "nsga2", seed=1)
    with pytest.raises(mk.InputError, match="100,000 is past the limit of 10,000"):
        optimizer.ask(count=100_000)


@pytest.mark.filterwarnings("ignore:interrupted; returning the best so far")
@pytest.mark.parametrize(("kind", "recipe"), [CASES[2], *(system(*case) for case in CASES[:2])])
def test_ctrl_c_anywhere_in_minimize_moves_no_value_and_loses_one_call_at_most(kind, recipe):
    whole = minimized(values_of, kind, recipe, 4, evaluations=12)
    for place in count(0, 199):
        calls, log, results = [], Path(f"{place}.jsonl"), []
        with broken_off(place):
            results.append(minimized(noting(calls), kind, recipe, 4, evaluations=12, log=log))
        for result in results:
            assert_no_value_has_moved(result)
            assert result.trials() == whole.trials()[: len(result.trials())]
        resumed = minimized(noting(calls), kind, recipe, 4, evaluations=12, log=log)
        assert resumed.trials() == whole.trials() and resumed.records() == whole.records()
        assert len(calls) <= 13
        if results and results[0].stop_reason == "evaluations":
            break
