"""Drawing estimates with their intervals, one above another, as in a forest plot."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullFormatter

from .._core.values import Floats
from .._plotting.drawing import COLOURS, literal, panels
from .._statistics.comparisons import Comparison
from .._study.indicators import Indicator
from .wording import percent

MAX_PANELS = 12
MAX_ROWS = 64
KEY = (
    "Bars are corrected 95% intervals. Blue is significantly better, orange worse, pink mixed "
    "over the problems, and hollow grey unclear. A point has no bar where only ranks were compared."
)

_COLOURS = {"better": COLOURS[0], "worse": COLOURS[1], "mixed": COLOURS[3], "unclear": "#666666"}


class Axis(NamedTuple):
    """`neutral` is the value for no difference. It is 1 on an axis of ratios."""

    label: str
    neutral: float = 1.0

    def linear(self, values: Sequence[float]) -> Floats:
        """With `neutral` at 0."""
        with np.errstate(divide="ignore"):
            return np.log(values) if self.neutral == 1 else np.array(values) - self.neutral

    def shown(self, linear: Floats) -> Floats:
        return np.exp(linear) if self.neutral == 1 else linear + self.neutral


class Row(NamedTuple):
    """`amounts` are a value and the ends of its interval. `text` stands in for a missing value.

    `dots` are the values on single problems.
    """

    label: str
    amounts: Sequence[float]
    verdict: str = "unclear"
    text: str = ""
    dots: Sequence[float] = ()


def axis_of(rows: Sequence[Comparison], indicator: Indicator, baseline: str) -> Axis:
    if all(np.isnan(row.ratio) for row in rows):
        return Axis(f"probability that a run beats a run of {baseline}, by {indicator.noun}", 0.5)
    return ratio_axis(indicator, f"that of {baseline}")


def ratio_axis(indicator: Indicator, divisor: str) -> Axis:
    better = "larger" if indicator.maximize else "smaller"
    return Axis(f"{indicator.label} divided by {divisor} ({better} is better)")


def row_of(row: Comparison, label: str, axis: Axis) -> Row:
    if axis.neutral != 1:
        return Row(label, [row.win_probability, np.nan, np.nan], row.verdict)
    text = (
        f"no ratio; wins {percent(row.win_probability)} of pairs" if row.problems else "no scores"
    )
    return Row(label, [row.ratio, row.low, row.high], row.verdict, text)


def forest(groups: Mapping[str, Sequence[Row]], axis: Axis, most_columns: int = 4) -> Figure:
    """A panel for each group, under its title, all on one scale."""
    shown = {title: rows[:MAX_ROWS] for title, rows in list(groups.items())[:MAX_PANELS]}
    labels = [[row.label for row in rows] for rows in shown.values()]
    longest = max(len(label) for own in labels for label in own)
    is_shared = all(own == labels[0] for own in labels)
    width = max(3.0, 0.085 * max(map(len, shown)), 0.07 * len(axis.label) / len(shown))
    size = width + (0 if is_shared else 0.07 * longest), 0.9 + 0.22 * max(map(len, labels))
    figure, axes = panels(len(shown), size=size, most_columns=most_columns)
    figure.set_figwidth(figure.get_figwidth() + (0.07 * longest if is_shared else 0))
    limits = _limits([row for rows in shown.values() for row in rows], axis)
    for panel, (title, rows), own in zip(axes, shown.items(), labels, strict=True):
        for y, row in enumerate(rows):
            _draw_row(panel, y, row, axis.shown(limits))
        _set_axis(panel, axis, limits)
        is_repeated = is_shared and not panel.get_subplotspec().is_first_col()
        panel.set_ylim(len(rows) - 0.4, -0.6)
        panel.set_yticks(range(len(rows)), ["" if is_repeated else literal(text) for text in own])
        panel.grid(axis="y", color="#eeeeee")
        panel.set_axisbelow(True)
        panel.set_title(literal(title), fontsize=10)
    figure.supxlabel(literal(axis.label), fontsize=9)
    return figure


def _limits(rows: Sequence[Row], axis: Axis) -> Floats:
    """They hold every value, and the intervals up to three times as far out as any value."""
    values = axis.linear([axis.neutral, *(x for row in rows for x in (row.amounts[0], *row.dots))])
    values = values[np.isfinite(values)]
    reach = 3 * abs(values).max() + 1e-6
    ends = axis.linear([end for row in rows for end in row.amounts[1:]])
    held = np.concatenate([values, ends[np.isfinite(ends)].clip(-reach, reach)])
    margin = 0.05 * np.ptp(held) or 0.1
    return np.array([held.min() - margin, held.max() + margin])


def _draw_row(panel: Any, y: int, row: Row, limits: Floats) -> None:
    colour, (value, *ends) = _COLOURS[row.verdict], row.amounts
    if np.isnan(value):
        place = {"transform": panel.get_yaxis_transform(), "ha": "center", "va": "center"}
        box = {"facecolor": "w", "edgecolor": "none", "pad": 0.5}
        panel.text(0.5, y, row.text, color=colour, fontsize=8, bbox=box, **place)
        return
    panel.plot(np.clip(ends, *limits), [y, y], color=colour, linewidth=1.6)
    fill = "w" if row.verdict == "unclear" else colour
    panel.plot(value, y, "o", color=colour, mfc=fill, markersize=5)
    if row.dots:
        panel.plot(row.dots, [y + 0.25] * len(row.dots), ".", color="#999999", markersize=4)


def _set_axis(panel: Any, axis: Axis, limits: Floats) -> None:
    panel.axvline(axis.neutral, color="#888888", linewidth=0.8, zorder=0)
    if axis.neutral == 1 and np.ptp(limits) > 1.5:
        panel.set_xscale("log")
        panel.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5) if np.ptp(limits) < 5 else (1,)))
        panel.xaxis.set_major_formatter(FuncFormatter(lambda x, _: f"{x:g}"))
        panel.xaxis.set_minor_formatter(NullFormatter())
    else:
        panel.xaxis.set_major_locator(MaxNLocator(4))
        panel.ticklabel_format(axis="x", useOffset=False)
    panel.set_xlim(*axis.shown(limits))
