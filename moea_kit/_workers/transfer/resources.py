"""What cannot be pickled, such as a connection or a loaded library.

If one of the user's modules holds it, a worker imports that module and takes what it finds in the
same place. Everything around it is still the sender's.
"""

from collections import deque
from collections.abc import Iterator
from contextlib import suppress
from types import FunctionType, MemberDescriptorType, MethodType, ModuleType
from typing import Any, NamedTuple, NoReturn

from ..._core.errors import InputError

Path = tuple[Any, ...]  # a global's name, then an attribute, a key or an index for each step down


class Resource(NamedTuple):
    """`path` leads to it from the module of that name. Both are empty if no import can make it."""

    description: str
    module: str = ""
    path: Path = ()


def path_to(target: Any, name: str, value: Any) -> Path:
    """From the global `name`, which holds `value`, down to `target`. Empty if there is none."""
    queue: deque[tuple[Path, Any]] = deque([((name,), value)])
    seen = {id(value)}
    while queue:
        path, holder = queue.popleft()
        if holder is target:
            return path
        for step, part in _parts(holder):
            if id(part) not in seen:
                seen.add(id(part))
                queue.append(((*path, step), part))
    return ()


def found_at(path: Path, scope: dict[str, Any]) -> Any:
    """Raises KeyError if these globals have nothing there."""
    value = scope[path[0]]
    for step in path[1:]:
        value = dict(_parts(value))[step]
    return value


def _parts(holder: Any) -> Iterator[tuple[Any, Any]]:
    kind = type(holder)
    if issubclass(kind, dict):
        yield from ((repr(key), item) for key, item in holder.items())
    elif issubclass(kind, list | tuple):
        yield from enumerate(holder)
    elif kind is MethodType:
        yield "__self__", holder.__self__
    elif kind is FunctionType:
        yield from (
            ("__defaults__", holder.__defaults__),
            ("__kwdefaults__", holder.__kwdefaults__),
        )
        for name, cell in zip(holder.__code__.co_freevars, holder.__closure__ or (), strict=True):
            with suppress(ValueError):
                yield name, cell.cell_contents
    elif not issubclass(kind, ModuleType):
        with suppress(TypeError, ReferenceError):
            yield from vars(holder).items()
        for name, slot in vars(kind).items():
            if type(slot) is MemberDescriptorType and hasattr(holder, name):
                yield name, getattr(holder, name)


class Unsent:
    """Stands where a resource was, and makes any use of it an error."""

    def __init__(self, description: str) -> None:
        self._description = description

    def _refuse(self, *_: Any, **__: Any) -> NoReturn:
        raise InputError(f"{self._description} cannot be sent to a worker; open it in the function")

    def __getattr__(self, name: str) -> NoReturn:
        if name.startswith("_"):
            raise AttributeError(name)
        self._refuse()

    __call__ = __getitem__ = __iter__ = __next__ = __enter__ = __exit__ = __bool__ = _refuse
