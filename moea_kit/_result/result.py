"""What a run returns, and how it is stored."""

from __future__ import annotations

import json
from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .._core.errors import ComponentError, InputError
from .._core.space import design_of
from .._core.values import EXTRAS, Floats, Ints, Population, floats, ints
from .._core.variables import Real, Variable, described, from_description, labelled
from .._files.references import anchor, portable
from .._files.storage import DamagedFile, read_arrays, write_arrays
from .._files.tables import write_table
from ..pareto._ranking import unit_box

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_ARRAYS = ("x", "f", "violation", "g")


@dataclass(frozen=True, eq=False)
class Snapshot:
    """The non-dominated objectives `f` at one moment, and what components reported then.

    Attributes:
        generation, evaluations: when.
        f, feasible: the front, and whether it meets the constraints.
        diagnostics: the components' numbers.
    """

    generation: int
    evaluations: int
    f: Floats
    feasible: bool
    diagnostics: dict[str, float]


class Point(NamedTuple):
    """One point of a result: its variables `x`, as the problem takes them, and objectives `f`."""

    x: Any
    f: Floats


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Result:
    """The distinct non-dominated points, and everything needed to repeat the run.

    Attributes:
        x, f: their variables, and their objectives with the problem's own signs. In `x` a choice
            is its place in the list of options; `records` gives the options themselves.
        violation, g: each one's violation and constraints. If no point was feasible, these are the
            least violating ones and `feasible` is False.
        extras: for each, a dictionary of the problem's other outputs; empty if it has none.
        population, clusters: the last members, and the group of each.
        history: snapshots of the front, if they were asked for.
        evaluations, generations, failures, seconds: what the run spent.
        stop_reason: the limit that ended it, or "interrupted", "error" or "running".
        diagnostics: what its components reported last.
        seed, recipe, versions: what it takes to repeat it.
        variables, variable_names, objective_names, maximize: as the problem gave them.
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

    def __repr__(self) -> str:
        return (
            f"<Result: {len(self.f)} {'' if self.feasible else 'infeasible '}points after "
            f"{self.evaluations} evaluations, seed {self.seed}, stopped by {self.stop_reason}>"
        )

    @property
    def feasible(self) -> bool:
        return not self.violation.any()

    def compromise(self, weights: ArrayLike | None = None) -> Point:
        """The point whose worst weighted objective is best, with each scaled from 0 to 1."""
        importance = floats(np.ones(self.f.shape[1]) if weights is None else weights)
        valid = np.isfinite(importance).all() and (importance >= 0).all() and importance.any()
        if importance.shape != self.f.shape[1:] or not valid:
            raise InputError(f"weights must be {self.f.shape[1]} numbers >= 0, and not all 0")
        f = self._minimised(self.f)
        low, width = unit_box(f)
        regret = importance * (f - low) / width
        row = np.lexsort((regret.sum(axis=1), regret.max(axis=1)))[0]
        return Point(self._designs(self.x)[row] if self.variables else self.x[row], self.f[row])

    def plot(
        self, path: str | PathLike[str] | None = None, *, front: ArrayLike | None = None
    ) -> Figure:
        """The objectives, over the true `front` if given; parallel coordinates beyond three."""
        from .figures import front_figure, saved

        return saved(front_figure(self, None if front is None else floats(front)), path)

    def plot_clusters(self, path: str | PathLike[str] | None = None) -> Figure:
        """The population in its first three variables, marked by cluster."""
        from .figures import cluster_figure, saved

        return saved(cluster_figure(self), path)

    def records(self) -> list[dict[str, Any]]:
        """A dictionary for each point: variables, objectives, extras, and any violation."""
        return self._records(self._designs(self.x), bool(self.g.size or self.violation.any()))

    def to_csv(self, path: str | PathLike[str]) -> None:
        """One row per point: variables, objectives, violation, extras."""
        kinds = self._kinds()
        rows = (zip(kinds.items(), row, strict=True) for row in self.x.tolist())
        designs = [{name: labelled(kind, value) for (name, kind), value in row} for row in rows]
        records = self._records(designs, True)
        header = list(dict.fromkeys(name for record in records for name in record))
        write_table(Path(path), header, ([_cell(r.get(n, "")) for n in header] for r in records))

    def save(self, path: str | PathLike[str]) -> None:
        """Write an .npz file, which `Result.load` and plain NumPy both open."""
        values = {entry.name: getattr(self, entry.name) for entry in fields(self)}
        arrays = {name: values.pop(name) for name in (*_ARRAYS, "clusters")}
        members = values.pop("population")
        arrays |= {f"population_{name}": getattr(members, name) for name in _ARRAYS}
        arrays["history_f"] = np.concatenate([self.f[:0], *(past.f for past in self.history)])
        values["history"] = [vars(past) | {"f": len(past.f)} for past in self.history]
        values["population_extras"] = extras_of(members)
        values["variables"] = self.variables and {
            n: described(k) for n, k in self.variables.items()
        }
        values["recipe"] = portable(self.recipe, Path(path).parent)
        write_arrays(Path(path), "result", values, arrays)

    @staticmethod
    def load(path: str | PathLike[str]) -> Result:
        """Open what `save` wrote, in this release or an earlier one."""
        meta, arrays = read_arrays(Path(path), "result")
        try:
            if meta["format_version"] == 1:
                meta |= {"extras": [], "population_extras": []}
                arrays |= {f"{p}g": arrays[f"{p}f"][:, :0] for p in ("", "population_")}
            values = {entry.name: meta.get(entry.name) for entry in fields(Result)}
            for name in ("variable_names", "objective_names", "maximize", "extras"):
                values[name] = tuple(meta[name])
            values |= {name: floats(arrays[name]) for name in _ARRAYS}
            ends = np.cumsum([past["f"] for past in meta["history"]], 0, int)
            pairs = zip(meta["history"], np.split(arrays["history_f"], ends)[:-1], strict=True)
            values["history"] = tuple(Snapshot(**past | {"f": floats(f)}) for past, f in pairs)
            values["clusters"] = ints(arrays["clusters"])
            extras = meta["population_extras"]
            values["population"] = Population(
                **{name: arrays[f"population_{name}"] for name in _ARRAYS},
                data={EXTRAS: np.fromiter(extras, object)} if extras else None,
            )
            if meta.get("variables"):
                values["variables"] = {n: from_description(k) for n, k in meta["variables"].items()}
            values["recipe"] = anchor(meta["recipe"], Path(path).parent)
            return Result(**values)  # type: ignore[arg-type]
        except (KeyError, TypeError, ComponentError) as error:
            raise DamagedFile(f"{path}: damaged: {error!r}") from None

    def _kinds(self) -> Mapping[str, Variable]:
        return self.variables or dict.fromkeys(self.variable_names, Real(0, 1))

    def _designs(self, x: Floats) -> list[dict[str, Any]]:
        kinds = self._kinds()
        return [design_of(kinds, row) for row in x.tolist()]

    def _records(self, designs: list[dict[str, Any]], violation: bool) -> list[dict[str, Any]]:
        taken = {*self.variable_names, *self.objective_names, "violation"}
        for row, record in enumerate(designs):
            record |= zip(self.objective_names, self.f[row].tolist(), strict=True)
            record |= {"violation": float(self.violation[row])} if violation else {}
            for name, value in self.extras[row].items() if self.extras else ():
                record[f"{name} (output)" if name in taken else name] = value
        return designs

    def _minimised(self, f: Floats) -> Floats:
        return np.where(self.maximize, -f, f)


def extras_of(points: Population) -> tuple[dict[str, Any], ...]:
    return tuple(dict(extras or {}) for extras in points.data.get(EXTRAS, ()))


def _cell(value: Any) -> Any:
    if isinstance(value, str):
        return " ".join(value.splitlines())
    return (
        "None" if value is None else json.dumps(value) if isinstance(value, list | dict) else value
    )
