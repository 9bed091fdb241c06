"""The manual's links and tables, against the product."""

import json
import re
from importlib import import_module

import pytest

import moea_kit as mk
from moea_kit._recipes.registry import BUILT_IN

from support import LEARNERS, RECIPES, ROOT, SELECTIONS, VARIATIONS

COMPONENTS = {"learner": LEARNERS, "variation": VARIATIONS, "selection": SELECTIONS}
SHARED = {"mutation_rate", "mutation_eta", "mutate_clones"}
SHARED |= {"mating", "crossover", "repair", "mutation"}


def test_links_lead_somewhere():
    for page in [ROOT / "README.md", *(ROOT / "docs").glob("*.md")]:
        for file, anchor in re.findall(r"\]\(([^):#]*)#?([\w-]*)\)", page.read_text("utf-8")):
            target = page.parent / file if file else page
            assert target.exists(), (page.name, file)
            if anchor:
                headings = re.findall(r"^#+ (.*)", target.read_text("utf-8").lower(), re.MULTILINE)
                slugs = [re.sub(r"[^\w -]", "", text).replace(" ", "-") for text in headings]
                assert anchor in slugs, (page.name, file, anchor)


@pytest.mark.parametrize(("role", "name"), [(r, n) for r, ns in COMPONENTS.items() for n in ns])
def test_documented_defaults_are_the_real_ones(role, name):
    page = (ROOT / "docs" / "components.md").read_text("utf-8")
    page = page[page.index(f"## {role.title()}s") :]
    row = re.search(rf"^\| `{name}` \|.*\|(.*)\|$", page, re.MULTILINE)[1]
    documented = dict(re.findall(r"`(\w+)(?: = ([^`]+))?`", row))
    bare = {"learner": "none", "variation": "de", "selection": "decomposition"} | {role: name}
    real = mk.load_recipe(bare)[role]
    assert set(documented) == set(real) - SHARED - {"use"}
    assert all(json.loads(text) == real[key] for key, text in documented.items() if text)


def test_every_recipe_is_described():
    page = (ROOT / "docs" / "recipes.md").read_text("utf-8")
    assert [name for name in RECIPES if f"`{name}`" not in page] == []


@pytest.mark.parametrize(
    "module",
    [
        "",
        "hooks",
        "learners",
        "pareto",
        "sampling",
        "selection",
        "surrogate",
        "testing",
        "variation",
    ],
)
def test_the_index_has_every_public_name(module):
    page = (ROOT / "docs" / "names.md").read_text("utf-8")
    names = import_module(f"moea_kit.{module}".rstrip(".")).__all__
    assert [name for name in names if f"`{name}`" not in page] == []


def test_the_index_gives_each_class_its_name_in_a_recipe():
    page = (ROOT / "docs" / "names.md").read_text("utf-8")
    built_in = {
        (path.rpartition(":")[2], name)
        for role, names in BUILT_IN.items()
        for name, path in names.items()
        if role != "problem"
    }
    assert set(re.findall(r"`(\w+)` \(([\w-]+)\)", page)) == built_in


def test_the_map_names_files_and_methods_that_exist():
    page = (ROOT / "docs" / "code.md").read_text("utf-8")
    files = [*(ROOT / "moea_kit").rglob("*.py"), *(ROOT / "tests").rglob("*.py")]
    for name in re.findall(r"`([\w/]+\.py)`", page):
        assert any(file.as_posix().endswith(f"/{name}") for file in files), name
    sources = [file.read_text("utf-8") for file in files]
    for kind, method in re.findall(r"`([A-Z]\w+)\.(\w+)`", page):
        pattern = rf"^class {kind}\b.*(def {method}\(|self\.{method}\b)"
        assert any(re.search(pattern, text, re.MULTILINE | re.DOTALL) for text in sources), method
