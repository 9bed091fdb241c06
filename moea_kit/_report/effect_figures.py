"""The figures of effects, and of mean ranks."""

from collections.abc import Iterator
from functools import partial
from textwrap import shorten
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from .._core.values import Floats
from .._plotting.drawing import COLOURS, literal, panels
from .._study.effects import Effect
from .._study.estimator import ALPHA
from .._study.ranking import Ranking
from .analysis import Analysis, Measured
from .intervals import draw_intervals, label_rows, shown_range
from .pictures import Chart

MAX_FACTORS = 12
MAX_RANKED = 30
LEAST_PROBLEMS = 10  # with fewer, Nemenyi's test joins nearly everything


def charts(analysis: Analysis) -> Iterator[Chart]:
    measured = analysis.measured[0]
    noun = measured.indicator.noun
    if analysis.data.manifest["between"]:
        caption = f"How much each change improves {noun}, and its share of a gain that is clear."
    else:
        caption = (
            f"How much better {noun} is at each factor's best level than at its worst, and the "
            "factor's share of the variation between runs."
        )
    caption += " Bars are 95% intervals; hollow points are not significant."
    yield Chart("overview", "effects", caption, partial(effect_sizes, measured))
    caption = (
        f"Mean rank by {noun} over the problems. A bar joins variants that Nemenyi's test cannot "
        "tell apart."
    )
    draw = partial(critical_difference, analysis.rankings[0])
    yield Chart("overview", "critical-difference", caption, draw)


def effect_sizes(measured: Measured) -> Figure | None:
    """A forest plot for each factor, with the largest effects first."""
    scores, _, effects = measured
    overall = [effect for effect in effects if effect.problem is None]
    overall = sorted(overall, key=lambda effect: -abs(effect.size.value))[:MAX_FACTORS]
    if not overall:
        return None
    factors = [effect.factor for effect in overall]
    limits = shown_range([effect.size for effect in effects if effect.factor in factors])
    problems = list(dict.fromkeys(effect.problem for effect in effects))
    problems = problems if len(problems) > 2 else problems[1:]
    figure, axes = panels(len(overall), size=(5.6, 1.0 + 0.28 * len(problems)), most_columns=2)
    unit = "times as good" if scores.are_ratios else "standard deviations (within variants) better"
    for panel, effect in zip(axes, overall, strict=True):
        by_problem = {e.problem: e for e in effects if e.factor == effect.factor}
        rows = [by_problem[problem] for problem in problems]
        marks = [(e.size, COLOURS[e.problem is None], e.size.is_significant) for e in rows]
        draw_intervals(panel, marks, scores, limits)
        label_rows(panel, list(map(_row_label, rows)))
        _label_shares(panel, rows)
        title = effect.factor
        if effect.kind == "difference":
            title += f": {effect.worst} to {effect.best}"[:50]
        panel.set_title(literal(title), fontsize=10)
        panel.set_xlabel(literal(f"{unit}, by {scores.indicator.noun}"), fontsize=9)
    return figure


def _row_label(effect: Effect) -> str:
    """Its problem and, where they were chosen for it, its levels."""
    problem = effect.problem or "all"
    if effect.kind == "difference":
        return problem
    levels = f"{effect.best} over {effect.worst}"
    if effect.kind == "interaction":
        levels = f"{effect.best} and {effect.worst.rpartition(' at ')[2]}"
    return f"{problem}: {shorten(levels, 48, placeholder='...')}"


def _label_shares(panel: Any, rows: list[Effect]) -> None:
    shares = ["" if np.isnan(effect.share) else f"{effect.share:z.0%}" for effect in rows]
    right = panel.secondary_yaxis("right")
    right.set_yticks(range(len(rows)), shares, fontsize=8)
    right.tick_params(length=0)
    right.set_ylabel("share" if any(shares) else "", fontsize=8)
    right.spines["right"].set_visible(False)


def critical_difference(ranking: Ranking) -> Figure | None:
    """Demšar (2006), Journal of Machine Learning Research 7, for k variants on n problems."""
    from scipy import stats

    n, k = len(ranking.problems), len(ranking.variants)
    columns = {variant: ranking.column(variant) for variant in ranking.variants}
    if (
        n < LEAST_PROBLEMS
        or not 2 <= k <= MAX_RANKED
        or any(len(column) < n for column in columns.values())
    ):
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
