"""The pictures of a single run."""

from os import PathLike
from pathlib import Path
from textwrap import fill
from typing import Any

from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from .._core.errors import InputError
from .._core.values import Floats
from .._plotting.drawing import (
    TRUE_FRONT,
    Showable,
    draw_clusters,
    draw_points,
    legend,
    panels,
    save,
    style,
)
from .colouring import coloured_layers

_DOT: dict[str, Any] = {"linestyle": "", "marker": "o"}


def front_figure(result: Any, front: Floats | None, color: str | None = None) -> Showable:
    if front is not None and front.shape[1:] != result.f.shape[1:]:
        raise InputError(f"the front has shape {front.shape}, and the result {result.f.shape}")
    m = result.f.shape[1]
    figure, (panel,) = panels(1, m == 3, (max(6, 0.9 * m), 4.6))
    pairs = zip(result.objective_names, result.maximize, strict=True)
    names = [f"{name} (max)" if maximised else name for name, maximised in pairs]
    if m > 3:
        names = [_wrapped(name) for name in names]
    layers = {} if front is None else {"true front": (front, TRUE_FRONT | {"markersize": 3})}
    found = "found" if result.feasible else "least violating (infeasible)"
    if color is None:
        layers[found] = (result.f, style(0) | {"markersize": 4.5})
        legend(figure, draw_points(panel, list(layers.values()), names), list(layers))
    else:
        coloured, key, note = coloured_layers(panel, result, color, found)
        lines = draw_points(panel, [*layers.values(), *coloured], names)[: len(layers)]
        marks = [Line2D([], [], **(_DOT | properties)) for properties in key.values()]
        legend(figure, [*marks, *lines], [fill(label, 60) for label in [*key, *layers]], note)
    if m == 3:
        panel.set_box_aspect(None, zoom=0.92)
        for letter, maximised in zip("xyz", result.maximize, strict=True):
            axis = getattr(panel, f"{letter}axis")
            axis.set_inverted(maximised)  # the best corner is the far one, or a front is edge-on
            axis.labelpad = 10
    points = "1 point" if len(result.f) == 1 else f"{len(result.f)} points"
    panel.set_title(f"{points} after {result.evaluations:,} evaluations")
    return figure


def _wrapped(name: str) -> str:
    """In lines that fit between two parallel axes, broken at spaces and after underscores."""
    return fill(name.replace("_", "_ "), 13).replace("_ ", "_")


def cluster_figure(result: Any) -> Figure:
    figure, (panel,) = panels(1, result.x.shape[1] > 2, (6, 4.8))
    draw_clusters(panel, result)
    count = len(set(result.clusters.tolist()))
    panel.set_title(f"The population, in {count} {'group' if count == 1 else 'groups'}")
    return figure


def saved(figure: Figure, path: str | PathLike[str] | None) -> Figure:
    if path is not None:
        save(figure, Path(path))
    return figure
