import json
from pathlib import Path

import pytest

import moea_kit as mk
from moea_kit._core.protocols import METHODS
from moea_kit._recipes import registry

from support import RECIPES, ROOT, assert_same, run, write

LEARNER = """
    import numpy as np
    import moea_kit as mk

    class Stripes(mk.learners.BatchLearner):
        def __init__(self, count: int = 2):
            self.count = count

        def labels(self, population, context):
            return np.arange(len(population)) % self.count
"""


@pytest.mark.parametrize("role", registry.BUILT_IN)
def test_each_built_in_name_gives_a_class_of_its_role_and_back(role):
    for name in registry.BUILT_IN[role]:
        kind = registry.find(role, name)
        assert all(callable(getattr(kind, method)) for method in METHODS[role])
        assert registry.built_in_name(role, kind) == name


def test_a_class_has_no_name_in_another_role():
    assert registry.built_in_name("learner", mk.variation.DE) is None


@pytest.mark.parametrize(
    ("paper", "ours"),
    [
        ("NSGA-II", "nsga2"),
        ("NSGA-III", "nsga3"),
        ("MOEA/D-DE", "moead-de"),
        ("MOEA/D", "moead"),
        ("SMS-EMOA", "sms-emoa"),
        ("SPEA2", "spea2"),
        ("AGE\u2013MOEA", "age-moea"),
    ],
)
def test_names_are_found_as_papers_spell_them(paper, ours):
    assert mk.load_recipe(paper) == mk.load_recipe(ours)
    assert type(mk.get_problem("ZDT1")) is type(mk.get_problem("zdt1"))


def test_only_known_names_are_respelt():
    given = ["zdt1", "ZDT-1", "ZDT99", "My.py:ZDT1"]
    assert [registry.canonical_name("problem", name) for name in given] == [
        "zdt1",
        "zdt1",
        "ZDT99",
        "My.py:ZDT1",
    ]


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


def test_registered_names_follow_the_built_in_ones_and_cannot_replace_them(monkeypatch, tmp_path):
    write("plugin-1.dist-info/METADATA", "Name: plugin\nVersion: 1")
    entries = "[moea_kit.samplings]\nzig = json:loads\nlhs = json:loads\ngrid = json:dumps"
    write("plugin-1.dist-info/entry_points.txt", entries)
    monkeypatch.syspath_prepend(tmp_path)
    assert registry.names("sampling") == ["uniform", "lhs", "sobol", "densities", "grid", "zig"]
    assert registry.find("sampling", "Grid") is json.dumps
    assert registry.find("sampling", "lhs") is mk.sampling.LatinHypercube


def test_a_reference_may_reach_into_a_class():
    assert registry.find("learner", "json:JSONDecoder.decode") is json.JSONDecoder.decode


@pytest.mark.parametrize(
    ("reference", "message"),
    [
        ("parts.py", "say what to take from the file: 'parts.py:name'"),
        ("parts.py:Strips", "in parts.py: .*did you mean 'Stripes'. Valid: Stripes$"),
        ("crash.py:A", "cannot import crash.py: ZeroDivisionError"),
        ("misuse.py:A", "in misuse.py: .*unknown problem 'zdt99'"),
        ("no_such_module:A", "cannot import no_such_module: ModuleNotFoundError"),
    ],
)
def test_a_reference_that_leads_nowhere_says_why(reference, message):
    write("parts.py", "Stripes = _hidden = 1")
    write("crash.py", "1 / 0")
    write("misuse.py", "import moea_kit\nmoea_kit.get_problem('zdt99')")
    with pytest.raises(mk.InputError, match=message):
        registry.find("learner", reference)


def test_the_shipped_files_are_listed_by_name():
    assert sorted(registry.shipped()) == RECIPES
    assert registry.shipped("studies")["quick"] == ROOT / "recipes" / "studies" / "quick.toml"


def test_an_installed_package_has_its_recipes_inside(monkeypatch, tmp_path):
    inside = write("moea_kit/recipes/mine.toml", "")
    monkeypatch.setattr(registry, "__file__", str(tmp_path / "moea_kit/_recipes/registry.py"))
    assert registry.shipped() == {"mine": tmp_path / inside}


def locate(name):
    return registry.locate("recipe", name, Path("here"), {"nsga2": Path("shipped.toml")})


def test_an_exact_name_comes_before_a_file_and_a_file_before_another_spelling():
    write("here/nsga2", "")
    write("here/NSGA2", "")
    assert locate("nsga2") == locate("NSGA-II") == Path("shipped.toml")
    assert locate("NSGA2") == Path("here/NSGA2")
    assert locate(Path("nsga2")) == Path("here/nsga2")


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("mine.toml", "there is no recipe file here.mine.toml"),
        ("folder/mine", "there is no recipe file"),
        ("nsga", "unknown recipe 'nsga'; did you mean 'nsga2'"),
    ],
)
def test_what_is_missing_is_called_a_file_or_a_name_as_it_looks(name, message):
    with pytest.raises(mk.InputError, match=message):
        locate(name)
