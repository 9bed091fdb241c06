"""The figures that span a study, with a panel for each problem."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import EngFormatter, LogFormatterSciNotation

from .._plotting.drawing import COLOURS, LINES, legend, literal, panels, style
from .._study.indicators import LABELS, USUAL
from .._study.store import slug
from .data import StudyData, Summary

MAX_SERIES = 40

Drawer = Callable[[StudyData], Figure | None]


def overview(data: StudyData) -> Iterator[tuple[str, Drawer, str]]:
    """Each figure's name, how to draw it, and its caption."""
    for indicator in ("igd", "hv"):
        caption = f"{LABELS[indicator]} during the run: median, and the middle half of the runs."
        yield f"convergence-{indicator}", partial(convergence, indicator=indicator), caption
    variants = data.manifest["variants"]
    for key in () if data.manifest["between"] else variants[0]["varied"]:
        values = {variant["varied"][key] for variant in variants}
        if len(values) > 1 and all(type(value) in (int, float) for value in values):
            caption = f"Final IGD against {key}: mean and standard deviation."
            yield f"sensitivity-{slug(key)}", partial(sensitivity, key=key), caption
    yield "learning-time", learning_time, "Time spent in the learner against final IGD (medians)."
    yield "diagnostics", diagnostics, "What components reported, such as adaptive shares (means)."


def convergence(data: StudyData, indicator: str) -> Figure:
    def draw(panel: Any, index: int, summary: Summary) -> Any:
        low, median, high = summary.quartiles[:, :, USUAL.index(indicator)]
        colour, line = style(index)["color"], LINES[index // len(COLOURS) % len(LINES)]
        panel.fill_between(summary.evaluations, low, high, color=colour, alpha=0.15, linewidth=0)
        panel.xaxis.set_major_formatter(EngFormatter(sep=""))
        return panel.plot(summary.evaluations, median, line, color=colour, linewidth=1.3)[0]

    figure = _by_variant(data, draw, "evaluations", LABELS[indicator])
    for panel in figure.axes:
        if indicator == "igd":
            _logarithmic(panel, "y")
        else:
            _zoom_past_the_start(panel)
    return figure


def _zoom_past_the_start(panel: Any) -> None:
    """Hypervolume rises so fast at first that the rest of a run would look flat."""
    later = [y for line in panel.lines for y in line.get_ydata()[len(line.get_ydata()) // 5 :]]
    if later and (span := max(later) - min(later)) > 0 and min(later) > span:
        panel.set_ylim(min(later) - 0.3 * span, max(later) + 0.1 * span)
        panel.ticklabel_format(axis="y", useOffset=False)


def learning_time(data: StudyData) -> Figure:
    def draw(panel: Any, index: int, summary: Summary) -> Any:
        place = (
            1000 * np.median(summary.values["seconds_learner"]),
            np.median(summary.values["igd"]),
        )
        return panel.plot(*place, linestyle="", markersize=7, **style(index))[0]

    figure = _by_variant(data, draw, "learning time (ms)", "IGD")
    for panel in figure.axes:
        _logarithmic(panel, "x")
        _logarithmic(panel, "y")
    return figure


def sensitivity(data: StudyData, key: str) -> Figure:
    series: dict[str, list[tuple[float, str]]] = {}
    for variant in data.manifest["variants"]:
        others = [f"{other}={value}" for other, value in variant["varied"].items() if other != key]
        label = ", ".join([variant["recipe"], *others])
        series.setdefault(label, []).append((variant["varied"][key], variant["name"]))
    figure, axes = panels(len(data.problems))
    handles = {}
    for panel, problem in zip(axes, data.problems, strict=True):
        for index, (label, members) in enumerate(list(series.items())[:MAX_SERIES]):
            found = [
                (x, problem.summaries[v].values["igd"])
                for x, v in sorted(members)
                if v in problem.summaries
            ]
            points = [
                (x, igd.mean(), igd.std(ddof=len(igd) > 1))
                for x, igd in found
                if np.isfinite(igd).all()
            ]
            if points:
                x, mean, sd = np.transpose(points)
                bars = [np.minimum(sd, mean), sd]
                handles[label] = panel.errorbar(
                    x, mean, bars, capsize=2, markersize=4, **style(index)
                )
        _label(panel, problem.name, key, "IGD")
    if len(handles) > 1:
        legend(figure, list(handles.values()), list(handles))
    return figure


def diagnostics(data: StudyData) -> Figure | None:
    """For the first variant that reports any."""
    pairs = [(v, p) for v in data.variants for p in data.problems if v in p.summaries]
    pairs = [(v, p) for v, p in pairs if p.summaries[v].diagnostics]
    if not pairs:
        return None
    variant = pairs[0][0]
    problems = [problem for v, problem in pairs if v == variant]
    figure, axes = panels(len(problems))
    for panel, problem in zip(axes, problems, strict=True):
        summary = problem.summaries[variant]
        handles = [
            panel.plot(summary.evaluations, values, markersize=3, **style(index))[0]
            for index, values in enumerate(summary.diagnostics.values())
        ]
        panel.xaxis.set_major_formatter(EngFormatter(sep=""))
        _label(panel, problem.name, "evaluations", variant)
    legend(figure, handles, list(summary.diagnostics))
    return figure


def _by_variant(
    data: StudyData, draw: Callable[[Any, int, Summary], Any], xlabel: str, ylabel: str
) -> Figure:
    figure, axes = panels(len(data.problems))
    handles = {}
    for panel, problem in zip(axes, data.problems, strict=True):
        for index, variant in enumerate(data.variants[:MAX_SERIES]):
            if (summary := problem.summaries.get(variant)) and not summary.imported:
                handles[variant] = draw(panel, index, summary)
        _label(panel, problem.name, xlabel, ylabel)
    if handles:
        legend(figure, list(handles.values()), list(handles))
    return figure


def _label(panel: Any, title: str, xlabel: str, ylabel: str) -> None:
    panel.set_title(literal(title), fontsize=10)
    panel.set_xlabel(literal(xlabel), fontsize=9)
    panel.set_ylabel(literal(ylabel), fontsize=9)


def _logarithmic(panel: Any, axis: str) -> None:
    low, high = getattr(panel.dataLim, f"interval{axis}")
    if 0 < 10 * low < high < np.inf:
        getattr(panel, f"set_{axis}scale")("log")
        formatter = LogFormatterSciNotation(minor_thresholds=(0, 0))
        getattr(panel, f"{axis}axis").set_minor_formatter(formatter)
