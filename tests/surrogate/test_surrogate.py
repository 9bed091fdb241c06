"""The variation, with stand-ins that show what its models are given and what its search sees."""

from typing import NamedTuple

import numpy as np
import pytest

import moea_kit as mk
from moea_kit.surrogate import Surrogate, _infill, _surrogate
from moea_kit.testing import make_context, make_population, make_structure


class Fit(NamedTuple):
    x: list
    y: list
    evaluations: int
    noise: list


@pytest.fixture
def fits(monkeypatch):
    """Each fit so far. A model predicts a straight line through its samples, with an sd of 1."""
    fits = []

    class Line:
        def __init__(self, kind, settings):
            pass

        def fit(self, x, y, evaluations, rng, noise):
            fits.append(Fit(x[:, 0].tolist(), y.tolist(), evaluations, noise.tolist()))
            self.line = np.linalg.lstsq(np.column_stack([x, np.ones(len(x))]), y)[0]

        def predict(self, x, optimism):
            return np.column_stack([x, np.ones(len(x))]) @ self.line - optimism

    monkeypatch.setattr(_surrogate, "Model", Line)
    return fits


class Watcher:
    """A search that draws uniform children, and keeps what it is shown."""

    def __init__(self):
        self.populations, self.children, self.sizes = [], [], []

    def vary(self, population, structure, targets, context):
        self.populations.append(population)
        self.sizes.append(context.size)
        x = context.rng.uniform(context.lower, context.upper, (len(targets), 1))
        return mk.Offspring(x, targets)

    def observe(self, population, replacements, offspring, context):
        self.children.append(offspring)


def points(x, **others):
    """On 0 <= x <= 8, with f = (x, 8 - x) unless it is given."""
    x = np.reshape(x, (-1, 1))
    return make_population(x=x, **{"f": np.hstack([x, 8 - x])} | others)


def watched(**settings):
    return Surrogate(Watcher(), **{"generations": 1} | settings)


def vary(surrogate, population, count=2, context=None):
    context = context or make_context(1, upper=8)
    structure = make_structure(len(population), 1)
    return surrogate.vary(population, structure, np.zeros(count, int), context)


def tell(surrogate, population, children, rows=slice(None)):
    evaluated = children.changed(f=points(children.x).f).take(rows)
    surrogate.observe(population, mk.Replacements([], []), evaluated, make_context(1, upper=8))


def test_each_objective_and_constraint_is_fitted_on_the_distinct_scaled_samples(fits):
    vary(watched(), points([6, 2, 6], g=[[1], [-1], [1]]))
    x = [0.75, 0.25]
    assert fits == [(x, y, 3, [0, 0]) for y in ([6, 2], [2, 6], [1, -1])]


def test_all_starting_points_and_all_evaluated_children_are_samples(fits):
    surrogate, population = watched(), points([2])
    surrogate.observe_start(points([2, 4, 6]), make_context(1, upper=8))
    children = vary(surrogate, population, 3)
    tell(surrogate, population, children, rows=[0, 2])
    vary(surrogate, population)
    assert fits[-2].y == [2, 4, 6, *children.x[[0, 2], 0]]
    assert fits[-2].evaluations == 5


@pytest.mark.parametrize(
    ("memory", "kept"),
    [(8, [3, 0, 6, 1, 2, 7, 4, 5]), (5, [0, 1, 2, 4, 5]), (4, [0, 1, 4, 5]), (1, [0])],
)
def test_half_of_the_memory_is_for_the_best_and_half_for_the_latest(fits, memory, kept):
    x = [3, 0, 6, 1, 2, 7, 4, 5]
    vary(watched(memory=memory), points(x, f=np.column_stack([x, x])))
    assert fits[0].y == kept


def test_the_best_of_one_front_are_its_least_crowded(fits):
    vary(watched(memory=5), points([0, 4, 8, 1, 7, 0.5, 7.5]))
    assert fits[0].y == [0, 4, 8, 0.5, 7.5]


def test_beyond_12_constraints_only_the_largest_is_modelled(fits):
    g = np.array([np.arange(13), -np.arange(1, 14)])
    vary(watched(), points([2, 6], g=g))
    assert [fit.y for fit in fits[2:]] == [[12, -1]]
    fits.clear()
    vary(watched(), points([2, 6], g=g[:, :12]))
    assert [fit.y for fit in fits[2:]] == g.T[:12].tolist()


@pytest.mark.parametrize("g", [None, np.full((2, 3), np.nan)])
def test_the_violation_is_modelled_if_no_constraint_has_a_value(fits, g):
    vary(watched(), points([2, 6], violation=[0, 3], g=g))
    assert [fit.y for fit in fits[2:]] == [[0, 3]]


def test_constraints_are_modelled_as_soon_as_one_sample_has_them(fits, monkeypatch):
    monkeypatch.setattr(np.linalg, "lstsq", lambda a, y: [np.zeros(2)])
    vary(watched(), points([2, 6], violation=[1, 3], g=[[np.nan, np.nan], [3, -1]]))
    assert [fit.y[1] for fit in fits[2:]] == [3, -1]


def test_steps_alternate_between_the_mean_and_the_lower_confidence_bound(fits):
    surrogate, population = watched(optimism=3), points([2, 6])
    for optimism in (0, 3, 0, 3):
        tell(surrogate, population, vary(surrogate, population))
        for seen in (surrogate.variation.populations[-1], surrogate.variation.children[-1]):
            np.testing.assert_allclose(seen.f, points(seen.x).f - optimism, atol=1e-9)


def optimism_of(surrogate):
    seen = surrogate.variation.populations[-1]
    return round((points(seen.x).f - seen.f).mean(), 6)


@pytest.mark.parametrize("count", range(4, 10))
@pytest.mark.parametrize(("failed", "pending"), [(0, 0), (1, 0), (0, 1), (1, 1)])
def test_a_warm_start_takes_the_step_that_is_due(fits, count, failed, pending):
    """Two points a step, so the steps after 4, 5, 8 and 9 points explore."""
    surrogate, context = watched(optimism=3), make_context(1, upper=8)
    population = points(np.linspace(1, 7, count - failed - pending))
    surrogate.observe_start(population, context)
    surrogate.observe_failed_start(np.zeros((failed, 1)), context)
    surrogate.observe_pending(np.full((pending, 1), 8.0), np.zeros((0, 1)), context)
    vary(surrogate, population)
    assert optimism_of(surrogate) == (3 if count in (4, 5, 8, 9) else 0)


def test_steps_alternate_when_more_points_fail_than_are_remembered(fits):
    surrogate, population = watched(optimism=3, memory=2), points([2, 6])
    for optimism in (0, 3, 0, 3):
        vary(surrogate, population)
        assert optimism_of(surrogate) == optimism


def test_a_samples_noise_is_the_pooled_variance_over_its_readings(fits):
    variance = [[1, 10, 8], [4, 40, np.nan], [np.nan] * 3]
    data = {"readings": [2.0, 3.0, 1.0], "variance": variance}
    surrogate, population = watched(), points([2, 4, 6], g=[[1], [0], [-1]])
    surrogate.observe_start(population.changed(data=data), make_context(1, upper=8))
    surrogate.observe_added(points([7], g=[[-2]]), make_context(1, upper=8))
    vary(surrogate, population)
    pooled = [(1 + 2 * 4) / 3, (10 + 2 * 40) / 3, 8]
    np.testing.assert_allclose([fit.noise for fit in fits], np.outer(pooled, [1 / 2, 1 / 3, 1, 1]))


def test_the_largest_of_many_constraints_has_its_own_noise(fits):
    data = {"readings": [2.0, 1.0], "variance": [np.arange(15), [np.nan] * 15]}
    vary(watched(), points([2, 6], g=[np.arange(13), -np.arange(13)]).changed(data=data))
    assert fits[2].noise == [14 / 2, 2]


def test_a_sample_outside_the_bounds_is_for_the_models_alone(fits, monkeypatch):
    fronts = []

    def improvement(f, front):
        fronts.append(len(front))
        return np.zeros(len(f))

    monkeypatch.setattr(_infill, "improvement", improvement)
    surrogate, context = watched(), make_context(1, upper=8)
    surrogate.observe_start(points([-4, 2, 6]), context)
    surrogate.observe_added(points([12]), context)
    vary(surrogate, points([2, 6]), 1)
    assert fits[0].x == [-0.5, 0.25, 0.75, 1.5] and len(fits) == 2
    assert fronts == [2]
    start = surrogate.variation.populations[0].x
    assert len(start) == 80 and ((start >= 0) & (start <= 8)).all()


def test_every_sample_may_be_outside_the_bounds(fits):
    x = vary(watched(), points([-4, 12])).x
    assert ((x >= 0) & (x <= 8)).all()


def test_samples_outside_the_bounds_are_not_kept_as_the_best(fits):
    x = [-1, -2, 3, 5, 6]
    vary(watched(memory=2), points(x, f=np.column_stack([x, x])))
    assert fits[0].y == [3, 6]


def test_a_sample_between_two_steps_starts_the_search_on_one(fits):
    surrogate = watched()
    vary(surrogate, points([2.5, 6]), context=make_context(1, upper=8).changed(integer=True))
    assert fits[0].y == [2.5, 6] and (surrogate.variation.populations[0].x % 1 == 0).all()


def test_the_predicted_violation_sums_the_positive_constraints(fits):
    surrogate = watched()
    vary(surrogate, points([2, 6], g=[[-1, -3], [3, 1]]))  # x - 3 and x - 5
    (seen,) = surrogate.variation.populations
    expected = [max(x - 3, 0) + max(x - 5, 0) for x in seen.x[:, 0]]
    np.testing.assert_allclose(seen.violation, expected, atol=1e-9)


def assert_avoids(seen, samples, failures):
    for x, violation in zip(seen.x[:, 0], seen.violation, strict=True):
        to_sample = min(abs(x - other) for other in samples) / 8
        to_failure = min(abs(x - other) for other in failures) / 8
        assert violation == pytest.approx(max(0, 2 * to_sample - to_failure), abs=1e-9)
    assert seen.violation.any()


def test_a_child_that_does_not_come_back_makes_its_surroundings_infeasible(fits):
    surrogate, population = watched(), points([2, 6])
    children = vary(surrogate, population, 3)
    tell(surrogate, population, children, rows=[2])
    vary(surrogate, population)
    *failures, evaluated = children.x[:, 0]
    assert_avoids(surrogate.variation.populations[-1], [2, 6, evaluated], failures)


def test_only_the_latest_failures_are_remembered(fits):
    surrogate, population = watched(memory=2), points([2, 6])
    failures = vary(surrogate, population, 5).x[:, 0]
    vary(surrogate, population)
    assert_avoids(surrogate.variation.populations[-1], [2, 6], failures[-2:])


@pytest.mark.parametrize(("batch", "size"), [(4, 80), (45, 90)])
def test_the_search_has_80_members_or_twice_the_batch(fits, batch, size):
    surrogate = watched(generations=3)
    assert len(np.unique(vary(surrogate, points([2, 6]), batch).x)) == batch
    search = surrogate.variation
    assert [len(population) for population in search.populations] == search.sizes == [size] * 3
    assert len(search.children) == 3


def test_the_search_starts_from_the_40_best_samples_and_40_new_points(fits):
    surrogate, x = watched(), np.linspace(8, 0, 60)
    vary(surrogate, points(x, f=np.column_stack([x, x])))
    start = surrogate.variation.populations[0].x[:, 0]
    assert sorted(start[np.isin(start, x)]) == sorted(x)[:40]


def test_the_search_finds_the_models_optimum(fits):
    x = vary(watched(generations=20), points([2, 6], f=[[2, 2], [6, 6]]), 1).x
    assert x.item() < 0.05  # the best of 1,640 uniform points misses this once in 29,000 times


def test_integers_are_whole_throughout_the_search(fits):
    surrogate = watched(generations=2)
    vary(surrogate, points([2, 6]), context=make_context(1, upper=8).changed(integer=True))
    for seen in surrogate.variation.populations + surrogate.variation.children:
        assert (seen.x % 1 == 0).all()


def test_a_childs_parent_is_the_nearest_member(fits):
    children = vary(watched(), points([2, 6]), 6)
    assert children.parent.tolist() == [0 if x < 4 else 1 for x in children.x[:, 0]]


def test_predictions_never_reach_the_result():
    search, population = Watcher(), points([2, 6])
    search.supply_result = lambda population: points([0])
    (supply,) = mk.hooks.find(Surrogate(search), "supply_result")
    assert supply(population) is population


def test_it_starts_afresh_on_a_problem_with_other_variables(fits):
    surrogate = watched()
    surrogate.observe_start(make_population(n_variables=3), make_context(3))
    vary(surrogate, points([2, 6]))
    assert fits[0].y == [2, 6]


def test_misuse_is_named():
    with pytest.raises(mk.InputError, match="optimism"):
        Surrogate(optimism=-1)
    with pytest.raises(mk.ComponentError, match="the same variables"):
        vary(watched(), points([2, 6]), context=make_context(2))
    with pytest.raises(mk.ComponentError, match="call `vary` first"):
        tell(watched(), points([2]), mk.Offspring([[1]], [0]))


def test_the_default_search_adapts_between_de_and_sbx():
    search = mk.load_recipe("frugal")["variation"]["variation"]
    de, sbx = search["variations"]
    assert (search["use"], de["use"], sbx["use"]) == ("adaptive", "de", "sbx")
    assert (de["f"], de["cr"], sbx["eta"]) == ([0.3, 1], [0.1, 1], 10)
