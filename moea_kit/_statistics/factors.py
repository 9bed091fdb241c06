"""The effect of each key of a grid, and of each pair of keys, as in an analysis of variance."""

from collections.abc import Iterator
from itertools import combinations, product
from math import comb

import numpy as np

from .._core.values import Floats
from .contrasts import Contrast
from .effects import Effect, Term, effects_of
from .factorial import Factorial
from .scale import Scale, Weights
from .table import Table


def factor_effects(table: Table, grid: Factorial) -> list[Effect]:
    return effects_of(table, grid.at({}), lambda scale: _Anova(grid, scale).terms())


class _Anova:
    """By unweighted means, over the grid's distinct levels."""

    def __init__(self, grid: Factorial, scale: Scale) -> None:
        self._grid, self._scale = grid, scale
        losses = [[scale.finite(p, variant) for variant in grid.at({})] for p in scale.problems]
        between = np.var([[each.mean() for each in row] for row in losses], axis=1).mean()
        within = np.mean([each.var() for row in losses for each in row])
        self._variance = float(between + within)

    def terms(self) -> Iterator[Term]:
        for key in self._grid.levels:
            yield self._main_effect(key)
        for a, b in combinations(self._grid.levels, 2):
            yield self._interaction(a, b)

    def _main_effect(self, key: str) -> Term:
        levels = self._grid.distinct[key]
        best, worst = self._typical_losses(key).argsort(kind="stable")[[0, -1]]
        means = self._means(key)
        return Term(
            "factor",
            key,
            self._share(means - means.mean()),
            levels[best],
            levels[worst],
            self._contrast([{key: levels[worst]}], [{key: levels[best]}], comb(len(levels), 2)),
        )

    def _interaction(self, a: str, b: str) -> Term:
        """Its size is the largest contrast (y[i, most] - y[k, most]) - (y[i, least] - y[k, least]),
        over the levels i and k of `a`, and the levels `least` and `most` of `b`."""
        of_a, of_b = self._grid.distinct[a], self._grid.distinct[b]
        typical = self._typical_losses(a, b)
        gaps = typical[:, None] - typical
        pairs = combinations(range(len(of_a)), 2)
        rows = max(pairs, key=lambda pair: np.ptp(gaps[pair]), default=(0, 0))
        i, k = (of_a[row] for row in rows)
        least, most = (of_b[column] for column in gaps[rows].argsort(kind="stable")[[0, -1]])
        means = self._means(a, b)
        residuals = means - means.mean(axis=0) - means.mean(axis=1, keepdims=True) + means.mean()
        return Term(
            "interaction",
            f"{a} x {b}",
            self._share(residuals),
            f"{i} / {k} at {least}",
            f"{i} / {k} at {most}",
            self._contrast(
                [{a: i, b: most}, {a: k, b: least}],
                [{a: k, b: most}, {a: i, b: least}],
                comb(len(of_a), 2) * comb(len(of_b), 2),
            )._replace(is_interaction=True),
        )

    def _group(self, *settings: dict[str, str]) -> Weights:
        """The sum, over `settings`, of the mean of the variants that have those levels."""
        weights: dict[str, float] = {}
        for variants in map(self._grid.at, settings):
            weights |= dict.fromkeys(variants, 1 / len(variants))
        return weights

    def _groups(self, keys: tuple[str, ...]) -> list[Weights]:
        levels = product(*(self._grid.distinct[key] for key in keys))
        return [self._group(dict(zip(keys, each, strict=True))) for each in levels]

    def _shaped(self, values: list[float], keys: tuple[str, ...]) -> Floats:
        return np.reshape(values, [len(self._grid.distinct[key]) for key in keys])

    def _means(self, *keys: str) -> Floats:
        """With an axis for each key."""
        return self._shaped([self._scale.mean(group) for group in self._groups(keys)], keys)

    def _typical_losses(self, *keys: str) -> Floats:
        """The means of what is tested, which are those of ranks if some run has no number."""
        by_seed = self._scale.by_seed(self._groups(keys))
        if not all(map(len, by_seed)):
            return self._means(*keys)
        return self._shaped([float(sample.mean()) for sample in by_seed], keys)

    def _contrast(
        self, first: list[dict[str, str]], second: list[dict[str, str]], chosen_from: int
    ) -> Contrast:
        return Contrast(self._scale, self._group(*first), self._group(*second), max(chosen_from, 1))

    def _share(self, deviations: Floats) -> float:
        """Eta squared: the term's sum of squares over the total one."""
        return float(np.mean(deviations**2) / self._variance) if self._variance > 1e-24 else 0.0
