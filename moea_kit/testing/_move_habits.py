"""The habits of whatever makes points: a drift, bounds of 0 and 1, or no change at all.

Points are compared in units of each variable's range. Every trial is repeated with the parents
mirrored, so that only the operator can favour a direction.
"""

from collections.abc import Callable, Iterator, Sequence

import numpy as np

from .._core.values import Context, Floats
from ._subject import Habit, Subject

Mover = Callable[[Floats, Context], tuple[Floats, Floats]]  # from points, to parents and children

TRIALS = 8
_UNIT_BOX = ([0, 0, 0, 0], [1, 1, 1, 1])
_BOXES = (([-30] * 4, [-29] * 4), ([100] * 4, [300] * 4), ([0] * 4, [1, 0.01, 100, 10]))

Box = tuple[Sequence[float], Sequence[float]]  # the lower and the upper bounds


def move_habits(
    subject: Subject, move: Mover, rows: int, may_stay: bool = False
) -> Iterator[Habit]:
    if subject.problem is None:
        steps = _steps(subject, move, rows, _UNIT_BOX)
        for box in _BOXES:
            yield from _of_other_bounds(steps, _steps(subject, move, rows, box), box)
    elif subject.problem.any_point_is_valid:
        steps = _steps(subject, move, rows, None)
    else:
        return
    size, by_trial = abs(steps).mean(), steps.mean(axis=(1, 2))
    error = by_trial.std(ddof=1) / np.sqrt(TRIALS)
    if size == 0 and not may_stay:
        yield "no-change", "returned every parent as it was"
    elif abs(drift := by_trial.mean()) > max(0.3 * size, 6 * error):
        way = "upper" if drift > 0 else "lower"
        yield (
            "drifts",
            f"drifts towards the {way} bounds, by {abs(drift) / size:.0%} of a mean step",
        )


def shared_draws(subject: Subject, make: Callable[[Context], Floats]) -> Iterator[Habit]:
    """`make` gives many children of equal parents."""
    made = np.array([make(subject.context(seed)) for seed in range(TRIALS)])
    if (made == made[:, :1]).all() and (made != made[:1]).any():
        yield "shared-draws", "uses the same random numbers for every child of a batch"


def _steps(subject: Subject, move: Mover, rows: int, box: Box | None) -> Floats:
    """Each child less its parent (trials, children, n). With no `box`, in the problem's bounds."""
    trials = []
    for seed in range(TRIALS):
        steps = []
        for is_mirrored in (False, True):
            context = subject.context(seed, rows)
            if box is not None:
                context = context.changed(lower=box[0], upper=box[1], integer=False)
            width = context.upper - context.lower
            unit = np.random.default_rng(100 + seed).uniform(0.05, 0.95, (rows, len(width)))
            x = context.lower + width * (1 - unit if is_mirrored else unit)
            parents, children = move(x, context)
            children = np.clip(children, context.lower, context.upper)
            steps.append((children - parents) / np.where(width > 0, width, 1))
        trials.append(np.concatenate(steps))
    return np.array(trials).round(12)


def _of_other_bounds(unit: Floats, other: Floats, box: Box) -> Iterator[Habit]:
    a, b = abs(unit).mean(), abs(other).mean()
    bias = abs(unit.mean() - other.mean())
    if max(a, b) > 1.5 * min(a, b) or bias > 0.3 * max(a, b):
        yield (
            "unit-bounds",
            f"seems to assume bounds of 0 and 1: there its mean step is {a:.2g} of the range "
            f"({unit.mean():+.2g} with its sign), and from {box[0]} to {box[1]} it is "
            f"{b:.2g} ({other.mean():+.2g})",
        )
