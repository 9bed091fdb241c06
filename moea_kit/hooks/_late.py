"""Telling a variation of its children after it has made others, as in an asynchronous run."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

from ._notes import Notes, notes_of, recalled
from ._origins import Call, MarkedVary


class BatchNotes(NamedTuple):
    """The attributes of each part after one call of `vary`, and the calls of the marked parts."""

    attributes: Notes
    calls: list[list[Call]]


class SavedNotes:
    """Keeps a variation's notes on each batch. `parts` are the variation and all that it holds."""

    def __init__(self, parts: list[Any]) -> None:
        self._parts = parts
        varies = (getattr(part, "vary", None) for part in parts)
        self._marked = [vary for vary in varies if isinstance(vary, MarkedVary)]
        self._before: Notes = []
        self._noted: list[set[str]] = [set() for _ in parts]  # the attributes that `vary` assigns
        self._has_varied = False

    def before_vary(self) -> None:
        self._before = notes_of(self._parts)

    def after_vary(self) -> BatchNotes:
        """What only the first call assigns is no note, but the start of what `observe` adapts."""
        after = notes_of(self._parts)
        for noted, old, new in zip(self._noted, self._before, after, strict=True):
            if self._has_varied:
                noted |= {name for name in old.keys() & new.keys() if old[name] is not new[name]}
        notes, self._has_varied = BatchNotes(after, [vary.calls for vary in self._marked]), True
        for vary in self._marked:
            vary.calls = []
        return notes

    @contextmanager
    def restored(self, notes: BatchNotes) -> Iterator[None]:
        """Meanwhile `observe` finds what `vary` noted on that batch, and all else as it is now."""
        earlier = [
            {name: attributes[name] for name in noted & attributes.keys()}
            for noted, attributes in zip(self._noted, notes.attributes, strict=True)
        ]
        for vary, calls in zip(self._marked, notes.calls, strict=True):
            vary.calls = list(calls)
        with recalled(self._parts, earlier, notes_of(self._parts)):
            yield
        for vary in self._marked:  # a part that had none of these children was not observed
            vary.calls = []
