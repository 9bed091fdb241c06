"""The effect of each factor of a grid, or of each difference between two recipes."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import combinations, pairwise
from math import comb, prod
from typing import Any, NamedTuple

import numpy as np

from .._core.values import Floats
from .estimator import Estimate, Values, Variance, estimate
from .scores import Scores


class Effect(NamedTuple):
    """`size` is the loss at the level `worst` minus the loss at the level `best`.

    `kind` is "factor", "interaction" or "difference". `share` is of the total sum of squares or,
    for a difference, of the whole gain. `problem` is None for all of them together.
    """

    kind: str
    factor: str
    problem: str | None
    share: float
    size: Estimate
    best: str
    worst: str


def effects_of(manifest: dict[str, Any], scores: Scores) -> list[Effect]:
    """Over all the problems on which every variant has a score, and then on each of those."""
    variants = [variant["name"] for variant in manifest["variants"]]
    problems = [p for p in scores.problems if all(scores.scored(p, v) for v in variants)]
    if not problems:
        return []
    losses = _losses(scores, problems, variants)
    analyse = _shapley_values if manifest["between"] else _factor_effects
    effects = list(analyse(manifest, losses, problems))
    for problem in problems:
        effects += [each._replace(problem=problem) for each in analyse(manifest, losses, [problem])]
    return effects


def _losses(scores: Scores, problems: list[str], variants: list[str]) -> Values:
    """Smaller is better. Differences are in each problem's standard deviation within variants."""
    losses: dict[tuple[str, str], Floats] = {}
    for problem in problems:
        rows = [scores.indicator.sign * scores.values[problem, variant] for variant in variants]
        unit = 1.0
        if not scores.are_ratios:
            squares = sum(np.nansum((row - np.nanmean(row)) ** 2) for row in rows)
            freedom = sum(scores.scored(problem, variant) - 1 for variant in variants)
            unit = np.sqrt(squares / freedom) if squares > 0 else 1.0
        losses |= {(problem, v): row / unit for v, row in zip(variants, rows, strict=True)}
    return losses


def _contrast(
    losses: Values,
    problems: list[str],
    weights: Mapping[str, float],
    chosen_from: int = 1,
    added: Sequence[Variance] = (),
) -> Estimate:
    """Of the variants' means over the problems, as the largest of `chosen_from` such contrasts."""
    cells = {
        (problem, variant): weight / len(problems)
        for problem in problems
        for variant, weight in weights.items()
        if weight
    }
    return estimate(losses, cells, chosen_from, added) if cells else Estimate(0.0, 0.0, 0.0, 1.0)


def _factor_effects(
    manifest: dict[str, Any], losses: Values, problems: list[str]
) -> Iterator[Effect]:
    """The analysis of variance of a full grid, in which the recipe is a factor too."""
    settings = {v["name"]: {"recipe": v["recipe"]} | v["varied"] for v in manifest["variants"]}
    levels = _factor_levels(list(settings.values()))
    shape = [len(values) for values in levels.values()]
    only_recipes = levels.keys() <= {"recipe"}
    if only_recipes or prod(shape) != len(settings):
        return
    variants = np.empty(shape, object)
    for variant, setting in settings.items():
        variants[*(values.index(str(setting[key])) for key, values in levels.items())] = variant
    anova = _Anova(levels, variants, losses, problems)
    for factor in levels:
        yield anova.main_effect(factor)
    for a, b in combinations(levels, 2):
        yield anova.interaction(a, b)


def _factor_levels(settings: list[dict[str, Any]]) -> dict[str, list[str]]:
    """The distinct values of each key that has more than one."""
    levels = {}
    for key in settings[0]:
        values = list(dict.fromkeys(str(setting[key]) for setting in settings))
        if len(values) > 1:
            levels[key] = values
    return levels


class _Anova:
    """By unweighted means. `variants` has their names, with an axis for each factor."""

    def __init__(
        self, levels: dict[str, list[str]], variants: Any, losses: Values, problems: list[str]
    ) -> None:
        self._levels, self._variants = levels, variants
        self._losses, self._problems = losses, problems
        rows = [[losses[problem, variant] for variant in variants.flat] for problem in problems]
        means = np.nanmean(rows, axis=2)
        means -= means.mean(axis=1, keepdims=True)
        self._variance = float(np.mean(means**2 + np.nanvar(rows, axis=2)))
        self._means = means.mean(axis=0).reshape(variants.shape)

    def main_effect(self, factor: str) -> Effect:
        levels, means = self._levels[factor], self._marginal_means(factor)
        best, worst = means.argsort(kind="stable")[[0, -1]]
        signs = np.zeros(len(levels))
        signs[[worst, best]] = 1, -1
        size = self._size(signs, [factor], comb(len(levels), 2))
        return Effect("factor", factor, None, self._share(means), size, levels[best], levels[worst])

    def interaction(self, a: str, b: str) -> Effect:
        """Its size is the largest contrast (y[i, most] - y[k, most]) - (y[i, least] - y[k, least]),
        over the levels i and k of `a`, and the levels `least` and `most` of `b`."""
        of_a, of_b = self._levels[a], self._levels[b]
        means = (
            self._marginal_means(a, b) - self._marginal_means(a)[:, None] - self._marginal_means(b)
        )
        gaps = means[:, None] - means
        i, k = max(combinations(range(len(of_a)), 2), key=lambda pair: np.ptp(gaps[pair]))
        least, most = gaps[i, k].argsort(kind="stable")[[0, -1]]
        signs = np.zeros(means.shape)
        signs[[i, k, i, k], [most, most, least, least]] = 1, -1, -1, 1
        size = self._size(signs, [a, b], comb(len(of_a), 2) * comb(len(of_b), 2))
        best = f"{of_a[i]} / {of_a[k]} at {of_b[least]}"
        worst = f"{of_a[i]} / {of_a[k]} at {of_b[most]}"
        return Effect("interaction", f"{a} x {b}", None, self._share(means), size, best, worst)

    def _other_axes(self, factors: Sequence[str]) -> tuple[int, ...]:
        return tuple(axis for axis, factor in enumerate(self._levels) if factor not in factors)

    def _marginal_means(self, *factors: str) -> Floats:
        return np.asarray(self._means.mean(axis=self._other_axes(factors)))

    def _size(self, signs: Floats, factors: list[str], chosen_from: int) -> Estimate:
        """The contrast of the marginal means of `factors` that has these `signs`."""
        spread = np.broadcast_to(
            np.expand_dims(signs, self._other_axes(factors)), self._means.shape
        )
        weights = spread.ravel() * signs.size / spread.size
        by_variant = dict(zip(self._variants.flat, weights.tolist(), strict=True))
        return _contrast(self._losses, self._problems, by_variant, chosen_from)

    def _share(self, means: Floats) -> float:
        """Eta squared: the term's sum of squares over the total one."""
        if self._variance == 0:
            return 0.0
        return float(np.mean(means**2) / self._variance)


def _shapley_values(
    manifest: dict[str, Any], losses: Values, problems: list[str]
) -> Iterator[Effect]:
    """Shapley (1953): each change's gain, averaged over the orders in which to make the changes."""
    between, start, end = manifest["between"], manifest["variants"][0], manifest["variants"][-1]
    variants = list(between["variants"].values())
    mixtures = [frozenset(map(int, changes.split())) for changes in between["variants"]]
    weights = _weights_of_gains(mixtures, between["paths"])
    means = np.nanmean([[losses[p, variant] for variant in variants] for p in problems], axis=2)
    gains = weights @ means.mean(axis=0)
    whole = _contrast(losses, problems, {start["name"]: 1, end["name"]: -1})
    for k, key in enumerate(between["differences"]):
        by_variant = dict(zip(variants, weights[:, k].mean(axis=0).tolist(), strict=True))
        added = [] if between["exact"] else _sampling_error(gains[:, k])
        size = _contrast(losses, problems, by_variant, added=added)
        share = size.value / whole.value if whole.is_significant else np.nan
        best, worst = str(end["varied"][key]), str(start["varied"][key])
        yield Effect("difference", key, None, share, size, best, worst)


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


def _sampling_error(by_order: Floats) -> list[Variance]:
    """That which comes from having sampled the orders."""
    if len(by_order) > 2 and len(by_order) % 2 == 0:  # an order and its reverse are one sample
        by_order = by_order.reshape(-1, 2).mean(axis=1)
    count = len(by_order)
    return [Variance(float(by_order.var(ddof=1)) / count, count - 1)] if count > 1 else []
