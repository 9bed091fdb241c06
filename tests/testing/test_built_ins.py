"""Every built-in component and problem passes the checks that users are given."""

import pytest

import moea_kit as mk
from moea_kit import testing

from support import LEARNERS, SELECTIONS, VARIATIONS, problem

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
