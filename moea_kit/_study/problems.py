"""A study's problems: how each is built, and what it is scored against."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from .._core.errors import InputError, SettingError
from .._core.settings import checked
from .._core.space import space_of
from .._core.values import Floats, floats
from .._files.tables import read_table
from .._recipes import registry
from .._recipes.component import anchor
from .._recipes.problem import as_problem


@dataclass(frozen=True)
class StudyProblem:
    """`front` and `reference_point` have the problem's own signs, and may be unknown."""

    name: str
    use: str
    source: Any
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
    name = own.get("name", use.rpartition(":")[2])
    space = space_of(problem)

    file = folder / own["front"] if "front" in own else _front_file(fronts, name)
    front = known_front(problem) if file is None else read_front(file, space.objective_names)
    point = own.get("reference_point", getattr(problem, "reference_point", None))
    m = getattr(problem, "n_objectives", len(space.objective_names or ()))
    m = m or (0 if front is None else front.shape[1])
    if front is not None and front.shape[1] != m:
        raise SettingError(f"{key}.front", f"{file} has {front.shape[1]} columns, not {m}")
    if point is not None and (len(point) != (m or len(point)) or not np.isfinite(point).all()):
        raise SettingError(f"{key}.reference_point", f"needs {m} finite numbers, not {point}")
    return StudyProblem(
        name, use, source, table, own.get("set", {}), len(space.lower), front,
        "its analytic front" if file is None else file.name,
        None if point is None else floats(point),
    )  # fmt: skip


def known_front(problem: Any) -> Floats | None:
    front = problem.pareto_front() if hasattr(problem, "pareto_front") else None
    return None if front is None else floats(front)


def read_front(path: Path, names: tuple[str, ...] | None) -> Floats:
    """The objectives in a CSV file: the columns with their names, or f1, f2..., or else all."""
    table = read_table(path)
    usual = [f"f{j + 1}" for j in range(table.values.shape[1])]
    for wanted in (names, [name for name in usual if table.columns([name]) is not None]):
        if wanted and len(wanted) > 1 and (found := table.columns(wanted)) is not None:
            violation = table.columns(["violation"])
            return floats(found if violation is None else found[violation[:, 0] <= 0])
    return floats(table.values)


def _front_file(fronts: Path | None, name: str) -> Path | None:
    if fronts is None:
        return None
    if not fronts.is_dir():
        raise InputError(f"there is no folder {fronts} to take fronts from")
    wanted = f"{name}.csv".casefold()
    return next((file for file in fronts.iterdir() if file.name.casefold() == wanted), None)
