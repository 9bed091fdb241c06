"""In an asynchronous run, a variation learns from children however late they come."""

import numpy as np
import pytest

import moea_kit as mk

from support import bowls, problem
from threads import at_once, uneven


def test_the_first_population_has_not_failed_while_its_last_point_is_pending():
    recipe = {"overrides": {"population": 2}, "seed": 1}
    optimizer = mk.Optimizer(problem(), "nsga2", **recipe)
    optimizer.ask(count=1)
    optimizer.tell([None])
    optimizer.ask(count=1)
    optimizer._run.search.check_first_points()
    assert len(optimizer.pending) == 1


class Marking:
    """It notes each batch in an attribute, as a self-adaptive operator does."""

    def __init__(self):
        self.observed = 0

    def vary(self, population, structure, targets, context):
        self.last = context.rng.random((len(targets), 3))
        return mk.Offspring(self.last, targets)

    def observe(self, population, replacements, offspring, context):
        np.testing.assert_array_equal(self.last[offspring.index], offspring.x)
        self.observed += len(offspring)

    def diagnostics(self):
        return {f"observed {id(self)}": self.observed}


class Halves:
    """A wrapper with no `observe`."""

    def __init__(self):
        self.first, self.second = Marking(), Marking()

    def vary(self, population, structure, targets, context):
        parts = zip((self.first, self.second), np.array_split(targets, 2), strict=True)
        one, *other = (p.vary(population, structure, t, context) for p, t in parts if len(t))
        return one.join(*other)


@pytest.mark.parametrize("batch", [1, 4, 12])
@pytest.mark.parametrize(
    "variation", [Marking, Halves, {"use": "adaptive", "variations": [Marking, Halves]}]
)
def test_an_operator_observes_every_child_with_its_notes_on_that_batch(variation, batch):
    keys = {"variation": variation, "batch": batch}
    start = np.random.default_rng(0).random((12, 3))
    options = {"overrides": keys, "initial": (start, bowls(start)), "evaluations": 90}
    diagnostics = at_once(problem(uneven([])), "nsga2", 9, **options).diagnostics
    assert sum(count for name, count in diagnostics.items() if "observed" in name) == 90
