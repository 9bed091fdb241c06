import json
import os
import sys
from pathlib import Path
from types import ModuleType

import numpy as np
import pytest

import moea_kit as mk
from moea_kit._recipes.user_code import is_installed, load_file, local_files, origin_of

from support import write


@pytest.fixture(autouse=True)
def _forget_folders_without_init():
    """They have no `__file__`, by which the other modules of a test are found and forgotten."""
    yield
    sys.modules.pop("params", None)


def test_a_file_runs_once_until_it_is_edited():
    path = write("model.py", "LOAD = 1")
    assert load_file(path) is load_file(path.resolve())
    write("model.py", "LOAD = 2")
    assert load_file(path).LOAD == 2


def test_an_edit_to_a_neighbour_is_seen_even_at_the_same_size_and_time(monkeypatch):
    monkeypatch.setattr(sys, "dont_write_bytecode", False)
    path = write("model.py", "from params import LOAD")
    for load in (1, 2):
        os.utime(write("params.py", f"LOAD = {load}"), (1e9, 1e9))
        assert load == load_file(path).LOAD


def test_an_edit_forgets_no_other_module_and_never_the_running_script(monkeypatch):
    path = write("model.py", "LOAD = 1").resolve()
    script, other = ModuleType("__main__"), ModuleType("other")
    script.__file__ = str(path)
    monkeypatch.setitem(sys.modules, "__main__", script)
    monkeypatch.setitem(sys.modules, "other", other)
    load_file(path)
    load_file(write("model.py", "LOAD = 2"))
    assert (sys.modules["__main__"], sys.modules["other"]) == (script, other)


def test_a_new_neighbour_is_found_though_the_folder_looks_unchanged(monkeypatch):
    monkeypatch.setattr(sys, "dont_write_bytecode", True)  # which would change the folder
    write("a/params.py", "")
    first = write("a/first.py", "import params")
    os.utime("a", (1e9, 1e9))
    load_file(first)
    write("a/fresh.py", "LOAD = 3")
    second = write("a/second.py", "from fresh import LOAD")
    os.utime("a", (1e9, 1e9))
    assert load_file(second).LOAD == 3


def test_files_of_one_name_are_separate_modules_named_by_their_paths():
    paths = [write(f"{folder}/model.py", "class Beam: ...").resolve() for folder in "ab"]
    modules = [load_file(path).Beam.__module__ for path in paths]
    assert [origin_of(module) for module in modules] == [str(path) for path in paths]
    assert [origin_of(module) for module in ("json", "not_imported")] == ["json", "not_imported"]


LAYOUTS = {
    "module": ("params.py", "from params import LOAD"),
    "package": ("params/__init__.py", "from params import LOAD"),
    "folder without __init__": ("params/values.py", "from params.values import LOAD"),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_each_file_gets_its_own_folders_neighbour(layout):
    neighbour, source = LAYOUTS[layout]
    for folder in ("a", "b", "c"):
        write(f"{folder}/{neighbour}", f"LOAD = {folder!r}")
        assert folder == load_file(write(f"{folder}/model.py", source)).LOAD


def test_a_name_clashes_even_before_the_other_folders_module_is_imported():
    for folder in "ab":
        write(f"{folder}/params.py", f"LOAD = {folder!r}")
    load_file(write("a/model.py", ""))
    assert load_file(write("b/model.py", "from params import LOAD")).LOAD == "b"


def test_a_name_still_clashes_when_the_other_folder_has_left_the_search_path(tmp_path):
    for folder in "ab":
        write(f"{folder}/params.py", f"LOAD = {folder!r}")
    load_file(write("a/model.py", "import params"))
    sys.path.remove(str(tmp_path / "a"))
    assert load_file(write("b/model.py", "from params import LOAD")).LOAD == "b"


def test_the_first_folder_keeps_the_name_and_the_second_gets_a_private_one(tmp_path):
    source = "import sys, params\nsys.path.append('added')"
    for folder in "ab":
        write(f"{folder}/params.py", "")
    first = load_file(write("a/model.py", source))
    before = [entry for entry in sys.path if entry != "added"]
    sys.path[:] = before
    second = load_file(write("b/model.py", source))
    assert sys.modules["params"] is first.params is not second.params
    assert sys.modules[second.params.__name__] is second.params
    assert sys.path == [*before, str(tmp_path / "b"), "added"]


@pytest.mark.parametrize("neighbour", ["params.py", "params/__init__.py", "params/values.py"])
def test_files_of_one_folder_share_their_neighbours(neighbour):
    write(f"a/{neighbour}", "")
    source = "import params.values" if "values" in neighbour else "import params"
    first, second = (load_file(write(f"a/{name}.py", source)) for name in ("one", "two"))
    assert first.params is second.params


def test_a_neighbour_does_not_shadow_an_installed_module():
    write("a/json.py", "")
    assert load_file(write("a/model.py", "import json")).json is json


def test_an_import_in_a_function_is_refused_only_if_its_name_clashes():
    late = "import params\ndef load():\n    import {0}\n    return {0}.LOAD"
    for folder in "ab":
        write(f"{folder}/params.py", "LOAD = 1")
    write("b/unique.py", "LOAD = 2")
    assert load_file(write("a/model.py", late.format("params"))).load() == 1
    assert load_file(write("b/sound.py", late.format("unique"))).load() == 2
    with pytest.raises(mk.InputError, match=r"model\.py imports params\.py inside a function"):
        load_file(write("b/model.py", late.format("params")))


def names_of_local_files(path):
    return {file.relative_to(Path.cwd()).as_posix() for file in local_files(path.resolve())}


def test_local_files_follow_imports_however_indirect_late_or_circular():
    path = write("model.py", "import numpy, moea_kit, first\nfrom tools.mesh import build")
    write("first.py", "import model\ndef f():\n    import second")
    for name in ("second", "unused", "moea_kit", "tools/__init__", "tools/mesh", "tools/unused"):
        write(f"{name}.py", "")
    assert names_of_local_files(path) == {
        "model.py",
        "first.py",
        "second.py",
        "tools/__init__.py",
        "tools/mesh.py",
    }


def test_in_a_package_imports_are_relative_or_start_above_it():
    path = write("top/sub/model.py", "from . import near\nfrom ..far import x\nimport top.named")
    for name in ("__init__", "far", "named", "near", "sub/__init__", "sub/near", "sub/far"):
        write(f"top/{name}.py", "")
    assert names_of_local_files(path) == {
        "top/sub/model.py",
        "top/sub/near.py",
        "top/far.py",
        "top/__init__.py",
        "top/named.py",
    }


def test_a_file_that_cannot_be_parsed_or_is_installed_is_not_followed():
    write("site-packages/other.py", "")
    assert names_of_local_files(write("site-packages/model.py", "import other")) == {
        "site-packages/model.py"
    }
    assert names_of_local_files(write("model.py", "import (")) == {"model.py"}


def test_python_and_packages_are_installed_and_the_users_files_are_not(tmp_path):
    assert is_installed(json.__file__) and is_installed(np.__file__)
    for folder in ("site-packages", "dist-packages"):
        assert is_installed(str(tmp_path / folder / "model.py"))
    assert not is_installed(str(tmp_path / "model.py"))


def test_the_users_own_site_folder_counts_as_installed(monkeypatch, tmp_path):
    monkeypatch.setattr("site.getusersitepackages", lambda: str(tmp_path / "library"))
    assert is_installed(str(tmp_path / "library" / "model.py"))
