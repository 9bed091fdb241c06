"""Files of objective values: reference fronts, and other tools' runs."""

import re
import warnings
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from .._core.errors import RunWarning
from .._core.names import contradict, listed, match, numbered
from .._core.values import Bools, Floats, floats
from .result_files import is_result_file, read_result_file
from .tables import MAX_CSV_BYTES, Table, read_table
from .text import read_text

TABLE_SUFFIXES = (".csv", ".pf", ".dat", ".txt", ".tsv")
SUFFIXES = (*TABLE_SUFFIXES, ".set", ".reference", ".ref")
RUN_SUFFIXES = (*TABLE_SUFFIXES, ".set", ".runtime")

_LABEL = re.compile(r"[^\s,;|#%()\[\]]+(?:\s*[(\[][^()\[\]]*[)\]])?")  # a word, with any unit


def read_front(path: Path, names: Sequence[str] | None) -> Floats:
    """The feasible rows' objectives: the columns with their names, or f1, f2..., or else all."""
    if (runs := _of_result_file(path, names)) is not None:
        return floats(np.concatenate(runs))
    f, feasible = _objectives(read_table(path, names), names)
    return floats(f[feasible])


def read_runs(path: Path, names: Sequence[str] | None) -> list[Floats]:
    """The same, for each run. Blank or `#` lines separate runs, as in moocore's format."""
    if (entries := _of_result_file(path, names)) is not None:
        return entries
    table = read_table(path, names)
    f, feasible = _objectives(table, names)
    breaks = _run_breaks(table)
    runs = zip(np.split(f, breaks), np.split(feasible, breaks), strict=True)
    return [floats(run[kept]) for run, kept in runs]


def _of_result_file(path: Path, names: Sequence[str] | None) -> list[Floats] | None:
    lines = read_text(path, MAX_CSV_BYTES).split("\n")
    if not is_result_file(lines):
        return None
    return read_result_file(path, lines, len(names) if names else None)


def _run_breaks(table: Table) -> list[int]:
    """The rows that begin a new run. Warns where the gaps may mean something else."""
    rows, pieces = len(table.rows), len(table.breaks) + 1
    if pieces == 1:
        return []
    if pieces == rows:
        _warn(table, f"a gap follows every row; it is read as one run, not as {rows}")
        return []
    if table.header:  # it may be a spreadsheet with a stray blank row
        _warn(table, f"its gaps divide it into {pieces} runs; if it is one run, delete them")
    return table.breaks


def _warn(table: Table, message: str) -> None:
    warnings.warn(f"{table.path}: {message}", RunWarning, stacklevel=4)


def _objectives(table: Table, names: Sequence[str] | None) -> tuple[Floats, Bools]:
    """Every row's objectives, and whether it is feasible."""
    objectives = table.objectives(names)
    violations = table.without(objectives).named(["violation"])
    violation = np.zeros(len(table.rows)) if violations is None else violations.numbers()[:, 0]
    feasible = violation <= 0
    if objectives is not None:
        return objectives.numbers(), feasible
    rest = table.without(violations).numeric
    names = names or numbered("f", len(rest.places))
    if rest.header and len(rest.header) == len(names):
        places = match(names, rest.header, f"columns of {table.path}", strict=False)
        return rest.numbers(places), feasible
    if rest.header is None:
        _warn_of_order_in_title(table, names)
    return rest.numbers(), feasible


def _warn_of_order_in_title(table: Table, names: Sequence[str]) -> None:
    """A comment or a title above the numbers may be meant as their header."""
    for line in read_text(table.path, MAX_CSV_BYTES).split("\n")[: table.lines[0] - 1]:
        labels = _LABEL.findall(line.rpartition(":")[2])  # as in "# columns: f2 f1"
        if len(labels) == len(names) and contradict(names, labels):
            _warn(
                table,
                f"{line!r:.80} is not read as a header, so the columns are taken as "
                f"{listed(names)}; if they are in another order, name them in a row that is "
                "divided as the numbers are",
            )
