"""Points of the user's own problem, for a component that is meant for that kind alone."""

from pathlib import Path
from typing import Any

import numpy as np

from .._core.errors import ComponentError
from .._core.space import designs_of, space_of
from .._core.values import Context, Floats, Offspring, Population, joined
from .._files.references import anchor
from .._recipes.component import resolve
from .._recipes.problem import problem_of
from .._search.batch import evaluated
from .._search.candidates import Candidates
from .._search.encoding import Encoding
from .._trials import trials
from .._trials.outputs import Outputs
from .._workers.calls import Caller

SAMPLES = 100


def values_by_row(caller: Caller, outputs: Outputs, x: Floats) -> trials.Trials:
    """The checked values of `x`, from one call of the problem for each row."""
    rows = (outputs.checked(caller.values(x[row : row + 1])) for row in range(len(x)))
    return trials.concatenated([trials.Trials(x[:0]), *rows])


class ProblemPoints:
    """Makes and evaluates points as a run does. `samples` are drawn once, by `sampling`."""

    def __init__(self, problem: Any, sampling: Any) -> None:
        problem = problem_of(problem)
        space = space_of(problem)
        self._designs, self._caller = designs_of(space), Caller(problem)
        self._encoding, self._outputs = Encoding(self._designs), Outputs(space)
        drawing = resolve("sampling", anchor(sampling or "uniform", Path()), "sampling").build()
        x = self._candidates().sample(drawing, SAMPLES)
        usable = self._with_values(Offspring(x, np.zeros(SAMPLES, np.int64)))
        if not len(usable):
            raise ComponentError(
                f"all of {SAMPLES} sampled points failed; give a `sampling` that makes valid ones"
            )
        self.samples: Population = joined([usable])
        is_real = not self._encoding.is_rounded and self._designs.repair is None
        self.any_point_is_valid = is_real and sampling is None and self._designs.allowed is None

    def context(self, rng: np.random.Generator) -> Context:
        return self._encoding.context(rng, maximize=self._outputs.maximize)

    def evaluated(self, children: Offspring) -> Offspring:
        """Rounded, repaired and with values, less those that fail."""
        x = self._candidates().children(children.x, children.exact)
        return self._with_values(children.changed(x=x))

    def _candidates(self) -> Candidates:
        return Candidates(self._designs, self._encoding, "allow", np.random.default_rng(0))

    def _with_values(self, points: Offspring) -> Offspring:
        values = values_by_row(self._caller, self._outputs, self._encoding.decode(points.x))
        return evaluated(points, values, self._outputs.signs)
