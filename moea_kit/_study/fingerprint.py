"""The key under which runs are stored: a hash of everything that decides their results."""

import hashlib
import json
from functools import partial
from typing import Any

from .._core.version import __version__
from .._recipes.component import Component, plain
from .._recipes.recipe import Recipe
from .._recipes.user_code import digest_of, local_files, source_file
from .._run.identity import code_digest
from .problems import StudyProblem


def run_key(recipe: Recipe, problem: StudyProblem, evaluations: int) -> str:
    """Names, paths and scoring are left out, so renaming or moving a study reruns nothing."""
    parts = [part for component in recipe.components.values() for part in component.parts()]
    identity = [
        __version__,
        evaluations,
        _without_folders(recipe.to_dict()),
        [_code(part) for part in parts],
        _without_folders([problem.use, plain(problem.settings)]),
        _code(problem),
    ]
    return hashlib.sha256(json.dumps(identity, sort_keys=True).encode()).hexdigest()[:16]


def _code(part: Component | StudyProblem) -> list[str]:
    """The files that a user's class or object comes from, and what the object holds."""
    source = part.source
    path, _, _ = part.use.rpartition(":")
    inner = [getattr(source, name, None) for name in ("function", "_constraints", "_problem")]
    things = [thing.func if isinstance(thing, partial) else thing for thing in (source, *inner)]
    roots = [source_file(thing) for thing in things if thing is not None] + [source_file(path)]
    files = [file for root in roots if root for file in local_files(root)]
    ours = isinstance(source, type) and source.__module__.startswith("moea_kit.")
    settings = {key: value for key, value in part.settings.items() if "<" in str(plain(value))}
    return [] if ours else [digest_of(files), code_digest((source, settings))]


def _without_folders(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _without_folders(item) for key, item in value.items()}
    if isinstance(value, list):
        return [_without_folders(item) for item in value]
    is_file = isinstance(value, str) and value.rpartition(":")[0].endswith(".py")
    return value.replace("\\", "/").rpartition("/")[2] if is_file else value
