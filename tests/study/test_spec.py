from pathlib import Path

import pytest

import moea_kit as mk
from moea_kit._study.plan import STUDY_KEYS
from moea_kit._study.spec import check_distinct, nonempty_list, read_spec

from support import write


def read(given, runs=None, kind="study"):
    return read_spec(kind, given, STUDY_KEYS, runs)


def test_a_file_gives_its_name_as_the_title_and_its_folder_for_paths():
    spec = read(write("here/ablation.toml", "runs = 4"))
    assert (spec.keys["title"], spec.keys["runs"], spec.keys["first_seed"]) == ("ablation", 4, 1)
    assert spec.folder.resolve() == Path("here").resolve()


def test_a_dictionary_is_titled_by_its_kind_unless_it_has_a_title():
    assert read({}).keys["title"] == "Study"
    assert read({"title": "Mine"}).keys["title"] == "Mine"


def test_the_argument_runs_replaces_the_key_and_is_checked():
    given = {"runs": 4}
    assert read(given, runs=2).keys["runs"] == 2 and given == {"runs": 4}
    with pytest.raises(mk.InputError, match="study: runs"):
        read(given, runs=0)


def test_only_a_study_can_be_a_built_in_one():
    assert "ocea" in read("quick").keys["recipes"]
    with pytest.raises(mk.InputError, match="quick"):
        read("quick", kind="tuning")


def test_an_error_names_the_file_and_the_key():
    with pytest.raises(mk.InputError, match=r"bad\.toml: first_seed"):
        read(write("bad.toml", "first_seed = -1"))


@pytest.mark.parametrize("value", [[], "ocea", None])
def test_what_is_not_a_list_with_entries_is_refused(value):
    with pytest.raises(mk.InputError, match="expected a list"):
        nonempty_list("recipes", value)


def test_a_repeated_name_is_pointed_out():
    with pytest.raises(mk.InputError, match="two are called 'b'"):
        check_distinct("problems", ["a", "b", "c", "b"])
