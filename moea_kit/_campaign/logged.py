"""A campaign that is kept in a log, and rebuilt from it by replaying its events."""

import warnings
from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import numpy as np
from typing_extensions import override

from .._core.errors import EvaluationError, RunWarning
from .._core.values import Floats
from .._evaluation.log_outline import match_outline
from .campaign import Campaign
from .dispatcher import Dispatcher
from .events import Asked, Event, Request, Restart
from .log import CampaignLog
from .setup import Setup

SLOW_BATCHES = 10  # from one restart to the next, if steps are slow: opening replays no more


class _Diverged(Exception):
    """The search asks for other points than the log has."""


class LoggedCampaign(Campaign):
    """An event is written and then read back, as another process would read it.

    So there is one way to reach each state. The ledger takes every event. The search follows those
    since the last restart and, if it cannot, is warm-started from the ledger.
    """

    is_logged = True

    def __init__(self, setup: Setup, log: CampaignLog) -> None:
        super().__init__(setup)
        self._log = log
        self._unread: deque[tuple[int, Event]] = deque()  # with their lines
        self._is_following = True  # or else the next `ask` logs a restart

    @property
    def path(self) -> Path:
        return self._log.path

    def open(self, outline: dict[str, Any], has_seed: bool) -> None:
        """Begin the log, or go on from it. `outline` is the problem's."""
        log = self._log
        log.read_header()  # so that a run's log is refused without waiting for its lock
        with log.locked():
            if not log.header:
                log.read_header()
            if not log.header:
                log.begin({"problem": outline} | self.setup.settings(log.path.parent))
            match_outline(log, outline, ignored=("constrained",))
            self._unread.extend(log.read())
            if not has_seed:
                self.setup = self.setup._replace(seed=log.settings["seed"])
            self._read_log()

    @override
    @contextmanager
    def locked(self) -> Iterator[None]:
        with self._log.locked():
            self._read_log()
            yield

    @override
    def catch_up(self) -> None:
        if self._unread or self._log.has_grown():
            with self._log.locked():
                self._read_log()

    @override
    def ask(self, request: Request) -> Floats:
        is_logs_seed = self.setup.seed == self._log.settings["seed"]
        if not (self._is_following and is_logs_seed) or self._is_restart_due(request):
            self.record(Restart(self.setup.settings(self._log.path.parent)))
        try:
            x = self._hand_out(request)
            self.record(Asked(request, x))
        except BaseException:  # the search has moved on, and the log may not have
            self._stop_following()
            raise
        return x

    @override
    def record(self, event: Event) -> None:
        self._log.append(event, self.ledger.asked)
        self._read_log()

    @override
    def _copy_of(self, dispatcher: Dispatcher) -> Dispatcher:
        copy = super()._copy_of(dispatcher)
        self._is_following &= copy is not self._dispatcher
        return copy

    def _is_restart_due(self, request: Request) -> bool:
        dispatcher = self.dispatcher()
        needs_a_batch = dispatcher.unasked < (request.exactly or 1)
        is_slow = dispatcher.search.loop.has_slow_steps
        return is_slow and needs_a_batch and dispatcher.batches >= SLOW_BATCHES

    def _read_log(self) -> None:
        for line_and_event in self._log.read():
            self._unread.append(line_and_event)
        restarts = sum(isinstance(event, Restart) for _, event in self._unread)
        while self._unread:
            line, event = self._unread[0]
            if not self.ledger.accepts(event):
                raise self._log.damaged(line)
            if isinstance(event, Restart):
                self._dispatcher, self._is_following, restarts = None, True, restarts - 1
            elif restarts:
                self._stop_following()
            self._take_first_unread(event)

    def _take_first_unread(self, event: Event) -> None:
        """Whatever happens to the search, the ledger takes the event once."""
        dispatcher = None
        with self._or_stop_following():
            if self._is_following and not isinstance(event, Restart):
                if isinstance(event, Asked) and self.dispatcher().asked == self.ledger.asked:
                    self._ask_again(event)
                dispatcher = self._dispatcher_for(event)
        self._unread.popleft()
        self.ledger.take(event)
        with self._or_stop_following(), suppress(EvaluationError):  # others are sampled instead
            self._follow(event, dispatcher)

    def _ask_again(self, event: Asked) -> None:
        if not np.array_equal(self._hand_out(event.request), event.x):
            now = self.setup.settings(self._log.path.parent)
            changed = " and ".join(key for key in now if self._log.settings.get(key) != now[key])
            other = "another machine, repair, component or order of the variables"
            raise _Diverged(f"{changed} changed" if changed else other)

    @contextmanager
    def _or_stop_following(self) -> Iterator[None]:
        try:
            yield
        except BaseException as error:
            self._stop_following()
            if not isinstance(error, Exception):
                raise
            cause = str(error) if isinstance(error, _Diverged) else repr(error)
            warnings.warn(
                f"the replay of {self._log.path} diverged ({cause}); warm-starting from all its "
                "values instead. Pending points stay pending",
                RunWarning,
                stacklevel=2,
            )

    def _stop_following(self) -> None:
        self._dispatcher, self._is_following = None, False
