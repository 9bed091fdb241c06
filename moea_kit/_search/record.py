"""A run's history and result, in the problem's own variables and signs."""

from typing import Any

from .._core.settings import Natural, checked
from .._core.space import Space
from .._core.values import EXTRAS, Ints, Population, floats, ints
from .._core.version import versions
from .._evaluation.outcomes import Outcomes
from .._result.result import Result, Snapshot, extras_of
from .coding import Coding


class Recorder:
    def __init__(self, space: Space, coding: Coding, outcomes: Outcomes, every: bool | int) -> None:
        self._space, self._coding, self._outcomes = space, coding, outcomes
        self._every = int(checked("history", every, Natural | bool))
        self._history: list[Snapshot] = []

    def is_due(self, before: int, generation: int) -> bool:
        return bool(self._every) and generation // self._every != before // self._every

    def note(
        self, front: Population, generation: int, evaluations: int, diagnostics: dict[str, float]
    ) -> None:
        self._history.append(self._snapshot(front, generation, evaluations, diagnostics))

    def result(self, best: Population, members: Population, clusters: Ints, **run: Any) -> Result:
        history = [past for past in self._history if past.evaluations < run["evaluations"]]
        last = self._snapshot(best, run["generations"], run["evaluations"], run["diagnostics"])
        data = {EXTRAS: members.data[EXTRAS]} if EXTRAS in members.data else {}
        x, f = self._coding.decode(members.x), self._outcomes.flipped(members.f)
        return Result(
            x=floats(self._coding.decode(best.x)),
            f=last.f,
            violation=best.violation,
            g=best.g,
            extras=extras_of(best),
            population=Population(x, f, members.violation, g=members.g, data=data),
            clusters=ints(clusters),
            history=(*history, last) if self._every else (),
            versions=dict(versions()),
            variables=self._space._variables,
            variable_names=self._space.variable_names,
            objective_names=self._outcomes.names,
            maximize=tuple(self._outcomes.maximize.tolist()),
            **run,
        )

    def _snapshot(
        self, front: Population, generation: int, evaluations: int, diagnostics: dict[str, float]
    ) -> Snapshot:
        f, feasible = self._outcomes.flipped(front.f), not front.violation[0]
        return Snapshot(generation, evaluations, f, feasible, diagnostics)
