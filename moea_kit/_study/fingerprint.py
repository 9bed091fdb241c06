"""The cache key under which runs are stored: a hash of everything that decides their results."""

import hashlib
import json
import uuid
import warnings
from typing import Any, NamedTuple

from .._core.declaration import declaration
from .._core.errors import RunWarning
from .._core.jsonable import as_json
from .._core.version import BUILD
from .._files.references import without_folders
from .._recipes.component import Component
from .._recipes.identity import Identity
from .._recipes.recipe import Recipe
from .._trials.identity import Hashes
from .problems import StudyProblem


class ProblemKey(NamedTuple):
    """`digest` goes into its runs' keys. It is `hashed`, unless a `version` stands in its place."""

    digest: str
    hashed: str


class Keys(Hashes):
    """Names, paths and scoring are left out, so renaming or moving a study reruns nothing."""

    def __init__(self) -> None:
        super().__init__()
        self._problems: dict[str, tuple[StudyProblem, ProblemKey]] = {}
        self.unhashable: set[str] = set()  # the labels of those that have been warned of

    def key(
        self,
        variant: str,
        recipe: Recipe,
        problem: StudyProblem,
        evaluations: int,
        is_timed: bool = False,
    ) -> str:
        """A run that was not made to be timed may have spent its seconds on compiling."""
        parts = [part for component in recipe.components.values() for part in component.parts()]
        identity = [
            BUILD,
            evaluations,
            without_folders([recipe.to_dict(), problem.use]),
            [self._component_digest(variant, part) for part in parts],
            self.of_problem(problem).digest,
        ]
        return _short_hash([*identity, "timed"] if is_timed else identity)

    def of_problem(self, problem: StudyProblem) -> ProblemKey:
        if problem.name not in self._problems:
            self._problems[problem.name] = problem, self._problem_key(problem)
        return self._problems[problem.name][1]

    def _problem_key(self, problem: StudyProblem) -> ProblemKey:
        identity = self.of([problem.source, problem.settings, problem.built], problem.source)
        hashed = identity.digest[:16]
        if problem.evidence.version is not None:
            declared = [problem.name, as_json(problem.settings), declaration(problem.built)]
            return ProblemKey(_short_hash(declared), hashed)
        if identity.unreadable:
            return ProblemKey(self._never_again(problem.name, identity), hashed)
        # Two that hash alike may still differ in what no hash sees, such as the files they read.
        has_twin = problem.evidence.needs_values and any(
            key.hashed == hashed and other.source is not problem.source
            for other, key in self._problems.values()
        )
        return ProblemKey(_short_hash([hashed, problem.name]) if has_twin else hashed, hashed)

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
        identity = self.of([part.source, settings], part.source, is_problem=False)
        if not identity.unreadable:
            return f"{identity.digest} {as_json(version)}"
        if version is not None:  # the label tells apart two that differ only in what is unreadable
            return f"{identity.digest} {as_json(version)} {label}"
        return self._never_again(label, identity)

    def _never_again(self, label: str, identity: Identity) -> str:
        """A random digest, for what cannot be hashed in full and has no version."""
        if label not in self.unhashable:
            self.unhashable.add(label)
            warnings.warn(
                f"{label} holds {identity.unreadable[0]}, which cannot be hashed, so stored runs "
                "of it are never reused. To reuse them, give it a `version` as its cache key, "
                "such as version='1', and change that whenever it changes",
                RunWarning,
                stacklevel=2,
            )
        return uuid.uuid4().hex


def _short_hash(content: Any) -> str:
    return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()[:16]


def _holds_components(setting: Any) -> bool:
    items = setting if isinstance(setting, list) else [setting]
    return any(isinstance(item, Component) for item in items)


def _lacks_json_form(setting: Any) -> bool:
    """`as_json` writes such a value as <its type>."""
    return "<" in str(as_json(setting))
