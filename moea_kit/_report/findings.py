"""What a study shows, in a few plain sentences that claim only what its tests support.

Nothing is claimed unless one test of the whole study, at 5%, finds that the variants differ at
all. Each kind of claim is then corrected for all the others of its kind that could have been made.
"""

from collections.abc import Iterator
from math import comb
from typing import Any

import numpy as np

from .._study.effects import Effect
from .._study.indicators import Indicator
from .._study.scale import Pooled
from .._study.statistics import ALPHA, holm, least_p
from .contrast import Contrast, better_than
from .gain import Gain
from .wording import listed, no_effect, percent, plural, where

_MOST_FACTORS = 4


def findings(
    manifest: dict[str, Any],
    indicator: Indicator,
    scores: Pooled,
    variants: list[str],
    effects: list[Effect],
) -> list[str]:
    variants = [v for v in variants if all((p, v) in scores.losses for p in scores.problems)]
    if len(variants) < 2 or not scores.problems:
        return ["There is nothing to compare: a finding needs two variants with runs."]
    label = "hypervolume" if indicator.name == "hv" else indicator.label
    runs = min(len(scores.by_seed(variant, scores.problems)) for variant in variants)

    if manifest["between"]:
        start, end = manifest["variants"][0]["name"], manifest["variants"][-1]["name"]
        gain = Gain(Contrast(scores, end, start, scores.problems), label, runs)
        return list(gain.sentences(effects, manifest["between"]))

    if least_p(runs, runs) >= ALPHA:
        return [
            f"With {runs} {plural('run', runs)} of a variant, no difference in {label} can reach "
            f"{ALPHA:.0%}, however large. Make more runs; 11 is usual."
        ]
    ranking = _Ranking(scores, variants)
    overall = [effect for effect in effects if effect.problem is None]
    if ranking.omnibus_p(overall) >= ALPHA:
        return [
            f"{runs} runs cannot tell the variants apart by {label}. That does not show that they "
            "are equal: more runs may find a difference."
        ]
    return [*ranking.winner(label, runs), *ranking.exceptions(), *_factors(overall, scores)]


class _Ranking:
    """The variant with the least mean loss, tested against each of the others."""

    def __init__(self, scores: Pooled, variants: list[str]) -> None:
        self._scores = scores
        self._problems = scores.problems
        self._variants = variants
        self._pairs = comb(len(variants), 2)
        self._best, *others = sorted(variants, key=lambda v: self._mean_loss(v, scores.problems))
        corrected = holm([self._against(other).p() for other in others], self._pairs)
        self._p_against = dict(zip(others, corrected, strict=True))

    def omnibus_p(self, effects: list[Effect]) -> float:
        """That the variants differ overall, on any one problem, or through any factor.

        Bonferroni's correction applies within each of the three, and over them.
        """
        families = [min(self._p_against.values())]
        if len(self._problems) > 1 or len(self._variants) > 2:  # else the test above says it all
            families.append(_bonferroni([self._kruskal_wallis(p) for p in self._problems]))
        if effects:
            families.append(_bonferroni([effect.size.p for effect in effects]))
        return _bonferroni(families)

    def winner(self, label: str, runs: int) -> Iterator[str]:
        """Who leads, and its margins over the nearest and the farthest of those that it beats."""
        beaten = [
            other
            for other, p in self._p_against.items()
            if p < ALPHA and self._against(other).first_leads()
        ]
        if tied := [other for other in self._p_against if other not in beaten]:
            yield (
                f"{self._best} has the best average {label} {where(self._problems)}, but {runs} "
                f"runs cannot tell it from {listed(tied, 'or')}."
            )
        else:
            yield f"{self._best} is best by {label} {where(self._problems)}."
        if len(beaten) > 2:
            beaten = [beaten[0], beaten[-1]]
        for other in beaten:
            yield self._against(other).sentence(self._p_against[other], self._pairs)

    def exceptions(self) -> Iterator[str]:
        """The problems on which another variant leads, and significantly beats the overall best."""
        leaders = {problem: self._leader_on(problem) for problem in self._problems}
        possible_claims = self._pairs * len(self._problems)
        for rival in dict.fromkeys(leaders.values()):
            gaps = []
            for problem, leader in leaders.items():
                contrast = Contrast(self._scores, rival, self._best, [problem])
                won = leader == rival and contrast.first_leads()
                if won and contrast.p() * possible_claims < ALPHA:
                    gaps.append(contrast.short_gap(problem))
            if gaps:
                yield f"{rival} is better than {self._best} on {listed(gaps)}."

    def _against(self, other: str) -> Contrast:
        return Contrast(self._scores, self._best, other, self._problems)

    def _mean_loss(self, variant: str, problems: list[str]) -> float:
        return float(self._scores.by_seed(variant, problems).mean())

    def _leader_on(self, problem: str) -> str:
        return min(self._variants, key=lambda variant: self._mean_loss(variant, [problem]))

    def _kruskal_wallis(self, problem: str) -> float:
        from scipy import stats

        samples = [self._scores.losses[problem, variant] for variant in self._variants]
        if np.ptp(np.concatenate(samples)) == 0:
            return 1.0
        return float(stats.kruskal(*samples).pvalue)


def _bonferroni(p_values: list[float]) -> float:
    return min(p_values) * len(p_values)


def _factors(effects: list[Effect], scores: Pooled) -> Iterator[str]:
    corrected = holm([effect.size.p for effect in effects])
    significant = [
        effect
        for effect, p in zip(effects, corrected, strict=True)
        if p < ALPHA and effect.size.low > 0
    ]
    for effect in sorted(significant, key=lambda effect: -effect.share)[:_MOST_FACTORS]:
        share = f"{percent(effect.share)} of the variation between runs"
        if effect.kind == "interaction":
            a, _, b = effect.factor.partition(" x ")
            yield f"What {a} does depends on {b}; that explains {share}."
        elif len(effects) == 1:
            yield f"{effect.factor} explains {share}."
        else:
            margin = better_than(effect.worst, effect.size, scores)
            yield f"{effect.factor} explains {share}: {effect.best} is {margin}."
    if others := [e.factor for e in effects if e.kind == "factor" and e not in significant]:
        yield no_effect(others)
