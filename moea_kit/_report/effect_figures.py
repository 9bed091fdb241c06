"""The figures that stand beside the findings: effects, and mean ranks."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter

from .._core.values import Floats
from .._plotting.drawing import COLOURS, literal, panels
from .._study.effects import Effect
from .._study.scale import Pooled
from .._study.statistics import ALPHA, Comparison
from .analysis import Analysis, IndicatorEffects
from .pictures import Chart

MAX_FACTORS = 12
MAX_RANKED = 30


def charts(analysis: Analysis) -> Iterator[Chart]:
    measured = analysis.effects[0]
    label = measured.indicator.label
    if measured.effects:
        if measured.effects[0].kind == "difference":
            caption = f"How much each change improves {label}, and its share of the whole gain."
        else:
            caption = (
                f"How much better {label} is at each factor's best level than at its worst, and "
                "the factor's share of the variation between runs."
            )
        caption += " Bars are 95% intervals; hollow points are not significant."
        yield Chart("findings", "effects", caption, partial(effect_sizes, measured))
    caption = (
        f"Mean rank by {label} over the problems. A bar joins variants that Nemenyi's "
        "test cannot tell apart. It takes each problem as one observation, so it needs many."
    )
    draw = partial(critical_difference, analysis.comparisons[0])
    yield Chart("findings", "critical-difference", caption, draw)


def effect_sizes(measured: IndicatorEffects) -> Figure:
    """A forest plot for each factor, with the largest effects first."""
    indicator, effects, scores = measured
    overall = [effect for effect in effects if effect.problem is None]
    overall = sorted(overall, key=lambda effect: -abs(effect.size.value))[:MAX_FACTORS]
    factors = [effect.factor for effect in overall]
    low, high = _common_range([effect for effect in effects if effect.factor in factors])
    problems = [None, *scores.problems] if len(scores.problems) > 1 else scores.problems
    width = 4.6 if len(overall) < 3 else 3.7
    figure, axes = panels(len(overall), size=(width, 0.9 + 0.28 * len(problems)))
    unit = "times as good" if scores.ratios else "standard deviations better"
    for panel, effect in zip(axes, overall, strict=True):
        by_problem = {e.problem: e for e in effects if e.factor == effect.factor}
        rows = [by_problem[problem] for problem in problems]
        _draw_intervals(panel, rows, scores, (low, high))
        _label_rows(panel, rows)
        title = effect.factor
        if effect.kind == "difference":
            title += f": {effect.worst} to {effect.best}"[:40]
        panel.set_title(literal(title), fontsize=10)
        panel.set_xlabel(literal(f"{unit}, by {indicator.label}"), fontsize=9)
    return figure


def _common_range(effects: list[Effect]) -> tuple[float, float]:
    """It holds 0 and the intervals, which are cut off at twice the largest effect."""
    ends = np.array([[e.size.low, e.size.value, e.size.high] for e in effects])
    ends = np.append(ends[np.isfinite(ends)], 0.0)
    reach = 2 * max(abs(effect.size.value) for effect in effects) + 1e-6
    return max(ends.min(), -reach), min(ends.max(), reach)


def _draw_intervals(
    panel: Any, rows: list[Effect], scores: Pooled, limits: tuple[float, float]
) -> None:
    low, high = limits
    for y, effect in enumerate(rows):
        size = effect.size
        colour = COLOURS[1] if effect.problem is None else COLOURS[0]
        fill = colour if size.is_sure else "w"
        bar = [scores.amount(end) for end in np.clip([size.low, size.high], low - 1, high + 1)]
        panel.plot(bar, [y, y], color=colour, linewidth=1.6)
        panel.plot(scores.amount(size.value), y, "o", color=colour, mfc=fill)
    panel.axvline(scores.amount(0), color="#888888", linewidth=0.8)
    if scores.ratios and high - low > 1:
        panel.set_xscale("log")
        panel.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5) if high - low < 5 else (1,)))
        panel.xaxis.set_major_formatter(FuncFormatter(lambda x, _: f"{x:g}"))
        panel.xaxis.set_minor_formatter(NullFormatter())
    margin = 0.05 * (high - low) if high > low else 0.1
    panel.set_xlim(scores.amount(low - margin), scores.amount(high + margin))


def _label_rows(panel: Any, rows: list[Effect]) -> None:
    """Each row's problem on the left, and its share on the right."""
    panel.set_ylim(len(rows) - 0.4, -0.6)
    panel.set_yticks(range(len(rows)), [literal(effect.problem or "all") for effect in rows])
    shares = ["" if np.isnan(effect.share) else f"{effect.share:z.0%}" for effect in rows]
    right = panel.secondary_yaxis("right")
    right.set_yticks(range(len(rows)), shares, fontsize=8)
    right.tick_params(length=0)
    right.set_ylabel("share", fontsize=8)
    right.spines["right"].set_visible(False)


def critical_difference(comparison: Comparison) -> Figure | None:
    """Demšar (2006), Journal of Machine Learning Research 7, for k variants on n problems."""
    from scipy import stats

    n, k = len(comparison.problems), len(comparison.variants)
    columns = {variant: comparison.column(variant) for variant in comparison.variants}
    if n < 2 or not 2 <= k <= MAX_RANKED or any(len(column) < n for column in columns.values()):
        return None
    mean_ranks = {name: np.mean([e.rank for e in column]) for name, column in columns.items()}
    names = sorted(mean_ranks, key=lambda name: mean_ranks[name])
    ranks = np.array([mean_ranks[name] for name in names])
    critical = stats.studentized_range.isf(ALPHA, k, np.inf) * np.sqrt(k * (k + 1) / (12 * n))
    bars = _indistinguishable(ranks, critical)

    on_the_left = (k + 1) // 2
    top = 0.6 + 0.4 * len(bars)  # the first line of names, below the bars
    width = 5 + 0.14 * max(map(len, names))
    figure, (panel,) = panels(1, size=(width, 0.6 + 0.26 * (on_the_left + top)))
    for row, ends in enumerate(bars):
        panel.plot(ends, [0.5 + 0.4 * row] * 2, color=COLOURS[1], linewidth=3.5, zorder=3)
    for i, (name, rank) in enumerate(zip(names, ranks, strict=True)):
        if i < on_the_left:
            y, edge, alignment = top + i, 1, "right"
        else:
            y, edge, alignment = top + k - 1 - i, k, "left"
        panel.plot([rank, rank, edge], [0, y, y], color=COLOURS[0], linewidth=1, clip_on=False)
        text = literal(f" {name} ({rank:.2f}) ")
        panel.text(edge, y, text, ha=alignment, va="center", fontsize=9)
    panel.set(xlim=(1, k), xticks=range(1, k + 1, 1 + k // 16))
    panel.set(ylim=(top + on_the_left - 0.5, 0), yticks=[])
    panel.xaxis.tick_top()
    panel.spines[["left", "bottom"]].set_visible(False)
    panel.spines["top"].set_visible(True)
    panel.set_title(f"Mean rank; the critical difference is {critical:.2f}", fontsize=10)
    return figure


def _indistinguishable(ranks: Floats, critical: float) -> list[Floats]:
    """The two ends of each maximal group of the sorted `ranks` that spans less than `critical`."""
    groups = []
    covered = 0
    for first, rank in enumerate(ranks):
        last = int(ranks.searchsorted(rank + critical)) - 1
        if last > max(first, covered):
            groups.append(ranks[[first, last]])
            covered = last
    return groups
