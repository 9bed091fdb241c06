"""Putting a worker's copy of the user's modules in `sys.modules`, while it does a job.

The threads of one process share `sys.modules`. While several are at work, it holds for each name a
stand-in that leads every thread to its own copy.
"""

import sys
import threading
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from types import ModuleType
from typing import Any

from ..._recipes.user_modules import is_users

Modules = dict[str, ModuleType]

_changed = threading.Condition()
_at_work: dict[int, Modules] = {}  # by thread
_displaced: dict[str, ModuleType | None] = {}  # what `sys.modules` held before
_alone: set[int] = set()  # the thread, if any, that must have the process to itself


@contextmanager
def installed(modules: Modules, *, alone: bool, in_senders_process: bool) -> Iterator[None]:
    """The user's modules that are imported meanwhile join `modules`, and leave with them.

    With `alone`, no other thread is at work meanwhile. In the sender's process, its own threads
    must keep the originals.
    """
    thread = threading.get_ident()
    with _changed:
        _changed.wait_for(lambda: not (_at_work if alone else _alone))
        _at_work[thread] = modules
        if alone:
            _alone.add(thread)
        for name in modules:
            _displaced.setdefault(name, sys.modules.get(name))
        _update(in_senders_process)
        before = set(sys.modules)
    try:
        yield
    finally:
        with _changed:
            if len(_at_work) == 1:
                for name, module in users_modules(set(sys.modules) - before).items():
                    if name not in _displaced and (alone or not in_senders_process):
                        modules[name], _displaced[name] = module, None
            del _at_work[thread]
            _alone.discard(thread)
            _update(in_senders_process)
            _changed.notify_all()


@contextmanager
def hidden(names: Collection[str]) -> Iterator[Modules]:
    """Have these modules imported afresh. Yields a dictionary that ends with all that were."""
    fresh: Modules = {}
    with installed({}, alone=True, in_senders_process=False):
        originals = {name: sys.modules.pop(name) for name in names if name in sys.modules}
        before = set(sys.modules)
        try:
            yield fresh
        finally:
            for name in users_modules(set(sys.modules) - before):
                fresh[name] = sys.modules.pop(name)
            sys.modules.update(originals)


def users_modules(names: Collection[str]) -> Modules:
    """The entries of `sys.modules` that are the user's files or folders."""
    found = {name: sys.modules.get(name) for name in sorted(names)}
    return {
        name: module
        for name, module in found.items()
        if type(module) is ModuleType
        and (vars(module).get("__file__") or vars(module).get("__path__"))
        and is_users(module)
    }


def _update(in_senders_process: bool) -> None:
    for name, original in list(_displaced.items()):
        copies = [modules[name] for modules in _at_work.values() if name in modules]
        if len(copies) == len(_at_work) == 1 and not in_senders_process:
            sys.modules[name] = copies[0]
        elif copies:
            sys.modules[name] = _stand_in(name, original or copies[-1])
        else:
            del _displaced[name]
            if original is None:
                sys.modules.pop(name, None)
            else:
                sys.modules[name] = original


class _StandIn(ModuleType):
    def __getattribute__(self, name: str) -> Any:
        return getattr(_meant_by(self), name)

    def __setattr__(self, name: str, value: Any) -> None:
        setattr(_meant_by(self), name, value)

    def __delattr__(self, name: str) -> None:
        delattr(_meant_by(self), name)


def _stand_in(name: str, for_other_threads: ModuleType) -> ModuleType:
    stand_in = _StandIn(name)
    object.__setattr__(stand_in, "_meaning", (name, for_other_threads))
    return stand_in


def _meant_by(stand_in: ModuleType) -> ModuleType:
    name, default = object.__getattribute__(stand_in, "_meaning")
    return _at_work.get(threading.get_ident(), {}).get(name, default)


@contextmanager
def unchanged() -> Iterator[None]:
    """For a sender whose workers may be its own threads: `sys.modules` has the originals."""
    with _changed:
        _changed.wait_for(lambda: not set(_at_work) - {threading.get_ident()})
        yield
