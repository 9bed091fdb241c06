"""What a single step may mean to do, and usually does not."""

from collections.abc import Iterator

import numpy as np

from .._core.values import Context, Floats, Ints, Population, ints
from ..hooks._abilities import abilities_of
from ..variation._steps import crossed_by, mated_by, parents_of
from ._move_habits import move_habits, shared_draws
from ._subject import Habit, Subject

ROWS = 200


def for_sampling(context: Context) -> Context:
    margin = context.integer / 2
    return context.changed(lower=context.lower - margin, upper=context.upper + margin)


def of_sampling(subject: Subject) -> Iterator[Habit]:
    def move(x: Floats, context: Context) -> tuple[Floats, Floats]:
        centre = np.broadcast_to((context.lower + context.upper) / 2, x.shape)
        return centre, np.asarray(subject.build().sample(len(x), context))

    yield from move_habits(subject, move, rows=64)
    if subject.problem is None:
        x = np.asarray(subject.build().sample(64, subject.context(0)))
        if not np.ptp(x, axis=0).all() or abs(np.corrcoef(x.T)[0]).min() > 0.9:
            yield (
                "shared-draws",
                "puts all its points on one line; each variable needs its own draws",
            )


def of_mating(subject: Subject) -> Iterator[Habit]:
    situation = subject.situation("")
    members, size = situation.begin()[0], situation.size
    rng, shape = np.random.default_rng(0), members.f.shape
    rows = np.concatenate(
        [_parents(subject, members.changed(f=rng.random(shape)), seed) for seed in range(60)]
    )
    if len(unused := np.setdiff1d(np.arange(size), rows[:, 1:])):
        yield "unused-rows", f"never chose the rows {unused.tolist()} of {size} as a mate"
    if (share := (rows == rows[:, :1]).all(axis=1).mean()) > 0.5:
        yield "same-parents", f"gave {share:.0%} of the children one member as all their parents"
    worse = {"prefers-dominated": "are dominated", "ignores-violation": "have more violation"}
    if subject.problem is not None and not members.g.size:
        del worse["ignores-violation"]
    for habit, words in worse.items():
        places = []
        for seed in range(20):
            place = rng.permutation(size) / (size - 1)  # from the best to the worst
            if habit == "prefers-dominated":
                ranked = Population(members.x, np.ones(shape) * place[:, None], g=0 * members.g)
            else:  # the feasible have the worst objectives, as they often do
                f = -np.ones(shape) * place[:, None]
                ranked = Population(members.x, f, g=place[:, None])
            places.append(place[_parents(subject, ranked, seed)[:, 1:]])
        if (mean := np.mean(places)) > 0.58:
            yield habit, f"prefers mates that {words}: their mean rank is {mean:.0%} of the worst"


def _parents(subject: Subject, members: Population, seed: int) -> Ints:
    mating, context = subject.build(), subject.context(seed, len(members))
    structure, targets = subject.situation("").structure(len(members)), ints(range(len(members)))
    members = abilities_of(mating).initial_data.filled(members, context)
    return mated_by(mating, members, structure, targets, 3, context)[0]


def of_crossover(subject: Subject) -> Iterator[Habit]:
    count, rng = parents_of(subject.build()), np.random.default_rng(0)

    def cross(parents: Floats, context: Context) -> Floats:
        return crossed_by(subject.build(), parents.copy(), context)

    def move(x: Floats, context: Context) -> tuple[Floats, Floats]:
        return x, cross(np.stack([np.roll(x, k, axis=0) for k in range(count)], axis=1), context)

    points = _points(subject)
    parents = points[rng.integers(ROWS, size=(ROWS, count))]
    children = cross(parents, subject.context(0))
    for k in range(count):
        others = parents.copy()
        others[:, k] = points[rng.integers(ROWS, size=ROWS)]
        if np.allclose(cross(others, subject.context(0)), children, rtol=1e-12, atol=0):
            yield "ignores-parent", f"ignores a parent: other points in x[:, {k}] change no child"
    yield from shared_draws(subject, lambda context: cross(parents[[0] * ROWS], context))
    yield from move_habits(subject, move, ROWS)


def of_repair(subject: Subject) -> Iterator[Habit]:
    def move(x: Floats, context: Context) -> tuple[Floats, Floats]:
        outside = 2 * x - (context.lower + context.upper) / 2  # in about half of the variables
        parents = np.roll(x, 1, axis=0)
        return x, np.asarray(subject.build().repair(outside, parents, context))

    points, context = _points(subject), subject.context(0)
    repaired = subject.build().repair(points.copy(), points[::-1].copy(), context)
    if (abs(repaired - points) > 1e-9 * (context.upper - context.lower + abs(points))).any():
        yield "moves-valid-points", "moves children that were already within the bounds"
    yield from move_habits(subject, move, ROWS)
    if subject.problem is None:
        yield from _unequal_bounds(subject)


def _unequal_bounds(subject: Subject) -> Iterator[Habit]:
    """A child just beyond one bound should return as its mirror image does from the other."""
    context = subject.context(0)
    lower, width, ones = context.lower, context.upper - context.lower, np.ones((ROWS, 1))
    places = []
    for child, parent in ((-0.1, 0.2), (1.1, 0.8)):
        x, parents = lower + child * width * ones, lower + parent * width * ones
        places.append(((subject.build().repair(x, parents, context) - lower) / width).mean())
    if abs(sum(places) - 1) > 0.2:
        yield (
            "drifts",
            f"treats the two bounds differently: a child from below returns to {places[0]:.2g} of "
            f"the range, and its mirror image to {places[1]:.2g}",
        )


def of_mutation(subject: Subject) -> Iterator[Habit]:
    def mutate(x: Floats, context: Context, rate: float = 0.5) -> Floats:
        return np.asarray(subject.build().mutate(x.copy(), rate, context))

    points = _points(subject)
    low, high = ((mutate(points, subject.context(0), r) != points).mean() for r in (0.1, 0.9))
    if not low + high:
        yield (
            "no-change",
            "returned every point as it was; if it is for one kind of variable, give a `problem`",
        )
    if low > 2 * high:
        yield "inverted-rate", f"changed {low:.0%} of the values at rate 0.1, and {high:.0%} at 0.9"
    yield from shared_draws(subject, lambda context: mutate(points[[0] * ROWS], context))
    yield from move_habits(subject, lambda x, context: (x, mutate(x, context)), ROWS)


def _points(subject: Subject) -> Floats:
    return subject.situation("", size=ROWS).begin()[0].x
