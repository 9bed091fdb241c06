"""The names that PlatEMO gives to its runs, such as NSGAII_ZDT1_M2_D30_1, and exports keep."""

import re
from pathlib import Path
from typing import NamedTuple

HOW_TO_EXPORT = (
    "MATLAB's .mat files cannot be read. Export each run's final objectives as CSV under the same "
    "name; for PlatEMO, load the file and call "
    "writematrix(result{end}.best.objs, 'NSGAII_ZDT1_M2_D30_1.csv')"
)

_NAME = re.compile(r"(.+)_M(\d{1,9})_D(\d{1,9})(?:_(?:run)?\d+)?", re.IGNORECASE)


class RunName(NamedTuple):
    title: str  # the algorithm and the problem, either of which may have underscores
    n_objectives: int
    n_variables: int


def run_name(path: Path) -> RunName | None:
    found = _NAME.fullmatch(path.stem.removesuffix(".mat"))
    return RunName(found[1], int(found[2]), int(found[3])) if found else None
