"""A campaign: its ledger, and the search that follows it."""

from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np
from typing_extensions import override

from .._core.errors import InputError
from .._core.values import Floats
from .._result.result import Result
from .._search.search import Search
from .copying import deep_copy
from .dispatcher import Dispatcher
from .events import Added, Asked, Event, Request, Told
from .ledger import Ledger
from .setup import Setup
from .warm_start import repeats_given_rows, warm_started


class Campaign:
    """Every call becomes an event. `ask` and `record` are for whoever is inside `locked`."""

    is_logged = False

    def __init__(self, setup: Setup) -> None:
        self.setup, self.ledger = setup, Ledger(setup.space, setup.constrained)
        self._dispatcher: Dispatcher | None = None  # None if a warm start is due
        self._is_reseeded = False
        self._failures_warned_of = 0

    def dispatcher(self) -> Dispatcher:
        """The present one, after any warm start that is due."""
        return self._dispatcher or self._warm_start(reseed=self.ledger.asked > 0)

    @contextmanager
    def locked(self) -> Iterator[None]:
        """Meanwhile nobody else changes the campaign."""
        yield

    def catch_up(self) -> None:
        """Learn what others have done."""

    def ask(self, request: Request) -> Floats:
        x = self._hand_out(request)
        self.ledger.take(Asked(request, x))
        return x

    def record(self, event: Event) -> None:
        dispatcher = self._dispatcher_for(event)
        self.ledger.take(event)
        self._follow(event, dispatcher)
        if (
            dispatcher
            and dispatcher.search.started
            and self.ledger.outcomes.constraints is not None
        ):
            self.ledger.forget_old_points()

    def result(self) -> Result:
        """Values that the search has not had yet go to a copy of it, so looking changes nothing."""
        dispatcher = self.dispatcher()
        if dispatcher.holds_values:
            dispatcher = self._copy_of(dispatcher)
            dispatcher.pass_on()
        search = dispatcher.search
        if not search.started and sum(map(len, search.start.known)) >= search.recipe.first_points:
            search = self._copy_of(dispatcher).search
            search.begin()
        search.failures_warned_of = max(search.failures_warned_of, self._failures_warned_of)
        self._failures_warned_of = search.failures
        search.warn_of_failures()
        return search.result("running")

    def _copy_of(self, dispatcher: Dispatcher) -> Dispatcher:
        """Or itself, if a user's component holds something like a lock or an open file."""
        try:
            return deep_copy(dispatcher, shared=dispatcher.search.unchanging())
        except Exception:
            return dispatcher

    def _hand_out(self, request: Request) -> Floats:
        x, ledger = self._from_dispatcher(request), self.ledger
        is_cold = not self._is_reseeded and not ledger.evaluations
        if is_cold and ledger.given and repeats_given_rows(x, self.dispatcher().search, ledger):
            self._warm_start(reseed=True)
            x = self._from_dispatcher(request)
        return x

    def _from_dispatcher(self, request: Request) -> Floats:
        dispatcher, ledger = self.dispatcher(), self.ledger
        candidates = dispatcher.search.candidates
        if request.exactly and self.setup.recipe.repeats != "allow" and not candidates.redraws:
            known = np.vstack([ledger.asked_x(), ledger.measured_x()])
            dispatcher.withdraw(known)
            candidates.avoid_repeats(np.vstack([known, *dispatcher.unasked_x()]))
        return dispatcher.ask(request)

    def _warm_start(self, reseed: bool) -> Dispatcher:
        self._dispatcher, self._is_reseeded = warm_started(self.setup, self.ledger, reseed), reseed
        return self._dispatcher

    def _dispatcher_for(self, event: Event) -> Dispatcher | None:
        """None if the search must be warm-started, once the ledger has taken the event."""
        if isinstance(event, Told) and self.ledger.needs_reevaluation(event.values):
            return None
        if isinstance(event, Added) and not (
            self.ledger.asked and self.dispatcher().search.started
        ):
            return None  # they are starting rows
        return self.dispatcher()

    def _follow(self, event: Event, dispatcher: Dispatcher | None) -> None:
        if dispatcher is None:
            self._dispatcher = None
        elif isinstance(event, Told):
            dispatcher.tell(event.numbers, event.values)
        elif isinstance(event, Added):
            for rows in event.rows.parts():
                if self.ledger.is_measured(rows):
                    dispatcher.add_measured(dispatcher.search.start.members_of(rows), rows.x)
                else:
                    dispatcher.add_unmeasured(rows.x)


class CallbackCampaign(Campaign):
    """Around the search of `minimize`, for one call of its callback. It is never warm-started."""

    def __init__(self, search: Search) -> None:
        super().__init__(Setup(search.space, False, search.recipe, search.seed))
        self.ledger.outcomes, self._dispatcher = search.outcomes, Dispatcher(search)
        self._is_reseeded = True

    @override
    def _dispatcher_for(self, event: Event) -> Dispatcher:
        if isinstance(event, Added) and not event.rows.has_values().all():
            raise InputError("add: in a callback, rows need their values")
        return self.dispatcher()
