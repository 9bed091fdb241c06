"""Doing the runs of a plan: in this process, on local cores or on a Dask cluster."""

import json
import pickle
import traceback
import uuid
from collections.abc import Callable, Generator, Iterable, Sequence
from contextlib import ExitStack, closing, suppress
from dataclasses import replace
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from .._core.errors import InputError
from .._core.jsonable import as_json
from .._core.values import Floats
from .._core.warned import recorded
from .._recipes.problem import as_problem
from .._result.result import Result
from .._result.trials import not_kept
from .._run.minimize import minimize
from .._trials.recheck import Mismatch, StoredPoint, first_mismatch, flat
from .._workers.calls import Caller
from .._workers.executors import ExecutorWorkers
from .._workers.pool import Pool
from .._workers.process import WorkerLost, WorkersFailed
from .._workers.transfer.receiving import Copy
from .._workers.transfer.sending import pickle_with_code
from .plan import Cell

CHECKPOINTS = 20

_warmed_up: set[str] = set()


class Run(NamedTuple):
    cell: Cell
    seed: int


class Outcome(NamedTuple):
    """A result, or the traceback of why there is none."""

    result: Result | None
    error: str = ""
    warnings: tuple[str, ...] = ()


class _Task(NamedTuple):
    """What a worker needs of a cell. It builds the problem afresh for each run."""

    recipe: Any  # a Recipe, which `minimize` takes although its public signature omits it
    source: Any
    settings: dict[str, Any]
    evaluations: int
    is_timed: bool


class _Answer(NamedTuple):
    value: Any
    warnings: tuple[str, ...]  # of what differs from the same call in the study's own process


class Runner:
    """Sends each run, with the code that it needs, to wherever runs are done."""

    def __init__(self, workers: int, scheduler: str | None, cleanup: ExitStack) -> None:
        self.pool = cleanup.enter_context(Pool(workers)) if workers > 1 else None
        self._scheduler, self._cleanup = scheduler, cleanup
        self._cluster: ExecutorWorkers | None = None
        self._pickled: dict[str, bytes] = {}
        self._work = uuid.uuid4().hex

    def prepare(self, cells: Iterable[Cell]) -> None:
        """Pickle the cells whose runs will be asked for next, if they must leave this process."""
        if self.pool or self._scheduler:
            self._pickled = {cell.digest: _pickled_task(cell) for cell in cells}

    def outcomes(self, runs: Sequence[Run]) -> Generator[tuple[Run, Outcome], None, None]:
        """Each run with its outcome, as they finish. With no runs, no scheduler is contacted."""
        with closing(self._answers(_perform, runs)) as answers:
            for run, answer in answers:
                if isinstance(answer, WorkerLost):
                    yield run, Outcome(None, answer.reason)
                else:
                    outcome = answer.value
                    yield run, outcome._replace(warnings=outcome.warnings + answer.warnings)

    def mismatch(self, cell: Cell, points: list[StoredPoint]) -> Mismatch | None:
        """Evaluate stored points again, where the cell's runs are done."""
        ((_, answer),) = self._answers(_recheck, [(cell, points)])
        if isinstance(answer, WorkerLost):
            return Mismatch(points[0], np.empty(0), is_noisy=False)
        mismatch: Mismatch | None = answer.value
        return mismatch

    def _answers(
        self, function: Callable[[_Task, Any], Any], jobs: Sequence[Any]
    ) -> Generator[tuple[Any, _Answer | WorkerLost], None, None]:
        """A job is a cell, and the second argument of `function`."""
        if not jobs:
            return
        workers = self._connected(self._scheduler) if self._scheduler else self.pool
        if workers is None:
            for job in jobs:
                yield job, _Answer(function(_task(job[0]), job[1]), ())
            return

        def call(job: tuple[Cell, Any]) -> tuple[Any, ...]:
            return _in_worker, function, self._pickled[job[0].digest], job[1], self._work

        try:
            for job, sent in workers.results(call, jobs):
                yield job, sent if isinstance(sent, WorkerLost) else pickle.loads(sent)
        except WorkersFailed as error:
            place = f" at {self._scheduler}" if self._scheduler else ""
            raise InputError(
                f"{error}{place}. No run is to blame, and the same command finishes the rest; "
                "check that every worker has this version of moea-kit"
            ) from error

    def _connected(self, address: str) -> ExecutorWorkers:
        if self._cluster is None:
            client = self._cleanup.enter_context(_dask_client(address))
            in_flight = max(256, 4 * sum(client.nthreads().values()))
            self._cluster = ExecutorWorkers(client.get_executor(pure=False), in_flight)
        return self._cluster


def _dask_client(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise InputError("a scheduler needs Dask: install moea-kit's `dask` extra") from None
    try:
        return Client(address, timeout=10, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot reach a Dask scheduler at {address}: {error}") from None


def _task(cell: Cell) -> _Task:
    return _Task(
        cell.recipe, cell.problem.source, cell.problem.settings, cell.evaluations, cell.is_timed
    )


def _pickled_task(cell: Cell) -> bytes:
    try:
        return pickle_with_code(_task(cell))
    except Warning:  # the user has made it an error
        raise
    except Exception as error:
        raise InputError(
            f"{cell.variant} on {cell.problem.name} cannot be sent to other processes "
            f"({error}); use one job, or open such resources inside a function"
        ) from error


def _in_worker(
    function: Callable[[_Task, Any], Any], pickled: bytes, argument: Any, work: str
) -> bytes:
    """Every run starts from its own copy of the user's modules."""
    copy = Copy(pickled, work)
    try:
        with copy.active():
            value = function(copy.value, argument)
            said = [*copy.new_noise_warnings(), *copy.new_warnings()]
            return copy.pickled_for_sender(_Answer(value, tuple(said)))
    finally:
        copy.close()


def _perform(task: _Task, seed: int) -> Outcome:
    recipe, source, settings, budget, is_timed = task
    try:
        if is_timed:
            _warm_up(task)
        problem = as_problem(source, settings)
        generations = (budget - max(recipe.population, recipe.first_points)) // recipe.population
        every = max(generations // CHECKPOINTS, 1)
        with recorded() as messages:
            result = minimize(problem, recipe, seed=seed, evaluations=budget, history=every)
    except (Exception, SystemExit):
        return Outcome(None, traceback.format_exc())
    if result.stop_reason == "interrupted":
        raise KeyboardInterrupt
    return Outcome(replace(result, _trials=not_kept), warnings=tuple(messages))


def _warm_up(task: _Task) -> None:
    """Two generations, once in each process, so that no run is charged for loading or compiling."""
    recipe = task.recipe
    key = json.dumps(as_json([recipe.to_dict(), task.source, task.settings]))
    if key not in _warmed_up:
        _warmed_up.add(key)
        budget = min(recipe.first_points + 2 * recipe.population, task.evaluations)
        with recorded(), suppress(Exception):  # the run itself will say what is wrong
            minimize(as_problem(task.source, task.settings), recipe, seed=0, evaluations=budget)


def _recheck(task: _Task, points: list[StoredPoint]) -> Mismatch | None:
    """All on one copy of the problem, or seeded noise would repeat itself."""
    caller = cache(lambda: Caller(as_problem(task.source, task.settings)))

    def evaluate(x: Floats) -> Floats:
        try:
            return flat(caller().values(x[None]))
        except (Exception, SystemExit):
            return np.empty(0)

    with recorded():  # the runs have passed on its warnings
        return first_mismatch(evaluate, points)
