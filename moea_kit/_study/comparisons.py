"""Each variant against the baseline: the rows of `comparisons.csv`, and so the findings."""

from collections.abc import Mapping, Sequence
from typing import Literal, NamedTuple

import numpy as np

from .estimator import Estimate, estimate
from .scores import Scores

ALL = "all"

Verdict = Literal["better", "worse", "unclear", "mixed"]
Pools = Mapping[str, Sequence[str]]  # groups of problems, by name


class Comparison(NamedTuple):
    """A variant on one problem, or on a pool of them.

    Attributes:
        size: the variant's mean of `Scores.values`, less the baseline's. NaN if either has none.
        problems: those on which both have scores.
        scored, baseline_scored: how many runs `size` is of.
        unscored: how many runs of either side have no usable score.
    """

    variant: str
    problem: str
    is_pool: bool
    size: Estimate
    verdict: Verdict
    problems: list[str]
    scored: int
    baseline_scored: int
    unscored: int


def against_baseline(
    scores: Scores, variants: Sequence[str], baseline: str, pools: Pools | None = None
) -> list[Comparison]:
    """One family, in which the chance of any false verdict is at most 5%.

    Each variant has a row for each problem, then one for all, then one for each of `pools`.
    """
    pools = {ALL: scores.problems, **(pools or {})}
    family = sum(_tests(scores, variant, baseline, pools) for variant in variants)
    comparisons: list[Comparison] = []
    for variant in variants:
        own = {
            problem: _compared(scores, variant, baseline, [problem], family)
            for problem in scores.problems
        }
        comparisons += own.values()
        for name, problems in pools.items():
            pooled = _compared(scores, variant, baseline, problems, family)
            if {"better", "worse"} <= {own[problem].verdict for problem in problems}:
                pooled = pooled._replace(verdict="mixed")
            comparisons.append(pooled._replace(problem=name, is_pool=True))
    return comparisons


def _shared(
    scores: Scores, variant: str, baseline: str, problems: Sequence[str], runs: int = 1
) -> list[str]:
    """The problems on which both have at least so many scores."""
    return [
        p for p in problems if min(scores.scored(p, variant), scores.scored(p, baseline)) >= runs
    ]


def _tests(scores: Scores, variant: str, baseline: str, pools: Pools) -> int:
    """How many distinct tests a variant's rows hold. A pool of one problem is that problem's."""
    groups = [*([problem] for problem in scores.problems), *pools.values()]
    shared = {tuple(_shared(scores, variant, baseline, group)) for group in groups}
    testable = set(_shared(scores, variant, baseline, scores.problems, runs=2))
    return sum(bool(group) and set(group) <= testable for group in shared)


def _compared(
    scores: Scores, variant: str, baseline: str, problems: Sequence[str], family: int
) -> Comparison:
    shared = _shared(scores, variant, baseline, problems)
    weights: dict[tuple[str, str], float] = {}
    for problem in shared:
        weights |= {(problem, variant): 1 / len(shared), (problem, baseline): -1 / len(shared)}
    size = estimate(scores.values, weights, family) if shared else Estimate(np.nan)
    verdict: Verdict = "unclear"
    if size.is_significant:
        verdict = "better" if scores.indicator.sign * size.value < 0 else "worse"
    return Comparison(
        variant=variant,
        problem=problems[0] if problems else ALL,
        is_pool=False,
        size=size,
        verdict=verdict,
        problems=shared,
        scored=sum(scores.scored(problem, variant) for problem in shared),
        baseline_scored=sum(scores.scored(problem, baseline) for problem in shared),
        unscored=sum(scores.unscored(p, side) for p in problems for side in (variant, baseline)),
    )
