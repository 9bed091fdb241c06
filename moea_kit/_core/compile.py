"""The decorators that turn a function into a Numba kernel, compiled on first use."""

import sys
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from numba.core import event

from .version import KERNEL_SOURCES

F = TypeVar("F", bound=Callable[..., Any])


def kernel(function: F, **options: Any) -> F:
    """Compile `function`, and keep the machine code on disk if there is anywhere to write it.

    Numba notices an edit only in the kernel's own file, although the machine code includes every
    kernel that it calls. So the cache is stamped with all of their sources, or not used at all.
    """
    try:
        compiled = numba.njit(cache=True, error_model="numpy", **options)(function)
        if hasattr(index := compiled._cache._cache_file, "_source_stamp"):
            index._source_stamp = (KERNEL_SOURCES, bool(numba.config.BOUNDSCHECK))
            return cast(F, compiled)
    except (RuntimeError, AttributeError):
        pass
    return cast(F, numba.njit(error_model="numpy", **options)(function))


def scan(function: F) -> F:
    """A kernel for an inner loop over numbers that are never NaN. It may not allocate.

    It skips reference counting, and may reorder sums and minima so that they use SIMD.
    """
    return kernel(function, fastmath={"nnan", "nsz", "reassoc"}, _nrt=False)


class _Announcer(event.Listener):  # type: ignore[misc]
    """Explains the pause, once, when one of our kernels is not in the cache."""

    said = False

    def on_start(self, compilation: Any) -> None:
        module = compilation.data["dispatcher"].py_func.__module__ or ""
        if not self.said and module.startswith("moea_kit."):
            self.said = True
            print("moea-kit: compiling for this machine; later runs reuse it", file=sys.stderr)

    def on_end(self, compilation: Any) -> None:
        """Nothing to say."""


event.register("numba:compile", _Announcer())
