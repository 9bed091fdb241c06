"""The figures on disk, and the self-contained page that holds them and the tables."""

import base64
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

from .._files.storage import replacing
from .._recipes.recipe import as_toml
from .._study.store import slug
from .analysis import Analysis
from .data import Mapper, StudyData
from .tables import Grid, Text


class Picture(NamedTuple):
    section: str | None  # a problem, None for the overview, or "" for the findings
    name: str
    caption: str
    width: int = 0


def draw_figures(
    analysis: Analysis, folder: Path, mapper: Mapper, progress: Callable[..., object]
) -> list[Picture]:
    from .effect_figures import headline
    from .problem_figures import FIGURES
    from .study_figures import overview

    if not (data := analysis.data).problems:
        return []
    wanted: list[tuple[Picture, Callable[[Any], Any], Any]] = [
        (Picture(None, name, caption), draw, data) for name, draw, caption in overview(data)
    ]
    wanted[:0] = [(Picture("", name, caption), *how) for name, caption, *how in headline(analysis)]  # type: ignore[misc]
    for stem, problem in zip(file_stems(data), data.problems, strict=True):
        for kind, (drawer, caption) in FIGURES.items() if problem.summaries else ():
            wanted.append((Picture(problem.name, f"{kind}-{stem}", caption), drawer, problem))
    pictures = []
    for done, picture in enumerate(mapper(_draw, ((*job, folder) for job in wanted)), 1):
        pictures += [picture] if picture else []
        progress("figures", done, len(wanted))
    return pictures


def file_stems(data: StudyData) -> list[str]:
    """A distinct, harmless file name for each problem."""
    stems = [slug(problem.name) for problem in data.problems]
    return [stem if stems.count(stem) == 1 else f"{stem}_{i}" for i, stem in enumerate(stems, 1)]


def _draw(
    picture: Picture, draw: Callable[[Any], Any], subject: Any, folder: Path
) -> Picture | None:
    from .._plotting.drawing import save

    figure = draw(subject)
    if figure is None:
        return None
    save(figure, folder / f"{picture.name}.png")
    figure.set_layout_engine("none")  # the layout just found serves the PDF too
    save(figure, folder / f"{picture.name}.pdf")
    return picture._replace(width=round(96 * figure.get_figwidth()))


def write_page(
    analysis: Analysis,
    grids: dict[str, Grid],
    shown: list[str],
    pictures: list[Picture],
    folder: Path,
) -> None:
    from jinja2 import Environment

    def encoded(name: str) -> str:
        return base64.b64encode((folder / "figures" / f"{name}.png").read_bytes()).decode()

    data, max_panels = analysis.data, 0
    if pictures:
        from .problem_figures import MAX_PANELS as max_panels
    source = Path(__file__).with_suffix(".html").read_text("utf-8")
    page = Environment(autoescape=True, trim_blocks=True).from_string(source)
    cells = data.manifest["cells"][: len(data.manifest["variants"])]
    with replacing(folder / "report.html") as file:
        for piece in page.generate(
            data=data, manifest=data.manifest, grids=grids, shown=shown, findings=analysis.findings,
            figures=pictures, encoded=encoded,
            references=_references(data), max_panels=max_panels,
            recipes=[as_toml(cell["recipe"]) for cell in cells],
        ):  # fmt: skip
            file.write(piece.encode())


def _references(data: StudyData) -> Grid:
    def numbers(values: Any) -> str:
        return ", ".join(f"{value + 0:.6g}" for value in values)

    budgets = {cell["problem"]: cell["evaluations"] for cell in data.manifest["cells"]}
    rows = [
        [p.name, f"{budgets[p.name]:,}", f"{r.source} ({len(r.front)} points)"]
        + [numbers(values) for values in (r.unscaled(r.point), r.origin, r.scale)]
        for p, r in ((problem, problem.reference) for problem in data.problems)
    ]
    return Grid(
        "references",
        "What each problem was scored against",
        ["Problem", "Evaluations", "Reference front", "Hypervolume reference", "Origin", "Scale"],
        [list(map(Text, row)) for row in rows],
        [],
        "All variants share the seeds and the budget. Indicators use (f - origin) / scale. A run "
        "with no feasible point has infinite IGD and no hypervolume. See also references.json.",
    )
