"""MOEA/D's replacement, against Zhang and Li (2007) and Li and Zhang (2009)."""

from collections import Counter

import numpy as np
import pytest
from scipy.optimize import least_squares

import moea_kit as mk
from moea_kit.selection import Decomposition
from moea_kit.testing import make_context, make_offspring, make_population, make_structure

import plain
from contests import Step, contest, kept, streams

REFITS = [10, 11, 13, 16, 20, 25, 31, 38, 46, 55, 65, 75, 85]  # in a horizon of 100


def tchebycheff(point, w):
    return max(point * np.maximum(w, 1e-4 * sum(w)))


def weighted_sum(point, w):
    return point @ np.maximum(w, 1e-4 * sum(w))


def pbi(point, w, theta=3):
    d1 = point @ w / np.linalg.norm(w)
    d2 = np.linalg.norm(point - d1 * w / np.linalg.norm(w))
    return d1 + theta * d2


def along_the_ray(point, w):
    return max(point / np.maximum(w, 1e-4))


SCALARISERS = {"tchebycheff": tchebycheff, "weighted-sum": weighted_sum, "pbi": pbi}


class Judge:
    """Says whether each child replaced only, and enough of, the members of its pool that it beat.

    The ideal point is that of the least violating points seen so far.
    """

    def __init__(self, weights, scalarise, most):
        self.weights, self.scalarise, self.most = weights, scalarise, most
        self.width, self.powers, self.seen = 1, 1, []

    def see(self, f, violation):
        self.seen += zip(violation, f, strict=True)
        least = min(level for level, _ in self.seen)
        self.ideal = np.min([point for level, point in self.seen if level == least], axis=0)

    def rescale(self, step):
        pass

    def merit(self, step, row, slot):
        point = (step.f[row] - self.ideal) / self.width
        bent = np.where(point > 0, abs(point) ** self.powers, point)
        return step.violation[row], self.scalarise(bent, self.weights[slot])

    def check(self, step):
        if not self.seen:
            self.see(step.population.f, step.population.violation)
        self.rescale(step)
        holder, groups = list(range(step.size)), step.offspring.structure.groups
        for child, group in enumerate(step.offspring.pool):
            row = step.size + child
            self.see(step.f[[row]], step.violation[[row]])
            pool = range(step.size) if group < 0 else groups[group]
            beaten = {i for i in pool if self.merit(step, row, i) <= self.merit(step, holder[i], i)}
            slots = step.chosen.slot[step.chosen.child == child]
            assert set(slots) <= beaten
            assert len(set(slots)) == len(slots) == min(self.most, len(beaten))
            for slot in slots:
                holder[slot] = row
        assert step.rows == holder


class RangeJudge(Judge):
    """Once a generation, the unit is from the ideal point to the members' worst."""

    generation = None

    def rescale(self, step):
        if step.generation != self.generation:
            self.generation = step.generation
            of_members = step.population.f.max(axis=0) - self.ideal
            of_all = np.ptp([*step.f, self.ideal], axis=0)
            self.width = np.select([of_members > 0, of_all > 0], [of_members, of_all], self.width)


class PowerJudge(Judge):
    """At each refit, the first front is scaled to [0, 1] and bent towards the unit simplex."""

    def rescale(self, step):
        members = step.population
        front = np.unique(members.f[plain.ranks(members.f, members.violation) == 0], axis=0)
        if step.generation in REFITS and len(front) > front.shape[1]:
            self.width = front.max(axis=0) - self.ideal
            unit = (front - self.ideal) / self.width
            start = np.ones(front.shape[1])
            fit = least_squares(lambda p: (unit**p).sum(axis=1) - 1, start, bounds=(0.1, 10))
            self.powers = fit.x


@streams(objectives=(2, 3))
@pytest.mark.parametrize("name", SCALARISERS)
@pytest.mark.parametrize(("transform", "kind"), [("none", Judge), ("range", RangeJudge)])
def test_replacement_follows_the_papers(stream, name, transform, kind):
    most = 1 + stream.seed % 3
    selection = Decomposition(most, transform, scalariser=name, penalty=3)
    judge = kind(mk.pareto.weights(10, stream.m), SCALARISERS[name], most)
    for step in stream.steps(selection, children=6, generations=[0, 0, 1, 1, 2, 3]):
        judge.check(step)


@streams(objectives=(3,))
@pytest.mark.parametrize("name", SCALARISERS)
def test_a_users_own_weights_need_not_sum_to_one(stream, name):
    weights = np.vstack([np.diag([1e-3, 1, 1e4]), np.random.default_rng(0).uniform(0, 9, (7, 3))])
    selection = Decomposition(99, "none", scalariser=name, penalty=3, weights=weights.tolist())
    assert selection.row_weights.tolist() == weights.tolist()
    judge = Judge(weights, SCALARISERS[name], 99)
    for step in stream.steps(selection, generations=range(3)):
        judge.check(step)


@pytest.mark.parametrize(("transform", "kind"), [("none", Judge), ("range", RangeJudge)])
@pytest.mark.parametrize("m", [2, 3])
def test_a_tie_goes_to_the_child(transform, kind, m):
    rng = np.random.default_rng(m)
    for _ in range(10):
        f = np.vstack([np.zeros(m), np.full(m, 4), rng.integers(5, size=(18, m))])
        judge = kind(mk.pareto.weights(10, m), tchebycheff, 3)
        judge.check(contest(Decomposition(3, transform), f, 10))


@streams(objectives=(2, 3))
def test_the_power_transform_is_refitted_on_its_schedule(stream):
    judge = PowerJudge(mk.pareto.weights(10, stream.m), along_the_ray, 2)
    generations = sorted([0, 9, 12, 14, 30, 64, 84, 99, 150, *REFITS])
    for step in stream.steps(Decomposition(2, "power", 100), children=4, generations=generations):
        judge.check(step)


@pytest.mark.parametrize("powers", [(4, 4), (2, 1 / 3)])
def test_the_power_transform_flattens_a_known_front(powers):
    bent = mk.pareto.weights(21, 2) ** powers  # row i is on weight i's ray once this is undone

    def holders(generation):
        selection = Decomposition(21, "power", horizon=100)
        return contest(selection, np.vstack([bent, bent]), 21, generation=generation).rows

    assert len(set(holders(9))) < 21
    assert holders(10) == list(range(21, 42))


def test_a_front_that_is_flat_in_an_objective_is_not_refitted():
    rng = np.random.default_rng(0)
    t = rng.random(10)
    f = np.vstack([np.column_stack([t, 1 - t, 0 * t]), rng.random((10, 3)) / 2])
    step = contest(Decomposition(2, "power", 100), f, 10, generation=10)
    Judge(mk.pareto.weights(10, 3), along_the_ray, 2).check(step)


@pytest.mark.parametrize("children_differ", [True, False])
def test_where_the_members_agree_the_children_give_the_range(children_differ):
    rng, selection = np.random.default_rng(0), Decomposition(10)
    judge = RangeJudge(mk.pareto.weights(10, 3), tchebycheff, 10)
    f = rng.random((30, 3)) * [1, 50, 1000]
    f[: 10 if children_differ else 30, 2] = 300
    judge.check(contest(selection, f, 10))


def test_the_range_transform_weighs_objectives_by_their_extent():
    f = [[1000, 0], [500, 0.5], [0, 1], [400, 0.9]]
    assert 1 in kept(Decomposition(3, "range"), f, 3) - kept(Decomposition(3, "none"), f, 3)


def test_a_weight_of_zero_counts_as_a_ten_thousandth():
    """Under the weight (0, 1), the member scores max(0.0001 x 1, 0)."""
    for f2, holder in ((0.9e-4, 2), (1.1e-4, 0)):
        step = contest(Decomposition(2, "none"), [[1, 0], [0, 1], [0.5, f2]], 2)
        assert step.rows[0] == holder


def test_every_pair_of_beaten_members_is_equally_likely_to_be_replaced():
    f = [[1, 1]] * 4 + [[0, 0]]
    pairs = Counter(frozenset(kept(Decomposition(), f, 4, seed=seed)) for seed in range(600))
    assert list(pairs.values()) == pytest.approx([100] * 6, abs=37)  # 4 sd


def test_children_without_a_structure_meet_everyone():
    population = make_population(6)
    offspring = make_offspring(population, f=[[-1, -1]], pool=[0]).changed(structure=None)
    chosen = Decomposition(6).select(population, offspring, make_context())
    assert Step(population, offspring, 0, chosen).rows == [6] * 6


def test_one_selection_serves_other_sizes_and_objectives_in_turn():
    selection, rng = Decomposition(), np.random.default_rng(0)
    for size, children, m in ((6, 2, 2), (10, 20, 3), (4, 30, 3)):
        step = contest(selection, rng.random((size + children, m)) * size, size)
        RangeJudge(mk.pareto.weights(size, m), tchebycheff, 2).check(step)


@pytest.mark.parametrize(
    ("changes", "message"),
    [({"pool": [2]}, "pools"), ({"structure": make_structure(9)}, "mated among 9 rows")],
)
def test_pools_that_are_not_of_these_members_are_refused(changes, message):
    population = make_population(6)
    offspring = make_offspring(population, 1, structure=make_structure(6, 2)).changed(**changes)
    with pytest.raises(mk.ComponentError, match=message):
        Decomposition().select(population, offspring, make_context())


def test_the_power_transform_needs_tchebycheff():
    with pytest.raises(mk.InputError, match="made for 'tchebycheff'"):
        Decomposition(transform="power", scalariser="pbi")
