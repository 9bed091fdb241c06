"""The effect of each factor of a grid, or of each difference between two recipes."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import combinations, pairwise
from math import comb, prod
from typing import Any, NamedTuple

import numpy as np

from .._core.values import Floats
from .scale import Estimate, Pooled, estimate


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


def effects_of(manifest: dict[str, Any], scores: Pooled) -> list[Effect]:
    """The effects over all problems, and then on each."""
    if not scores.problems:
        return []
    analyse = _shapley_values if manifest["between"] else _factor_effects
    effects = list(analyse(manifest, scores, scores.problems))
    for problem in scores.problems:
        effects += [each._replace(problem=problem) for each in analyse(manifest, scores, [problem])]
    return effects


def _factor_effects(
    manifest: dict[str, Any], scores: Pooled, problems: list[str]
) -> Iterator[Effect]:
    """The analysis of variance of a full grid, in which the recipe is a factor too."""
    settings = {v["name"]: {"recipe": v["recipe"]} | v["varied"] for v in manifest["variants"]}
    levels = _factor_levels(list(settings.values()))
    shape = [len(values) for values in levels.values()]
    only_recipes = levels.keys() <= {"recipe"}
    if only_recipes or prod(shape) != len(settings):
        return
    losses: Any = np.empty((len(problems), *shape, manifest["runs"]))
    for variant, setting in settings.items():
        index = [values.index(str(setting[factor])) for factor, values in levels.items()]
        losses[:, *index] = [scores.losses[problem, variant] for problem in problems]
    anova = _Anova(levels, losses)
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
    """`losses` has an axis for the problems, one for each factor, and one for the seeds."""

    def __init__(self, levels: dict[str, list[str]], losses: Floats) -> None:
        self._levels = levels
        self._centred = losses - losses.mean(axis=tuple(range(1, losses.ndim)), keepdims=True)
        self._variance = float(np.mean(self._centred * self._centred))

    def main_effect(self, factor: str) -> Effect:
        levels, by_seed = self._levels[factor], self._marginal_means(factor)
        means = by_seed.mean(axis=1)
        best, worst = means.argsort(kind="stable")[[0, -1]]
        size = estimate(by_seed[worst] - by_seed[best], comb(len(levels), 2))
        return Effect("factor", factor, None, self._share(means), size, levels[best], levels[worst])

    def interaction(self, a: str, b: str) -> Effect:
        """Its size is the largest contrast (y[i, most] - y[k, most]) - (y[i, least] - y[k, least]),
        over the levels i and k of `a`, and the levels `least` and `most` of `b`."""
        of_a, of_b = self._levels[a], self._levels[b]
        by_seed = (
            self._marginal_means(a, b) - self._marginal_means(a)[:, None] - self._marginal_means(b)
        )
        means = by_seed.mean(axis=2)
        gaps = means[:, None] - means
        i, k = np.unravel_index(np.ptp(gaps, axis=2).argmax(), gaps.shape[:2])
        least, most = gaps[i, k].argsort(kind="stable")[[0, -1]]
        gap = by_seed[i] - by_seed[k]
        size = estimate(gap[most] - gap[least], comb(len(of_a), 2) * comb(len(of_b), 2))
        best = f"{of_a[i]} / {of_a[k]} at {of_b[least]}"
        worst = f"{of_a[i]} / {of_a[k]} at {of_b[most]}"
        return Effect("interaction", f"{a} x {b}", None, self._share(means), size, best, worst)

    def _marginal_means(self, *factors: str) -> Floats:
        """The mean at each level of `factors`, for each seed."""
        others = [axis for axis, factor in enumerate(self._levels, 1) if factor not in factors]
        return np.asarray(self._centred.mean(axis=(0, *others)))

    def _share(self, means: Floats) -> float:
        """Eta squared: the term's sum of squares over the total one."""
        if self._variance == 0:
            return 0.0
        return float(np.mean(means**2) / self._variance)


def _shapley_values(
    manifest: dict[str, Any], scores: Pooled, problems: list[str]
) -> Iterator[Effect]:
    """Shapley (1953): each change's gain, averaged over the orders in which to make the changes."""
    between, start, end = manifest["between"], manifest["variants"][0], manifest["variants"][-1]
    losses = {
        frozenset(map(int, changes.split())): scores.by_seed(variant, problems)
        for changes, variant in between["variants"].items()
    }
    gains = _marginal_gains(losses, between["paths"])
    whole_gain = gains[0].sum(axis=0).mean()
    for k, key in enumerate(between["differences"]):
        size = estimate(gains[:, k].mean(axis=0))
        if not between["exact"]:
            size = _with_sampling_error(size, gains[:, k].mean(axis=1))
        share = size.value / whole_gain if abs(whole_gain) > 1e-12 else np.nan
        best, worst = str(end["varied"][key]), str(start["varied"][key])
        yield Effect("difference", key, None, share, size, best, worst)


def _marginal_gains(
    losses: Mapping[frozenset[int], Floats], orders: Sequence[Sequence[int]]
) -> Floats:
    """The fall in loss at each change, with the shape (orders, changes, seeds).

    `losses` lacks the mixtures that cannot be assembled. Only the orders that meet fewest of those
    count, and changes that must then be made together share their gain equally.
    """
    paths = []
    for order in orders:
        mixtures = [frozenset(order[:count]) for count in range(len(order) + 1)]
        paths.append([mixture for mixture in mixtures if mixture in losses])
    longest = max(map(len, paths))
    paths = [path for path in paths if len(path) == longest]
    gains = np.empty((len(paths), len(orders[0]), len(losses[frozenset()])))
    for row, path in enumerate(paths):
        for before, after in pairwise(path):
            changes = list(after - before)
            gains[row, changes] = (losses[before] - losses[after]) / len(changes)
    return gains


def _with_sampling_error(size: Estimate, by_order: Floats) -> Estimate:
    """Add, in quadrature, the half-width that comes from having sampled the orders."""
    if len(by_order) % 2 == 0:  # an order and its reverse are one antithetic sample
        by_order = by_order.reshape(-1, 2).mean(axis=1)
    sampled = estimate(by_order)
    half_width = float(np.hypot(size.high - size.value, sampled.high - sampled.value))
    return size._replace(low=size.value - half_width, high=size.value + half_width)
