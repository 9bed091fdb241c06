"""From the rows of `tell` or `correct` to an event, whose values have passed the checks."""

import warnings
from dataclasses import replace
from typing import Any

import numpy as np

from .._core.errors import InputError, RunWarning
from .._core.names import listed
from . import in_order
from .adding import check_measured
from .changes import changed_rows, corrections, told_changes
from .events import Corrected, Told
from .matching import Matcher
from .outputs import Outputs
from .table import TrialTable
from .trials import Trials

_ECHOED = (
    "the variables that came with the values are not those that were asked for, though they follow "
    "them. The values are taken in order, for the points that were asked for"
)


def told_event(
    rows: Trials, table: TrialTable, file: str, echoes: in_order.EchoCheck | None
) -> Told | Corrected | None:
    """None if the rows have nothing new. The values have passed the checks.

    With `echoes`, rows that match no points may still be for all the pending ones, in order.
    """
    if rows.x.shape[1] or rows.ids:
        rows = _shaped(rows, table)
        try:
            changes = told_changes(Matcher(rows, table, file))
        except InputError:
            if not (echoes and echoes.accept(rows.x, table.pending_trials().x, table.designs)):
                raise
            warnings.warn(_ECHOED, RunWarning, stacklevel=3)
        else:
            if not changes:
                return None
            event = _checked(*changed_rows(rows, changes), table)
            is_as_planned = all(c.trial and (c.x == c.trial.x).all() for c in changes)
            return Told(event.told) if is_as_planned else event
    pending = table.pending_trials()
    told = replace(rows, x=pending.x, numbers=pending.numbers, lines=(), ids=())
    return Told(_checked(told, Trials(pending.x[:0]), table).told)


def corrected_event(rows: Trials, table: TrialTable, file: str) -> Corrected | None:
    if not (rows.x.shape[1] or rows.ids):
        raise InputError("correct() needs each row's trial_id, or its variables")
    matcher = Matcher(rows := _shaped(rows, table), table, file)
    if (
        rows.f is not None
        and (is_partial := np.isnan(rows.f).any(axis=1) & rows.has_values()).any()
    ):
        raise matcher.refusal(int(is_partial.argmax()), "lacks some objectives; give all of them")
    if not (changes := corrections(matcher)):
        return None
    return _checked(*changed_rows(rows, changes), table)


def _shaped(rows: Trials, table: TrialTable) -> Trials:
    """With a point, a row of objectives and a row of any constraints for each row."""
    if not rows.x.shape[1]:
        rows = replace(rows, x=table.stacked(table.state().trial(each).x for each in rows.ids))
    f, g = rows.f, rows.g
    if g is not None and g.ndim == 1:
        g = g[:, None]
    if all(a is None or (a.ndim == 2 and len(a) == len(rows)) for a in (f, g)):
        return replace(rows, g=g)
    checked = _checked(rows, Trials(rows.x[:0]), table).told  # which refuses all but failures
    return replace(checked, lines=rows.lines, ids=rows.ids)


def _checked(told: Trials, added: Trials, table: TrialTable) -> Corrected:
    outputs = table.outputs
    is_violation = told.g is not None and told.constraint_names == ("violation",)
    if is_violation and outputs.constraints == 0 and not np.greater(told.g, 0).any():  # type: ignore[arg-type]
        told.g = told.constraint_names = None  # zeros say nothing where there are no constraints
    if outputs.constraints is None and told.g is None and told.extras:
        _check_for_unnamed_constraints(told, table)
    if added and not told:
        check_measured(added := outputs.with_constraints(added), outputs, "correct")
    try:
        event = table.checked(Corrected(told, added))
    except InputError as error:
        raise InputError(f"{error}{_advice(told, outputs)}") from None
    assert isinstance(event, Corrected)
    return event


def _check_for_unnamed_constraints(told: Trials, table: TrialTable) -> None:
    """Refuse other columns that have the sign of the `violation` in the user's own rows."""
    names = {name for extras in told.extras or () for name in extras or ()}
    for rows in table.added():
        if rows.violation is None or rows.g is not None or not rows.extras:
            continue
        pairs = list(zip(rows.extras, rows.violation, strict=True))
        for name in sorted(names):
            cells = [((extras or {}).get(name), violation) for extras, violation in pairs]
            if all(_may_add_to(violation, cell) for cell, violation in cells):
                raise InputError(
                    f"the earlier rows have a violation, and {name!r} looks like a constraint. "
                    f"Name the constraints, as in tell(rows, [{name!r}]), or give a `violation`"
                )


def _may_add_to(violation: float, cell: Any) -> bool:
    return type(cell) in (int, float) and (cell <= 0 or violation > 0)


def _advice(told: Trials, outputs: Outputs) -> str:
    """For values of the wrong shape."""
    if told.f is not None and told.f.ndim == 2 and len(told.f) < len(told):
        return ". To tell only some points, name them: tell(y, x=x)"
    if told.g is not None and outputs.constraints == 0:
        return (
            ". The earlier values came with no constraints, so these need a new campaign, which "
            "may have this one's log as `initial`"
        )
    if told.g is None and outputs.constraint_names:
        return f". The earlier values came with {listed(outputs.constraint_names)}"
    return ""
