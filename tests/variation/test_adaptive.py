import numpy as np
import pytest

import moea_kit as mk
from moea_kit.testing import make_context, make_offspring, make_population, make_structure
from moea_kit.variation import Adaptive

from support import problem, run


class Step:
    def __init__(self, size):
        self.size = size

    def vary(self, population, structure, targets, context):
        return mk.Offspring(np.minimum(population.x[targets] + self.size, 1), targets)


def test_shares_follow_squared_credit_above_the_floor():
    population, context = make_population(x=np.zeros((60, 1))), make_context(1)
    mix = Adaptive([Step(0.1), Step(0.2), Step(0.9)], floor=0.1)
    made = mix.vary(population, make_structure(60), np.arange(60), context)
    offspring = make_offspring(population, x=made.x, parent=made.parent)
    admitted = np.flatnonzero(made.x[:, 0] < 0.5)
    mix.observe(population, mk.Replacements(admitted, admitted), offspring, context)
    assert list(mix.diagnostics().values()) == pytest.approx([0.1 + 0.14, 0.1 + 0.56, 0.1])


def test_an_inner_variation_observes_its_own_children_only():
    seen = []

    class Watches(Step):
        def vary(self, *arguments):
            self.made = super().vary(*arguments)
            return self.made

        def observe(self, population, replacements, offspring, context):
            assert (offspring.x == self.made.x[offspring.index]).all()
            seen.extend(offspring.x[replacements.child])

    mix = {"use": "adaptive", "variations": ["de", Watches(0.01)]}
    result = run(problem(), overrides={"variation": mix}, history=True)
    assert seen
    assert [sum(past.diagnostics.values()) for past in result.history] == pytest.approx([1] * 6)
