from pathlib import Path

import numpy as np
import pytest
from scipy import stats

import moea_kit as mk
from moea_kit._recipes.recipe import layers_of
from moea_kit._tuning.choices import Option, Range, SearchSpace, at_random


def space_of(table, **changes):
    layers = layers_of({"extends": "ocea"} | changes, Path(), "recipe")
    return SearchSpace(table, layers, Path(), "tuning")


def offered(table, picks=None, **changes):
    """One draw, in which a range stands for its value, and an option is the first unless picked."""

    def pick(name, domain):
        return domain if isinstance(domain, Range) else (picks or {}).get(name, 0)

    return space_of(table, **changes).draw(pick)


def draws(domain):
    rng = np.random.default_rng(0)
    return [at_random(domain, rng) for _ in range(2000)]


def test_nested_tables_and_dotted_keys_are_the_same():
    nested = {"variation": {"f": {"low": 0.1, "high": 1, "log": True}, "cr": (0.5, 0.9)}}
    dotted = {"variation.f": {"low": 0.1, "high": 1, "log": True}, "variation.cr": [0.5, 0.9]}
    expected = {"variation.f": Range(0.1, 1, log=True, whole=False), "variation.cr": 0.9}
    assert offered(nested, {"variation.cr": 1}) == offered(dotted, {"variation.cr": 1}) == expected


@pytest.mark.parametrize("key", ["variation", "variation.use"])
def test_an_option_brings_its_own_settings(key):
    table = {key: [{"use": "de", "cr": [0.1, 0.9], "f": 0.3}, {"use": "sbx", "eta": [5]}]}
    assert offered(table, {f"{key}[0].cr": 1}) == {
        key: "de",
        "variation.cr": 0.9,
        "variation.f": 0.3,
    }
    assert offered(table, {key: 1}) == {key: "sbx", "variation.eta": 5}


def test_a_setting_beside_a_choice_exists_only_for_the_components_that_have_it():
    table = {"variation.eta": [5], "variation.f": [0.3], "variation": ["de", "sbx"]}
    assert offered(table) == {"variation": "de", "variation.f": 0.3}
    assert offered(table, {"variation": 1}) == {"variation": "sbx", "variation.eta": 5}


def test_a_table_without_use_is_one_value():
    table = {"variation": [{"f": 0.1, "cr": 0.2}]}
    assert offered(table) == {"variation": {"f": 0.1, "cr": 0.2}}


def test_settings_are_found_in_lists_and_in_steps_that_are_given_by_name():
    adaptive = {"use": "adaptive", "variations": ["sbx", "de"]}
    assert offered({"variation.variations.1.f": [0.3]}, variation=adaptive) == {
        "variation.variations.1.f": 0.3
    }
    assert offered({"variation.mutation.eta": [5]}) == {"variation.mutation.eta": 5}


@pytest.mark.parametrize(
    ("key", "low", "high", "whole"),
    [
        ("population", 10, 20, True),
        ("batch", 1, 20, True),
        ("start", 4, 20, True),
        ("learner.max_clusters", 2, 9, True),
        ("variation.f", 0, 1, False),
        ("variation.mutation_rate", 0, 1, False),
    ],
)
def test_whole_bounds_give_whole_values_if_the_setting_takes_those(key, low, high, whole):
    assert offered({key: {"low": low, "high": high}}) == {key: Range(low, high, False, whole)}


class Scaled(mk.learners.BatchLearner):
    def __init__(self, scale: float = 1):
        self.scale = scale

    def labels(self, population, context):
        return np.zeros(len(population), int)


@pytest.mark.parametrize(("low", "high"), [(0.5, 2), (1, 2.5)])
def test_a_fractional_bound_gives_fractions_whatever_the_default(low, high):
    drawn = offered({"learner.scale": {"low": low, "high": high}}, learner=Scaled)
    assert not drawn["learner.scale"].whole


def test_a_choice_that_suits_only_some_of_the_others_is_accepted():
    table = {"learner": ["weight-neighbours"], "selection": ["crowding", "decomposition"]}
    with pytest.raises(mk.InputError, match="mean nothing"):
        space_of(table)  # nothing goes with crowding
    table["learner"].append("none")
    assert offered(table, {"selection": 1})["selection"] == "decomposition"


def test_a_setting_that_only_one_of_many_choices_has_is_accepted():
    table = {"variation": ["de", "manifold", "swarm", "sbx"], "variation.eta": [5]}
    assert offered(table, {"variation": 3})["variation.eta"] == 5


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ({"variation.cr": {"low": -1, "high": 1}}, r"\[tune\]: variation\.cr"),
        ({"variation.cr": {"low": 0, "high": 1.001}}, r"\[tune\]: variation\.cr"),
        ({"variation.cr": [0.5, 0.6, 0.7, 2]}, r"\[tune\]: variation\.cr"),
        ({"variation": ["sbx", {"use": "de", "cr": [0.5, 2]}]}, r"variation\.cr"),
        ({"variation": [{"use": "de", "eta": 5}, "sbx"]}, "unknown setting 'eta'"),
        ({"variation.cr": {"low": 0.5, "high": 0.5}}, "low below high"),
        ({"variation.f": {"low": 0, "high": np.inf}}, "a finite low"),
        ({"variation.f": {"low": 0}}, r"tune\.variation\.f\.high"),
        ({"variation.f": {"low": 0, "hihg": 1}}, "did you mean 'high'"),
        ({"variation.f": []}, "expected a list of choices"),
        ({"variation": {"f": 0.5}}, "expected a list of choices"),
    ],
)
def test_every_option_and_both_ends_of_a_range_are_checked(table, message):
    with pytest.raises(mk.InputError, match=message):
        space_of(table)


def test_random_numbers_are_uniform_on_their_scale():
    plain, logarithmic = draws(Range(2, 6, False, False)), draws(Range(0.01, 100, True, False))
    assert stats.kstest(plain, stats.uniform(2, 4).cdf).pvalue > 0.001
    assert stats.kstest(logarithmic, stats.loguniform(0.01, 100).cdf).pvalue > 0.001


@pytest.mark.parametrize(
    ("domain", "values"),
    [(Range(-1, 2, False, True), [-1, 0, 1, 2]), ([Option("a", [])] * 3, [0, 1, 2])],
)
def test_whole_numbers_and_options_are_equally_likely(domain, values):
    drawn, counts = np.unique(draws(domain), return_counts=True)
    assert drawn.tolist() == values and drawn.dtype.kind == "i"
    assert stats.chisquare(counts).pvalue > 0.001
