import re
import tomllib
from pathlib import Path

import pytest

import moea_kit as mk
from moea_kit._recipes.recipe import full_key, read_recipe
from moea_kit._recipes.toml import as_toml

from support import RECIPES, run, write

BARE = {"learner": "none", "variation": "de", "selection": "crowding"}


@pytest.mark.parametrize("name", RECIPES)
def test_a_resolved_recipe_is_its_own_resolution(name):
    assert mk.load_recipe(mk.load_recipe(name)) == mk.load_recipe(name)


@pytest.mark.parametrize("name", RECIPES)
def test_a_recipe_that_is_saved_as_toml_loads_the_same(name):
    recipe = mk.load_recipe(name)
    assert mk.load_recipe(write("saved.toml", as_toml(recipe))) == recipe


def test_a_top_level_none_is_left_out_of_toml():
    saved = as_toml({"default_evaluations": None, "archive": False, "sizes": [0, 1]})
    assert tomllib.loads(saved) == {"archive": False, "sizes": [0, 1]}


def test_the_defaults_of_the_top_level():
    recipe = mk.load_recipe(BARE)
    assert {key: value for key, value in recipe.items() if key not in BARE} == {
        "population": 100,
        "batch": "population",
        "archive": False,
        "start": "population",
        "repeats": "discrete",
        "default_evaluations": None,
        "sampling": {"use": "uniform"},
    }


@pytest.mark.parametrize(("start", "count"), [("population", 30), (7, 7)])
def test_start_is_the_number_of_first_points(start, count):
    assert read_recipe(BARE, {"population": 30, "start": start}).first_points == count


@pytest.mark.parametrize("archive", [True, False, 0, 100, 500])
def test_an_archive_is_on_off_or_at_least_as_large_as_the_population(archive):
    assert mk.load_recipe(BARE, {"archive": archive})["archive"] == archive


def test_a_recipe_that_was_read_is_not_read_again():
    recipe = read_recipe("ocea")
    assert read_recipe(recipe) is recipe


def test_extends_is_relative_to_the_file_and_later_layers_win():
    write("a/base.toml", 'extends = "ocea"\npopulation = 20\nvariation.f = 0.1')
    write("a/b/mine.toml", 'extends = "../base.toml"\n[variation]\ncr = 0.2')
    recipe = mk.load_recipe("a/b/mine.toml", {"population": 30})
    assert (recipe["population"], recipe["selection"]["offset"]) == (30, 1.0)
    assert [recipe["variation"][key] for key in ("f", "cr", "beta")] == [0.1, 0.2, 0.6]


def test_a_table_may_extend_a_table_or_a_path():
    write("base.toml", 'extends = "ocea"\npopulation = 20')
    recipe = mk.load_recipe({"extends": {"extends": Path("base.toml"), "batch": 3}, "start": 4})
    assert recipe == mk.load_recipe("ocea", {"population": 20, "batch": 3, "start": 4})


def test_a_chain_of_20_files_is_the_longest():
    write("1.toml", as_toml(BARE))
    for i in range(2, 22):
        write(f"{i}.toml", f'extends = "{i - 1}.toml"')
    assert mk.load_recipe("20.toml") == mk.load_recipe(BARE)
    with pytest.raises(mk.InputError, match="limit of 20 deep"):
        mk.load_recipe("21.toml")


def test_a_cycle_is_shown_once():
    write("a.toml", 'extends = "b.toml"')
    write("b.toml", 'extends = "a.toml"')
    with pytest.raises(mk.InputError, match=r"cycle: a\.toml -> b\.toml -> a\.toml$"):
        mk.load_recipe("a.toml")


def test_cycles_and_oversized_input_name_the_limit():
    write("a.toml", 'extends = "b.toml"')
    write("b.toml", 'extends = "a.toml"')
    with pytest.raises(mk.InputError, match=re.escape("limit of 20 deep, and never in a cycle")):
        mk.load_recipe("a.toml")
    with pytest.raises(mk.InputError, match="limit of 1,000,000 bytes"):
        mk.load_recipe(write("big.toml", "#" * 1_000_001))
    with pytest.raises(mk.InputError, match="limit of 100,000,000"):
        run(mk.get_problem("zdt1", n_variables=100_000), size=100_000)


def test_a_code_page_is_harmless_in_a_comment_and_refused_in_a_value():
    path = write("mine.toml", "")
    path.write_bytes('# r\u00e9glage\nextends = "ocea"  # \u00b5\n'.encode("cp1252"))
    assert mk.load_recipe(path) == mk.load_recipe("ocea")
    path.write_bytes('extends = "caf\u00e9.toml"'.encode("cp1252"))
    with pytest.raises(mk.InputError, match=r"line 1.*UTF-8"):
        mk.load_recipe(path)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-32"])
def test_as_notepad_saves_it(encoding):
    path = write("mine.toml", "")
    path.write_bytes('# caf\u00e9\r\nextends = "ocea"\r\n\r\npopulation = 9\r\n'.encode(encoding))
    assert mk.load_recipe(path) == mk.load_recipe("ocea", {"population": 9})


@pytest.mark.parametrize(
    ("line", "parts"),
    [
        ("learner.max_cluster = 7", ["learner.max_cluster", "did you mean 'max_clusters'"]),
        ('learner.use = "kmean"', ["learner.use", "did you mean 'kmeans'"]),
        ("populaton = 7", ["did you mean 'population'"]),
        ("population = 1e12", ["population", "limit of 100,000"]),
        ("population = 1_000_000_000_000", ["limit of 100,000"]),
        ("population = 1", ["population", ">= 2"]),
        ("population = true", ["population", "expected int"]),
        ('variation.cr = "0.5"', ["variation.cr", "expected float"]),
        ("variation.cr = 1.5", ["variation.cr", "<= 1"]),
        ("variation.f = nan", ["variation.f"]),
        ("variation.f = [1, 0]", ["variation.f", "order"]),
        ("variation.f = 0,5", ["line 2", "decimal point"]),
        ('variation.repair = "clips"', ["did you mean 'clip'"]),
        ("archive = 5", ["archive", "at least the population"]),
        ("learner = \u201cnone\u201d", ["straight quotes"]),
        ('learner = "missing.py:A"', ["missing.py"]),
        ('learner = "json:JSONDecoder"', ["not a learner"]),
        ('learner = { use = "sklearn", estimator = "Brich" }', ["did you mean 'Birch'"]),
        ('learner = { use = "sklearn", settings.n_clusters = -1 }', ["n_clusters"]),
        ('variation = { use = "adaptive", variations = ["sbz"] }', ["variations.0", "'sbx'"]),
    ],
)
def test_a_mistake_is_refused_with_file_key_and_remedy(line, parts):
    with pytest.raises(mk.InputError) as caught:
        mk.load_recipe(write("mine.toml", f'extends = "ocea"\n{line}'))
    assert [part for part in ["mine.toml", *parts] if part not in str(caught.value)] == []


@pytest.mark.parametrize(
    ("base", "overrides", "start"),
    [
        ("variation.cr = 2", {"variation.f": 0.5}, "base.toml: variation.cr"),
        ("variation.cr = 0.5", {"variation.cr": 2}, "overrides: variation.cr"),
        ("", {"variation.use": "sbz"}, "overrides: variation.use"),
        ("", {"variation.matnig.criterion": "dominance"}, "overrides: variation.matnig"),
        (
            "",
            {"variation": "adaptive", "variation.variations": ["sbz"]},
            "overrides: variation.variations.0.use",
        ),
        ('selection = "niches"', {"selection.limit": "x"}, "overrides: selection.selection.limit"),
    ],
)
def test_a_mistake_is_laid_on_the_layer_that_made_it(base, overrides, start):
    write("base.toml", f'extends = "ocea"\n{base}')
    write("mine.toml", 'extends = "base.toml"')
    with pytest.raises(mk.InputError, match=f"^{re.escape(start)}"):
        mk.load_recipe("mine.toml", overrides)


@pytest.mark.parametrize(
    ("recipe", "overrides", "message"),
    [
        (7, None, "^recipe: a recipe is a name, a file or a table, not 7"),
        ({"extends": "oceaa"}, None, "^recipe: extends: .*did you mean 'ocea'"),
        ("ocea", ["population"], "^overrides must be a dictionary"),
        ({"learner": "none", "variation": "de"}, None, "^recipe: selection.use: say which"),
    ],
)
def test_what_is_no_recipe_is_refused(recipe, overrides, message):
    with pytest.raises(mk.InputError, match=message):
        mk.load_recipe(recipe, overrides)


class ThreeWeights:
    row_weights = ((0, 1), (0.5, 0.5), (1, 0))

    def select(self, population, offspring, context):
        return mk.Replacements([], [])


def test_the_population_must_match_the_selections_weights():
    assert mk.load_recipe(BARE, {"selection": ThreeWeights, "population": 3})["population"] == 3
    with pytest.raises(mk.InputError, match="has 3 weights, so `population` must be 3"):
        mk.load_recipe(BARE, {"selection": ThreeWeights})


def test_a_learner_that_groups_by_weights_needs_a_selection_that_follows_them():
    keys = {"learner": "weight-neighbours"}
    recipe = mk.load_recipe(BARE, keys | {"selection": "decomposition"})
    assert recipe["learner"]["use"] == "weight-neighbours"
    with pytest.raises(mk.InputError, match=r"groups rows by their weights.*'crowding'"):
        mk.load_recipe(BARE, keys)


@pytest.mark.parametrize(
    ("key", "in_full"),
    [
        ("selection.limit", "selection.others.selection.limit"),
        ("selection.portion", "selection.portion"),
        ("learner", "learner.use"),
        ("population", "population"),
        ("no.such.key", "no.such.key"),
    ],
)
def test_the_full_key_names_the_wrappers(key, in_full):
    assert full_key(read_recipe("auto"), key) == in_full


def test_the_default_budget_has_no_limit():
    recipe = mk.load_recipe("ocea", {"default_evaluations": 150_000})
    assert recipe["default_evaluations"] == 150_000
