"""Scoring candidates on the training problems, through a journal from which a search is replayed.

The journal is JSON lines: a header, then {"run", "score"} or {"run", "error"} for each run, and
{"run", "f", "maximize", "feasible"} for those that fixed a problem's reference. {"run", "points"}
holds a few evaluations of a problem, which show whether it has changed.
"""

import warnings
from collections.abc import Iterator, Sequence
from contextlib import closing
from dataclasses import replace
from itertools import count
from pathlib import Path
from typing import Any

import numpy as np

from .._core.errors import InputError, RunWarning
from .._core.jsonable import as_json
from .._core.values import Floats
from .._display.progress import Progress
from .._indicators import measures
from .._recipes.identity import identify
from .._result.result import Result
from .._study.execute import Outcome, Run, Runner
from .._study.fingerprint import Keys
from .._study.indicators import Indicator
from .._study.plan import Cell
from .._study.problems import StudyProblem, manifest_entry
from .._study.reuse import points_of, revision_for, with_other_options
from .._study.scoring import Reference, feasible_front, reference_for
from .._trials.journal import Journal
from .._trials.recheck import StoredPoint

JOURNAL = "search.jsonl"

_REFERENCE_RUN = "reference"  # ends the name of a run that fixes its problem's reference


class Scores:
    """The search's journal. `entries` has what is known of each run, by its name.

    A reference run that failed is not among them, and so is made again.
    """

    def __init__(self, path: Path) -> None:
        self.journal = Journal(path, "search")
        self.entries: dict[str, dict[str, Any]] = {
            entry["run"]: entry
            for _, entry in self.journal.read()
            if "run" in entry and not ("error" in entry and entry["run"].endswith(_REFERENCE_RUN))
        }

    def add(self, name: str, entry: dict[str, Any]) -> None:
        if not self.journal.header:
            self.journal.begin({})
        self.entries[name] = {"run": name} | entry
        self.journal.append([self.entries[name]])


class Scorer:
    """Each distinct run costs 1 of the budget, whether it is made now or found in the journal."""

    def __init__(
        self,
        journal: Scores,
        indicator: Indicator,
        runner: Runner,
        budget: int,
        progress: Progress,
        keys: Keys,
    ) -> None:
        self._journal, self._indicator, self._runner = journal, indicator, runner
        self._budget, self._progress = budget, progress
        self._spent: set[str] = set()
        self._references: dict[str, Reference] = {}  # by problem
        self._scoring_digests: dict[str, str] = {}  # of each reference, with the indicator
        self._unanchored: set[str] = set()  # problems whose reference run had no feasible point
        self._keys = keys
        self._revisions: dict[str, int] = {}  # by problem
        self._warned = False

    @property
    def left(self) -> int:
        return self._budget - len(self._spent)

    def cost(self, cells: Sequence[Cell], seeds: Sequence[int]) -> int:
        return len({self._name(cell, seed) for cell in cells for seed in seeds} - self._spent)

    def fix_references(self, cells: Sequence[Cell], seed: int) -> None:
        """From one run of the starting recipe on each problem, since a front may be unknown."""
        for cell in cells:
            if cell.problem.evidence.needs_values:
                stored = dict(enumerate(self._stored_points(cell.problem)))
                self._revisions[cell.problem.name] = revision_for(cell, stored, self._runner)
        self._run_missing([Run(cell, seed) for cell in cells])
        for cell in cells:
            entry, problem = self._journal.entries[self._name(cell, seed)], cell.problem
            if "error" in entry:
                raise InputError(f"the starting recipe fails on {problem.name}: {entry['error']}")
            f, described = np.array(entry["f"]), manifest_entry(problem, [self._indicator])
            reference = reference_for(described, entry["maximize"], [f], fallback=f)
            if problem.front is None and problem.reference_point is None:
                # That run spans [0, 1]. Other candidates' points may lie well beyond it.
                reference = replace(reference, point=np.full(len(reference.point), 2.0))
                if not entry.get("feasible", True):
                    self._unanchored.add(problem.name)
            self._references[problem.name] = reference
            self._scoring_digests[problem.name] = identify([reference, self._indicator]).digest[:8]

    def scores(self, candidates: Sequence[Sequence[Cell]], seeds: Sequence[int]) -> list[Floats]:
        """Each candidate's scores (problems, seeds), with NaN for a run that failed."""
        every_cell = [cell for cells in candidates for cell in cells]
        self._run_missing([Run(cell, seed) for seed in seeds for cell in every_cell])
        return [np.array([self._recorded(cell, seeds) for cell in cells]) for cells in candidates]

    def _recorded(self, cell: Cell, seeds: Sequence[int]) -> list[float]:
        entries = [self._journal.entries[self._name(cell, seed)] for seed in seeds]
        return [float(entry.get("score", "nan")) for entry in entries]

    def _name(self, cell: Cell, seed: int) -> str:
        key = replace(cell, revision=self._revisions.get(cell.problem.name, 0)).key
        return f"{key} {seed} {self._scoring_digests.get(cell.problem.name, _REFERENCE_RUN)}"

    def _points_name(self, problem: StudyProblem, revision: int) -> str:
        return f"{self._keys.of_problem(problem).digest} {revision} points"

    def _stored_points(self, problem: StudyProblem) -> Iterator[list[StoredPoint]]:
        """Of each revision."""
        for revision in count():
            if (entry := self._journal.entries.get(self._points_name(problem, revision))) is None:
                return
            yield [StoredPoint(*(np.array(a, float) for a in point)) for point in entry["points"]]

    def _keep_points(self, problem: StudyProblem, result: Result) -> None:
        if problem.name in self._revisions:
            name = self._points_name(problem, self._revisions[problem.name])
            if name not in self._journal.entries:  # as text, since JSON has no infinity
                chosen = with_other_options(points_of(result), [result])
                points = [[list(map(str, a)) for a in point] for point in chosen]
                self._journal.add(name, {"points": points})

    def _run_missing(self, runs: list[Run]) -> None:
        named = {self._name(*run): run for run in runs}
        missing = [run for name, run in named.items() if name not in self._journal.entries]
        self._spent |= named.keys() & self._journal.entries.keys()
        self._runner.prepare({run.cell.key: run.cell for run in missing}.values())
        with closing(self._runner.outcomes(missing)) as outcomes:
            for run, outcome in outcomes:
                if outcome.result is not None:
                    self._keep_points(run.cell.problem, outcome.result)
                name = self._name(*run)
                self._journal.add(name, self._entry(run.cell.problem, outcome))
                self._spent.add(name)
                self._progress("search", len(self._spent), self._budget)

    def _entry(self, problem: StudyProblem, outcome: Outcome) -> dict[str, Any]:
        result = outcome.result
        if result is None:
            last_line = outcome.error.strip().rpartition("\n")[2]
            return self._failure(problem, last_line)
        if problem.name not in self._references:
            return {
                "f": result.f.tolist(),
                "maximize": as_json(result.maximize),
                "feasible": result.feasible,
            }
        try:
            return {"score": str(self._score(problem, result))}  # as text: JSON has no infinity
        except Exception as error:
            return self._failure(problem, f"the indicator raised {error!r}")

    def _score(self, problem: StudyProblem, result: Result) -> float:
        if self._indicator.function:
            return float(self._indicator.function(result, problem.built))
        reference = self._references[problem.name]
        if self._indicator.name == "hv" and problem.name in self._unanchored:
            return _unbounded_volume(reference.scaled(feasible_front(result)))
        return reference.score_result(self._indicator.name, result)

    def _failure(self, problem: StudyProblem, error: str) -> dict[str, Any]:
        """Warns of the first one. A reference run's failure is raised by `fix_references`."""
        if self._references and not self._warned:
            self._warned = True
            message = f"a run on {problem.name} failed, and counts as the worst: {error}"
            warnings.warn(message, RunWarning, stacklevel=2)
        return {"error": error}


def _unbounded_volume(f: Floats) -> float:
    """The hypervolume after a rising map of each objective onto (-pi, 0), up to 0.

    An infeasible run says nothing of where feasible points lie, and this gives any a volume.
    """
    return measures.hypervolume(-np.arctan2(1, f), np.zeros(f.shape[1]))
