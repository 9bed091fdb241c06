"""Finding other tools' runs in a folder, as those tools and their users lay them out."""

import re
import warnings
from collections.abc import Collection, Iterator
from pathlib import Path
from typing import NamedTuple

from .._core.errors import InputError, RunWarning, folded
from .._core.values import Floats
from .._files.fronts import RUN_SUFFIXES, read_runs
from .included import IncludedRun

_RUN_NUMBER = re.compile(r"[-_. ]+(run|seed|s)?[-_]?\d+$", re.IGNORECASE)
_RUN_FOLDER = re.compile(r"(run|seed|trial|rep|repeat|r|s)?[-_. ]*\d+", re.IGNORECASE)
_JMETAL_RUN = re.compile(r"FUN[._]?\d*(\.(csv|tsv|txt|dat))?")
_JMETAL_OTHER = re.compile(r"((BEST|MEDIAN)_.*(FUN|VAR)|(VAR|TIME)[._]?\d*)(\.\w+)?")
_REFERENCE_FOLDERS = ("referencefronts", "referencefrontscsv", "paretofronts")


class _File(NamedTuple):
    path: Path
    problem: str
    algorithm: tuple[str, ...]  # what its place and its name say, besides the problem and the run
    names_algorithm: bool = False  # its tool's layout says that this is an algorithm


def read_folder(
    name: str, folder: Path, objectives: dict[str, tuple[str, ...]]
) -> dict[str, list[IncludedRun]]:
    """The runs of the tool `name` or, if the folder has several algorithms, of "name/algorithm".

    `objectives` has the names of each problem's objectives.
    """
    files, unmatched = [], []
    for path in sorted(_candidates(folder), key=_natural_order):
        if (file := _identified(path, folder, objectives)) is None:
            unmatched.append(path.name)
        else:
            files.append(file)
    if not files:
        example = next(iter(objectives), "glt1")
        raise InputError(f"{folder} has no fronts named like {example}-1.csv or {example}/*.csv")
    if unmatched and objectives.keys() - {file.problem for file in files}:
        warnings.warn(
            f"{folder}: {len(unmatched)} files, such as {unmatched[0]}, are named after no "
            "problem, and are left out",
            RunWarning,
            stacklevel=2,
        )
    tools: dict[str, list[IncludedRun]] = {}
    for file, tool in zip(files, _tool_names(name, files), strict=True):
        fronts = _fronts_in(file.path, objectives[file.problem])
        tools.setdefault(tool, []).extend(
            IncludedRun(file.problem, file.path.name, f) for f in fronts
        )
    return tools


def _candidates(folder: Path) -> list[Path]:
    """Beside jMetal's FUN files lie their variables, copies of the best, and indicators' values.

    Beside MOEA Framework's `.set` may lie the same run's snapshots, as `.runtime`.
    """
    paths = [
        path
        for path in folder.rglob("*")
        if path.is_file()
        and not any(folded(part) in _REFERENCE_FOLDERS for part in path.relative_to(folder).parts)
    ]
    finished = {path.with_suffix(".runtime") for path in paths if path.suffix == ".set"}
    of_jmetal = {path.parent for path in paths if _JMETAL_RUN.fullmatch(path.name)}
    return [
        path
        for path in paths
        if _JMETAL_RUN.fullmatch(path.name)
        or (
            path.parent not in of_jmetal
            and path not in finished
            and path.suffix.lower() in RUN_SUFFIXES
            and not _JMETAL_OTHER.fullmatch(path.name)
        )
    ]


def _natural_order(path: Path) -> str:
    """A sort key that puts run 2 before run 10."""
    return re.sub(r"\d+", lambda number: number[0].zfill(20), str(path))


def _identified(path: Path, folder: Path, problems: Collection[str]) -> _File | None:
    """`glt1.csv`, `glt1-3.csv` or `glt1/any.csv`; or MOEA Framework's `NSGAII_GLT1_3.set`."""
    is_of_jmetal = bool(_JMETAL_RUN.fullmatch(path.name))
    places = list(path.relative_to(folder).parts[:-1])
    if not (is_of_jmetal and _run_number(path)):  # or else R2 and 100 are algorithms, not runs
        places = [part for part in places if not _RUN_FOLDER.fullmatch(part)]
    unnumbered = _RUN_NUMBER.sub("", path.stem)
    guesses: list[tuple[str, list[str]]] = [(path.stem, []), (unnumbered, [])]
    guesses += [*_after_algorithm(path), (path.parent.name, []), (folded(unnumbered), [])]
    for guess, prefix in guesses:
        if problem := _problem_called(guess, problems):
            algorithm = [part for part in places if _problem_called(part, problems) != problem]
            return _File(path, problem, (*algorithm, *prefix), is_of_jmetal or bool(prefix))
    return None


def _after_algorithm(path: Path) -> Iterator[tuple[str, list[str]]]:
    """What a file of MOEA Framework's may call its problem, each with the algorithm before it."""
    words = path.stem.split("_") if path.suffix.lower() in (".set", ".runtime") else []
    for k in range(1, len(words)):
        rest = "_".join(words[k:])
        for guess in (rest, _RUN_NUMBER.sub("", rest), re.sub(r"(_\d+)+$", "", rest)):
            yield guess, ["_".join(words[:k])]


def _run_number(path: Path) -> str:
    return path.stem[len(path.stem.rstrip("0123456789")) :]


def _problem_called(name: str, problems: Collection[str]) -> str | None:
    by_spelling = {folded(problem): problem for problem in problems}
    by_spelling |= {problem.casefold(): problem for problem in problems}
    return by_spelling.get(name.casefold())


def _tool_names(name: str, files: list[_File]) -> list[str]:
    """Folders that have no run of a problem in common only sort one tool's, as by suite or day."""
    algorithms = {file.algorithm for file in files}
    runs = {(file.algorithm, file.problem, _run_number(file.path)) for file in files}
    overlap = len(runs) > len({run[1:] for run in runs})
    if len(algorithms) == 1 or not (overlap or any(file.names_algorithm for file in files)):
        return [name] * len(files)
    common = set.intersection(*map(set, algorithms))
    return ["/".join([name, *(p for p in file.algorithm if p not in common)]) for file in files]


def _fronts_in(path: Path, objectives: tuple[str, ...]) -> list[Floats]:
    fronts = read_runs(path, objectives)
    for f in fronts:
        if f.shape[1] != len(objectives):
            raise InputError(
                f"{path} has {f.shape[1]} columns for {len(objectives)} objectives; if it holds "
                f"more than the objectives, name theirs {', '.join(objectives)}"
            )
    return fronts
