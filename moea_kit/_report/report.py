"""A stored study's report: scores, tables, figures and the page."""

import json
from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import starmap
from os import PathLike
from pathlib import Path
from typing import Any

from .._core.errors import InputError, unknown
from .._core.jsonable import as_json
from .._display import html
from .._display.progress import Progress, reporter
from .._files.storage import write_text
from .._study.indicators import DEFAULT_INDICATORS, SECONDS, built_in
from .._study.store import Store
from .._workers.pool import Pool, worker_count
from ..pareto._weights import r2_weights
from . import formats, tables
from .analysis import Analysis, analyse
from .data import Mapper, ReportOptions, StudyData
from .estimate_tables import comparisons_grid, effects_grid
from .latex import latex_document, latex_table
from .methods import methods
from .page import main_tables, write_markdown, write_page
from .paper import write_paper
from .pictures import Chart, draw_charts
from .scores import score_study
from .statistics_files import write_statistics

_MOST_COLUMNS = 6  # of variants; with more, and more than problems, each gets a row instead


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
        """A table as Markdown: an indicator such as "hv", "hv-median", "comparisons-hv",
        "effects-hv" or "time".
        """
        if name not in self._grids:
            raise InputError(unknown("table", name, self._grids))
        return formats.markdown(self._grids[name])

    def _repr_html_(self) -> str:
        failures = f"{len(self.failures):,} runs have no result; see `failures`."
        return html.box(
            html.paragraph(str(self.folder / "report.html"), bold="The whole report:"),
            html.bullets([*self.findings, failures] if self.failures else self.findings),
            *map(formats.as_html, headline_tables(self)),
        )


def headline_tables(report: Report) -> list[tables.Grid]:
    """The one or two tables that a terminal shows."""
    return [report._grids[name] for name in report._headline]


def write_report(
    folder: str | PathLike[str],
    *,
    baseline: str | None = None,
    include: Mapping[str, str | PathLike[str]] | None = None,
    figures: bool = True,
    jobs: int = 1,
    progress: Progress | bool | None = None,
) -> Report:
    """Score the runs stored in a study's folder and draw its report again. No user code is run.

    `baseline` is the variant that the others are tested against. `include` adds other tools'
    results to this report and later ones: for each name, a table of runs, or a folder of fronts
    such as `glt1-1.csv`, or of jMetal's, MOEA Framework's or PlatEMO's results. The other arguments
    are those of `run_study`.
    """
    store, workers = Store(Path(folder)), worker_count(jobs)
    store.manifest()  # refuses a folder with no study, before a lock file is made in it
    folders = {name: Path(place) for name, place in (include or {}).items()}
    options = ReportOptions(baseline, folders, figures)
    with store.locked(), Pool(workers) as pool, reporter(progress) as update:
        return draw_report(store, options, pool if workers > 1 else None, update)


def draw_report(
    store: Store, options: ReportOptions, pool: Pool | None, progress: Progress
) -> Report:
    """The store is locked. With no `pool`, the work is done in this process."""
    folder = store.folder
    mapper: Mapper = starmap if pool is None else pool.starmap
    data, baseline = score_study(store, options, mapper, progress)
    analysis = analyse(data, baseline)
    grids = _grids(analysis)
    _write_grids(list(grids.values()), folder / "tables")
    write_statistics(analysis, folder)
    write_text(folder / "references.json", json.dumps(_references(data)))
    pictures = []
    if options.figures and data.problems:
        pictures = draw_charts(_charts(analysis), folder / "figures", mapper, progress)
    described = methods(analysis)
    write_paper(analysis, described, [*main_tables(analysis, grids), "time"], pictures, folder)
    write_page(analysis, described, grids, pictures, folder)
    write_markdown(analysis, grids, folder)
    return Report(folder, data.failures, grids, analysis.findings, _headline(analysis))


def _references(data: StudyData) -> dict[str, Any]:
    references = {problem.name: vars(problem.reference).copy() for problem in data.problems}
    for reference in references.values() if built_in("r2") in data.chosen else ():
        reference["r2_weights"] = r2_weights(len(reference["scale"]))
    return dict(as_json(references))


def _grids(analysis: Analysis) -> dict[str, tables.Grid]:
    data = analysis.data
    rankings = [
        tables.ranking_grid(indicator, ranking, robust)
        for robust in (False, True)
        for indicator, ranking in analysis.rankings.items()
    ]
    if len(data.variants) > max(len(data.problems), _MOST_COLUMNS):
        rankings = [grid.transposed() for grid in rankings]
    baseline = data.labels[analysis.baseline]
    ratios = [comparisons_grid(m, baseline) for m in analysis.measured if m.comparisons]
    has_factors = any(variant["varied"] for variant in data.manifest["variants"])
    effects = [effects_grid(measured) for measured in analysis.measured if has_factors]
    return {grid.name: grid for grid in [*rankings, *ratios, *effects, tables.time_grid(data)]}


def _write_grids(grids: list[tables.Grid], folder: Path) -> None:
    for grid in grids:
        write_text(folder / f"{grid.name}.md", formats.markdown(grid))
        write_text(folder / f"{grid.name}.tex", latex_table(grid))
    write_text(folder / "all.tex", latex_document(grids))


def _charts(analysis: Analysis) -> list[Chart]:
    # These load Matplotlib.
    from . import comparison_figure, effect_figures, problem_figures, study_figures

    return [
        comparison_figure.chart(analysis),
        *effect_figures.charts(analysis),
        *study_figures.charts(analysis),
        *problem_figures.charts(analysis.data.problems),
    ]


def _headline(analysis: Analysis) -> list[str]:
    if analysis.data.manifest["between"]:
        with_effects = [measured for measured in analysis.measured if measured.effects]
        return [f"effects-{measured.indicator.name}" for measured in with_effects[:1]]
    names = [indicator.name for indicator in analysis.data.chosen if indicator.name != SECONDS]
    return ["igd", "hv"] if names == list(DEFAULT_INDICATORS) else names or [SECONDS]
