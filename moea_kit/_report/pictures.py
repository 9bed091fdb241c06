"""A report's figures on disk."""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from .._display.progress import Progress
from .data import Mapper

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_PIXELS_PER_INCH = 96  # as CSS defines it


class Chart(NamedTuple):
    """A figure that is yet to be drawn, perhaps in another process.

    Attributes:
        section: of the page: "answer", "overview" or "problem-N", with N counted from 0.
        name: the stem of its files.
        caption: what it shows.
        draw: returns the figure, or None if the study has nothing to show in it.
    """

    section: str
    name: str
    caption: str
    draw: Callable[[], "Figure | None"]


class Picture(NamedTuple):
    """A chart that was saved as PNG and PDF. `width` is in pixels."""

    section: str
    name: str
    caption: str
    width: int


def draw_charts(
    charts: list[Chart], folder: Path, mapper: Mapper, progress: Progress
) -> list[Picture]:
    pictures = []
    for done, picture in enumerate(mapper(_draw, ((chart, folder) for chart in charts)), 1):
        if picture is not None:
            pictures.append(picture)
        progress("figures", done, len(charts))
    return pictures


def _draw(chart: Chart, folder: Path) -> Picture | None:
    from .._plotting.drawing import save

    figure = chart.draw()
    if figure is None:
        for suffix in (".png", ".pdf"):  # an earlier report may have had it
            (folder / f"{chart.name}{suffix}").unlink(missing_ok=True)
        return None
    save(figure, folder / f"{chart.name}.png")
    figure.set_layout_engine("none")  # the layout just found serves the PDF too
    save(figure, folder / f"{chart.name}.pdf")
    width = round(_PIXELS_PER_INCH * figure.get_figwidth())
    return Picture(chart.section, chart.name, chart.caption, width)
