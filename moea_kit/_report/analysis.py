"""The comparisons, effects and findings of a scored study."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from .._study.comparisons import Comparison, against_baseline
from .._study.effects import Effect, effects_of
from .._study.indicators import SECONDS, Indicator
from .._study.ranking import Ranking, ranked
from .._study.scores import Scores
from . import caveats, shares
from .data import StudyData
from .findings import Findings
from .wording import counted, listed, where


class Measured(NamedTuple):
    """What one of the study's indicators shows."""

    scores: Scores
    comparisons: list[Comparison]
    effects: list[Effect]

    @property
    def indicator(self) -> Indicator:
        return self.scores.indicator


class Analysis(NamedTuple):
    """The first of `rankings` and of `measured` is for the study's first indicator."""

    data: StudyData
    baseline: str
    rankings: list[Ranking]
    measured: list[Measured]
    identical: list[str]  # the variants whose runs are the baseline's
    question: str
    findings: list[str]


def analyse(data: StudyData, baseline: str) -> Analysis:
    measured = [_measured(data, indicator, baseline) for indicator in data.chosen]
    groups = sorted(caveats.identical_groups(data), key=lambda group: baseline not in group)
    identical = [v for group in groups if baseline in group for v in group if v != baseline]
    sentences = [
        *(f"Caution: {caution}." for caution in data.cautions),
        *_findings(data, baseline, measured, identical),
        *caveats.of_identical(groups),
        *caveats.of_left_out(data, measured[0].scores),
        *caveats.of_scored_infeasible(data, measured[0].scores),
        *caveats.of_sizes(data),
    ]
    rankings = [_ranking(data, indicator, baseline) for indicator in data.indicators]
    question = data.manifest["question"] or _question(data, baseline)
    return Analysis(data, baseline, rankings, measured, identical, question, sentences)


def _ends(data: StudyData) -> tuple[str, str]:
    """Of a study between two recipes."""
    return data.manifest["variants"][0]["name"], data.manifest["variants"][-1]["name"]


def _measured(data: StudyData, indicator: Indicator, baseline: str) -> Measured:
    scores = Scores(indicator, data.samples[indicator.name])
    others = [variant for variant in data.variants if variant != baseline]
    effects = effects_of(data.manifest, scores)
    if not (between := data.manifest["between"]):
        return Measured(scores, against_baseline(scores, others, baseline), effects)
    # The two recipes are the one planned comparison, and so a family of their own.
    start, end = _ends(data)
    gains = against_baseline(scores, [end], start, shares.pools_of(between, scores.problems))
    if baseline == start:
        comparisons = gains + against_baseline(scores, [v for v in others if v != end], start)
    else:
        comparisons = against_baseline(scores, others, baseline)
    return Measured(scores, comparisons, shares.without_unclear_shares(effects, gains))


def _findings(
    data: StudyData, baseline: str, measured: list[Measured], identical: list[str]
) -> Iterator[str]:
    manifest, first = data.manifest, measured[0]
    findings = Findings(first.scores, baseline, first.comparisons)
    others = [variant for variant in data.variants if variant != baseline]
    if manifest.get("remark"):
        yield manifest["remark"]
    elif not others or not first.scores.problems:
        yield "There is nothing to compare: a finding needs two variants with runs."
    elif manifest["between"] and baseline == _ends(data)[0]:
        mixtures = {variant["name"] for variant in manifest["variants"][1:-1]}
        others = [variant for variant in others if variant not in mixtures]
        yield from shares.of_gain(findings, others[0], first.effects, manifest["between"])
        yield from (findings.sentence(findings.row(tool), baseline) for tool in others[1:])
    else:
        yield from findings.of_study(identical)
    for each in measured[1:]:
        if each.indicator.name == SECONDS:
            yield from Findings(each.scores, baseline, each.comparisons).of_time(others)


def _ranking(data: StudyData, indicator: Indicator, baseline: str) -> Ranking:
    samples = {
        cell: scores[data.failed[cell] | ~np.isnan(scores)]
        for cell, scores in data.samples[indicator.name].items()
    }
    problems = [problem["name"] for problem in data.manifest["problems"]]
    return ranked(indicator, samples, problems, data.variants, baseline)


def _question(data: StudyData, baseline: str) -> str:
    others = [variant for variant in data.variants if variant != baseline]
    problems = [problem["name"] for problem in data.manifest["problems"]]
    measure = f"by {data.chosen[0].noun} {where(problems)}"
    if data.manifest["between"]:
        start, end = _ends(data)
        return f"Is {end} better than {start} {measure}, and which of their differences matters?"
    if not others:
        return f"How does {baseline} do {measure}?"
    rivals = listed(others) if len(others) < 4 else counted(len(others), "other variant")
    return f"How does {baseline} compare with {rivals}, {measure}?"
