"""The study's tables as rows of text.

A ranking has two tables: one of means, as in the OCEA paper, and a `robust` one of medians,
with Holm's correction and effect sizes.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from .._statistics.rank_sum import ALPHA
from .._statistics.ranking import Entry, Ranking
from .._study.indicators import PARTS, Indicator
from .data import StudyData
from .wording import quoted


class Text(NamedTuple):
    """A cell, which is highlighted if it is `best`."""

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


def ranking_grid(indicator: Indicator, ranking: Ranking, robust: bool) -> Grid:
    variants, rows = ranking.variants, []
    for problem in ranking.problems:
        entries = [ranking.entries.get((problem, variant)) for variant in variants]
        cells = [_ranking_cell(entry, robust, _digits(indicator, problem)) for entry in entries]
        rows.append([Text(problem), *cells])
    footer = [
        [Text("Mean rank"), *(_mean_rank(ranking, variant, robust) for variant in variants)],
        [Text("+/-/="), *(_mark_counts(ranking, variant, robust) for variant in variants)],
    ]
    if robust:
        name, title = f"{indicator.name}-median", f"{indicator.label}: median (IQR) [rank]"
    else:
        name, title = indicator.name, f"{indicator.label}: mean (sd) [rank]"
    note = " ".join(_ranking_notes(indicator, ranking, robust))
    return Grid(name, title, ["Problem", *variants], rows, footer, note)


def _digits(indicator: Indicator, problem: str) -> int:
    """Hypervolumes differ only in their later digits, which an estimate does not have."""
    if problem in indicator.estimated_on:
        return 2
    return 4 if indicator.name == "hv" else 3


def _rank(entry: Entry, robust: bool) -> float:
    return entry.median_rank if robust else entry.rank


def _ranking_cell(entry: Entry | None, robust: bool, digits: int) -> Text:
    if entry is None:
        return Text("no runs")
    centre, spread = (entry.median, entry.iqr) if robust else (entry.mean, entry.sd)
    rank, mark = _rank(entry, robust), entry.mark(robust)
    parts = []
    if entry.runs:
        parts.append(f"{centre:.{digits}e}")
    if np.isfinite(centre) and not np.isnan(spread):
        parts.append(f"({spread:.1e})")
    parts.append(f"[{rank:g}]")
    if mark:
        parts.append(mark)
    if mark and robust:
        parts.append(f"A={entry.effect:.2f}")
    if entry.failed:
        parts.append(f"{entry.failed} of {entry.runs + entry.failed} failed")
    leads = rank < 2  # two that tie for the first place have rank 1.5
    best = leads and not entry.failed and np.isfinite(centre) and mark != "-"
    return Text(" ".join(parts), bool(best))


def _mean_rank(ranking: Ranking, variant: str, robust: bool) -> Text:
    """Blank unless the variant has runs on every problem."""
    ranks = [_rank(entry, robust) for entry in ranking.column(variant)]
    if not ranks or len(ranks) != len(ranking.problems):
        return Text("")
    return Text(f"{np.mean(ranks):.2f}")


def _mark_counts(ranking: Ranking, variant: str, robust: bool) -> Text:
    marks = [entry.mark(robust) for entry in ranking.column(variant)]
    if not any(marks):
        return Text("")
    return Text("/".join(str(marks.count(mark)) for mark in "+-="))


def _ranking_notes(indicator: Indicator, ranking: Ranking, robust: bool) -> Iterator[str]:
    yield "Larger is better." if indicator.maximize else "Smaller is better."
    if indicator.caveat:
        yield indicator.caveat
    correction = ", Holm-corrected within each problem" if robust else ""
    yield (
        "+, - and =: better than, worse than and not distinguishable from "
        f"{quoted(ranking.baseline)} (Wilcoxon rank-sum test at {ALPHA:.0%}{correction})."
    )
    if robust:
        yield "A: the chance that a run beats one of the baseline (Vargha and Delaney)."
    elif ranking.friedman:
        statistic, p = ranking.friedman
        shown = f"= {p:.2g}" if p > 1e-4 else "< 0.0001"
        yield f"Friedman test of the ranks, by permutation: statistic {statistic:.2f}, p {shown}."
    if ranking.too_few_runs(robust):
        yield f"So few runs cannot reach {ALPHA:.0%}, so = says nothing here; make more runs."
    if any(entry.failed for entry in ranking.entries.values()):
        yield "Figures are of the finished runs; failed runs count as worst in ranks and tests."
    for (problem, variant), entry in ranking.entries.items():
        baseline = ranking.entries.get((problem, ranking.baseline))
        if baseline is not None and _rank_contradicts_mark(entry, baseline, robust):
            yield (
                f"On {problem}, the rank of {quoted(variant)} and its mark disagree: the "
                f"{'median' if robust else 'mean'} and the test differ because a few runs are far "
                "from the rest."
            )


def _rank_contradicts_mark(entry: Entry, baseline: Entry, robust: bool) -> bool:
    mark = entry.mark(robust)
    if mark == "+":
        return _rank(entry, robust) > _rank(baseline, robust)
    if mark == "-":
        return _rank(entry, robust) < _rank(baseline, robust)
    return False


def time_grid(data: StudyData) -> Grid:
    columns = [*(f"seconds_{part}" for part in PARTS), "seconds"]
    rows = []
    for variant in data.variants:
        summaries = [p.summaries[variant] for p in data.problems if variant in p.summaries]
        if not summaries or summaries[0].included:
            continue
        row = [Text(variant)]
        for column in columns:
            seconds = np.mean([np.median(summary.values[column]) for summary in summaries])
            row.append(Text(f"{1000 * seconds:.1f}"))
        rows.append(row)
    header = ["Variant", *(part.capitalize() for part in PARTS), "All"]
    note = "Each column is the median over a problem's runs, averaged over the problems."
    return Grid("time", "Milliseconds a run, by component", header, rows, [], note)
