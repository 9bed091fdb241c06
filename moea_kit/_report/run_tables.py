"""`results.csv`, with a row for each run, and `history.csv`, with one for each checkpoint."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from .._core.values import Floats
from .._files.table_writing import table_writer
from .._study.indicators import COLUMNS, DEFAULT_INDICATORS
from .data import StudyData


class RunId(NamedTuple):
    """An included run has its number, from 1, for a `seed`."""

    variant: str
    problem: str
    seed: int

    def __str__(self) -> str:
        return f"{self.variant} on {self.problem}, seed {self.seed}"


@dataclass(frozen=True)
class RunTables:
    """The two files, open for writing.

    Attributes:
        varied: each variant's values of the varied keys.
        estimated_on: the problems whose hypervolume is an estimate.
    """

    columns: list[str]
    varied: dict[str, dict[str, Any]]
    estimated_on: tuple[str, ...]
    write_result: Callable[[list[Any]], Any]
    write_checkpoint: Callable[[list[Any]], Any]

    def add_result(self, run: RunId, scores: dict[str, Any], rows: list[int], file: str) -> None:
        """`rows` are those of the file's front that were scored, unless all of them were."""
        numbers = [blank_if_nan(scores.get(column, np.nan)) for column in self.columns]
        if run.variant in self.varied:
            settings = list(self.varied[run.variant].values())
        else:
            settings = ["" for _ in _varied_keys(self.varied)]
        notes = [run.problem in self.estimated_on, " ".join(map(str, rows))]
        self.write_result([*run, *numbers, *settings, file, *notes])

    def add_history(self, run: RunId, history: Floats) -> None:
        for generation, evaluations, *scores in history.tolist():
            self.write_checkpoint([*run, int(generation), int(evaluations), *scores])


@contextmanager
def open_run_tables(folder: Path, data: StudyData, extra: list[str]) -> Iterator[RunTables]:
    """`extra` names the indicators besides the default ones."""
    columns = [*DEFAULT_INDICATORS, *extra, *COLUMNS]
    varied = {  # a varied budget has its column already
        variant["name"]: {key: v for key, v in variant["varied"].items() if key not in columns}
        for variant in data.manifest["variants"]
    }
    results_header = [*RunId._fields, *columns, *_varied_keys(varied), "file"]
    results_header += ["hv_is_estimate", "scored_rows"]
    history_header = [*RunId._fields, "generation", "evaluations", *DEFAULT_INDICATORS]
    with (
        table_writer(folder / "results.csv", results_header) as write_result,
        table_writer(folder / "history.csv", history_header) as write_checkpoint,
    ):
        yield RunTables(
            columns, varied, data.indicator("hv").estimated_on, write_result, write_checkpoint
        )


def blank_if_nan(value: Any) -> Any:
    return "" if np.isnan(value) else value


def _varied_keys(varied: dict[str, dict[str, Any]]) -> list[str]:
    """They are the same for all variants."""
    return list(next(iter(varied.values())))
