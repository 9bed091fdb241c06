"""A result as a file: arrays, and JSON for the rest. `docs/files.md` gives the layout."""

from collections.abc import Sequence
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from .._core.errors import ComponentError, InputError
from .._core.values import EXTRAS, Population, floats, ints
from .._core.variables import described, from_description
from .._files.references import anchor, portable
from .._files.storage import DamagedFile, read_arrays, write_arrays
from .snapshot import Snapshot
from .trials import TRIAL_ARRAYS, not_kept

_ARRAYS = ("x", "f", "violation", "g")


def write_result(path: Path, fields: dict[str, Any]) -> None:
    """`fields` are those of a `Result`."""
    meta = dict(fields)
    arrays = {name: meta.pop(name) for name in (*_ARRAYS, "clusters")}
    members, history = meta.pop("population"), fields["history"]
    arrays |= {f"population_{name}": getattr(members, name) for name in _ARRAYS}
    arrays["history_f"] = np.concatenate([fields["f"][:0], *(past.f for past in history)])
    meta["history"] = [vars(past) | {"f": len(past.f)} for past in history]
    meta["population_extras"] = extras_of(members)
    if fields["variables"]:
        meta["variables"] = {name: described(kind) for name, kind in fields["variables"].items()}
    with suppress(InputError):  # they were not kept
        trials = meta.pop("_trials")()
        meta["trials_extras"] = trials.get("extras")
        arrays |= {f"trials_{n}": trials[n] for n in TRIAL_ARRAYS if trials.get(n) is not None}
    meta["recipe"] = portable(fields["recipe"], path.parent)
    write_arrays(path, "result", meta, arrays)


def read_result(path: Path, names: Sequence[str]) -> dict[str, Any]:
    """The fields of a `Result`, which has these `names`."""
    meta, arrays = read_arrays(path, "result")
    try:
        if meta["format_version"] == 1:
            _upgrade_version_1(meta, arrays)
        fields = {name: meta.get(name) for name in names}
        for name in ("variable_names", "objective_names", "maximize", "extras"):
            fields[name] = tuple(meta[name])
        fields["constraint_names"] = tuple(meta.get("constraint_names", ()))
        fields |= {name: floats(arrays[name]) for name in _ARRAYS}
        fields["history"] = _history(meta["history"], arrays["history_f"])
        fields["clusters"] = ints(arrays["clusters"])
        extras = meta["population_extras"]
        fields["population"] = Population(
            **{name: arrays[f"population_{name}"] for name in _ARRAYS},
            data={EXTRAS: np.fromiter(extras, object)} if extras else None,
        )
        if variables := meta.get("variables"):
            fields["variables"] = {name: from_description(kind) for name, kind in variables.items()}
        fields["_trials"] = not_kept
        if "trials_x" in arrays:
            trials = {name: arrays.get(f"trials_{name}") for name in TRIAL_ARRAYS}
            fields["_trials"] = partial(dict, trials, extras=meta["trials_extras"])
        fields["recipe"] = anchor(meta["recipe"], path.parent)
    except (KeyError, TypeError, ComponentError) as error:
        raise DamagedFile(f"{path}: damaged: {error!r}") from None
    return fields


def extras_of(points: Population) -> tuple[dict[str, Any], ...]:
    return tuple(dict(extras or {}) for extras in points.data.get(EXTRAS, ()))


def _upgrade_version_1(meta: dict[str, Any], arrays: dict[str, Any]) -> None:
    """It has no extras, and no value of any one constraint."""
    meta["extras"] = meta["population_extras"] = []
    arrays["g"], arrays["population_g"] = arrays["f"][:, :0], arrays["population_f"][:, :0]


def _history(entries: list[dict[str, Any]], f: np.ndarray) -> tuple[Snapshot, ...]:
    """Each entry's "f" counts its rows of `f`."""
    history, start = [], 0
    for entry in entries:
        end = start + entry["f"]
        entry["f"] = floats(f[start:end])
        history.append(Snapshot(**entry))
        start = end
    return tuple(history)
