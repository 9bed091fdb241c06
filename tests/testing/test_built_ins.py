"""Every built-in component and problem passes the checks that users are given."""

import pytest

import moea_kit as mk
from moea_kit import testing

from support import HASTY, LEARNERS, SELECTIONS, VARIATIONS, each_recipe, problem, system

DISCRETE = {"order": "crossover", "pmx": "crossover"}
DISCRETE |= dict.fromkeys(
    ["inversion", "swap", "insertion", "flip", "exchange", "resetting"], "mutation"
)
BUILT_IN = [(testing.check_learner, name) for name in LEARNERS]
BUILT_IN += [(testing.check_variation, name) for name in VARIATIONS if name != "surrogate"]
BUILT_IN += [(testing.check_selection, name) for name in SELECTIONS]
BUILT_IN += [(testing.check_problem, name) for name in mk._recipes.registry.BUILT_IN["problem"]]
BUILT_IN += [
    (getattr(testing, f"check_{role}"), name)
    for role in ("sampling", "mating", "crossover", "repair", "mutation")
    for name in mk._recipes.registry.BUILT_IN[role]
    if name not in DISCRETE
]
BUILT_IN += [
    (testing.check_selection, {"use": "one-to-one", "tie": "child"}),
    (testing.check_selection, {"use": "indicator", "indicator": "hypervolume"}),
    (testing.check_selection, {"use": "decomposition", "scalariser": "pbi"}),
    (testing.check_selection, {"use": "decomposition", "scalariser": "weighted-sum"}),
    (testing.check_variation, {"use": "sbx", "crossover": "none", "mutation": "none"}),
    (testing.check_variation, {"use": "de", "crossover": "uniform", "mutation": "gaussian"}),
    (testing.check_problem, problem(constraints=lambda x: x[0])),
    (testing.check_selection, {"use": "crowding", "removal": "repeated"}),
    (testing.check_selection, {"use": "niches", "selection": "decomposition"}),
    (testing.check_selection, {"use": "decomposition", "transform": "power", "horizon": 3}),
    (testing.check_variation, mk.variation.Manifold(repair="midpoint")),
]
SURROGATE = system(testing.check_variation, {"use": "surrogate", "generations": 1, "memory": 12})


@pytest.mark.parametrize(
    ("check", "component"), [*BUILT_IN[::2], *(system(*case) for case in BUILT_IN[1::2]), SURROGATE]
)
def test_every_built_in_conforms(check, component):
    assert check(component) is None


@pytest.mark.parametrize("recipe", each_recipe())
def test_every_recipe_conforms(recipe):
    overrides = {"population": 12} | (HASTY if recipe == "frugal" else {})
    assert testing.check_recipe(recipe, overrides) is None


@pytest.mark.parametrize(("name", "role"), DISCRETE.items())
def test_every_discrete_step_conforms_among_other_variables(name, role):
    variables = {"p": mk.Permutation(5), "c": mk.Choice([1, 2, 3]), "r": mk.Real(0, 1)}
    variables |= {f"b{j}": mk.Binary() for j in range(4)}
    task = mk.FunctionProblem(lambda d: [d["r"] + d["p"][0], d["c"] - d["r"]], variables=variables)
    assert getattr(testing, f"check_{role}")(name, problem=task) is None
