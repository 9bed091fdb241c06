"""The figures that a study has for each problem, with a panel for each variant."""

from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np
from matplotlib import colormaps
from matplotlib.figure import Figure

from .._core.values import Floats
from .._plotting.drawing import (
    TRUE_FRONT,
    draw_clusters,
    draw_points,
    legend,
    literal,
    panels,
    style,
)
from .._run.result import Result
from .._study.scoring import feasible_front
from .data import ProblemData, Summary, their_front

MAX_PANELS = 12
MAX_RUNS_DRAWN = 100


def fronts(problem: ProblemData) -> Figure | None:
    def front(summary: Summary, path: Path) -> Floats:
        if summary.imported:
            return their_front(path, problem.objective_names)
        return feasible_front(Result.load(path))

    shown = dict(list(problem.summaries.items())[:MAX_PANELS])
    figure, axes = panels(len(shown), len(problem.objective_names) == 3)
    for panel, (variant, summary) in zip(axes, shown.items(), strict=True):
        every = np.concatenate([front(summary, path) for path in summary.files[:MAX_RUNS_DRAWN]])
        layers = [
            (problem.reference.unscaled(problem.reference.front), TRUE_FRONT),
            (every, {"color": style(4)["color"], "markersize": 2, "alpha": 0.5}),
            (front(summary, summary.median_run), style(0)),
        ]
        handles = draw_points(panel, layers, problem.objective_names)
        panel.set_title(literal(variant), fontsize=10)
    legend(figure, handles, ["reference front", "all runs", "median run"])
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
        draw_clusters(panel, result.population.x, result.clusters, result.variable_names)
        panel.set_title(literal(variant), fontsize=10)
    return figure


def _median_runs(problem: ProblemData) -> Iterator[tuple[str, Result]]:
    for variant, summary in list(problem.summaries.items())[:MAX_PANELS]:
        if not summary.imported:
            yield variant, Result.load(summary.median_run)


FIGURES: dict[str, tuple[Callable[[ProblemData], Figure | None], str]] = {
    "fronts": (fronts, "Final fronts: all runs, and the run with the median IGD."),
    "evolution": (evolution, "How the front of the median run developed."),
    "clusters": (clusters, "The median run's last population in decision space, by cluster."),
}
