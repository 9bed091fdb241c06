"""What all figures share. They need no screen and keep no state."""

from collections.abc import Sequence
from math import ceil
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib import rc_context
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator
from typing_extensions import override

from .._core.values import Floats
from .._core.variables import Binary, Choice, Integer
from .._files.storage import replacing
from ..pareto._ranking import unit_box

# Okabe and Ito's colour-blind-safe palette, without its yellow, and three more.
COLOURS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000"]
COLOURS += ["#882255", "#999933", "#332288"]
MARKERS = "os^DvP<X>*h"
LINES = ["-", "--", ":", "-."]


_TRUE_TYPE: Any = {"pdf.fonttype": 42, "ps.fonttype": 42}  # publishers refuse the default, Type 3


class Showable(Figure):
    """A figure that pyplot learns of only if it is shown."""

    @override
    def show(self, warn: bool = True) -> None:
        """Open a window, and in a script wait until it is closed."""
        from matplotlib import pyplot

        if self.canvas.manager is None:
            manager: Any = pyplot.figure(figsize=tuple(self.get_size_inches())).canvas.manager
            manager.canvas.figure = self
            self.set_canvas(manager.canvas)
        pyplot.show()

    @override
    def savefig(self, *arguments: Any, **named: Any) -> None:
        with rc_context(_TRUE_TYPE):
            super().savefig(*arguments, **named)


def style(index: int) -> dict[str, Any]:
    return {"color": COLOURS[index % len(COLOURS)], "marker": MARKERS[index % len(MARKERS)]}


def literal(text: str) -> str:
    """Text that matplotlib will not take for mathematics."""
    return text.replace("$", r"\$")


def panels(
    count: int, solid: bool = False, size: tuple[float, float] = (3.4, 2.9)
) -> tuple[Figure, list[Any]]:
    columns = ceil(count / ceil(count / 4))
    rows = ceil(count / columns)
    figure = Showable((size[0] * columns, size[1] * rows + 0.3), layout="constrained")
    kind = "3d" if solid else None
    axes = [figure.add_subplot(rows, columns, i + 1, projection=kind) for i in range(count)]
    for panel in axes:
        panel.tick_params(labelsize=8)
        if solid:
            panel.view_init(22, 40)  # type: ignore[attr-defined]
            panel.set_box_aspect(None, zoom=0.85)  # type: ignore[call-arg]
            panel.locator_params(nbins=4)
        else:
            panel.spines[["top", "right"]].set_visible(False)
    return figure, axes


def legend(figure: Figure, handles: Sequence[Any], labels: Sequence[str]) -> None:
    """One legend under all the panels, in as many columns as fit."""
    width = 0.55 + 0.075 * max(map(len, labels))
    columns = max(1, min(len(labels), int(figure.get_figwidth() / width)))
    figure.set_figheight(figure.get_figheight() + 0.22 * ceil(len(labels) / columns))
    # A leading space, or matplotlib would hide a name that starts with an underscore.
    names = [f" {literal(label)}" for label in labels]
    box = figure.legend(
        handles, names, loc="outside lower center", ncols=columns, frameon=False, fontsize=9
    )
    for line in box.get_lines():
        line.set(markersize=6, alpha=1)


def draw_points(
    panel: Any, layers: Sequence[tuple[Floats, dict[str, Any]]], names: Sequence[str]
) -> list[Any]:
    """Sets of points on shared axes: a scatter, or parallel coordinates beyond three columns."""
    if len(names) <= 3:
        for setter, name in zip(("set_xlabel", "set_ylabel", "set_zlabel"), names, strict=False):
            getattr(panel, setter)(literal(name), fontsize=9)
        common = {"linestyle": "", "marker": "o", "markersize": 3, "markeredgewidth": 0}
        return [
            panel.plot(*f.T, **common | look, rasterized=len(f) > 1500)[0] for f, look in layers
        ]
    everything = np.concatenate([f for f, _ in layers])
    low, width = unit_box(everything if len(everything) else np.zeros((1, len(names))))
    ticks = [
        f"{literal(n)}\n{a:.3g} to\n{a + w:.3g}" for n, a, w in zip(names, low, width, strict=True)
    ]
    panel.set_xticks(range(len(names)), ticks, fontsize=7)
    panel.set_yticks([0, 1], ["least", "most"])
    panel.grid(axis="x")
    handles = []
    for f, look in layers:
        broken = np.column_stack([(f - low) / width, np.full(len(f), np.nan)])
        places = np.tile(np.arange(len(names) + 1), len(f))
        handles += panel.plot(places, broken.ravel(), color=look["color"], linewidth=0.5, alpha=0.6)
    return handles


TRUE_FRONT = {"color": "#bbbbbb", "markersize": 2, "zorder": 1}


def draw_clusters(panel: Any, result: Any) -> None:
    """A result's population in its first three variables, each on its own kind of axis."""
    x, labels, names = result.population.x.copy(), result.clusters, result.variable_names
    axes: list[Any] = [panel.xaxis, panel.yaxis, getattr(panel, "zaxis", None)]
    for j, (axis, kind) in enumerate(zip(axes, (result.variables or {}).values(), strict=False)):
        if isinstance(kind, Choice | Binary):
            options = kind.labels if isinstance(kind, Choice) else [False, True]
            axis.set_ticks(range(len(options)), [literal(str(option)) for option in options])
        elif isinstance(kind, Integer):
            axis.set_major_locator(MaxNLocator(4, integer=True))
        elif kind.log:  # a three-dimensional axis has no log scale
            x[:, j] = np.log10(x[:, j])
            axis.set_major_formatter(FuncFormatter(lambda exponent, _: f"{10**exponent:.2g}"))
    if x.shape[1] == 1:
        x, names = np.column_stack([x, labels]), [*names, "cluster"]
    layers = [
        (x[labels == k, :3], style(i) | {"markersize": 4}) for i, k in enumerate(np.unique(labels))
    ]
    draw_points(panel, layers, names[:3])


def save(figure: Figure, path: Path) -> None:
    with replacing(path) as file:
        figure.savefig(file, format=path.suffix[1:] or "png", dpi=130)
