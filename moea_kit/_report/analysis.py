"""The comparisons, effects and findings of a scored study."""

from collections.abc import Iterator
from typing import NamedTuple

from .._statistics.ranking import Ranking, ranked
from .._study.indicators import SECONDS, Indicator
from . import caveats, shares
from .data import StudyData
from .findings import Findings
from .measured import Measured, ends_of, measure
from .wording import counted, listed, where


class Analysis(NamedTuple):
    """The first of `rankings` and of `measured` is for the study's first indicator."""

    data: StudyData
    baseline: str
    rankings: dict[Indicator, Ranking]
    measured: list[Measured]
    identical: list[str]  # the variants whose runs are the baseline's
    question: str
    findings: list[str]


def analyse(data: StudyData, baseline: str) -> Analysis:
    measured = [measure(data, indicator, baseline) for indicator in data.chosen]
    groups = sorted(caveats.identical_groups(data), key=lambda group: baseline not in group)
    identical = [v for group in groups if baseline in group for v in group if v != baseline]
    sentences = [
        *(f"Caution: {caution}." for caution in data.cautions),
        *_findings(data, baseline, measured, identical),
        *caveats.of_identical(data, groups),
        *caveats.of_unusual_runs(data, measured[0]),
        *caveats.of_sizes(data),
        *caveats.of_archives(data),
        *filter(None, (indicator.caveat for indicator in data.chosen)),
    ]
    rankings = {each: ranked(data.table(each), data.variants, baseline) for each in data.indicators}
    question = data.manifest["question"] or _question(data, baseline)
    return Analysis(data, baseline, rankings, measured, identical, question, sentences)


def _findings(
    data: StudyData, baseline: str, measured: list[Measured], identical: list[str]
) -> Iterator[str]:
    manifest, first = data.manifest, measured[0]
    findings = Findings(first, data.labels)
    others = [variant for variant in data.variants if variant != baseline]
    if manifest.get("remark"):
        yield manifest["remark"]
    elif not others or not first.table.problems:
        yield "There is nothing to compare: a finding needs two variants with runs."
    elif manifest["between"] and baseline == ends_of(manifest)[0]:
        mixtures = {variant["name"] for variant in manifest["variants"][1:-1]}
        others = [variant for variant in others if variant not in mixtures]
        yield from shares.of_gain(findings, others[0], manifest["between"])
        yield from findings.of_variants(others[1:])
    else:
        yield from findings.of_keys()
        yield from findings.of_variants([other for other in others if other not in identical])
    if not manifest.get("remark"):
        yield from findings.of_too_few_runs()
    for each in measured[1:]:
        if each.indicator.name == SECONDS:
            yield from Findings(each, data.labels).of_time(others)


def _question(data: StudyData, baseline: str) -> str:
    others = [label for variant, label in data.labels.items() if variant != baseline]
    problems = [problem["name"] for problem in data.manifest["problems"]]
    by = f"by {data.chosen[0].noun} {where(problems)}"
    if data.manifest["between"]:
        start, end = (data.labels[variant] for variant in ends_of(data.manifest))
        return f"Is {end} better than {start} {by}, and which of their differences matters?"
    if not others:
        return f"How does {data.labels[baseline]} do {by}?"
    rivals = listed(others) if len(others) < 4 else counted(len(others), "other variant")
    return f"How does {data.labels[baseline]} compare with {rivals}, {by}?"
