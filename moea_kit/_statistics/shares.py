"""Each change's share of the gain from one variant to another, by Shapley (1953) values."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from .._core.values import Floats
from .comparisons import ALL, Comparison
from .contrasts import Contrast
from .effects import Effect, Term, effects_of
from .scale import Scale
from .table import Table

Mixtures = Mapping[frozenset[int], str]  # the variant that has each set of the changes


class Change(NamedTuple):
    key: str
    before: str
    after: str


def shapley_effects(
    table: Table,
    changes: Sequence[Change],
    mixtures: Mixtures,
    orders: Sequence[Sequence[int]],
    gains: Sequence[Comparison],
) -> list[Effect]:
    """Each change's gain, averaged over these `orders` in which to make the changes.

    `gains` compare the variant that has every change with the one that has none. A share of a
    gain that may be 0 means nothing, so there are shares only where that comparison is clear.
    """
    variants = list(mixtures.values())
    weights = _weights_of_gains(list(mixtures), orders).mean(axis=0)

    def terms_of(scale: Scale) -> Iterator[Term]:
        contrasts = [
            Contrast(scale, _side(variants, row), _side(variants, -row)) for row in weights
        ]
        whole = sum(contrast.value for contrast in contrasts)
        for (key, before, after), contrast in zip(changes, contrasts, strict=True):
            share = contrast.value / whole if whole else np.nan
            yield Term("difference", key, share, after, before, contrast)

    effects = effects_of(table, variants, terms_of)
    covered = {effect.problem for effect in effects}
    both_win = {1, -1} <= {row.test.direction for row in gains if not row.is_pool}
    clear = {
        None if row.is_pool else row.problem
        for row in gains
        if (not row.is_pool or (row.problem == ALL and not both_win))
        and covered.issuperset(row.problems)
        and row.test.direction * row.test.value < 0
    }
    return [each if each.problem in clear else each._replace(share=np.nan) for each in effects]


def _side(variants: list[str], weights: Floats) -> dict[str, float]:
    return {v: weight for v, weight in zip(variants, weights.tolist(), strict=True) if weight > 0}


def _weights_of_gains(mixtures: list[frozenset[int]], orders: Sequence[Sequence[int]]) -> Floats:
    """The fall in loss at each change, as weights of shape (orders, changes, mixtures).

    `mixtures` lacks those that cannot be assembled. Only the orders that meet fewest of those
    count, and changes that must then be made together share their gain equally.
    """
    places, paths = {mixture: k for k, mixture in enumerate(mixtures)}, []
    for order in orders:
        steps = [frozenset(order[:count]) for count in range(len(order) + 1)]
        paths.append([mixture for mixture in steps if mixture in places])
    longest = max(map(len, paths))
    paths = [path for path in paths if len(path) == longest]
    weights = np.zeros((len(paths), len(orders[0]), len(mixtures)))
    for row, path in enumerate(paths):
        for before, after in pairwise(path):
            changes = list(after - before)
            weights[row, changes, places[before]] = 1 / len(changes)
            weights[row, changes, places[after]] = -1 / len(changes)
    return weights
