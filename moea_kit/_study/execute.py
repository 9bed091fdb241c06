"""Doing the runs of a plan: in this process, on local cores or on a Dask cluster."""

import traceback
import warnings
from collections.abc import Generator, Iterable, Sequence
from contextlib import ExitStack
from typing import Any, NamedTuple

from .._core.errors import InputError, RunWarning
from .._evaluation.executors import ExecutorWorkers
from .._evaluation.pickling import OtherBuild, pickle_with_code, unpickle
from .._evaluation.pool import Pool, WorkerLost, WorkersFailed
from .._recipes.problem import as_problem
from .._result.result import Result
from .._run.minimize import minimize
from .plan import Cell

CHECKPOINTS = 20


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


class Runner:
    """Sends each run, with the code that it needs, to wherever runs are done."""

    def __init__(self, workers: int, scheduler: str | None, cleanup: ExitStack) -> None:
        self.pool = cleanup.enter_context(Pool(workers)) if workers > 1 else None
        self._scheduler, self._cleanup = scheduler, cleanup
        self._cluster: ExecutorWorkers | None = None
        self._pickled: dict[str, bytes] = {}

    def prepare(self, cells: Iterable[Cell]) -> None:
        """Pickle the cells whose runs will be asked for next, if they must leave this process."""
        if self.pool or self._scheduler:
            self._pickled = {cell.key: _pickled_task(cell) for cell in cells}

    def outcomes(self, runs: Sequence[Run]) -> Generator[tuple[Run, Outcome], None, None]:
        """Each run with its outcome, as they finish. With no runs, no scheduler is contacted."""
        if not runs:
            return
        workers = self._connected(self._scheduler) if self._scheduler else self.pool
        if workers is None:
            for run in runs:
                yield run, _perform(_task(run.cell), run.seed)
            return
        try:
            for run, outcome in workers.results(self._call, runs):
                if isinstance(outcome, WorkerLost):
                    outcome = Outcome(None, outcome.reason)
                yield run, outcome
        except WorkersFailed as error:
            place = f" at {self._scheduler}" if self._scheduler else ""
            raise InputError(
                f"{error}{place}. No run is to blame, and the same command finishes the rest; "
                "check that every worker has this version of moea-kit"
            ) from error

    def _call(self, run: Run) -> tuple[Any, ...]:
        """The function that a worker calls for `run`, and its arguments."""
        return _perform, self._pickled[run.cell.key], run.seed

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
    return _Task(cell.recipe, cell.problem.source, cell.problem.settings, cell.evaluations)


def _pickled_task(cell: Cell) -> bytes:
    try:
        return pickle_with_code(_task(cell))
    except Exception as error:
        raise InputError(
            f"{cell.variant} on {cell.problem.name} cannot be sent to other processes "
            f"({error}); use one job, or open such resources inside a function"
        ) from error


def _perform(task: _Task | bytes, seed: int) -> Outcome:
    try:
        recipe, source, settings, budget = unpickle(task) if isinstance(task, bytes) else task
        problem = as_problem(source, settings)
        generations = budget // recipe.population - 1
        every = max(generations // CHECKPOINTS, 1)
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", RunWarning)
            result = minimize(problem, recipe, seed=seed, evaluations=budget, history=every)
    except OtherBuild:
        raise
    except (Exception, SystemExit):
        return Outcome(None, traceback.format_exc())
    if result.stop_reason == "interrupted":
        raise KeyboardInterrupt
    messages = dict.fromkeys(str(warning.message) for warning in caught)
    return Outcome(result, warnings=tuple(messages))
