"""Copies of a search, whose arrays stay read-only as components and kernels expect."""

import copy
import io
import pickle
from collections.abc import Iterable
from typing import Any, TypeVar

import cloudpickle
import numpy as np

from .._core.values import frozen

T = TypeVar("T")


def deep_copy(value: T, shared: Iterable[object]) -> T:
    """The copy has the very same `shared` objects."""
    memo: dict[int, Any] = {id(each): each for each in shared}
    copied = copy.deepcopy(value, memo)
    for original in memo[id(memo)]:  # where deepcopy keeps all that it has copied
        if _is_read_only(original):
            frozen(memo[id(original)])
    return copied


def pickled(value: object) -> bytes:
    """Code goes by name if it can, and else by value, as a lambda or a local class must."""
    try:
        return _dumped(_ByName, value)
    except (pickle.PicklingError, AttributeError):
        return _dumped(_ByValue, value)


class _ByName(pickle.Pickler):
    def reducer_override(self, value: Any) -> Any:
        return (frozen, (value.copy(),)) if _is_read_only(value) else NotImplemented


class _ByValue(cloudpickle.Pickler):  # type: ignore[misc]
    def reducer_override(self, value: Any) -> Any:
        if _is_read_only(value):
            return frozen, (value.copy(),)
        return super().reducer_override(value)


def _dumped(pickler: type[pickle.Pickler], value: object) -> bytes:
    file = io.BytesIO()
    pickler(file, protocol=4).dump(value)  # protocol 5 would tie each array to a shared buffer
    return file.getvalue()


def _is_read_only(value: object) -> bool:
    return type(value) is np.ndarray and not value.flags.writeable
