"""The comparisons, effects and findings of a scored study."""

from typing import NamedTuple

from .._study.effects import Effect, effects_of
from .._study.indicators import Indicator
from .._study.scale import Pooled, pooled
from .._study.statistics import Comparison, compare
from .data import StudyData
from .findings import findings
from .wording import MOST_NAMED


class IndicatorEffects(NamedTuple):
    """The effects on one indicator, and the pooled scores on whose scale they are."""

    indicator: Indicator
    effects: list[Effect]
    scores: Pooled


class Analysis(NamedTuple):
    """The first of `comparisons` and of `effects` is for the study's first indicator."""

    data: StudyData
    comparisons: list[Comparison]
    effects: list[IndicatorEffects]
    findings: list[str]


def analyse(data: StudyData, baseline: str) -> Analysis:
    manifest = data.manifest
    problems = [problem["name"] for problem in manifest["problems"]]
    comparisons = [
        compare(indicator, data.samples[indicator.name], problems, data.variants, baseline)
        for indicator in data.indicators
    ]
    effects = []
    for indicator in data.chosen:
        scores = pooled(indicator, data.samples[indicator.name])
        effects.append(IndicatorEffects(indicator, effects_of(manifest, scores), scores))

    sentences = [f"Caution: {caution}." for caution in data.cautions]
    if manifest.get("remark"):
        sentences.append(manifest["remark"])
    else:
        first = effects[0]
        sentences += findings(manifest, first.indicator, first.scores, data.variants, first.effects)
    if failed := _failed_runs(comparisons[0]):
        sentences.append(f"Runs that failed count as the worst: {'; '.join(failed)}.")
    return Analysis(data, comparisons, effects, sentences)


def _failed_runs(comparison: Comparison) -> list[str]:
    """A phrase such as "3 of ocea" for each variant with failed runs."""
    phrases = []
    for variant in comparison.variants:
        if count := sum(entry.failed for entry in comparison.column(variant)):
            phrases.append(f"{count} of {variant}")
    if len(phrases) > MOST_NAMED:
        return [*phrases[:MOST_NAMED], "and more"]
    return phrases
