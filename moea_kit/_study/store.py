"""A study's folder: `study.json`, which lists the plan, and one result file for each run."""

import json
import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from .._core.errors import InputError
from .._files.storage import PARTIAL, DamagedFile, check_stamp, exclusive, stamp, write_text
from .._recipes.component import plain
from .._run.result import Result
from .plan import Plan

MANIFEST = "study.json"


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

    def claim(self, plan: Plan, overwrite: bool) -> None:
        """Record the plan, unless that would hide another study or clobber foreign files."""
        if overwrite:
            pass
        elif (self.folder / MANIFEST).exists():
            try:
                other = self.manifest()["title"]
            except DamagedFile:
                other = plan.title
            if other != plan.title:
                raise InputError(
                    f"{self.folder} holds the study {other!r}, not {plan.title!r}; choose another "
                    "folder, or overwrite its report with --overwrite (its runs are kept)"
                )
        elif not (self.folder / "runs").is_dir():
            ours = ("results.csv", "history.csv", "report.html", "tables", "figures")
            if taken := [name for name in ours if (self.folder / name).exists()]:
                raise InputError(
                    f"{self.folder} has a {taken[0]} that is not a study's; choose another folder, "
                    "or pass --overwrite"
                )
        write_text(self.folder / MANIFEST, json.dumps(_manifest(plan)))

    def manifest(self) -> dict[str, Any]:
        path = self.folder / MANIFEST
        try:
            content: dict[str, Any] = json.loads(path.read_bytes())
        except (FileNotFoundError, NotADirectoryError):
            raise InputError(f"{self.folder} holds no study: it has no {MANIFEST}") from None
        except ValueError:
            raise DamagedFile(f"{path}: damaged; run the study again to rewrite it") from None
        check_stamp(path, "study", content)
        return content

    def path(self, key: str, seed: int) -> Path:
        return self.folder / "runs" / slug(key) / f"seed-{seed:d}.npz"

    def state(self, key: str, seed: int) -> str:
        """ "done", "missing", or "damaged", in which case the file is moved aside."""
        path = self.path(key, seed)
        if not path.exists():
            return "missing"
        try:
            if Result.load(path).seed == seed:
                return "done"
        except DamagedFile:
            pass
        path.replace(path.with_suffix(".damaged"))
        return "damaged"

    def save(self, key: str, result: Result) -> None:
        result.save(self.path(key, result.seed))
        self.failure_path(key, result.seed).unlink(missing_ok=True)

    def failure_path(self, key: str, seed: int) -> Path:
        return self.path(key, seed).with_suffix(".failed.txt")


def slug(name: str) -> str:
    """A piece of a file name that cannot lead anywhere else."""
    return re.sub(r"[^A-Za-z0-9]+", "-", name).strip("-")[:40].lower() or "unnamed"


def _manifest(plan: Plan) -> dict[str, Any]:
    scoring = ("name", "use", "settings", "front", "front_source", "reference_point")
    return stamp("study") | {
        "title": plan.title,
        "first_seed": plan.seeds.start,
        "runs": len(plan.seeds),
        "baseline": plan.baseline,
        "variants": [
            {"name": variant.name, "recipe": variant.recipe, "varied": variant.varied}
            for variant in plan.variants
        ],
        "problems": [{key: plain(getattr(p, key)) for key in scoring} for p in plan.problems],
        "cells": [
            {
                "variant": cell.variant,
                "problem": cell.problem.name,
                "key": cell.key,
                "evaluations": cell.evaluations,
                "recipe": cell.recipe.to_dict(),
            }
            for cell in plan.cells
        ],
    }
