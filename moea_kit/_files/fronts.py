"""Files of objective values: reference fronts, and other tools' runs."""

import warnings
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from .._core.errors import RunWarning
from .._core.values import Floats, floats
from .tables import Table, read_table

SUFFIXES = (".csv", ".pf", ".dat", ".txt", ".tsv")


def read_front(path: Path, names: Sequence[str] | None) -> Floats:
    """The feasible rows' objectives: the columns with their names, or f1, f2..., or else all."""
    f, feasible = _objectives(read_table(path, names), names)
    return floats(f[feasible])


def read_runs(path: Path, names: Sequence[str] | None) -> list[Floats]:
    """The same, for each run. Blank or `#` lines separate runs, as in moocore's format."""
    table = read_table(path, names)
    (f, feasible), breaks, doubt = _objectives(table, names), table.breaks, None
    if len(breaks) == len(f) - 1 > 0:
        breaks, doubt = [], f"a gap follows every row; it is read as one run, not as {len(f)}"
    elif breaks and table.header:  # it may be a spreadsheet with a stray blank row
        doubt = f"its gaps divide it into {len(breaks) + 1} runs; if it is one run, delete them"
    if doubt:
        warnings.warn(f"{path}: {doubt}", RunWarning, stacklevel=2)
    pieces = zip(np.split(f, breaks), np.split(feasible, breaks), strict=True)
    return [floats(run[kept]) for run, kept in pieces]


def _objectives(table: Table, names: Sequence[str] | None) -> tuple[Floats, np.ndarray]:
    for wanted in (names, table.usual_objectives):
        if wanted and len(wanted) > 1 and (found := table.columns(wanted)) is not None:
            violation = table.columns(["violation"])
            feasible = np.ones(len(found), np.bool_) if violation is None else violation[:, 0] <= 0
            return found, feasible
    return table.values, np.ones(len(table.body), np.bool_)
