"""What a run returns, and how it is stored."""

from __future__ import annotations

from dataclasses import dataclass, fields
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .._core.errors import InputError
from .._core.values import Floats, Ints, Population, floats, ints
from .._files.storage import DamagedFile, read_arrays, write_arrays
from .._files.tables import write_table
from ..pareto._ranking import unit_box

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True, eq=False)
class Snapshot:
    """The non-dominated objectives `f` at one moment, and what components reported then."""

    generation: int
    evaluations: int
    f: Floats
    feasible: bool
    diagnostics: dict[str, float]


class Point(NamedTuple):
    x: Floats
    f: Floats


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Result:
    """The distinct non-dominated points `x` and `f`, and everything needed to repeat the run.

    Objectives have the signs that the problem gave them. If no point was feasible, these are the
    least violating ones and `feasible` is False. `clusters` labels the rows of `population`.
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
        return Point(self.x[row], self.f[row])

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

    def to_csv(self, path: str | PathLike[str]) -> None:
        """One row per point: variables, objectives, violation."""
        header = [*self.variable_names, *self.objective_names, "violation"]
        write_table(Path(path), header, np.column_stack([self.x, self.f, self.violation]).tolist())

    def save(self, path: str | PathLike[str]) -> None:
        """Write an .npz file, which `Result.load` and plain NumPy both open."""
        values = {entry.name: getattr(self, entry.name) for entry in fields(self)}
        arrays = {name: values.pop(name) for name in ("x", "f", "violation", "clusters")}
        members = values.pop("population")
        arrays |= {f"population_{name}": getattr(members, name) for name in Population.__slots__}
        arrays["history_f"] = np.concatenate([self.f[:0], *(past.f for past in self.history)])
        values["history"] = [vars(past) | {"f": len(past.f)} for past in self.history]
        write_arrays(Path(path), "result", values, arrays)

    @staticmethod
    def load(path: str | PathLike[str]) -> Result:
        meta, arrays = read_arrays(Path(path), "result")
        try:
            values = {entry.name: meta.get(entry.name) for entry in fields(Result)}
            for name in ("variable_names", "objective_names", "maximize"):
                values[name] = tuple(meta[name])
            for name in ("x", "f", "violation"):
                values[name] = floats(arrays[name])
            fronts = np.split(
                arrays["history_f"], np.cumsum([p["f"] for p in meta["history"]], 0, int)
            )
            pairs = zip(meta["history"], fronts[:-1], strict=True)
            values["history"] = tuple(Snapshot(**past | {"f": floats(f)}) for past, f in pairs)
            values["clusters"] = ints(arrays["clusters"])
            values["population"] = Population(
                **{name: arrays[f"population_{name}"] for name in Population.__slots__}
            )
            return Result(**values)  # type: ignore[arg-type]
        except (KeyError, TypeError) as error:
            raise DamagedFile(f"{path}: damaged: {error!r}") from None

    def _minimised(self, f: Floats) -> Floats:
        return np.where(self.maximize, -f, f)
