"""From a value to the bytes that a worker makes its `Copy` of."""

import io
import os
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from importlib.machinery import EXTENSION_SUFFIXES
from typing import Any

import numpy as np

from ..._core.errors import RunWarning
from ..._recipes.user_code import is_installed
from .dependencies import Dependencies
from .installing import unchanged, users_modules
from .message import Message, as_bytes, this_process

_DEPTH = 10_000  # a package's functions lead from one to the next, far beyond Python's default


def pickle_with_code(value: Any) -> bytes:
    """`value`, with the user's modules as they are now: a worker may lack them, or have an edit."""
    with unchanged(), _deep_recursion():
        return as_bytes(_message(value))


def _message(value: Any) -> Message:
    from .pickler import Pickler  # which imports cloudpickle

    file, dependencies = io.BytesIO(), Dependencies()
    pickler = Pickler(file, dependencies)
    count = pickler.dump_with_globals(value)
    for warning in dict.fromkeys(pickler.warnings):
        warnings.warn(warning, RunWarning, stacklevel=2)
    scopes = dependencies.scopes.values()
    sent = {name for scope in scopes for name in scope.names}
    imports = [resource.module for resource in pickler.resources if resource.path]
    return Message(
        sender=this_process(),
        namespaces=[scope.described() for scope in scopes],
        imports=list(dict.fromkeys([*imports, *_extensions_within(sent)])),
        late_imports=[s.name for s in scopes if s.is_imported_late and s.can_be_imported],
        unsent=frozenset(users_modules(set(sys.modules) - sent)),
        search_path=[os.path.abspath(entry) for entry in sys.path if not is_installed(entry)],
        works_alone=dependencies.imports_by_name or dependencies.imports_unsent,
        reads_globals_by_name=dependencies.reads_globals_by_name,
        float_errors=dict(np.geterr()),
        pickles=file.getvalue(),
        pickle_count=count,
    )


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
