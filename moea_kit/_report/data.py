"""A stored study, scored: `results.csv`, `history.csv` and the summaries that a report draws."""

import warnings
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from itertools import chain
from pathlib import Path
from typing import Any

import numpy as np

from .._core.errors import InputError, RunWarning
from .._core.values import Floats
from .._files.tables import table_writer
from .._indicators.plausibility import ADVICE, fault_of_front, fault_of_pair
from .._result.result import Result
from .._study import included
from .._study.indicators import COLUMNS, LABELS, USUAL, Indicator, built_in
from .._study.scoring import Reference, Scored, feasible_front, reference_for, score_runs, stored
from .._study.store import Store

Mapper = Callable[[Callable[..., Any], Iterable[tuple[Any, ...]]], Iterator[Any]]
Write = Callable[[list[Any]], Any]


@dataclass
class Summary:
    """One variant on one problem: a few numbers for each run, and where to find the rest.

    `sources` are the files of our runs, or the fronts of another tool's.
    """

    sources: list[Any]
    values: dict[str, Floats]
    imported: bool = False
    evaluations: Floats = field(default_factory=lambda: np.empty(0))
    quartiles: Floats = field(default_factory=lambda: np.empty(0))  # (3, checkpoints, indicators)
    diagnostics: dict[str, Floats] = field(default_factory=dict)

    @property
    def median_run(self) -> Any:
        order = self.values["igd"].argsort(kind="stable")
        return self.sources[int(order[(len(order) - 1) // 2])]

    def front(self, source: Any) -> Floats:
        return np.asarray(source) if self.imported else feasible_front(Result.load(source))


@dataclass
class ProblemData:
    name: str
    reference: Reference
    objective_names: tuple[str, ...]
    summaries: dict[str, Summary] = field(default_factory=dict)


@dataclass
class StudyData:
    """`samples` has each indicator's scores by (problem, variant), with NaN for a failed run.

    `chosen` are the study's own indicators, and `indicators` those and then the usual ones.
    """

    manifest: dict[str, Any]
    variants: list[str]
    chosen: list[Indicator]
    indicators: list[Indicator]
    samples: dict[str, dict[tuple[str, str], Floats]]
    problems: list[ProblemData] = field(default_factory=list)
    failures: list[str] = field(default_factory=list)
    cautions: list[str] = field(default_factory=list)
    versions: dict[str, str] = field(default_factory=dict)

    def caution(self, message: str) -> None:
        self.cautions.append(message)
        warnings.warn(message, RunWarning, stacklevel=2)


def score_study(
    store: Store, include: Mapping[str, Path], mapper: Mapper, progress: Callable[..., object]
) -> StudyData:
    scorer = _Scorer(store, include)
    data, ids = scorer.data, ["variant", "problem", "seed"]
    header = [*ids, *scorer.columns, *data.manifest["variants"][0]["varied"], "file"]
    with (
        table_writer(store.folder / "results.csv", header) as results,
        table_writer(
            store.folder / "history.csv", [*ids, "generation", "evaluations", *USUAL]
        ) as history,
    ):
        cells = (
            scorer.score(entry, mapper, results, history) for entry in data.manifest["problems"]
        )
        for done, _ in enumerate(chain.from_iterable(cells), 1):
            progress("scores", done, len(data.manifest["cells"]))
    for name in include:
        included.keep(store.folder, name, scorer.theirs[name])
    return data


class _Scorer:
    def __init__(self, store: Store, include: Mapping[str, Path]) -> None:
        self._store, manifest, self._own = store, store.manifest(), store.own_scores()
        self._varied = {variant["name"]: variant["varied"] for variant in manifest["variants"]}
        self._seeds = range(manifest["first_seed"], manifest["first_seed"] + manifest["runs"])
        self._keys: dict[str, dict[str, str]] = {}
        for cell in manifest["cells"]:
            self._keys.setdefault(cell["problem"], {})[cell["variant"]] = cell["key"]
        self._first = {name: run for name in self._keys if (run := next(self._ours(name), None))}
        objectives = {name: run.objective_names for name, run in self._first.items()}
        self.theirs = included.kept(store.folder)
        self.theirs |= {name: included.read_folder(at, objectives) for name, at in include.items()}
        if taken := self._varied.keys() & self.theirs.keys():
            raise InputError(
                f"the study has a variant called {taken.pop()!r}, so included fronts cannot be; if "
                f"they were included earlier, delete them from {store.folder / included.FOLDER}"
            )
        chosen = [Indicator(**entry) for entry in manifest["indicators"]]
        every = list(dict.fromkeys([*chosen, *map(built_in, USUAL)]))
        self._others = [indicator.name for indicator in chosen if indicator.name not in USUAL]
        self.columns = [*USUAL, *self._others, *COLUMNS]
        samples: dict[str, Any] = {indicator.name: {} for indicator in every}
        self.data = StudyData(manifest, [*self._varied, *self.theirs], chosen, every, samples)

    def score(
        self, entry: dict[str, Any], mapper: Mapper, results: Write, history: Write
    ) -> Iterator[None]:
        """One problem; yields after each variant."""
        name, data = entry["name"], self.data
        paths = {variant: self._present(name, variant) for variant in self._keys[name]}
        theirs = {
            v: own
            for v, runs in self.theirs.items()
            if (own := [r for r in runs if r.problem == name])
        }
        if name not in self._first:
            data.failures += [
                f"{path}: unreadable" for at in paths.values() for path in at.values()
            ]
            for variant in paths:
                self._sample(entry, variant, [{}] * len(self._seeds))
            return
        problem = self._problem(entry, theirs)
        tasks = ((files, problem.reference, self._others) for files in paths.values())
        for variant, outcomes in zip(paths, mapper(score_runs, tasks), strict=True):
            runs = {run.seed: run for run in outcomes if isinstance(run, Scored)}
            unread = [run for run in outcomes if not isinstance(run, Scored)]
            data.failures += [f"{variant} on {name}, seed {seed}: {why}" for seed, why in unread]
            for seed, run in runs.items():
                path, key = paths[variant][seed], [variant, name, seed]
                self._add_own(run, path, f"{variant} on {name}, seed {seed}", name)
                file = path.relative_to(self._store.folder).as_posix()
                results([*key, *self._cells(run.row), *self._varied[variant].values(), file])
                for generation, evaluations, *scores in run.history.tolist():
                    history([*key, int(generation), int(evaluations), *scores])
            self._sample(entry, variant, [runs[s].row if s in runs else {} for s in self._seeds])
            if runs:
                problem.summaries[variant] = _summary(list(runs.values()), paths[variant])
            yield
        for variant, fronts in theirs.items():
            self._score_theirs(problem, variant, fronts, results)

    def _score_theirs(
        self, problem: ProblemData, variant: str, runs: list[included.TheirRun], results: Write
    ) -> None:
        names = [key for key in (*USUAL, *self._others) if key in LABELS and key != "igdx"]
        rows = [{key: problem.reference.score(key, run.f) for key in names} for run in runs]
        values = {key: np.array([row[key] for row in rows]) for key in names}
        problem.summaries[variant] = Summary([run.f for run in runs], values, imported=True)
        for key in names:
            self.data.samples[key][problem.name, variant] = values[key]
        blanks = [""] * len(next(iter(self._varied.values())))
        for number, (run, row) in enumerate(zip(runs, rows, strict=True), 1):
            results([variant, problem.name, number, *self._cells(row), *blanks, run.file])

    def _ours(self, problem: str) -> Iterator[Result]:
        keys = self._keys[problem].values()
        return stored(self._store.path(key, seed) for key in keys for seed in self._seeds)

    def _present(self, problem: str, variant: str) -> dict[int, Path]:
        store, key = self._store, self._keys[problem][variant]
        paths = {seed: path for seed in self._seeds if (path := store.path(key, seed)).exists()}
        for seed in self._seeds:
            if seed not in paths:
                note, why = store.failure_path(key, seed), "not run yet"
                if note.exists():
                    last = note.read_text("utf-8", "replace").strip().split("\n")[-1]
                    why = f"{last[:300]} (see {note.relative_to(store.folder).as_posix()})"
                self.data.failures.append(f"{variant} on {problem}, seed {seed}: {why}")
        return paths

    def _problem(
        self, entry: dict[str, Any], theirs: dict[str, list[included.TheirRun]]
    ) -> ProblemData:
        name, data = entry["name"], self.data
        sample, others = self._first[name], (run.f for runs in theirs.values() for run in runs)
        reference = reference_for(
            entry, sample, chain(map(feasible_front, self._ours(name)), others)
        )
        ours = reference.scaled(feasible_front(sample))
        if entry["front"] is not None and (
            fault := fault_of_front(reference.front) or fault_of_pair(ours, reference.front)
        ):
            data.caution(f"{name}: {fault}")
        elif len(ours) and not (np.vstack([reference.front, ours]) < reference.point).all(1).any():
            data.caution(
                f"{name}: no point dominates the reference point of the hypervolume. {ADVICE}"
            )
        for variant, runs in theirs.items():
            f = np.concatenate([run.f for run in runs])
            opposite = (f * np.median(sample.f, axis=0) < 0).sum(axis=0) > 0.9 * len(f)
            one_sign = np.ptp(np.sign(sample.f), axis=0) < 2
            if (opposite & one_sign & np.array(sample.maximize)).any():
                data.caution(
                    f"{name}: {variant} seems to have a maximised objective negated. {ADVICE}"
                )
        data.versions = sample.versions
        data.problems.append(ProblemData(name, reference, sample.objective_names))
        return data.problems[-1]

    def _add_own(self, run: Scored, path: Path, label: str, problem: str) -> None:
        scores = self._own.get(self._store.run_name(problem, path), {})
        for name in self._others:
            if name not in LABELS:
                value = scores.get(name, "not measured yet; run the study again")
                run.row[name] = np.nan if isinstance(value, str) else value
                if np.isnan(run.row[name]):
                    self.data.failures.append(f"{label}: the indicator {name} gave {value}")

    def _sample(self, entry: dict[str, Any], variant: str, rows: list[dict[str, Any]]) -> None:
        for name, samples in self.data.samples.items():
            if name != "igdx" or entry.get("pareto_set"):
                samples[entry["name"], variant] = np.array([row.get(name, np.nan) for row in rows])

    def _cells(self, row: dict[str, Any]) -> list[Any]:
        return ["" if np.isnan(row.get(key, np.nan)) else row[key] for key in self.columns]


def _summary(runs: list[Scored], paths: dict[int, Path]) -> Summary:
    history = np.array([run.history for run in runs])
    return Summary(
        sources=[paths[run.seed] for run in runs],
        values={key: np.array([run.row[key] for run in runs], np.float64) for key in runs[0].row},
        evaluations=history[0, :, 1].copy(),
        quartiles=np.percentile(history[:, :, 2:], [25, 50, 75], axis=0, method="nearest"),
        diagnostics={
            name: np.mean(
                [run.diagnostics[name] for run in runs if name in run.diagnostics], axis=0
            )
            for name in runs[0].diagnostics
        },
    )
