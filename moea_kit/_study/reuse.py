"""Whether a study's stored runs are still its problems', and saying why when they are not.

A hash cannot see a data file or a simulator. So a few stored points are evaluated again, and other
values open a new revision of the problem, whose runs are stored apart.
"""

import json
import warnings
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import chain, zip_longest
from pathlib import Path
from typing import Any

import numpy as np

from .._core.errors import InputError, RunWarning
from .._core.names import listed
from .._core.values import Floats
from .._core.variables import Binary, Choice, columns_of
from .._core.version import BUILD
from .._files.references import portable
from .._result.result import Result
from .._trials.recheck import StoredPoint, stored_points
from .execute import Runner
from .plan import Cell, Plan
from .scoring import stored as readable
from .store import Store

POINTS = 6  # for each problem, or one for each variant if that is more


def checked_against_store(plan: Plan, store: Store, runner: Runner) -> Plan:
    """The plan, with each problem at the revision whose runs may be reused."""
    cells = []
    for problem in plan.problems:
        own = [cell for cell in plan.cells if cell.problem is problem]
        revisions = store.revisions(own) if problem.evidence.needs_values else ()
        revision = revision_for(own[0], {n: _points_of(own, n, store) for n in revisions}, runner)
        cells += [replace(cell, revision=revision) for cell in own]
    plan = replace(plan, cells=cells)
    with suppress(InputError):  # there may be no earlier manifest, or a damaged one
        _say_what_changed(store.manifest(), plan, store)
    return plan


def revision_for(cell: Cell, stored: Mapping[int, Iterable[StoredPoint]], runner: Runner) -> int:
    """The latest revision whose values the cell's problem still gives, or else a new one."""
    name, mismatches = cell.problem.name, []
    if not stored:
        return 0
    for revision in sorted(stored, reverse=True):
        recheck = partial(runner.mismatch, cell)
        mismatch, doubt = cell.problem.evidence.verdict(stored[revision], recheck)
        if doubt:
            _warn(
                f"the code of {name} has not changed, so its stored runs are reused. {doubt}, so "
                "its values cannot confirm that. Give it a `version` as its cache key, and change "
                "that whenever its data or its simulator changes"
            )
        if mismatch is None:
            return revision
        mismatches.append(mismatch)
    point, now, _ = mismatches[0]
    _warn(
        f"the stored runs of {name} are not reused, and stay on disk: at x = {_shown(point.x)} "
        f"they have {_shown(point.values)}, and it now gives {_shown(now) if now.size else 'none'}"
    )
    return max(stored) + 1


def points_of(result: Result) -> list[StoredPoint]:
    """The best in each of the first two objectives, then points from along the first."""
    x, values = _distinct(result)
    f = values[:, : len(result.maximize)]
    best = np.where(result.maximize, -f, f).argmin(axis=0)[:2]
    along = f[:, 0].argsort()[np.linspace(0, len(f) - 1, POINTS).astype(int)]
    return stored_points(x, values, map(int, [*best, *along]))[:POINTS]


def with_other_options(points: list[StoredPoint], results: list[Result]) -> list[StoredPoint]:
    """And up to POINTS more, with options that they lack: each may have its own row of data."""
    points, most = list(points), len(points) + POINTS
    for result in results:
        kinds = (result.variables or {}).values()
        x, values = _distinct(result)
        located = zip(columns_of(kinds), kinds, strict=True)
        for j in (j for j, kind in located if isinstance(kind, Choice | Binary)):
            for option, row in zip(*np.unique(x[:, j], return_index=True), strict=True):
                if len(points) < most and all(point.x[j] != option for point in points):
                    points += stored_points(x, values, [row])
    return points


def _distinct(result: Result) -> tuple[Floats, Floats]:
    """Its points and its population, and their values as `recheck.flat` has them."""
    both = (result, result.population)
    x, f, g = (np.vstack([getattr(each, name) for each in both]) for name in "xfg")
    _, rows = np.unique(x, axis=0, return_index=True)
    return x[rows], np.hstack([f, np.sort(g, axis=1)])[rows]


def _points_of(cells: Sequence[Cell], revision: int, store: Store) -> Iterator[StoredPoint]:
    """From each variant's first and last stored runs, and from another part of each front."""
    files = [store.run_files(replace(cell, revision=revision).key) for cell in cells]
    firsts, lasts = ([each[end] for each in files if each] for end in (0, -1))
    count = max(POINTS, len(firsts))
    results = list(readable(list(dict.fromkeys(firsts + lasts))[:count]))
    runs = []
    for k, points in enumerate(map(points_of, results)):
        runs.append(points[k % len(points) :] + points[: k % len(points)])
    in_turn = [point for point in chain(*zip_longest(*runs)) if point is not None]
    yield from with_other_options(in_turn[:count], results)


def _say_what_changed(earlier: dict[str, Any], plan: Plan, store: Store) -> None:
    """Of the cells that the study had before, with runs that no longer serve."""
    if earlier["title"] != plan.title:
        return
    build = earlier.get("build", "0.1.0")
    if build != BUILD:
        if any(store.folder.glob("runs/*/*.npz")):
            _warn(
                f"the runs in {store.folder} were made by moea-kit {build}, and this is {BUILD}. "
                "Another version may give other results, so they are all rerun; the old ones "
                "stay on disk. `moea-kit report` draws stored runs without rerunning any"
            )
        return
    before = {(entry["variant"], entry["problem"]): entry for entry in earlier["cells"]}
    causes: dict[str, list[str]] = {}
    for cell in plan.cells:
        entry = before.get((cell.variant, cell.problem.name))
        if entry is None or not store.run_files(entry["key"]):
            continue
        problem_key = plan.keys.of_problem(cell.problem)
        if not entry["key"].startswith(cell.digest) and not store.run_files(cell.key):
            cause = _cause(entry, cell, problem_key.digest, store.folder)
            causes.setdefault(cause, []).append(f"{cell.variant} on {cell.problem.name}")
        elif entry["key"] == cell.key and entry.get("problem_hash") != problem_key.hashed:
            causes.setdefault("", []).append(cell.problem.name)
    for name in dict.fromkeys(causes.pop("", [])):
        _warn(
            f"the code or data of {name} seems to have changed, but not its `version`, so its "
            "stored runs are reused. If its values have changed, change the version"
        )
    if plan.keys.unhashable:  # which has been said, and is the true cause
        return
    for cause, names in causes.items():
        _warn(f"the stored runs of {listed(names)} are not reused, and stay on disk: {cause}")


def _cause(entry: dict[str, Any], cell: Cell, problem_digest: str, folder: Path) -> str:
    if entry.get("problem_key") != problem_digest:
        has_version = cell.problem.evidence.version is not None
        what = "version, settings or variables" if has_version else "code, data or settings"
        return f"the problem's {what} changed"
    if entry["evaluations"] != cell.evaluations:
        return f"the budget changed, from {entry['evaluations']} to {cell.evaluations} evaluations"
    recipe = json.loads(json.dumps(portable(cell.recipe.to_dict(), folder)))
    if keys := [key for key in recipe if recipe[key] != entry["recipe"].get(key)]:
        return f"the recipe's {' and '.join(keys)} changed"
    if entry.get("timed", False) != cell.is_timed:
        return "runs are timed only in a study that has the indicator seconds"
    return "the code or state of a component changed"


def _shown(values: Any) -> str:
    return f"[{', '.join(f'{v:.12g}' for v in values[:8])}{', ...' if len(values) > 8 else ''}]"


def _warn(message: str) -> None:
    warnings.warn(message, RunWarning, stacklevel=2)
