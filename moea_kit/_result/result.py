"""What a run returns."""

from __future__ import annotations

import json
from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from functools import partial
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .._core.designs import dictionaries, kinds_of
from .._core.errors import InputError
from .._core.names import in_order
from .._core.numbers import as_numbers
from .._core.values import Floats, Ints, Population, floats
from .._core.variables import Variable, as_cell
from .._files.table_writing import write_table
from ..pareto._ranking import unit_box
from .snapshot import Snapshot
from .stored import read_result, write_result
from .trials import Columns, not_kept, trial_records, with_extras

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class Point(NamedTuple):
    """One point of a result: its variables `x`, as the problem takes them, and objectives `f`."""

    x: Any
    f: Floats


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Result:
    """The distinct non-dominated points, and everything needed to repeat the run.

    Attributes:
        x, f: their variables, and their objectives with the problem's own signs. In `x` a choice
            is its index in the list of options, and a permutation is the indices of its items, in
            order; `records` gives the options and the items themselves.
        violation, g: each one's violation and constraints. If no point was feasible, these are the
            least violating ones and `feasible` is False.
        extras: for each, a dictionary of the problem's other outputs; empty if it has none.
        population, clusters: the last members, and the group of each. A selection may keep fewer
            than N.
        history: snapshots of the front, if they were asked for.
        evaluations, generations, failures, seconds: what the run spent.
        stop_reason: the limit that ended it, or "interrupted", "error" or "running".
        diagnostics: what its components reported last.
        seed, recipe, versions: what it takes to repeat it.
        variables, variable_names, objective_names, maximize: as the problem gave them.
        constraint_names: those of the columns of `g`, if the constraints came with names.
    """

    x: Floats
    f: Floats
    violation: Floats
    population: Population
    clusters: Ints
    history: tuple[Snapshot, ...]
    evaluations: int
    generations: int
    failures: int
    stop_reason: str
    seconds: dict[str, float]
    diagnostics: dict[str, float]
    seed: int
    recipe: dict[str, Any]
    versions: dict[str, str]
    variable_names: tuple[str, ...]
    objective_names: tuple[str, ...]
    maximize: tuple[bool, ...]
    g: Floats = field(default_factory=lambda: np.empty((0, 0)))
    extras: tuple[dict[str, Any], ...] = ()
    variables: dict[str, Variable] | None = None
    constraint_names: tuple[str, ...] = ()
    _trials: Columns = field(default_factory=lambda: not_kept)

    def __repr__(self) -> str:
        return (
            f"<Result: {len(self.f)} {'' if self.feasible else 'infeasible '}points after "
            f"{self.evaluations} evaluations, seed {self.seed}, stopped by {self.stop_reason}>"
        )

    def __getstate__(self) -> dict[str, Any]:
        """A pickle takes the trials' columns, and nothing of the run or the problem behind them."""
        try:
            return vars(self) | {"_trials": partial(dict, self._trials())}
        except InputError:  # they were not kept
            return vars(self)

    def _repr_html_(self) -> str:
        from .notebook import as_html

        return as_html(self)

    @property
    def feasible(self) -> bool:
        return not self.violation.any()

    def compromise(self, weights: ArrayLike | Mapping[str, float] | None = None) -> Point:
        """The point whose worst weighted objective is best, with each scaled from 0 to 1.

        `weights` are one for each objective: in order, or by name.
        """
        given = np.ones(self.f.shape[1]) if weights is None else weights
        importance = as_numbers(in_order(given, self.objective_names, "weights"), "weights")
        valid = np.isfinite(importance).all() and (importance >= 0).all() and importance.any()
        if importance.shape != self.f.shape[1:] or not valid:
            raise InputError(f"weights must be {self.f.shape[1]} numbers >= 0, and not all 0")
        f = np.where(self.maximize, -self.f, self.f)
        low, width = unit_box(f)
        regret = importance * (f - low) / width
        row = np.lexsort((regret.sum(axis=1), regret.max(axis=1)))[0]
        return Point(self._designs(self.x)[row] if self.variables else self.x[row], self.f[row])

    def plot(
        self,
        path: str | PathLike[str] | None = None,
        *,
        front: ArrayLike | None = None,
        color: str | None = None,
    ) -> Figure:
        """The objectives, over the true `front` if given; parallel coordinates beyond three.

        `color` names a variable, an objective or an extra to colour the points by. The run's other
        trials are then drawn too, faintly.
        """
        from .figures import front_figure, saved

        if front is not None:
            front = floats(in_order(front, self.objective_names, "front's columns"))
        return saved(front_figure(self, front, color), path)

    def plot_convergence(
        self,
        path: str | PathLike[str] | None = None,
        *,
        reference_point: ArrayLike | Mapping[str, float] | None = None,
    ) -> Figure:
        """The hypervolume of all the feasible trials so far, against evaluations.

        The reference point lies just beyond this result's front, and the figure states it. To
        compare runs, give each the same `reference_point`, in your own signs: in order, or by name.
        If no trial is feasible, the figure shows the least violation so far.
        """
        from .convergence import convergence_figure
        from .figures import saved

        reference = None
        if reference_point is not None:
            given = in_order(reference_point, self.objective_names, "reference_point")
            reference = as_numbers(given, "reference_point")
            if reference.shape != self.f.shape[1:] or not np.isfinite(reference).all():
                raise InputError(f"reference_point must be {self.f.shape[1]} finite numbers")
        return saved(convergence_figure(self, reference), path)

    def plot_clusters(self, path: str | PathLike[str] | None = None) -> Figure:
        """The population in its first three variables, marked by cluster."""
        from .figures import cluster_figure, saved

        return saved(cluster_figure(self), path)

    def records(self) -> list[dict[str, Any]]:
        """A dictionary for each point: variables, objectives, extras, and any violation."""
        return self._records(self._designs(self.x), violation=self.g.size > 0 or not self.feasible)

    def trials(self) -> list[dict[str, Any]]:
        """A dictionary for each point of the run, in the order asked, after any starting rows.

        It has `trial_id`, `trial_state`, and the variables, objectives, constraints and extras by
        name. A point that is pending or has failed has None for its objectives and constraints.
        Without a log, at most 100,000 trials are kept, and five million numbers of their variables.
        """
        kinds = kinds_of(self.variables, self.variable_names)
        return trial_records(self._trials(), kinds, self.objective_names, self.constraint_names)

    def to_csv(self, path: str | PathLike[str]) -> None:
        """One row per point: variables, objectives, violation, extras."""
        kinds = kinds_of(self.variables, self.variable_names)
        records = self._records(dictionaries(kinds, self.x, as_cell), violation=True)
        header = list(dict.fromkeys(name for record in records for name in record))
        rows = (
            [record[n] if n in kinds else _cell(record.get(n, "")) for n in header]
            for record in records
        )
        write_table(Path(path), header, rows)

    def save(self, path: str | PathLike[str]) -> None:
        """Write an .npz file, which `Result.load` and plain NumPy both open."""
        write_result(Path(path), {entry.name: getattr(self, entry.name) for entry in fields(self)})

    @staticmethod
    def load(path: str | PathLike[str]) -> Result:
        """Open what `save` wrote, in this release or an earlier one."""
        return Result(**read_result(Path(path), [entry.name for entry in fields(Result)]))

    def _designs(self, x: Floats) -> list[dict[str, Any]]:
        return dictionaries(kinds_of(self.variables, self.variable_names), x)

    def _records(self, designs: list[dict[str, Any]], violation: bool) -> list[dict[str, Any]]:
        for row, record in enumerate(designs):
            record |= zip(self.objective_names, self.f[row].tolist(), strict=True)
            if violation:
                record["violation"] = float(self.violation[row])
            with_extras(record, self.extras[row] if self.extras else None)
        return designs


def _cell(value: Any) -> Any:
    if isinstance(value, str):
        return " ".join(value.splitlines())
    if isinstance(value, list | dict):
        return json.dumps(value)
    return "None" if value is None else value
