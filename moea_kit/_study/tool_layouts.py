"""Which files hold runs on which problem, as other tools and their users lay them out."""

import re
import warnings
from collections.abc import Collection, Iterator, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from .._core.errors import InputError, RunWarning, folded
from .._core.names import listed
from .._files import platemo
from .._files.labels import natural_order
from .._files.runs import RUN_SUFFIXES, read_by_problem
from .._files.tables import Table

_RUN_NUMBER = re.compile(r"[-_. ]+(run|seed|s)?[-_]?\d+$", re.IGNORECASE)
_RUN_FOLDER = re.compile(r"(run|seed|trial|rep|repeat|r|s)?[-_. ]*\d+", re.IGNORECASE)
_JMETAL_RUN = re.compile(r"FUN[._]?\d*(\.(csv|tsv|txt|dat))?")
_JMETAL_OTHER = re.compile(r"((BEST|MEDIAN)_.*(FUN|VAR)|(VAR|TIME)[._]?\d*)(\.\w+)?")
_REFERENCE_FOLDERS = ("referencefronts", "referencefrontscsv", "paretofronts")
_BETWEEN_NAMES = re.compile(r"(?<!C\d)_|_(?!DTLZ)", re.IGNORECASE)  # C1_DTLZ1 is one name


class Instance(NamedTuple):
    """What is known of a study's problem. `use` is the problem of which it is an instance."""

    objectives: tuple[str, ...]
    variables: tuple[str, ...]
    n_variables: int
    use: str


class Source(NamedTuple):
    """A file or, if it has a column of problems, its `rows` of one problem."""

    path: Path
    problem: str
    place: tuple[str, ...]  # what its folders and its name say, besides the problem and the run
    names_algorithm: bool = False  # its tool's layout says that the place is an algorithm
    algorithm: str = ""  # as PlatEMO names it
    rows: Table | None = None


def find_sources(folder: Path, problems: Mapping[str, Instance]) -> list[Source]:
    """Says what is left out, in an error if that is everything."""
    if not folder.exists():
        raise InputError(f"there is no folder {folder} to take fronts from")
    root = folder if folder.is_dir() else folder.parent
    paths = sorted(_candidates(folder) if folder.is_dir() else [folder], key=natural_order)
    sources, unmatched, left_out = [], [], list[str]()
    for path in paths:
        if path.suffix.lower() == ".mat":
            continue
        if (run_name := platemo.run_name(path)) is not None:
            found = _of_platemo(path, root, run_name, problems, left_out)
        else:
            found = _by_name_or_column(path, root, problems, left_out)
        sources += found
        if not found:
            unmatched.append(path.name)
    read = {path.stem.removesuffix(".mat") for path in paths if path.suffix.lower() != ".mat"}
    if saved := [p.name for p in paths if p.suffix.lower() == ".mat" and p.stem not in read]:
        left_out.append(
            f"{len(saved)} files, such as {saved[0]}, are left out: {platemo.HOW_TO_EXPORT}"
        )
    left_out = list(dict.fromkeys(left_out))
    if not sources:
        example = next(iter(problems), "glt1")
        reasons = f"for this study: {'; '.join(left_out[:3])}"
        expected = (
            f"named like {example}-1.csv, {example}/*.csv or NSGAII_{example.upper()}_M2_D30_1.csv,"
            " and no table with the columns problem, f1, f2..."
        )
        raise InputError(f"{folder} has no fronts {reasons if left_out else expected}")
    if unmatched and not left_out and problems.keys() - {source.problem for source in sources}:
        left_out.append(
            f"{len(unmatched)} files, such as {unmatched[0]}, are named after no problem, and are "
            "left out"
        )
    for reason in left_out:
        warnings.warn(f"{folder}: {reason}", RunWarning, stacklevel=2)
    return sources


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
            and path.suffix.lower() in (*RUN_SUFFIXES, ".mat")
            and not _JMETAL_OTHER.fullmatch(path.name)
        )
    ]


def _by_name_or_column(
    path: Path, folder: Path, problems: Mapping[str, Instance], left_out: list[str]
) -> list[Source]:
    """A column of problems comes before the file's name."""
    named = _identified(path, folder, problems)
    objectives = (problem.objectives for problem in problems.values())
    parts = read_by_problem(path, objectives, is_front=named is not None)
    if not parts:
        return [named] if named else []
    place = named.place if named else _without_runs([*_folders(path, folder), _unnumbered(path)])
    sources, unknown = [], []
    for label, rows in parts.items():
        if problem := _problem_called(label, problems) or _problem_called(folded(label), problems):
            sources.append(Source(path, problem, place, rows=rows))
        else:
            unknown.append(label)
    if unknown:
        left_out.append(
            f"the rows of {listed(unknown)} in {path.name} are left out, since the study's "
            f"problems are called {listed(list(problems))}"
        )
    return sources


def _of_platemo(
    path: Path,
    folder: Path,
    name: platemo.RunName,
    problems: Mapping[str, Instance],
    left_out: list[str],
) -> list[Source]:
    """Its problem is called so, or else is an instance of one that is, and has its sizes."""
    guesses = [*_splits(name.title), ("", name.title), (name.title, path.parent.name)]
    known = {folded(called) for p in problems for called in (p, problems[p].use)}
    algorithm, called = next((guess for guess in guesses if folded(guess[1]) in known), ("", ""))
    if not called:
        return []
    sizes = {
        problem: (len(instance.objectives), instance.n_variables)
        for problem, instance in problems.items()
        if folded(called) in (folded(problem), folded(instance.use))
    }
    fitting = [p for p, size in sizes.items() if size == (name.n_objectives, name.n_variables)]
    fitting = [problem for problem in fitting if folded(problem) == folded(called)] or fitting
    if len(fitting) > 1:
        raise InputError(
            f"{path} could be a run on any of {listed(fitting)}; put the name of one in place of "
            f"{called} in the file's name"
        )
    if not fitting:
        ours = " and ".join(f"{problem} has M{m}_D{d}" for problem, (m, d) in sizes.items())
        left_out.append(
            f"the runs on {called}_M{name.n_objectives}_D{name.n_variables} are left out, since "
            f"the study's {ours}; to compare them, give it their n_objectives and n_variables"
        )
    place = [part for part in _folders(path, folder) if folded(part) != folded(called)]
    return [Source(path, p, _without_runs(place), algorithm=algorithm) for p in fitting]


def _identified(path: Path, folder: Path, problems: Collection[str]) -> Source | None:
    """`glt1.csv`, `glt1-3.csv` or `glt1/any.csv`; or MOEA Framework's `NSGAII_GLT1_3.set`."""
    is_of_jmetal = bool(_JMETAL_RUN.fullmatch(path.name))
    places = _folders(path, folder)
    if not (is_of_jmetal and run_number(path)):  # or else R2 and 100 are algorithms, not runs
        places = _without_runs(places)
    guesses: list[tuple[str, list[str]]] = [(path.stem, []), (_unnumbered(path), [])]
    guesses += [*_after_algorithm(path), (path.parent.name, []), (folded(_unnumbered(path)), [])]
    for guess, prefix in guesses:
        if problem := _problem_called(guess, problems):
            place = [part for part in places if _problem_called(part, problems) != problem]
            return Source(path, problem, (*place, *prefix), is_of_jmetal or bool(prefix))
    return None


def _after_algorithm(path: Path) -> Iterator[tuple[str, list[str]]]:
    """What a file of MOEA Framework's may call its problem, each with the algorithm before it."""
    if path.suffix.lower() in (".set", ".runtime"):
        for algorithm, rest in _splits(path.stem):
            for guess in (rest, _RUN_NUMBER.sub("", rest), re.sub(r"(_\d+)+$", "", rest)):
                yield guess, [algorithm]


def _splits(name: str) -> list[tuple[str, str]]:
    """Each way to read it as algorithm_problem, from the longest name of a problem."""
    return [(name[: mark.start()], name[mark.end() :]) for mark in _BETWEEN_NAMES.finditer(name)]


def _folders(path: Path, folder: Path) -> tuple[str, ...]:
    return path.relative_to(folder).parts[:-1]


def _without_runs(parts: Sequence[str]) -> tuple[str, ...]:
    return tuple(part for part in parts if not _RUN_FOLDER.fullmatch(part))


def _unnumbered(path: Path) -> str:
    return _RUN_NUMBER.sub("", path.stem)


def run_number(path: Path) -> str:
    return path.stem[len(path.stem.rstrip("0123456789")) :]


def _problem_called(name: str, problems: Collection[str]) -> str | None:
    by_spelling = {folded(problem): problem for problem in problems}
    by_spelling |= {problem.casefold(): problem for problem in problems}
    return by_spelling.get(name.casefold())
