"""Stored files: written whole or not at all, with a format version and no pickles."""

import json
import os
import uuid
import zipfile
import zlib
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np
from filelock import BaseFileLock, FileLock, Timeout

from .._core.errors import InputError

FORMAT_VERSIONS = {"result": 4, "study": 2, "log": 4, "fronts": 1, "scores": 1, "search": 1}
PARTIAL = ".partial"

_RENAMED = {"moea-kit campaign": "moea-kit log"}  # an `Optimizer` had a format of its own

# What NumPy, zipfile and json raise for a file that is cut short, altered or of another kind.
_SIGNS_OF_DAMAGE = (
    OSError,
    ValueError,
    KeyError,
    TypeError,
    EOFError,
    RuntimeError,
    SyntaxError,
    zipfile.BadZipFile,
    zlib.error,
)


class DamagedFile(InputError):
    """A stored file that is not what we wrote."""


@contextmanager
def replacing(path: Path) -> Iterator[BinaryIO]:
    """A file that takes the place of `path` once it is complete and on disk."""
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f".{uuid.uuid4().hex}{PARTIAL}")
    try:
        with partial.open("wb") as file:
            yield file
        with partial.open("ab") as file:
            os.fsync(file.fileno())
        partial.replace(path)
    except OSError as error:
        raise OSError(error.errno, error.strerror or str(error), str(path)) from None
    finally:
        partial.unlink(missing_ok=True)


def write_text(path: Path, text: str) -> None:
    with replacing(path) as file:
        file.write(text.encode())


@contextmanager
def exclusive(lock: Path, message_if_busy: str, patience: float = 0) -> Iterator[None]:
    """Hold a lock that the system releases if the process dies.

    If another has it for longer than `patience` seconds, refuse.
    """
    held = FileLock(lock)
    try:
        acquire(held, message_if_busy, patience)
        yield
    finally:
        held.release()


def acquire(lock: BaseFileLock, message_if_busy: str, patience: float) -> None:
    try:
        lock.acquire(timeout=patience, poll_interval=0.01)
    except Timeout:
        raise InputError(message_if_busy) from None


def lock_of(path: Path) -> Path:
    """That of a single file. A link to the file leads to the same one."""
    target = path.resolve()
    return target.with_name(f".{target.name}.lock")


def stamp(kind: str) -> dict[str, Any]:
    """The entries that say what a stored file is, and in which version of its format."""
    return {"format": f"moea-kit {kind}", "format_version": FORMAT_VERSIONS[kind]}


def check_stamp(path: Path, kind: str, content: Any) -> None:
    found = content.get("format") if isinstance(content, dict) else None
    if _RENAMED.get(str(found), found) != stamp(kind)["format"]:
        raise DamagedFile(f"{path}: not a moea-kit {kind}")
    if content.get("format_version") not in range(1, FORMAT_VERSIONS[kind] + 1):
        raise InputError(
            f"{path}: has format version {content.get('format_version')}, and this moea-kit reads "
            f"up to version {FORMAT_VERSIONS[kind]}; upgrade moea-kit"
        )


def write_arrays(path: Path, kind: str, meta: Mapping[str, Any], arrays: Mapping[str, Any]) -> None:
    """An .npz file whose entry `meta` is JSON text."""
    with replacing(path) as file:
        np.savez(file, meta=np.array(json.dumps(stamp(kind) | dict(meta))), **arrays)


def read_arrays(path: Path, kind: str) -> tuple[dict[str, Any], dict[str, Any]]:
    try:
        with path.open("rb") as file, np.load(file, allow_pickle=False) as stored:
            arrays = dict(stored)
        meta = json.loads(arrays.pop("meta").item())
    except (FileNotFoundError, PermissionError, IsADirectoryError) as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}") from None
    except _SIGNS_OF_DAMAGE:
        raise DamagedFile(f"{path}: damaged, or not a moea-kit {kind}") from None
    check_stamp(path, kind, meta)
    return meta, arrays
