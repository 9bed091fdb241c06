"""Doing the runs of a plan: in this process, on local cores or on a Dask cluster."""

import traceback
import warnings
from collections.abc import Generator, Iterable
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

Run = tuple[Cell, int]


class Outcome(NamedTuple):
    """A result, or the traceback of why there is none."""

    result: Result | None
    error: str = ""
    warnings: tuple[str, ...] = ()


class Runner:
    """Sends each run, with the code that it needs, to wherever runs are done."""

    def __init__(self, workers: int, scheduler: str | None, cleanup: ExitStack) -> None:
        self.pool = cleanup.enter_context(Pool(workers)) if workers > 1 else None
        self._scheduler, self._cleanup = scheduler, cleanup
        self._cluster: ExecutorWorkers | None = None
        self._pickled: dict[str, bytes] = {}

    def prepare(self, cells: Iterable[Cell]) -> None:
        """Name the cells whose runs will be asked for next."""
        self._pickled = {}
        for cell in cells if self.pool or self._scheduler else ():
            try:
                self._pickled[cell.key] = pickle_with_code(_task(cell))
            except Exception as error:
                raise InputError(
                    f"{cell.variant} on {cell.problem.name} cannot be sent to other processes "
                    f"({error}); use one job, or open such resources inside a function"
                ) from error

    def outcomes(self, runs: Iterable[Run]) -> Generator[tuple[Run, Outcome], None, None]:
        workers = self._connected(self._scheduler) if self._scheduler else self.pool
        if workers is None:
            yield from (((cell, seed), perform(_task(cell), seed)) for cell, seed in runs)
            return
        try:
            for run, value in workers.results(
                lambda run: (perform, self._pickled[run[0].key], run[1]), runs
            ):
                yield run, Outcome(None, value.reason) if isinstance(value, WorkerLost) else value
        except WorkersFailed as error:
            place = f" at {self._scheduler}" if self._scheduler else ""
            raise InputError(
                f"{error}{place}. No run is to blame, and the same command finishes the rest; "
                "check that every worker has this version of moea-kit"
            ) from error

    def _connected(self, address: str) -> ExecutorWorkers:
        if self._cluster is None:
            try:
                from distributed import Client
            except ImportError:
                raise InputError(
                    "a scheduler needs Dask: install moea-kit's `dask` extra"
                ) from None
            try:
                client = Client(address, timeout=10, set_as_default=False)
            except (OSError, ValueError) as error:
                raise InputError(f"cannot reach a Dask scheduler at {address}: {error}") from None
            self._cleanup.enter_context(client)
            window = max(256, 4 * sum(client.nthreads().values()))
            self._cluster = ExecutorWorkers(client.get_executor(pure=False), window)
        return self._cluster


def _task(cell: Cell) -> tuple[Any, ...]:
    return cell.recipe, cell.problem.source, cell.problem.settings, cell.evaluations


def perform(task: tuple[Any, ...] | bytes, seed: int) -> Outcome:
    try:
        recipe, source, settings, budget = unpickle(task) if isinstance(task, bytes) else task
        problem = as_problem(source, settings)
        every = max((budget // recipe.population - 1) // CHECKPOINTS, 1)
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", RunWarning)
            result = minimize(problem, recipe, seed=seed, evaluations=budget, history=every)
    except OtherBuild:
        raise
    except (Exception, SystemExit):
        return Outcome(None, traceback.format_exc())
    if result.stop_reason == "interrupted":
        raise KeyboardInterrupt
    return Outcome(result, "", tuple(dict.fromkeys(str(warning.message) for warning in caught)))
