"""Whatever a component passes to a public method, it gets an answer or a ComponentError.

`conftest.py` has the kernels check their indices, so an overrun would be an IndexError here.
"""

import warnings
from contextlib import suppress

import numba
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import moea_kit as mk
from moea_kit import variation
from moea_kit._recipes.component import resolve
from moea_kit.testing import make_context, make_offspring, make_population, make_structure

from support import LEARNERS, SELECTIONS, VARIATIONS, problem, run

SEEDS = st.integers(0, 10**6)
REFUSED = (mk.ComponentError, mk.InputError)


class Careless:
    """Draws arguments of which most are right, so that a call gets past the first check."""

    def __init__(self, seed):
        self.rng = np.random.default_rng(seed)

    def usually(self, right, *wrong):
        return right if self.rng.random() < 0.85 else wrong[self.rng.integers(len(wrong))]

    def rows(self, count, limit):
        rows = self.rng.integers(max(limit, 1), size=count)
        rows[-1:] = self.usually(rows[-1:], limit, -2, 10**9)
        return rows

    def f(self, count):
        f = self.rng.random((count, self.usually(2, 1, 3, 4)))
        f[-1:, -1] = self.usually(0.5, np.nan, np.inf)
        return f

    def population(self):
        size = self.usually(8, 1, 4, 13)
        return make_population(f=self.f(size), n_variables=self.usually(3, 1, 5))

    def structure(self):
        return make_structure(self.usually(8, 3, 20), 3)

    def context(self):
        return make_context(self.usually(3, 1, 5), size=self.usually(None, 1, 4, 30))

    def offspring(self):
        count = self.usually(5, 0, 1, 20)
        x = self.rng.random((count, self.usually(3, 1, 5)))
        made = mk.Offspring(x, self.rows(count, 8), self.rows(count, 4) - 1)
        values = {"f": self.f(count), "structure": self.structure(), "index": self.rows(count, 5)}
        return self.usually(made.changed(**values), made)

    def update(self):
        pairs = mk.Replacements(self.rows(3, 8), self.rows(3, 5))
        return self.population(), pairs, self.offspring(), self.context()


def built(role, name):
    return resolve(role, name, role).build()


def test_the_kernels_check_their_indices_here():
    assert numba.config.BOUNDSCHECK
    with pytest.raises(IndexError):
        mk._core.values.kernels.all_finite(np.zeros((3, 2)), np.zeros(1))


@pytest.mark.parametrize("name", SELECTIONS)
@given(seed=SEEDS)
@settings(max_examples=40)
def test_selections(name, seed):
    draw, selection = Careless(seed), built("selection", name)
    for _ in range(4):
        population, offspring = draw.population(), draw.offspring()
        with suppress(*REFUSED):
            chosen = selection.select(population, offspring, draw.context())
            assert offspring.f.shape[1] == population.f.shape[1]
            assert chosen.survivors(len(population)).max() < len(population) + len(offspring)


@pytest.mark.parametrize("name", LEARNERS)
@given(seed=SEEDS)
@settings(max_examples=25)
def test_learners(name, seed):
    draw, learner = Careless(seed), built("learner", name)
    for step in range(4):
        arguments = draw.update()
        with suppress(*REFUSED):
            if draw.usually(step, not step):
                assert isinstance(learner.update(*arguments), mk.Structure)
            else:
                assert len(learner.start(arguments[0], arguments[3]).home) == len(arguments[0])


@pytest.mark.parametrize(
    "name",
    [
        *VARIATIONS[:-1],
        {"use": "surrogate", "generations": 1, "model": "sklearn.linear_model:Ridge"},
        {"use": "de", "mating": "tournament", "crossover": "uniform", "mutation": "gaussian"},
        {"use": "sbx", "mating": "restricted", "crossover": "de", "repair": "midpoint"},
    ],
    ids=str,
)
@given(seed=SEEDS)
@settings(max_examples=30)
def test_variations(name, seed):
    draw, operator = Careless(seed), built("variation", name)
    observe = mk.hooks.observer(operator)
    for _ in range(3):
        with suppress(*REFUSED):
            made = operator.vary(
                draw.population(), draw.structure(), draw.rows(5, 8), draw.context()
            )
            assert len(made) == 5
        with suppress(*REFUSED):
            if observe:
                observe(*draw.update())


@given(seed=SEEDS)
def test_operators_values_and_pareto(seed):
    draw = Careless(seed)
    a, b, context = draw.population(), draw.population(), draw.context()
    calls = [
        lambda: variation.sbx_crossover(a.x, b.x, context),
        lambda: variation.de_crossover(a.x, b.x, a.x, context, f=draw.rng.random(8), cr=0.5),
        lambda: variation.polynomial_mutation(a.x, context, rate=draw.usually(0.5, 7, -1)),
        lambda: variation.tournament(a, draw.usually(5, -1, 0), context, fitness=b.f[:, 0]),
        lambda: variation.tournament(a, 5, context),
        lambda: variation.restricted_mating(
            draw.structure(),
            draw.rows(5, 8),
            context,
            beta=0.5,
            distinct=True,
            mates=draw.usually(2, -1, 0, 30),
        ),
        lambda: a.replace(*draw.update()[1:3]),
        lambda: a.take(draw.rows(3, 8)).join(b),
        lambda: mk.Structure([draw.rows(3, 8), draw.rows(2, 8)], draw.rows(8, 2)),
        lambda: mk.Replacements.from_survivors(draw.rows(4, 30), draw.usually(4, 0, 9)),
        lambda: mk.pareto.ranks(a.f, b.violation),
        lambda: mk.pareto.front(a.f, b.violation),
        lambda: mk.pareto.thin(a.f, draw.usually(3, 0, -1, 99)),
        lambda: mk.pareto.contributions(a.f, b.f[0] + 1),
        lambda: mk.pareto.improvements(a.f, b.f, [2, 2]),
    ]
    for call in calls:
        with suppress(*REFUSED), warnings.catch_warnings(action="ignore"):
            assert call() is not None


def test_the_calls_that_would_overrun():
    population, context = make_population(), make_context()
    children = make_offspring(population, structure=make_structure())
    with pytest.raises(mk.ComponentError, match="mated among 12 rows"):
        mk.selection.Decomposition().select(population.take(slice(6)), children, context)
    with pytest.raises(mk.ComponentError, match="not groups of their structure"):
        mk.selection.Decomposition().select(population, children.changed(pool=[3] * 12), context)
    learner = mk.learners.OnlineAddC()
    learner.start(population, context)
    with pytest.raises(mk.ComponentError, match=r"slots \[12\]"):
        learner.update(population, mk.Replacements([12], [0]), children, context)
    for name in SELECTIONS:
        with pytest.raises(mk.ComponentError):
            built("selection", name).select(
                population, children.changed(f=np.ones((12, 3))), context
            )


def test_one_survivor_too_many_names_both_counts():
    class Greedy:
        def select(self, population, offspring, context):
            return mk.Replacements.from_survivors(np.arange(len(population) + 1))

    with pytest.raises(mk.ComponentError, match="13 rows for a population of 12") as caught:
        run(problem(), overrides={"selection": Greedy})
    assert len(caught.value.result.f)
