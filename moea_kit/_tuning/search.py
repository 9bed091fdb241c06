"""The search: Optuna's TPE proposes candidates, and successive halving drops the poor ones early.

Candidates come in rounds of a fixed size from a seeded sampler. So the search is the same on any
number of workers, and resuming it is replaying it against the journal.
"""

import warnings
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np

from .._core.errors import InputError
from .._study.indicators import Indicator
from .._study.plan import Cell
from .choices import Options, Range, SearchSpace, at_random
from .trials import Trials

ROUND = 6
STAGES = (1, 3, 9)  # the seeds that a candidate has had, on every problem, after each stage
KEPT = (0.15, 0.3)  # the part of all candidates so far that each stage lets through
PATIENCE = 30  # rounds with nothing new, after which the space is taken to be used up


@dataclass
class Candidate:
    overrides: dict[str, Any]
    cells: list[Cell]
    losses: list[float] = field(default_factory=list)  # after each stage that it has reached


class Search:
    def __init__(
        self, space: SearchSpace, cells_of: Callable[[dict[str, Any]], list[Cell]], trials: Trials,
        indicator: Indicator, first_seed: int, sampler: str,
    ) -> None:  # fmt: skip
        self._space, self._cells_of, self._trials = space, cells_of, trials
        self._indicator, self._first_seed, self._sampler = indicator, first_seed, sampler
        self.candidates: dict[tuple[str, ...], Candidate] = {}

    def best(self) -> Candidate:
        """The one with the least loss among those that were tried most."""
        import optuna

        start = self._known({})
        self._trials.fix_references(start.cells, self._first_seed)
        for stage in range(len(STAGES)):
            self._race([start], stage, self._trials.left // 3 if stage else None)
        with warnings.catch_warnings(action="ignore"):  # that some options are experimental
            sampler = optuna.samplers.TPESampler(
                seed=self._first_seed % 2**32, multivariate=True, group=True, constant_liar=True
            )
        verbosity, idle = optuna.logging.get_verbosity(), 0
        optuna.logging.set_verbosity(optuna.logging.ERROR)
        try:
            study, rng = (
                optuna.create_study(sampler=sampler),
                np.random.default_rng(self._first_seed),
            )
            while self._trials.left >= len(start.cells) and idle < PATIENCE:
                before = self._trials.left
                self._round(study, rng, explore=idle > 0 or self._sampler == "random")
                idle = idle + 1 if self._trials.left == before else 0
        finally:
            optuna.logging.set_verbosity(verbosity)
        return min(self._scored(), key=lambda c: (-len(c.losses), c.losses[-1]))

    def _round(self, study: Any, rng: np.random.Generator, explore: bool) -> None:
        asked: list[tuple[Any, Candidate | None]] = []
        for _ in range(ROUND):
            trial = None if explore else study.ask()
            pick = (
                (lambda _, values: at_random(values, rng)) if explore else partial(_suggest, trial)
            )
            try:
                asked.append((trial, self._known(self._space.draw(pick))))
            except InputError:  # these choices do not go together
                asked.append((trial, None))
        self._race([candidate for _, candidate in asked if candidate], 0)
        for trial, candidate in asked if not explore else ():
            study.tell(trial, candidate.losses[0] if candidate and candidate.losses else np.inf)
        for stage, share in enumerate(KEPT):
            reached = sorted(
                (c for c in self._scored() if len(c.losses) > stage), key=lambda c: c.losses[stage]
            )
            self._race(reached[: max(int(share * len(reached)), len(reached) > 1)], stage + 1)

    def _race(self, candidates: list[Candidate], stage: int, allowance: int | None = None) -> None:
        """Take through `stage` as many of them as are due for it and the budget allows."""
        seeds = range(self._first_seed, self._first_seed + STAGES[stage])
        entered: list[Candidate] = []
        for candidate in candidates:
            cells = [cell for each in (*entered, candidate) for cell in each.cells]
            due = len(candidate.losses) == stage and all(each is not candidate for each in entered)
            if due and self._trials.cost(cells, seeds) <= (
                self._trials.left if allowance is None else allowance
            ):
                entered.append(candidate)
        scores = self._trials.scores([candidate.cells for candidate in entered], seeds)
        for candidate, values in zip(entered, scores, strict=True):
            candidate.losses.append(_loss(self._indicator, values))

    def _known(self, overrides: dict[str, Any]) -> Candidate:
        cells = self._cells_of(overrides)
        return self.candidates.setdefault(tuple(c.key for c in cells), Candidate(overrides, cells))

    def _scored(self) -> list[Candidate]:
        return [candidate for candidate in self.candidates.values() if candidate.losses]


def _suggest(trial: Any, name: str, values: Range | Options) -> Any:
    if isinstance(values, Options):
        return trial.suggest_categorical(name, list(range(len(values.options))))
    if values.whole:
        return trial.suggest_int(f"{name} (whole)", values.low, values.high, log=values.log)
    drawn = trial.suggest_float(name, values.low, values.high, log=values.log)
    return min(max(float(f"{drawn:.3g}"), values.low), values.high) if _is_wide(values) else drawn


def _is_wide(values: Range) -> bool:
    """Whether three digits, which people can read, are fine enough."""
    return values.high - values.low > 0.3 * max(abs(values.low), abs(values.high))


def _loss(indicator: Indicator, scores: np.ndarray) -> float:
    """The mean logarithm, so that every problem counts alike. A failed run is the worst."""
    tiny = 1e-12
    logarithm = np.sign(scores) * np.log1p(np.abs(scores) / tiny)  # any sign will do
    return float(np.nan_to_num(indicator.sign * logarithm, nan=1e3, posinf=1e3, neginf=-1e3).mean())
