"""Scoring stored runs, and other tools' fronts, on one reference for each problem."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import moocore
import numpy as np

from .._core.errors import InputError
from .._core.values import Floats, Ints
from .._indicators import measures
from .._result.result import Result
from ..pareto._ranking import reference_beyond, unit_box
from ..pareto._weights import farthest_first
from .indicators import LABELS, PARTS, USUAL

POOLED_POINTS = 1000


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
        """With no feasible point, the distances are infinite and the volume is 0.

        It is NaN if the indicator is not ours, or needs variables that are not known.
        """
        if indicator == "igdx":
            known = x is not None and self.pareto_set is not None
            return measures.igd(x[: len(f)], self.pareto_set) if known else np.nan  # type: ignore[index, arg-type]
        if indicator not in LABELS:
            return np.nan
        if indicator == "hv":
            return measures.hypervolume(self.scaled(f), self.point)
        if indicator == "spacing":
            return measures.spacing(self.scaled(f))
        return float(getattr(measures, indicator)(self.scaled(f), self.front))

    def scaled(self, f: Floats) -> Floats:
        return (f - self.origin) / self.scale

    def unscaled(self, f: Floats) -> Floats:
        return f * self.scale + self.origin


def reference_for(problem: dict[str, Any], sample: Result, fronts: Iterable[Floats]) -> Reference:
    """The known front in its own units, or else the best of all `fronts` scaled to [0, 1]."""
    signs = np.where(sample.maximize, -1.0, 1.0)
    for key in ("front", "reference_point"):
        if problem[key] is not None and np.shape(problem[key])[-1] != len(signs):
            raise InputError(f"{problem['name']} has {len(signs)} objectives, unlike its {key}")
    if problem["front"] is not None:
        source, front = problem["front_source"], np.array(problem["front"]) * signs
        low, width = np.zeros(len(signs)), np.ones(len(signs))
    else:
        source, front = "the best points of all runs, scaled to [0, 1]", np.empty((0, len(signs)))
        for f in filter(len, fronts):
            front = moocore.filter_dominated(np.concatenate([front, f * signs]))
            front = _thinned(front, 5 * POOLED_POINTS) if len(front) > 10 * POOLED_POINTS else front
        front = _thinned(front, POOLED_POINTS) if len(front) else sample.f * signs
        low, width = unit_box(front)
        front = (front - low) / width
    origin, scale = low * signs, width * signs
    if problem["reference_point"] is None:
        point = reference_beyond(front)
    else:
        point = (np.array(problem["reference_point"]) - origin) / scale
    known = problem.get("pareto_set")
    return Reference(
        source, origin, scale, front, point, None if known is None else np.array(known)
    )


def _thinned(front: Floats, count: int) -> Floats:
    front = np.unique(front, axis=0)
    low, width = unit_box(front)
    ends = [front.argmin(axis=0), front.argmax(axis=0)]
    rows: Ints = np.unique(np.concatenate([*ends, farthest_first((front - low) / width, count)]))
    return front[rows]


def feasible_front(result: Result) -> Floats:
    return result.f if result.feasible else result.f[:0]


def stored(paths: Iterable[Path]) -> Iterator[Result]:
    """The runs that can be read. `score_runs` says what is wrong with the others."""
    for path in paths:
        try:
            yield Result.load(path)
        except InputError:
            continue


class Scored(NamedTuple):
    """One run. Each row of `history` is a generation, its evaluations, and the indicators."""

    seed: int
    row: dict[str, Any]
    history: Floats
    diagnostics: dict[str, list[float]]


def score_runs(
    paths: dict[int, Path], reference: Reference, others: list[str]
) -> list[Scored | tuple[int, str]]:
    """Each run's scores, or its seed and why it cannot be read. `others` are further indicators."""
    scored: list[Scored | tuple[int, str]] = []
    for seed, path in paths.items():
        try:
            result = Result.load(path)
        except InputError as error:
            scored.append((seed, str(error)))
            continue
        history = np.array(
            [
                [past.generation, past.evaluations]
                + [reference.score(name, past.f[: len(past.f) * past.feasible]) for name in USUAL]
                for past in result.history
            ]
        )
        row: dict[str, Any] = dict(zip(USUAL, history[-1, 2:].tolist(), strict=True))
        row |= {name: reference.score(name, feasible_front(result), result.x) for name in others}
        row |= {
            "evaluations": result.evaluations,
            "points": len(result.f),
            "feasible": result.feasible,
            "seconds": sum(result.seconds.values()),
            **{f"seconds_{part}": result.seconds[part] for part in PARTS},
        }
        diagnostics = {
            name: [past.diagnostics.get(name, np.nan) for past in result.history]
            for name in result.diagnostics
        }
        scored.append(Scored(seed, row, history, diagnostics))
    return scored
