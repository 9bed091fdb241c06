"""Ctrl-C at a chosen place inside the package."""

import sys
from contextlib import contextmanager
from pathlib import Path

import moea_kit as mk

PACKAGE = str(Path(mk.__file__).parent)


class Break(KeyboardInterrupt):
    pass


@contextmanager
def broken_off(calls):
    """Ctrl-C, as the package enters a function for the so-manyth time. It gives [True] if so."""
    happened = []

    def count(frame, *_):
        nonlocal calls
        code = frame.f_code
        is_generator = code.co_flags & 0x20  # there, it may be the collector that is closing one
        if code.co_filename.startswith(PACKAGE) and not is_generator and (calls := calls - 1) == -1:
            raise Break

    earlier = sys.gettrace()
    if calls is not None:
        sys.settrace(count)
    try:
        yield happened
    except Break:
        happened.append(True)
    finally:
        sys.settrace(earlier)
