"""The figures that a study has for each problem, with a panel for each variant, on one scale."""

from collections.abc import Callable, Collection, Iterator
from functools import partial
from math import ceil
from typing import Any

import moocore
import numpy as np
from matplotlib import colormaps
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from .._core.values import Floats
from .._plotting.drawing import (
    COLOURS,
    TRUE_FRONT,
    Layer,
    draw_clusters,
    draw_panels,
    draw_points,
    legend,
    literal,
    panels,
    share_limits,
    style,
)
from .._result.result import Result
from .._study.store import slug
from ..pareto._ranking import unit_box
from .data import ProblemData, Summary
from .pictures import Chart

MAX_RUNS_DRAWN = 100

# For each attainment surface, the share of the runs that attain it, and its colour.
_SURFACES = {"best run": (0, COLOURS[2]), "median": (0.5, COLOURS[0]), "worst run": (1, COLOURS[1])}
_SHARES_OF_BUDGET = (0.1, 0.2, 0.35, 0.65, 1.0)
_PAGE_WIDTH = 14.0  # in inches, for a row of panels


def charts(problems: list[ProblemData]) -> Iterator[Chart]:
    kinds: list[tuple[str, Callable[[ProblemData], Figure | None], str]] = [
        ("fronts", fronts, "Final fronts: all runs, and the run with the median IGD."),
        (
            "attainment",
            attainment,
            "What at least one run, half of the runs and all of them attain.",
        ),
        ("evolution", evolution, "How the front of the median run developed."),
        ("clusters", clusters, "The median run's last population in decision space, by cluster."),
    ]
    slugs = [slug(problem.name) for problem in problems]
    for index, (problem, stem) in enumerate(zip(problems, slugs, strict=True)):
        if not problem.summaries:
            continue
        if slugs.count(stem) > 1:
            stem = f"{stem}_{index + 1}"
        for kind, draw, caption in kinds:
            yield Chart(
                f"problem-{index}",
                f"{kind}-{stem}",
                f"{problem.name}. {caption}",
                partial(draw, problem),
            )


def fronts(problem: ProblemData) -> Figure:
    figure, axes = _titled_panels(problem.drawn, len(problem.objective_names))
    faint = {"color": COLOURS[4], "markersize": 2, "alpha": 0.5}
    contents = [
        [
            _reference_layer(problem),
            (np.concatenate(_final_fronts(summary)), faint),
            (summary.front(summary.median_run), style(0)),
        ]
        for summary in problem.drawn.values()
    ]
    handles = draw_panels(axes, contents, problem.objective_names)
    legend(figure, handles, ["reference front", "all runs", "median run"])
    return figure


def attainment(problem: ProblemData) -> Figure | None:
    """The empirical attainment function (Fonseca and Fleming, 1996), by moocore."""
    if len(problem.objective_names) != 2:
        return None
    reference = problem.reference
    low, width = unit_box(reference.front)
    figure, axes = _titled_panels(problem.drawn, 2)
    for panel, summary in zip(axes, problem.drawn.values(), strict=True):
        runs = [(reference.scaled(f) - low) / width for f in _final_fronts(summary)]
        feasible = [f for f in runs if len(f)]
        draw_points(panel, [_reference_layer(problem)], problem.objective_names)
        for share, colour in _SURFACES.values():
            needed = max(ceil(share * len(runs)), 1)
            if needed <= len(feasible):
                f = reference.unscaled(_attainment_surface(feasible, needed) * width + low)
                panel.step(*f.T, where="post", color=colour, linewidth=1)
    share_limits(axes)
    handles = [Line2D([], [], color=colour) for _, colour in _SURFACES.values()]
    legend(figure, handles, list(_SURFACES))
    return figure


def _attainment_surface(runs: list[Floats], needed: int) -> Floats:
    """The corners, from left to right, of the region that at least `needed` runs dominate."""
    run_of_point = np.repeat(np.arange(len(runs)), [len(f) for f in runs])
    percentile = 100 * (needed - 0.5) / len(runs)  # moocore rounds up to a whole number of runs
    corners = moocore.eaf(np.concatenate(runs), run_of_point, percentiles=[percentile])[:, :2]
    return np.asarray(corners[corners[:, 0].argsort()])


def evolution(problem: ProblemData) -> Figure | None:
    results = _median_runs(problem)
    if not results:
        return None
    figure, axes = _titled_panels(results, len(problem.objective_names))
    colours = [colormaps["viridis"](at) for at in np.linspace(0.9, 0, len(_SHARES_OF_BUDGET))]
    contents = []
    for result in results.values():
        layers = [_reference_layer(problem)]
        for share, colour in zip(_SHARES_OF_BUDGET, colours, strict=True):
            layers.append((_front_at(result, share), {"color": colour}))
        contents.append(layers)
    handles = draw_panels(axes, contents, problem.objective_names)
    labels = [f"{share:.0%} of budget" for share in _SHARES_OF_BUDGET]
    legend(figure, handles, ["reference front", *labels])
    return figure


def _front_at(result: Result, share: float) -> Floats:
    """The front at the checkpoint that is nearest to a share of the budget."""
    return min(result.history, key=lambda p: abs(p.evaluations / result.evaluations - share)).f


def clusters(problem: ProblemData) -> Figure | None:
    """For the variants with more than one cluster, and fewer clusters than members."""
    results = {
        variant: result
        for variant, result in _median_runs(problem).items()
        if 1 < len(np.unique(result.clusters)) < len(result.clusters)
    }
    if not results:
        return None
    n_variables = next(iter(results.values())).x.shape[1]
    figure, axes = _titled_panels(results, min(n_variables, 3))
    for panel, result in zip(axes, results.values(), strict=True):
        draw_clusters(panel, result)
    share_limits(axes)
    return figure


def _titled_panels(variants: Collection[str], n_axes: int) -> tuple[Figure, list[Any]]:
    """Parallel coordinates get wider panels, and fewer in a row, so that their ranges fit."""
    width = max(3.4, min(0.6 * n_axes, _PAGE_WIDTH))
    figure, axes = panels(len(variants), n_axes == 3, (width, 2.9), int(_PAGE_WIDTH / width))
    for panel, variant in zip(axes, variants, strict=True):
        panel.set_title(literal(variant), fontsize=10)
    return figure, axes


def _reference_layer(problem: ProblemData) -> Layer:
    return problem.reference.unscaled(problem.reference.front), TRUE_FRONT


def _final_fronts(summary: Summary) -> list[Floats]:
    return [summary.front(source) for source in summary.sources[:MAX_RUNS_DRAWN]]


def _median_runs(problem: ProblemData) -> dict[str, Result]:
    return {
        variant: Result.load(summary.median_run)
        for variant, summary in problem.drawn.items()
        if not summary.included
    }
