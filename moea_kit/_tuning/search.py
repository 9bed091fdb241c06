"""The search: Optuna's TPE proposes candidates, and successive halving drops the poor ones early.

Candidates come in rounds of a fixed size from a seeded sampler. So the search is the same on any
number of workers, and resuming it is replaying it against the journal.
"""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np

from .._core.errors import InputError
from .._core.values import Floats
from .._study.indicators import Indicator
from .._study.plan import Cell
from .choices import Domain, Pick, Range, at_random
from .task import Task
from .trials import Scorer

ROUND = 6  # candidates
STAGES = (1, 3, 9)  # the seeds that a candidate has had, on every problem, after each stage
PROMOTED = (0.15, 0.3)  # of all the candidates that have had a stage, the share that goes on
PATIENCE = 30  # rounds with nothing new, after which the space is taken to be used up
WORST_LOSS = 1e3  # above the logarithm of any finite score


@dataclass
class Candidate:
    overrides: dict[str, Any]
    cells: list[Cell]
    losses: list[float] = field(default_factory=list)  # after each stage that it has reached

    @property
    def seeds(self) -> int:
        return STAGES[len(self.losses) - 1]


class Search:
    def __init__(self, task: Task, scorer: Scorer) -> None:
        self._task, self._scorer = task, scorer
        self._rng = np.random.default_rng(task.first_seed)
        self._candidates: dict[tuple[str, ...], Candidate] = {}

    def run(self) -> list[Candidate]:
        """Spend the budget, and rank the candidates: by most seeds, and then by least loss."""
        start = self._candidate({})
        self._scorer.fix_references(start.cells, self._task.first_seed)
        self._advance([start], 0, self._scorer.left)
        for stage in range(1, len(STAGES)):
            self._advance([start], stage, self._scorer.left // 3)
        idle_rounds = 0
        with _tpe_study(self._task.first_seed) as study:
            while self._scorer.left >= len(start.cells) and idle_rounds < PATIENCE:
                left_before = self._scorer.left
                if self._task.sampler == "random" or idle_rounds > 0:  # TPE may repeat itself
                    self._random_round()
                else:
                    self._tpe_round(study)
                self._promote()
                if self._scorer.left == left_before:
                    idle_rounds += 1
                else:
                    idle_rounds = 0
        return sorted(self._past_stage(0), key=lambda each: (-each.seeds, each.losses[-1]))

    def _random_round(self) -> None:
        proposed = [self._propose(self._pick_at_random) for _ in range(ROUND)]
        self._advance([each for each in proposed if each], 0, self._scorer.left)

    def _tpe_round(self, study: Any) -> None:
        asked, proposed = [], []
        for _ in range(ROUND):
            asked.append(study.ask())
            proposed.append(self._propose(partial(_suggest, asked[-1])))
        self._advance([each for each in proposed if each], 0, self._scorer.left)
        for trial, candidate in zip(asked, proposed, strict=True):
            study.tell(trial, candidate.losses[0] if candidate and candidate.losses else np.inf)

    def _promote(self) -> None:
        for stage, share in enumerate(PROMOTED):
            ranked = sorted(self._past_stage(stage), key=lambda each: each.losses[stage])
            if len(ranked) > 1:
                count = max(int(share * len(ranked)), 1)
                self._advance(ranked[:count], stage + 1, self._scorer.left)

    def _advance(self, candidates: list[Candidate], stage: int, max_runs: int) -> None:
        """Take through `stage` those of `candidates` that are due for it, within `max_runs`."""
        seeds = range(self._task.first_seed, self._task.first_seed + STAGES[stage])
        entered: list[Candidate] = []
        cells: list[Cell] = []
        for candidate in candidates:
            if len(candidate.losses) != stage or any(each is candidate for each in entered):
                continue
            if self._scorer.cost(cells + candidate.cells, seeds) <= max_runs:
                entered.append(candidate)
                cells += candidate.cells
        scores = self._scorer.scores([candidate.cells for candidate in entered], seeds)
        for candidate, values in zip(entered, scores, strict=True):
            candidate.losses.append(_loss(self._task.indicator, values))

    def _pick_at_random(self, _name: str, domain: Domain) -> Any:
        return at_random(domain, self._rng)

    def _propose(self, pick: Pick) -> Candidate | None:
        """None if the picks do not go together."""
        try:
            return self._candidate(self._task.space.draw(pick))
        except InputError:
            return None

    def _candidate(self, overrides: dict[str, Any]) -> Candidate:
        """Overrides that give the same recipes are one candidate."""
        cells = self._task.cells(overrides)
        identity = tuple(cell.key for cell in cells)
        return self._candidates.setdefault(identity, Candidate(overrides, cells))

    def _past_stage(self, stage: int) -> list[Candidate]:
        return [each for each in self._candidates.values() if len(each.losses) > stage]


@contextmanager
def _tpe_study(seed: int) -> Iterator[Any]:
    """An Optuna study, with Optuna's log silenced while it is in use."""
    import optuna

    with warnings.catch_warnings(action="ignore"):  # that some options are experimental
        sampler = optuna.samplers.TPESampler(
            seed=seed % 2**32, multivariate=True, group=True, constant_liar=True
        )
    verbosity = optuna.logging.get_verbosity()
    optuna.logging.set_verbosity(optuna.logging.ERROR)
    try:
        yield optuna.create_study(sampler=sampler)
    finally:
        optuna.logging.set_verbosity(verbosity)


def _suggest(trial: Any, name: str, domain: Domain) -> Any:
    if not isinstance(domain, Range):
        return trial.suggest_categorical(name, list(range(len(domain))))
    if domain.whole:
        return trial.suggest_int(f"{name} (whole)", domain.low, domain.high, log=domain.log)
    return _rounded(trial.suggest_float(name, domain.low, domain.high, log=domain.log), domain)


def _rounded(value: float, bounds: Range) -> float:
    """To three significant digits, which people can read, unless the range is too narrow."""
    low, high = bounds.low, bounds.high
    if high - low <= 0.3 * max(abs(low), abs(high)):
        return value
    return min(max(float(f"{value:.3g}"), low), high)


def _loss(indicator: Indicator, scores: Floats) -> float:
    """The mean of sign(s) log(1 + |s| / 1e-12), negated if the indicator is maximised.

    It ranks positive scores as their geometric mean does, so that every problem counts alike, and
    it allows scores of 0 and below. A failed run is NaN, and counts as WORST_LOSS.
    """
    losses = indicator.sign * np.sign(scores) * np.log1p(np.abs(scores) / 1e-12)
    bounded = np.nan_to_num(losses, nan=WORST_LOSS, posinf=WORST_LOSS, neginf=-WORST_LOSS)
    return float(bounded.mean())
