"""The one answer to "is this the same problem?", for logs, studies and tunings.

Its `declaration` must be the same. Then `Evidence` has the rule:

| What is known                                 | Stored points   | If the problem is noisy   |
|-----------------------------------------------|-----------------|---------------------------|
| The same `version`, or a hash that sees all   | not evaluated   |                           |
| The hash is the same, or cannot be compared   | must agree      | reused, with a doubt      |
| It has been given a `version` since           | must agree      | reused                    |
| The hash differs                              | must agree      | not reused                |

A study keeps its runs under their version or hash, so only a log meets the last two cases.
"""

from collections.abc import Callable, Hashable, Iterable
from pathlib import Path
from typing import Any, NamedTuple

from .._recipes.identity import Identity, identify
from .recheck import Mismatch, StoredPoint

# An object that keeps a counter or a cache changes as it runs, and is still the same. For an owner
# and a digest after our runs, this has the digest before them, and the owner, so that its id stays.
_before_runs: dict[tuple[Hashable, str], tuple[str, Any]] = {}


class Verdict(NamedTuple):
    """Stored work is reused unless there is a `mismatch`. `doubt` is a warning's explanation."""

    mismatch: Mismatch | None = None
    doubt: str = ""


class Evidence(NamedTuple):
    """What is known before any point is evaluated. `same_hash` is None if none can be compared."""

    version: Any
    stored_version: Any
    same_hash: bool | None
    hash_sees_all: bool

    @property
    def needs_values(self) -> bool:
        return self.stored_version is None and not (self.same_hash and self.hash_sees_all)

    @property
    def shows_change(self) -> bool:
        return self.same_hash is False and self.version is None

    def verdict(
        self, stored: Iterable[StoredPoint], recheck: Callable[[list[StoredPoint]], Mismatch | None]
    ) -> Verdict:
        """`recheck` is `first_mismatch`, wherever the problem is evaluated."""
        if not self.needs_values or not (points := list(stored)):
            return Verdict()
        mismatch = recheck(points)
        if mismatch is None:
            agreement = f"It gives the logged values at {len(points)} points"
            return Verdict(doubt=agreement if self.shows_change else "")
        if self.shows_change or not mismatch.is_noisy:
            return Verdict(mismatch)
        return Verdict(doubt="It is noisy" if self.version is None else "")


class Hashes:
    """Of users' objects, each as it was before this process ran it."""

    def __init__(self) -> None:
        self._hashed: dict[tuple[Hashable, str], tuple[Any, Any, bool]] = {}

    def of(self, content: Any, owner: Any, is_problem: bool = True) -> Identity:
        """`owner` is the user's object or factory, or a log's path."""
        key = owner if isinstance(owner, Path) else id(owner)
        identity = identify(content, skip_raw_memory=is_problem)
        before, _ = _before_runs.get((key, identity.digest), (identity.digest, None))
        self._hashed.setdefault((key, before), (content, owner, is_problem))
        return identity._replace(digest=before)

    def note_changes(self) -> None:
        """Call after the runs, so that what they changed in an object does not change its hash."""
        for (key, before), (content, owner, is_problem) in self._hashed.items():
            if (after := identify(content, skip_raw_memory=is_problem).digest) != before:
                _before_runs[key, after] = before, owner
