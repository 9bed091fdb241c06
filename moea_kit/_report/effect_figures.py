"""The figures that stand beside the findings: effects, and mean ranks."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter

from .._plotting.drawing import COLOURS, literal, panels
from .._study.effects import Effect
from .._study.indicators import Indicator
from .._study.scale import Pooled
from .._study.statistics import ALPHA, Comparison
from .analysis import Analysis

MAX_FACTORS = 12
MAX_RANKED = 30


def headline(analysis: Analysis) -> Iterator[tuple[str, str, Callable[[Any], Any], Any]]:
    """Each figure's name, its caption, how to draw it, and from what."""
    indicator, effects, _ = analysis.effects[0]
    if effects:
        what = (
            "How much each change improves {}, and its share of the whole gain."
            if effects[0].kind == "difference"
            else "How much better {} is at each factor's best level than at its worst, and the "
            "factor's share of the variation between runs."
        )
        caption = (
            what.format(indicator.label) + " Bars are 95% intervals; hollow points are unsure."
        )
        yield "effects", caption, effect_sizes, analysis.effects[0]
    caption = (
        f"Mean rank by {indicator.label} over the problems. A bar joins variants that Nemenyi's "
        "test cannot tell apart. It takes each problem as one observation, so it needs many."
    )
    yield "critical-difference", caption, critical_difference, analysis.comparisons[0]


def effect_sizes(subject: tuple[Indicator, list[Effect], Pooled]) -> Figure:
    indicator, effects, scores = subject
    whole = sorted((e for e in effects if e.problem is None), key=lambda e: -abs(e.size.value))
    rows = [None, *scores.problems] if len(scores.problems) > 1 else scores.problems
    figure, axes = panels(
        len(whole[:MAX_FACTORS]), size=(4.6 if len(whole) < 3 else 3.7, 0.9 + 0.28 * len(rows))
    )
    shown = [e.size for e in effects if e.factor in [w.factor for w in whole[:MAX_FACTORS]]]
    ends = [0.0, *(v for size in shown for v in size[:3] if np.isfinite(v))]
    reach = 2 * max(abs(size.value) for size in shown) + 1e-6  # a wild interval runs off the edge
    low, high = max(min(ends), -reach), min(max(ends), reach)
    margin = 0.05 * (high - low) or 0.1
    for panel, overall in zip(axes, whole, strict=False):
        own = {e.problem: e for e in effects if e.factor == overall.factor}
        for y, problem in enumerate(rows):
            size, colour = own[problem].size, COLOURS[problem is None]
            fill = colour if size.is_sure else "w"
            bar = [scores.amount(v) for v in np.clip(size[1:3], low - 1, high + 1)]
            panel.plot(bar, [y, y], color=colour, linewidth=1.6)
            panel.plot(scores.amount(size.value), y, "o", color=colour, mfc=fill)
        panel.axvline(scores.amount(0), color="#888888", linewidth=0.8)
        if scores.ratios and high - low > 1:
            panel.set_xscale("log")
            panel.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5) if high - low < 5 else (1,)))
            panel.xaxis.set_major_formatter(FuncFormatter(lambda x, _: f"{x:g}"))
            panel.xaxis.set_minor_formatter(NullFormatter())
        panel.set_xlim(scores.amount(low - margin), scores.amount(high + margin))
        panel.set_ylim(len(rows) - 0.4, -0.6)
        panel.set_yticks(range(len(rows)), [literal(problem or "all") for problem in rows])
        shares = panel.secondary_yaxis("right")
        shares.set_yticks(range(len(rows)), [_share(own[problem]) for problem in rows], fontsize=8)
        shares.tick_params(length=0)
        shares.set_ylabel("share", fontsize=8)
        shares.spines["right"].set_visible(False)
        change = f": {overall.worst} to {overall.best}"[:40] * (overall.kind == "difference")
        panel.set_title(literal(overall.factor + change), fontsize=10)
        unit = "times as good" if scores.ratios else "standard deviations better"
        panel.set_xlabel(literal(f"{unit}, by {indicator.label}"), fontsize=9)
    return figure


def _share(effect: Effect) -> str:
    return "" if np.isnan(effect.share) else f"{effect.share:z.0%}"


def critical_difference(comparison: Comparison) -> Figure | None:
    """Demšar (2006), Journal of Machine Learning Research 7."""
    from scipy import stats

    n, k = len(comparison.problems), len(comparison.variants)
    columns = {variant: comparison.column(variant) for variant in comparison.variants}
    if n < 2 or not 2 <= k <= MAX_RANKED or any(len(column) < n for column in columns.values()):
        return None
    ranks = {variant: np.mean([e.rank for e in column]) for variant, column in columns.items()}
    names = sorted(ranks, key=ranks.__getitem__)
    places = np.array([ranks[name] for name in names])
    critical = stats.studentized_range.isf(ALPHA, k, np.inf) * np.sqrt(k * (k + 1) / (12 * n))
    last = places.searchsorted(places + critical) - 1
    groups = [(i, j) for i, j in enumerate(last) if j > i and (i == 0 or j > last[i - 1])]
    half, top = (k + 1) // 2, 0.6 + 0.4 * len(groups)
    width = 5 + 0.14 * max(map(len, names))
    figure, (panel,) = panels(1, size=(width, 0.6 + 0.26 * (half + top)))
    for row, (i, j) in enumerate(groups):
        panel.plot(places[[i, j]], [0.5 + 0.4 * row] * 2, color=COLOURS[1], linewidth=3.5, zorder=3)
    for i, (name, place) in enumerate(zip(names, places, strict=True)):
        y, edge, side = (top + i, 1, "right") if i < half else (top + k - 1 - i, k, "left")
        panel.plot([place, place, edge], [0, y, y], color=COLOURS[0], linewidth=1, clip_on=False)
        panel.text(edge, y, literal(f" {name} ({place:.2f}) "), ha=side, va="center", fontsize=9)
    panel.set(
        xlim=(1, k), ylim=(top + half - 0.5, 0), yticks=[], xticks=range(1, k + 1, 1 + k // 16)
    )
    panel.xaxis.tick_top()
    panel.spines[["left", "bottom"]].set_visible(False)
    panel.spines["top"].set_visible(True)
    panel.set_title(f"Mean rank; the critical difference is {critical:.2f}", fontsize=10)
    return figure
