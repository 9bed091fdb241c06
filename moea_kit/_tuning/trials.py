"""Scoring candidates on the training problems, through a journal from which a search is replayed.

The journal is JSON lines: a header, then {"run", "score"} or {"run", "error"} for each run, and
{"run", "f", "maximize"} for those that fixed a problem's reference.
"""

import json
import warnings
from collections.abc import Sequence
from contextlib import ExitStack, closing, suppress
from dataclasses import replace
from pathlib import Path
from types import SimpleNamespace
from typing import Any

import numpy as np

from .._core.errors import InputError, RunWarning
from .._core.jsonable import as_json
from .._core.values import Floats
from .._files.storage import check_stamp, stamp
from .._recipes.identity import identify
from .._study.execute import Outcome, Runner
from .._study.fill import Progress
from .._study.indicators import Indicator
from .._study.plan import Cell
from .._study.problems import known_set
from .._study.scoring import Reference, feasible_front, reference_for

JOURNAL = "search.jsonl"


class Trials:
    """Runs are counted once each, whether they are made now or found in the journal."""

    def __init__(
        self, folder: Path, indicator: Indicator, runner: Runner, budget: int, progress: Progress,
        cleanup: ExitStack,
    ) -> None:  # fmt: skip
        self._indicator, self._runner, self._progress = indicator, runner, progress
        self._budget = budget
        self._spent: set[str] = set()
        self._journal = _read(folder / JOURNAL)
        self._file = cleanup.enter_context((folder / JOURNAL).open("a", 1, "utf-8"))
        self._file.write("\n" if self._file.tell() else json.dumps(stamp("search")) + "\n")
        self._references: dict[str, tuple[Reference, str]] = {}
        self._warned = False

    @property
    def left(self) -> int:
        return self._budget - len(self._spent)

    def cost(self, cells: Sequence[Cell], seeds: Sequence[int]) -> int:
        return len({self._name(cell, seed) for cell in cells for seed in seeds} - self._spent)

    def fix_references(self, cells: Sequence[Cell], seed: int) -> None:
        """From one run of the starting recipe on each problem, since a front may be unknown."""
        self._make([(cell, seed) for cell in cells])
        for cell in cells:
            entry, problem = self._journal[self._name(cell, seed)], cell.problem
            if "error" in entry:
                raise InputError(f"the starting recipe fails on {problem.name}: {entry['error']}")
            known = {
                key: getattr(problem, key)
                for key in ("name", "front", "front_source", "reference_point")
            }
            known["pareto_set"] = (
                known_set(problem.built) if self._indicator.name == "igdx" else None
            )
            sample: Any = SimpleNamespace(f=np.array(entry["f"]), maximize=entry["maximize"])
            reference = reference_for(known, sample, [sample.f])
            if problem.front is None and problem.reference_point is None:
                reference = replace(reference, point=np.full(len(reference.point), 2.0))
            self._references[problem.name] = (
                reference,
                identify([reference, self._indicator]).digest[:8],
            )

    def scores(self, candidates: Sequence[Sequence[Cell]], seeds: Sequence[int]) -> list[Floats]:
        """Each candidate's scores (problems, seeds), with NaN for a run that failed."""
        self._make([(cell, seed) for seed in seeds for cells in candidates for cell in cells])
        return [
            np.array(
                [
                    [float(self._journal[self._name(c, s)].get("score", "nan")) for s in seeds]
                    for c in cells
                ]
            )
            for cells in candidates
        ]

    def _name(self, cell: Cell, seed: int) -> str:
        scoring = self._references.get(cell.problem.name, (None, "reference"))[1]
        return f"{cell.key} {seed} {scoring}"

    def _make(self, runs: list[tuple[Cell, int]]) -> None:
        named = {self._name(*run): run for run in runs}
        todo = [run for name, run in named.items() if name not in self._journal]
        self._spent |= named.keys() & self._journal.keys()
        self._runner.prepare({cell.key: cell for cell, _ in todo}.values())
        with closing(self._runner.outcomes(todo)) as outcomes:
            for (cell, seed), outcome in outcomes if todo else ():
                name = self._name(cell, seed)
                entry = self._journal[name] = {"run": name} | self._entry(cell, outcome)
                self._file.write(json.dumps(entry) + "\n")
                self._spent.add(name)
                self._progress("search", len(self._spent), self._budget)

    def _entry(self, cell: Cell, outcome: Outcome) -> dict[str, Any]:
        result, indicator = outcome.result, self._indicator
        error = outcome.error.strip().rpartition("\n")[2]
        if result is not None and cell.problem.name not in self._references:
            return {"f": result.f.tolist(), "maximize": as_json(result.maximize)}
        try:
            if result is not None and indicator.function:
                return {"score": str(float(indicator.function(result, cell.problem.built)))}
            if result is not None:
                reference = self._references[cell.problem.name][0]
                return {
                    "score": str(reference.score(indicator.name, feasible_front(result), result.x))
                }
        except Exception as failure:
            error = f"the indicator raised {failure!r}"
        if not self._warned and self._references:
            self._warned = True
            message = f"a run on {cell.problem.name} failed, and counts as the worst: {error}"
            warnings.warn(message, RunWarning, stacklevel=2)
        return {"error": error}


def _read(path: Path) -> dict[str, dict[str, Any]]:
    """A torn line is passed over. A failed reference run is left out, and so tried again."""
    entries = []
    for line in path.read_bytes().splitlines() if path.exists() else ():
        with suppress(ValueError):
            entries.append(json.loads(line))
    if entries:
        check_stamp(path, "search", entries[0])
    elif path.exists() and path.stat().st_size < 100:
        path.unlink()
    runs = (entry for entry in entries[1:] if "run" in entry)
    return {e["run"]: e for e in runs if not ("error" in e and e["run"].endswith("reference"))}
