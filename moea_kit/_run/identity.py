"""Telling whether a problem is the one that a log was written for."""

import dis
import hashlib
from collections.abc import Iterator
from functools import partial
from types import CodeType, FunctionType, MethodType
from typing import Any

import numpy as np

from .._core.space import Space, space_of
from .._recipes.component import plain

_DEPTH = 8
_MUTATORS = ("append", "extend", "add", "update", "setdefault", "insert")


def outline(problem: Any) -> dict[str, Any]:
    """What must match exactly."""
    space = space_of(problem)
    maximize = plain(space.maximize)
    return {
        "lower": space.lower.tolist(),
        "upper": space.upper.tolist(),
        "integer": space.integer.tolist(),
        "maximize": maximize,
        "constrained": bool(getattr(problem, "constrained", False)),
        "version": plain(getattr(problem, "version", None)),
    }


def code_digest(problem: Any) -> str:
    """A hash of the problem's code and the constants that it reads, but not of comments.

    What the code itself changes is left out, since that is a tally or a cache.
    """
    digest = hashlib.sha256()
    for part in _parts(problem, _DEPTH, set()):
        digest.update(part.encode() + b"\0")
    return digest.hexdigest()


def _parts(value: Any, depth: int, seen: set[int]) -> Iterator[str]:
    if value is None or isinstance(value, bool | int | float | complex | str | bytes | np.generic):
        yield repr(value)
    elif isinstance(value, frozenset):
        yield repr(sorted(map(repr, value)))
    elif isinstance(value, np.ndarray):
        if value.dtype.kind in "biufc":
            yield hashlib.sha256(value.tobytes()).hexdigest()
    elif depth and id(value) not in seen:
        seen = seen | {id(value)}
        for inner in _contents(value):
            yield from _parts(inner, depth - (not isinstance(value, CodeType | tuple)), seen)


def _contents(value: Any) -> list[Any]:
    if isinstance(value, tuple | list | dict):
        return list(value.items() if isinstance(value, dict) else value)
    if isinstance(value, CodeType):
        return [value.co_code, value.co_names, value.co_consts]
    if isinstance(value, MethodType):
        return [value.__func__, value.__self__]
    if isinstance(value, partial):
        return [value.func, value.args, tuple(value.keywords.items())]
    if isinstance(value, FunctionType):
        return [value.__code__, value.__defaults__, *_read_by(value)]
    kind = type(value)
    if not hasattr(value, "__dict__") or isinstance(value, type | type(np)):
        return [kind.__name__]
    ours = kind.__module__.startswith("moea_kit.")
    methods = [] if ours else [f for f in vars(kind).values() if isinstance(f, FunctionType)]
    # An attribute that a method other than the constructor assigns to is a tally, not a setting.
    changing = {n for f in methods if "init__" not in f.__name__ for n in _assigned(f.__code__)}
    labels = {"variable_names", "objective_names"} if isinstance(value, Space) else set()
    state = [item for item in vars(value).items() if item[0] not in changing | labels]
    return [kind.__name__, *methods, *state]


def _read_by(function: FunctionType) -> list[Any]:
    """Its closure, and the globals that it names, short of other modules' functions."""
    code, scope = function.__code__, function.__globals__
    names = {
        name: scope[name] for inner in _nested(code) for name in inner.co_names if name in scope
    }
    for name, cell in zip(code.co_freevars, function.__closure__ or (), strict=True):
        try:
            names[name] = cell.cell_contents
        except ValueError:
            continue
    assigned = _assigned(code)
    return [
        value
        for name, value in names.items()
        if name not in assigned
        and (name in code.co_freevars or getattr(value, "__globals__", scope) is scope)
    ]


def _nested(code: CodeType) -> list[CodeType]:
    return [
        code,
        *(c for const in code.co_consts if isinstance(const, CodeType) for c in _nested(const)),
    ]


def _assigned(code: CodeType) -> set[str]:
    """The names in `name = ...`, `name[key] = ...`, `name[key] += ...` and `name.append(...)`."""
    steps, names = list(dis.get_instructions(code)), set()
    for step, second, third in zip(steps, steps[1:], [*steps[2:], steps[0]], strict=False):
        action, _, place = step.opname.partition("_")
        changes = second.argval in _MUTATORS or third.opname in ("STORE_SUBSCR", "COPY")
        if place in ("GLOBAL", "DEREF", "ATTR") and (action == "STORE" or changes):
            names.add(step.argval)
    return names
