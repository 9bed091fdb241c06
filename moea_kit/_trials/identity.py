"""Whether stored work is a problem's own, for logs, studies and tunings alike.

Its `declaration` must be the same. Then its `version` decides, if it has one, and otherwise the
hash of its code and data. Where a hash cannot tell, `recheck` evaluates some stored points again.
"""

from collections.abc import Hashable
from pathlib import Path
from typing import Any

from .._recipes.identity import Identity, identify

# An object that keeps a counter or a cache changes as it runs, and is still the same. For an owner
# and a digest after our runs, this has the digest before them, and the owner, so that its id stays.
_before_runs: dict[tuple[Hashable, str], tuple[str, Any]] = {}


def identity_of(content: Any, owner: Any, is_problem: bool = True) -> Identity:
    """As it was before this process ran it. `owner` is the user's object, or a log's path."""
    identity = identify(content, skip_raw_memory=is_problem)
    before, _ = _before_runs.get((_key(owner), identity.digest), (identity.digest, None))
    return identity._replace(digest=before)


def note_change(content: Any, owner: Any, before: str, is_problem: bool = True) -> None:
    """Call after the runs. `before` is the digest that `identity_of` gave."""
    if (after := identify(content, skip_raw_memory=is_problem).digest) != before:
        _before_runs[_key(owner), after] = before, owner


def _key(owner: Any) -> Hashable:
    return owner if isinstance(owner, Path) else id(owner)
