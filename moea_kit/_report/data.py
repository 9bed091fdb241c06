"""A stored study, scored: `results.csv`, `history.csv` and the summaries that a report draws."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from itertools import chain
from pathlib import Path
from typing import Any

import numpy as np

from .._core.errors import InputError
from .._core.values import Floats
from .._files.tables import table_writer
from .._run.result import Result
from .._study.problems import read_front
from .._study.scoring import (
    INDICATORS,
    PARTS,
    Reference,
    Scored,
    feasible_front,
    reference_for,
    score_runs,
    stored,
)
from .._study.store import Store

Mapper = Callable[[Callable[..., Any], Iterable[tuple[Any, ...]]], Iterator[Any]]

_COLUMNS = [*INDICATORS, "evaluations", "points", "feasible", "seconds"]
_COLUMNS += [f"seconds_{part}" for part in PARTS]


@dataclass
class Summary:
    """One variant on one problem: a few numbers for each run, and where to find the rest."""

    files: list[Path]
    values: dict[str, Floats]
    imported: bool = False
    evaluations: Floats = field(default_factory=lambda: np.empty(0))
    quartiles: Floats = field(default_factory=lambda: np.empty(0))  # (3, checkpoints, indicators)
    diagnostics: dict[str, Floats] = field(default_factory=dict)

    @property
    def median_run(self) -> Path:
        order = self.values["igd"].argsort(kind="stable")
        return self.files[int(order[(len(order) - 1) // 2])]


@dataclass
class ProblemData:
    name: str
    reference: Reference
    objective_names: tuple[str, ...]
    summaries: dict[str, Summary] = field(default_factory=dict)


@dataclass
class StudyData:
    manifest: dict[str, Any]
    variants: list[str]
    problems: list[ProblemData] = field(default_factory=list)
    failures: list[str] = field(default_factory=list)
    versions: dict[str, str] = field(default_factory=dict)


def score_study(
    store: Store, include: Mapping[str, Path], mapper: Mapper, progress: Callable[..., object]
) -> StudyData:
    manifest = store.manifest()
    varied = {variant["name"]: variant["varied"] for variant in manifest["variants"]}
    if taken := set(varied) & set(include):
        raise InputError(f"the study already has a variant called {taken.pop()!r}")
    foreign = {name: _files_in(folder, manifest) for name, folder in include.items()}
    data = StudyData(manifest, [*varied, *include])
    axes = list(next(iter(varied.values())))
    seeds = range(manifest["first_seed"], manifest["first_seed"] + manifest["runs"])
    ids, done = ["variant", "problem", "seed"], 0
    with (
        table_writer(store.folder / "results.csv", [*ids, *_COLUMNS, *axes, "file"]) as results,
        table_writer(
            store.folder / "history.csv", [*ids, "generation", "evaluations", *INDICATORS]
        ) as history,
    ):
        for entry in manifest["problems"]:
            name = entry["name"]
            keys = {c["variant"]: c["key"] for c in manifest["cells"] if c["problem"] == name}
            paths = {
                v: _present(store, key, seeds, f"{v} on {name}", data) for v, key in keys.items()
            }
            theirs = {variant: files[name] for variant, files in foreign.items() if name in files}
            problem = _problem(entry, paths, theirs, data)
            if problem is None:
                continue
            tasks = ((files, problem.reference) for files in paths.values())
            for variant, outcomes in zip(paths, mapper(score_runs, tasks), strict=True):
                runs = [run for run in outcomes if isinstance(run, Scored)]
                unread = [run for run in outcomes if not isinstance(run, Scored)]
                data.failures += [
                    f"{variant} on {name}, seed {seed}: {why}" for seed, why in unread
                ]
                for run in runs:
                    key = [variant, name, run.seed]
                    file = paths[variant][run.seed].relative_to(store.folder).as_posix()
                    results([*key, *map(run.row.get, _COLUMNS), *varied[variant].values(), file])
                    for generation, evaluations, *scores in run.history.tolist():
                        history([*key, int(generation), int(evaluations), *scores])
                if runs:
                    problem.summaries[variant] = _summary(runs, paths[variant])
                progress("scores", done := done + 1, len(manifest["cells"]))
            for variant, files in theirs.items():
                scores = [
                    problem.reference.scores(their_front(f, problem.objective_names)) for f in files
                ]
                values = dict(zip(INDICATORS, np.transpose(scores), strict=True))
                problem.summaries[variant] = Summary(files, values, imported=True)
                blanks = [""] * (len(_COLUMNS) - len(INDICATORS) + len(axes))
                for number, (path, row) in enumerate(zip(files, scores, strict=True), 1):
                    results([variant, name, number, *row, *blanks, path.name])
    return data


def their_front(path: Path, names: tuple[str, ...]) -> Floats:
    front = read_front(path, names)
    if front.shape[1] != len(names):
        raise InputError(
            f"{path} has {front.shape[1]} columns for {len(names)} objectives; if it holds more "
            f"than the objectives, name theirs {', '.join(names)}"
        )
    return front


def _present(store: Store, key: str, seeds: range, label: str, data: StudyData) -> dict[int, Path]:
    paths = {seed: path for seed in seeds if (path := store.path(key, seed)).exists()}
    for seed in seeds:
        if seed not in paths:
            note, why = store.failure_path(key, seed), "not run yet"
            if note.exists():
                last = note.read_text("utf-8", "replace").strip().split("\n")[-1]
                why = f"{last[:300]} (see {note.relative_to(store.folder).as_posix()})"
            data.failures.append(f"{label}, seed {seed}: {why}")
    return paths


def _problem(
    entry: dict[str, Any],
    paths: dict[str, dict[int, Path]],
    theirs: dict[str, list[Path]],
    data: StudyData,
) -> ProblemData | None:
    def ours() -> Iterator[Result]:
        return stored(path for files in paths.values() for path in files.values())

    sample = next(ours(), None)
    if sample is None:
        data.failures += [
            f"{path}: unreadable" for files in paths.values() for path in files.values()
        ]
        return None
    names = sample.objective_names
    others = (their_front(file, names) for files in theirs.values() for file in files)
    reference = reference_for(entry, sample, chain(map(feasible_front, ours()), others))
    data.versions = sample.versions
    data.problems.append(ProblemData(entry["name"], reference, names))
    return data.problems[-1]


def _summary(runs: list[Scored], paths: dict[int, Path]) -> Summary:
    history = np.array([run.history for run in runs])
    return Summary(
        files=[paths[run.seed] for run in runs],
        values={key: np.array([run.row[key] for run in runs], np.float64) for key in _COLUMNS},
        evaluations=history[0, :, 1].copy(),
        quartiles=np.percentile(history[:, :, 2:], [25, 50, 75], axis=0, method="nearest"),
        diagnostics={
            name: np.mean(
                [run.diagnostics[name] for run in runs if name in run.diagnostics], axis=0
            )
            for name in runs[0].diagnostics
        },
    )


def _files_in(folder: Path, manifest: dict[str, Any]) -> dict[str, list[Path]]:
    """Each problem's CSV files: `glt1/anything.csv`, `glt1.csv`, or `glt1-3.csv` for run 3."""
    found: dict[str, list[Path]] = {}
    names = {problem["name"].casefold(): problem["name"] for problem in manifest["problems"]}
    files = [path for path in folder.rglob("*") if path.suffix.lower() == ".csv"]
    for path in sorted(files, key=lambda p: re.sub(r"\d+", lambda n: n[0].zfill(20), str(p))):
        stem = re.sub(r"[-_. ]+(run|seed)?[-_]?\d+$", "", path.stem, flags=re.IGNORECASE)
        for guess in (path.stem, stem, path.parent.name):
            if guess.casefold() in names:
                found.setdefault(names[guess.casefold()], []).append(path)
                break
    if not found:
        example = next(iter(names.values()))
        raise InputError(f"{folder} has no fronts named like {example}-1.csv or {example}/*.csv")
    return found
