"""Matching the variables and objectives that a log was written for to a problem's."""

from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from .._core.errors import InputError
from .._core.names import match, numbered
from .._core.space import mask_of

Declaration = dict[str, Any]

_NAMES = ("variable_names", "objective_names")
_OF_COLUMNS = ("lower", "upper", "integer")


class Order(NamedTuple):
    """Where to find each variable and each objective in a line. None leaves them as they are."""

    variables: list[int] | None = None
    objectives: list[int] | None = None

    def inverse(self) -> "Order":
        return Order(*(None if each is None else np.argsort(each).tolist() for each in self))


def order_of_names(logged: Declaration, now: Declaration) -> Order:
    if logged.get("variables"):
        logged = {"variable_names": list(logged["variables"])} | logged
    return Order(*(_places(now[key], logged.get(key), key) for key in _NAMES))


def matched_order(
    path: Path, logged: Declaration, now: Declaration, ignored: tuple[str, ...]
) -> Order:
    """The `order_of_names`, unless the log is refused for whatever else differs."""
    logged, now = dict(logged), dict(now)
    try:
        order = order_of_names(logged, now)
    except InputError as error:
        raise _refusal(path, str(error)) from None
    if logged.get("variables") and now["variables"]:  # they say all that these would
        ignored = (*ignored, *_OF_COLUMNS)
    elif order.variables is not None:
        for key in _OF_COLUMNS:
            logged[key] = [logged[key][place] for place in order.variables]
    for each in (logged, now):
        each["variables"] = each.get("variables") and list(each["variables"].values())
    if order.variables is not None and logged["variables"]:
        logged["variables"] = [logged["variables"][place] for place in order.variables]
    if names := now["objective_names"]:
        now["maximize"] = _flags(now["maximize"], names, None)
        logged_names = logged.get("objective_names") or names
        logged["maximize"] = _flags(logged["maximize"], logged_names, order.objectives)
    # As text, because maximize=0 (the first objective) is not maximize=False.
    keys = [key for key in now if key not in (*_NAMES, *ignored)]
    if differs := [key for key in keys if str(now[key]) != str(logged.get(key))]:
        raise _refusal(path, f"{', '.join(differs)} changed")
    return order


def names_to_add(logged: Declaration, declaration: Declaration) -> dict[str, Any]:
    """The names that the log lacks. Its columns are then in the problem's order."""
    names = {key: declaration[key] for key in _NAMES if declaration[key] and not logged.get(key)}
    if logged.get("variables"):
        names.pop("variable_names", None)
    elif logged.get("variable_names") == list(numbered("x", len(logged["lower"]))):
        names["variable_names"] = declaration["variable_names"]
    return {key: value for key, value in names.items() if value != logged.get(key)}


def _places(names: list[str] | None, logged: list[str] | None, key: str) -> list[int] | None:
    if not names or not logged or names == logged:
        return None
    what = key.replace("_names", "s")
    if len(names) != len(logged):
        raise InputError(f"it has {len(logged)} {what}, not {len(names)}")
    return match(names, logged, f"logged {what}")


def _flags(maximize: Any, names: list[str], places: list[int] | None) -> Any:
    try:
        flags = mask_of("maximize", maximize, names)
    except InputError:
        return maximize
    return np.asarray(flags if places is None else flags[places]).tolist()


def _refusal(path: Path, reason: str) -> InputError:
    return InputError(f"{path} is the log of a different problem ({reason}); use another log file")
