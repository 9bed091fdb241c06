"""Variants, or levels of a key, against the baseline: on each problem, and on pools of them."""

from collections.abc import Mapping, Sequence
from typing import Literal, NamedTuple

import numpy as np

from .contrasts import Contrast, Estimate, estimates
from .rank_sum import placements
from .scale import Scale, Weights
from .table import Table

ALL = "all"

Verdict = Literal["better", "worse", "unclear", "mixed"]
Pools = Mapping[str, Sequence[str]]  # groups of problems, by name

_VERDICTS: dict[int, Verdict] = {1: "better", -1: "worse", 0: "unclear"}


class Pair(NamedTuple):
    """What is compared: two variants, or two levels of a `key`, each with its variants."""

    name: str
    baseline: str
    variants: tuple[str, ...]
    baseline_variants: tuple[str, ...]
    key: str = ""

    @classmethod
    def of_variants(cls, variant: str, baseline: str) -> "Pair":
        return cls(variant, baseline, (variant,), (baseline,))


class Comparison(NamedTuple):
    """A pair on one problem, or on a pool of them. docs/reports.md explains the columns.

    Attributes:
        problems: those on which both sides have runs, and one has a finite score.
        ratio, difference: of the scores' geometric means or, if there is no ratio, of their means.
        low, high: the interval of whichever of those there is.
        win_probability: that a run beats one of the baseline on the same problem.
    """

    pair: Pair
    problem: str
    is_pool: bool
    problems: list[str]
    verdict: Verdict = "unclear"
    test: Estimate = Estimate(np.nan)
    ratio: float = np.nan
    difference: float = np.nan
    low: float = np.nan
    high: float = np.nan
    win_probability: float = np.nan
    scored: int = 0
    baseline_scored: int = 0
    unscored: int = 0


def compared(
    table: Table, pairs: Sequence[Pair], pools: Pools | None = None, families: int = 1
) -> list[Comparison]:
    """Each pair has a row for each problem, then one for all, then one for each of `pools`.

    The rows are corrected together, as one of so many `families`.
    """
    places = [(problem, False, [problem]) for problem in table.problems]
    places += [(name, True, list(p)) for name, p in {ALL: table.problems, **(pools or {})}.items()]
    rows = [_counted(table, pair, *place) for pair in pairs for place in places]
    tested = [k for k, row in enumerate(rows) if row.problems]
    contrasts = [_contrast(table, rows[k]) for k in tested]
    for k, contrast, test in zip(tested, contrasts, estimates(contrasts, families), strict=True):
        rows[k] = _with_estimate(rows[k], contrast, test)
    singles = {(row.pair, row.problem): row.test for row in rows if not row.is_pool}
    for k, row in enumerate(rows):
        if row.is_pool and _disagree(row.test, [singles[row.pair, p] for p in row.problems]):
            rows[k] = row._replace(verdict="mixed")
    return rows


def _disagree(pool: Estimate, problems: list[Estimate]) -> bool:
    """Whether each side wins on some problem, or a problem's mark points against the pool."""
    both_win = {1, -1} <= {test.direction for test in problems}
    return both_win or any(test.mark * pool.direction < 0 for test in problems)


def _counted(table: Table, pair: Pair, name: str, is_pool: bool, asked: list[str]) -> Comparison:
    variants = (*pair.variants, *pair.baseline_variants)
    problems = [
        problem
        for problem in asked
        if all(table.runs(problem, variant) for variant in variants)
        and any(len(table.finite(problem, variant)) for variant in variants)
    ]

    def scored(side: Sequence[str], where: list[str]) -> int:
        return sum(len(table.finite(problem, variant)) for problem in where for variant in side)

    planned = sum(len(table.scores.get((p, variant), ())) for p in asked for variant in variants)
    return Comparison(
        pair,
        name,
        is_pool,
        problems,
        scored=scored(pair.variants, problems),
        baseline_scored=scored(pair.baseline_variants, problems),
        unscored=planned - scored(variants, asked),
    )


def _contrast(table: Table, row: Comparison) -> Contrast:
    _, _, ours, baselines, _ = row.pair
    first, second = (dict.fromkeys(side, 1 / len(side)) for side in (ours, baselines))
    return Contrast(Scale(table, row.problems, [*ours, *baselines]), first, second)


def _with_estimate(row: Comparison, contrast: Contrast, test: Estimate) -> Comparison:
    """`test` is of losses, and the row's numbers are of scores."""
    scale, table = contrast.scale, contrast.scale.table
    row = row._replace(
        verdict=_VERDICTS[test.direction], test=test, win_probability=_win_probability(table, row)
    )
    value, low, high = (test if table.sign > 0 else test.reversed())[:3]
    if scale.is_ratio:
        with np.errstate(over="ignore"):
            ratio, low, high = np.exp([value, low, high]).tolist()
        return row._replace(ratio=ratio, low=low, high=high)
    if len(row.problems) == 1:
        unit = scale.units[row.problems[0]]
        return row._replace(difference=value * unit, low=low * unit, high=high * unit)
    if table.is_signed:  # only released programs read this, since it mixes the problems' units
        ours, baselines = (_mean_score(scale, side) for side in (contrast.first, contrast.second))
        return row._replace(difference=ours - baselines)
    return row


def _mean_score(scale: Scale, side: Weights) -> float:
    samples = [scale.table.finite(p, variant) for p in scale.problems for variant in side]
    return float(np.mean([sample.mean() if len(sample) else np.nan for sample in samples]))


def _win_probability(table: Table, row: Comparison) -> float:
    """Vargha and Delaney's A, averaged over the problems."""
    chances = []
    for problem in row.problems:
        ours, baselines = (
            np.concatenate([table.losses[problem, variant] for variant in side])
            for side in (row.pair.variants, row.pair.baseline_variants)
        )
        chances.append(placements(baselines[~np.isnan(baselines)], ours[~np.isnan(ours)]).mean())
    return float(np.mean(chances))
