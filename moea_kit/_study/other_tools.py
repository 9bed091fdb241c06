"""Other tools' runs in a folder, sorted into a variant for each algorithm."""

import warnings
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from .._core.errors import InputError, RunWarning
from .._files.runs import Run, read_runs, runs_in
from .._result.result import Result
from .included import IncludedRun
from .tool_layouts import Instance, Source, find_sources, run_number


def instances(
    entries: Sequence[Mapping[str, Any]], examples: Mapping[str, Result]
) -> dict[str, Instance]:
    """From a manifest's problems, and a run of each."""
    uses = {entry["name"]: entry["use"].rpartition(":")[2] for entry in entries}
    return {
        name: Instance(run.objective_names, run.variable_names, run.x.shape[1], uses[name])
        for name, run in examples.items()
    }


def read_folder(
    name: str, folder: Path, problems: Mapping[str, Instance]
) -> dict[str, list[IncludedRun]]:
    """The runs of the tool `name` or, if the folder has several algorithms, of "name/algorithm".

    A single file serves as a folder.
    """
    found = [
        (source, run)
        for source in find_sources(folder, problems)
        for run in _runs_of(source, problems[source.problem])
    ]
    tools: dict[str, list[IncludedRun]] = {}
    files: dict[tuple[str, str, str], Path] = {}  # where each labelled run was first seen
    repeats = []
    for (source, run), tool in zip(found, _tool_names(name, found), strict=True):
        tools.setdefault(tool, []).append(IncludedRun(source.problem, source.path.name, run.f))
        first = files.setdefault((tool, source.problem, run.label), source.path)
        if run.label and first != source.path:
            repeats.append(f"{first} and {source.path} both have a run {run.label} of {tool}")
    if repeats:
        advice = "if they are of different algorithms, add a column 'algorithm'"
        warnings.warn(f"{repeats[0]}, and both count; {advice}", RunWarning, stacklevel=2)
    return tools


def _tool_names(name: str, found: list[tuple[Source, Run]]) -> list[str]:
    """Places that have no run of a problem in common only sort one tool's, as by suite or day.

    Beside a table of several problems, whose name numbers no run, a problem in common is enough.
    """
    sources = [source for source, _ in found]
    algorithms = [run.algorithm or source.algorithm for source, run in found]
    are_numbered = all(source.rows is None for source in sources)
    runs = {
        (source.place, algorithm, source.problem, are_numbered and run_number(source.path))
        for source, algorithm in zip(sources, algorithms, strict=True)
    }
    overlap = len(runs) > len({run[1:] for run in runs})
    places_count = overlap or any(source.names_algorithm for source in sources)
    common = set.intersection(*(set(source.place) for source in sources))
    are_several = len(set(algorithms)) > 1
    names = []
    for source, algorithm in zip(sources, algorithms, strict=True):
        parts = [part for part in source.place if places_count and part not in common]
        if are_several and algorithm and algorithm not in parts:
            parts.append(algorithm)
        names.append("/".join([name, *parts]))
    return names


def _runs_of(source: Source, problem: Instance) -> list[Run]:
    objectives = problem.objectives
    if source.rows is None:
        runs = read_runs(source.path, objectives, problem.variables)
    else:
        runs = runs_in(source.rows, objectives, problem.variables)
    for run in runs:
        if run.f.shape[1] != len(objectives):
            raise InputError(
                f"{source.path} has {run.f.shape[1]} columns for {len(objectives)} objectives; if "
                f"it holds more than the objectives, name theirs {', '.join(objectives)}"
            )
    return runs
