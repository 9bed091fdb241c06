"""The pictures of a single run."""

from os import PathLike
from pathlib import Path
from typing import Any

from matplotlib.figure import Figure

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


def front_figure(result: Any, front: Floats | None) -> Showable:
    if front is not None and front.shape[1:] != result.f.shape[1:]:
        raise InputError(f"the front has shape {front.shape}, and the result {result.f.shape}")
    figure, (panel,) = panels(1, result.f.shape[1] == 3, (6, 4.6))
    pairs = zip(result.objective_names, result.maximize, strict=True)
    names = [f"{name} (max)" if maximised else name for name, maximised in pairs]
    layers = {} if front is None else {"true front": (front, TRUE_FRONT | {"markersize": 3})}
    found = "found" if result.feasible else "least violating (infeasible)"
    layers[found] = (result.f, style(0) | {"markersize": 4.5})
    legend(figure, draw_points(panel, list(layers.values()), names), list(layers))
    panel.set_title(f"{len(result.f)} points after {result.evaluations:,} evaluations")
    return figure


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
