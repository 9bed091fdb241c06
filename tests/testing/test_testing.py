import random

import numpy as np
import pytest

import moea_kit as mk
from moea_kit import testing

from support import LEARNERS, SELECTIONS, VARIATIONS, bowls, problem, write

BUILT_IN = [(testing.check_learner, name) for name in LEARNERS]
BUILT_IN += [(testing.check_variation, name) for name in VARIATIONS[:-1]]
BUILT_IN += [(testing.check_selection, name) for name in SELECTIONS]
BUILT_IN += [(testing.check_problem, name) for name in mk._recipes.registry.BUILT_IN["problem"]]
BUILT_IN += [
    (testing.check_variation, {"use": "surrogate", "generations": 1, "memory": 12}),
    (testing.check_problem, problem(constraints=lambda x: x[0])),
    (testing.check_selection, {"use": "crowding", "removal": "repeated"}),
    (testing.check_selection, {"use": "niches", "selection": "decomposition"}),
    (testing.check_selection, {"use": "decomposition", "transform": "power", "horizon": 3}),
    (testing.check_variation, mk.variation.Manifold(repair="midpoint")),
]


@pytest.mark.parametrize(("check", "component"), BUILT_IN)
def test_every_built_in_conforms(check, component):
    assert check(component) is None


def in_place(x, context):
    context.lower[0] = 0


def reassigns(x, context):
    context.upper = context.upper + 1
    return x


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda x, c: x + 1, "outside the bounds.*clip"),
        (lambda x, c: x[:, :1], "children of shape"),
        (lambda x, c: x + 0 * np.random.rand(), "global random generator"),  # noqa: NPY002
        (lambda x, c: x + 0 * random.random(), "global random generator"),
        (lambda x, c: np.random.default_rng().uniform(c.lower, x), "same seed gave two results"),
        (lambda x, c: x + 0 / (c.upper - c.lower), "a variable has equal bounds"),
        (in_place, "copy an array"),
        (reassigns, "changed its inputs"),
    ],
)
def test_a_faulty_variation_is_told_what_to_fix(change, message):
    class Faulty:
        def vary(self, population, structure, targets, context):
            return mk.Offspring(change(population.x[targets], context), targets)

    with pytest.raises(AssertionError, match=message):
        testing.check_variation(Faulty)


def test_faulty_learners_and_selections():
    class Short(mk.learners.BatchLearner):
        def labels(self, population, context):
            return np.zeros(len(population) - 1)

    class Overruns:
        def select(self, population, offspring, context):
            return mk.Replacements([len(population)], [0])

    with pytest.raises(AssertionError, match="give every row a group"):
        testing.check_learner(Short())
    with pytest.raises(AssertionError, match=r"slots in 0\.\.11"):
        testing.check_selection(Overruns())
    with pytest.raises(AssertionError, match="is not a learner, which has start and update"):
        testing.check_learner(Overruns())


@pytest.mark.parametrize(
    ("function", "message"),
    [
        (lambda x: bowls(x).T, "shape"),
        (lambda x: bowls(x) + x.mean(), "each row on its own"),
        (lambda x: bowls(x) * np.nan, "at every point"),
    ],
)
def test_a_faulty_problem_is_told_what_to_fix(function, message):
    with pytest.raises(AssertionError, match=message):
        testing.check_problem(problem(function, vectorized=True))


def test_an_observe_that_goes_by_order_and_not_by_index():
    class Adapts:
        scale = 0.5

        def vary(self, population, structure, targets, context):
            self.steps = context.rng.random(len(targets)) * self.scale
            x = context.lower + self.steps[:, None] * (population.x[targets] - context.lower)
            return mk.Offspring(x, targets)

        def observe(self, population, replacements, offspring, context):
            if len(replacements):
                self.scale = self.steps[self.rows(offspring)[replacements.child]].mean()

        def rows(self, offspring):
            return offspring.index

    class Careless(Adapts):
        def rows(self, offspring):
            return np.arange(len(offspring))

    testing.check_variation(Adapts)
    with pytest.raises(AssertionError, match=r"offspring\.index"):
        testing.check_variation(Careless)


@pytest.mark.parametrize(
    ("key", "habit"),
    [(lambda pool: pool.violation * 99 - pool.f.sum(axis=1), "keeps dominated"),
     (lambda pool: pool.f.sum(axis=1), "ignores violation")],
)  # fmt: skip
def test_a_selection_with_an_odd_habit_draws_a_warning(key, habit):
    class Odd:
        def select(self, population, offspring, context):
            order = key(population.join(offspring)).argsort(kind="stable")
            return mk.Replacements.from_survivors(order[: len(population)])

    with pytest.warns(mk.RunWarning, match=habit):
        testing.check_selection(Odd)


def test_an_import_that_draws_is_not_the_components_fault(monkeypatch, tmp_path):
    monkeypatch.syspath_prepend(tmp_path)
    write("heavy.py", "import random\nSEED = random.random()")

    class Lazy(mk.variation.DE):
        def vary(self, *arguments):
            __import__("heavy")
            return super().vary(*arguments)

    assert testing.check_variation(Lazy) is None
