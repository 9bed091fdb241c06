"""A study's problems: how each is built, and what it is scored against."""

import re
import warnings
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from .._core.errors import InputError, RunWarning, SettingError, folded
from .._core.jsonable import as_json
from .._core.names import in_order, labels_of, numbered
from .._core.settings import checked, settings_of
from .._core.space import designs_of, rows_of, space_of
from .._core.values import Floats, floats
from .._files.fronts import SUFFIXES, TABLE_SUFFIXES, read_front
from .._files.references import anchor
from .._recipes import registry
from .._recipes.problem import as_problem
from .._recipes.user_modules import library_of
from .._trials.identity import Evidence
from ..problems._benchmark import Benchmark
from .indicators import Indicator, built_in

ANALYTIC = "its analytic front"

# The keys of a problem's table that are for the study. The others are the problem's settings.
_STUDY_KEYS = {
    "name": str,
    "set": dict[str, Any],
    "front": str,
    "reference_point": list[float] | dict[str, float],
}


@dataclass(frozen=True)
class StudyProblem:
    """`built` is what `source` gives with `settings`; `overrides` are recipe keys for this problem.

    `front` and `reference_point` have the problem's own signs, and may be unknown.
    """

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

    @property
    def evidence(self) -> Evidence:
        """For the runs under its key. Only our own benchmarks are sure to read no file."""
        is_ours = isinstance(self.built, Benchmark) and library_of(type(self.built)) is not None
        version = getattr(self.built, "version", None)
        return Evidence(version, stored_version=version, same_hash=True, hash_sees_all=is_ours)


def read_problem(entry: Any, key: str, folder: Path, fronts: Path | None) -> StudyProblem:
    """`fronts` is a folder of reference fronts, each named after its problem."""
    settings = anchor(entry if isinstance(entry, Mapping) else {"use": entry}, folder)
    if "use" not in settings:
        raise SettingError(f"{key}.use", "say which problem")
    given = settings.pop("use")
    use = registry.canonical_name("problem", given) if isinstance(given, str) else _name_of(given)
    options = {}
    for option, annotation in _STUDY_KEYS.items():
        if option in settings:
            options[option] = checked(f"{key}.{option}", settings.pop(option), annotation)
    try:
        source = registry.find("problem", use) if isinstance(given, str) else given
        problem = as_problem(source, settings)
    except SettingError as error:
        raise SettingError(f"{key}.{error.key}", error.reason) from None
    except Exception as error:
        raise SettingError(key, str(error)) from error
    name = options.get("name", _default_name(use))
    space = space_of(problem)

    if "front" in options:
        file = folder / options["front"]
    elif fronts is not None:
        file = _front_file(fronts, name.removeprefix("pymoo:"), _objective_count(problem, None))
    else:
        file = None
    front = known_front(problem) if file is None else read_front(file, space.objective_names)
    point = options.get("reference_point", getattr(problem, "reference_point", None))
    point = _by_objective(point, problem, "the reference point")
    objectives = _objective_count(problem, front)
    if front is not None:
        _check_front(front, objectives, f"{key}.front", file)
    if point is not None:
        point = _checked_point(point, objectives, f"{key}.reference_point")
    return StudyProblem(
        name=name,
        use=use,
        source=source,
        built=problem,
        settings=settings,
        overrides=options.get("set", {}),
        n_variables=len(space.lower),
        front=front,
        front_source=ANALYTIC if file is None else file.name,
        reference_point=point,
    )


def manifest_entry(problem: StudyProblem, indicators: list[Indicator]) -> dict[str, Any]:
    """What a report takes of a problem, as JSON. Only IGDX takes the Pareto set."""
    keys = ("name", "use", "settings", "front", "front_source", "reference_point")
    entry = {key: as_json(getattr(problem, key)) for key in keys}
    pareto_set = known_set(problem.built) if built_in("igdx") in indicators else None
    return entry | {"pareto_set": as_json(pareto_set), "benchmark": benchmark_table(problem.built)}


def benchmark_table(problem: Any) -> dict[str, Any]:
    """A built-in problem's name, as `use`, with all its settings. Empty for any other problem."""
    for name in registry.BUILT_IN["problem"]:
        if type(problem) is registry.find("problem", name):
            settings = {key: getattr(problem, key) for key in settings_of(type(problem))}
            return {"use": name, **as_json(settings)}
    return {}


def known_front(problem: Any) -> Floats | None:
    front = problem.pareto_front() if hasattr(problem, "pareto_front") else None
    return None if front is None else floats(_by_objective(front, problem, "pareto_front()"))


def known_set(problem: Any) -> Floats | None:
    rows = problem.pareto_set() if hasattr(problem, "pareto_set") else None
    if rows is None:
        return None
    space = space_of(problem)
    if designs_of(space).variables is None:
        rows = in_order(rows, space.variable_names, "columns of pareto_set()")
    else:
        rows = rows_of(rows, space)
    if np.shape(rows)[1:] != np.shape(space_of(problem).lower):
        raise InputError(f"pareto_set() has shape {np.shape(rows)}; give rows of the variables")
    return floats(rows)


def _by_objective(values: Any, problem: Any, what: str) -> Any:
    names = space_of(problem).objective_names or numbered("f", len(labels_of(values) or ()))
    return in_order(values, names, f"objectives of {what}") if names else values


def _name_of(source: Any) -> str:
    """Its own `name`, or else that of its function or its class."""
    if hasattr(source, "name"):
        return str(source.name)
    named = getattr(source, "function", source)
    return str(getattr(named, "__name__", type(named).__name__.lower()))


def _default_name(use: str) -> str:
    if use.startswith("pymoo:"):
        return use
    return use.rpartition(":")[2]


def _objective_count(problem: Any, front: Floats | None) -> int:
    """0 if only evaluating the problem would tell."""
    declared = getattr(problem, "n_objectives", len(space_of(problem).objective_names or ()))
    if declared:
        return int(declared)
    return 0 if front is None else int(front.shape[1])


def _check_front(front: Floats, objectives: int, key: str, file: Path | None) -> None:
    if not len(front):
        raise SettingError(key, "it has no feasible point")
    if front.shape[1] != objectives:
        source = file or "pareto_front()"
        raise SettingError(key, f"{source} has {front.shape[1]} columns, not {objectives}")


def _checked_point(point: Any, objectives: int, key: str) -> Floats:
    needed = objectives or len(point)
    if len(point) != needed or not np.isfinite(point).all():
        raise SettingError(key, f"needs {needed} finite numbers, not {point}")
    return floats(point)


def _front_file(fronts: Path, name: str, objectives: int) -> Path | None:
    """Preferred: a name with the number of objectives, as in DTLZ2.3D; the same spelling; CSV."""
    if not fronts.is_dir():
        raise InputError(f"there is no folder {fronts} to take fronts from")
    files = [file for file in sorted(fronts.iterdir()) if file.suffix.lower() in SUFFIXES]
    dimensions = rf"\.{objectives or '[0-9]+'}d"
    sized = [f for f in files if re.fullmatch(re.escape(folded(name)) + dimensions, folded(f.stem))]
    same = [file for file in files if file.stem.casefold() == name.casefold()]
    similar = [file for file in files if folded(file.stem) == folded(name)]
    named = (sized or same or similar) if objectives else (same or similar or sized)
    tables = [file for file in named if file.suffix.lower() in TABLE_SUFFIXES]
    found = [file for file in named if file.suffix.lower() == ".csv"] or tables or named
    if len(found) > 1:
        raise InputError(f"{found[0]} and {found[1].name} are both fronts for {name}; keep one")
    if not found:
        warnings.warn(
            f"{fronts} has no front for {name}, which would be named so and end in "
            f"{', '.join(SUFFIXES)}; it is scored as if no folder were given",
            RunWarning,
            stacklevel=2,
        )
        return None
    return found[0]
