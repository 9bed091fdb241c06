"""What a problem declares, as JSON: stored work is never that of a problem with another outline."""

from typing import Any

from .jsonable import as_json
from .space import designs_of, space_of
from .variables import described


def outline(problem: Any) -> dict[str, Any]:
    space = space_of(problem)
    variables = designs_of(space).variables
    return {
        "lower": space.lower.tolist(),
        "upper": space.upper.tolist(),
        "integer": space.integer.tolist(),
        "variables": None if variables is None else {n: described(k) for n, k in variables.items()},
        "maximize": as_json(space.maximize),
        "constrained": bool(getattr(problem, "constrained", False)),
        "version": as_json(getattr(problem, "version", None)),
        "variable_names": list(space.variable_names),
        "objective_names": as_json(space.objective_names),
    }
