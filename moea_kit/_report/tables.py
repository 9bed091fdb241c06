"""The study's tables as rows of text.

A comparison has two tables: one of means, as in the OCEA paper, and a `robust` one of medians,
with Holm's correction and effect sizes.
"""

from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

import numpy as np

from .._study.effects import Effect
from .._study.indicators import PARTS, Indicator
from .._study.statistics import ALPHA, Comparison, Entry
from .analysis import IndicatorEffects
from .data import StudyData
from .run_tables import blank_if_nan

SUMMARY_COLUMNS = ["indicator", "problem", "variant", *Entry._fields, "mark", "mark_holm"]
_MARK_WORDS = {"+": "better", "-": "worse", "=": "similar", "": ""}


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


def comparison_grid(comparison: Comparison, robust: bool) -> Grid:
    indicator, variants = comparison.indicator, comparison.variants
    rows = []
    for problem in comparison.problems:
        entries = [comparison.entries.get((problem, variant)) for variant in variants]
        cells = [_comparison_cell(entry, robust, _digits(indicator)) for entry in entries]
        rows.append([Text(problem), *cells])
    footer = [
        [Text("Mean rank"), *(_mean_rank(comparison, variant, robust) for variant in variants)],
        [Text("+/-/="), *(_mark_counts(comparison, variant, robust) for variant in variants)],
    ]
    if robust:
        name, title = f"{indicator.name}-median", f"{indicator.label}: median (IQR) [rank]"
    else:
        name, title = indicator.name, f"{indicator.label}: mean (sd) [rank]"
    note = " ".join(_comparison_notes(comparison, robust))
    return Grid(name, title, ["Problem", *variants], rows, footer, note)


def _digits(indicator: Indicator) -> int:
    """Hypervolumes differ only in their later digits."""
    return 4 if indicator.name == "hv" else 3


def _rank(entry: Entry, robust: bool) -> float:
    return entry.median_rank if robust else entry.rank


def _comparison_cell(entry: Entry | None, robust: bool, digits: int) -> Text:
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


def _mean_rank(comparison: Comparison, variant: str, robust: bool) -> Text:
    """Blank unless the variant has runs on every problem."""
    ranks = [_rank(entry, robust) for entry in comparison.column(variant)]
    if not ranks or len(ranks) != len(comparison.problems):
        return Text("")
    return Text(f"{np.mean(ranks):.2f}")


def _mark_counts(comparison: Comparison, variant: str, robust: bool) -> Text:
    marks = [entry.mark(robust) for entry in comparison.column(variant)]
    if not any(marks):
        return Text("")
    return Text("/".join(str(marks.count(mark)) for mark in "+-="))


def _comparison_notes(comparison: Comparison, robust: bool) -> Iterator[str]:
    yield "Larger is better." if comparison.indicator.maximize else "Smaller is better."
    correction = ", Holm-corrected within each problem" if robust else ""
    yield (
        f"+, - and =: better than, worse than and not distinguishable from {comparison.baseline} "
        f"(Wilcoxon rank-sum test at {ALPHA:.0%}{correction})."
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
        baseline = comparison.entries.get((problem, comparison.baseline))
        if baseline is not None and _rank_contradicts_mark(entry, baseline, robust):
            yield (
                f"On {problem}, the rank of {variant} and its mark disagree: the "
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


def summary_rows(comparisons: list[Comparison]) -> Iterator[list[Any]]:
    """The rows of `summary.csv`: every statistic at full precision."""
    for comparison in comparisons:
        for (problem, variant), entry in comparison.entries.items():
            numbers = [blank_if_nan(value) for value in entry]
            marks = [_MARK_WORDS[entry.mark(corrected)] for corrected in (False, True)]
            yield [comparison.indicator.name, problem, variant, *numbers, *marks]


def effects_grid(measured: IndicatorEffects) -> Grid:
    """A row for each problem and a column for each factor, or the reverse if that is narrower."""
    indicator, effects, scores = measured
    rows = []
    for problem in dict.fromkeys(effect.problem for effect in effects):
        cells = [_effect_cell(effect, measured) for effect in effects if effect.problem == problem]
        rows.append([Text(problem or "all"), *cells])
    unit = "factor" if scores.ratios else "number of standard deviations"
    if effects[0].kind == "difference":
        note = (
            f"The share of the whole gain (Shapley value), and the {unit} by which the change "
            f"improves {indicator.label}."
        )
    else:
        note = (
            f"The share of the variation between runs, and the {unit} by which the best level "
            "beats the worst. For a pair, it is how much one's effect changes with the other."
        )
    note += " Highlighted where the effect is significant at 5%; not corrected across cells."
    title = f"Effects on {indicator.label}: share, and effect [95% interval]"
    factors = list(dict.fromkeys(effect.factor for effect in effects))
    grid = Grid(f"effects-{indicator.name}", title, ["Problem", *factors], rows, [], note)
    if len(factors) > max(len(rows), 4):
        return grid.transposed("Factor")
    return grid


def _effect_cell(effect: Effect, measured: IndicatorEffects) -> Text:
    def amount(difference: float) -> str:
        return f"{measured.scores.amount(difference):#.{_digits(measured.indicator)}g}"

    size = effect.size
    text = f"{amount(size.value)} [{amount(size.low)}, {amount(size.high)}]"
    if not np.isnan(effect.share):
        text = f"{effect.share:z.0%}: {text}"
    if effect.kind == "factor":
        text = f"{text}, {effect.best} over {effect.worst}"
    return Text(text, size.is_sure)


class EffectRow(NamedTuple):
    """A row of `effects.csv`."""

    factor: str
    problem: str
    indicator: str
    share: float | str
    effect: float
    low: float
    high: float
    unit: str
    p: float
    kind: str
    best: str
    worst: str


def effect_rows(measured: list[IndicatorEffects]) -> Iterator[EffectRow]:
    for indicator, effects, scores in measured:
        for effect in effects:
            yield EffectRow(
                factor=effect.factor,
                problem=effect.problem or "all",
                indicator=indicator.name,
                share=blank_if_nan(float(effect.share)),
                effect=scores.amount(effect.size.value),
                low=scores.amount(effect.size.low),
                high=scores.amount(effect.size.high),
                unit="factor" if scores.ratios else "sd",
                p=effect.size.p,
                kind=effect.kind,
                best=effect.best,
                worst=effect.worst,
            )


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


def references_grid(data: StudyData) -> Grid:
    budgets = {cell["problem"]: cell["evaluations"] for cell in data.manifest["cells"]}
    rows = []
    for problem in data.problems:
        reference = problem.reference
        texts = [
            problem.name,
            f"{budgets[problem.name]:,}",
            f"{reference.source} ({len(reference.front)} points)",
            _vector(reference.unscaled(reference.point)),
            _vector(reference.origin),
            _vector(reference.scale),
        ]
        rows.append([Text(text) for text in texts])
    return Grid(
        "references",
        "What each problem was scored against",
        ["Problem", "Evaluations", "Reference front", "Hypervolume reference", "Origin", "Scale"],
        rows,
        [],
        "All variants share the seeds and the budget. Indicators use (f - origin) / scale. A run "
        "with no feasible point has infinite IGD and a hypervolume of 0. See also references.json.",
    )


def _vector(values: Iterable[float]) -> str:
    return ", ".join(f"{value:z.6g}" for value in values)
