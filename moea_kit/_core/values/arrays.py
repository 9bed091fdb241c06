"""Read-only arrays, and named arrays with one entry for each row."""

from collections.abc import Callable, Mapping, Sequence
from functools import lru_cache
from typing import Any, TypeAlias, TypeVar, cast

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..errors import ComponentError

Floats: TypeAlias = NDArray[np.float64]
Ints: TypeAlias = NDArray[np.int64]
Bools: TypeAlias = NDArray[np.bool_]
Data: TypeAlias = dict[str, NDArray[Any]]
Array = TypeVar("Array", bound=NDArray[Any])

_INT = np.dtype(np.int64)

# NumPy's stubs want `write=` by keyword, which makes this frequent call three times as slow.
set_writeable: Callable[[Any, bool], None] = cast(Any, np.ndarray.setflags)


def frozen(array: Array) -> Array:
    """`array` itself, made read-only."""
    set_writeable(array, False)
    return array


def floats(values: ArrayLike) -> Floats:
    array = np.array(values, np.float64, order="C")
    set_writeable(array, False)
    return array


def ints(values: ArrayLike) -> Ints:
    array = np.asarray(values).copy()
    if array.dtype != _INT:
        if array.size and array.dtype.kind not in "iu":
            raise ComponentError(f"row numbers must be integers, not {array.dtype}")
        array = array.astype(np.int64)
    set_writeable(array, False)
    return array


def as_ints(values: Any) -> Ints:
    """`ints`, with no copy of an array that is read-only already."""
    if type(values) is np.ndarray and values.dtype is _INT and not values.flags.writeable:
        return values
    return ints(values)


@lru_cache(maxsize=256)
def count_to(size: int) -> Ints:
    return ints(np.arange(size))


@lru_cache(maxsize=256)
def zeros(size: int) -> Floats:
    return floats(np.zeros(size))


@lru_cache(maxsize=256)
def no_columns(size: int) -> Floats:
    return floats(np.empty((size, 0)))


@lru_cache(maxsize=256)
def no_pools(size: int) -> Ints:
    return ints(np.full(size, -1))


def row_data(data: Mapping[str, ArrayLike] | None, count: int) -> Data:
    """Read-only copies, each checked to have `count` rows."""
    copies = {}
    for name, given in (data or {}).items():
        copies[name] = values = frozen(np.array(given, order="C"))
        if values.shape[:1] != (count,):
            raise ComponentError(f"data {name!r} has shape {values.shape}, for {count} rows")
    return copies


def stacked(name: str, parts: Sequence[NDArray[Any] | None], counts: Sequence[int]) -> NDArray[Any]:
    """The parts, one under another. A missing one is NaN, or zeros if its type has no NaN."""
    like = next(part for part in parts if part is not None)
    blank = np.nan if like.dtype.kind == "f" else np.zeros((), like.dtype)
    whole = [
        np.full((count, *like.shape[1:]), blank, like.dtype) if part is None else part
        for part, count in zip(parts, counts, strict=True)
    ]
    if len(shapes := {part.shape[1:] for part in whole}) > 1:
        raise ComponentError(f"{name} has rows of different shapes: {sorted(shapes)}")
    return frozen(np.concatenate(whole))


def stacked_data(parts: Sequence[Data], counts: Sequence[int]) -> Data:
    """`stacked`, for every name that any part has."""
    names = dict.fromkeys(name for part in parts for name in part)
    return {
        name: stacked(f"data {name!r}", [part.get(name) for part in parts], counts)
        for name in names
    }
