"""From the arguments of `tell` to an event, or to an error after which nothing has changed."""

import warnings
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from .._core.errors import InputError, RunWarning
from .._evaluation.returns import read_batch
from .._evaluation.values import Values
from . import in_order, measurements
from .events import Told
from .ledger import Ledger
from .matching import pending_numbers
from .measurements import Measurements
from .sheet import read_sheet


def read_told(
    objectives: Any, constraints: Any, x: Any, ledger: Ledger, is_logged: bool
) -> Measurements:
    designs, names = ledger.designs, ledger.objective_names
    if objectives is None and x is None:
        raise InputError("the objectives must be an array of real numbers, not None")
    if x is not None:
        return measurements.from_arrays(objectives, constraints, x, designs, names)
    if isinstance(objectives, PathLike) or (isinstance(objectives, str) and _is_file(objectives)):
        return read_sheet(Path(objectives), constraints, designs, names)
    if constraints is not None and in_order.are_the_points(objectives, ledger.pending_x(), designs):
        if is_logged:  # the mistake would stay in the log for good
            raise InputError(in_order.SWAPPED)
        warnings.warn(in_order.SWAPPED, RunWarning, stacklevel=3)
    rows = measurements.rows_in(objectives, names)
    if measurements.have_their_variables(rows, designs):
        constraints = measurements.aligned_with(objectives, constraints)
        return measurements.from_rows(rows, constraints, designs, names)
    if rows:
        in_order.refuse_if_shuffled(rows, ledger.pending_x(), designs)
    return Measurements(read_batch(objectives, constraints, names))


def event_of(rows: Measurements, ledger: Ledger, may_be_an_echo: bool) -> Told:
    """`may_be_an_echo`: a function may have returned its inputs beside its outputs, but altered."""
    numbers = list(ledger.pending)
    if rows.x is not None:
        try:
            numbers = pending_numbers(rows, ledger)
        except InputError:
            if not (may_be_an_echo and in_order.is_an_echo(rows.x, ledger.pending_x())):
                raise
    elif rows.values.f is not None and 0 < len(np.atleast_2d(rows.values.f)) < len(numbers):
        try:
            ledger.checked(len(numbers), rows.values)
        except InputError as error:
            raise InputError(
                f"{error}. To tell only some points, name them: tell(y, x=x)"
            ) from None
    values = ledger.checked(len(numbers), _without_idle_violation(rows.values, ledger))
    return Told(numbers, np.array([ledger.pending[number] for number in numbers]), values)


def _without_idle_violation(values: Values, ledger: Ledger) -> Values:
    """A column `violation` of zeros says nothing in a campaign that has had no constraints."""
    if values.g is None or values.constraint_names != ("violation",):
        return values
    if ledger.outcomes.constraints == 0 and not (values.g > 0).any():
        return Values(values.f, None, values.extras)
    return values


def _is_file(text: str) -> bool:
    return bool(Path(text).suffix) or Path(text).is_file()
