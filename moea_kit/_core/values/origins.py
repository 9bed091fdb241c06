"""Which variation made a child.

A wrapper calls its parts out of the loop's sight, and `Offspring(x, parent)` does not name the part
that makes it. So new children take their makers from the call stack, as a log record takes its
function: any variation that has a `Maker`, and whose `vary` is running. Neither a wrapper nor its
parts need know of this. Unless there is a `Maker`, the stack is never looked at.
"""

import sys
import uuid
import weakref
from types import FrameType
from typing import Any

import numpy as np

from .arrays import Ints

MAKERS: dict[int, "weakref.ref[Maker]"] = {}  # by the id of their variation


class Maker:
    """Numbers the children of one variation. Those of its latest `vary` begin at `first`."""

    def __init__(self, variation: Any) -> None:
        self.variation = variation
        self.mark = uuid.uuid4().int  # what children carry, so that copying them copies no more
        self.first = self._end = 0
        self.batch: Any = None  # the last Offspring that it made, until that has been observed
        self._call: FrameType | None = None
        self._register()

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_call": None}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        self._register()

    def number(self, batch: Any, call: FrameType) -> Ints:
        """Each child's place in `batch`, plus `first`.

        One call may make several batches, such as two and then their join. Each is numbered from
        `first`, so whichever it returns has its own places.
        """
        if call is not self._call:
            self.first, self._call = self._end, call
        self.batch, self._end = batch, max(self._end, self.first + len(batch))
        return self.first + np.arange(len(batch))

    def _register(self) -> None:
        key = id(self.variation)
        MAKERS[key] = weakref.ref(self, lambda _: MAKERS.pop(key, None))


def maker_of(variation: Any) -> Maker:
    """From now on, and for as long as this is kept, the variation's children carry their origin."""
    return _registered(variation) or Maker(variation)


def running_makers() -> dict[Maker, FrameType]:
    """Those whose `vary` is on the stack, each with its outermost call."""
    running = {}
    frame: FrameType | None = sys._getframe(1)
    while frame is not None:
        code = frame.f_code
        if code.co_name == "vary" and code.co_argcount:
            maker = _registered(frame.f_locals.get(code.co_varnames[0]))
            if maker is not None:
                running[maker] = frame
        frame = frame.f_back
    return running


def _registered(variation: Any) -> Maker | None:
    reference = MAKERS.get(id(variation))
    return None if reference is None else reference()
