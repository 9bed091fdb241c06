"""A study's methods, for a paper: what was run, how it was scored, and how it was compared."""

from collections.abc import Iterator
from typing import NamedTuple

from .._study.indicators import LABELS
from .analysis import Analysis
from .data import StudyData
from .instances import instances_grid
from .measured import ends_of
from .parameters import parameters_grid
from .prose import cite
from .sources import INDICATORS, RECIPES
from .tables import Grid
from .wording import EVERY, counted, listed


class Methods(NamedTuple):
    """Paragraphs and cells have citations, as `prose` takes them."""

    paragraphs: list[str]
    grids: list[Grid]


def methods(analysis: Analysis) -> Methods:
    data = analysis.data
    paragraphs = [_setup(data), _scoring(data), _statistics(analysis)]
    grids = [instances_grid(data), parameters_grid(data)]
    return Methods(list(filter(None, map(" ".join, paragraphs))), grids)


def _setup(data: StudyData) -> Iterator[str]:
    manifest = data.manifest
    first, runs = manifest["first_seed"], manifest["runs"]
    seeds = f"seed {first}" if runs == 1 else f"seeds {first} to {first + runs - 1}"
    toolkit = f"moea-kit {data.versions.get('moea-kit', '')}".rstrip()
    yield (
        f"We ran {counted(len(manifest['variants']), 'variant')} in {toolkit}, on "
        f"{counted(len(manifest['problems']), 'problem')}, with {counted(runs, 'run')} of each on "
        f"each problem ({seeds})."
    )
    yield from _origins(data)
    yield "The tables give the instances and the parameters."
    if manifest["between"]:
        yield from _between(data)
    for tool in data.variants[len(manifest["variants"]) :]:
        runs_by_problem = [
            f"{counted(len(problem.summaries[tool].sources), 'run')} on {problem.name}"
            for problem in data.problems
            if tool in problem.summaries
        ]
        if runs_by_problem:
            yield (
                f"We included the fronts of {data.labels[tool]}, whose budget moea-kit cannot "
                f"check: {listed(runs_by_problem, most=EVERY)}."
            )


def _origins(data: StudyData) -> Iterator[str]:
    """The published algorithms on which the variants are based."""
    users: dict[str, list[str]] = {}
    for variant in data.described:
        base = variant.get("extends", variant["recipe"])  # earlier releases kept only the name
        if base in RECIPES:
            users.setdefault(base, []).append(variant["name"])
    parts = []
    for base, names in users.items():
        who = listed([data.labels[name] for name in names])
        who = "every variant" if len(names) == len(data.described) > 1 else who
        parts.append(f"{RECIPES[base].phrase}{cite(RECIPES[base].keys)} ({who})")
    if parts:
        yield f"The variants are based on {listed(parts, most=EVERY)}."


def _between(data: StudyData) -> Iterator[str]:
    manifest, between = data.manifest, data.manifest["between"]
    start, end = (data.labels[variant] for variant in ends_of(manifest))
    yield f"{end} differs from {start} in {listed(between['differences'], most=EVERY)}."
    if len(manifest["variants"]) > 2:
        yield "The other variants made only some of those changes, and are not in the table."
    if (test := between.get("held_out")) is not None:
        training = [entry["name"] for entry in manifest["problems"] if entry["name"] not in test]
        unseen = f"; it never saw {listed(test, 'or', EVERY)}" if test else ""
        yield (
            f"An automatic search chose the settings of {end}, from other seeds on "
            f"{listed(training, most=EVERY)}{unseen}."
        )


def _scoring(data: StudyData) -> Iterator[str]:
    names = []
    for indicator in data.chosen:
        phrase, keys, formula = INDICATORS.get(
            indicator.name, (f"our own {indicator.name}", "", "")
        )
        names.append(phrase + cite(keys) + (f", {formula}" if formula else ""))
    is_standard = any(indicator.name in LABELS for indicator in data.chosen)
    points = f"its {'feasible ' * is_standard}non-dominated points"
    if size := data.manifest["result_size"]:
        points = f"a well-spread subset of at most {size} of {points} (scored_rows in results.csv)"
    yield f"We scored each run from {points}, by {listed(names, most=EVERY)}."
    if is_standard and any(runs.any() for runs in data.infeasible.values()):
        yield (
            "A run with no feasible point (see feasible in results.csv) has infinite distances "
            "and a hypervolume of 0."
        )
    if failed := sum(int(runs.sum()) for runs in data.failed.values()):
        yield f"{counted(failed, 'run')} failed, and ranked last in every test."
    if data.indicator("hv") in data.chosen and data.indicator("hv").caveat:
        yield data.indicator("hv").caveat.removesuffix(".") + f"{cite('karp1983 bringmann2010')}."


def _statistics(analysis: Analysis) -> Iterator[str]:
    data = analysis.data
    if len(data.variants) < 2:
        return
    yield (
        f"We compared each variant with {data.labels[analysis.baseline]} on each problem, and on "
        "all of them by each seed's mean logarithm of the scores (or mean rank, where a score is "
        "0 or a run failed)."
    )
    if signed := [each.indicator.noun for each in analysis.measured if each.table.is_signed]:
        yield (
            f"For {listed(signed)}, with scores below 0, we took in place of the logarithm the "
            "score over the problem's standard deviation within variants."
        )
    families = "the comparisons by one indicator"
    if data.manifest["between"] and len(data.variants) > 2:
        families += ", with half of the 5% given to those of the two recipes"
    yield (
        f"Each two-sided p is the largest of Wilcoxon's rank-sum test's{cite('wilcoxon1945')}, the "
        f"C\u00b2 test's{cite('schuurhuis2025')} and, with fewer than ten seeds, "
        f"Welch's{cite('welch1947')}, and a 95% interval is Welch's, widened to hold the shifts "
        f"that this test accepts{cite('lehmann1963')}. Both have Bonferroni's "
        f"correction{cite('dunn1961')} over {families}."
    )
    yield (
        "The tables of means have uncorrected rank-sum marks at 5%, and those of medians have "
        f"Holm's correction{cite('holm1979')} and Vargha and Delaney's A{cite('vargha2000')}."
    )
    if any(each.friedman for each in analysis.rankings.values()):
        yield f"Ranks over the problems were tested as by Friedman{cite('friedman1937')}."
    if analysis.rankings[data.chosen[0]].has_critical_difference:
        yield f"The critical difference is Nemenyi's{cite('nemenyi1963 demsar2006')}."
    if data.manifest["between"] and len(data.manifest["variants"]) > 2:
        yield f"Each change's effect is its Shapley value{cite('shapley1953')}."
