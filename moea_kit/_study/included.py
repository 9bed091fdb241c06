"""Other tools' fronts, which a study's folder keeps once they have joined its report."""

import hashlib
import re
import warnings
from collections.abc import Collection
from pathlib import Path
from typing import NamedTuple

from .._core.errors import InputError, RunWarning, folded
from .._core.values import Floats
from .._files.fronts import SUFFIXES, read_runs
from .._files.storage import read_arrays, write_arrays
from .store import slug

FOLDER = "included"

_RUN_NUMBER = re.compile(r"[-_. ]+(run|seed)?[-_]?\d+$", re.IGNORECASE)


class IncludedRun(NamedTuple):
    problem: str
    file: str
    f: Floats


def read_folder(folder: Path, objectives: dict[str, tuple[str, ...]]) -> list[IncludedRun]:
    """Each problem's files: `glt1/anything.csv`, `glt1.csv`, or `glt1-3.csv` for run 3.

    `objectives` has the names of each problem's objectives.
    """
    runs, unmatched = [], []
    files = [path for path in folder.rglob("*") if path.suffix.lower() in SUFFIXES]
    for path in sorted(files, key=_natural_order):
        problem = _problem_of(path, objectives)
        if problem is None:
            unmatched.append(path.name)
        else:
            runs += [
                IncludedRun(problem, path.name, f) for f in _fronts_in(path, objectives[problem])
            ]
    if not runs:
        example = next(iter(objectives), "glt1")
        raise InputError(f"{folder} has no fronts named like {example}-1.csv or {example}/*.csv")
    without_runs = objectives.keys() - {run.problem for run in runs}
    if unmatched and without_runs:
        warnings.warn(
            f"{folder}: {len(unmatched)} files, such as {unmatched[0]}, are named after no "
            "problem, and are left out",
            RunWarning,
            stacklevel=2,
        )
    return runs


def _natural_order(path: Path) -> str:
    """A sort key that puts run 2 before run 10."""
    return re.sub(r"\d+", lambda number: number[0].zfill(20), str(path))


def _problem_of(path: Path, problems: Collection[str]) -> str | None:
    by_spelling = {folded(name): name for name in problems}
    by_spelling |= {name.casefold(): name for name in problems}
    unnumbered = _RUN_NUMBER.sub("", path.stem)
    for guess in (path.stem, unnumbered, path.parent.name, folded(unnumbered)):
        if guess.casefold() in by_spelling:
            return by_spelling[guess.casefold()]
    return None


def _fronts_in(path: Path, objectives: tuple[str, ...]) -> list[Floats]:
    fronts = read_runs(path, objectives)
    for f in fronts:
        if f.shape[1] != len(objectives):
            raise InputError(
                f"{path} has {f.shape[1]} columns for {len(objectives)} objectives; if it holds "
                f"more than the objectives, name theirs {', '.join(objectives)}"
            )
    return fronts


def keep(study: Path, name: str, runs: list[IncludedRun]) -> None:
    """Store a tool's runs in the study's folder, in place of any under the same name."""
    digest = hashlib.sha256(name.encode()).hexdigest()[:6]
    path = study / FOLDER / f"{slug(name)}-{digest}.npz"
    meta = {"name": name, "runs": [{"problem": run.problem, "file": run.file} for run in runs]}
    write_arrays(path, "fronts", meta, {f"f{i}": run.f for i, run in enumerate(runs)})


def kept(study: Path) -> dict[str, list[IncludedRun]]:
    """The runs that `keep` has stored, by the name of their tool."""
    tools = {}
    for path in sorted(study.glob(f"{FOLDER}/*.npz")):
        meta, arrays = read_arrays(path, "fronts")
        tools[meta["name"]] = [
            IncludedRun(run["problem"], run["file"], arrays[f"f{i}"])
            for i, run in enumerate(meta["runs"])
        ]
    return tools
