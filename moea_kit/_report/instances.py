"""The methods' table of problem instances, and of what each was scored against."""

from collections.abc import Iterable
from contextlib import suppress
from typing import Any

from .._core.errors import InputError
from .._recipes.problem import get_problem
from .._recipes.registry import BUILT_IN
from .._study.problems import ANALYTIC, benchmark_table
from .._study.scoring import POOLED, Reference
from .data import ProblemData, StudyData
from .parameters import setting
from .prose import cite
from .sources import SUITES
from .tables import Grid, Text
from .wording import EVERY, counted, listed

_FRONTS = {ANALYTIC: "the true front", POOLED: "the best of all runs"}
_HEADER = ["Problem", "Instance", "M", "D", "Evaluations", "Reference front", "Scaling"]


def instances_grid(data: StudyData) -> Grid:
    entries = {entry["name"]: entry for entry in data.manifest["problems"]}
    budgets: dict[str, set[int]] = {}
    for cell in data.manifest["cells"]:
        budgets.setdefault(cell["problem"], set()).add(cell["evaluations"])
    rows = []
    for problem in data.problems:
        reference = problem.reference
        source = _FRONTS.get(reference.source, f"the file {reference.source}")
        texts = [
            problem.name,
            _instance(entries[problem.name], problem),
            str(len(problem.objective_names)),
            str(problem.n_variables),
            listed(list(map(str, sorted(budgets[problem.name]))), "or", EVERY),
            f"{counted(len(reference.front), 'point')} of {source}",
            _scaling(reference),
            _vector(reference.point),
        ]
        rows.append(list(map(Text, texts)))
    note = (
        "M objectives and D variables. Indicators are computed from the scaled objectives, all of "
        "which are minimised, and the hypervolume's reference point is on that scale. "
        "references.json has each scaled reference front, and these numbers in full."
    )
    return Grid("instances", "Problem instances", [*_HEADER, "Reference point"], rows, [], note)


def _instance(entry: dict[str, Any], problem: ProblemData) -> str:
    settings = dict(entry["benchmark"] if "benchmark" in entry else _rebuilt(entry, problem))
    if not settings:
        use, settings = entry["use"], entry["settings"]
        name = use.rpartition(":")[2]
        text = f"pymoo's {name}{cite('blank2020')}" if use.startswith("pymoo:") else name
    elif (use := settings.pop("use"))[-1].isdigit():
        text = use.upper() + cite(SUITES[use.rstrip("0123456789")])
    else:
        text = f"moea-kit's own random instance of {use}, of the kind in{cite(SUITES[use])}"
    shown = [setting(k, v) for k, v in settings.items() if k not in ("n_objectives", "n_variables")]
    return f"{text}: {', '.join(shown)}" if shown else text


def _rebuilt(entry: dict[str, Any], problem: ProblemData) -> dict[str, Any]:
    """An earlier release stored only the settings that the study gave."""
    with suppress(InputError):
        if entry["use"] in BUILT_IN["problem"]:
            built = get_problem(entry["use"], **entry["settings"])
            size = len(built.lower), len(built.reference_point)
            if size == (problem.n_variables, len(problem.objective_names)):
                return benchmark_table(built)
    return {}


def _scaling(reference: Reference) -> str:
    if reference.origin.any():
        return f"(f - {_vector(reference.origin)}) / {_vector(reference.scale)}"
    return "none" if (reference.scale == 1).all() else f"f / {_vector(reference.scale)}"


def _vector(values: Iterable[float]) -> str:
    return f"({', '.join(f'{value:z.8g}' for value in values)})"
