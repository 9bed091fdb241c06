"""What all figures share. They need no screen and keep no state."""

from collections.abc import Sequence
from io import BytesIO
from math import ceil
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib import rc_context
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator
from typing_extensions import override

from .._core.designs import column_names, kinds_of
from .._core.values import Floats
from .._core.variables import Binary, Choice, Permutation, Real, width_of
from .._files.storage import replacing
from ..pareto._ranking import unit_box

# Okabe and Ito's colour-blind-safe palette, without its yellow, and three more.
COLOURS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000"]
COLOURS += ["#882255", "#999933", "#332288"]
MARKERS = "os^DvP<X>*h"
TRUE_FRONT = {"color": "#bbbbbb", "markersize": 2, "zorder": 1}

# Points, and the properties of their Matplotlib line. If "colours" has a colour for each point,
# the other properties are those of `scatter`.
Layer = tuple[Floats, dict[str, Any]]

_MOST_VECTOR_POINTS = 1500  # more are rasterised, to keep a PDF small
_OF_LINES = ("linewidths", "linestyles", "zorder")  # what parallel coordinates take from `scatter`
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

    def _repr_png_(self) -> bytes:
        """A notebook shows this, even before Matplotlib's inline backend has been loaded."""
        file = BytesIO()
        self.savefig(file, format="png", dpi=85)
        return file.getvalue()

    @override
    def savefig(self, *arguments: Any, **named: Any) -> None:
        with rc_context(_TRUE_TYPE):
            super().savefig(*arguments, **named)


_MOST_ITEMS = 8  # that an axis names


def style(index: int) -> dict[str, Any]:
    return {"color": COLOURS[index % len(COLOURS)], "marker": MARKERS[index % len(MARKERS)]}


def literal(text: str) -> str:
    """Text that matplotlib will not take for mathematics."""
    return text.replace("$", r"\$")


def panels(
    count: int, three_d: bool = False, size: tuple[float, float] = (3.4, 2.9), most_columns: int = 4
) -> tuple[Showable, list[Any]]:
    """A figure with `count` axes in rows of even length. `three_d` axes are three-dimensional."""
    rows = ceil(count / most_columns)
    columns = ceil(count / rows)
    figure = Showable((size[0] * columns, size[1] * rows + 0.3), layout="constrained")
    projection = "3d" if three_d else None
    axes = [figure.add_subplot(rows, columns, i + 1, projection=projection) for i in range(count)]
    for panel in axes:
        panel.tick_params(labelsize=8)
        if three_d:
            panel.view_init(22, 40)  # type: ignore[attr-defined]
            panel.set_box_aspect(None, zoom=0.8)  # type: ignore[call-arg]
            panel.locator_params(nbins=4)
        else:
            panel.spines[["top", "right"]].set_visible(False)
    return figure, axes


def legend(figure: Figure, handles: Sequence[Any], labels: Sequence[str], note: str = "") -> None:
    """One legend under all the panels, in as many columns as fit, with any `note` above it."""
    column_width = 0.55 + 0.075 * max(map(len, labels))  # in inches
    columns_that_fit = int(figure.get_figwidth() / column_width)
    columns = max(1, min(len(labels), columns_that_fit))
    figure.set_figheight(figure.get_figheight() + 0.22 * ceil(len(labels) / columns))
    # A leading space, or matplotlib would hide a name that starts with an underscore.
    names = [f" {literal(label)}" for label in labels]
    box = figure.legend(
        handles, names, loc="outside lower center", ncols=columns, frameon=False, fontsize=9
    )
    box.set_title(note)
    box.get_title().set_fontsize(8)
    for line in box.get_lines():
        line.set(markersize=6, alpha=1)


def draw_points(panel: Any, layers: Sequence[Layer], names: Sequence[str]) -> list[Any]:
    """A scatter plot or, beyond three columns, parallel coordinates. Returns a line a layer."""
    return draw_panels([panel], [layers], names)


def draw_panels(
    axes: Sequence[Any], contents: Sequence[Sequence[Layer]], names: Sequence[str]
) -> list[Any]:
    """`draw_points` for each panel and its layers, all on one scale. Returns the first's lines."""
    pairs = list(zip(axes, contents, strict=True))
    if len(names) <= 3:
        lines = [_scatter(panel, layers, names) for panel, layers in pairs]
        share_limits(axes)
    else:
        everything = np.concatenate([points for layers in contents for points, _ in layers])
        box = unit_box(everything if len(everything) else np.zeros((1, len(names))))
        lines = [_parallel_coordinates(panel, layers, names, box) for panel, layers in pairs]
    return lines[0]


def share_limits(axes: Sequence[Any]) -> None:
    """Widen each panel's axes to show what any of the panels shows."""
    if len(axes) == 1:  # it stays free to grow, if a user draws more in it
        return
    for axis in "xyz" if axes[0].name == "3d" else "xy":
        limits = np.array([getattr(panel, f"get_{axis}lim")() for panel in axes])
        for panel in axes:
            getattr(panel, f"set_{axis}lim")(limits.min(), limits.max())


def _scatter(panel: Any, layers: Sequence[Layer], names: Sequence[str]) -> list[Any]:
    for axis, name in zip("xyz", names, strict=False):
        getattr(panel, f"set_{axis}label")(literal(name), fontsize=9)
    dots = {"linestyle": "", "marker": "o", "markersize": 3, "markeredgewidth": 0}
    lines = []
    for points, properties in layers:
        rasterized = len(points) > _MOST_VECTOR_POINTS
        if "colours" in properties:
            look = {"c" if key == "colours" else key: value for key, value in properties.items()}
            if panel.name == "3d":  # depth must neither fade a point nor hide the last layer
                look["depthshade"] = panel.computed_zorder = False
            lines.append(panel.scatter(*points.T, **look, rasterized=rasterized))
        else:
            lines += panel.plot(*points.T, **(dots | properties), rasterized=rasterized)
    return lines


def _parallel_coordinates(
    panel: Any, layers: Sequence[Layer], names: Sequence[str], box: tuple[Floats, Floats]
) -> list[Any]:
    """`box` has each column's least value and its range, with which the column is labelled."""
    low, width = box
    ends = np.where(abs(low) < 1e-6 * width, 0, low), low + width  # 0, and not 2.06e-82
    ticks = [
        f"{literal(name)}\n{least:.3g} to\n{most:.3g}"
        for name, least, most in zip(names, *ends, strict=True)
    ]
    panel.set_xticks(range(len(names)), ticks, fontsize=7)
    panel.set_yticks([0, 1], ["least", "most"])
    panel.set_ylim(-0.05, 1.05)
    panel.grid(axis="x")
    lines = []
    for points, properties in layers:
        # One line draws all the points: a NaN after each lifts the pen.
        y = np.column_stack([(points - low) / width, np.full(len(points), np.nan)]).ravel()
        x = np.tile(np.arange(len(names) + 1), len(points))
        if "colours" in properties:
            paths = np.column_stack([x, y]).reshape(len(points), len(names) + 1, 2)[:, :-1]
            look = {key: properties[key] for key in _OF_LINES if key in properties}
            bundle = LineCollection(list(paths), colors=properties["colours"], **look)
            lines.append(panel.add_collection(bundle))
        else:
            lines += panel.plot(x, y, color=properties["color"], linewidth=0.5, alpha=0.6)
    return lines


def draw_clusters(panel: Any, result: Any) -> None:
    """A result's population in its first three variables, each on its own kind of axis."""
    x = result.population.x[:, :3].copy()
    variables = kinds_of(result.variables, result.variable_names)
    clusters, names = result.clusters, column_names(variables)[:3]
    kinds = [kind for kind in variables.values() for _ in range(width_of(kind))][:3]
    for column, kind in enumerate(kinds):
        axis = getattr(panel, f"{'xyz'[column]}axis")
        if isinstance(kind, Choice | Binary | Permutation):
            options = [False, True] if isinstance(kind, Binary) else kind.labels
            every = len(options) // _MOST_ITEMS + 1 if isinstance(kind, Permutation) else 1
            labels = [literal(str(option)) for option in options[::every]]
            axis.set_ticks(range(0, len(options), every), labels)
        elif kind.log:  # a three-dimensional axis has no log scale
            x[:, column] = np.log10(x[:, column])
            axis.set_major_formatter(FuncFormatter(lambda exponent, _: f"{10**exponent:.2g}"))
        elif not isinstance(kind, Real):
            axis.set_major_locator(MaxNLocator(4, integer=True))
    if x.shape[1] == 1:
        x, names = np.column_stack([x, clusters]), [*names, "cluster"]
    layers = [
        (x[clusters == cluster], style(index) | {"markersize": 4})
        for index, cluster in enumerate(np.unique(clusters))
    ]
    draw_points(panel, layers, names)


def save(figure: Figure, path: Path) -> None:
    with replacing(path) as file:
        figure.savefig(file, format=path.suffix[1:] or "png", dpi=130)
