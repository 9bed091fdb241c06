"""Doing the runs of a plan: in this process, on local cores or on a Dask cluster."""

import pickle
import traceback
import warnings
from collections.abc import Iterable, Iterator
from concurrent.futures import BrokenExecutor
from contextlib import ExitStack
from typing import Any, NamedTuple

from .._core.errors import InputError, RunWarning
from .._recipes.problem import as_problem
from .._recipes.user_code import pack
from .._run.minimize import minimize
from .._run.result import Result
from .._run.workers import as_finished, process_pool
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

    def __init__(self, cells: list[Cell], workers: int, scheduler: str | None) -> None:
        self._workers, self._scheduler = workers, scheduler
        self._parcels: dict[str, bytes] = {}
        for cell in cells if workers > 1 or scheduler else ():
            try:
                self._parcels[cell.key] = pack(_task(cell))
            except Exception as error:
                raise InputError(
                    f"{cell.variant} on {cell.problem.name} cannot be sent to other processes "
                    f"({error}); use one job, or open such resources inside a function"
                ) from error

    def outcomes(self, runs: Iterable[Run]) -> Iterator[tuple[Run, Outcome]]:
        if self._scheduler:
            yield from self._on_cluster(self._scheduler, runs)
        elif self._workers > 1:
            yield from self._on_cores(iter(runs))
        else:
            yield from (((cell, seed), _perform(_task(cell), seed)) for cell, seed in runs)

    def _call(self, run: Run) -> tuple[Any, ...]:
        return _perform, self._parcels[run[0].key], run[1]

    def _on_cores(self, runs: Iterator[Run]) -> Iterator[tuple[Run, Outcome]]:
        """A worker that dies takes the pool with it, so each run then under way is tried alone."""
        while True:
            lost: list[Run] = []
            yield from self._in_pool(runs, self._workers, lost)
            if not lost:
                return
            for run in lost:
                again: list[Run] = []
                yield from self._in_pool(iter([run]), 1, again)
                if again:
                    yield run, Outcome(None, "the worker process died (a crash, or out of memory)")

    def _in_pool(
        self, runs: Iterator[Run], workers: int, lost: list[Run]
    ) -> Iterator[tuple[Run, Outcome]]:
        pool = process_pool(workers)
        feed = iter(lambda: None if lost else next(runs, None), None)
        try:
            for run, future in as_finished(pool, self._call, feed, 3 * workers):
                if isinstance(future.exception(), BrokenExecutor):
                    lost.append(run)
                else:
                    yield run, _collected(future)
        finally:
            pool.shutdown(kill_workers=True)

    def _on_cluster(self, address: str, runs: Iterable[Run]) -> Iterator[tuple[Run, Outcome]]:
        try:
            from distributed import Client
        except ImportError:
            raise InputError("a scheduler needs Dask: install moea-kit's `dask` extra") from None
        with ExitStack() as cleanup:
            try:
                client = cleanup.enter_context(Client(address, timeout=10, set_as_default=False))
            except (OSError, ValueError) as error:
                raise InputError(f"cannot reach a Dask scheduler at {address}: {error}") from None
            window = max(256, 4 * sum(client.nthreads().values()))
            executor = client.get_executor(pure=False)
            for run, future in as_finished(executor, self._call, runs, window):
                if client.status != "running":
                    raise InputError(
                        f"lost the Dask scheduler at {address}; the same command finishes the rest"
                    )
                yield run, _collected(future)


def _task(cell: Cell) -> tuple[Any, ...]:
    return cell.recipe, cell.problem.source, cell.problem.settings, cell.evaluations


def _collected(future: Any) -> Outcome:
    try:
        return Outcome(*future.result())
    except Exception as error:
        return Outcome(None, f"{type(error).__name__}: {error}")


def _perform(task: tuple[Any, ...] | bytes, seed: int) -> Outcome:
    try:
        recipe, source, settings, budget = pickle.loads(task) if isinstance(task, bytes) else task
        problem = as_problem(source, settings)
        every = max((budget // recipe.population - 1) // CHECKPOINTS, 1)
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", RunWarning)
            result = minimize(problem, recipe, seed=seed, evaluations=budget, history=every)
    except (Exception, SystemExit):
        return Outcome(None, traceback.format_exc())
    if result.stop_reason == "interrupted":
        raise KeyboardInterrupt
    return Outcome(result, "", tuple(dict.fromkeys(str(warning.message) for warning in caught)))
