"""A stored study's report: scores, tables, figures and the page."""

import json
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from itertools import starmap
from os import PathLike
from pathlib import Path
from typing import Any

from .._core.errors import InputError, unknown
from .._core.jsonable import as_json
from .._evaluation.pool import Pool, worker_count
from .._files.storage import write_text
from .._files.tables import write_table
from .._study import included
from .._study.indicators import USUAL
from .._study.store import Store
from . import formats, tables
from .analysis import Analysis, analyse
from .data import score_study
from .page import draw_figures, write_page


@dataclass(frozen=True)
class Report:
    """A study's report.

    Attributes:
        folder: where it is.
        failures: one line for each run that has no result.
        findings: what the study shows, in a few sentences.
    """

    folder: Path
    failures: list[str]
    _grids: dict[str, tables.Grid] = field(repr=False)
    findings: list[str] = field(default_factory=list)
    _headline: list[str] = field(default_factory=list, repr=False)

    def table(self, name: str = "igd") -> str:
        """A table as Markdown: an indicator such as "hv", "hv-median", "effects-hv", or "time"."""
        if name not in self._grids:
            raise InputError(unknown("table", name, self._grids))
        return formats.markdown(self._grids[name])


def write_report(
    folder: str | PathLike[str],
    *,
    baseline: str | None = None,
    include: Mapping[str, str | PathLike[str]] | None = None,
    figures: bool = True,
    jobs: int = 1,
    progress: Callable[[str, int, int], object] | None = None,
) -> Report:
    """Score the runs stored in a study's folder and draw its report again. No user code is run.

    `baseline` is the variant that the others are tested against. `include` adds other tools'
    results to this report and later ones: for each name, a folder of fronts such as `glt1-1.csv`.
    The other arguments are those of `run_study`.
    """
    store, workers = Store(Path(folder)), worker_count(jobs)
    store.manifest()
    folders = {name: Path(place) for name, place in (include or {}).items()}
    with store.locked(), Pool(workers) as pool:
        tell = progress or (lambda *_: None)
        return draw_report(store, baseline, folders, figures, pool if workers > 1 else None, tell)


def draw_report(
    store: Store,
    baseline: str | None,
    include: Mapping[str, Path],
    figures: bool,
    pool: Pool | None,
    progress: Callable[..., object],
) -> Report:
    manifest, folder = store.manifest(), store.folder
    names = [
        *(variant["name"] for variant in manifest["variants"]),
        *included.kept(folder),
        *include,
    ]
    baseline = baseline or manifest["baseline"]
    if baseline not in names:
        raise InputError(f"baseline: {unknown('variant', baseline, names)}")
    mapper: Any = starmap if pool is None else pool.starmap
    data = score_study(store, include, mapper, progress)
    analysis = analyse(data, baseline)
    grids = _write_tables(analysis, folder)
    references = {problem.name: as_json(vars(problem.reference)) for problem in data.problems}
    write_text(folder / "references.json", json.dumps(references))
    pictures = draw_figures(analysis, folder / "figures", mapper, progress) if figures else []
    shown = [indicator.name for indicator in data.chosen]
    shown += [f"effects-{name}" for name in shown if f"effects-{name}" in grids]
    write_page(analysis, grids, shown, pictures, folder)
    lines = [f"# {formats.escaped(manifest['title'])}", ""]
    lines += [f"- {formats.escaped(sentence)}" for sentence in analysis.findings]
    write_text(
        folder / "report.md", "\n".join([*lines, "", *(formats.markdown(grids[n]) for n in shown)])
    )
    headline = (
        ["igd", "hv"] if shown[: len(data.chosen)] == list(USUAL) else shown[: len(data.chosen)]
    )
    if manifest["between"]:
        headline = [name for name in shown if name.startswith("effects-")][:1]
    return Report(folder, data.failures, grids, analysis.findings, headline)


def _write_tables(analysis: Analysis, folder: Path) -> dict[str, tables.Grid]:
    data, comparisons = analysis.data, analysis.comparisons
    grids = [tables.comparison_grid(c, robust) for robust in (False, True) for c in comparisons]
    if len(data.variants) > max(len(data.problems), 6):
        grids = [grid.transposed() for grid in grids]
    explained = [entry for entry in analysis.effects if entry[1]]
    grids += [*(tables.effects_grid(*entry) for entry in explained), tables.time_grid(data)]
    for grid in grids:
        write_text(folder / "tables" / f"{grid.name}.md", formats.markdown(grid))
        write_text(folder / "tables" / f"{grid.name}.tex", formats.latex(grid))
    write_text(folder / "tables" / "all.tex", formats.latex_document(grids))
    header, *rows = tables.summary_rows(comparisons)
    write_table(folder / "tables" / "summary.csv", header, rows)
    if explained:
        effects = (row for entry in explained for row in tables.effect_rows(*entry))
        write_table(folder / "effects.csv", tables.EFFECT_COLUMNS, effects)
    else:
        (folder / "effects.csv").unlink(missing_ok=True)
    return {grid.name: grid for grid in grids}
