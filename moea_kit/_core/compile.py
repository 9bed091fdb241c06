"""The decorators that turn a function into a Numba kernel, compiled on first use."""

import sys
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from numba.core import event

F = TypeVar("F", bound=Callable[..., Any])


def kernel(function: F, **options: Any) -> F:
    """Compile `function`, and keep the machine code on disk if there is anywhere to write it."""
    try:
        return cast(F, numba.njit(cache=True, error_model="numpy", **options)(function))
    except RuntimeError:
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
