"""A study's problems: how each is built, and what it is scored against."""

import warnings
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from .._core.errors import InputError, RunWarning, SettingError, folded
from .._core.settings import checked
from .._core.space import space_of
from .._core.values import Floats, floats
from .._files.fronts import SUFFIXES, read_front
from .._files.references import anchor
from .._recipes import registry
from .._recipes.problem import as_problem


@dataclass(frozen=True)
class StudyProblem:
    """`front` and `reference_point` have the problem's own signs, and may be unknown."""

    name: str
    use: str
    source: Any
    built: Any
    settings: dict[str, Any]
    overrides: dict[str, Any]
    n_variables: int
    front: Floats | None
    front_source: str
    reference_point: Floats | None


def read_problem(entry: Any, key: str, folder: Path, fronts: Path | None) -> StudyProblem:
    table = anchor(entry if isinstance(entry, Mapping) else {"use": entry}, folder)
    if "use" not in table:
        raise SettingError(f"{key}.use", "say which problem")
    use = table.pop("use")
    use = registry.usual_name("problem", use) if isinstance(use, str) else use
    kinds = {"name": str, "set": dict[str, Any], "front": str, "reference_point": list[float]}
    own = {k: checked(f"{key}.{k}", table.pop(k), kind) for k, kind in kinds.items() if k in table}
    try:
        source = registry.find("problem", use) if isinstance(use, str) else use
        problem = as_problem(source, table)
    except SettingError as error:
        raise SettingError(f"{key}.{error.key}", error.reason) from None
    except Exception as error:
        raise SettingError(key, str(error)) from error
    if not isinstance(use, str):
        named = getattr(use, "function", use)
        use = str(getattr(use, "name", getattr(named, "__name__", type(named).__name__.lower())))
    name = own.get("name", use if use.startswith("pymoo:") else use.rpartition(":")[2])
    space = space_of(problem)

    file = (
        folder / own["front"]
        if "front" in own
        else _front_file(fronts, name.removeprefix("pymoo:"))
    )
    front = known_front(problem) if file is None else read_front(file, space.objective_names)
    point = own.get("reference_point", getattr(problem, "reference_point", None))
    m = getattr(problem, "n_objectives", len(space.objective_names or ()))
    m = m or (0 if front is None else front.shape[1])
    if front is not None and not len(front):
        raise SettingError(f"{key}.front", "it has no feasible point")
    if front is not None and front.shape[1] != m:
        raise SettingError(f"{key}.front", f"{file} has {front.shape[1]} columns, not {m}")
    if point is not None and (len(point) != (m or len(point)) or not np.isfinite(point).all()):
        raise SettingError(f"{key}.reference_point", f"needs {m} finite numbers, not {point}")
    return StudyProblem(
        name, use, source, problem, table, own.get("set", {}), len(space.lower), front,
        "its analytic front" if file is None else file.name,
        None if point is None else floats(point),
    )  # fmt: skip


def known_front(problem: Any) -> Floats | None:
    front = problem.pareto_front() if hasattr(problem, "pareto_front") else None
    return None if front is None else floats(front)


def known_set(problem: Any) -> Floats | None:
    rows = problem.pareto_set() if hasattr(problem, "pareto_set") else None
    if rows is not None and np.shape(rows)[1:] != np.shape(space_of(problem).lower):
        raise InputError(f"pareto_set() has shape {np.shape(rows)}; give rows of the variables")
    return None if rows is None else floats(rows)


def _front_file(fronts: Path | None, name: str) -> Path | None:
    if fronts is None:
        return None
    if not fronts.is_dir():
        raise InputError(f"there is no folder {fronts} to take fronts from")
    files = [file for file in sorted(fronts.iterdir()) if file.suffix.lower() in SUFFIXES]
    found = [file for file in files if file.stem.casefold() == name.casefold()]
    found = found or [file for file in files if folded(file.stem) == folded(name)]
    found = [file for file in found if file.suffix.lower() == ".csv"] or found
    if len(found) > 1:
        raise InputError(f"{found[0]} and {found[1].name} are both fronts for {name}; keep one")
    if not found:
        kinds = ", ".join(SUFFIXES)
        message = f"{fronts} has no front for {name}, which would be named so and end in {kinds}"
        warnings.warn(
            f"{message}; it is scored as if no folder were given", RunWarning, stacklevel=2
        )
    return found[0] if found else None
