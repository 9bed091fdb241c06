"""What the rows of `tell` and `correct` do to the trials that they match."""

import warnings
from collections.abc import Iterable
from dataclasses import replace
from numbers import Real
from typing import Any, NamedTuple

import numpy as np

from .._core.errors import InputError, RunWarning
from .._core.values import Floats
from .adding import warn_of_replicates
from .events import Cancelled
from .matching import Matcher
from .state import Status, Trial
from .table import TrialTable
from .trials import NO_ID, Trials


class Change(NamedTuple):
    """A row gives its values, at `x`, to a trial. With no trial it is a further reading there."""

    row: int
    trial: Trial | None
    x: Floats


def told_changes(matcher: Matcher) -> list[Change]:
    """A row goes to a pending trial, or is passed over if a trial has had its values already.

    Any other is a replicate, but only if the rows have all the other readings of its point too.
    Otherwise it might as well be a correction.
    """
    changes, others, late = [], [], 0
    claimed: dict[int, Floats] = {}  # the point of each trial that a row is for, by its id
    for row in range(len(matcher.rows)):
        if matcher.told_elsewhere(row):  # as from the plan of an earlier log
            continue
        trials = matcher.candidates(row, prefers_pending=True)
        free = [trial for trial in trials if trial.id not in claimed]
        if trial := next((t for t in free if t.status is Status.PENDING), None):
            changes.append(Change(row, trial, matcher.settings(row, trial)))
            claimed[trial.id] = changes[-1].x
        elif trial := next((t for t in free if _is_told_again(matcher, row, t)), None):
            claimed[trial.id] = matcher.table.state().trial(trial.id).x
        else:
            others.append((row, [trial for trial in trials if trial.counts]))
    for row, trials in others:
        if not trials:
            reason = "is for a trial that was cancelled or moved. If it was made, give it to `add`"
            raise matcher.refusal(row, reason)
        if not all(matcher.fits(row, claimed.get(trial.id, trial.x)) for trial in trials):
            raise matcher.refusal(
                row,
                "has the trial_id of a trial that was made at other settings. If it is another "
                "experiment, give it to `add`; if those settings were a typo, to `correct`",
            )
        if not all(trial.id in claimed for trial in trials):
            raise matcher.refusal(
                row,
                "has been told already, with other values. Give a correction to `correct`, and a "
                "new measurement to `add`; if it is a pending point beside that one, give it more "
                "digits",
            )
        if matcher.rows.take([row]).usable()[0]:
            changes.append(Change(row, None, claimed[trials[0].id]))
            late += any(trial.status is Status.DONE for trial in trials)
    if late:
        warn_of_replicates(late)
    return changes


def _is_told_again(matcher: Matcher, row: int, trial: Trial) -> bool:
    return matcher.fits(row, trial.x) and matcher.has_values_of(row, trial)


def corrections(matcher: Matcher) -> list[Change]:
    """Each row must fit exactly one trial, unless it changes nothing and so is passed over.

    A row that has since been corrected or cancelled is passed over too. Alone, it is restored.
    """
    is_alone = len(matcher.rows) == 1
    if is_alone and (own := matcher.named(0)) and own.status is Status.CANCELLED:
        return [Change(0, own, matcher.settings(0, own))]
    claimed, others, pending, outdated = set(), [], [], []
    for row in range(len(matcher.rows)):
        trials = matcher.candidates(row, prefers_pending=False)
        free = (t for t in trials if t.id not in claimed and (t.counts or not is_alone))
        same = sorted((t for t in free if _says_nothing_new(matcher, row, t)), key=_is_outdated)
        if same:
            claimed.add(same[0].id)
            if same[0].status is Status.REPLACED:
                outdated.append(row)
        elif (matcher.named(row) or trials[0]).status is Status.PENDING:
            pending.append(row)
        else:
            others.append((row, [trial for trial in trials if trial.status is Status.DONE]))
    if pending and not others:
        raise matcher.refusal(pending[0], "is for a trial that is pending. Give it to `tell`")
    changes = []
    for row, done in sorted(others, key=lambda other: not _names_a_copy(matcher, other[0])):
        trial = _to_correct(matcher, row, done, [t for t in done if t.id not in claimed])
        claimed.add(trial.id)
        changes.append(Change(row, trial, matcher.settings(row, trial)))
    if pending:
        message = f"{len(pending)} of the rows are for pending trials, and are left for `tell`"
        warnings.warn(message, RunWarning, stacklevel=4)
    for row in outdated:
        message = "is as it was before a correction, which stands. To undo that, give the row alone"
        warnings.warn(f"{matcher.place(row)} {message}", RunWarning, stacklevel=4)
    return changes


def _is_outdated(trial: Trial) -> bool:
    return not trial.counts


def _names_a_copy(matcher: Matcher, row: int) -> bool:
    return (own := matcher.named(row)) is not None and own.is_copy


def _to_correct(matcher: Matcher, row: int, done: list[Trial], free: list[Trial]) -> Trial:
    """The one of the `free` trials, among those that are `done`, that the row is for."""
    own, ids = matcher.named(row), ", ".join(str(trial.id) for trial in free[:8])
    if not done or (own and own not in done):
        raise matcher.refusal(
            row, "is for a trial that was cancelled. To undo that, give it alone, with its trial_id"
        )
    if not free:
        raise matcher.refusal(row, "is for the same trial as another row")
    if len(free) > 1 and own not in free:
        raise matcher.refusal(row, f"fits several trials; give its trial_id, one of {ids}")
    if own and not own.is_copy and any(trial.is_copy for trial in free[1:]):
        raise matcher.refusal(
            row,
            f"may be any of the readings that were told under its trial_id, which are now trials "
            f"{ids}. Give the rows of all of them; if several change, take them from `trials()`",
        )
    if own and (other := matcher.other_trial_at(row, own)):
        reason = f"has the trial_id {own.id}, but the settings of trial {other.id}"
        raise matcher.refusal(row, f"{reason}. If it was made there, `cancel` it and `add` the row")
    return free[0]


def _says_nothing_new(matcher: Matcher, row: int, trial: Trial) -> bool:
    given, earlier = _extras(matcher.rows, row), _extras(trial.source, trial.row)
    is_there = (matcher.settings(row, trial) == trial.x).all()
    return bool(is_there and matcher.has_values_of(row, trial) and earlier | given == earlier)


def _extras(rows: Trials, row: int) -> dict[str, Any]:
    return (rows.extras and rows.extras[row]) or {}


def changed_rows(rows: Trials, changes: list[Change]) -> tuple[Trials, Trials]:
    """The new rows of the trials that were asked for, with their numbers, and of the others."""
    parts = []
    for is_asked in (True, False):
        own = [
            c for c in changes if is_asked == (c.trial is not None and c.trial.number is not None)
        ]
        part = rows.take([change.row for change in own])
        part.x = np.reshape([change.x for change in own], part.x.shape)
        extras = [
            (_extras(c.trial.source, c.trial.row) if c.trial else {}) | _extras(rows, c.row)
            for c in own
        ]
        part.extras, part.lines = [each or None for each in extras] if any(extras) else None, ()
        trials = [change.trial for change in own]
        part.numbers = [t.number for t in trials if t is not None and t.number is not None]
        part.ids = () if is_asked else [NO_ID if t is None else t.id for t in trials]
        parts.append(part)
    return parts[0], _as_added(parts[1])


def _as_added(rows: Trials) -> Trials:
    """A user's own rows have their `violation` stated, and may have no other constraint."""
    if not len(rows):
        return Trials(rows.x)
    if not rows.usable().all():
        raise InputError("a row that was added cannot be corrected to a failure; `cancel` it")
    rows = replace(rows, violation=rows.known_violation())
    if rows.constraint_names == ("violation",):
        return replace(rows, g=None, constraint_names=None)
    return rows


def cancellation(ids: Any, table: TrialTable) -> Cancelled:
    """Of the trials with these ids, or this id, that are not cancelled already."""
    given = list(ids) if isinstance(ids, Iterable) and not isinstance(ids, str) else [ids]
    if not all(isinstance(each, Real) and not isinstance(each, bool) for each in given):
        raise InputError(f"cancel takes the trial_id of each trial, as in [7, 9], not {ids!r:.80}")
    trials = dict.fromkeys(map(table.state().trial, given))
    return Cancelled([trial.id for trial in trials if trial.counts])
