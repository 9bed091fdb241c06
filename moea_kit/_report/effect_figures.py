"""The figures of effects, and of mean ranks."""

from collections.abc import Iterator, Mapping
from functools import partial

import numpy as np
from matplotlib.figure import Figure

from .._core.values import Floats
from .._plotting.drawing import COLOURS, literal, panels
from .._statistics.effects import Effect
from .._statistics.ranking import Ranking, nemenyi
from .analysis import Analysis
from .intervals import KEY, Axis, Row, axis_of, forest, ratio_axis, row_of
from .measured import Measured
from .pictures import Chart
from .shares import change_in_words
from .wording import percent

MAX_RANKED = 30

_VERDICTS = {-1: "better", 1: "worse", 0: "unclear"}  # of a change, by the test of not making it


def charts(analysis: Analysis) -> Iterator[Chart]:
    measured = analysis.measured[0]
    noun = measured.indicator.noun
    if analysis.data.manifest["between"]:
        caption, draw = f"The effect of each change on {noun}", partial(changes, measured)
    else:
        caption = f"Each level of a varied key against the baseline's level, by {noun}"
        caption += ", averaged over the other keys" * (len(measured.keys) > 1)
        draw = partial(levels, measured)
    caption += f", on all the problems together. Small dots are single problems. {KEY}"
    yield Chart("overview", "effects", caption, draw)
    caption = (
        f"Mean rank by {noun} over the problems. A bar joins variants that Nemenyi's test cannot "
        "tell apart."
    )
    draw = partial(critical_difference, analysis.rankings[measured.indicator], analysis.data.labels)
    yield Chart("overview", "critical-difference", caption, draw)


def levels(measured: Measured) -> Figure | None:
    """A panel for each key, and a row for each of its levels."""
    pools = [row for row in measured.levels if row.is_pool]
    if not any(row.problems for row in pools):
        return None
    axis = axis_of(pools, measured.indicator, "the baseline's level")
    shares = {effect.factor: effect.share for effect in measured.effects if effect.problem is None}
    groups: dict[str, list[Row]] = {}
    for pool in pools:
        level, baseline, _, _, key = pool.pair
        title = f"{key} (share of variance: {percent(shares[key])})" if shares else key
        usual = Row(f"{key} = {baseline} (baseline)", [axis.neutral, np.nan, np.nan])
        singles = [row for row in measured.levels if row.pair == pool.pair and not row.is_pool]
        dots = [row_of(row, "", axis).amounts[0] for row in singles] if len(singles) > 1 else []
        row = row_of(pool, f"{key} = {level}", axis)._replace(dots=dots)
        groups.setdefault(title, [usual]).append(row)
    return forest(groups, axis, most_columns=2)


def changes(measured: Measured) -> Figure | None:
    """A row for each change between two recipes, with the largest gain first."""
    indicator = measured.indicator
    overall = [effect for effect in measured.effects if effect.problem is None]
    if not overall:
        return None
    is_ratio = overall[0].is_ratio
    axis = ratio_axis(indicator, "that without the change")
    if not is_ratio:
        axis = Axis(f"change in {indicator.noun}, in standard deviations within variants", 0.0)

    def of_scores(effect: Effect) -> list[float]:
        """An effect is the fall in loss."""
        amounts = np.array((effect.test.reversed() if indicator.sign > 0 else effect.test)[:3])
        return list(axis.shown(amounts))

    rows = []
    for effect in sorted(overall, key=lambda effect: -effect.test.value):
        label = change_in_words(effect)
        if not np.isnan(effect.share):
            label += f" ({percent(effect.share)} of the difference)"
        singles = [e for e in measured.effects if e.factor == effect.factor and e.problem]
        dots = [of_scores(e)[0] for e in singles if e.is_ratio == is_ratio and len(singles) > 1]
        rows.append(Row(label, of_scores(effect), _VERDICTS[effect.test.direction], dots=dots))
    return forest({"": rows}, axis)


def critical_difference(ranking: Ranking, labels: Mapping[str, str]) -> Figure | None:
    """Demšar (2006), Journal of Machine Learning Research 7, for k variants on n problems."""
    columns = {labels[variant]: ranks for variant, ranks in ranking.distinct_ranks.items()}
    n, k = len(ranking.problems), len(columns)
    if not ranking.has_critical_difference or k > MAX_RANKED:
        return None
    names = sorted(columns, key=lambda name: columns[name].mean())
    ranks = np.array([columns[name].mean() for name in names])
    critical = nemenyi(k, n)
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
