"""A study's folder: `study.json`, which lists the plan, and one result file for each run."""

import json
import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from .._core.errors import InputError
from .._core.version import BUILD
from .._files.references import portable, portable_traceback
from .._files.storage import PARTIAL, DamagedFile, check_stamp, exclusive, stamp, write_text
from .._result.result import Result
from .fingerprint import ProblemKey
from .indicators import DEFAULT_INDICATORS, Indicator, built_in
from .plan import Cell, Plan
from .problems import manifest_entry

MANIFEST = "study.json"
OWN_SCORES = "scores.json"

_REPORT_FILES = (
    "results.csv",
    "history.csv",
    "effects.csv",
    "comparisons.csv",
    "levels.csv",
    "report.html",
    "report.md",
    "tables",
    "figures",
    OWN_SCORES,
)


class Store:
    def __init__(self, folder: Path) -> None:
        self.folder = folder

    @contextmanager
    def locked(self) -> Iterator[None]:
        busy = f"{self.folder}: another study or report is at work in this folder; wait for it"
        with exclusive(self.folder / ".lock", busy):
            for leftover in self.folder.glob(f"runs/*/.*{PARTIAL}"):
                leftover.unlink()
            yield

    def record(self, plan: Plan) -> None:
        """A cell that has runs keeps the hash of the problem that made them."""
        manifest, hashes = _manifest(plan), {}
        with suppress(InputError):  # there may be no earlier manifest, or a damaged one
            hashes = {cell["key"]: cell.get("problem_hash") for cell in self.manifest()["cells"]}
        for cell in manifest["cells"]:
            if hashes.get(cell["key"]) and self.run_files(cell["key"]):
                cell["problem_hash"] = hashes[cell["key"]]
        write_text(self.folder / MANIFEST, json.dumps(portable(manifest, self.folder)))

    def check_owner(self, title: str, also: tuple[str, ...] = ()) -> None:
        """Refuse a folder that has another study, or someone's files that we would overwrite.

        `also` names files that will be written besides the report's.
        """
        if (self.folder / MANIFEST).exists():
            self._check_title(title)
        elif not (self.folder / "runs").is_dir():
            for name in (*_REPORT_FILES, *also):
                if (self.folder / name).exists():
                    raise InputError(
                        f"{self.folder} has a {name} that is not a study's; choose another "
                        "folder, or pass --overwrite"
                    )

    def manifest(self) -> dict[str, Any]:
        path = self.folder / MANIFEST
        try:
            content: dict[str, Any] = json.loads(path.read_bytes())
        except (FileNotFoundError, NotADirectoryError):
            raise InputError(f"{self.folder} holds no study: it has no {MANIFEST}") from None
        except ValueError:
            raise DamagedFile(f"{path}: damaged; run the study again to rewrite it") from None
        check_stamp(path, "study", content)
        defaults = {  # for what earlier releases did not record
            "indicators": [_indicator_entry(built_in(name)) for name in DEFAULT_INDICATORS],
            "between": None,
            "question": "",
            "result_size": None,
        }
        return defaults | content

    def path(self, key: str, seed: int) -> Path:
        return self.folder / "runs" / slug(key) / f"seed-{seed:d}.npz"

    def run_files(self, key: str) -> list[Path]:
        """The stored runs of a cell, by seed."""
        files = (self.folder / "runs" / slug(key)).glob("seed-*.npz")
        return sorted(files, key=lambda file: (len(file.name), file.name))

    def revisions(self, cells: Iterable[Cell]) -> set[int]:
        """Those of which any of `cells` has a stored run."""
        files = (each for cell in cells for each in self.folder.glob(f"runs/{cell.digest}*/*.npz"))
        numbers = (file.parent.name.partition("-")[2] or "0" for file in files)
        return {int(number) for number in numbers if number.isdecimal()}

    def failure_path(self, key: str, seed: int) -> Path:
        return self.path(key, seed).with_suffix(".failed.txt")

    def set_aside_if_damaged(self, key: str, seed: int) -> bool:
        """Rename a run's file if it cannot be read or has another seed, and say whether it was."""
        path = self.path(key, seed)
        if not path.exists():
            return False
        with suppress(DamagedFile):
            if Result.load(path).seed == seed:
                return False
        path.replace(path.with_suffix(".damaged"))
        return True

    def save(self, key: str, result: Result) -> None:
        result.save(self.path(key, result.seed))
        self.failure_path(key, result.seed).unlink(missing_ok=True)

    def save_failure(self, key: str, seed: int, error: str) -> None:
        write_text(self.failure_path(key, seed), portable_traceback(error, self.folder))

    def run_name(self, problem: str, path: Path) -> str:
        return f"{problem} {path.relative_to(self.folder).as_posix()}"

    def save_own_scores(self, scores: dict[str, dict[str, float | str]]) -> None:
        """For each `run_name`, the user's indicators: a number, or why there is none."""
        if scores or (self.folder / OWN_SCORES).exists():
            write_text(self.folder / OWN_SCORES, json.dumps(stamp("scores") | {"runs": scores}))

    def own_scores(self) -> dict[str, dict[str, float | str]]:
        try:
            content = json.loads((self.folder / OWN_SCORES).read_bytes())
        except (FileNotFoundError, ValueError):
            return {}
        check_stamp(self.folder / OWN_SCORES, "scores", content)
        return dict(content["runs"])

    def _check_title(self, title: str) -> None:
        try:
            stored_title = self.manifest()["title"]
        except DamagedFile:
            return
        if stored_title != title:
            raise InputError(
                f"{self.folder} holds the study {stored_title!r}, not {title!r}; choose another "
                "folder, or overwrite its report with --overwrite (its runs are kept)"
            )


def slug(name: str) -> str:
    """A piece of a file name that cannot lead anywhere else."""
    return re.sub(r"[^A-Za-z0-9]+", "-", name).strip("-")[:40].lower() or "unnamed"


def _manifest(plan: Plan) -> dict[str, Any]:
    return stamp("study") | {
        "title": plan.title,
        "build": BUILD,
        "indicators": [_indicator_entry(indicator) for indicator in plan.indicators],
        "between": plan.between,
        "remark": plan.remark,
        "question": plan.question,
        "result_size": plan.result_size,
        "first_seed": plan.seeds.start,
        "runs": len(plan.seeds),
        "baseline": plan.baseline,
        "variants": [
            {key: getattr(variant, key) for key in ("name", "recipe", "varied", "extends")}
            for variant in plan.variants
        ],
        "problems": [manifest_entry(problem, plan.indicators) for problem in plan.problems],
        "cells": [_cell_entry(cell, plan.keys.of_problem(cell.problem)) for cell in plan.cells],
    }


def _indicator_entry(indicator: Indicator) -> dict[str, Any]:
    return {"name": indicator.name, "maximize": indicator.maximize}


def _cell_entry(cell: Cell, problem_key: ProblemKey) -> dict[str, Any]:
    return {
        "variant": cell.variant,
        "problem": cell.problem.name,
        "key": cell.key,
        "problem_key": problem_key.digest,
        "problem_hash": problem_key.hashed,
        "evaluations": cell.evaluations,
        "recipe": cell.recipe.to_dict(),
    } | ({"timed": True} if cell.is_timed else {})
