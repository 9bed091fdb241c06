"""The one loop, as ask and tell."""

from __future__ import annotations

import copy
import pickle
import warnings
from collections.abc import Mapping
from os import PathLike
from pathlib import Path
from typing import Any

from .._campaign import telling
from .._campaign.adding import new_rows, read_added
from .._campaign.campaign import CallbackCampaign, Campaign
from .._campaign.copying import deep_copy, pickled
from .._campaign.events import Added, Request
from .._campaign.in_order import Echoes
from .._campaign.log import CampaignLog
from .._campaign.logged import LoggedCampaign
from .._campaign.setup import Setup
from .._campaign.sheet import write_plan
from .._core.errors import InputError, RunWarning
from .._core.outline import outline
from .._core.protocols import Problem
from .._core.settings import MAX_POPULATION, AtLeastOne, checked
from .._core.space import Space, bare_space, designs_of
from .._recipes.layers import RecipeLike
from .._recipes.problem import get_problem
from .._recipes.recipe import read_recipe
from .._result.result import Result
from .._search.initial import Initial, read_initial
from .._search.search import Search, seed_of


class Optimizer:
    """A run that you drive: `ask` for points, evaluate them however you like, and `tell`.

    Args:
        problem: as for `minimize`, or only its `Space`.
        recipe, seed, overrides, initial, history: as for `minimize`.
        budget: the evaluations that you plan, for a component with a schedule. It stops nothing.
        log: a file that has each call before the call returns. If it exists, the campaign goes on
            from it. Several processes may share it, and so does a copy of this object.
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
        setup = Setup(space, constrained, resolved, seed_of(seed), history, budget)
        rows = read_initial(initial, space)
        if log is None:
            campaign = Campaign(setup)
        else:
            campaign = LoggedCampaign(setup, CampaignLog(Path(log), designs_of(space)))
            campaign.open(outline(problem), has_seed=seed is not None)
        self._begin(campaign)
        with campaign.locked():
            self._add(rows, is_initial=True)
        campaign.dispatcher()  # now, so that a mistake in the recipe shows at once
        lack_violations = rows.f is not None and rows.has_values().all() and rows.violation is None
        self._refuses_constraints = log is None and bool(lack_violations)

    def _begin(self, campaign: Campaign) -> None:
        self._campaign = campaign
        self._shown = list(campaign.ledger.pending)  # the numbers that the user knows as pending
        self._untold: Request | None = None  # this object's last `ask`, until its next `tell`
        self._refuses_constraints, self._echoes = False, Echoes()

    @property
    def evaluations(self) -> int:
        """How many points have been told."""
        self._campaign.catch_up()
        return self._campaign.dispatcher().evaluations

    @property
    def generation(self) -> int:
        """How many whole generations of N children have been told."""
        self._campaign.catch_up()
        return self._campaign.dispatcher().generation

    @property
    def pending(self) -> Any:
        """The points that were asked for and not yet told, oldest first, or None."""
        self._campaign.catch_up()
        ledger = self._campaign.ledger
        if self._untold is None:
            self._shown = list(ledger.pending)
        return ledger.designs.from_rows(ledger.pending_x()) if ledger.pending else None

    def ask(self, limit: int | None = None, *, count: int | None = None) -> Any:
        """The next points: an array (k, n) or, for a space with `variables`, dictionaries.

        `count` gives exactly so many, whatever is pending. Otherwise you get the rest of the first
        population or of one batch, but at most `limit` points, and nothing may be pending.
        """
        request = Request(
            None if limit is None else checked("limit", limit, AtLeastOne),
            None if count is None else checked("count", count, AtLeastOne),
        )
        if None not in request:
            raise InputError(
                "give `limit` for at most so many points, or `count` for exactly so many"
            )
        if (request.exactly or 0) > MAX_POPULATION:
            raise InputError(f"count: {count:,} is past the limit of {MAX_POPULATION:,}")
        campaign = self._campaign
        with campaign.locked():
            if count is None and campaign.ledger.pending:
                raise InputError(
                    "ask() was called twice; tell() the values of the last points first (they are "
                    "in `pending`), with NaN for any that you cannot evaluate. ask(count=) gives "
                    "more points meanwhile"
                )
            x = campaign.ask(request)
        self._shown, self._untold = list(campaign.ledger.pending), request
        return campaign.ledger.designs.from_rows(x)

    def tell(self, objectives: Any, constraints: Any = None, *, x: Any = None) -> None:
        """Give the values of pending points. After a refusal, nothing has changed.

        Args:
            objectives: an array (k, m), a DataFrame, a list of rows or dictionaries, or a CSV file.
                NaN or None marks a failed evaluation. Rows that have their variables may be any of
                the pending points, in any order. Otherwise they are all of them, in order.
            constraints: values that must be <= 0, or the names of the columns that have them.
            x: the points, for rows that do not have their variables.
        """
        campaign, ledger = self._campaign, self._campaign.ledger
        with campaign.locked():
            rows = telling.read_told(objectives, constraints, x, ledger, campaign.is_logged)
            if rows.x is None:
                self._check_that_the_order_is_known()
            is_plain_loop = self._untold is not None and self._untold.exactly is None
            is_in_memory = not (rows.file or campaign.is_logged)
            may_echo = is_plain_loop and is_in_memory and x is None
            event = telling.event_of(rows, ledger, self._echoes if may_echo else None)
            if ledger.needs_reevaluation(event.values):
                self._object_to_rows_without_violation(event.values.g)
            self._shown, self._untold = sorted(set(self._shown) - set(event.numbers)), None
            campaign.record(event)

    def add(self, rows: Any) -> None:
        """Take rows that were not asked for, in any form that `initial` takes.

        Those that have no values are asked for next. They do not count as `evaluations`, and any
        that the campaign has already are passed over.
        """
        campaign = self._campaign
        with campaign.locked():
            self._add(read_added(rows, campaign.setup.space, campaign.ledger), is_initial=False)

    def write_plan(self, path: str | PathLike[str], *, overwrite: bool = False) -> None:
        """Write the pending points as a CSV file, with empty columns to fill in and `tell`.

        A file that is there already may hold measurements, so it takes `overwrite` to replace it.
        """
        if self.pending is None:
            raise InputError("no point is pending; call ask() first")
        campaign, file = self._campaign, Path(path)
        if isinstance(campaign, LoggedCampaign) and file.resolve() == campaign.path:
            raise InputError(f"{file} is the campaign's log; choose another name")
        if file.suffix.lower() in (".xlsx", ".xls", ".ods"):
            raise InputError(f"{file}: a plan is a CSV file, so end its name in .csv")
        if file.exists() and not overwrite:
            raise InputError(f"{file} exists; choose another name, or pass overwrite=True")
        ledger = campaign.ledger
        write_plan(file, ledger.pending_x(), ledger.designs, ledger.output_columns)

    def result(self) -> Result:
        """The run so far, with all that has been told or added. It can go on afterwards."""
        self._campaign.catch_up()
        return self._campaign.result()

    def __repr__(self) -> str:
        ledger = self._campaign.ledger
        return f"<Optimizer: {self.evaluations} evaluations, {len(ledger.pending)} pending>"

    def __copy__(self) -> Optimizer:
        """A shallow copy would share the search, and so be no copy."""
        return copy.deepcopy(self)

    def __deepcopy__(self, memo: dict[int, Any]) -> Optimizer:
        setup = self._campaign.setup
        options = designs_of(setup.space).kinds.values()  # they must stay the same objects
        new = Optimizer.__new__(type(self))
        shared = [setup.space, setup.recipe, setup.space._repair, *options]
        vars(new).update(deep_copy(vars(self), shared))
        return new

    def __getstate__(self) -> bytes:
        return pickled(vars(self))

    def __setstate__(self, state: bytes) -> None:
        vars(self).update(pickle.loads(state))

    def _add(self, rows: Initial, is_initial: bool) -> None:
        if len((rows := new_rows(rows, self._campaign.ledger, is_initial)).x):
            self._campaign.record(Added(rows))

    def _check_that_the_order_is_known(self) -> None:
        pending = list(self._campaign.ledger.pending)
        if not pending:
            raise InputError("tell() has nothing to take values for; call ask() first")
        if pending != self._shown:
            raise InputError(
                "another Optimizer has changed the pending points since this one last gave them, "
                "so say which points the values are for: tell(y, x=x)"
            )

    def _object_to_rows_without_violation(self, g: Any) -> None:
        """The first constraints have come. Only rows that are easily given again are refused."""
        if self._refuses_constraints:
            self._campaign.dispatcher().search.start.check_constraints(g)
        warnings.warn(
            "the problem has constraints, and earlier rows came without their violation, so they "
            "will be asked for. To avoid that, add() them again with it",
            RunWarning,
            stacklevel=3,
        )


def optimizer_of(search: Search) -> Optimizer:
    optimizer = Optimizer.__new__(Optimizer)
    optimizer._begin(CallbackCampaign(search))
    return optimizer
