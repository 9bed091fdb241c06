"""A study's folder: `study.json`, which lists the plan, and one result file for each run."""

import json
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from .._core.errors import InputError, RunWarning
from .._core.jsonable import as_json
from .._core.version import BUILD
from .._files.references import portable, portable_traceback
from .._files.storage import PARTIAL, DamagedFile, check_stamp, exclusive, stamp, write_text
from .._result.result import Result
from .indicators import USUAL, built_in
from .plan import Plan
from .problems import known_set

MANIFEST = "study.json"
OWN_SCORES = "scores.json"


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
        if not overwrite:
            self.check_owner(plan.title)
        with suppress(InputError):
            self._explain_reruns(self.manifest(), plan)
        write_text(self.folder / MANIFEST, json.dumps(portable(_manifest(plan), self.folder)))

    def check_owner(self, title: str, also: tuple[str, ...] = ()) -> None:
        """Refuse a folder that has another study, or files of ours or `also` that no study made."""
        if (self.folder / MANIFEST).exists():
            try:
                other = self.manifest()["title"]
            except DamagedFile:
                other = title
            if other != title:
                raise InputError(
                    f"{self.folder} holds the study {other!r}, not {title!r}; choose another "
                    "folder, or overwrite its report with --overwrite (its runs are kept)"
                )
        elif not (self.folder / "runs").is_dir():
            ours = ["results.csv", "history.csv", "effects.csv", "report.html", "report.md"]
            ours += ["tables", "figures", OWN_SCORES, *also]
            if taken := [name for name in ours if (self.folder / name).exists()]:
                raise InputError(
                    f"{self.folder} has a {taken[0]} that is not a study's; choose another folder, "
                    "or pass --overwrite"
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
        usual = [{"name": name, "maximize": built_in(name).maximize} for name in USUAL]
        return {"indicators": usual, "between": None} | content  # which version 1 lacks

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

    def _explain_reruns(self, earlier: dict[str, Any], plan: Plan) -> None:
        build = earlier.get("build", "0.1.0")
        if (
            build != BUILD
            and earlier["title"] == plan.title
            and any(self.folder.glob("runs/*/*.npz"))
        ):
            warnings.warn(
                f"the runs in {self.folder} were made by moea-kit {build}, and this is {BUILD}. "
                "Another version may give other results, so they are all made again; the old ones "
                "stay on disk. `moea-kit report` draws stored runs without making any",
                RunWarning,
                stacklevel=4,
            )

    def failure_path(self, key: str, seed: int) -> Path:
        return self.path(key, seed).with_suffix(".failed.txt")


def slug(name: str) -> str:
    """A piece of a file name that cannot lead anywhere else."""
    return re.sub(r"[^A-Za-z0-9]+", "-", name).strip("-")[:40].lower() or "unnamed"


def _manifest(plan: Plan) -> dict[str, Any]:
    scoring = ("name", "use", "settings", "front", "front_source", "reference_point")
    with_sets = any(indicator.name == "igdx" for indicator in plan.indicators)
    return stamp("study") | {
        "title": plan.title,
        "build": BUILD,
        "indicators": [{"name": each.name, "maximize": each.maximize} for each in plan.indicators],
        "between": plan.between,
        "remark": plan.remark,
        "first_seed": plan.seeds.start,
        "runs": len(plan.seeds),
        "baseline": plan.baseline,
        "variants": [
            {"name": variant.name, "recipe": variant.recipe, "varied": variant.varied}
            for variant in plan.variants
        ],
        "problems": [
            {key: as_json(getattr(p, key)) for key in scoring}
            | {"pareto_set": as_json(known_set(p.built)) if with_sets else None}
            for p in plan.problems
        ],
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
