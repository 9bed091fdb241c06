"""MOEA Framework's result files, which Borg writes too.

A header of `#` lines may give the numbers of variables, objectives and constraints. Each entry is
then some `//key=value` lines, a line for each solution, and a closing `#`.
"""

import re
import warnings
from pathlib import Path
from typing import NamedTuple

import numpy as np

from .._core.errors import InputError, RunWarning
from .._core.values import Floats
from .numerals import parsed

Limits = dict[int, tuple[str, float | None]]  # each constraint's kind and threshold, from 1

_EPSILON = 1e-10
_COUNT = re.compile(r"#\s*(?:NumberOf)?(Variables|Objectives|Constraints)\s*=\s*(\d{1,9})\s*")
_PROPERTY = re.compile(r"//\w+=")
_LIMIT = re.compile(
    r"#\s*Constraint\.(\d{1,9})\.Definition\s*=\s*(?:\w+\.)*(\w+)\((?:[^-+\d]\w*\W*,)?([^,()]+).*"
)
_EVALUATIONS = re.compile(r"//\s*NFE\s*=\s*(\d{1,18})\s*")


class _Entry(NamedTuple):
    evaluations: int | None
    rows: list[tuple[int, list[str]]]  # each line's number, and its words


def is_result_file(lines: list[str]) -> bool:
    return any(_PROPERTY.match(line) or _COUNT.fullmatch(line) for line in lines[:1000])


def read_result_file(path: Path, lines: list[str], objectives: int | None) -> list[Floats]:
    """The feasible objectives of each run. `objectives` is their number, if the header lacks it.

    Entries whose evaluations rise are snapshots of one run, of which the last counts.
    """
    counts = {found[1]: int(found[2]) for line in lines if (found := _COUNT.fullmatch(line))}
    runs: list[_Entry] = []
    for entry in (entries := _entries(lines)):
        earlier = runs[-1].evaluations if runs else None
        if earlier is not None and entry.evaluations is not None and entry.evaluations > earlier:
            runs.pop()
        runs.append(entry)
    m = counts.get("Objectives", objectives)
    if m is None or not runs:
        raise InputError(f"{path}: expected a header with the number of objectives, and solutions")
    if len(runs) < len(entries) and path.suffix != ".runtime":
        warnings.warn(
            f"{path}: its {len(entries)} entries are read as snapshots of {len(runs)} runs, since "
            "their evaluations rise; only each run's last counts",
            RunWarning,
            stacklevel=2,
        )
    limits = {int(f[1]): (f[2], parsed(f[3])) for line in lines if (f := _LIMIT.fullmatch(line))}
    return [_objectives(path, run, m, counts, limits) for run in runs]


def _entries(lines: list[str]) -> list[_Entry]:
    entries, evaluations = [], None
    rows: list[tuple[int, list[str]]] = []
    for number, line in enumerate([*lines, "#"], 1):
        if found := _EVALUATIONS.fullmatch(line):
            evaluations = int(found[1])
        elif line.startswith("#") or not line.strip():
            if rows or (evaluations is not None and line.strip() == "#"):
                entries.append(_Entry(evaluations, rows))
                evaluations, rows = None, []
        elif not line.startswith("//"):
            rows.append((number, line.split()))
    return entries


def _objectives(
    path: Path, entry: _Entry, m: int, counts: dict[str, int], limits: Limits
) -> Floats:
    """A row is its objectives alone, or its variables, objectives and any constraints."""
    n, c = counts.get("Variables"), counts.get("Constraints", 0)
    points = []
    for number, words in entry.rows:
        start = max(len(words) - m, 0) if n is None or len(words) == m else n
        try:
            values = np.array(words[start:], float)
        except ValueError:
            values = np.empty(0)
        if len(values) not in (m, m + c) or not np.isfinite(values).all():
            raise InputError(f"{path}, line {number}: expected {m} objectives after the variables")
        if all(_is_met(limits.get(k), value) for k, value in enumerate(values[m:], 1)):
            points.append(values[:m])
    return np.array(points).reshape(-1, m)


def _is_met(limit: tuple[str, float | None] | None, value: float) -> bool:
    """With no definition, 0 means that it is met. One of a kind that we do not know is let pass."""
    kind, threshold = limit or ("Equal", 0.0)
    if threshold is None:
        return True
    if abs(value - threshold) <= _EPSILON:
        return kind not in ("LessThan", "GreaterThan", "NotEqual")
    if kind.startswith(("Less", "Greater")):
        return (value < threshold) == kind.startswith("Less")
    return kind != "Equal"
