"""What a problem declares, as JSON. Stored work serves only a problem that declares the same."""

from typing import Any

from .jsonable import as_json
from .space import designs_of, space_of
from .variables import described


def declaration(problem: Any) -> dict[str, Any]:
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
