import re

import pytest

import moea_kit as mk

from support import RECIPES, assert_same, run, write

LEARNER = """
    import numpy as np
    import moea_kit as mk

    class Stripes(mk.learners.BatchLearner):
        def __init__(self, count: int = 2):
            self.count = count

        def labels(self, population, context):
            return np.arange(len(population)) % self.count
"""


@pytest.mark.parametrize("name", RECIPES)
def test_a_resolved_recipe_is_its_own_resolution(name):
    assert mk.load_recipe(mk.load_recipe(name)) == mk.load_recipe(name)


def test_extends_is_relative_to_the_file_and_later_layers_win():
    write("a/base.toml", 'extends = "ocea"\npopulation = 20\nvariation.f = 0.1')
    write("a/b/mine.toml", 'extends = "../base.toml"\n[variation]\ncr = 0.2')
    recipe = mk.load_recipe("a/b/mine.toml", {"population": 30})
    assert (recipe["population"], recipe["selection"]["offset"]) == (30, 1.0)
    assert [recipe["variation"][key] for key in ("f", "cr", "beta")] == [0.1, 0.2, 0.6]


def test_swapping_takes_the_new_defaults_in_any_order():
    assert mk.load_recipe("ocea", {"learner": "local-pca"})["learner"]["max_clusters"] == 5
    assert mk.load_recipe("ocea", {"selection": "hypervolume"})["selection"]["offset"] == 1.0
    swapped = mk.load_recipe("ocea", {"learner.epsilon": 3, "learner": "addc"})
    assert swapped["learner"]["epsilon"] == 3


def test_nested_components_can_be_overridden():
    recipe = mk.load_recipe("auto", {"variation.variations.1.cr": 0.4})
    assert [part.get("cr") for part in recipe["variation"]["variations"][:3]] == [1.0, 0.4, None]


def test_an_override_reaches_a_nested_default_and_keeps_its_other_settings():
    usual = mk.load_recipe("ocea", {"variation": "adaptive"})["variation"]
    changed = mk.load_recipe("ocea", {"variation": "adaptive", "variation.variations.0.cr": 0.3})
    assert usual["variations"][0]["beta"] == 0.8
    usual["variations"][0]["cr"] = 0.3
    assert changed["variation"] == usual


def test_a_key_that_a_wrapper_lacks_reaches_what_it_wraps():
    keys = {"selection.share": 0.1, "selection.generations": 7, "selection.selection.limit": 2}
    niches = mk.load_recipe("auto", keys)["selection"]["others"]
    assert (niches["share"], niches["generations"], niches["selection"]["limit"]) == (0.1, 7, 2)
    keys = {"selection": "epsilon-constraint", "selection.removal": "repeated"}
    assert mk.load_recipe("nsga2", keys)["selection"]["selection"]["removal"] == "repeated"
    with pytest.raises(mk.InputError, match=r"selection\.portoin.*did you mean 'portion'"):
        mk.load_recipe("auto", {"selection.portoin": 0.1})


@pytest.mark.parametrize(
    ("paper", "ours"),
    [("NSGA-II", "nsga2"), ("NSGA-III", "nsga3"), ("MOEA/D-DE", "moead-de"), ("MOEA/D", "moead"),
     ("SMS-EMOA", "sms-emoa"), ("SPEA2", "spea2"), ("AGE\u2013MOEA", "age-moea")],
)  # fmt: skip
def test_names_are_found_as_papers_spell_them(paper, ours):
    assert mk.load_recipe(paper) == mk.load_recipe(ours)
    assert type(mk.get_problem("ZDT1")) is type(mk.get_problem("zdt1"))


def test_a_code_page_is_harmless_in_a_comment_and_refused_in_a_value():
    path = write("mine.toml", "")
    path.write_bytes('# r\u00e9glage\nextends = "ocea"  # \u00b5\n'.encode("cp1252"))
    assert mk.load_recipe(path) == mk.load_recipe("ocea")
    path.write_bytes('extends = "caf\u00e9.toml"'.encode("cp1252"))
    with pytest.raises(mk.InputError, match=r"line 1.*UTF-8"):
        mk.load_recipe(path)


def test_users_classes_by_file_module_and_entry_point(monkeypatch, tmp_path):
    write("site/stripes.py", LEARNER)
    write("site/mine.toml", 'extends = "ocea"\nlearner = { use = "stripes.py:Stripes", count = 3 }')
    by_file = run("glt1", "site/mine.toml")
    assert by_file.clusters.tolist() == [0, 1, 2] * 4
    write("site/plugin-1.dist-info/METADATA", "Name: plugin\nVersion: 1")
    write(
        "site/plugin-1.dist-info/entry_points.txt", "[moea_kit.learners]\nzebra = stripes:Stripes"
    )
    monkeypatch.syspath_prepend(tmp_path / "site")
    for use in ("stripes:Stripes", "zebra"):
        assert_same(run("glt1", overrides={"learner": use, "learner.count": 3}), by_file)
    with pytest.raises(mk.InputError, match=r"learner\.count.*expected int"):
        mk.load_recipe("site/mine.toml", {"learner.count": "three"})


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


def test_cycles_and_oversized_input_name_the_limit():
    write("a.toml", 'extends = "b.toml"')
    write("b.toml", 'extends = "a.toml"')
    with pytest.raises(mk.InputError, match=re.escape("limit of 20 deep, and never in a cycle")):
        mk.load_recipe("a.toml")
    with pytest.raises(mk.InputError, match="limit of 1,000,000 bytes"):
        mk.load_recipe(write("big.toml", "#" * 1_000_001))
    with pytest.raises(mk.InputError, match="limit of 100,000,000"):
        run(mk.get_problem("zdt1", n_variables=100_000), size=100_000)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-32"])
def test_as_notepad_saves_it(encoding):
    path = write("mine.toml", "")
    path.write_bytes('# caf\u00e9\r\nextends = "ocea"\r\n\r\npopulation = 9\r\n'.encode(encoding))
    assert mk.load_recipe(path) == mk.load_recipe("ocea", {"population": 9})


def test_a_subclass_of_a_built_in_may_have_its_own_settings():
    class Gentle(mk.variation.DE):
        def __init__(self, caution: float = 4):
            super().__init__(f=1 / caution)

    expected = run("glt1", overrides={"variation.f": 0.5})
    assert_same(run("glt1", overrides={"variation": Gentle, "variation.caution": 2}), expected)
