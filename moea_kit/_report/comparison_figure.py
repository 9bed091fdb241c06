"""The figure that answers a study's question: each variant against the baseline, by problem."""

from functools import partial
from typing import Any

from matplotlib.figure import Figure

from .._plotting.drawing import COLOURS, literal, panels
from .._study.comparisons import Comparison
from .._study.scores import Scores
from .analysis import Analysis
from .intervals import draw_intervals, label_rows, shown_range
from .pictures import Chart

MAX_PANELS = 12
MAX_ROWS = 64

_COLOURS = {"better": COLOURS[0], "worse": COLOURS[1], "mixed": COLOURS[3], "unclear": "#666666"}


def chart(analysis: Analysis) -> Chart:
    scores, rows, _ = analysis.measured[0]
    noun, baseline = scores.indicator.noun, analysis.baseline
    if scores.are_ratios:
        caption = f"Each variant's geometric mean {noun} over that of {baseline}"
    else:
        caption = f"Each variant's mean {noun} less that of {baseline}"
    caption += (
        ", with corrected 95% intervals. Blue is better than the baseline, orange worse, pink "
        "mixed over the problems, and hollow grey unclear."
    )
    return Chart("answer", "comparisons", caption, partial(comparisons, scores, rows, baseline))


def comparisons(scores: Scores, rows: list[Comparison], baseline: str) -> Figure | None:
    """A panel for each variant and a row for each problem, or the reverse if there are fewer so."""
    if not any(row.problems for row in rows):
        return None
    if len(scores.problems) == 1:
        rows = [row for row in rows if not row.is_pool]
    rows = sorted(rows, key=lambda row: not row.is_pool)
    variants = {row.variant for row in rows}
    by_variant = len(variants) <= len({row.problem for row in rows})
    groups: dict[Any, list[Comparison]] = {}
    for row in rows:
        groups.setdefault(row.variant if by_variant else (row.is_pool, row.problem), []).append(row)
    shown = [group[:MAX_ROWS] for group in groups.values()][:MAX_PANELS]
    labels = [[row.problem if by_variant else row.variant for row in group] for group in shown]
    height = 0.9 + 0.22 * max(map(len, shown))
    figure, axes = panels(len(shown), size=(3.0, height))
    figure.set_figwidth(figure.get_figwidth() + 0.07 * max(map(len, labels[0])))
    limits = shown_range([row.size for group in shown for row in group])
    for k, (panel, group) in enumerate(zip(axes, shown, strict=True)):
        marks = [(row.size, _COLOURS[row.verdict], row.verdict != "unclear") for row in group]
        draw_intervals(panel, marks, scores, limits)
        is_repeated = not panel.get_subplotspec().is_first_col() and labels[k] == labels[k - 1]
        label_rows(panel, [""] * len(group) if is_repeated else labels[k])
        panel.set_title(literal(group[0].variant if by_variant else group[0].problem), fontsize=10)
    relation = "over" if scores.are_ratios else "less"
    better = "larger" if scores.indicator.maximize else "smaller"
    label = f"{scores.indicator.label} {relation} that of {baseline} ({better} is better)"
    figure.supxlabel(literal(label), fontsize=9)
    return figure
