"""A stored study's report: scores, tables, figures and the page."""

import json
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from itertools import starmap
from os import PathLike
from pathlib import Path
from typing import Any

from .._core.errors import InputError, unknown
from .._files.storage import write_text
from .._files.tables import write_table
from .._recipes.component import plain
from .._run.workers import process_pool, worker_count
from .._study.scoring import INDICATORS
from .._study.statistics import compare
from .._study.store import Store
from . import tables
from .data import Mapper, StudyData, score_study
from .page import draw_figures, write_page


@dataclass(frozen=True)
class Report:
    """Where a study's report is, and one line for each run that has no result."""

    folder: Path
    failures: list[str]
    _grids: dict[str, tables.Grid] = field(repr=False)

    def table(self, name: str = "igd") -> str:
        """A table as Markdown: "igd", "igd_plus", "hv", one of those with "-median", or "time"."""
        if name not in self._grids:
            raise InputError(unknown("table", name, self._grids))
        return tables.markdown(self._grids[name])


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
    results to this report: for each name, a folder of CSV fronts such as `glt1-1.csv`.
    The other arguments are those of `run_study`.
    """
    store, workers = Store(Path(folder)), worker_count(jobs)
    store.manifest()
    folders = {name: Path(place) for name, place in (include or {}).items()}
    with store.locked():
        return draw_report(
            store, baseline, folders, figures, workers, progress or (lambda *_: None)
        )


def draw_report(
    store: Store,
    baseline: str | None,
    include: Mapping[str, Path],
    figures: bool,
    workers: int,
    progress: Callable[..., object],
) -> Report:
    manifest, folder = store.manifest(), store.folder
    names = [*(variant["name"] for variant in manifest["variants"]), *include]
    baseline = baseline or manifest["baseline"]
    if baseline not in names:
        raise InputError(f"baseline: {unknown('variant', baseline, names)}")
    with _mapper(workers) as mapper:
        data = score_study(store, include, mapper, progress)
        grids = _write_tables(data, baseline, folder / "tables")
        references = {problem.name: plain(vars(problem.reference)) for problem in data.problems}
        write_text(folder / "references.json", json.dumps(references))
        pictures = draw_figures(data, folder / "figures", mapper, progress) if figures else []
    write_page(data, grids, pictures, folder)
    return Report(folder, data.failures, {grid.name: grid for grid in grids})


def _write_tables(data: StudyData, baseline: str, folder: Path) -> list[tables.Grid]:
    problems = [problem.name for problem in data.problems]
    cells = {(p.name, variant): s for p in data.problems for variant, s in p.summaries.items()}
    comparisons = [
        compare(
            key, {c: s.values[key] for c, s in cells.items()}, problems, data.variants, baseline
        )
        for key in INDICATORS
    ]
    grids = [tables.comparison_grid(c, robust) for robust in (False, True) for c in comparisons]
    if len(data.variants) > max(len(problems), 6):
        grids = [grid.transposed() for grid in grids]
    grids.append(tables.time_grid(data))
    for grid in grids:
        write_text(folder / f"{grid.name}.md", tables.markdown(grid))
        write_text(folder / f"{grid.name}.tex", tables.latex(grid))
    write_text(folder / "all.tex", tables.latex_document(grids))
    header, *rows = tables.summary_rows(comparisons)
    write_table(folder / "summary.csv", header, rows)
    return grids


@contextmanager
def _mapper(workers: int) -> Iterator[Mapper]:
    """`itertools.starmap`, on several processes if there are several workers."""
    if workers == 1:
        yield starmap
        return
    pool = process_pool(workers)

    def mapper(function: Callable[..., Any], tasks: Iterable[tuple[Any, ...]]) -> Iterator[Any]:
        futures = [pool.submit(function, *task) for task in tasks][::-1]
        while futures:
            yield futures.pop().result()

    try:
        yield mapper
    finally:
        pool.shutdown(kill_workers=True)
