"""Reading what a problem returned, in the forms that people write."""

import warnings
from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from .._core.errors import InputError, RunWarning, unknown
from .._core.jsonable import output_as_json
from .._core.names import entry, find, find_all, labels_of, listed, match, numbered
from .._core.numbers import as_numbers
from .._core.values import Floats
from .constraints import has_booleans, of_many_points
from .failure import MissingOutput
from .forms import as_vector, is_failed, needs_reading_by_row, with_nan_rows
from .trials import Extras, Trials

_FLOAT = np.dtype(np.float64)
_SEQUENCES = frozenset([list, tuple, np.ndarray])


def read_values(
    points: Trials, objectives: Any, constraints: Any, names: Sequence[str] | None
) -> Trials:
    """`points`, with what `evaluate` returned or `tell` was given: arrays, columns or rows."""
    trials = Trials(points.x, points.numbers)
    is_array = type(objectives) is np.ndarray and objectives.dtype is _FLOAT
    if is_array and objectives.ndim == 2 and constraints is None:
        trials.f = objectives.copy()
        return trials
    if is_failed(objectives):
        return trials
    if labels_of(objectives) is not None:
        _warn_if_shuffled(objectives)
        objectives, others = by_label(objectives, names)
        if isinstance(objectives, list | tuple):
            objectives = as_numbers(objectives, "objectives").T
        if others:
            count = len(objectives)
            columns = {name: _column(values, count) for name, values in others.items()}
            trials.extras = [{n: values[i] for n, values in columns.items()} for i in range(count)]
    elif needs_reading_by_row(objectives):
        f, trials.extras = zip(*(read_objectives(row, names) for row in objectives), strict=True)
        if all(row is None for row in f):
            return Trials(points.x, points.numbers)
        objectives = with_nan_rows(f)
    trials.f = as_numbers(objectives, "objectives")
    if constraints is not None:
        trials.g, trials.constraint_names = of_many_points(constraints)
        trials.has_booleans = has_booleans(constraints)
    return trials


def read_objectives(value: Any, names: Sequence[str] | None) -> tuple[Floats | None, Extras | None]:
    """One point's objectives (m,), or None if it failed; and its other outputs."""
    if type(value) in _SEQUENCES:  # most functions return plain floats, so try that first
        try:
            f = np.array(value)
            if f.dtype is _FLOAT and f.ndim == 1:
                return f, None
        except (ValueError, TypeError, RuntimeError):  # it is ragged, or holds tensors
            pass
    if is_failed(value):
        return None, None
    if labels_of(value) is None:
        return as_vector(value, "objectives"), None
    objectives, others = by_label(value, names)
    return as_vector(objectives, "objectives"), output_as_json(others) or None


def by_label(value: Any, names: Sequence[str] | None) -> tuple[Any, Extras]:
    """The objectives among labelled outputs, in the order of `names`, and the other outputs."""
    labels = labels_of(value) or []
    if names and all(name in labels for name in names):  # as nearly always
        chosen = list(names)
    elif (places := _places(value, labels, names)) is None:
        return value, {}
    else:
        chosen = [labels[place] for place in places]
    others = {str(label): entry(value, label) for label in labels if label not in chosen}
    return [entry(value, label) for label in chosen], others


def _places(value: Any, labels: list[Any], names: Sequence[str] | None) -> list[int] | None:
    """None if they are to be taken as they come."""
    if not names and isinstance(value, Mapping):
        raise MissingOutput(
            f"the problem returned a dictionary of {labels}; say which of them are the objectives, "
            "with objective_names=[...]"
        )
    if (places := find_all(names or numbered("f", len(labels)), labels)) is not None or not names:
        return places
    if not isinstance(value, Mapping):
        with suppress(InputError):
            places = match(names, labels, "outputs", strict=False)
            return None if places == sorted(places) else places
    missing = [
        name for name, place in zip(names, find(names, labels), strict=True) if place is None
    ]
    subject = "objective {} is" if len(missing) == 1 else "objectives {} are"
    hint = unknown("output", missing[0], map(str, labels))
    raise MissingOutput(f"the {subject.format(listed(missing))} missing: {hint}")


def _warn_if_shuffled(table: Any) -> None:
    rows = list(table.index) if hasattr(table, "columns") and hasattr(table, "index") else []
    in_turn = list(range(len(rows)))
    if rows != in_turn and set(rows) == set(in_turn):
        warnings.warn(
            "a table of objectives has its rows in another order than their index, as after "
            "sorting. They are taken in their present order; if that is wrong, use `sort_index()`",
            RunWarning,
            stacklevel=2,
        )


def _column(values: Any, count: int) -> list[Any]:
    listed = output_as_json(values)
    return listed if isinstance(listed, list) and len(listed) == count else [listed] * count
