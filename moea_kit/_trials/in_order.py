"""For programs that tell values in order, with no points: the signs that the order is wrong."""

import warnings
from contextlib import suppress
from typing import Any

import numpy as np

from .._core.designs import Designs, records_of
from .._core.errors import InputError
from .._core.names import find, labels_of, listed
from .._core.numbers import as_numbers
from .._core.values import Floats
from .columns import MISSING, InMemory
from .rounding import by_column
from .table import TrialTable

CORRELATION = 0.95  # at least, of each variable with its echo
FEWEST = 4  # rows, whose correlation means anything
COARSEST = 0.1  # of a variable's range: the most by which an echo is rounded


def are_swapped(given: Any, second: Any, table: TrialTable) -> bool:
    """Whether `given` is some pending points and nothing else, and `second` could be objectives."""
    if second is None or getattr(second, "shape", (0, 2))[1:] in ((), (1,)):
        return False
    designs = table.designs
    with suppress(InputError, TypeError, ValueError), warnings.catch_warnings(action="ignore"):
        if (records := records_of(given, designs)) is None:
            x = as_numbers(given, "points")
        elif len(labels_of(records[0]) or ()) == len(designs.names):
            x = designs.to_rows(records)
        else:
            return False
        if x.shape[1:] == designs.lower.shape:
            return all((point := table.points().at(row)) and point.pending for row in x)
    return False


def refuse_if_shuffled(columns: InMemory, table: TrialTable) -> None:
    """Rows that have only some of their variables go in order, unless those are in another."""
    designs = table.designs
    if len(columns.cells[0]) != len(table.pending):
        return
    for (name, kind), at in zip(designs.kinds.items(), designs.columns, strict=True):
        rows, numbers = [], []
        with suppress(InputError):
            place = find([name], columns.header or [])[0]
            for row, cell in enumerate(() if place is None else columns.cells[place]):
                if cell is not MISSING:
                    with suppress(InputError):
                        numbers.append(np.ravel(kind._number(cell)))
                        rows.append(row)
        if rows:
            pending = table.pending_trials().x[:, at].reshape(len(table.pending), -1)
            if _is_shuffled(np.array(numbers, float), pending, rows):
                raise InputError(
                    f"the column {name!r} shows that the rows are not in the order of the pending "
                    f"points. To have them matched, give every row all of {listed(designs.names)}"
                )


class EchoCheck:
    """A function may return its inputs beside its outputs, but altered."""

    def __init__(self) -> None:
        self._has_heard_one = False

    def accept(self, x: Floats, pending: Floats, designs: Designs) -> bool:
        """Rows too few to show it are taken for an echo if there has been one before."""
        if x.shape != pending.shape or not np.isfinite(x).all():
            return False
        is_accepted = _is_an_echo(x, pending, designs) or (self._has_heard_one and len(x) < FEWEST)
        self._has_heard_one |= is_accepted
        return is_accepted


def _is_an_echo(x: Floats, pending: Floats, designs: Designs) -> bool:
    """Whether `x` is all the pending points in order, but coarsely rounded or in other units."""
    is_close = abs(x - pending) <= np.minimum(
        by_column(x), COARSEST * (designs.upper - designs.lower)
    )
    if is_close.all():
        return True
    varies = (np.ptp(pending, axis=0) > 0) & ~is_close.all(axis=0)
    if (
        len(x) < FEWEST
        or is_close.all(axis=1).mean() > 0.5
        or not np.ptp(x[:, varies], axis=0).all()
    ):
        return False
    pairs = zip(x.T[varies], pending.T[varies], strict=True)
    return bool(varies.any() and min(np.corrcoef(a, b)[0, 1] for a, b in pairs) >= CORRELATION)


def _is_shuffled(given: Floats, pending: Floats, rows: list[int]) -> bool:
    tolerances = by_column(given)
    if (abs(given - pending[rows]) <= tolerances).all():
        return False
    pairs = zip(given, tolerances, strict=True)
    return all((abs(row - pending) <= tolerance).all(axis=1).any() for row, tolerance in pairs)
