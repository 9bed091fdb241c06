"""`report.html`, a self-contained page with the tables and figures, and `report.md`."""

import base64
from functools import cache
from pathlib import Path
from typing import Any

from .._files.storage import replacing, write_text
from .._recipes.toml import as_toml
from . import formats
from .analysis import Analysis
from .data import MAX_PANELS
from .methods import Methods
from .pictures import Picture
from .prose import as_plain, as_plain_grid
from .tables import Grid


def write_page(
    analysis: Analysis,
    methods: Methods,
    grids: dict[str, Grid],
    pictures: list[Picture],
    folder: Path,
) -> None:
    def encoded(name: str) -> str:
        return base64.b64encode((folder / "figures" / f"{name}.png").read_bytes()).decode()

    data = analysis.data
    first_problems_cells = data.manifest["cells"][: len(data.manifest["variants"])]
    pieces = _template().generate(
        data=data,
        manifest=data.manifest,
        question=analysis.question,
        findings=analysis.findings,
        methods=list(map(as_plain, methods.paragraphs)),
        has_levels=bool(analysis.measured[0].levels),
        grids=grids,
        shown=main_tables(analysis, grids),
        methods_grids=list(map(as_plain_grid, methods.grids)),
        figures=pictures,
        encoded=encoded,
        max_panels=MAX_PANELS,
        recipes=[as_toml(cell["recipe"]) for cell in first_problems_cells],
    )
    with replacing(folder / "report.html") as file:
        for piece in pieces:
            file.write(piece.encode())


@cache
def _template() -> Any:
    from jinja2 import Environment

    source = Path(__file__).with_suffix(".html").read_text("utf-8")
    return Environment(autoescape=True, trim_blocks=True).from_string(source)


def write_markdown(analysis: Analysis, grids: dict[str, Grid], folder: Path) -> None:
    lines = [
        f"# {formats.escaped(analysis.data.manifest['title'])}",
        "",
        formats.escaped(analysis.question),
        "",
        *(f"- {formats.escaped(sentence)}" for sentence in analysis.findings),
        "",
        *(formats.markdown(grids[name]) for name in main_tables(analysis, grids)),
    ]
    write_text(folder / "report.md", "\n".join(lines))


def main_tables(analysis: Analysis, grids: dict[str, Grid]) -> list[str]:
    """The names of the chosen indicators' comparisons, tables of means, and effects."""
    indicators = [indicator.name for indicator in analysis.data.chosen]
    names = [f"{kind}{name}" for kind in ("comparisons-", "", "effects-") for name in indicators]
    return [name for name in names if name in grids]
