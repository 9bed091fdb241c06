"""The manual's links and tables, against the product."""

import json
import re

import pytest

import moea_kit as mk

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
    row = re.search(rf"^\| `{name}` \|.*\|(.*)\|$", page, re.MULTILINE)[1]
    documented = dict(re.findall(r"`(\w+)(?: = ([^`]+))?`", row))
    bare = {"learner": "none", "variation": "de", "selection": "decomposition"} | {role: name}
    real = mk.load_recipe(bare)[role]
    assert set(documented) == set(real) - SHARED - {"use"}
    assert all(json.loads(text) == real[key] for key, text in documented.items() if text)


def test_every_recipe_is_described():
    page = (ROOT / "docs" / "recipes.md").read_text("utf-8")
    assert [name for name in RECIPES if f"`{name}`" not in page] == []
