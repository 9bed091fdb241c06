"""From the arguments of `tell` to an event, or to an error after which nothing has changed."""

import warnings
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from .._core.errors import InputError, RunWarning
from .._core.names import listed
from .._evaluation.returns import read_batch
from .._evaluation.values import Values
from . import columns, in_order, measurements
from .events import Told
from .ledger import Ledger
from .matching import pending_numbers
from .measurements import Measurements
from .sheet import read_sheet

_SWAPPED = (
    "tell() takes the objectives first, and then any constraints, but its first argument is the "
    "points themselves. For tell(x, y), write tell(y, x=x). If the objectives do equal the "
    "variables, write tell(f, g, x=x)"
)
_ECHOED = (
    "the variables that came with the values are not those that were asked for, though they follow "
    "them. The values are taken in order, for the points that were asked for"
)


def read_told(
    objectives: Any, constraints: Any, x: Any, ledger: Ledger, is_logged: bool
) -> Measurements:
    designs, names = ledger.designs, ledger.objective_names
    if x is not None:
        return measurements.from_points(objectives, constraints, x, ledger)
    if objectives is None:
        raise InputError("the objectives must be an array of real numbers, not None")
    if isinstance(objectives, PathLike) or (isinstance(objectives, str) and _is_file(objectives)):
        return read_sheet(Path(objectives), constraints, ledger)
    if in_order.are_swapped(objectives, constraints, ledger.pending_x(), designs):
        if is_logged:  # the mistake would stay in the log
            raise InputError(_SWAPPED)
        warnings.warn(_SWAPPED, RunWarning, stacklevel=3)
    rows = columns.rows_in(objectives, names)
    if measurements.have_their_variables(rows, ledger):
        return measurements.from_rows(rows, measurements.beside(objectives, constraints), ledger)
    if rows:
        in_order.refuse_if_shuffled(rows, ledger.pending_x(), designs)
    if columns.are_column_names(constraints):
        return Measurements(measurements.values_of(rows, constraints, names, ledger))
    return Measurements(read_batch(objectives, constraints, names))


def event_of(rows: Measurements, ledger: Ledger, echoes: in_order.Echoes | None) -> Told:
    """With `echoes`, rows that match no points may still be for all the pending ones, in order."""
    numbers = list(ledger.pending)
    if rows.x is not None:
        try:
            numbers = pending_numbers(rows, ledger)
        except InputError:
            if not (echoes and echoes.accept(rows.x, ledger.pending_x(), ledger.designs)):
                raise
            warnings.warn(_ECHOED, RunWarning, stacklevel=3)
    values = _without_zero_violation(rows.values, ledger)
    try:
        values = ledger.checked(len(numbers), values)
    except InputError as error:
        raise InputError(f"{error}{_advice(values, len(numbers), ledger)}") from None
    return Told(numbers, np.array([ledger.pending[number] for number in numbers]), values)


def _advice(values: Values, count: int, ledger: Ledger) -> str:
    """For values of the wrong shape."""
    if values.f is not None and values.f.ndim == 2 and len(values.f) < count:
        return ". To tell only some points, name them: tell(y, x=x)"
    if values.g is not None and ledger.outcomes.constraints == 0:
        return ". The earlier values came with no constraints, so these need a new campaign"
    if values.g is None and ledger.constraint_names:
        return f". The earlier values came with {listed(ledger.constraint_names)}"
    return ""


def _without_zero_violation(values: Values, ledger: Ledger) -> Values:
    """A column `violation` of zeros says nothing in a campaign that has had no constraints."""
    if values.g is None or values.constraint_names != ("violation",):
        return values
    if ledger.outcomes.constraints == 0 and not (values.g > 0).any():
        return Values(values.f, None, values.extras)
    return values


def _is_file(text: str) -> bool:
    return bool(Path(text).suffix) or Path(text).is_file()
