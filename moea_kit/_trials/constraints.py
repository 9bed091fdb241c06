"""Reading constraints, which may come with names, and not always in one order."""

import warnings
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from .._core.errors import InputError, RunWarning
from .._core.names import entry, find_all, labels_of, listed, numbered
from .._core.numbers import as_numbers, is_foreign_array, with_numpy_arrays
from .._core.values import Floats
from .forms import as_vector, by_rows, is_failed, needs_reading_by_row, with_nan_rows
from .trials import Names


class Constraints(NamedTuple):
    """Of one point (c,), or of many (k, c)."""

    g: Floats
    names: Names = None


class ConstraintOrder:
    """Keeps named constraints in the order in which they first came."""

    def __init__(self) -> None:
        self._first: dict[str, tuple[str, ...]] = {}  # so that threads agree on one
        self._has_warned = False

    @property
    def names(self) -> Names:
        return self._first.get("names")

    def aligned(self, g: Floats, names: Names) -> Floats:
        if names is None:
            return g
        first = self._first.setdefault("names", names)
        if names == first or len(names) != len(first):  # a wrong count is refused for its shape
            return g
        if (places := find_all(first, names)) is not None:
            return g[..., places]
        if not self._has_warned:
            self._has_warned = True
            warnings.warn(
                f"the constraints were called {listed(first)}, and now {listed(names)}, so `g` "
                "has them in the order that they come",
                RunWarning,
                stacklevel=2,
            )
        return g


def of_one_point(value: Any) -> Constraints | None:
    """None if the point failed."""
    if is_failed(value) and (value is None or not value < 0):  # -inf is met by any margin
        return None
    values, names = _unlabelled(value)
    return Constraints(as_vector(values, "constraints"), names)


def of_many_points(value: Any) -> Constraints:
    """An array, labelled columns, or a list of rows."""
    if needs_reading_by_row(value):
        order, rows = ConstraintOrder(), map(of_one_point, value)
        aligned = [None if row is None else order.aligned(*row) for row in rows]
        return Constraints(as_numbers(with_nan_rows(aligned), "constraints"), order.names)
    is_one_column = getattr(value, "ndim", None) == 1 and hasattr(value, "keys")  # a Series
    values, names = (value, None) if is_one_column else _unlabelled(value)
    g = as_numbers(values, "constraints")
    return Constraints(g if names is None else np.ascontiguousarray(g.T), names)


def of_vectorized(value: Any, count: int) -> Constraints:
    """What a vectorised function returned for `count` points."""
    table, names = of_many_points(by_rows(value, count))
    if table.ndim not in (1, 2) or len(table) != count:
        raise InputError(f"expected constraints of shape ({count}, c), but got {table.shape}")
    return Constraints(table.reshape(count, -1), names)


def joined_names(g: Constraints, h: Constraints) -> Names:
    """The names of the inequalities, then of the equalities."""
    if g.names is None and h.names is None:
        return None
    equalities = h.names or numbered("h", h.g.shape[-1])
    inequalities = g.names or numbered("g", g.g.shape[-1])
    return (*inequalities, *(f"{n} = 0" if n in inequalities else n for n in equalities))


def has_booleans(values: Any) -> bool:
    if isinstance(values, float | bool):
        return isinstance(values, bool)
    if isinstance(values, list | tuple | Mapping):
        return any(map(has_booleans, values.values() if isinstance(values, Mapping) else values))
    if is_foreign_array(values):
        values = with_numpy_arrays(values)
    kinds = values.dtypes if hasattr(values, "columns") else [getattr(values, "dtype", None)]
    return any(getattr(kind, "kind", "") == "b" for kind in kinds)


def _unlabelled(value: Any) -> tuple[Any, Names]:
    labels = None if type(value) in (list, tuple, float) else labels_of(value)
    if labels is None or len(set(labels)) < len(labels):
        return value, None
    if not isinstance(value, Mapping) and not any(isinstance(label, str) for label in labels):
        return value, None
    return [entry(value, label) for label in labels], tuple(map(str, labels))
