"""The decorators that turn a function into a Numba kernel, compiled on first use.

None uses `fastmath`. It lets the compiler reorder sums, which it does differently on each processor
and in the process that compiles, so that one seed would give several results.
"""

import gc
import sys
from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar, cast

import numba
from numba.core import event
from numba.core.registry import CPUDispatcher

from .version import KERNEL_SOURCES

F = TypeVar("F", bound=Callable[..., Any])


def kernel(function: F, **options: Any) -> F:
    """Compile `function`, and keep the machine code on disk if there is anywhere to write it.

    Numba notices an edit only in the kernel's own file, although the machine code includes every
    kernel that it calls. So the cache is stamped with all of their sources, or not used at all.
    """
    options |= {"error_model": "numpy", "no_cfunc_wrapper": True}
    try:
        compiled = numba.njit(cache=True, **options)(function)
        if hasattr(index := compiled._cache._cache_file, "_source_stamp"):
            index._source_stamp = (KERNEL_SOURCES, bool(numba.config.BOUNDSCHECK))
            compiled._cache._cache_file = _StampedCache(index)
            return cast(F, compiled)
    except (RuntimeError, AttributeError):
        pass
    return cast(F, numba.njit(**options)(function))


def kernel_helper(function: F) -> F:
    """A kernel that only kernels call, and that may not allocate.

    It skips reference counting and, with no entry from Python, compiles in half the time.
    """
    compiled: Any = kernel(function, no_cpython_wrapper=True, _nrt=False)
    if isinstance(compiled, CPUDispatcher):
        compiled.__class__ = _Helper
    return cast(F, compiled)


def nonallocating_kernel(function: F) -> F:
    """A kernel that Python calls, and that may not allocate, and so skips reference counting."""
    return kernel(function, _nrt=False)


class _StampedCache:
    """Numba writes a kernel's index and then its machine code, under a name that it reuses.

    If the second write fails, the new index leads to old code. So the code is stamped too.
    """

    def __init__(self, files: Any) -> None:
        self._files = files
        self.flush = files.flush

    def save(self, key: Any, code: Any) -> None:
        with suppress(OSError):  # as on a full disk; the next process compiles it again
            self._files.save(key, (self._stamp(key), code))

    def load(self, key: Any) -> Any:
        stored = self._files.load(key)
        return stored[1] if stored and stored[0] == self._stamp(key) else None

    def _stamp(self, key: Any) -> str:
        return str((numba.__version__, self._files._source_stamp, key))


class _Helper(CPUDispatcher):  # type: ignore[misc]
    """Called from Python, as in a test, a helper runs as plain Python."""

    def __call__(self, *arguments: Any) -> Any:
        return self.py_func(*arguments)


class _Announcer(event.Listener):  # type: ignore[misc]
    """Explains the pause, once, when one of our kernels is not in the cache.

    It also rests the garbage collector meanwhile, which would add a tenth to the pause.
    """

    said = False
    resting: Any = None

    def on_start(self, compilation: Any) -> None:
        dispatcher = compilation.data["dispatcher"]
        if (dispatcher.py_func.__module__ or "").startswith("moea_kit."):
            if not self.said:
                self.said = True
                with suppress(OSError, ValueError, AttributeError):  # stderr is closed, or None
                    sys.stderr.write("moea-kit: compiling for this machine; later runs reuse it\n")
            if gc.isenabled():
                gc.disable()
                self.resting = dispatcher

    def on_end(self, compilation: Any) -> None:
        if compilation.data["dispatcher"] is self.resting:
            self.resting = None
            gc.enable()


event.register("numba:compile", _Announcer())
