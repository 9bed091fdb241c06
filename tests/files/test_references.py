from pathlib import Path

import pytest

from moea_kit._files.references import anchor, portable, portable_traceback, seen_from


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch):
    for name in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(name, str(tmp_path / "home"))
    return tmp_path / "home"


def test_references_are_anchored_at_any_depth_and_made_portable_again(tmp_path):
    stored = {"a": ["../parts.py:Blend", {"use": "lib/parts.py:A.b"}]}
    anchored = anchor(stored, Path("study"))
    first, second = tmp_path / "parts.py", tmp_path / "study" / "lib" / "parts.py"
    assert anchored == {"a": [f"{first}:Blend", {"use": f"{second}:A.b"}]}
    assert portable(anchored, Path("study")) == stored


@pytest.mark.parametrize("value", ["de", "parts.py", "package.module:Blend", 3, None])
def test_other_values_stay(value):
    assert anchor(value, Path("study")) == portable(value, Path("study")) == value


def test_a_tilde_is_the_home_folder(home):
    assert anchor("~/parts.py:A", Path("study")) == f"{home / 'parts.py'}:A"


@pytest.mark.parametrize(
    ("folder", "path", "expected"),
    [
        ("scratch/out", "home/lib/a.py", "~/lib/a.py"),
        ("home/out", "home/lib/a.py", "../lib/a.py"),
        ("scratch/out", "scratch/a.py", "../a.py"),
        ("home/out", "scratch/a.py", "../../scratch/a.py"),
    ],
)
def test_a_path_never_shows_the_home_folders_name(folder, path, expected):
    assert seen_from(Path(folder), Path(path)) == expected


@pytest.mark.parametrize(
    ("file", "expected"),
    [
        ("/opt/venv/site-packages/numpy/linalg.py", "numpy/linalg.py"),
        (r"C:\venv\site-packages\numpy\linalg.py", r"numpy\linalg.py"),
        ("/opt/source/moea_kit/hooks.py", "moea_kit/hooks.py"),
        ("project/model.py", "../model.py"),
        ("<string>", "<string>"),
    ],
)
def test_a_tracebacks_paths_start_at_their_package_or_at_the_folder(file, expected):
    frames = '  File "{0}", line 3, in f\n  File "{0}", line 9, in g\n'
    assert portable_traceback(frames.format(file), Path("project/out")) == frames.format(expected)
