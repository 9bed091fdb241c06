"""What members and children have in common: rows of variables, with their values."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..errors import ComponentError, unknown
from .arrays import Data, Floats, Ints, count_to, floats, ints, no_columns
from .kernels import all_finite, within

EXTRAS = "extras"  # the entry of `data` that holds a problem's other outputs
_UNCHECKED: Any = (None, None, None)


class Rows:
    """The base of `Population` and `Offspring`.

    Values are checked once. `_checked` holds the read-only x, f and violation that passed, or that
    were made from arrays that had. Any that a user assigns in their place are checked anew.
    """

    x: Floats
    f: Floats
    g: Floats
    violation: Floats
    data: Data
    _checked: tuple[Floats, Floats, Floats] = _UNCHECKED

    def __len__(self) -> int:
        return len(self.x)

    def __getstate__(self) -> Any:
        """A deep copy's arrays are writable, so it counts as unchecked."""
        state: Any = super().__getstate__()
        attributes, slots = state
        return (attributes or {}) | {"_checked": _UNCHECKED}, slots


def is_valid(rows: Rows) -> bool:
    """Whether each row has at least one objective and a violation, and they are all finite."""
    x, f, violation = rows._checked
    if x is rows.x and f is rows.f and violation is rows.violation:
        return True
    x, f, violation = rows.x, rows.f, rows.violation
    if not type(x) is type(f) is type(violation) is np.ndarray:  # a list was assigned
        x, f, violation = rows.x, rows.f, rows.violation = floats(x), floats(f), floats(violation)
    shaped = x.ndim == f.ndim == 2 and f.shape[1] and x.shape[:1] == f.shape[:1] == violation.shape
    if f.flags.writeable or violation.flags.writeable:
        return bool(shaped and all_finite(f, violation))
    return bool(shaped) and is_finite(rows)


def is_finite(rows: Rows) -> bool:
    """`is_valid`, for rows whose arrays are known to be read-only and of the right shapes."""
    finite = all_finite(rows.f, rows.violation)
    if finite:
        rows._checked = rows.x, rows.f, rows.violation
    return finite


def violation_of(g: Floats) -> Floats:
    """The sum of each row's positive constraints. 0 means feasible."""
    violation: Floats = np.maximum(g, 0).sum(axis=1)
    return violation


def checked_values(
    x: Floats, f: ArrayLike, g: ArrayLike | None, violation: ArrayLike | None
) -> tuple[Floats, Floats, Floats]:
    """Copies of f, g and violation, with a row for each of x. `g` gives a missing violation."""
    count = len(x) if x.ndim else 0
    f, g = floats(f), no_columns(count) if g is None else floats(g)
    if g.ndim != 2 or len(g) != count:
        raise ComponentError(f"g must have shape (N, c), not {g.shape}")
    violation = floats(violation_of(g) if violation is None else violation)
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
