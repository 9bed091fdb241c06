"""What a component may do beyond its protocol, through any wrapper."""

from dataclasses import dataclass

import numpy as np
import pytest

import moea_kit as mk
from moea_kit.testing import make_offspring, make_population

from support import assert_same, bowls, problem, run


@dataclass
class Passes:
    """A user's wrapper, which knows of no hook."""

    variation: mk.Variation

    def vary(self, *arguments):
        return self.variation.vary(*arguments)


@dataclass
class Defers:
    selection: mk.Selection

    def select(self, *arguments):
        return self.selection.select(*arguments)


@dataclass
class Alternates:
    even: mk.Variation
    odd: mk.Variation

    def vary(self, population, structure, targets, context):
        first = self.even.vary(population, structure, targets[::2], context)
        return first.join(self.odd.vary(population, structure, targets[1::2], context))


class Tagging(mk.variation.DE):
    """Checks that it is told of its own children, and that their data follows them."""

    observed = 0

    def vary(self, *arguments):
        self.made = super().vary(*arguments)
        return self.made.changed(data={"copy": self.made.x})

    def observe(self, population, replacements, offspring, context):
        assert (self.made.x[offspring.index] == offspring.x).all()
        tagged = ~np.isnan(population.data["copy"][:, 0])
        assert (population.data["copy"] == population.x)[tagged].all()
        self.observed += len(offspring)

    def diagnostics(self):
        return {"observed": self.observed}


def mix(*variations):
    return {"use": "adaptive", "variations": list(variations)}


@pytest.mark.parametrize(
    "variation",
    [
        Tagging,
        {"use": Passes, "variation": {"use": Passes, "variation": Tagging}},
        mix(Tagging, mix(Tagging, {"use": Passes, "variation": Tagging})),
        {"use": Alternates, "even": Tagging, "odd": mix(Tagging, Tagging)},
    ],
)
def test_each_part_observes_its_own_children_even_when_some_fail(variation):
    task = problem(lambda x: None if 0.3 < x[0] < 0.4 else bowls(x))
    with pytest.warns(mk.RunWarning, match="failed"):
        result = run(task, overrides={"variation": variation}, initial=np.eye(12, 3), generations=9)
    counts = [value for name, value in result.diagnostics.items() if name.startswith("observed")]
    assert sum(counts) == 9 * 12 - result.failures


@pytest.mark.parametrize("inner", ["adaptive", "swarm"])
def test_a_wrapped_variation_gives_the_run_of_the_bare_one(inner):
    bare = run("zdt1", "smpso", overrides={"variation": inner})
    wrapped = run("zdt1", "smpso", overrides={"variation": {"use": Passes, "variation": inner}})
    assert_same(wrapped, bare)
    assert wrapped.diagnostics == bare.diagnostics


def test_rows_follow_weights_through_wrappers_that_keep_them_so():
    for wrapper in (Defers, "epsilon-constraint"):
        keys = {"selection": {"use": wrapper, "selection": "decomposition"}}
        bare = run("zdt1", "moead-de", overrides={"selection.transform": "range"})
        assert_same(run("zdt1", "moead-de", overrides=keys), bare)
    for selection in (
        {"use": Defers, "selection": "crowding"},
        {"use": "by-objectives", "few": "decomposition"},
    ):
        with pytest.raises(mk.InputError, match="would mean nothing"):
            mk.load_recipe("moead-de", {"selection": selection})


def test_a_component_supplies_the_result():
    class First(mk.variation.DE):
        def supply_result(self, population):
            return population.take([0])

    result = run(problem(), overrides={"variation": mix(First)})
    assert result.x.tolist() == result.population.x[:1].tolist()


@pytest.mark.parametrize("recipe", ["ocea", "nsga2", "auto", "smea", "rm-meda"])
def test_a_selection_keeps_fewer_members_and_leaves_a_fitness(recipe):
    class Front:
        def select(self, population, offspring, context):
            pool = population.join(offspring)
            if "fitness" in population.data:
                assert (population.data["fitness"] == population.f.sum(axis=1)).all()
            rows = mk.pareto.front(pool.f)[: 3 + context.generation % 4]
            data = {"fitness": pool.f.sum(axis=1)}
            return mk.Replacements.from_survivors(rows, len(population), data=data)

    result = run(problem(), recipe, overrides={"selection": Front})
    assert len(result.population) <= 6 and result.evaluations == 72


def test_rows_are_taken_and_changed_with_all_that_they_hold():
    population = make_population(
        f=[[1, 2], [3, 4], [5, 6]], g=[[-1], [2], [0]], data={"age": [7, 8, 9]}
    )
    part = population.take([2, 1])
    assert (part.f[:, 0].tolist(), part.violation.tolist()) == ([5, 3], [0, 2])
    assert part.data["age"].tolist() == [9, 8] and not part.f.flags.writeable
    assert population.changed(g=[[1], [1], [-1]]).violation.tolist() == [1, 1, 0]
    children = make_offspring(population, 4, data={"age": [0, 1, 2, 3]}).take([False, True] * 2)
    assert children.index.tolist() == children.data["age"].tolist() == [1, 3]
    for wrong in (
        lambda: population.take([3]),
        lambda: population.take([-1]),
        lambda: population.changed(f=[[1, 2]]),
        lambda: children.changed(data={"age": [1]}),
        lambda: children.changed(fitness=[1, 2]),
    ):
        with pytest.raises(mk.ComponentError):
            wrong()
