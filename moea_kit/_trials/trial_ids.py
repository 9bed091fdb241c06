"""The column `trial_id` of a user's rows, which a program may also use for numbers of its own."""

from dataclasses import replace

import numpy as np

from .._core.designs import dictionaries
from .._core.errors import InputError
from .._core.names import find
from .._core.space import Space
from .._files.tables import Table
from .._result.trials import ID
from .columns import MISSING, InMemory
from .labelled import ids_in
from .matching import Matcher
from .state import Status, Trial
from .table import TrialTable
from .trials import NO_ID, Trials


def with_planned_settings(columns: InMemory, table: TrialTable) -> InMemory:
    """Rows that all name a trial have that trial's setting for each variable that they lack."""
    if not (ids := ids_in(columns)) or table.forgotten:
        return columns
    known = table.state().by_id
    if not all(each in known for each in ids):
        return columns
    designs, header, cells = table.designs, list(columns.header or ()), list(columns.cells)
    planned = dictionaries(designs.kinds, np.array([known[each].x for each in ids]))
    for name, place in zip(designs.names, find(designs.names, header), strict=True):
        if place is None:
            header, cells, place = [*header, name], [*cells, [MISSING] * len(ids)], len(header)
        pairs = zip(cells[place], planned, strict=True)
        cells[place] = [design[name] if cell is MISSING else cell for cell, design in pairs]
    return replace(columns, header=header, cells=cells, places=list(range(len(header))))


def has_only_ids(columns: Table, space: Space) -> bool:
    """Whether it has the trials' ids, and none of their variables."""
    has_variables = any(k is not None for k in find(space.variable_names, columns.header or []))
    return columns.named([ID]) is not None and not has_variables


def with_known_ids(rows: Trials, table: TrialTable, file: str) -> Trials:
    """Without their ids, if those are the user's own numbering of the rows."""
    known = {} if table.forgotten else table.state().by_id
    unknown = [each for each in rows.ids if each != NO_ID and each not in known]
    wrong = f"no trial has the {ID} {unknown[0]}" if unknown else f"a row has no {ID}"
    if not rows.x.shape[1]:
        if not (unknown or NO_ID in rows.ids):
            return rows
        are_consecutive = list(rows.ids) == list(
            range(rows.ids[0], rows.ids[0] + len(table.pending))
        )
        if not (are_consecutive or len(unknown) == len(rows.ids) == len(table.pending)):
            raise InputError(f"{wrong}. Nothing has changed")
        return replace(rows, ids=())
    by_settings = Matcher(Trials(rows.x, lines=rows.lines), table, file)
    if unknown:
        try:
            for row in range(len(rows)):
                by_settings.candidates(row, prefers_pending=True)
        except InputError as error:
            raise InputError(f"{wrong}. Going by the settings instead, {error}") from None
    elif not _are_other_pending_points(by_settings, [known.get(each) for each in rows.ids]):
        return rows
    return replace(rows, ids=())


def _are_other_pending_points(by_settings: Matcher, named: list[Trial | None]) -> bool:
    """Whether each row has the settings of a pending point, but not of the trial it names."""
    for row, trial in enumerate(named):
        try:
            if trial is None or by_settings.fits(row, trial.x):
                return False
            found = by_settings.candidates(row, prefers_pending=True)
        except InputError:
            return False
        if not any(each.status is Status.PENDING for each in found):
            return False
    return True
