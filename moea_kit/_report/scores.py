"""Scoring all the runs in a study's folder, and other tools' fronts, problem by problem."""

import warnings
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from itertools import chain
from pathlib import Path
from typing import Any

import numpy as np

from .._core.errors import InputError, RunWarning, unknown
from .._display.progress import Progress
from .._indicators.measures import EXACT_OBJECTIVES
from .._indicators.plausibility import ADVICE
from .._result.result import Result
from .._study import included
from .._study.indicators import DEFAULT_INDICATORS, LABELS, SECONDS, Indicator, built_in
from .._study.other_tools import instances, read_folder
from .._study.scoring import Scored, Unreadable, feasible_front, reference_for, score_runs, stored
from .._study.store import Store
from .._study.subset import scored_rows
from .cautions import reference_caution, seems_negated
from .data import Mapper, ProblemData, ReportOptions, StudyData, Summary
from .run_tables import RunId, RunTables, open_run_tables

Included = dict[str, list[included.IncludedRun]]  # by the name of the tool

_LONGEST_REASON = 300


def score_study(
    store: Store, options: ReportOptions, mapper: Mapper, progress: Progress
) -> tuple[StudyData, str]:
    """With the baseline. Also writes `results.csv` and `history.csv`, and keeps included fronts."""
    runs = _StoredRuns(store)
    manifest = runs.manifest
    new_tools = _read_included(runs, options.include)
    kept = included.kept(store.folder)
    replaced = [name for name in kept if name not in new_tools and _is_under(name, options.include)]
    tools = {name: fronts for name, fronts in kept.items() if name not in replaced} | new_tools
    data = _unscored(runs, list(tools))
    baseline = options.baseline or manifest["baseline"]
    _check_names(data, baseline, store)
    with open_run_tables(store.folder, data, _extra_indicators(data)) as tables:
        scorer = _Scorer(data, runs, tables, mapper)
        cells = chain.from_iterable(scorer.score(entry, tools) for entry in manifest["problems"])
        for done, _ in enumerate(cells, 1):
            progress("scores", done, len(manifest["cells"]))
    for name, fronts in new_tools.items():
        included.keep(store.folder, name, fronts)
    for name in replaced:
        included.drop(store.folder, name)
    return data, baseline


def _is_under(tool: str, names: Iterable[str]) -> bool:
    """A folder that is included as NAME gives the tool NAME, or several called NAME/algorithm."""
    return any(tool == name or tool.startswith(f"{name}/") for name in names)


class _StoredRuns:
    """A study's runs, found by problem and variant."""

    def __init__(self, store: Store) -> None:
        self.store = store
        self.manifest = store.manifest()
        first_seed = self.manifest["first_seed"]
        self.seeds = range(first_seed, first_seed + self.manifest["runs"])
        self.variants = [variant["name"] for variant in self.manifest["variants"]]
        self._keys = {(c["problem"], c["variant"]): c["key"] for c in self.manifest["cells"]}
        self.examples: dict[str, Result] = {}  # the first readable run of each problem
        for problem in self.manifest["problems"]:
            example = next(self.readable(problem["name"]), None)
            if example is not None:
                self.examples[problem["name"]] = example

    def path(self, run: RunId) -> Path:
        return self.store.path(self._keys[run.problem, run.variant], run.seed)

    def relative(self, path: Path) -> str:
        return path.relative_to(self.store.folder).as_posix()

    def readable(self, problem: str) -> Iterator[Result]:
        return stored(
            self.path(RunId(variant, problem, seed))
            for variant in self.variants
            for seed in self.seeds
        )

    def has_failed(self, run: RunId) -> bool:
        return self._traceback(run).exists() and not self.path(run).exists()

    def _traceback(self, run: RunId) -> Path:
        return self.store.failure_path(self._keys[run.problem, run.variant], run.seed)

    def why_missing(self, run: RunId) -> str:
        traceback = self._traceback(run)
        if not traceback.exists():
            return "not run yet"
        last_line = traceback.read_text("utf-8", "replace").strip().split("\n")[-1]
        return f"{last_line[:_LONGEST_REASON]} (see {self.relative(traceback)})"


def _read_included(runs: _StoredRuns, include: Mapping[str, Path]) -> Included:
    problems = instances(runs.manifest["problems"], runs.examples)
    tools: Included = {}
    for name, folder in include.items():
        tools |= read_folder(name, folder, problems)
    return tools


def _check_names(data: StudyData, baseline: str, store: Store) -> None:
    for name, count in Counter(data.variants).items():
        if count > 1:
            raise InputError(
                f"the study has a variant called {name!r}, so included fronts need another name; "
                f"if they were included earlier, delete them from {store.folder / included.FOLDER}"
            )
    if baseline not in data.variants:
        raise InputError(f"baseline: {unknown('variant', baseline, data.variants)}")


def _unscored(runs: _StoredRuns, tools: list[str]) -> StudyData:
    manifest = runs.manifest
    many = tuple(name for name, run in runs.examples.items() if run.f.shape[1] > EXACT_OBJECTIVES)
    named = [Indicator(**entry) for entry in manifest["indicators"]]
    indicators = [
        each._replace(estimated_on=many) if each.name == "hv" else each
        for each in dict.fromkeys([*named, *map(built_in, DEFAULT_INDICATORS)])
    ]
    chosen = indicators[: len(named)]
    variants = [variant["name"] for variant in manifest["variants"]]
    samples: dict[str, Any] = {indicator.name: {} for indicator in indicators}
    return StudyData(manifest, [*variants, *tools], chosen, indicators, samples)


def _extra_indicators(data: StudyData) -> list[str]:
    """The chosen indicators beyond those that are always measured."""
    return [
        indicator.name
        for indicator in data.chosen
        if indicator.name not in (*DEFAULT_INDICATORS, SECONDS)
    ]


class _Scorer:
    """Fills `data` and `tables`. An `entry` is the manifest's description of a problem."""

    def __init__(
        self, data: StudyData, runs: _StoredRuns, tables: RunTables, mapper: Mapper
    ) -> None:
        self._data = data
        self._runs = runs
        self._tables = tables
        self._mapper = mapper
        self._extra = _extra_indicators(data)
        self._result_size = data.manifest["result_size"]
        self._warned_of: set[str] = set()  # indicators
        self._users_scores = runs.store.own_scores()

    def score(self, entry: dict[str, Any], tools: Included) -> Iterator[str]:
        """Score one problem, and yield each of the study's variants when it is done."""
        name = entry["name"]
        paths = {variant: self._find_files(name, variant) for variant in self._runs.variants}
        if name not in self._runs.examples:
            for variant, files in paths.items():
                self._data.failures.extend(f"{path}: unreadable" for path in files.values())
                self._add_samples(entry, variant, {})
                yield variant
            return
        tools = _on_problem(tools, name)
        problem = self._add_problem(entry, tools)
        tasks = (
            (files, problem.reference, self._extra, self._result_size) for files in paths.values()
        )
        for variant, outcomes in zip(paths, self._mapper(score_runs, tasks), strict=True):
            scored = self._drop_unreadable(name, variant, outcomes)
            for seed, run in scored.items():
                self._add_run(RunId(variant, name, seed), run)
            self._add_samples(entry, variant, scored)
            if scored:
                problem.summaries[variant] = _summary(list(scored.values()), paths[variant])
            yield variant
        for tool, fronts in tools.items():
            self._add_included(problem, tool, fronts)

    def _find_files(self, problem: str, variant: str) -> dict[int, Path]:
        """The file of each seed that has one. The other seeds are failures."""
        paths = {}
        for seed in self._runs.seeds:
            run = RunId(variant, problem, seed)
            path = self._runs.path(run)
            if path.exists():
                paths[seed] = path
            else:
                self._add_failure(run, self._runs.why_missing(run))
        return paths

    def _drop_unreadable(
        self, problem: str, variant: str, outcomes: list[Scored | Unreadable]
    ) -> dict[int, Scored]:
        scored = {}
        for outcome in outcomes:
            if isinstance(outcome, Scored):
                scored[outcome.seed] = outcome
            else:
                self._add_failure(RunId(variant, problem, outcome.seed), outcome.reason)
        return scored

    def _add_problem(self, entry: dict[str, Any], tools: Included) -> ProblemData:
        name = entry["name"]
        example = self._runs.examples[name]
        ours = map(feasible_front, self._runs.readable(name))
        theirs = (run.f for runs in tools.values() for run in runs)
        reference = reference_for(entry, example.maximize, chain(ours, theirs), example.f)
        caution = reference_caution(reference, feasible_front(example), entry["front"] is not None)
        if caution:
            self._add_caution(f"{name}: {caution}")
        for tool, runs in tools.items():
            if seems_negated(np.concatenate([run.f for run in runs]), example.f, example.maximize):
                self._add_caution(
                    f"{name}: {tool} seems to have a maximised objective negated. {ADVICE}"
                )
        problem = ProblemData(name, reference, example.objective_names, example.x.shape[1])
        self._data.problems.append(problem)
        self._data.versions = example.versions
        return problem

    def _add_run(self, run: RunId, scored: Scored) -> None:
        """A user's indicators were measured with the study, since a report runs no user code."""
        path = self._runs.path(run)
        measured = self._users_scores.get(self._runs.store.run_name(run.problem, path), {})
        users_indicators = [name for name in self._extra if name not in LABELS]
        for name in users_indicators:
            value = measured.get(name, "not measured yet; run the study again")
            scored.row[name] = np.nan if isinstance(value, str) else value
            if np.isnan(scored.row[name]) and name not in self._warned_of:
                self._warned_of.add(name)
                message = f"{run} is unscored, and others may be: the indicator {name} gave {value}"
                warnings.warn(message, RunWarning, stacklevel=2)
        self._tables.add_result(run, scored.row, scored.rows, self._runs.relative(path))
        self._tables.add_history(run, scored.history)

    def _add_samples(self, entry: dict[str, Any], variant: str, runs: dict[int, Scored]) -> None:
        cell, seeds = (entry["name"], variant), self._runs.seeds
        self._data.failed[cell] = np.array(
            [self._runs.has_failed(RunId(variant, entry["name"], seed)) for seed in seeds]
        )
        infeasible = {seed for seed, run in runs.items() if not run.row["feasible"]}
        self._data.infeasible[cell] = np.array([seed in infeasible for seed in seeds])
        for indicator, samples in self._data.samples.items():
            if indicator == "igdx" and not entry.get("pareto_set"):
                continue
            samples[cell] = np.array(
                [runs[seed].row[indicator] if seed in runs else np.nan for seed in seeds]
            )

    def _add_included(
        self, problem: ProblemData, tool: str, runs: list[included.IncludedRun]
    ) -> None:
        """Only the built-in indicators that need no variables can score a bare front."""
        names = [name for name in self._data.samples if name in LABELS and name != "igdx"]
        maximize = self._runs.examples[problem.name].maximize
        fronts = [run.f[scored_rows(run.f, maximize, self._result_size)] for run in runs]
        rows = [
            {name: problem.reference.score(name, f) for name in names}
            | {"points": len(f), "feasible": len(f) > 0}
            for f in fronts
        ]
        values = {name: np.array([row[name] for row in rows]) for name in rows[0]}
        problem.summaries[tool] = Summary(fronts, values, included=True)
        self._data.failed[problem.name, tool] = np.zeros(len(runs), np.bool_)
        self._data.infeasible[problem.name, tool] = ~values["feasible"]
        for name in names:
            self._data.samples[name][problem.name, tool] = values[name]
        for number, (run, row) in enumerate(zip(runs, rows, strict=True), 1):
            self._tables.add_result(RunId(tool, problem.name, number), row, [], run.file)

    def _add_failure(self, run: RunId, reason: str) -> None:
        self._data.failures.append(f"{run}: {reason}")

    def _add_caution(self, message: str) -> None:
        self._data.cautions.append(message)
        warnings.warn(message, RunWarning, stacklevel=2)


def _on_problem(tools: Included, problem: str) -> Included:
    """The runs on one problem, without the tools that have none."""
    found: Included = {}
    for tool, runs in tools.items():
        for run in runs:
            if run.problem == problem:
                found.setdefault(tool, []).append(run)
    return found


def _summary(runs: list[Scored], paths: dict[int, Path]) -> Summary:
    history = np.array([run.history for run in runs])
    evaluations, scores = history[0, :, 1], history[:, :, 2:]
    diagnostics = {}
    for name in runs[0].diagnostics:
        reported = [run.diagnostics[name] for run in runs if name in run.diagnostics]
        diagnostics[name] = np.mean(reported, axis=0)
    return Summary(
        sources=[paths[run.seed] for run in runs],
        values={key: np.array([run.row[key] for run in runs], np.float64) for key in runs[0].row},
        evaluations=evaluations.copy(),
        quartiles=np.percentile(scores, [25, 50, 75], axis=0, method="nearest"),
        diagnostics=diagnostics,
        digests={run.seed: run.digest for run in runs},
    )
