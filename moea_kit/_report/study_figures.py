"""The figures that span a study, with a panel for each problem."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import EngFormatter, LogFormatterSciNotation

from .._plotting.drawing import legend, literal, panels, style
from .._statistics.comparisons import ALL
from .._study.indicators import DEFAULT_INDICATORS
from .._study.store import slug
from .analysis import Analysis
from .data import ProblemData, StudyData, Summary
from .pictures import Chart
from .wording import quoted

MAX_SERIES = 40
MAX_NAMED = 8

_GREY = "#cccccc"


def charts(analysis: Analysis) -> Iterator[Chart]:
    data, named = analysis.data, _named_variants(analysis)
    some = ""
    if len(named) < len(data.manifest["variants"]):
        some = " The baseline, the best and the worst are named; the other variants are grey."
    for indicator in ("igd", "hv"):
        label = data.indicator(indicator).label
        caption = f"{label} during the run: median, and the middle half of the runs."
        if any(cell["recipe"].get("archive") for cell in data.manifest.get("cells", ())):
            caption += " An archive counts at the last point only."
        draw = partial(convergence, data, indicator, named)
        yield Chart("overview", f"convergence-{indicator}", caption + some, draw)
    for key in _swept_keys(data.manifest):
        caption = f"Final IGD against {key}: mean and standard deviation."
        draw = partial(sensitivity, data, key)
        yield Chart("overview", f"sensitivity-{slug(key)}", caption, draw)
    caption = "Time spent in the learner against final IGD (medians)."
    yield Chart("overview", "learning-time", caption + some, partial(learning_time, data, named))
    caption = (
        "What components reported, such as adaptive shares (means), in the first variant with any."
    )
    yield Chart("overview", "diagnostics", caption, partial(diagnostics, data))


def _named_variants(analysis: Analysis) -> list[str]:
    """All the study's own or, if they are many, the baseline, the best and the worst."""
    variants = [variant["name"] for variant in analysis.data.manifest["variants"]]
    if len(variants) <= MAX_NAMED:
        return variants
    rows = [row for row in analysis.measured[0].comparisons if row.is_pool and row.problem == ALL]
    rows = [row for row in rows if row.problems and row.pair.name in variants]
    rows.sort(key=lambda row: (-round(row.win_probability, 9), row.test.value))
    ordered = [row.pair.name for row in rows]
    chosen = {analysis.baseline, *ordered[:3], *ordered[-2:]}
    return [variant for variant in variants if variant in chosen]


def _swept_keys(manifest: dict[str, Any]) -> Iterator[str]:
    """The keys of [vary] that take several values, all of them numbers."""
    if manifest["between"]:
        return
    variants = manifest["variants"]
    for key in variants[0]["varied"]:
        values = {variant["varied"][key] for variant in variants}
        if len(values) > 1 and all(type(value) in (int, float) for value in values):
            yield key


def convergence(data: StudyData, indicator: str, named: list[str]) -> Figure:
    def draw(panel: Any, index: int | None, summary: Summary) -> Any:
        low, median, high = summary.quartiles[:, :, DEFAULT_INDICATORS.index(indicator)]
        panel.xaxis.set_major_formatter(EngFormatter(sep=""))
        if index is None:
            return panel.plot(summary.evaluations, median, color=_GREY, linewidth=0.7, zorder=1)[0]
        colour = style(index)["color"]
        panel.fill_between(summary.evaluations, low, high, color=colour, alpha=0.15, linewidth=0)
        return panel.plot(summary.evaluations, median, color=colour, linewidth=1.3)[0]

    figure = _by_variant(data, named, draw, "evaluations", data.indicator(indicator).label)
    for panel in figure.axes:
        if not any(np.isfinite(line.get_ydata()).any() for line in panel.lines):
            panel.set(xticks=[], yticks=[])
            panel.text(0.5, 0.5, "too few feasible runs", ha="center", transform=panel.transAxes)
        elif indicator == "igd":
            _log_scale_if_wide(panel, "y")
        else:
            _zoom_past_the_start(panel)
    return figure


def _zoom_past_the_start(panel: Any) -> None:
    """Hypervolume rises so fast at first that the rest of a run would look flat."""
    curves = [line.get_ydata() for line in panel.lines]
    later = [y for curve in curves for y in curve[len(curve) // 5 :]]
    if not later:
        return
    low, high = min(later), max(later)
    span = high - low
    if 0 < span < low:
        panel.set_ylim(low - 0.3 * span, high + 0.1 * span)
        panel.ticklabel_format(axis="y", useOffset=False)


def learning_time(data: StudyData, named: list[str]) -> Figure:
    def draw(panel: Any, index: int | None, summary: Summary) -> Any:
        milliseconds = 1000 * np.median(summary.values["seconds_learner"])
        igd = np.median(summary.values["igd"])
        look = {"color": _GREY, "marker": ".", "zorder": 1} if index is None else style(index)
        return panel.plot(milliseconds, igd, linestyle="", markersize=7, **look)[0]

    figure = _by_variant(data, named, draw, "learning time (ms)", "IGD")
    for panel in figure.axes:
        _log_scale_if_wide(panel, "x")
        _log_scale_if_wide(panel, "y")
    return figure


def sensitivity(data: StudyData, key: str) -> Figure:
    """A series for each combination of the recipe and the other varied keys."""
    series: dict[str, dict[str, float]] = {}
    for variant in data.manifest["variants"]:
        others = [f"{other}={value}" for other, value in variant["varied"].items() if other != key]
        label = ", ".join([variant["recipe"], *others])
        series.setdefault(label, {})[variant["name"]] = variant["varied"][key]
    figure, axes = panels(len(data.problems))
    handles = {}
    for panel, problem in zip(axes, data.problems, strict=True):
        for index, label in enumerate(list(series)[:MAX_SERIES]):
            if points := list(_igd_against(series[label], problem)):
                x, mean, sd = np.transpose(points)
                bars = [np.minimum(sd, mean), sd]  # IGD is never below 0
                handles[label] = panel.errorbar(
                    x, mean, bars, capsize=2, markersize=4, **style(index)
                )
        _label(panel, problem.name, key, "IGD")
    if len(handles) > 1:
        legend(figure, list(handles.values()), list(handles))
    return figure


def _igd_against(values: dict[str, float], problem: ProblemData) -> Iterator[list[float]]:
    """Rows of [value, mean IGD, sd] by rising value, for the variants with only finite IGDs."""
    for variant in sorted(values, key=lambda name: (values[name], name)):
        if variant not in problem.summaries:
            continue
        igd = problem.summaries[variant].values["igd"]
        if np.isfinite(igd).all():
            sd = igd.std(ddof=1) if len(igd) > 1 else 0.0
            yield [values[variant], igd.mean(), sd]


def diagnostics(data: StudyData) -> Figure | None:
    """For the first variant that reports any."""
    for variant in data.variants:
        problems = [
            problem
            for problem in data.problems
            if variant in problem.summaries and problem.summaries[variant].diagnostics
        ]
        if problems:
            return _diagnostics_of(variant, problems)
    return None


def _diagnostics_of(variant: str, problems: list[ProblemData]) -> Figure:
    figure, axes = panels(len(problems))
    handles: dict[str, Any] = {}  # problems may report different things
    for panel, problem in zip(axes, problems, strict=True):
        summary = problem.summaries[variant]
        for name, values in summary.diagnostics.items():
            look = style([*handles, name].index(name))
            (handles[name],) = panel.plot(summary.evaluations, values, markersize=3, **look)
        panel.xaxis.set_major_formatter(EngFormatter(sep=""))
        _label(panel, problem.name, "evaluations", f"reported by {quoted(variant)}")
    legend(figure, list(handles.values()), list(handles))
    return figure


def _by_variant(
    data: StudyData,
    named: list[str],
    draw: Callable[[Any, int | None, Summary], Any],
    xlabel: str,
    ylabel: str,
) -> Figure:
    """`draw(panel, index, summary)` adds one variant, and returns its handle for the legend.

    `index` is its place among those `named`, or None.
    """
    figure, axes = panels(len(data.problems))
    handles = {}
    for panel, problem in zip(axes, data.problems, strict=True):
        for variant, summary in problem.summaries.items():
            if variant in named:
                handles[data.labels[variant]] = draw(panel, named.index(variant), summary)
            elif not summary.included:
                draw(panel, None, summary)
        _label(panel, problem.name, xlabel, ylabel)
    if handles:
        legend(figure, list(handles.values()), list(handles))
    return figure


def _label(panel: Any, title: str, xlabel: str, ylabel: str) -> None:
    panel.set_title(literal(title), fontsize=10)
    panel.set_xlabel(literal(xlabel), fontsize=9)
    panel.set_ylabel(literal(ylabel), fontsize=9)


def _log_scale_if_wide(panel: Any, axis: str) -> None:
    """If the data are positive, and span more than a factor of 10."""
    low, high = getattr(panel.dataLim, f"interval{axis}")
    if 0 < 10 * low < high < np.inf:
        getattr(panel, f"set_{axis}scale")("log")
        formatter = LogFormatterSciNotation(minor_thresholds=(0, 0))
        getattr(panel, f"{axis}axis").set_minor_formatter(formatter)
