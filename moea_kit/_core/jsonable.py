"""Values in the types that JSON has."""

import warnings
from collections.abc import Mapping
from dataclasses import fields, is_dataclass
from os import PathLike, fspath
from typing import Any

import numpy as np

from .errors import RunWarning
from .numbers import is_foreign_array, with_numpy_arrays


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


def output_as_json(value: Any, within: tuple[int, ...] = ()) -> Any:
    """A problem's extra output. What JSON lacks, such as a path or a date, is kept as text.

    `within` has the ids of the dataclasses around it, to which it may refer back.
    """
    if is_dataclass(value) and not isinstance(value, type):
        if id(value) in within:
            return f"<{type(value).__qualname__}>"
        within = (*within, id(value))
        value = {field.name: getattr(value, field.name, None) for field in fields(value)}
    if isinstance(value, Mapping):
        return {str(key): output_as_json(item, within) for key, item in value.items()}
    if hasattr(value, "columns") and hasattr(value, "to_numpy") and not isinstance(value, type):
        return output_as_json(_table(value))
    if hasattr(value, "toarray") and not isinstance(value, type):  # a sparse matrix
        value = value.toarray()
    if is_foreign_array(value):
        value = with_numpy_arrays(value)
    if hasattr(value, "tolist") and not isinstance(value, type):
        value = value.tolist()
    if isinstance(value, list | tuple):
        return [output_as_json(item, within) for item in value]
    if value is None or isinstance(value, str | int | float):
        return value
    return fspath(value) if isinstance(value, PathLike) else _printed(value)


def _printed(value: Any) -> str:
    text = str(value)
    if "..." in text:
        warnings.warn(
            f"an extra output of type {type(value).__qualname__} is kept as its printed form, "
            "which seems shortened; return its contents as a dictionary or a dataclass",
            RunWarning,
            stacklevel=2,
        )
    return text


def _table(frame: Any) -> dict[str, Any]:
    """A DataFrame, as the arguments that make it again."""
    if hasattr(frame, "index"):
        return dict(frame.to_dict("split"))
    return {"columns": list(frame.columns), "data": frame.to_numpy()}
