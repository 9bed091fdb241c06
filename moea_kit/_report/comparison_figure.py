"""The figure that answers a study's question: each variant against the baseline, by problem."""

from collections.abc import Mapping
from functools import partial

from matplotlib.figure import Figure

from .._statistics.comparisons import ALL
from .analysis import Analysis
from .intervals import KEY, Row, axis_of, forest, row_of
from .measured import Measured
from .pictures import Chart


def chart(analysis: Analysis) -> Chart:
    measured, labels = analysis.measured[0], analysis.data.labels
    caption = f"Each variant against {labels[analysis.baseline]}, by {measured.indicator.noun}."
    return Chart(
        "answer", "comparisons", f"{caption} {KEY}", partial(comparisons, measured, labels)
    )


def comparisons(measured: Measured, labels: Mapping[str, str]) -> Figure | None:
    """A panel for each variant and a row for each problem, or the reverse if there are fewer so."""
    rows = measured.comparisons
    if not any(row.problems for row in rows):
        return None
    if len(measured.table.problems) == 1:
        rows = [row for row in rows if not row.is_pool]
    axis = axis_of(rows, measured.indicator, labels[rows[0].pair.baseline])
    by_variant = len({row.pair for row in rows}) <= len({row.problem for row in rows})
    groups: dict[str, list[Row]] = {}
    for row in sorted(rows, key=lambda row: not row.is_pool):
        place = "all problems" if row.is_pool and row.problem == ALL else row.problem
        variant = labels[row.pair.name]
        title, label = (variant, place) if by_variant else (place, variant)
        groups.setdefault(title, []).append(row_of(row, label, axis))
    return forest(groups, axis)
