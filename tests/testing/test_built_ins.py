"""Every built-in component and problem passes the checks that users are given."""

import pytest

import moea_kit as mk
from moea_kit import testing

from support import HASTY, LEARNERS, RECIPES, SELECTIONS, VARIATIONS, problem

BUILT_IN = [(testing.check_learner, name) for name in LEARNERS]
BUILT_IN += [(testing.check_variation, name) for name in VARIATIONS[:-1]]
BUILT_IN += [(testing.check_selection, name) for name in SELECTIONS]
BUILT_IN += [(testing.check_problem, name) for name in mk._recipes.registry.BUILT_IN["problem"]]
BUILT_IN += [
    (getattr(testing, f"check_{role}"), name)
    for role in ("sampling", "mating", "crossover", "repair", "mutation")
    for name in mk._recipes.registry.BUILT_IN[role]
]
BUILT_IN += [
    (testing.check_selection, {"use": "one-to-one", "tie": "child"}),
    (testing.check_selection, {"use": "indicator", "indicator": "hypervolume"}),
    (testing.check_selection, {"use": "decomposition", "scalariser": "pbi"}),
    (testing.check_selection, {"use": "decomposition", "scalariser": "weighted-sum"}),
    (testing.check_variation, {"use": "sbx", "crossover": "none", "mutation": "none"}),
    (testing.check_variation, {"use": "de", "crossover": "uniform", "mutation": "gaussian"}),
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


@pytest.mark.parametrize("recipe", RECIPES)
def test_every_recipe_conforms(recipe):
    overrides = {"population": 12} | (HASTY if recipe == "frugal" else {})
    assert testing.check_recipe(recipe, overrides) is None
