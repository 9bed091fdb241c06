"""A campaign: its ledger, and the search that follows it."""

from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from .._core.values import Floats
from .._result.result import Result
from .._search.initial import Initial
from .._search.search import Search
from .copying import deep_copy
from .dispatcher import Dispatcher
from .events import Added, Asked, Event, Request, Told
from .ledger import Ledger
from .rounding import stand_for_any
from .setup import Setup

FIRST_FEW = 8  # points of a sample, which show whether it has been drawn before


class Campaign:
    """Every call becomes an event. `ask` and `record` are for whoever is inside `turn`."""

    is_logged = False

    def __init__(self, setup: Setup) -> None:
        self.setup, self.ledger = setup, Ledger(setup.space, setup.constrained)
        self._dispatcher: Dispatcher | None = None  # None until the next warm start
        self._is_reseeded = self._is_a_runs = False
        self._failures_warned_of = 0

    @staticmethod
    def of_a_run(search: Search) -> "Campaign":
        """Around a search that `minimize` drives, for its callback."""
        campaign = Campaign(Setup(search.space, False, search.recipe, search.seed))
        campaign.ledger.outcomes, campaign._dispatcher = search.outcomes, Dispatcher(search)
        campaign._is_a_runs = True
        return campaign

    @property
    def dispatcher(self) -> Dispatcher:
        return self._dispatcher or self._warm_start(reseed=self.ledger.asked > 0)

    @contextmanager
    def turn(self) -> Iterator[None]:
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
        self._follow(event, dispatcher, self.ledger.take(event))
        if (
            dispatcher
            and dispatcher.search.started
            and self.ledger.outcomes.constraints is not None
        ):
            self.ledger.forget_old_points()

    def result(self) -> Result:
        """Values that the search has not had yet go to a copy of it, so looking changes nothing."""
        dispatcher = self.dispatcher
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
        search = dispatcher.search
        unchanging = [search.space, search.recipe, search.designs, search.coding, search.candidates]
        try:
            return deep_copy(dispatcher, shared=unchanging)
        except TypeError:
            return dispatcher

    def _hand_out(self, request: Request) -> Floats:
        x = self._from_dispatcher(request)
        is_untold = not (self._is_reseeded or self.ledger.evaluations or self._is_a_runs)
        if is_untold and self.ledger.given and self._repeats_given_rows(x):
            self._warm_start(reseed=True)
            x = self._from_dispatcher(request)
        return x

    def _from_dispatcher(self, request: Request) -> Floats:
        dispatcher, ledger = self.dispatcher, self.ledger
        candidates = dispatcher.search.candidates
        if request.exactly and self.setup.recipe.repeats != "allow" and not candidates.redraws:
            known = np.vstack([ledger.asked_x(), ledger.measured_x()])
            dispatcher.withdraw(known)
            candidates.avoid_repeats(np.vstack([known, *dispatcher.unasked_x()]))
        return dispatcher.ask(request)

    def _repeats_given_rows(self, x: Floats) -> bool:
        """Whether the user's rows came from this very seed, whose points would now come again."""
        search, ledger = self.dispatcher.search, self.ledger
        given = np.vstack([rows.x for rows in ledger.given])
        first = search.coding.decode(search.candidates.first_drawn)
        asked = x if search.started else x[:FIRST_FEW]
        return any(
            any(stand_for_any(rows, points, ledger.designs))
            for rows, points in ((given, first), (ledger.measured_x(), asked))
        )

    def _warm_start(self, reseed: bool) -> Dispatcher:
        """A new search, from all that the ledger has."""
        setup, ledger = self.setup, self.ledger
        rows, failed = ledger.starting_rows()
        search = Search(
            setup.space,
            setup.recipe,
            setup.seed,
            rows,
            setup.history,
            spent=ledger.evaluations - len(failed),
            budget=setup.planned,
            stream=ledger.asked + sum(len(each.x) for each in ledger.given) if reseed else 0,
            asked=np.vstack([ledger.pending_x(), failed]),
        )
        dispatcher = Dispatcher(search, ledger.asked)
        if not search.started:
            dispatcher.take_over(list(ledger.pending), len(failed))
        self._dispatcher, self._is_reseeded = dispatcher, reseed
        return dispatcher

    def _dispatcher_for(self, event: Event) -> Dispatcher | None:
        """None for rows that are added before the loop has begun, which are starting rows."""
        if not isinstance(event, Added) or self._is_a_runs:
            return self.dispatcher
        return self.dispatcher if self.ledger.asked and self.dispatcher.search.started else None

    def _follow(self, event: Event, dispatcher: Dispatcher | None, has_lost_rows: bool) -> None:
        """The ledger has just taken `event`."""
        if dispatcher is None or has_lost_rows:
            self._dispatcher = None
        elif isinstance(event, Told):
            dispatcher.tell(event.numbers, event.values)
        elif isinstance(event, Added):
            for rows in event.rows.parts():
                self._add(rows, dispatcher)

    def _add(self, rows: Initial, dispatcher: Dispatcher) -> None:
        if self.ledger.is_measured(rows):
            dispatcher.add_measured(dispatcher.search.start.members_of(rows), rows.x)
        else:
            dispatcher.add_unmeasured(rows.x)
