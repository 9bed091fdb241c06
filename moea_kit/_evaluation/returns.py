"""Reading what a problem returned, in the forms that people write."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from .._core.errors import InputError, unknown
from .._core.jsonable import output_as_json
from .._core.numbers import as_numbers
from .._core.values import Floats

Extras = dict[str, Any]

# One point's objectives (None if it failed), constraints, extras, and whether a constraint was
# True or False. It is a plain tuple because one is made for every evaluation.
Point = tuple[Floats | None, Floats | None, Extras | None, bool]
FAILED: Point = (None, None, None, False)
FLOAT = np.dtype(np.float64)


class Values(NamedTuple):
    """The same for a batch: `f` (k, m), or None if all of it failed, `g` (k, c) and k `extras`."""

    f: Floats | None
    g: Floats | None = None
    extras: Sequence[Extras | None] | None = None
    boolean: bool = False


def read_batch(objectives: Any, constraints: Any, names: Sequence[str] | None) -> Values:
    """What `evaluate` returned or `tell` was given: arrays, labelled columns, or a list of rows."""
    usual = type(objectives) is np.ndarray and objectives.dtype is FLOAT and objectives.ndim == 2
    if usual and constraints is None:
        return Values(objectives.copy())
    if gave_up(objectives):
        return Values(None)
    extras = None
    if is_labelled(objectives):
        objectives, others = by_label(objectives, names)
        if isinstance(objectives, list | tuple):
            objectives = as_numbers(objectives, "objectives").T
        if others:
            count = len(objectives)
            columns = {name: _column(values, count) for name, values in others.items()}
            extras = [{name: values[i] for name, values in columns.items()} for i in range(count)]
    elif _is_irregular(objectives):
        rows, extras = zip(*(read_objectives(row, names) for row in objectives), strict=True)  # type: ignore[assignment]
        if all(row is None for row in rows):
            return Values(None)
        objectives = _filled(rows)
    f = as_numbers(objectives, "objectives")
    if constraints is None:
        return Values(f, None, extras)
    boolean = has_booleans(constraints)
    if isinstance(constraints, Mapping):
        constraints = np.transpose(list(constraints.values()))
    elif _is_irregular(constraints):
        constraints = _filled([read_constraints(row) for row in constraints])
    return Values(f, as_numbers(constraints, "constraints"), extras, boolean)


def read_objectives(value: Any, names: Sequence[str] | None) -> tuple[Floats | None, Extras | None]:
    """One point's objectives (m,), or None if it failed, and its other outputs."""
    if gave_up(value):
        return None, None
    extras = None
    if is_labelled(value):
        value, others = by_label(value, names)
        extras = output_as_json(others) or None
    return _vector(value, "objectives"), extras


def read_constraints(value: Any) -> Floats | None:
    """One point's constraints (c,), or None if it failed."""
    if gave_up(value) and (value is None or not value < 0):  # -inf is met by any margin
        return None
    return _vector(list(value.values()) if isinstance(value, Mapping) else value, "constraints")


def gave_up(value: Any) -> bool:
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

    Labels that have nothing to do with the names are passed over, except those of a dictionary.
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
    placed = [(k, str(label).casefold()) for k, label in enumerate(labels)]
    wanted = [name.casefold() for name in names or ()]
    if isinstance(value, Mapping) or any(t in wanted and wanted.index(t) != k for k, t in placed):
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


def _is_irregular(rows: Any) -> bool:
    if not isinstance(rows, list) or not rows:
        return False
    some_failed = any(map(gave_up, rows)) and not all(isinstance(row, float) for row in rows)
    return some_failed or any(map(is_labelled, rows))


def _filled(rows: Sequence[Floats | None]) -> list[Floats]:
    blank = np.full(max((len(row) for row in rows if row is not None), default=1), np.nan)
    return [blank if row is None else row for row in rows]


def _column(values: Any, count: int) -> list[Any]:
    listed = output_as_json(values)
    return listed if isinstance(listed, list) and len(listed) == count else [listed] * count
