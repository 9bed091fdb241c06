"""`report.html`, a self-contained page with the tables and figures, and `report.md`."""

import base64
from pathlib import Path

from .._files.storage import replacing, write_text
from .._recipes.toml import as_toml
from . import formats
from .analysis import Analysis
from .data import MAX_PANELS
from .pictures import Picture
from .tables import Grid, references_grid


def write_page(
    analysis: Analysis, grids: dict[str, Grid], pictures: list[Picture], folder: Path
) -> None:
    from jinja2 import Environment

    def encoded(name: str) -> str:
        return base64.b64encode((folder / "figures" / f"{name}.png").read_bytes()).decode()

    data = analysis.data
    source = Path(__file__).with_suffix(".html").read_text("utf-8")
    template = Environment(autoescape=True, trim_blocks=True).from_string(source)
    first_problems_cells = data.manifest["cells"][: len(data.manifest["variants"])]
    pieces = template.generate(
        data=data,
        manifest=data.manifest,
        findings=analysis.findings,
        grids=grids,
        shown=_main_tables(analysis, grids),
        references=references_grid(data),
        figures=pictures,
        encoded=encoded,
        max_panels=MAX_PANELS,
        recipes=[as_toml(cell["recipe"]) for cell in first_problems_cells],
    )
    with replacing(folder / "report.html") as file:
        for piece in pieces:
            file.write(piece.encode())


def write_markdown(analysis: Analysis, grids: dict[str, Grid], folder: Path) -> None:
    lines = [
        f"# {formats.escaped(analysis.data.manifest['title'])}",
        "",
        *(f"- {formats.escaped(sentence)}" for sentence in analysis.findings),
        "",
        *(formats.markdown(grids[name]) for name in _main_tables(analysis, grids)),
    ]
    write_text(folder / "report.md", "\n".join(lines))


def _main_tables(analysis: Analysis, grids: dict[str, Grid]) -> list[str]:
    """The names of the chosen indicators' tables of means, and then of their effects."""
    means = [indicator.name for indicator in analysis.data.chosen]
    effects = [f"effects-{name}" for name in means if f"effects-{name}" in grids]
    return means + effects
