"""The cache key under which runs are stored: a hash of everything that decides their results."""

import hashlib
import json
import uuid
import warnings
from typing import Any, NamedTuple

from .._core.errors import RunWarning
from .._core.jsonable import as_json
from .._core.version import BUILD
from .._recipes.component import Component
from .._recipes.identity import identify
from .._recipes.recipe import Recipe
from .problems import StudyProblem


class _Hashed(NamedTuple):
    """`source` is a user's object or factory, and `digest` that of `content` before any run."""

    source: Any
    content: Any
    digest: str


class _Original(NamedTuple):
    source: Any  # held so that no other object gets its id
    digest: str


# An object that keeps a counter or a cache changes as it runs, and must still get the same key.
# This maps (its id, its digest after our runs) to what it was before them.
_originals: dict[tuple[int, str], _Original] = {}


class Keys:
    """Names, paths and scoring are left out, so renaming or moving a study reruns nothing."""

    def __init__(self) -> None:
        self._problem_digests: dict[str, str] = {}
        self._hashed: dict[tuple[int, str], _Hashed] = {}
        self._warned: set[str] = set()

    def key(self, variant: str, recipe: Recipe, problem: StudyProblem, evaluations: int) -> str:
        problem_digest = self._problem_digest(problem)
        parts = [part for component in recipe.components.values() for part in component.parts()]
        identity = [
            BUILD,
            evaluations,
            _without_folders([recipe.to_dict(), problem.use]),
            [self._component_digest(variant, part) for part in parts],
            problem_digest,
        ]
        return hashlib.sha256(json.dumps(identity, sort_keys=True).encode()).hexdigest()[:16]

    def note_changes(self) -> None:
        """Call after the runs, so that what they changed in an object does not change its key."""
        for source, content, before in self._hashed.values():
            after = identify(content).digest
            if after != before:
                _originals[id(source), after] = _Original(source, before)

    def _problem_digest(self, problem: StudyProblem) -> str:
        if problem.name not in self._problem_digests:
            version = getattr(problem.built, "version", None)
            # What a factory builds may hold data that it read. A version stands for that data.
            built = problem.built if version is None else None
            content = [problem.source, problem.settings, built]
            digest = self._digest(problem.name, problem.source, content, version)
            self._problem_digests[problem.name] = digest
        return self._problem_digests[problem.name]

    def _component_digest(self, variant: str, part: Component) -> str:
        """Empty for a built-in component that the recipe's table describes in full."""
        settings = {k: v for k, v in part.settings.items() if not _holds_components(v)}
        is_ours = getattr(part.source, "__module__", "").startswith("moea_kit.")
        if is_ours and not part.is_object:
            settings = {k: v for k, v in settings.items() if _lacks_json_form(v)}
            if not settings:
                return ""
        label = f"{part.use.rpartition(':')[2]} in {variant}"
        version = getattr(part.source, "version", None)
        return self._digest(label, part.source, [part.source, settings], version)

    def _digest(self, label: str, source: Any, content: Any, version: Any) -> str:
        """Random, if `content` cannot be hashed in full and has no version."""
        identity = identify(content)
        original = _originals.get((id(source), identity.digest))
        digest = identity.digest if original is None else original.digest
        self._hashed.setdefault((id(source), digest), _Hashed(source, content, digest))
        if not identity.unreadable:
            return f"{digest} {as_json(version)}"
        if version is not None:  # the label tells apart two that differ only in what is unreadable
            return f"{digest} {as_json(version)} {label}"
        if label not in self._warned:
            self._warned.add(label)
            warnings.warn(
                f"{label} holds {identity.unreadable[0]}, which cannot be hashed, so stored runs "
                "of it are never reused. To reuse them, give it a `version` as its cache key, "
                "such as version='1', and change that whenever it changes",
                RunWarning,
                stacklevel=2,
            )
        return uuid.uuid4().hex


def _holds_components(setting: Any) -> bool:
    items = setting if isinstance(setting, list) else [setting]
    return any(isinstance(item, Component) for item in items)


def _lacks_json_form(setting: Any) -> bool:
    """`as_json` writes such a value as <its type>."""
    return "<" in str(as_json(setting))


def _without_folders(value: Any) -> Any:
    """`value`, with each "folder/file.py:name" in it cut to "file.py:name"."""
    if isinstance(value, dict):
        return {key: _without_folders(item) for key, item in value.items()}
    if isinstance(value, list):
        return [_without_folders(item) for item in value]
    if isinstance(value, str) and value.rpartition(":")[0].endswith(".py"):
        return value.replace("\\", "/").rpartition("/")[2]
    return value
