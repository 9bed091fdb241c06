"""The search alone: a formula takes the place of the runs."""

from collections import Counter
from typing import NamedTuple

import numpy as np
import optuna
import pytest

import moea_kit as mk
from moea_kit._study.indicators import built_in
from moea_kit._tuning.choices import Option, Range
from moea_kit._tuning.search import Search

UNIT = Range(0.0, 1.0, log=False, whole=False)


class Cell(NamedTuple):
    key: tuple


class Formula:
    """Both the task and the trials of a search for one value, x, which is None at the start."""

    def __init__(self, score, domain=UNIT, budget=100, problems=1, **task):
        self.score, self.domain, self.budget, self.problems = score, domain, budget, problems
        self.space, self.runs, self.proposed, self.fixed = self, set(), [], None
        self.first_seed, self.sampler = task.get("first_seed", 1), task.get("sampler", "random")
        self.indicator = built_in(task.get("indicator", "igd"))
        self.is_valid = task.get("is_valid", lambda x: True)

    def draw(self, pick):
        self.proposed.append(x := pick("x", self.domain))
        if not self.is_valid(x):
            raise mk.InputError("these do not go together")
        return {"x": x}

    def cells(self, overrides):
        return [Cell((overrides.get("x"), problem)) for problem in range(self.problems)]

    def fix_references(self, cells, seed):
        self.fixed = cells, seed

    @property
    def left(self):
        return self.budget - len(self.runs)

    def cost(self, cells, seeds):
        return len({(*cell.key, seed) for cell in cells for seed in seeds} - self.runs)

    def scores(self, candidates, seeds):
        assert self.fixed == (self.cells({}), self.first_seed)
        self.runs |= {(*c.key, seed) for cells in candidates for c in cells for seed in seeds}
        return [
            np.array([[self.score(*cell.key, seed) for seed in seeds] for cell in cells], float)
            for cells in candidates
        ]

    def search(self):
        return Search(self, self).run()


def options(count):
    return [Option(k, []) for k in range(count)]


def from_best(x, problem, seed):
    """Least at x = 0.3, and worst for the start."""
    return 9.0 if x is None else 0.01 + abs(x - 0.3)


def values(ranking):
    return [candidate.overrides.get("x") for candidate in ranking]


@pytest.mark.parametrize("sampler", ["random", "tpe"])
@pytest.mark.parametrize(("budget", "problems"), [(4, 1), (37, 1), (100, 3)])
def test_the_budget_is_spent_and_never_exceeded(sampler, budget, problems):
    formula = Formula(from_best, budget=budget, problems=problems, sampler=sampler, first_seed=20)
    ranking = formula.search()
    assert 0 <= formula.left < problems
    assert formula.runs == {
        (x, problem, seed)
        for x, candidate in zip(values(ranking), ranking, strict=True)
        for problem in range(problems)
        for seed in range(20, 20 + candidate.seeds)
    }


@pytest.mark.parametrize(("budget", "seeds"), [(6, 1), (7, 3), (20, 3), (21, 9)])
def test_each_further_stage_of_the_start_takes_at_most_a_third_of_what_is_left(budget, seeds):
    ranking = Formula(from_best, budget=budget).search()
    assert ranking[values(ranking).index(None)].seeds == seeds


def test_the_first_round_takes_its_best_candidate_through_every_stage():
    formula = Formula(from_best, budget=9 + 6 + 2 + 6)
    ranking = formula.search()
    best, *others = sorted(formula.proposed, key=lambda x: abs(x - 0.3))
    assert values(ranking) == [best, None, *others]
    assert [candidate.seeds for candidate in ranking] == [9, 9, 1, 1, 1, 1, 1]


def test_the_best_15_percent_get_three_seeds_and_the_best_30_percent_of_those_nine():
    formula = Formula(None, budget=2000)
    formula.is_valid = lambda x: len(formula.proposed) <= 99
    formula.score = lambda x, *_: 1 + (0 if x is None else 1 + formula.proposed.index(x))
    ranking = formula.search()  # each candidate is worse than all before it
    assert values(ranking) == [None, *formula.proposed[:99]]
    assert Counter(candidate.seeds for candidate in ranking) == {9: 4, 3: 15 - 4, 1: 100 - 15}


def test_luck_on_the_first_seed_does_not_win():
    def score(x, problem, seed):
        if x == 0:
            return 0.5 if seed == 1 else 5
        return 1

    ranking = Formula(score, options(1)).search()
    assert [(c.overrides, c.seeds) for c in ranking] == [({}, 9), ({"x": 0}, 3)]


def test_a_lone_start_is_not_promoted():
    (start,) = Formula(from_best, budget=6, is_valid=lambda x: False).search()
    assert start.seeds == 1


@pytest.mark.parametrize(("indicator", "step"), [("igd", 1), ("hv", -1)])
def test_candidates_are_ranked_by_their_geometric_mean_and_failures_are_last(indicator, step):
    increasing = [(-9, -9), (-1, -1), (0, 0), (1e-6, 1e3), (1, 1), (3, 1), (np.inf, 1)]
    table = dict(enumerate([*increasing, (np.nan, np.nan)])) | {None: (2, 2)}
    formula = Formula(lambda x, p, _: table[x][p], options(8), 999, 2, indicator=indicator)
    ranking = sorted(formula.search(), key=lambda candidate: candidate.losses[0])
    assert values(ranking) == [*[0, 1, 2, 3, 4, 5, None, 6][::step], 7]


@pytest.mark.parametrize("sampler", ["random", "tpe"])
def test_a_small_space_is_used_up_and_each_candidate_is_scored_once_a_stage(sampler):
    formula = Formula(from_best, options(20), budget=999, sampler=sampler)
    ranking = formula.search()
    assert Counter(values(ranking)) == Counter([None, *range(20)])
    assert sum(candidate.seeds for candidate in ranking) == len(formula.runs)
    last_new = max(formula.proposed.index(x) for x in range(20))
    assert len(formula.proposed) == 6 * (last_new // 6 + 1 + 30)  # 30 idle rounds of 6


@pytest.mark.parametrize(("sampler", "learns"), [("tpe", True), ("random", False)])
def test_only_tpe_learns_where_the_good_values_are(sampler, learns):
    formula = Formula(from_best, budget=200, sampler=sampler, is_valid=lambda x: x < 0.8)
    assert max(x for x in values(formula.search()) if x is not None) < 0.8
    distances = abs(np.array(formula.proposed[30:]) - 0.3)
    assert (np.median(distances) < 0.125) == learns  # at random, it is 0.25


def test_a_round_of_tpe_with_nothing_new_is_followed_by_a_random_one(monkeypatch):
    monkeypatch.setattr("moea_kit._tuning.search._suggest", lambda *_: 0.5)
    formula = Formula(from_best, budget=100, sampler="tpe")
    formula.search()
    rounds = np.reshape(formula.proposed, (-1, 6))
    assert (rounds == 0.5).all(axis=1)[:5].tolist() == [True, True, False, True, False]
    assert formula.left == 0


def proposed_by_tpe(domain, **task):
    formula = Formula(from_best, domain, budget=20, sampler="tpe", **task)
    formula.search()
    return formula.proposed[:6]


def test_the_first_seed_decides_the_proposals():
    assert proposed_by_tpe(UNIT) == proposed_by_tpe(UNIT) != proposed_by_tpe(UNIT, first_seed=2**40)


def test_tpe_proposes_whole_numbers_and_follows_a_logarithmic_scale():
    whole = proposed_by_tpe(Range(1, 10**12, log=True, whole=True))
    assert {type(x) for x in whole} == {int} and min(whole) < 10**9
    assert min(proposed_by_tpe(Range(1e-12, 1.0, log=True, whole=False))) < 1e-3


@pytest.mark.parametrize(
    ("low", "high", "rounded"),
    [(6.0, 10.0, True), (7.5, 10.0, False), (-10.0, -7.5, False), (-10.0, 10.0, True)],
)
def test_tpe_rounds_to_three_digits_unless_the_range_is_narrow(low, high, rounded):
    proposed = proposed_by_tpe(Range(low, high, log=False, whole=False))
    assert len(set(proposed)) > 3 and all(low <= x <= high for x in proposed)
    assert all((x == float(f"{x:.3g}")) == rounded for x in proposed)


def test_optuna_is_silent_and_its_verbosity_is_restored():
    before, during = optuna.logging.get_verbosity(), set()

    def is_valid(x):
        during.add(optuna.logging.get_verbosity())
        return True

    optuna.logging.set_verbosity(optuna.logging.DEBUG)
    try:
        Formula(from_best, budget=10, sampler="tpe", is_valid=is_valid).search()
        assert during == {optuna.logging.ERROR}
        assert optuna.logging.get_verbosity() == optuna.logging.DEBUG
    finally:
        optuna.logging.set_verbosity(before)
