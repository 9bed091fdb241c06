"""Reading what a problem returned, in the forms that people write."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from .._core.errors import InputError, unknown
from .._core.jsonable import output_as_json
from .._core.numbers import as_numbers
from .._core.values import Floats, zeros
from .values import Extras, Values

_FLOAT = np.dtype(np.float64)
_SEQUENCES = frozenset([list, tuple, np.ndarray])


def read_batch(objectives: Any, constraints: Any, names: Sequence[str] | None) -> Values:
    """What `evaluate` returned or `tell` was given: arrays, labelled columns, or a list of rows."""
    is_table = (
        type(objectives) is np.ndarray and objectives.dtype is _FLOAT and objectives.ndim == 2
    )
    if is_table and constraints is None:
        return Values(objectives.copy())
    if is_failed(objectives):
        return Values(None)
    extras: list[Extras | None] | None = None
    if is_labelled(objectives):
        objectives, others = by_label(objectives, names)
        if isinstance(objectives, list | tuple):
            objectives = as_numbers(objectives, "objectives").T
        if others:
            count = len(objectives)
            columns = {name: _column(values, count) for name, values in others.items()}
            extras = [{name: values[i] for name, values in columns.items()} for i in range(count)]
    elif _needs_reading_by_row(objectives):
        outputs = [read_objectives(row, names) for row in objectives]
        if not any(outputs):
            return Values(None)
        objectives = _with_nan_rows([None if output is None else output.f for output in outputs])
        extras = [None if output is None else output.extras for output in outputs]
    f = as_numbers(objectives, "objectives")
    if constraints is None:
        return Values(f, None, extras)
    boolean = has_booleans(constraints)
    if isinstance(constraints, Mapping):
        constraints = np.transpose(list(constraints.values()))
    elif _needs_reading_by_row(constraints):
        constraints = _with_nan_rows([read_constraints(row) for row in constraints])
    return Values(f, as_numbers(constraints, "constraints"), extras, boolean)


class Output:
    """What a problem gave for one point that did not fail."""

    g: Floats = zeros(0)
    boolean = False  # as in `Values`

    def __init__(self, f: Floats, extras: Extras | None = None) -> None:
        self.f, self.extras = f, extras


def read_objectives(value: Any, names: Sequence[str] | None) -> Output | None:
    """One point's objectives (m,) and its other outputs, or None if it failed."""
    if type(value) in _SEQUENCES:  # most functions return plain floats, so try that first
        try:
            f = np.array(value)
            if f.dtype is _FLOAT and f.ndim == 1:
                return Output(f)
        except ValueError:  # it is ragged
            pass
    if is_failed(value):
        return None
    if not is_labelled(value):
        return Output(_vector(value, "objectives"))
    objectives, others = by_label(value, names)
    return Output(_vector(objectives, "objectives"), output_as_json(others) or None)


def read_constraints(value: Any) -> Floats | None:
    """One point's constraints (c,), or None if it failed."""
    if is_failed(value) and (value is None or not value < 0):  # -inf is met by any margin
        return None
    return _vector(list(value.values()) if isinstance(value, Mapping) else value, "constraints")


def is_failed(value: Any) -> bool:
    """Whether `value` is a lone None, NaN or infinity."""
    lone = isinstance(value, float | np.floating) or (type(value) is np.ndarray and not value.ndim)
    return value is None or (lone and not np.isfinite(value))


def has_booleans(values: Any) -> bool:
    if isinstance(values, list | tuple | Mapping):
        return any(map(has_booleans, values.values() if isinstance(values, Mapping) else values))
    kinds = values.dtypes if hasattr(values, "columns") else [getattr(values, "dtype", None)]
    return isinstance(values, bool) or any(getattr(kind, "kind", "") == "b" for kind in kinds)


def is_labelled(value: Any) -> bool:
    """A dictionary, a named tuple, a Series, a DataFrame or a structured array."""
    if isinstance(value, np.ndarray | np.void):
        return value.dtype.names is not None
    return any(hasattr(value, sign) for sign in ("keys", "_asdict", "columns"))


def by_label(value: Any, names: Sequence[str] | None) -> tuple[Any, Extras]:
    """The entries called `names`, in that order, and the others.

    Labels that have nothing to do with the names are ignored, except those of a dictionary.
    """
    table = value._asdict() if hasattr(value, "_asdict") else value
    fields = getattr(getattr(table, "dtype", None), "names", None)
    labels = list(fields or (table.columns if hasattr(table, "columns") else table.keys()))
    if names and all(name in labels for name in names):
        others = {str(label): table[label] for label in labels if label not in names}
        return [table[name] for name in names], others
    if not names and isinstance(value, Mapping):
        raise InputError(
            f"the problem returned a dictionary of {labels}; say which of them are the objectives, "
            "with objective_names=[...]"
        )
    wanted = [name.casefold() for name in names or ()]
    given = [str(label).casefold() for label in labels]
    misplaced = any(label in wanted and wanted.index(label) != k for k, label in enumerate(given))
    if isinstance(value, Mapping) or misplaced:
        missing = next(name for name in names or () if name not in labels)
        raise InputError(
            f"the objective {missing!r} is missing: {unknown('output', missing, map(str, labels))}"
        )
    return value, {}


def _vector(value: Any, kind: str) -> Floats:
    if isinstance(value, list | tuple) and any(isinstance(item, np.ndarray) for item in value):
        value = [np.ravel(item)[0] if np.size(item) == 1 else item for item in value]
    array = as_numbers(value, kind)
    if array.size != max(array.shape, default=1):
        raise InputError(f"one point's {kind} must have shape (m,), not {array.shape}")
    return array.ravel()


def _needs_reading_by_row(rows: Any) -> bool:
    if not isinstance(rows, list) or not rows:
        return False
    some_failed = any(map(is_failed, rows)) and not all(isinstance(row, float) for row in rows)
    return some_failed or any(map(is_labelled, rows))


def _with_nan_rows(rows: Sequence[Floats | None]) -> list[Floats]:
    """`rows`, with NaN for each None."""
    blank = np.full(max((len(row) for row in rows if row is not None), default=1), np.nan)
    return [blank if row is None else row for row in rows]


def _column(values: Any, count: int) -> list[Any]:
    listed = output_as_json(values)
    return listed if isinstance(listed, list) and len(listed) == count else [listed] * count
