import re
from importlib.metadata import EntryPoint, EntryPoints

from commands import command
from support import LEARNERS, RECIPES, ROOT, SELECTIONS, VARIATIONS, write


def lines(kind):
    return [" ".join(line.split()) for line in command(f"list {kind}").out.splitlines()]


def install(monkeypatch, role, source, *names):
    """As if a package had registered these names of a module."""
    write("plugin.py", source)
    group = f"moea_kit.{role}s"
    entries = EntryPoints(EntryPoint(name.lower(), f"plugin:{name}", group) for name in names)
    monkeypatch.setattr("moea_kit._recipes.registry.entry_points", entries.select)


def test_list_shows_everything_with_defaults():
    text = command("list").out
    wanted = [*RECIPES, *LEARNERS, *VARIATIONS, *SELECTIONS, "wfg9", "max_clusters = 7"]
    assert [name for name in wanted if f"  {name} " not in text] == []
    assert text.startswith("Recipes\n") and "\n\nStudies\n" in text and "\n\nProblems\n" in text


def test_one_kind_is_listed_alone_with_each_files_first_comment():
    comment = (ROOT / "recipes/studies/quick.toml").read_text("utf-8").splitlines()[0]
    assert f"quick {comment[2:]}" in lines("studies")
    assert re.findall(r"^\w+", command("list studies").out, re.MULTILINE) == ["Studies"]


def test_a_component_has_a_line_for_each_setting(monkeypatch):
    source = '''
        from dataclasses import dataclass
        from typing import Annotated, Literal
        from typing_extensions import Doc

        @dataclass
        class Mine:
            """Does little.

            And no more."""

            size: Annotated[int, Doc("How many.")]
            mode: Annotated[Literal["a", "b"], Doc("Which.")] = "a"
            kind: type = dict
    '''
    install(monkeypatch, "learner", source, "Mine")
    assert lines("learners")[-5:] == [
        "mine Does little.",
        "size How many.",
        'mode = "a" Which. (a, b)',
        "kind = dict",
        "",
    ]


def test_a_problem_has_one_line_of_settings_and_a_broken_one_stops_no_other(monkeypatch):
    source = '''
        def works(n: int = 3, noisy: bool = False):
            """A bowl."""
    '''
    install(monkeypatch, "problem", source, "absent", "works")
    broken, *works = lines("problems")[-4:]
    assert broken.startswith("absent unavailable: in plugin")
    assert works == ["works A bowl.", "n = 3, noisy = false", ""]
