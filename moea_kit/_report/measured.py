"""What a study's design asks of the statistics: which pairs to compare, and which effects."""

from math import prod
from typing import Any, NamedTuple

from .._statistics.comparisons import Comparison, Pair, Pools, compared
from .._statistics.effects import Effect
from .._statistics.factorial import Factorial
from .._statistics.factors import factor_effects
from .._statistics.shares import Change, shapley_effects
from .._statistics.table import Table
from .._study.indicators import Indicator
from .data import StudyData

TEST, TRAINING = "test problems", "training problems"


class Measured(NamedTuple):
    """What one of the study's indicators shows.

    Attributes:
        comparisons: each variant against the baseline.
        levels: each level of a varied key against the baseline's level.
    """

    indicator: Indicator
    table: Table
    comparisons: list[Comparison]
    levels: list[Comparison]
    effects: list[Effect]

    @property
    def keys(self) -> list[str]:
        return list(dict.fromkeys(row.pair.key for row in self.levels))


def measure(data: StudyData, indicator: Indicator, baseline: str) -> Measured:
    table, manifest = data.table(indicator), data.manifest
    pairs = [Pair.of_variants(other, baseline) for other in data.variants if other != baseline]
    if manifest["between"]:
        comparisons, effects = _between(manifest, table, pairs)
        return Measured(indicator, table, comparisons, [], effects)
    settings = _settings(manifest)
    if not settings:
        return Measured(indicator, table, compared(table, pairs), [], [])
    grid = Factorial(table, settings)
    level_pairs = grid.pairs(baseline if baseline in settings else manifest["baseline"])
    rows = compared(table, [*pairs, *level_pairs])
    comparisons, levels = [r for r in rows if not r.pair.key], [r for r in rows if r.pair.key]
    return Measured(indicator, table, comparisons, levels, factor_effects(table, grid))


def _settings(manifest: dict[str, Any]) -> dict[str, dict[str, str]]:
    """Each variant's levels, with its recipe as one. Empty unless keys vary in a full grid."""
    settings = {
        variant["name"]: {"recipe": variant["recipe"]}
        | {key: str(level) for key, level in variant["varied"].items()}
        for variant in manifest["variants"]
    }
    distinct = {tuple(own.values()) for own in settings.values()}
    recipes, *keys = (len(set(levels)) for levels in zip(*distinct, strict=True))
    is_full = recipes * prod(keys) == len(distinct) == len(settings)
    return settings if is_full and prod(keys) > 1 else {}


def ends_of(manifest: dict[str, Any]) -> tuple[str, str]:
    """The two recipes of a study between recipes."""
    return manifest["variants"][0]["name"], manifest["variants"][-1]["name"]


def pools_of(between: dict[str, Any], problems: list[str]) -> Pools:
    """A tuning's test and training problems, if it has both."""
    test = [problem for problem in problems if problem in between.get("held_out", ())]
    training = [problem for problem in problems if problem not in test]
    return {TEST: test, TRAINING: training} if test and training else {}


def _between(
    manifest: dict[str, Any], table: Table, pairs: list[Pair]
) -> tuple[list[Comparison], list[Effect]]:
    """The two recipes are the planned comparison, so half of the 5% is theirs alone."""
    between, (start, end) = manifest["between"], ends_of(manifest)
    gain, families = Pair.of_variants(end, start), min(len(pairs), 2)
    gains = compared(table, [gain], pools_of(between, table.problems), families)
    if gain in pairs:
        others = [pair for pair in pairs if pair != gain]
        comparisons = gains + compared(table, others, families=families)
    else:
        comparisons = compared(table, pairs)
    before, after = manifest["variants"][0]["varied"], manifest["variants"][-1]["varied"]
    changes = [Change(key, str(before[key]), str(after[key])) for key in between["differences"]]
    mixtures = {frozenset(map(int, k.split())): name for k, name in between["variants"].items()}
    return comparisons, shapley_effects(table, changes, mixtures, between["paths"], gains)
