"""Values in the types that JSON has."""

from collections.abc import Mapping
from os import PathLike, fspath
from typing import Any

import numpy as np


def as_json(value: Any) -> Any:
    """Anything that has no such form becomes its type's name, in angle brackets."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if value is None or isinstance(value, str | int | float):
        return value
    if isinstance(value, Mapping):
        return {str(key): as_json(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [as_json(item) for item in value]
    if hasattr(value, "_as_json"):
        return value._as_json()
    return f"<{getattr(value, '__qualname__', type(value).__qualname__)}>"


def output_as_json(value: Any) -> Any:
    """A problem's extra output. What JSON lacks, such as a path or a date, is kept as text."""
    if isinstance(value, Mapping):
        return {str(key): output_as_json(item) for key, item in value.items()}
    if hasattr(value, "tolist") and not isinstance(value, type):
        value = value.tolist()
    if isinstance(value, list | tuple):
        return [output_as_json(item) for item in value]
    if value is None or isinstance(value, str | int | float):
        return value
    return fspath(value) if isinstance(value, PathLike) else str(value)
