import copy

import pytest

import moea_kit as mk
from moea_kit._recipes.keys import assign, flatten


def test_flatten_joins_keys_with_dots_and_leaves_lists_whole():
    table = {"a": 1, "b": {"c": {"d": 2}, "e.f": [{"g": 3}]}}
    assert list(flatten(table)) == [("a", 1), ("b.c.d", 2), ("b.e.f", [{"g": 3}])]


def test_an_empty_table_is_a_value_except_for_a_whole_part():
    table = {"learner": {}, "variation": {"settings": {}, "variation": {}}, "typo": {}}
    assert list(flatten(table)) == [
        ("variation.settings", {}),
        ("variation.variation", {}),
        ("typo", {}),
    ]


def test_swapping_takes_the_new_defaults_in_any_order():
    assert mk.load_recipe("ocea", {"learner": "local-pca"})["learner"]["max_clusters"] == 5
    assert mk.load_recipe("ocea", {"selection": "hypervolume"})["selection"]["offset"] == 1.0
    swapped = mk.load_recipe("ocea", {"learner.epsilon": 3, "learner": "addc"})
    assert swapped["learner"]["epsilon"] == 3


@pytest.mark.parametrize(
    ("old", "new", "keeps_settings"),
    [
        ("local-pca", "Local PCA", True),
        ("local-pca", "kmeans", False),
        ("mine:Stripes", "mine:Stripes", True),
        ("mine:Stripes", "mine:stripes", False),
        (mk.learners.KMeans, mk.learners.KMeans, True),
        ("kmeans", mk.learners.AddC, False),
    ],
)
def test_naming_the_same_component_again_keeps_its_settings(old, new, keeps_settings):
    recipe = {"learner": {"use": old, "k": 3}}
    assign(recipe, "learner", new)
    assert recipe["learner"] == ({"use": new, "k": 3} if keeps_settings else {"use": new})


def test_nested_components_can_be_overridden():
    recipe = mk.load_recipe("auto", {"variation.variations.1.cr": 0.4})
    assert [part.get("cr") for part in recipe["variation"]["variations"][:3]] == [1.0, 0.4, None]


def test_an_override_reaches_a_nested_default_and_keeps_its_other_settings():
    usual = mk.load_recipe("ocea", {"variation": "adaptive"})["variation"]
    changed = mk.load_recipe("ocea", {"variation": "adaptive", "variation.variations.0.cr": 0.3})
    assert usual["variations"][0]["beta"] == 0.8
    usual["variations"][0]["cr"] = 0.3
    assert changed["variation"] == usual


def test_an_item_of_a_list_can_be_swapped_or_given_a_setting():
    keys = {"variation.variations.0": "swarm", "variation.variations.1.eta": 3}
    recipe = {"extends": "ocea", "variation": {"use": "adaptive", "variations": ("de", "sbx")}}
    swarm, sbx = mk.load_recipe(recipe, keys)["variation"]["variations"]
    assert (swarm["use"], sbx["use"], sbx["eta"]) == ("swarm", "sbx", 3)
    assert mk.load_recipe("auto", {"variation.variations.0.f.1": 0.7})["variation"]["variations"][
        0
    ]["f"] == [0, 0.7]


def test_plain_data_is_merged_key_by_key():
    recipe = {"variation": {"use": "surrogate", "settings": {"alpha": 1}}}
    assign(recipe, "variation.settings.tol", 2)
    assign(recipe, "variation.settings.kernel.nu", 3)
    assert recipe["variation"]["settings"] == {"alpha": 1, "tol": 2, "kernel": {"nu": 3}}


def test_overrides_leave_the_users_own_recipe_alone():
    recipe = mk.load_recipe("auto")
    before = copy.deepcopy(recipe)
    mk.load_recipe(recipe, {"variation.variations.0.f.1": 0.7, "selection.limit": 2})
    assert recipe == before


def test_a_key_that_a_wrapper_lacks_reaches_what_it_wraps():
    keys = {"selection.share": 0.1, "selection.generations": 7, "selection.selection.limit": 2}
    niches = mk.load_recipe("auto", keys)["selection"]["others"]
    assert (niches["share"], niches["generations"], niches["selection"]["limit"]) == (0.1, 7, 2)
    keys = {"selection": "epsilon-constraint", "selection.removal": "repeated"}
    assert mk.load_recipe("nsga2", keys)["selection"]["selection"]["removal"] == "repeated"
    with pytest.raises(mk.InputError, match=r"selection\.portoin.*did you mean 'portion'"):
        mk.load_recipe("auto", {"selection.portoin": 0.1})


class Pair:
    def __init__(self, first: mk.Variation = "de", second: mk.Variation = "de"):
        pass


class Open:
    def __init__(self, inner: mk.Variation = "de", **anything):
        pass


class Wrapper:
    def __init__(self, inner: mk.Variation = "de", judge: mk.Selection = "crowding"):
        pass


@pytest.mark.parametrize(
    ("use", "key", "in_full"),
    [
        (Wrapper, "variation.cr", "variation.inner.cr"),
        (Wrapper, "variation.removal", "variation.removal"),  # only a selection has this
        (Pair, "variation.cr", "variation.cr"),
        (Open, "variation.cr", "variation.cr"),
        ("adaptive", "variation.cr", "variation.cr"),
        ("misspelt", "variation.cr", "variation.cr"),
    ],
)
def test_a_key_passes_only_through_a_wrapper_of_one_component_of_its_role(use, key, in_full):
    assert assign({"variation": {"use": use}}, key, 0.5) == in_full


@pytest.mark.parametrize(
    ("key", "message"),
    [
        ("population.size", "population is a single value"),
        ("selectoin.share", "did you mean 'selection'"),
        ("extend", "did you mean 'extends'"),
        ("extends", "cannot be overridden"),
        ("extends.population", "or given keys"),
        ("if_discrete.population", "a key without that prefix"),
        ("variation.variations.4.cr", "'4' is not an index of the list, 0..3"),
        ("variation.variations.cr", "'cr' is not an index of the list"),
        ("variation.variations.-1", "'-1' is not an index of the list"),
    ],
)
def test_a_key_that_leads_nowhere_is_refused(key, message):
    with pytest.raises(mk.InputError, match=f"^overrides: .*{message}"):
        mk.load_recipe("auto", {key: 1})


@pytest.mark.parametrize("suffix", ["", ".population"])
def test_no_key_that_is_offered_as_valid_is_called_unknown(suffix):
    with pytest.raises(mk.InputError) as refusal:
        mk.load_recipe("auto", {"misspelt": 3})
    offered = str(refusal.value).partition("Valid: ")[2].split(", ")
    assert {"population", "variation", "extends", "if_discrete"} <= set(offered)
    for key in offered:
        with pytest.raises(mk.InputError, match=key) as refusal:
            mk.load_recipe("auto", {key + suffix: -1})
        assert "unknown key" not in str(refusal.value)
