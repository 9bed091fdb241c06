"""A run's history and result, in the problem's own variables and signs."""

from typing import Any

from .._core.designs import Designs
from .._core.settings import Natural, checked
from .._core.values import EXTRAS, Ints, Population, floats, ints
from .._core.version import versions
from .._evaluation.outcomes import Outcomes
from .._result.result import Result
from .._result.snapshot import Snapshot
from .._result.stored import extras_of
from .encoding import Encoding


class Recorder:
    def __init__(
        self, designs: Designs, coding: Encoding, outcomes: Outcomes, every: bool | int
    ) -> None:
        self._designs, self._coding, self._outcomes = designs, coding, outcomes
        self._every = int(checked("history", every, Natural | bool))
        self.history: list[Snapshot] = []

    def is_due(self, before: int, generation: int) -> bool:
        """Whether a multiple of `every` has been reached since generation `before`."""
        return self._every > 0 and generation // self._every != before // self._every

    def note(
        self, front: Population, generation: int, evaluations: int, diagnostics: dict[str, float]
    ) -> None:
        self.history.append(self._snapshot(front, generation, evaluations, diagnostics))

    def result(self, best: Population, members: Population, clusters: Ints, **run: Any) -> Result:
        history = [past for past in self.history if past.evaluations < run["evaluations"]]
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
            variables=self._designs.variables,
            variable_names=tuple(self._designs.names),
            objective_names=self._outcomes.names,
            constraint_names=self._outcomes.constraint_order.names or (),
            maximize=tuple(self._outcomes.maximize.tolist()),
            **run,
        )

    def _snapshot(
        self, front: Population, generation: int, evaluations: int, diagnostics: dict[str, float]
    ) -> Snapshot:
        f, feasible = self._outcomes.flipped(front.f), not front.violation[0]
        return Snapshot(generation, evaluations, f, feasible, diagnostics)
