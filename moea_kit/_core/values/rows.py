"""What members and children have in common: rows of variables, with their values."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..errors import ComponentError, unknown
from .arrays import Data, Floats, Ints, count_to, floats, ints, no_columns
from .kernels import all_finite, within

EXTRAS = "extras"  # the entry of `data` that holds a problem's other outputs
UNCHECKED: Any = (None, None, None)


class Rows:
    """The base of `Population` and `Offspring`.

    Values are checked once. `_checked` holds the x, f and violation that passed, or that were made
    from arrays that had. They need no second look while they are read-only. Those that a user has
    assigned, unlocked, deep-copied or unpickled may be writable, and are then checked each time.
    """

    __slots__ = ("_checked",)

    x: Floats
    f: Floats
    g: Floats
    violation: Floats
    data: Data
    _checked: tuple[Floats, Floats, Floats]

    def __init_subclass__(cls, **options: Any) -> None:
        super().__init_subclass__(**options)
        if cls.__dictoffset__:  # a user's, whose constructor may set only the public attributes
            cls._checked = UNCHECKED  # type: ignore[misc]

    def __len__(self) -> int:
        return len(self.x)


def is_sound(rows: Rows) -> bool:
    """Whether each row has at least one objective and a violation, and they are all finite."""
    x, f, violation = rows.x, rows.f, rows.violation
    if not x.__class__ is f.__class__ is violation.__class__ is np.ndarray:  # a list was assigned
        x, f, violation = floats(x), floats(f), floats(violation)
        rows.x, rows.f, rows.violation = x, f, violation  # type: ignore[misc]
    read_only = not (f.flags.writeable or violation.flags.writeable)
    checked_x, checked_f, checked_violation = rows._checked
    if read_only and x is checked_x and f is checked_f and violation is checked_violation:
        return True
    shaped = x.ndim == f.ndim == 2 and f.shape[1] and x.shape[:1] == f.shape[:1] == violation.shape
    sound = all_finite(f, violation) if shaped else False
    rows._checked = (x, f, violation) if sound and read_only else UNCHECKED
    return sound


def checked_values(
    x: Floats, f: ArrayLike, g: ArrayLike | None, violation: ArrayLike | None
) -> tuple[Floats, Floats, Floats]:
    """Copies of f, g and violation, with a row for each of x. `g` gives a missing violation."""
    count = len(x) if x.ndim else 0
    f, g = floats(f), no_columns(count) if g is None else floats(g)
    if g.ndim != 2 or len(g) != count:
        raise ComponentError(f"g must have shape (N, c), not {g.shape}")
    violation = floats(np.maximum(g, 0).sum(axis=1) if violation is None else violation)
    if not (x.ndim == f.ndim == 2 and len(f) == count and violation.shape == (count,)):
        raise ComponentError(
            "a population needs x (N, n), f (N, m) and violation (N,), not "
            f"{x.shape}, {f.shape} and {violation.shape}"
        )
    return f, g, violation


def row_numbers(rows: ArrayLike | slice, count: int) -> Ints:
    """The argument of `take`, which is numbers, flags or a slice, as checked numbers."""
    if isinstance(rows, slice):
        return count_to(count)[rows]
    given = np.asarray(rows)
    if given.dtype == np.bool_ and given.shape == (count,):
        return given.nonzero()[0]
    at = ints(given)
    if at.ndim != 1 or not within(at, 0, count):
        raise ComponentError(f"rows must be a list of numbers in 0..{count - 1}, not {rows!r:.80}")
    return at


def check_names(changes: dict[str, Any], names: Sequence[str]) -> None:
    for name in changes:
        if name not in names:
            raise ComponentError(unknown("attribute", name, names))
