"""Scoring stored runs, and other tools' fronts, on one reference for each problem."""

import hashlib
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import moocore
import numpy as np

from .._core.errors import InputError
from .._core.values import Floats, Ints
from .._indicators import measures
from .._result.result import Result
from .._result.snapshot import Snapshot
from ..pareto._ranking import reference_beyond, unit_box
from ..pareto._weights import farthest_first
from .indicators import DEFAULT_INDICATORS, DISTANCES, LABELS, PARTS
from .subset import cut_to_size, scored_rows

POOLED = "the best points of all runs, scaled to [0, 1]"
POOLED_POINTS = 1000
_ROUNDING = 128 * np.finfo(float).eps  # relative: what a long sum may lose


@dataclass(frozen=True)
class Reference:
    """Objectives become (f - origin) / scale, and are compared with `front` and `point`.

    A maximised objective has a negative scale. `front` and `point` are already scaled.
    """

    source: str
    origin: Floats
    scale: Floats
    front: Floats
    point: Floats
    pareto_set: Floats | None = None

    def score(self, indicator: str, f: Floats, x: Floats | None = None) -> float:
        """`f` has the feasible points. With none, the distances are infinite and the volume is 0.

        It is NaN if the indicator is not built in, or needs variables that are not known.
        """
        if indicator not in LABELS:
            return np.nan
        if indicator == "igdx":
            if x is None or self.pareto_set is None:
                return np.nan
            return measures.igd(x, self.pareto_set) if len(f) else np.inf
        if indicator == "hv":
            return measures.hypervolume(self.scaled(f), self.point)
        if indicator == "spacing":
            score = measures.spacing(self.scaled(f))
        else:
            score = float(getattr(measures, indicator)(self.scaled(f), self.front))
        return 0.0 if indicator in DISTANCES and abs(score) <= self.rounding_error else score

    def score_result(self, indicator: str, result: Result) -> float:
        return self.score(indicator, feasible_front(result), _optimal_rows(result))

    @property
    def rounding_error(self) -> float:
        """How far rounding in the objectives can move a distance."""
        return float(_ROUNDING * abs(self.unscaled(self.front) / self.scale).max())

    def scaled(self, f: Floats) -> Floats:
        return (f - self.origin) / self.scale

    def unscaled(self, f: Floats) -> Floats:
        return f * self.scale + self.origin


def reference_for(
    problem: dict[str, Any], maximize: Sequence[bool], fronts: Iterable[Floats], fallback: Floats
) -> Reference:
    """The known front in its own units, or else the best of all `fronts` scaled to [0, 1].

    `problem` is an entry of the manifest. If every front is empty, `fallback` takes their place.
    """
    signs = np.where(maximize, -1.0, 1.0)
    for key in ("front", "reference_point"):
        if problem[key] is not None and np.shape(problem[key])[-1] != len(signs):
            raise InputError(f"{problem['name']} has {len(signs)} objectives, unlike its {key}")
    if problem["front"] is None:
        source = POOLED
        best = _non_dominated_union(fronts, signs)
        if not len(best):
            best = fallback * signs
        low, width = unit_box(best)
        width[width <= _ROUNDING * abs(low)] = 1  # as for an objective that is constant
        front = (best - low) / width
    else:
        source = problem["front_source"]
        low, width = np.zeros(len(signs)), np.ones(len(signs))
        front = np.array(problem["front"]) * signs
    origin, scale = low * signs, width * signs
    if problem["reference_point"] is None:
        point = reference_beyond(front)
    else:
        point = (np.array(problem["reference_point"]) - origin) / scale
    pareto_set = None if problem.get("pareto_set") is None else np.array(problem["pareto_set"])
    return Reference(source, origin, scale, front, point, pareto_set)


def _non_dominated_union(fronts: Iterable[Floats], signs: Floats) -> Floats:
    """About POOLED_POINTS at most, with every objective minimised."""
    union = np.empty((0, len(signs)))
    for f in filter(len, fronts):
        union = moocore.filter_dominated(np.concatenate([union, f * signs]))
        if len(union) > 10 * POOLED_POINTS:  # this bounds the memory and the time
            union = _thinned(union, 5 * POOLED_POINTS)
    if not len(union):
        return union
    return _thinned(union, POOLED_POINTS)


def _thinned(front: Floats, count: int) -> Floats:
    """`count` well-spread points, and those with the least and the most of each objective."""
    front = np.unique(front, axis=0)
    low, width = unit_box(front)
    spread = farthest_first((front - low) / width, count)
    rows: Ints = np.unique(np.concatenate([front.argmin(axis=0), front.argmax(axis=0), spread]))
    return front[rows]


def feasible_front(result: Result | Snapshot) -> Floats:
    return result.f if result.feasible else result.f[:0]


def _optimal_rows(result: Result) -> Floats:
    """The result's variables, and those of the members that have the same objectives.

    A result keeps one point of each objective vector, but several may lead to it.
    """
    members, front = result.population, set(map(tuple, result.f.tolist()))
    is_on_front = np.array([tuple(f) in front for f in members.f.tolist()], np.bool_)
    return np.vstack([result.x, members.x[is_on_front & (members.violation <= 0)]])


def stored(paths: Iterable[Path]) -> Iterator[Result]:
    """The runs that can be read. `score_runs` says what is wrong with the others."""
    for path in paths:
        try:
            yield Result.load(path)
        except InputError:
            continue


class Scored(NamedTuple):
    """One run. Each row of `history` is a generation, its evaluations, and the indicators.

    Two runs have the same `digest` if they ended with the same points. `rows` are those of
    the stored front that were scored, unless all of them were.
    """

    seed: int
    row: dict[str, Any]
    history: Floats
    diagnostics: dict[str, list[float]]
    digest: bytes
    rows: list[int]


class Unreadable(NamedTuple):
    seed: int
    reason: str


def score_runs(
    paths: dict[int, Path], reference: Reference, others: list[str], result_size: int | None = None
) -> list[Scored | Unreadable]:
    """`paths` are by seed. `others` are the indicators that are wanted besides the default ones."""
    runs: list[Scored | Unreadable] = []
    for seed, path in paths.items():
        try:
            result = Result.load(path)
        except InputError as error:
            runs.append(Unreadable(seed, str(error)))
        else:
            runs.append(_score_run(seed, result, reference, others, result_size))
    return runs


def _score_run(
    seed: int, whole: Result, reference: Reference, others: list[str], result_size: int | None
) -> Scored:
    result = cut_to_size(whole, result_size)
    is_cut = len(result.f) < len(whole.f)
    rows = scored_rows(whole.f, whole.maximize, result_size).tolist() if is_cut else []
    history = np.array([_history_row(snapshot, reference) for snapshot in result.history])
    row: dict[str, Any] = dict(zip(DEFAULT_INDICATORS, history[-1, 2:].tolist(), strict=True))
    row |= {name: reference.score_result(name, result) for name in others}
    row |= {
        "evaluations": result.evaluations,
        "points": len(result.f),
        "feasible": result.feasible,
        "seconds": sum(result.seconds.values()),
    }
    row |= {f"seconds_{part}": result.seconds[part] for part in PARTS}
    diagnostics = {
        name: [snapshot.diagnostics.get(name, np.nan) for snapshot in result.history]
        for name in result.diagnostics
    }
    points = (result.x, result.f, result.population.x)
    digest = hashlib.sha256(b"".join(array.tobytes() for array in points)).digest()
    return Scored(seed, row, history, diagnostics, digest, rows)


def _history_row(snapshot: Snapshot, reference: Reference) -> list[float]:
    scores = [reference.score(name, feasible_front(snapshot)) for name in DEFAULT_INDICATORS]
    return [snapshot.generation, snapshot.evaluations, *scores]
