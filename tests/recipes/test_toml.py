import tomllib

import pytest

import moea_kit as mk
from moea_kit._recipes.toml import as_toml

from support import write

THRESHOLD = {"use": "sklearn", "settings": {"n_clusters": None, "distance_threshold": 0.5}}


@pytest.mark.parametrize("learner", [THRESHOLD, {"use": "own.py:Own", "most": None, "of": [None]}])
def test_a_setting_of_none_survives(learner):
    source = """
        import moea_kit as mk
        class Own(mk.learners.RandomGroups):
            def __init__(self, most=3, of=()):
                super().__init__()
    """
    write("own.py", source)
    recipe = mk.load_recipe("ocea", {"learner": learner})
    assert mk.load_recipe(write("saved.toml", as_toml(recipe))) == recipe


def test_one_that_is_none_by_default_is_left_out():
    recipe = mk.load_recipe("auto")
    assert "None" in str(recipe) and "None" not in as_toml(recipe)


def test_writing_runs_none_of_the_users_code():
    write("own.py", "raise SystemExit")
    written = as_toml({"learner": {"use": "own.py:Own", "most": None}})
    assert tomllib.loads(written)["learner"]["most"] == "<None>"
