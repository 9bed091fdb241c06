"""The trials of a run, as its user sees them."""

from collections.abc import Callable, Mapping, Sequence
from copy import deepcopy
from typing import Any

from .._core.designs import dictionaries
from .._core.errors import InputError
from .._core.names import numbered
from .._core.variables import Variable

ID, STATE = "trial_id", "trial_state"
STATES = ("pending", "done", "failed", "cancelled")  # a stored result has each one's index
PENDING, DONE, FAILED, CANCELLED = range(4)
TRIAL_ARRAYS = ("id", "state", "x", "f", "g", "violation", "outside")  # outside: never a result

# Gives `TRIAL_ARRAYS` and "extras", each None or with a row for each trial; or {} if none.
Columns = Callable[[], dict[str, Any]]


def not_kept() -> dict[str, Any]:
    raise InputError(
        "this result has no trials: it is a study's, an earlier release's, or that of a run that "
        "was too long to keep them; pass log= to `minimize` to keep them all"
    )


def trial_records(
    columns: Mapping[str, Any],
    variables: Mapping[str, Variable],
    objective_names: Sequence[str],
    constraint_names: Sequence[str],
) -> list[dict[str, Any]]:
    """A name that is taken gets a suffix, so that no value hides another."""
    if not columns:
        return []
    outputs = {name: (columns["f"], j) for j, name in enumerate(objective_names)}
    if (g := columns["g"]) is not None and tuple(constraint_names) != ("violation",):
        for j, name in enumerate(constraint_names or numbered("g", g.shape[1])):
            is_taken = name in variables or name in outputs or name == "violation"
            outputs[f"{name} (constraint)" if is_taken else name] = g, j
    if columns["violation"] is not None:
        outputs["violation"] = columns["violation"][:, None], 0
    cells = {name: None if a is None else a[:, j].tolist() for name, (a, j) in outputs.items()}
    records = []
    for row, design in enumerate(dictionaries(variables, columns["x"])):
        state = columns["state"][row]
        record = {ID: int(columns["id"][row]), STATE: STATES[state], **design}
        for name, values in cells.items():
            value = values[row] if state == DONE and values else None
            record[name] = value if value == value else None
        records.append(with_extras(record, columns["extras"] and columns["extras"][row]))
    return records


def with_extras(record: dict[str, Any], extras: Mapping[str, Any] | None) -> dict[str, Any]:
    taken = {*record, "violation"}
    for name, value in (extras or {}).items():
        record[f"{name} (output)" if name in taken or not name.strip() else name] = deepcopy(value)
    return record
