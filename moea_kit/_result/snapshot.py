"""One entry of a result's history."""

from dataclasses import dataclass

from .._core.values import Floats


@dataclass(frozen=True, eq=False)
class Snapshot:
    """The non-dominated objectives `f` at one moment, and what components reported then.

    Attributes:
        generation, evaluations: when.
        f, feasible: the front, and whether it meets the constraints.
        diagnostics: the components' numbers.
    """

    generation: int
    evaluations: int
    f: Floats
    feasible: bool
    diagnostics: dict[str, float]
