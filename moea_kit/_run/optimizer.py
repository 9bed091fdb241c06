"""The one loop, as ask and tell."""

from __future__ import annotations

import copy
import pickle
from collections.abc import Iterable, Mapping
from os import PathLike
from pathlib import Path
from typing import Any

from .._core.designs import dictionaries
from .._core.errors import InputError
from .._core.names import numbered
from .._core.protocols import Problem
from .._core.settings import MAX_POPULATION, AtLeastOne, checked
from .._core.space import Space, bare_space, designs_of
from .._core.variables import as_cell
from .._files.table_writing import write_table
from .._recipes.layers import RecipeLike
from .._recipes.problem import get_problem
from .._recipes.recipe import read_recipe
from .._result.result import Result
from .._result.trials import ID, trial_records
from .._search.setup import MAX_VALUES, Budget, Setup, seed_of
from .._trials import telling
from .._trials.changes import cancellation
from .._trials.events import Told
from .._trials.in_order import EchoCheck
from .._trials.log import Log
from .._trials.reading import read_rows
from .._trials.told_events import corrected_event, told_event
from .._trials.trial_ids import with_known_ids
from .copying import deep_copy, pickled
from .resume import open_campaign
from .run import Run


class Optimizer:
    """A run that you drive: `ask` for points, evaluate them however you like, and `tell`.

    Args:
        problem: as for `minimize`, or only its `Space`.
        recipe, seed, overrides, initial, history: as for `minimize`.
        budget: the evaluations that you plan, for a component with a schedule. It stops nothing.
        log: a file that has each call before the call returns. If it exists, the campaign goes on
            from it, even if `minimize` began it. Several processes may share it, and so does a copy
            of this object.
    """

    def __init__(
        self,
        problem: Problem | Space | str,
        recipe: RecipeLike = "auto",
        *,
        seed: int | None = None,
        overrides: Mapping[str, Any] | None = None,
        initial: Any = None,
        history: bool | int = False,
        budget: int | None = None,
        log: str | PathLike[str] | None = None,
    ) -> None:
        problem = get_problem(problem) if isinstance(problem, str) else problem
        budget = None if budget is None else checked("budget", budget, AtLeastOne)
        space, constrained = bare_space(problem), bool(getattr(problem, "constrained", False))
        resolved = read_recipe(recipe, overrides, space)
        planned = Budget(evaluations=budget or resolved.default_evaluations)
        setup, rows = Setup(resolved, seed_of(seed), planned, history), read_rows(initial, space)
        run = Run(
            space, constrained, setup, None if log is None else Log(Path(log), designs_of(space))
        )
        if run.log is not None:
            open_campaign(run, problem, has_seed=seed is not None, budget=budget)
        if run.has_new(rows):  # otherwise it needs no lock, nor a folder that it may write in
            with run.call():
                run.add(rows, is_initial=True)
        _ = run.search  # now, so that a mistake in the recipe shows at once
        self._begin(run)

    def _begin(self, run: Run) -> None:
        self._run, self._echoes = run, EchoCheck()
        self._is_plain_loop: bool | None = None  # until the next `tell`: had `ask` no count?
        self._note_shown()

    @property
    def evaluations(self) -> int:
        """How many points have been told."""
        self._run.catch_up()
        return self._run.table.evaluations

    @property
    def generation(self) -> int:
        """How many whole generations of N children have been told."""
        self._run.catch_up()
        return self._run.search.generation

    @property
    def pending(self) -> Any:
        """The points that were asked for and not yet told, oldest first, or None."""
        self._run.catch_up()
        table = self._run.table
        if self._is_plain_loop is None:
            self._note_shown()
        return table.designs.from_rows(table.pending_trials().x) if table.pending else None

    def ask(self, limit: int | None = None, *, count: int | None = None) -> Any:
        """The next points: an array (k, n) or, for a space with `variables`, dictionaries.

        `count` gives exactly so many, whatever is pending. Otherwise you get the rest of the first
        population or of one batch, but at most `limit` points, and nothing may be pending.
        """
        limit = None if limit is None else checked("limit", limit, AtLeastOne)
        count = None if count is None else checked("count", count, AtLeastOne)
        if limit and count:
            raise InputError(
                "give `limit` for at most so many points, or `count` for exactly so many"
            )
        run = self._run
        most = min(MAX_POPULATION, MAX_VALUES // len(run.table.space.lower))
        if (count or 0) > most:
            raise InputError(f"count: {count:,} is past the limit of {most:,} for this problem")
        with run.call():
            if count is None and run.table.pending:
                raise InputError(
                    "ask() was called twice; tell() the values of the last points first (they are "
                    "in `pending`), with NaN for any that you cannot evaluate. ask(count=) gives "
                    "more points meanwhile"
                )
            run.restart_if_due(count)
            trials = run.ask(limit, count)
        self._note_shown()
        self._is_plain_loop = count is None
        return run.table.designs.from_rows(trials.x)

    def tell(self, objectives: Any, constraints: Any = None, *, x: Any = None) -> None:
        """Give the values of pending points. After a refusal, nothing has changed.

        Args:
            objectives: an array (k, m), a DataFrame, a list of rows or dictionaries, or a CSV file.
                NaN or None marks a failed evaluation. Rows that have their `trial_id` or their
                variables may be any of the pending points, in any order. Otherwise they are all of
                them, in order. A row with a `trial_id` gives that trial the settings that it has.
                Rows that were told before are passed over.
            constraints: values that must be <= 0, or the names of the columns that have them.
            x: the points, for rows that do not have their variables.
        """
        run, file = self._run, "" if x is not None else telling.file_in(objectives)
        with run.call():
            table, is_logged = run.table, run.log is not None
            rows = telling.read_told(objectives, constraints, x, table, is_logged)
            rows = with_known_ids(rows, table, file) if rows.ids else rows
            if not (rows.x.shape[1] or rows.ids):
                self._check_that_the_order_is_known()
            may_echo = self._is_plain_loop and x is None and not (file or is_logged)
            event = told_event(rows, table, file, self._echoes if may_echo else None)
            if event is None:
                return
            trials = event.trials if isinstance(event, Told) else event.told
            before = table.evaluations
            try:
                if isinstance(event, Told):
                    run.tell(trials)
                else:
                    run.revise(event)
            except Exception:
                if not is_logged or table.evaluations == before:
                    raise
                run.catch_up()  # the values are safe; the replay warns of what was raised
            finally:
                if table.evaluations > before:
                    self._note_no_longer_pending(trials.numbers)
                    self._is_plain_loop = None

    def add(self, rows: Any) -> None:
        """Take rows that were not asked for, in any form that `initial` takes.

        Those that have no values are asked for next. They do not count as `evaluations`, and any
        that the campaign has already are passed over.
        """
        with self._run.call():
            self._run.add(read_rows(rows, self._run.table.space, "add"))

    def correct(self, rows: Any, constraints: Any = None, *, x: Any = None) -> None:
        """Give other values to trials that were told or added. The arguments are as for `tell`.

        A row with a `trial_id` may change the settings too. Unchanged rows are passed over.
        """
        run, file = self._run, "" if x is not None else telling.file_in(rows)
        with run.call():
            run.table.check_that_ids_are_known()
            given = telling.read_told(
                rows, constraints, x, run.table, is_logged=True, half_filled_wait=False
            )
            if (event := corrected_event(given, run.table, file)) is not None:
                run.revise(event)

    def cancel(self, trial_ids: int | Iterable[int]) -> None:
        """Take back trials that were never made, or whose values are not to count.

        They are no failures, so the search does not avoid their surroundings.
        """
        run = self._run
        with run.call():
            run.table.check_that_ids_are_known()
            if (event := cancellation(trial_ids, run.table)).ids:
                numbers = (run.table.state().trial(each).number for each in event.ids)
                pending = [number for number in numbers if number in run.table.pending]
                run.revise(event)
                self._note_no_longer_pending(pending)

    def write_plan(self, path: str | PathLike[str], *, overwrite: bool = False) -> None:
        """Write the pending points as a CSV file, with empty columns to fill in and `tell`.

        Its last column is `trial_id`. A file that is there already may hold measurements, so it
        takes `overwrite` to replace it.
        """
        if self.pending is None:
            raise InputError("no point is pending; call ask() first")
        log, table, file = self._run.log, self._run.table, Path(path)
        if log is not None and file.resolve() == log.journal.path:
            raise InputError(f"{file} is the campaign's log; choose another name")
        if file.suffix.lower() in (".xlsx", ".xls", ".ods"):
            raise InputError(f"{file}: a plan is a CSV file, so end its name in .csv")
        if file.exists() and not overwrite:
            raise InputError(f"{file} exists; choose another name, or pass overwrite=True")
        outputs = [*(table.outputs.names or numbered("f", 2)), *table.outputs.constraint_columns]
        points = dictionaries(table.designs.kinds, table.pending_trials().x, as_cell)
        ids = [table.state().by_number[number].id for number in table.pending]
        rows = ([*p.values(), *[None] * len(outputs), k] for p, k in zip(points, ids, strict=True))
        write_table(file, [*table.designs.names, *outputs, ID], rows)

    def trials(self) -> list[dict[str, Any]]:
        """A dictionary for each point that was asked for, or added with values, as `Result` has."""
        self._run.catch_up()
        table, outputs = self._run.table, self._run.table.outputs
        names = outputs.names, outputs.constraint_names or ()
        return trial_records(table.columns()(), table.designs.kinds, *names)

    def result(self) -> Result:
        """The run so far, with all that has been told or added. It can go on afterwards."""
        self._run.catch_up()
        return self._run.result()

    def __repr__(self) -> str:
        return (
            f"<Optimizer: {self.evaluations} evaluations, {len(self._run.table.pending)} pending>"
        )

    def __copy__(self) -> Optimizer:
        """A shallow copy would share the search, and so be no copy."""
        return copy.deepcopy(self)

    def __deepcopy__(self, memo: dict[int, Any]) -> Optimizer:
        space = self._run.table.space
        options = designs_of(space).kinds.values()  # they must stay the same objects
        new = Optimizer.__new__(type(self))
        shared = [space, self._run.setup.recipe, space._repair, space._allowed, *options]
        vars(new).update(deep_copy(vars(self), shared))
        return new

    def __getstate__(self) -> bytes:
        return pickled(vars(self))

    def __setstate__(self, state: bytes) -> None:
        vars(self).update(pickle.loads(state))

    def _note_shown(self) -> None:
        """The user knows of so many pending points, whose numbers are all below the second."""
        self._shown, self._shown_below = len(self._run.table.pending), self._run.table.asked

    def _note_no_longer_pending(self, numbers: Iterable[Any]) -> None:
        self._shown -= sum(number < self._shown_below for number in numbers)

    def _check_that_the_order_is_known(self) -> None:
        if not (pending := self._run.table.pending):
            raise InputError("tell() has nothing to take values for; call ask() first")
        if len(pending) != self._shown or max(pending) >= self._shown_below:
            raise InputError(
                "another Optimizer has changed the pending points since this one last gave them, "
                "so say which points the values are for: tell(y, x=x)"
            )


def optimizer_of(run: Run) -> Optimizer:
    """For the callback of `minimize`."""
    optimizer = Optimizer.__new__(Optimizer)
    optimizer._begin(run)
    return optimizer
