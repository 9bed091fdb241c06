"""The recipes between two others, and the orders of change over which Shapley values are taken."""

import copy
from collections.abc import Iterator
from itertools import permutations
from typing import Any

import numpy as np

from .._recipes.component import Component
from .._recipes.identity import identify
from .._recipes.keys import TOP_LEVEL
from .._recipes.recipe import Recipe

MAX_EXACT = 6  # differences; each one more doubles the runs
SAMPLED_ORDERS = 8

KeyPath = tuple[Any, ...]  # the keys and list indices that lead to one value of a recipe's table


def table_of(value: Any) -> Any:
    """A recipe as nested tables that give the same recipe again, users' objects included."""
    if isinstance(value, Recipe):
        parts = {role: table_of(part) for role, part in value.components.items()}
        return {key: getattr(value, key) for key in TOP_LEVEL} | parts
    if isinstance(value, Component):
        settings = {key: table_of(item) for key, item in value.settings.items()}
        return {"use": _name_or_source(value)} | settings
    if isinstance(value, list):
        return [table_of(item) for item in value]
    return value


def _name_or_source(component: Component) -> Any:
    """The name, if it is sure to find the same component again."""
    place, colon, _ = component.use.rpartition(":")
    in_a_module = colon and not place.endswith(".py")
    if component.is_object or in_a_module:
        return component.source
    return component.use


def differences(a: Any, b: Any, path: KeyPath = ()) -> Iterator[KeyPath]:
    """Another component is one difference; the same one differs in each setting that does."""
    if _is_list_of_tables(a) and _is_list_of_tables(b):
        a, b = dict(enumerate(a)), dict(enumerate(b))
    same_keys = isinstance(a, dict) and isinstance(b, dict) and a.keys() == b.keys()
    if same_keys and _equal(a.get("use"), b.get("use")):
        for key in a:
            yield from differences(a[key], b[key], (*path, key))
    elif not _equal(a, b):
        yield path


def value_at(table: Any, path: KeyPath) -> Any:
    for key in path:
        table = table[key]
    return table


def mixed(a: Any, b: Any, paths: list[KeyPath]) -> Any:
    """A copy of `a`, with `b`'s values at the ends of `paths`."""
    if () in paths:
        return b
    mixture = copy.copy(a)
    for key in {path[0] for path in paths}:
        mixture[key] = mixed(a[key], b[key], [path[1:] for path in paths if path[0] == key])
    return mixture


def orders(count: int) -> list[tuple[int, ...]]:
    """The orders in which to make `count` changes: all of them, or some, each with its reverse."""
    if count <= MAX_EXACT:
        return list(permutations(range(count)))
    rng, sampled = np.random.default_rng(0), []
    for _ in range(SAMPLED_ORDERS // 2):
        order = tuple(rng.permutation(count).tolist())
        sampled += [order, order[::-1]]
    return sampled


def most_mixtures(count: int) -> int:
    """How many recipes can lie on the `orders` of at most `count` changes."""
    return max(int(2 ** min(count, MAX_EXACT)), SAMPLED_ORDERS * count if count > MAX_EXACT else 0)


def _is_list_of_tables(value: Any) -> bool:
    return isinstance(value, list) and all(isinstance(item, dict) for item in value)


def _equal(a: Any, b: Any) -> bool:
    return a is b or identify(a).digest == identify(b).digest
