"""The recipes between two others, and the paths through them along which credit is shared."""

import copy
from collections.abc import Iterator
from itertools import permutations
from typing import Any

import numpy as np

from .._recipes.component import Component
from .._recipes.identity import identify
from .._recipes.recipe import TOP_LEVEL, Recipe

EXACT = 6  # differences; each one more doubles the runs
SAMPLED_PATHS = 8

Route = tuple[Any, ...]  # the keys that lead to one value of a recipe's table


def table_of(value: Any) -> Any:
    """A recipe as nested tables that give the same recipe again, users' objects included."""
    if isinstance(value, Recipe):
        parts = {role: table_of(part) for role, part in value.components.items()}
        return {key: getattr(value, key) for key in TOP_LEVEL} | parts
    if isinstance(value, Component):
        named = ":" not in value.use or value.use.rpartition(":")[0].endswith(".py")
        use = value.use if named and not value.is_object else value.source
        return {"use": use} | {key: table_of(item) for key, item in value.settings.items()}
    return [table_of(item) for item in value] if isinstance(value, list) else value


def differences(a: Any, b: Any, route: Route = ()) -> Iterator[Route]:
    """Another component is one difference; the same one differs in each setting that does."""
    if isinstance(a, list) and isinstance(b, list) and all(isinstance(v, dict) for v in a + b):
        a, b = dict(enumerate(a)), dict(enumerate(b))
    tables = isinstance(a, dict) and isinstance(b, dict) and a.keys() == b.keys()
    if tables and _equal(a.get("use"), b.get("use")):
        for key in a:
            yield from differences(a[key], b[key], (*route, key))
    elif not _equal(a, b):
        yield route


def value_at(table: Any, route: Route) -> Any:
    for key in route:
        table = table[key]
    return table


def mixed(a: Any, b: Any, routes: list[Route]) -> Any:
    """`a`, with `b`'s values at the ends of `routes`."""
    if () in routes:
        return b
    new = copy.copy(a)
    for key in {route[0] for route in routes}:
        new[key] = mixed(a[key], b[key], [route[1:] for route in routes if route[0] == key])
    return new


def orders(count: int) -> list[tuple[int, ...]]:
    """The orders in which to make the changes: all of them, or some, each with its reverse."""
    if count <= EXACT:
        return list(permutations(range(count)))
    rng = np.random.default_rng(0)
    drawn = [tuple(rng.permutation(count).tolist()) for _ in range(SAMPLED_PATHS // 2)]
    return [path for order in drawn for path in (order, order[::-1])]


def _equal(a: Any, b: Any) -> bool:
    return a is b or identify(a).digest == identify(b).digest
