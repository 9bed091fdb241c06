"""The figures that a study has for each problem, with a panel for each variant."""

from collections.abc import Callable, Iterator

import moocore
import numpy as np
from matplotlib import colormaps
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from .._plotting.drawing import (
    COLOURS,
    TRUE_FRONT,
    draw_clusters,
    draw_points,
    legend,
    literal,
    panels,
    style,
)
from .._result.result import Result
from ..pareto._ranking import unit_box
from .data import ProblemData

MAX_PANELS = 12
MAX_RUNS_DRAWN = 100


def fronts(problem: ProblemData) -> Figure | None:
    shown = dict(list(problem.summaries.items())[:MAX_PANELS])
    figure, axes = panels(len(shown), len(problem.objective_names) == 3)
    for panel, (variant, summary) in zip(axes, shown.items(), strict=True):
        every = np.concatenate([summary.front(run) for run in summary.sources[:MAX_RUNS_DRAWN]])
        layers = [
            (problem.reference.unscaled(problem.reference.front), TRUE_FRONT),
            (every, {"color": style(4)["color"], "markersize": 2, "alpha": 0.5}),
            (summary.front(summary.median_run), style(0)),
        ]
        handles = draw_points(panel, layers, problem.objective_names)
        panel.set_title(literal(variant), fontsize=10)
    legend(figure, handles, ["reference front", "all runs", "median run"])
    return figure


def attainment(problem: ProblemData) -> Figure | None:
    """The empirical attainment function (Fonseca and Fleming, 1996), by moocore."""
    if len(problem.objective_names) != 2:
        return None
    reference, shown = problem.reference, dict(list(problem.summaries.items())[:MAX_PANELS])
    figure, axes = panels(len(shown))
    low, width = unit_box(reference.front)
    levels = {
        "best run": (0, COLOURS[2]),
        "median": (0.5, COLOURS[0]),
        "worst run": (1, COLOURS[1]),
    }
    for panel, (variant, summary) in zip(axes, shown.items(), strict=True):
        runs = [reference.scaled(summary.front(run)) for run in summary.sources[:MAX_RUNS_DRAWN]]
        found = [(f - low) / width for f in runs if len(f)]
        draw_points(
            panel, [(reference.unscaled(reference.front), TRUE_FRONT)], problem.objective_names
        )
        for share, colour in levels.values():
            needed = max(int(np.ceil(share * len(runs))), 1)
            if needed <= len(found):
                sets = np.repeat(np.arange(len(found)), list(map(len, found)))
                percent = 100 * (needed - 0.5) / len(found)
                surface = moocore.eaf(np.concatenate(found), sets, percentiles=[percent])[:, :2]
                f = reference.unscaled(surface[surface[:, 0].argsort()] * width + low)
                panel.step(*f.T, where="post", color=colour, linewidth=1)
        panel.set_title(literal(variant), fontsize=10)
    legend(figure, [Line2D([], [], color=colour) for _, colour in levels.values()], list(levels))
    return figure


def evolution(problem: ProblemData) -> Figure | None:
    results = dict(_median_runs(problem))
    if not results:
        return None
    figure, axes = panels(len(results), len(problem.objective_names) == 3)
    shares = (0.1, 0.2, 0.35, 0.65, 1.0)
    for panel, (variant, result) in zip(axes, results.items(), strict=True):
        layers = [(problem.reference.unscaled(problem.reference.front), TRUE_FRONT)]
        for i, share in enumerate(shares):
            past = min(
                result.history, key=lambda p: abs(p.evaluations / result.evaluations - share)
            )
            layers.append((past.f, {"color": colormaps["viridis"](0.9 - 0.9 * i / 4)}))
        handles = draw_points(panel, layers, problem.objective_names)
        panel.set_title(literal(variant), fontsize=10)
    legend(figure, handles, ["reference front", *(f"{share:.0%} of budget" for share in shares)])
    return figure


def clusters(problem: ProblemData) -> Figure | None:
    results = {
        variant: result
        for variant, result in _median_runs(problem)
        if 1 < len(np.unique(result.clusters)) < len(result.clusters)
    }
    if not results:
        return None
    figure, axes = panels(len(results), next(iter(results.values())).x.shape[1] > 2)
    for panel, (variant, result) in zip(axes, results.items(), strict=True):
        draw_clusters(panel, result)
        panel.set_title(literal(variant), fontsize=10)
    return figure


def _median_runs(problem: ProblemData) -> Iterator[tuple[str, Result]]:
    for variant, summary in list(problem.summaries.items())[:MAX_PANELS]:
        if not summary.imported:
            yield variant, Result.load(summary.median_run)


FIGURES: dict[str, tuple[Callable[[ProblemData], Figure | None], str]] = {
    "fronts": (fronts, "Final fronts: all runs, and the run with the median IGD."),
    "attainment": (attainment, "What at least one run, half of the runs and all of them attain."),
    "evolution": (evolution, "How the front of the median run developed."),
    "clusters": (clusters, "The median run's last population in decision space, by cluster."),
}
