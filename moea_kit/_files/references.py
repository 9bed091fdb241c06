"""References to users' files ("parts.py:Blend"), as stored files give them.

In memory a reference has an absolute path. In a file it starts at that file's folder, so that a
project can be moved or published whole, and shows nobody's home folder.
"""

import os
import re
from collections.abc import Callable, Mapping
from pathlib import Path, PureWindowsPath
from typing import Any


def anchor(value: Any, folder: Path) -> Any:
    """`value`, with every "file.py:name" in it made independent of the working directory."""
    return _each_path(value, lambda path: str((folder / Path(path).expanduser()).resolve()))


def portable(value: Any, folder: Path) -> Any:
    """The reverse of `anchor`."""
    return _each_path(value, lambda path: seen_from(folder, Path(path)))


def without_folders(value: Any) -> Any:
    """`value`, with each "folder/file.py:name" in it cut to "file.py:name"."""
    return _each_path(value, lambda path: PureWindowsPath(path).name)  # it takes either slash


def seen_from(folder: Path, path: Path) -> str:
    """`path` relative to `folder` or, if only `path` is in the home folder, relative to ~."""
    folder, path, home = folder.resolve(), path.resolve(), Path.home().resolve()
    if path.is_relative_to(home) and not folder.is_relative_to(home):
        return f"~/{path.relative_to(home).as_posix()}"
    if path.drive != folder.drive:
        return path.as_posix()
    return Path(os.path.relpath(path, folder)).as_posix()


def portable_traceback(text: str, folder: Path) -> str:
    """A traceback whose paths start at their package if they are installed, or else at `folder`."""

    def shortened(found: re.Match[str]) -> str:
        file = found[1]
        if in_package := re.search(r"(?:site-packages[/\\]|(?=moea_kit[/\\]))(.*)", file):
            return f'File "{in_package[1]}"'
        return f'File "{seen_from(folder, Path(file))}"'

    return re.sub(r'File "([^"<]+)"', shortened, text)


def _each_path(value: Any, change: Callable[[str], str]) -> Any:
    if isinstance(value, Mapping):
        return {key: _each_path(item, change) for key, item in value.items()}
    if isinstance(value, list):
        return [_each_path(item, change) for item in value]
    if isinstance(value, str):
        file, _, name = value.rpartition(":")
        if file.endswith(".py"):
            return f"{change(file)}:{name}"
    return value
