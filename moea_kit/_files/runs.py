"""Other tools' runs in a file. A table is divided by its labels, or else by its gaps."""

import warnings
from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

import moocore
import numpy as np

from .._core.errors import InputError, RunWarning
from .._core.names import are_names, find, find_all, numbered, plainly
from .._core.values import Floats, floats
from .fronts import TABLE_SUFFIXES, objectives_in, of_result_file, read_front_table
from .labels import divided, kind_of, label_columns, labels_in
from .layout import find_layout
from .tables import MAX_CSV_BYTES, Table, read_table
from .text import read_text

RUN_SUFFIXES = (*TABLE_SUFFIXES, ".set", ".runtime")

_VIOLATIONS = ("cv", "constraint_violation", "constraint violation")
_HEAD = 100  # the lines of an unknown file in which a header is looked for


class Run(NamedTuple):
    """`algorithm` and `label` are what the file calls its algorithm and the run, or else ""."""

    f: Floats
    algorithm: str = ""
    label: str = ""


def read_runs(path: Path, names: Sequence[str] | None, variables: Sequence[str] = ()) -> list[Run]:
    """The feasible rows' objectives, as `read_front` finds them, for each run."""
    if (entries := of_result_file(path, names)) is not None:
        return [Run(f) for f in entries]
    return runs_in(read_front_table(path, names), names, variables)


def read_by_problem(
    path: Path, objectives: Iterable[Sequence[str]], is_front: bool
) -> dict[str, Table]:
    """The rows of each problem, if the file is a table with a column of problems.

    `objectives` has each problem's names. Unless it `is_front`, the file may be anything, such as a
    table of scores, and counts only if its header names objectives.
    """
    wanted = [*dict.fromkeys(map(tuple, objectives)), numbered("f", 2)]
    try:
        head = read_text(path, MAX_CSV_BYTES).split("\n", _HEAD)[:_HEAD]
        if "problem" not in "".join(head).casefold():
            return {}
        header = find_layout(path, head, wanted).header or []
    except InputError:
        return {}
    has_objectives = any(None not in find(names, header) for names in wanted)
    has_objectives = has_objectives or find_all(wanted[-1], header) is not None
    if "problem" not in map(kind_of, header) or not (is_front or has_objectives):
        return {}
    parts = divided(read_table(path, *wanted), "problem")
    return {} if "" in parts else parts


def runs_in(table: Table, names: Sequence[str] | None, variables: Sequence[str] = ()) -> list[Run]:
    """The same as `read_runs`. A problem's `variables` are never taken for labels."""
    own, notes = [*(names or ()), *variables], set[str]()
    table = _without_further_objectives(table, names)
    table = _with_violation_named(table, own, notes)
    runs, sizes = [], []
    for algorithm, rows in divided(table, "algorithm", own).items():
        for label, part in divided(rows, "run", own).items():
            for run in _final_rows(part, names, own, bool(label), notes):
                notes.update(_signs_of_pooling(run, names, own))
                f, feasible = objectives_in(run, names)
                runs.append(Run(floats(f[feasible]), algorithm, label))
                sizes.append(len(f))
    if len(runs) > 1 and max(sizes) == 1 and runs[0].label:
        notes.add(
            f"its labels divide it into {len(runs)} runs of one point each; if a column such as "
            "'run' only numbers the rows, rename it"
        )
    for note in sorted(notes):
        warnings.warn(f"{table.path}: {note}", RunWarning, stacklevel=2)
    return runs


def _without_further_objectives(table: Table, names: Sequence[str] | None) -> Table:
    """In a table of several problems, f3 has no values in the rows of one with two objectives."""
    header = list(map(plainly, table.header or ()))
    further = set(numbered("f", len(header))[len(names or header) :])
    empty = (
        k
        for k, name in enumerate(header)
        if name in further and {*map(plainly, labels_in(table, k))} <= {"", "na", "nan"}
    )
    return table.without(table.only(empty))


def _with_violation_named(table: Table, own: Collection[str], notes: set[str]) -> Table:
    """pymoo and PlatEMO call it CV."""
    header = list(table.header or ())
    places = [
        k for k, name in enumerate(header) if plainly(name) in _VIOLATIONS and name not in own
    ]
    if not places or table.named(["violation"]) is not None:
        return table
    notes.add(f"rows with {header[places[0]]!r} above 0 are left out as infeasible")
    header[places[0]] = "violation"
    return replace(table, header=header)


def _final_rows(
    table: Table, names: Sequence[str] | None, own: Collection[str], is_run: bool, notes: set[str]
) -> list[Table]:
    """The rows with which each run ended. Unless the table `is_run`, gaps may divide it."""
    headings = list(map(plainly, table.header or ()))
    extras = headings[headings.index("violation") :] if "violation" in headings else []
    clocks = label_columns(table, "generation", [*own, *extras])  # not a simulator's "iterations"
    table = table.without(clocks)
    counts = {k: len(set(labels_in(clocks, k))) for k in range(len(clocks.places))}
    running = sorted((k for k in counts if counts[k] > 1), key=counts.__getitem__)
    if not running or _is_one_front(table, names):
        return [table] if is_run else _between_gaps(table, notes)
    clock = clocks.only(running[:1])
    heading, times = "".join(clock.header or ()), clock.numbers()[:, 0]
    if not is_run and (falls := np.diff(times) < 0).any():
        raise InputError(
            f"{table.path}, line {table.lines[falls.argmax() + 1]}: {heading!r} falls, so this may "
            f"be another run; add a column 'run' or, if all rows are one front, delete {heading!r}"
        )
    if counts[running[0]] == len(times):
        notes.add(
            f"each row of a run has its own {heading!r}, so all of them count, and not only the "
            "last front; if that is right, delete the column"
        )
        return [table]
    notes.add(
        f"only the rows of each run's last {heading!r} count; if the others are part of its final "
        "front too, delete the column"
    )
    return [table.part([table.rows[k] for k in np.flatnonzero(times == times.max())])]


def _is_one_front(table: Table, names: Sequence[str] | None) -> bool:
    """A final front may say in which generation each of its points was found."""
    return bool(moocore.is_nondominated(objectives_in(table, names)[0]).all())


def _between_gaps(table: Table, notes: set[str]) -> list[Table]:
    """Blank or `#` lines separate runs, as in moocore's format, but may mean something else."""
    rows, pieces = len(table.rows), len(table.breaks) + 1
    if pieces == 1:
        return [table]
    if pieces == rows:
        notes.add(f"a gap follows every row; it is read as one run, not as {rows}")
        return [table]
    if table.header:  # it may be a spreadsheet with a stray blank row
        notes.add(f"its gaps divide it into {pieces} runs; if it is one run, delete them")
    return [table.part(table.rows[a:b]) for a, b in pairwise([0, *table.breaks, rows])]


def _signs_of_pooling(run: Table, names: Sequence[str] | None, own: Collection[str]) -> list[str]:
    """A column of unknown meaning that sorts the rows into groups may tell runs apart."""
    objectives = run.objectives(names)
    rest = run.without(objectives or run.numeric)
    known = {*map(plainly, own), "violation"}
    return [
        f"rows that differ in {heading!r} are read as one run; if that column tells runs apart, "
        "call it 'run' or 'algorithm', and otherwise delete it"
        for k, heading in enumerate(rest.header or ())
        if plainly(heading) not in known
        and are_names([plainly(heading)])
        and 1 < len(set(labels_in(rest, k))) <= (len(run.rows) + 1) // 2
    ]
