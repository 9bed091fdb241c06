"""The study's tables as rows of text."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from .._study.effects import Effect
from .._study.indicators import PARTS, Indicator
from .._study.scale import Pooled
from .._study.statistics import ALPHA, Comparison, Entry
from .data import StudyData


class Text(NamedTuple):
    text: str
    best: bool = False


class Grid(NamedTuple):
    """A table. The first cell of each row names it."""

    name: str
    title: str
    header: list[str]
    rows: list[list[Text]]
    footer: list[list[Text]]
    note: str

    def transposed(self, corner: str = "Variant") -> "Grid":
        first, *others = zip(map(Text, self.header), *self.rows, *self.footer, strict=True)
        header = [corner, *(cell.text for cell in first[1:])]
        return self._replace(header=header, rows=[list(row) for row in others], footer=[])


def comparison_grid(comparison: Comparison, robust: bool) -> Grid:
    """The paper's table of means or, if `robust`, medians with Holm's correction and effects."""
    variants, entries, indicator = comparison.variants, comparison.entries, comparison.indicator
    digits = 4 if indicator.name == "hv" else 3
    rows = [
        [Text(problem), *(_cell(entries.get((problem, v)), robust, digits) for v in variants)]
        for problem in comparison.problems
    ]
    ranks, counts = [Text("Mean rank")], [Text("+/-/=")]
    for variant in variants:
        column = comparison.column(variant)
        places = [entry.median_rank if robust else entry.rank for entry in column]
        marks = [entry.mark(robust) for entry in column]
        whole = places and len(places) == len(comparison.problems)
        ranks.append(Text(f"{np.mean(places):.2f}" if whole else ""))
        counts.append(Text("/".join(str(marks.count(m)) for m in "+-=") if any(marks) else ""))
    return Grid(
        f"{indicator.name}{'-median' * robust}",
        f"{indicator.label}: {'median (IQR)' if robust else 'mean (sd)'} [rank]",
        ["Problem", *variants],
        rows,
        [ranks, counts],
        " ".join(_notes(comparison, robust)),
    )


def _notes(comparison: Comparison, robust: bool) -> Iterator[str]:
    yield f"{'Larger' if comparison.indicator.maximize else 'Smaller'} is better."
    yield (
        f"+, - and =: better than, worse than and not distinguishable from {comparison.baseline} "
        f"(Wilcoxon rank-sum test at {ALPHA:.0%}{', Holm-corrected within each problem' * robust})."
    )
    if robust:
        yield "A: the chance that a run beats one of the baseline (Vargha and Delaney)."
    elif comparison.friedman:
        statistic, p = comparison.friedman
        shown = f"= {p:.2g}" if p > 1e-4 else "< 0.0001"
        yield f"Friedman test of the ranks, by permutation: statistic {statistic:.2f}, p {shown}."
    if comparison.too_few_runs(robust):
        yield f"So few runs cannot reach {ALPHA:.0%}, so = says nothing here; make more runs."
    if any(entry.failed for entry in comparison.entries.values()):
        yield "Figures are of the finished runs; failed runs count as worst in ranks and tests."
    for (problem, variant), entry in comparison.entries.items():
        base = comparison.entries.get((problem, comparison.baseline), entry)
        ours, theirs = ((e.median_rank if robust else e.rank) for e in (entry, base))
        if entry.mark(robust) == ("-" if ours < theirs else "+") and ours != theirs:
            yield (
                f"On {problem}, the rank of {variant} and its mark disagree: the "
                f"{'median' if robust else 'mean'} and the test differ because a few runs are far "
                "from the rest."
            )


def effects_grid(indicator: Indicator, effects: list[Effect], scores: Pooled) -> Grid:
    def cell(effect: Effect) -> Text:
        low, value, high = (
            scores.amount(v) for v in (effect.size.low, effect.size.value, effect.size.high)
        )
        share = "" if np.isnan(effect.share) else f"{effect.share:z.0%}: "
        named = f", {effect.best} over {effect.worst}" * (effect.kind == "factor")
        sure = effect.size.is_sure
        digits = 4 if indicator.name == "hv" else 3
        return Text(
            f"{share}{value:#.{digits}g} [{low:#.{digits}g}, {high:#.{digits}g}]{named}", sure
        )

    rows = [
        [Text(problem or "all"), *(cell(e) for e in effects if e.problem == problem)]
        for problem in dict.fromkeys(effect.problem for effect in effects)
    ]
    unit = "factor" if scores.ratios else "number of standard deviations"
    note = (
        f"The share of the whole gain (Shapley value), and the {unit} by which the change improves "
        f"{indicator.label}."
        if effects[0].kind == "difference"
        else f"The share of the variation between runs, and the {unit} by which the best level "
        "beats the worst. For a pair, it is how much one's effect changes with the other."
    )
    header = ["Problem", *dict.fromkeys(effect.factor for effect in effects)]
    note += " Highlighted where the interval excludes no effect; not corrected across cells."
    title = f"Effects on {indicator.label}: share, and effect [95% interval]"
    grid = Grid(f"effects-{indicator.name}", title, header, rows, [], note)
    return grid.transposed("Factor") if len(header) > max(len(rows), 4) + 1 else grid


def effect_rows(indicator: Indicator, effects: list[Effect], scores: Pooled) -> Iterator[list[Any]]:
    for kind, factor, problem, share, size, best, worst in effects:
        amounts = [scores.amount(value) for value in size[:3]]
        unit = "factor" if scores.ratios else "sd"
        shown = "" if np.isnan(share) else float(share)
        place = [factor, problem or "all", indicator.name]
        yield [*place, shown, *amounts, unit, size.p, kind, best, worst]


EFFECT_COLUMNS = [
    "factor", "problem", "indicator", "share", "effect", "low", "high", "unit", "p", "kind", "best",
    "worst",
]  # fmt: skip


def time_grid(data: StudyData) -> Grid:
    rows = []
    for variant in data.variants:
        found = [p.summaries[variant] for p in data.problems if variant in p.summaries]
        if found and not found[0].imported:
            keys = [*(f"seconds_{part}" for part in PARTS), "seconds"]
            times = [np.mean([np.median(summary.values[key]) for summary in found]) for key in keys]
            rows.append([Text(variant), *(Text(f"{1000 * time:.1f}") for time in times)])
    header = ["Variant", *(part.capitalize() for part in PARTS), "All"]
    note = "The median run of each problem, averaged over the problems."
    return Grid("time", "Milliseconds a run, by component", header, rows, [], note)


def summary_rows(comparisons: list[Comparison]) -> Iterator[list[Any]]:
    """Every statistic at full precision, under a header."""
    yield ["indicator", "problem", "variant", *Entry._fields, "mark", "mark_holm"]
    for comparison in comparisons:
        for key, entry in comparison.entries.items():
            numbers = ["" if np.isnan(value) else value for value in entry]
            words = {"+": "better", "-": "worse", "=": "similar", "": ""}
            yield [
                comparison.indicator.name,
                *key,
                *numbers,
                *(words[entry.mark(c)] for c in (False, True)),
            ]


def _cell(entry: Entry | None, robust: bool, digits: int) -> Text:
    if entry is None:
        return Text("no runs")
    centre, spread, rank = (
        (entry.median, entry.iqr, entry.median_rank)
        if robust
        else (entry.mean, entry.sd, entry.rank)
    )
    parts = [
        f"{centre:.{digits}e}" if entry.runs else "",
        f"({spread:.1e})" if np.isfinite(centre) and not np.isnan(spread) else "",
        f"[{rank:g}]",
    ]
    parts += [entry.mark(robust), f"A={entry.effect:.2f}" if robust and entry.mark(True) else ""]
    parts += [f"{entry.failed} of {entry.runs + entry.failed} failed"] * bool(entry.failed)
    best = rank < 2 and not entry.failed and np.isfinite(centre) and entry.mark(robust) != "-"
    return Text(" ".join(filter(None, parts)), bool(best))
