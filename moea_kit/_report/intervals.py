"""Drawing estimates with their intervals, one above another, as in a forest plot."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullFormatter

from .._plotting.drawing import literal
from .._study.estimator import Estimate
from .._study.scores import Scores

Mark = tuple[Estimate, str, bool]  # with its colour, and whether its point is filled


def shown_range(sizes: Sequence[Estimate]) -> tuple[float, float]:
    """It holds 0 and the intervals, which are cut off at three times the largest estimate."""
    ends = np.array([size[:3] for size in sizes])
    reach = 3 * np.nanmax(abs(ends[:, 0])) + 1e-6
    ends = np.append(ends[np.isfinite(ends)], 0.0)
    return max(ends.min(), -reach), min(ends.max(), reach)


def draw_intervals(
    panel: Any, marks: Sequence[Mark], scores: Scores, limits: tuple[float, float]
) -> None:
    low, high = limits
    margin = 0.05 * (high - low) if high > low else 0.1
    for y, (size, colour, is_filled) in enumerate(marks):
        ends = np.clip([size.low, size.high], low - 2 * margin, high + 2 * margin)
        panel.plot(list(map(scores.amount, ends)), [y, y], color=colour, linewidth=1.6)
        fill = colour if is_filled else "w"
        panel.plot(scores.amount(size.value), y, "o", color=colour, mfc=fill, markersize=5)
    panel.axvline(scores.amount(0), color="#888888", linewidth=0.8, zorder=0)
    if scores.are_ratios and high - low > 1.5:
        panel.set_xscale("log")
        panel.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5) if high - low < 5 else (1,)))
        panel.xaxis.set_major_formatter(FuncFormatter(lambda x, _: f"{x:g}"))
        panel.xaxis.set_minor_formatter(NullFormatter())
    else:
        panel.xaxis.set_major_locator(MaxNLocator(4))
        panel.ticklabel_format(axis="x", useOffset=False)
    panel.set_xlim(scores.amount(low - margin), scores.amount(high + margin))


def label_rows(panel: Any, labels: Sequence[str]) -> None:
    panel.set_ylim(len(labels) - 0.4, -0.6)
    panel.set_yticks(range(len(labels)), list(map(literal, labels)))
    panel.grid(axis="y", color="#eeeeee")
    panel.set_axisbelow(True)
