"""Starting values for the entries of `data` that a component reads back."""

from collections.abc import Mapping
from typing import Any, TypeVar

import numpy as np

from .._core.errors import ComponentError
from .._core.values import Context, Offspring, Population, joined
from .._core.values.arrays import Data, row_data

Points = TypeVar("Points", Population, Offspring)


class InitialData:
    """The hooks `initial_data` of some components, which are their `owners`."""

    def __init__(self, owners: list[Any]) -> None:
        self.owners = owners
        self._names: dict[int, list[str]] = {}  # of the entries that each has given

    def filled(self, points: Points, context: Context) -> Points:
        """Evaluated points, with starting values wherever they have none."""
        for k, owner in enumerate(self.owners):
            if k in self._names and not any(_lacking(points, n).any() for n in self._names[k]):
                continue
            data = _checked(owner, owner.initial_data(joined([points]), context), len(points))
            self._names[k] = list(data)
            for name, values in data.items():
                if name in points.data:
                    given = ~_lacking(points, name).reshape(-1, *[1] * (values.ndim - 1))
                    data[name] = np.where(given, points.data[name], values)
            points = points.changed(data=data)
        return points


def _lacking(points: Population | Offspring, name: str) -> np.ndarray:
    """A flag for each row."""
    values = points.data.get(name)
    if values is None or values.dtype.kind != "f":
        return np.full(len(points), values is None)
    return np.asarray(np.isnan(values).all(axis=tuple(range(1, values.ndim))))


def _checked(owner: object, data: Any, count: int) -> Data:
    """A single number serves every row."""
    if not isinstance(data, Mapping):
        raise ComponentError(
            f"{type(owner).__name__}.initial_data returned {type(data).__name__}; return a "
            "dictionary, with a number or an entry for each point under each name"
        )
    return row_data(
        {k: np.full(count, v) if np.ndim(v) == 0 else v for k, v in data.items()}, count
    )
