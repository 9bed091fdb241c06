"""The forms in which people return numbers, whether objectives or constraints."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from .._core.errors import InputError
from .._core.names import labels_of
from .._core.numbers import as_numbers, is_foreign_array, with_numpy_arrays
from .._core.values import Floats


def is_failed(value: Any) -> bool:
    """Whether `value` is a lone None, NaN or infinity."""
    if type(value) in (list, tuple, dict):
        return False
    if is_foreign_array(value) and not len(getattr(value, "shape", ())):
        value = with_numpy_arrays(value)
    lone = isinstance(value, float | np.floating) or (type(value) is np.ndarray and not value.ndim)
    return value is None or (lone and not np.isfinite(value))


def as_vector(value: Any, kind: str) -> Floats:
    if isinstance(value, list | tuple) and any(hasattr(item, "__len__") for item in value):
        items = with_numpy_arrays(list(value))
        if any(isinstance(item, np.ndarray) for item in items):
            value = [np.ravel(item)[0] if np.size(item) == 1 else item for item in items]
    array = as_numbers(value, kind)
    if array.size != max(array.shape, default=1):
        raise InputError(f"one point's {kind} must have shape (m,), not {array.shape}")
    return array.ravel()


def by_rows(values: Any, count: int) -> Any:
    """A tuple of arrays can only mean one array for each column, even if it is square."""
    if type(values) is tuple and all(np.shape(column) == (count,) for column in values):
        return np.transpose(with_numpy_arrays(values))
    return values


def needs_reading_by_row(rows: Any) -> bool:
    if not isinstance(rows, list) or not rows:
        return False
    some_failed = any(map(is_failed, rows)) and not all(isinstance(row, float) for row in rows)
    return some_failed or any(labels_of(row) is not None for row in rows)


def with_nan_rows(rows: Sequence[Floats | None]) -> list[Floats]:
    """`rows`, with NaN for each None."""
    blank = np.full(max((len(row) for row in rows if row is not None), default=1), np.nan)
    return [blank if row is None else row for row in rows]
