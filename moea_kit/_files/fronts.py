"""The objectives in a file, such as a reference front."""

import re
import warnings
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from .._core.errors import InputError, RunWarning
from .._core.names import contradict, listed, match, numbered
from .._core.values import Bools, Floats, floats
from .labels import divided
from .result_files import is_result_file, read_result_file
from .tables import MAX_CSV_BYTES, Table, read_table
from .text import read_text

TABLE_SUFFIXES = (".csv", ".pf", ".dat", ".txt", ".tsv")
SUFFIXES = (*TABLE_SUFFIXES, ".set", ".reference", ".ref")

_LABEL = re.compile(r"[^\s,;|#%()\[\]]+(?:\s*[(\[][^()\[\]]*[)\]])?")  # a word, with any unit


def read_front(path: Path, names: Sequence[str] | None) -> Floats:
    """The feasible rows' objectives: the columns with their names, or f1, f2..., or else all."""
    if (runs := of_result_file(path, names)) is not None:
        return floats(np.concatenate(runs))
    table = read_front_table(path, names)
    if len(problems := divided(table, "problem", names or ())) > 1:
        raise InputError(f"{path} has fronts of {listed(list(problems))}; give each its own file")
    f, feasible = objectives_in(table, names)
    return floats(f[feasible])


def read_front_table(path: Path, names: Sequence[str] | None) -> Table:
    table = read_table(path, names)
    if table.header is None:
        _warn_of_order_in_title(table, names or numbered("f", len(table.places)))
    return table


def of_result_file(path: Path, names: Sequence[str] | None) -> list[Floats] | None:
    lines = read_text(path, MAX_CSV_BYTES).split("\n")
    if not is_result_file(lines):
        return None
    return read_result_file(path, lines, len(names) if names else None)


def objectives_in(table: Table, names: Sequence[str] | None) -> tuple[Floats, Bools]:
    """Every row's objectives, and whether it is feasible."""
    objectives = table.objectives(names)
    violations = table.without(objectives).named(["violation"])
    feasible = np.ones(len(table.rows), np.bool_)
    if violations is not None:  # it is blank for a problem that has no constraints
        feasible = ~(violations.numbers_in(~violations.blank_rows())[:, 0] > 0)
    if objectives is not None:
        return objectives.numbers(), feasible
    rest = table.without(violations).numeric
    names = names or numbered("f", len(rest.places))
    if rest.header and len(rest.header) == len(names):
        places = match(names, rest.header, f"columns of {table.path}", strict=False)
        return rest.numbers(places), feasible
    return rest.numbers(), feasible


def _warn_of_order_in_title(table: Table, names: Sequence[str]) -> None:
    """A comment or a title above the numbers may be meant as their header."""
    for line in read_text(table.path, MAX_CSV_BYTES).split("\n")[: table.lines[0] - 1]:
        labels = _LABEL.findall(line.rpartition(":")[2])  # as in "# columns: f2 f1"
        if len(labels) == len(names) and contradict(names, labels):
            warnings.warn(
                f"{table.path}: {line!r:.80} is not read as a header, so the columns are taken as "
                f"{listed(names)}; if they are in another order, name them in a row that is "
                "divided as the numbers are",
                RunWarning,
                stacklevel=2,
            )
