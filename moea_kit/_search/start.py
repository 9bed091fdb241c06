"""The first population: sampled, or warm from what the user already has."""

from collections.abc import Sequence

import numpy as np

from .._core.protocols import Sampling
from .._core.values import EXTRAS, Floats, Population, floats, joined
from .._evaluation.outcomes import Outcomes
from ..pareto._ranking import by_rank_and_crowding
from .candidates import Candidates
from .coding import Coding
from .initial import Initial


class Start:
    """`waiting` are the points still to evaluate, and `known` those that have usable values."""

    waiting: Floats

    def __init__(
        self, given: Sequence[Initial], size: int, first: int, constrained: bool,
        sampling: Sampling, candidates: Candidates, coding: Coding, outcomes: Outcomes,
    ) -> None:  # fmt: skip
        self._size, self._first = size, first
        self._sampling, self._candidates = sampling, candidates
        self.known: list[Population] = []
        self.assumed_feasible = False
        waiting = []
        for x, f, violation, g, extras in given:
            trusted = f is not None and not (constrained and violation is None)
            columns = candidates.given(
                np.clip(coding.encode(x), coding.lower, coding.upper), trusted
            )
            if f is None or not trusted:
                waiting.append(columns)
                continue
            outcomes.learn_objectives(f.shape[1])
            data = {} if extras is None else {EXTRAS: np.fromiter(extras, object)}
            self.known.append(Population(columns, outcomes.flipped(f), violation, g=g, data=data))
            self.assumed_feasible |= violation is None
        room = max(first - sum(len(rows.x) for rows in given), 0)
        self.waiting = floats(np.concatenate([*waiting, candidates.sample(sampling, room)]))

    def sample_again(self) -> None:
        self.waiting = self._candidates.sample(self._sampling, self._first)

    def evaluated(self) -> Population:
        return joined(self.known)

    def population(self) -> Population:
        """The best N of too many members, or too few repeated."""
        members, size = self.evaluated(), self._size
        if len(members) > size:
            return members.take(np.sort(by_rank_and_crowding(members.f, members.violation)[:size]))
        return members.take(np.arange(size) % len(members))
