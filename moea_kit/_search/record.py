"""A run's history and result, in the problem's own variables and signs."""

from typing import Any

from .._core.designs import Designs
from .._core.settings import Natural, checked
from .._core.values import EXTRAS, Ints, Population, floats, ints
from .._core.version import versions
from .._result.result import Result
from .._result.snapshot import Snapshot
from .._result.stored import extras_of
from .._trials.outputs import Outputs
from .encoding import Encoding


class Recorder:
    def __init__(
        self, designs: Designs, encoding: Encoding, outputs: Outputs, every: bool | int
    ) -> None:
        self.designs, self._encoding, self._outputs = designs, encoding, outputs
        self._every = int(checked("history", every, Natural | bool))
        self.history: list[Snapshot] = []

    def is_due(self, before: int, step: int) -> bool:
        """Whether a multiple of `every` has been reached since the step `before`."""
        return self._every > 0 and step // self._every != before // self._every

    def note(
        self, front: Population, generation: int, evaluations: int, diagnostics: dict[str, float]
    ) -> None:
        self.history.append(self._snapshot(front, generation, evaluations, diagnostics))

    def result(self, best: Population, members: Population, clusters: Ints, **run: Any) -> Result:
        history = [past for past in self.history if past.evaluations < run["evaluations"]]
        last = self._snapshot(best, run["generations"], run["evaluations"], run["diagnostics"])
        data = {EXTRAS: members.data[EXTRAS]} if EXTRAS in members.data else {}
        x, f = self._encoding.decode(members.x), self._outputs.flipped(members.f)
        return Result(
            x=floats(self._encoding.decode(best.x)),
            f=last.f,
            violation=best.violation,
            g=best.g,
            extras=extras_of(best),
            population=Population(x, f, members.violation, g=members.g, data=data),
            clusters=ints(clusters),
            history=(*history, last) if self._every else (),
            versions=dict(versions()),
            variables=self.designs.variables,
            variable_names=tuple(self.designs.names),
            objective_names=self._outputs.names,
            constraint_names=self._outputs.constraint_names or (),
            maximize=tuple(self._outputs.maximize.tolist()),
            **run,
        )

    def _snapshot(
        self, front: Population, generation: int, evaluations: int, diagnostics: dict[str, float]
    ) -> Snapshot:
        f, feasible = self._outputs.flipped(front.f), not front.violation[0]
        return Snapshot(generation, evaluations, f, feasible, diagnostics)
