from pathlib import Path

import pytest

import moea_kit as mk

from studies import plan_of
from support import write


class Mine(mk.learners.RandomGroups): ...


def names(**changes):
    return [variant.name for variant in plan_of(problems=["glt1"], **changes).variants]


def between(*pair):
    return plan_of(between=pair, recipes=None, vary=None, problems=["glt1"])


def test_a_grid_has_every_combination_with_its_values():
    vary = {"learner": ["none", "random"], "variation": {"f": [0.25, 0.5]}}
    plan = plan_of(problems=["glt1"], vary=vary)
    assert [variant.name for variant in plan.variants] == [
        "none, f=0.25",
        "none, f=0.5",
        "random, f=0.25",
        "random, f=0.5",
    ]
    assert plan.variants[1].varied == {"learner": "none", "variation.f": 0.5}
    for variant, cell in zip(plan.variants, plan.cells, strict=True):
        recipe = cell.recipe.to_dict()
        assert [recipe["learner"]["use"], recipe["variation"]["f"]] == [*variant.varied.values()]


def test_the_recipe_is_named_if_there_are_several_or_nothing_is_varied():
    assert names(vary={}) == ["ocea"]
    assert names(recipes=["ocea", "nsga2"], vary={"batch": [2]}) == [
        "ocea, batch=2",
        "nsga2, batch=2",
    ]


@pytest.mark.parametrize(
    ("recipe", "name"),
    [
        ("MOEA/D", "MOEA/D"),
        ("folder/mine.toml", "mine"),
        (Path("folder/mine.toml"), "mine"),
        ({"extends": "nsga2"}, "nsga2"),
        ({"extends": {"extends": "nsga2"}}, "recipe"),
        ({"learner": "none", "variation": "de", "selection": "crowding"}, "recipe"),
        ({"extends": "nsga2", "name": "classic"}, "classic"),
    ],
)
def test_a_recipes_name(recipe, name):
    write("folder/mine.toml", 'extends = "ocea"')
    assert names(recipes=[recipe], vary={}) == [name]


@pytest.mark.parametrize(
    ("vary", "name"),
    [
        ({"learner": [{"use": "random", "max_clusters": 3}]}, "random max_clusters=3"),
        ({"learner": [{"max_clusters": 3}]}, "max_clusters=3"),
        ({"learner": [{"use": "random", "name": "control"}]}, "control"),
        ({"variation.mutation": [{"use": "polynomial", "name": "usual"}]}, "usual"),
        ({"learner": [Mine]}, "Mine"),
        ({"learner": ["moea_kit.learners:RandomGroups"]}, "RandomGroups"),
        ({"default_evaluations": [None]}, "default_evaluations=None"),
    ],
)
def test_a_values_name(vary, name):
    assert names(vary=vary) == [name]


def test_keys_are_shortened_only_where_that_is_clear():
    common = {"population": 12, "variation": {"use": "adaptive", "variations": ["de", "de"]}}
    vary = {"variation.variations.0.f": [0.5], "variation.variations.1.f": [0.25]}
    assert names(set=common, vary=vary) == [
        "variation.variations.0.f=0.5, variation.variations.1.f=0.25"
    ]
    assert names(set=common, vary={"variation.variations.1": ["sbx"]}) == [
        "variation.variations.1=sbx"
    ]


def test_between_two_recipes_lies_every_mixture():
    plan = between("ocea", {"extends": "ocea", "learner": "random", "variation.f": 0.25})
    assert [(variant.name, *variant.varied.values()) for variant in plan.variants] == [
        ("ocea", "online-addc", 0.6),
        ("ocea + learner", "random", 0.6),
        ("ocea + f", "online-addc", 0.25),
        ("ocea (changed)", "random", 0.25),
    ]
    for variant, cell in zip(plan.variants, plan.cells, strict=True):
        recipe = cell.recipe.to_dict()
        assert [recipe["learner"]["use"], recipe["variation"]["f"]] == [*variant.varied.values()]
    assert plan.between == {
        "differences": ["learner", "variation.f"],
        "paths": [(0, 1), (1, 0)],
        "exact": True,
        "variants": {"": "ocea", "0": "ocea + learner", "1": "ocea + f", "0 1": "ocea (changed)"},
        "skipped": {},
    }


def test_a_mixture_that_cannot_be_assembled_is_skipped_with_the_reason():
    changes = {"learner": "weight-neighbours", "selection": "decomposition"}
    plan = between("ocea", {"extends": "ocea", "name": "weighted"} | changes)
    assert [variant.name for variant in plan.variants] == ["ocea", "ocea + selection", "weighted"]
    ((name, reason),) = plan.between["skipped"].items()
    assert name == "ocea + learner" and reason.startswith("learner: 'weight-neighbours' groups")


def test_beyond_six_differences_only_the_mixtures_along_sampled_orders_are_run():
    changes = {"f": 0.5, "cr": 0.5, "beta": 0.1, "pull": 0.1, "mutation_eta": 5, "forced": True}
    plan = between("ocea", {"extends": "ocea", "variation": changes, "learner": "none"})
    steps = {frozenset(order[:k]) for order in plan.between["paths"] for k in range(8)}
    assert not plan.between["exact"] and len(plan.variants) == len(steps) <= 2 + 8 * 6


@pytest.mark.parametrize(
    ("pair", "message"),
    [
        (["ocea"], "expected two recipes, not 1"),
        (["ocea", {"extends": "ocea", "population": 50}], "ocea and ocea are the same recipe"),
        (["ocea", "nsga9"], r"between\.1.*nsga9"),
    ],
)
def test_bad_pairs_are_refused(pair, message):
    with pytest.raises(mk.InputError, match=message):
        between(*pair)
