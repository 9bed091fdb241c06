"""The key under which runs are stored: a hash of everything that decides their results."""

import hashlib
import json
import uuid
import warnings
from typing import Any

from .._core.errors import RunWarning
from .._core.jsonable import as_json
from .._core.version import BUILD
from .._recipes.component import Component
from .._recipes.identity import identify
from .._recipes.recipe import Recipe
from .problems import StudyProblem

# What an object was before our own runs, by what they left it as. One that keeps a tally or a
# cache changes as it runs, and is still the same. Each entry holds its object, so ids stay unique.
_before: dict[tuple[int, str], tuple[Any, str]] = {}


class Keys:
    """Names, paths and scoring are left out, so renaming or moving a study reruns nothing."""

    def __init__(self) -> None:
        self._problems: dict[str, str] = {}
        self._hashed: list[tuple[Any, Any, str]] = []
        self._doubted: set[str] = set()

    def key(self, variant: str, recipe: Recipe, problem: StudyProblem, evaluations: int) -> str:
        if problem.name not in self._problems:
            version = getattr(problem.built, "version", None)
            # What a factory builds may hold data that it read, unless a version speaks for that.
            content = [problem.source, problem.settings, version is None and problem.built]
            self._problems[problem.name] = self._digest(
                problem.name, problem.source, content, version
            )
        parts = [part for component in recipe.components.values() for part in component.parts()]
        identity = [
            BUILD,
            evaluations,
            _without_folders([recipe.to_dict(), problem.use]),
            [self._of_component(variant, part) for part in parts],
            self._problems[problem.name],
        ]
        return hashlib.sha256(json.dumps(identity, sort_keys=True).encode()).hexdigest()[:16]

    def note_changes(self) -> None:
        """Call after the runs."""
        for source, content, digest in self._hashed:
            if (now := identify(content).digest) != digest:
                _before[id(source), now] = source, digest

    def _of_component(self, variant: str, part: Component) -> str:
        nested = part.parts()[1:]
        settings = {k: v for k, v in part.settings.items() if not _holds_any(v, nested)}
        if getattr(part.source, "__module__", "").startswith("moea_kit.") and not part.is_object:
            settings = {k: v for k, v in settings.items() if "<" in str(as_json(v))}
            if not settings:
                return ""
        label = f"{part.use.rpartition(':')[2]} in {variant}"
        return self._digest(
            label, part.source, [part.source, settings], getattr(part.source, "version", None)
        )

    def _digest(self, label: str, source: Any, content: Any, version: Any) -> str:
        identity = identify(content)
        digest = _before.get((id(source), identity.digest), (None, identity.digest))[1]
        if not any(known is source and old == digest for known, _, old in self._hashed):
            self._hashed.append((source, content, digest))
        if not identity.unreadable:
            return f"{digest} {as_json(version)}"
        if version is not None:  # two may differ only in what cannot be read
            return f"{digest} {as_json(version)} {label}"
        if label not in self._doubted:
            self._doubted.add(label)
            warnings.warn(
                f"{label} holds {identity.unreadable[0]}, which cannot be hashed, so stored runs "
                "of it are never reused. To vouch for it, give it a `version`, such as "
                "version='1', and change that whenever it changes",
                RunWarning,
                stacklevel=2,
            )
        return uuid.uuid4().hex


def _holds_any(value: Any, parts: list[Component]) -> bool:
    return any(
        item is part for item in (value if isinstance(value, list) else [value]) for part in parts
    )


def _without_folders(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _without_folders(item) for key, item in value.items()}
    if isinstance(value, list):
        return [_without_folders(item) for item in value]
    is_file = isinstance(value, str) and value.rpartition(":")[0].endswith(".py")
    return value.replace("\\", "/").rpartition("/")[2] if is_file else value
