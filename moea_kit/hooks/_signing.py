"""Having a part sign its children, although neither it nor its wrapper knows of that.

A wrapper calls its parts out of the loop's sight. So it holds a `Signer` in place of each part that
observes, and the part itself is left as it is.
"""

from collections import deque
from collections.abc import MutableMapping
from typing import Any

from .._core.values import Offspring, signed

_DEEPEST = 3  # lists within lists


class Record:
    """What one part has made. Its children carry this object as their maker."""

    def __init__(self, part: Any) -> None:
        self.part = part
        self.children = 0  # in all its batches
        self.batch: Offspring | None = None  # the latest, until it has been observed


class Signer:
    """A proxy of a variation, which is the same in all but that its children carry their origin."""

    __slots__ = ("moea_kit_record",)  # a name that hides none of the part's own

    moea_kit_record: Record

    def __init__(self, record: Record) -> None:
        object.__setattr__(self, "moea_kit_record", record)

    def vary(self, *arguments: Any, **named: Any) -> Any:
        record = self.moea_kit_record
        batch = record.part.vary(*arguments, **named)
        if isinstance(batch, Offspring):  # or else the loop will say what is wrong
            record.batch = batch = signed(batch, record, record.children)
            record.children += len(batch)
        return batch

    @property  # type: ignore[misc]
    def __class__(self) -> Any:  # for `isinstance`
        return type(self.moea_kit_record.part)

    def __getattr__(self, name: str) -> Any:
        if name == "__deepcopy__":  # the part's own would leave the signer out
            raise AttributeError(name)
        return getattr(self.moea_kit_record.part, name)

    def __setattr__(self, name: str, value: Any) -> None:
        setattr(self.moea_kit_record.part, name, value)

    def __eq__(self, other: object) -> bool:
        return bool(self.moea_kit_record.part == unsigned(other))

    def __hash__(self) -> int:
        return hash(self.moea_kit_record.part)

    def __repr__(self) -> str:
        return repr(self.moea_kit_record.part)

    def __reduce_ex__(self, protocol: Any) -> Any:
        return Signer, (self.moea_kit_record,)


def unsigned(value: Any) -> Any:
    """The part itself, if `value` is its signer."""
    return value.moea_kit_record.part if type(value) is Signer else value


def attributes(component: object) -> dict[str, Any]:
    slots = [name for kind in type(component).__mro__ for name in vars(kind).get("__slots__", ())]
    held = dict(getattr(component, "__dict__", {}))
    return held | {name: getattr(component, name, None) for name in slots}


def put_signer(part: Any, wrappers: list[Any]) -> Record:
    """Put a signer wherever the wrappers hold `part`, unless they have one. Return its record."""
    signers = [Signer(Record(part))]  # and after it, any that they have

    def with_signer(value: Any, depth: int) -> Any:
        """Lists and dictionaries are changed in place."""
        if value is part:
            return signers[-1]
        if unsigned(value) is part:
            signers.append(value)
        elif depth < _DEEPEST and isinstance(value, MutableMapping | list | deque):
            for key in list(value) if isinstance(value, MutableMapping) else range(len(value)):
                if (new := with_signer(value[key], depth + 1)) is not value[key]:
                    value[key] = new
        elif depth < _DEEPEST and isinstance(value, tuple):
            items = [with_signer(item, depth + 1) for item in value]
            if any(new is not old for new, old in zip(items, value, strict=True)):
                return tuple.__new__(type(value), items)
        return value

    for wrapper in wrappers:
        for name, value in attributes(wrapper).items():
            if (new := with_signer(value, 0)) is not value:
                object.__setattr__(wrapper, name, new)
    return signers[-1].moea_kit_record
