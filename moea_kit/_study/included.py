"""Other tools' fronts, which a study's folder keeps once they have joined its report."""

import hashlib
import re
import warnings
from pathlib import Path
from typing import NamedTuple

from .._core.errors import InputError, RunWarning, folded
from .._core.values import Floats
from .._files.fronts import SUFFIXES, read_runs
from .._files.storage import read_arrays, write_arrays
from .store import slug

FOLDER = "included"


class TheirRun(NamedTuple):
    problem: str
    file: str
    f: Floats


def read_folder(folder: Path, objectives: dict[str, tuple[str, ...]]) -> list[TheirRun]:
    """Each problem's files: `glt1/anything.csv`, `glt1.csv`, or `glt1-3.csv` for run 3."""
    runs, strays = [], []
    names = {folded(name): name for name in objectives} | {
        name.casefold(): name for name in objectives
    }
    files = [path for path in folder.rglob("*") if path.suffix.lower() in SUFFIXES]
    for path in sorted(files, key=lambda p: re.sub(r"\d+", lambda n: n[0].zfill(20), str(p))):
        stem = re.sub(r"[-_. ]+(run|seed)?[-_]?\d+$", "", path.stem, flags=re.IGNORECASE)
        guesses = [guess.casefold() for guess in (path.stem, stem, path.parent.name)]
        problem = next((names[g] for g in (*guesses, folded(stem)) if g in names), None)
        if problem is None:
            strays.append(path.name)
            continue
        for f in read_runs(path, wanted := objectives[problem]):
            if f.shape[1] != len(wanted):
                raise InputError(
                    f"{path} has {f.shape[1]} columns for {len(wanted)} objectives; if it holds "
                    f"more than the objectives, name theirs {', '.join(wanted)}"
                )
            runs.append(TheirRun(problem, path.name, f))
    if not runs:
        example = next(iter(objectives), "glt1")
        raise InputError(f"{folder} has no fronts named like {example}-1.csv or {example}/*.csv")
    if strays and objectives.keys() - {run.problem for run in runs}:
        message = f"{folder}: {len(strays)} files, such as {strays[0]}, are named after no problem"
        warnings.warn(f"{message}, and are left out", RunWarning, stacklevel=2)
    return runs


def keep(study: Path, name: str, runs: list[TheirRun]) -> None:
    path = study / FOLDER / f"{slug(name)}-{hashlib.sha256(name.encode()).hexdigest()[:6]}.npz"
    meta = {"name": name, "runs": [{"problem": run.problem, "file": run.file} for run in runs]}
    write_arrays(path, "fronts", meta, {f"f{i}": run.f for i, run in enumerate(runs)})


def kept(study: Path) -> dict[str, list[TheirRun]]:
    found = {}
    for path in sorted(study.glob(f"{FOLDER}/*.npz")):
        meta, arrays = read_arrays(path, "fronts")
        runs = enumerate(meta["runs"])
        found[meta["name"]] = [TheirRun(r["problem"], r["file"], arrays[f"f{i}"]) for i, r in runs]
    return found
