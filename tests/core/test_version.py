from pathlib import Path

import numpy as np
import pytest

import moea_kit as mk
from moea_kit._core import version

SOURCES = {"_core/compile.py": b"a\n", "fast.py": b"from .compile import kernel\n"}
SOURCES |= {"plain.py": b"b\n", "_report/page.py": b"c\n"}


def digests(monkeypatch, sources):
    for name, source in sources.items():
        Path(name).parent.mkdir(exist_ok=True)
        Path(name).write_bytes(source)
    monkeypatch.setattr(version, "__file__", str(Path("_core/version.py").resolve()))
    return version._digests()


@pytest.mark.parametrize(
    ("edited", "recompiles", "is_another_build"),
    [
        ("_core/compile.py", True, True),
        ("fast.py", True, True),
        ("plain.py", False, True),
        ("_report/page.py", False, False),
    ],
)
def test_what_an_edit_changes(monkeypatch, edited, recompiles, is_another_build):
    before = digests(monkeypatch, SOURCES)
    after = digests(monkeypatch, {edited: SOURCES[edited] + b"more"})
    assert (after[0] != before[0], after[1] != before[1]) == (recompiles, is_another_build)


def test_line_endings_change_nothing(monkeypatch):
    windows = {name: source.replace(b"\n", b"\r\n") for name, source in SOURCES.items()}
    assert digests(monkeypatch, windows) == digests(monkeypatch, SOURCES)


def test_the_versions_are_those_in_use():
    assert version.versions()["numpy"] == np.__version__
    assert version.versions()["moea-kit"] == mk.__version__
