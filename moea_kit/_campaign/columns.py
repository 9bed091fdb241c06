"""Taking labelled rows apart: into variables, objectives, constraints and the rest."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from .._core.errors import InputError
from .._core.jsonable import output_as_json
from .._core.names import entry, find, find_all, labels_of, listed
from .._evaluation.values import Extras
from .._search.initial import is_blank

Names = Sequence[str] | None
Row = dict[Any, Any]


def rows_in(given: Any, objectives: Names) -> list[Any]:
    """Those of a table, of a list in which some have labels, or a lone one. Otherwise none."""
    labels = labels_of(given)
    if labels is None:
        has_labels = isinstance(given, list | tuple) and any(map(labels_of, given))
        return list(given) if has_labels else []
    if len(set(labels)) < len(labels):
        return []
    columns = {label: entry(given, label) for label in labels}
    first = find([objectives[0] if objectives else "f1"], labels)[0]
    if first is not None and not length_of(columns[labels[first]]):
        return [columns]
    size = max(map(length_of, columns.values()), default=0)
    cells = [
        list(each) if length_of(each) == size > 0 else [each] * size for each in columns.values()
    ]
    return [dict(zip(labels, row, strict=True)) for row in zip(*cells, strict=True)]


def without(row: Any, names: Sequence[str], kept: Names = None) -> Row:
    """The other entries. One that is named exactly as in `kept` stays, whatever it resembles."""
    labels = [label for label in labels_of(row) or [] if label not in (kept or ())]
    left_out = [labels[k] for k in find_all(names, labels) or find(names, labels) if k is not None]
    return {label: entry(row, label) for label in labels_of(row) or [] if label not in left_out}


def values_under(row: Row, names: Sequence[str]) -> Row:
    """With NaN for what is blank or missing."""
    labels = list(row)
    values = (None if k is None else row[labels[k]] for k in find(names, labels))
    return {n: np.nan if is_blank(v) else v for n, v in zip(names, values, strict=True)}


def extras_of(rows: Sequence[Any], taken: Sequence[str]) -> list[Extras | None] | None:
    """Each row's other entries, but for the empty ones."""
    extras = []
    for row in rows:
        others = output_as_json(without(row, taken))
        extras.append({k: v for k, v in others.items() if not is_blank(v) and v == v} or None)
    return extras if any(extras) else None


def constraint_columns(constraints: Any, labels: Sequence[Any], usual: Names) -> list[str] | None:
    """The names that `constraints` gives. If it is None: the `usual` ones, or else `violation`."""
    if constraints is None:
        there = (names for names in (usual, ["violation"]) if names and find_all(names, labels))
        return next(map(list, there), None)
    if not are_column_names(constraints):
        return None
    names = [constraints] if isinstance(constraints, str) else list(constraints)
    if find_all(names, labels) is None:
        raise InputError(f"the constraints {listed(names)} are not among {listed(labels)}")
    return names


def are_column_names(given: Any) -> bool:
    is_list = isinstance(given, list | tuple) and len(given) > 0
    return isinstance(given, str) or (is_list and all(isinstance(each, str) for each in given))


def numbered_objectives(labels: Sequence[Any]) -> list[str]:
    """f1, f2... as far as they are there, or from f0. None at all, unless there are two."""
    names, number = [], 0 if "f0" in labels else 1
    while find([f"f{number}"], labels)[0] is not None:
        names.append(f"f{number}")
        number += 1
    return names if len(names) > 1 else []


def length_of(value: Any) -> int:
    """0 for anything but a list, an array or the like."""
    is_single = isinstance(value, str) or getattr(value, "ndim", None) == 0
    return len(value) if hasattr(value, "__len__") and not is_single else 0
