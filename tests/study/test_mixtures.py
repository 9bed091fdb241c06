from itertools import permutations

import numpy as np
import pytest

import moea_kit as mk
from moea_kit._recipes.recipe import read_recipe
from moea_kit._study.mixtures import differences, mixed, orders, table_of, value_at

from support import write


class Local(mk.learners.RandomGroups):
    """No import finds this class by its name."""


@pytest.mark.parametrize("name", ["ocea", "auto", "moead-de"])
def test_a_recipes_table_gives_the_recipe_again(name):
    assert mk.load_recipe(table_of(read_recipe(name))) == mk.load_recipe(name)


def test_a_table_has_names_where_they_serve_and_otherwise_the_users_class_or_object():
    def use(learner):
        return table_of(read_recipe("ocea", {"learner": learner}))["learner"]["use"]

    write("mine.py", "import moea_kit as mk\nclass Mine(mk.learners.RandomGroups): ...")
    assert use("random") == "random" and use("mine.py:Mine").endswith("mine.py:Mine")
    assert use("moea_kit.learners:RandomGroups") is mk.learners.RandomGroups
    assert use(instance := Local()) is instance


@pytest.mark.parametrize(
    ("a", "b", "paths"),
    [
        ({"use": "de", "f": 1, "cr": 1}, {"use": "de", "f": 2, "cr": 2}, [("f",), ("cr",)]),
        ({"use": "de", "f": 1}, {"use": "other", "f": 2}, [()]),
        ({"use": "de", "f": 1}, {"use": "de", "cr": 1}, [()]),
        ([{"f": 1}, {"f": 1}], [{"f": 1}, {"f": 2}], [(1, "f")]),
        ([{"f": 1}], [{"f": 1}, {"f": 2}], [()]),
        ([{"f": 1}, 1], [{"f": 2}, 1], [()]),
        ([{"f": 1}], "none", [()]),
        ({"f": 1}, "none", [()]),
        ([1, 2], [3, 4], [()]),
        (np.array([1.0, 2]), np.array([1.0, 2]), []),
        (np.array([1.0, 2]), np.array([1.0, 3]), [()]),
    ],
)
def test_differences(a, b, paths):
    found = differences({"same": 1, "part": a}, {"same": 1, "part": b})
    assert list(found) == [("part", *path) for path in paths]


def test_a_mixture_takes_only_the_chosen_values_and_changes_neither_recipe():
    a = {"size": 1, "parts": [{"f": 1, "cr": 1}, {"f": 1, "cr": 1}]}
    b = {"size": 2, "parts": [{"f": 2, "cr": 2}, {"f": 2, "cr": 2}]}
    mixture = mixed(a, b, [("parts", 0, "f"), ("parts", 1, "cr")])
    assert mixture == {"size": 1, "parts": [{"f": 2, "cr": 1}, {"f": 1, "cr": 2}]}
    assert (value_at(a, ("parts", 0, "f")), value_at(b, ("parts", 0, "cr"))) == (1, 2)


def test_up_to_six_changes_are_made_in_every_order():
    assert sorted(orders(6)) == list(permutations(range(6)))


def test_more_changes_are_made_in_four_fixed_orders_and_their_reverses():
    sampled = orders(7)
    assert len(set(sampled)) == 8 and sampled == orders(7)
    assert all(sorted(order) == list(range(7)) for order in sampled)
    assert sampled[1::2] == [order[::-1] for order in sampled[::2]]
