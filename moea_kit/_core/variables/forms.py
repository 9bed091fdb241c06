"""A variable of any kind, as rows and files have it."""

from collections.abc import Iterable
from typing import Any

from .listed import Choice, Permutation
from .numeric import Binary, Integer, Real

Variable = Real | Integer | Binary | Choice | Permutation
_KINDS: dict[str, Any] = {
    "real": Real,
    "integer": Integer,
    "binary": Binary,
    "choice": Choice,
    "permutation": Permutation,
}


def width_of(variable: Variable) -> int:
    """How many columns of a row it has."""
    return len(variable.items) if isinstance(variable, Permutation) else 1


def columns_of(variables: Iterable[Variable]) -> list[Any]:
    """Where each is in a row: at an index or, for a permutation, in a slice."""
    columns: list[int | slice] = []
    start = 0
    for variable in variables:
        stop = start + width_of(variable)
        columns.append(slice(start, stop) if isinstance(variable, Permutation) else start)
        start = stop
    return columns


def described(variable: Variable) -> dict[str, Any]:
    """A variable as JSON. Settings that earlier formats lack are left out unless they are used."""
    if isinstance(variable, Permutation):
        return {"kind": "permutation", "items": variable.labels}
    if isinstance(variable, Binary):
        return {"kind": "binary"}
    entry: dict[str, Any]
    if isinstance(variable, Choice):
        entry = {"kind": "choice", "options": variable.labels}
        if variable.ordered:
            entry["ordered"] = True
    elif isinstance(variable, Real):
        ends = {"low": float(variable.low), "high": float(variable.high)}
        entry = {"kind": "real", **ends, "log": bool(variable.log)}
        if variable.step is not None:
            entry["step"] = float(variable.step)
    else:
        entry = {"kind": "integer", "low": int(variable.low), "high": int(variable.high)}
        if variable.log:
            entry["log"] = True
        if variable.step != 1:
            entry["step"] = int(variable.step)
    return entry


def from_description(description: dict[str, Any]) -> Variable:
    settings = {key: value for key, value in description.items() if key != "kind"}
    variable: Variable = _KINDS[description["kind"]](**settings)
    return variable


def as_value(variable: Variable, numbers: Any) -> Any:
    """A value as the user's code has it. It is a new one, which that code may alter."""
    return variable._value(numbers)


def labelled(variable: Variable, numbers: Any) -> Any:
    """A value as JSON has it."""
    if isinstance(variable, Choice | Permutation):
        return variable._label(numbers)
    return variable._value(numbers)


def as_cell(variable: Variable, numbers: Any) -> Any:
    """A value as a sheet has it."""
    if isinstance(variable, Choice | Permutation):
        return variable._cell(numbers)
    return variable._value(numbers)
