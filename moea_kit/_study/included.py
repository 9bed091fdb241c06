"""Other tools' fronts, which a study's folder keeps once they have joined its report."""

import hashlib
from pathlib import Path
from typing import NamedTuple

from .._core.values import Floats
from .._files.storage import read_arrays, write_arrays
from .store import slug

FOLDER = "included"


class IncludedRun(NamedTuple):
    problem: str
    file: str
    f: Floats


def keep(study: Path, name: str, runs: list[IncludedRun]) -> None:
    """Store a tool's runs in the study's folder, in place of any under the same name."""
    meta = {"name": name, "runs": [{"problem": run.problem, "file": run.file} for run in runs]}
    arrays = {f"f{i}": run.f for i, run in enumerate(runs)}
    write_arrays(_path(study, name), "fronts", meta, arrays)


def drop(study: Path, name: str) -> None:
    _path(study, name).unlink(missing_ok=True)


def _path(study: Path, name: str) -> Path:
    digest = hashlib.sha256(name.encode()).hexdigest()[:6]
    return study / FOLDER / f"{slug(name)}-{digest}.npz"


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
