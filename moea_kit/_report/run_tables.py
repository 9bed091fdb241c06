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


class RunId(NamedTuple):
    """An included run has its number, from 1, for a `seed`."""

    variant: str
    problem: str
    seed: int

    def __str__(self) -> str:
        return f"{self.variant} on {self.problem}, seed {self.seed}"


@dataclass(frozen=True)
class RunTables:
    """The two files, open for writing. `varied` has each variant's values of the varied keys."""

    columns: list[str]
    varied: dict[str, dict[str, Any]]
    write_result: Callable[[list[Any]], Any]
    write_checkpoint: Callable[[list[Any]], Any]

    def add_result(self, run: RunId, scores: dict[str, Any], file: str) -> None:
        numbers = [blank_if_nan(scores.get(column, np.nan)) for column in self.columns]
        if run.variant in self.varied:
            settings = list(self.varied[run.variant].values())
        else:
            settings = ["" for _ in _varied_keys(self.varied)]
        self.write_result([*run, *numbers, *settings, file])

    def add_history(self, run: RunId, history: Floats) -> None:
        for generation, evaluations, *scores in history.tolist():
            self.write_checkpoint([*run, int(generation), int(evaluations), *scores])


@contextmanager
def open_run_tables(
    folder: Path, manifest: dict[str, Any], extra_indicators: list[str]
) -> Iterator[RunTables]:
    columns = [*DEFAULT_INDICATORS, *extra_indicators, *COLUMNS]
    varied = {  # a varied budget has its column already
        variant["name"]: {key: v for key, v in variant["varied"].items() if key not in columns}
        for variant in manifest["variants"]
    }
    results_header = [*RunId._fields, *columns, *_varied_keys(varied), "file"]
    history_header = [*RunId._fields, "generation", "evaluations", *DEFAULT_INDICATORS]
    with (
        table_writer(folder / "results.csv", results_header) as write_result,
        table_writer(folder / "history.csv", history_header) as write_checkpoint,
    ):
        yield RunTables(columns, varied, write_result, write_checkpoint)


def blank_if_nan(value: Any) -> Any:
    return "" if np.isnan(value) else value


def _varied_keys(varied: dict[str, dict[str, Any]]) -> list[str]:
    """They are the same for all variants."""
    return list(next(iter(varied.values())))
