import importlib
import sys
from types import ModuleType

import pytest

from moea_kit._recipes.user_modules import globals_used, is_users, late_imports

from support import write


@pytest.fixture(autouse=True)
def _importable(monkeypatch, tmp_path):
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.syspath_prepend(tmp_path / "site-packages")


def test_only_the_users_modules_are_imported_ahead_of_their_time():
    for name in ("site-packages/library", "site-packages/their/part", "own", "folder/part"):
        write(f"{name}.py", "")
    write("broken.py", "1 / 0")
    scope = {}
    exec(
        "def f():\n import library, their.part, missing, broken, moea_kit, os, own, folder.part",
        scope,
    )
    assert [module.__name__ for module in late_imports(scope["f"])] == ["own", "folder.part"]
    assert not {"library", "their"} & set(sys.modules)
    del sys.modules["folder"]


def test_a_folder_without_init_is_the_users_unless_it_is_installed():
    write("own_folder/params.py", "")
    write("site-packages/their_folder/params.py", "")
    own, theirs = (importlib.import_module(name) for name in ("own_folder", "their_folder"))
    assert [is_users(module) for module in (own, theirs, sys)] == [True, False, False]
    del sys.modules["own_folder"], sys.modules["their_folder"]


def test_a_module_without_a_file_belongs_to_its_package():
    assert is_users(ModuleType("made_here")) and not is_users(ModuleType("numpy.made_here"))


def test_globals_are_found_in_nested_functions_and_classes():
    scope = {}
    exec("def f():\n class A:\n  a = one\n return lambda: two.attribute", scope)
    assert set(globals_used(scope["f"])) - {("__name__",)} == {("one",), ("two", "attribute")}
