"""What each factor of a grid does, and what each difference between two recipes earns."""

from collections.abc import Iterator
from itertools import combinations, pairwise
from math import comb, prod
from typing import Any, NamedTuple

import numpy as np

from .._core.values import Floats
from .scale import Estimate, Pooled, estimate


class Effect(NamedTuple):
    """`size` is how much smaller the loss is at `best` than at `worst`.

    `kind` is "factor", "interaction" or "difference". `share` is of the variation between runs or,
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
    if not scores.problems:
        return []
    find = _differences if manifest["between"] else _factors
    groups = [(None, scores.problems), *((problem, [problem]) for problem in scores.problems)]
    return [effect for name, group in groups for effect in find(manifest, scores, name, group)]


def _factors(
    manifest: dict[str, Any], scores: Pooled, name: str | None, problems: list[str]
) -> Iterator[Effect]:
    """The analysis of variance of a full grid, in which the recipe is a factor too."""
    cells = {v["name"]: {"recipe": v["recipe"]} | v["varied"] for v in manifest["variants"]}
    levels = {
        key: list(dict.fromkeys(str(cell[key]) for cell in cells.values()))
        for key in next(iter(cells.values()))
    }
    levels = {key: values for key, values in levels.items() if len(values) > 1}
    if not levels.keys() - {"recipe"} or prod(map(len, levels.values())) != len(cells):
        return
    y: Any = np.empty((len(problems), *map(len, levels.values()), manifest["runs"]))
    for variant, cell in cells.items():
        place = [values.index(str(cell[key])) for key, values in levels.items()]
        y[(slice(None), *place)] = [scores.losses[problem, variant] for problem in problems]
    y -= y.mean(axis=tuple(range(1, y.ndim)), keepdims=True)
    total, keys = float(np.mean(y * y)) or 1.0, list(levels)

    def margin(*kept: str) -> Floats:
        """The mean at each level of the kept factors, for each seed."""
        return np.asarray(
            y.mean(axis=(0, *(1 + k for k, key in enumerate(keys) if key not in kept)))
        )

    for key, values in levels.items():
        by_seed = margin(key)
        means = by_seed.mean(axis=1)
        best, worst = means.argsort(kind="stable")[[0, -1]]
        size = estimate(by_seed[worst] - by_seed[best], comb(len(values), 2))
        yield Effect(
            "factor", key, name, np.mean(means**2) / total, size, values[best], values[worst]
        )
    for a, b in combinations(keys, 2):
        by_seed = margin(a, b) - margin(a)[:, None] - margin(b)
        means = by_seed.mean(axis=2)
        # The two levels of `a` whose gap depends most on `b`, and where it is least and most.
        gaps = means[:, None] - means
        i, k = np.unravel_index(np.ptp(gaps, axis=2).argmax(), gaps.shape[:2])
        least, most = gaps[i, k].argsort(kind="stable")[[0, -1]]
        gap = by_seed[i] - by_seed[k]
        size = estimate(gap[most] - gap[least], comb(len(levels[a]), 2) * comb(len(levels[b]), 2))
        best, worst = (f"{levels[a][i]} / {levels[a][k]} at {levels[b][j]}" for j in (least, most))
        yield Effect(
            "interaction", f"{a} x {b}", name, np.mean(means**2) / total, size, best, worst
        )


def _differences(
    manifest: dict[str, Any], scores: Pooled, name: str | None, problems: list[str]
) -> Iterator[Effect]:
    """Shapley's (1953) values: each change's gain, averaged over the orders of making them."""
    between, first, last = manifest["between"], manifest["variants"][0], manifest["variants"][-1]
    loss = {
        frozenset(map(int, subset.split())): scores.by_seed(variant, problems)
        for subset, variant in between["variants"].items()
    }
    stops = [
        [step for k in range(len(path) + 1) if (step := frozenset(path[:k])) in loss]
        for path in between["paths"]
    ]
    # Only the paths that miss fewest mixtures count. Changes made in one stride share its gain.
    stops = [path for path in stops if len(path) == max(map(len, stops))]
    credit = np.empty((len(stops), len(between["differences"]), manifest["runs"]))
    for gains, path in zip(credit, stops, strict=True):
        for before, after in pairwise(path):
            gains[list(after - before)] = (loss[before] - loss[after]) / len(after - before)
    whole = credit[0].sum(axis=0).mean()
    for k, key in enumerate(between["differences"]):
        size = estimate(credit[:, k].mean(axis=0))
        if not between["exact"]:
            size = _allowing_for_paths(size, credit[:, k].mean(axis=1))
        share = size.value / whole if abs(whole) > 1e-12 else np.nan
        yield Effect(
            "difference",
            key,
            name,
            share,
            size,
            str(last["varied"][key]),
            str(first["varied"][key]),
        )


def _allowing_for_paths(size: Estimate, by_path: Floats) -> Estimate:
    """Widen an interval by the doubt that comes from having sampled the orders."""
    sampled = estimate(by_path.reshape(-1, 2).mean(axis=1) if len(by_path) % 2 == 0 else by_path)
    reach = float(np.hypot(size.high - size.value, sampled.high - sampled.value))
    return size._replace(low=size.value - reach, high=size.value + reach)
