"""All that a report says of a scored study."""

from typing import NamedTuple

from .._study.effects import Effect, effects_of
from .._study.indicators import Indicator
from .._study.scale import Pooled, pooled
from .._study.statistics import Comparison, compare
from .data import StudyData
from .findings import findings


class Analysis(NamedTuple):
    """The first of `comparisons` and of `effects` is for the study's first indicator."""

    data: StudyData
    comparisons: list[Comparison]
    effects: list[tuple[Indicator, list[Effect], Pooled]]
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
        effects.append((indicator, effects_of(manifest, scores), scores))
    indicator, found, scores = effects[0]
    remark = manifest.get("remark")
    sentences = [remark] if remark else findings(manifest, indicator, scores, data.variants, found)
    losers = {
        variant: sum(e.failed for e in comparisons[0].column(variant)) for variant in data.variants
    }
    if failed := [f"{count} of {variant}" for variant, count in losers.items() if count]:
        sentences.append(
            f"Runs that failed count as the worst: {'; '.join(failed[:6])}"
            + ("." if len(failed) <= 6 else "; and more.")
        )
    return Analysis(
        data, comparisons, effects, [*(f"Caution: {c}." for c in data.cautions), *sentences]
    )
