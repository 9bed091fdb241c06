"""From a value to the bytes that a worker makes its `Copy` of."""

import io
import os
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from importlib.machinery import EXTENSION_SUFFIXES
from typing import TYPE_CHECKING, Any

import numpy as np

from .._core.errors import RunWarning
from .._recipes.user_code import is_installed
from .installing import unchanged, users_modules
from .message import Message, as_bytes, this_process

if TYPE_CHECKING:
    from .pickler import Pickler

_DEPTH = 10_000  # a package's functions lead from one to the next, far beyond Python's default


def pickle_with_code(value: Any) -> bytes:
    """`value`, with the user's modules as they are now: a worker may lack them, or have an edit."""
    from .pickler import CacheUnsendable

    emptied_caches: list[Any] = []
    with unchanged(), _deep_recursion():
        while True:
            try:
                return as_bytes(_message(value, emptied_caches))
            except CacheUnsendable as error:
                emptied_caches.append(error.args[0])


def _message(value: Any, emptied_caches: list[Any]) -> Message:
    from .pickler import Pickler

    file = io.BytesIO()
    pickler = Pickler(file, emptied_caches)
    pickler.dump(value)
    count = 1 + _dump_other_globals(pickler)
    for description in dict.fromkeys(pickler.remade):
        warnings.warn(
            f"{description} cannot be pickled, so each worker imports that module to make its own. "
            "What has been done to it since the import is not carried over",
            RunWarning,
            stacklevel=2,
        )
    scopes = pickler.reach.scopes.values()
    sent = {name for scope in scopes for name in scope.names}
    imports = [resource.module for resource in pickler.resources if resource.path]
    return Message(
        sender=this_process(),
        namespaces=[scope.described() for scope in scopes],
        resources=pickler.resources,
        imports=list(dict.fromkeys([*imports, *_extensions_within(sent)])),
        late_imports=[s.name for s in scopes if s.is_imported_late and s.can_be_imported],
        unsent=frozenset(users_modules(set(sys.modules) - sent)),
        search_path=[os.path.abspath(entry) for entry in sys.path if not is_installed(entry)],
        imports_by_name=pickler.reach.imports_by_name,
        reads_globals_by_name=pickler.reach.reads_globals_by_name,
        float_errors=dict(np.geterr()),
        pickles=file.getvalue(),
        pickle_count=count,
    )


def _dump_other_globals(pickler: "Pickler") -> int:
    """The likelier first, and how many there were. None can follow one that fails."""
    from .pickler import CacheUnsendable, Need

    count = 0
    for need, found in ((Need.NAMED, pickler.reach.named()), (Need.UNNAMED, pickler.reach.rest())):
        pickler.need = need
        for scope, name in found:
            count += 1
            try:
                pickler.dump(pickler.assignment(scope, name))
            except CacheUnsendable:
                raise
            except Exception:  # the worker finds this pickle cut short, and says so if it matters
                return count
    return count


def _extensions_within(packages: set[str]) -> Iterator[str]:
    """A compiled module may use the rest of its package as it loads, so that must be imported."""
    for name, module in list(sys.modules.items()):
        if name.rpartition(".")[0] in packages:
            with suppress(AttributeError):
                if str(module.__file__).endswith(tuple(EXTENSION_SUFFIXES)):
                    yield name


@contextmanager
def _deep_recursion() -> Iterator[None]:
    limit = sys.getrecursionlimit()
    sys.setrecursionlimit(max(limit, _DEPTH))
    try:
        yield
    finally:
        sys.setrecursionlimit(limit)
