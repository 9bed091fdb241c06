"""What a selection may mean to do, and usually does not."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from .. import pareto
from .._core.values import Floats, Offspring, Population, Replacements
from ..hooks._abilities import abilities_of
from ._builders import make_offspring, make_population
from ._subject import Habit, Subject
from ._verdicts import naming_interrupt

_GENERATIONS, _TRIALS = 25, 4
_LATE = 100_000  # a generation long after any early leniency


def selection_habits(subject: Subject) -> Iterator[Habit]:
    trial = _Trial(subject)
    with naming_interrupt(subject.name, "when all children are better, or worse, than all members"):
        habits = list(_preferences(trial)) or list(_no_admissions(trial))
    yield from habits
    if not habits:  # any of those would also show as one of the next two
        with naming_interrupt(subject.name, "when points differ in only one objective"):
            yield from _ignored_objectives(_Trial(subject, size=9, objectives=(1, 1, 1)))
        if trial.good.shape[1] == 2:
            with naming_interrupt(subject.name, "when all points lie on one front"):
                yield from _lost_ends(trial)
    with naming_interrupt(subject.name, "when the points form many small fronts"):
        yield from _inverted_fitness(trial)


class _Trial:
    """Shows a selection made-up objectives, with the variables of an ordinary population.

    `fields` are those of a `Situation`. A problem, or the selection's own weights, overrule them.
    """

    def __init__(self, subject: Subject, **fields: Any) -> None:
        self.subject, situation = subject, subject.situation("", **fields)
        self.members, context = situation.begin()
        self._maximize = context.maximize
        situation.batch = situation.size
        self._child_x = situation.children(situation.size).x  # a selection may refuse repeats
        self.good: Floats = pareto.weights(*self.members.f.shape)  # one front
        self.may_be_constrained = subject.problem is None or self.members.g.shape[1] > 0

    def population(self, f: Floats, violation: float | None = None) -> Population:
        columns = max(self.members.g.shape[1], 1)
        g = None if violation is None else np.full((len(f), columns), violation)
        return make_population(x=self.members.x, f=f, g=g)

    def selected(
        self, selection: Any, members: Population, children: Population, seed: int = 0
    ) -> tuple[Replacements, Population, Offspring]:
        """With the members and the children as it saw them."""
        context = self.subject.context(seed, len(self.good), _LATE + seed)
        data = abilities_of(selection).initial_data
        context.maximize = self._maximize
        context.weights = None if self.subject.weights is None else np.array(self.subject.weights)
        members = data.filled(members, context)
        offspring = make_offspring(members, x=self._child_x, f=children.f, g=children.g)
        offspring = data.filled(offspring, context)
        return selection.select(members, offspring, context), members, offspring

    def admitted(
        self, selection: Any, members: Population, children: Population, seed: int = 0
    ) -> int:
        """How many rows the children get."""
        replacements, _, _ = self.selected(selection, members, children, seed)
        return int((replacements.survivors(len(members)) >= len(members)).sum())

    def admissions(self, worse: Population, better: Population, seed: int = 0) -> tuple[int, int]:
        """How many `worse` children enter among `better` members, and the other way round."""
        build = self.subject.build
        return self.admitted(build(), better, worse, seed), self.admitted(
            build(), worse, better, seed
        )

    def favours(self, worse: Population, better: Population) -> bool:
        """Whether it admits some `worse` children, and no fewer than it would `better` ones."""
        of_worse, of_better = self.admissions(worse, better)
        return of_worse >= max(of_better, 1)


def _no_admissions(trial: _Trial) -> Iterator[Habit]:
    """This check takes many steps, since a selection may admit children only now and then."""
    selection, of = trial.subject.build(), trial.population
    members, children = of(trial.good + 2), of(trial.good)
    if not any(trial.admitted(selection, members, children, step) for step in range(_GENERATIONS)):
        yield (
            "admits-no-child",
            "never admits a child, even one that dominates every member; choose among the members "
            "and the children together, as in fitness.argsort()[:N]",
        )


def _ignored_objectives(trial: _Trial) -> Iterator[Habit]:
    """Points differ in only objective j. Being better should count about as much for every j."""
    (size, m), of = trial.good.shape, trial.population
    advantage = np.zeros(m)
    for j, seed in np.ndindex(m, _TRIALS):
        worse, better = np.full((2, size, m), 0.5)
        rng = np.random.default_rng(seed)
        worse[:, j], better[:, j] = rng.uniform(2, 3, size), rng.uniform(0, 1, size)
        of_worse, of_better = trial.admissions(of(worse), of(better), seed)
        advantage[j] += of_better - of_worse
    if advantage.max() > 0 and advantage.min() <= advantage.max() / 4:
        yield (
            "ignores-objective",
            f"ignores f[:, {advantage.argmin()}] of {m} objectives: a child that is better in "
            "only that objective fares about as well as one that is worse",
        )


def _preferences(trial: _Trial) -> Iterator[Habit]:
    good, of = trial.good, trial.population
    if trial.favours(of(good + 2), of(good)):
        yield "prefers-dominated", "keeps dominated points as readily as those that dominate them"
    if not trial.may_be_constrained:
        return
    if trial.favours(of(good, violation=1), of(good + 2, violation=-1)):
        yield "ignores-violation", "ignores violation: it drops feasible points for infeasible ones"
    if trial.favours(of(good, violation=2), of(good, violation=1)):
        yield "ignores-violation", "keeps points of more violation as readily as those of less"


def _lost_ends(trial: _Trial) -> Iterator[Habit]:
    """Children fall on the front, among the members and a little beyond them."""
    extents = []
    for seed in range(_TRIALS):
        rng, selection = np.random.default_rng(seed), trial.subject.build()
        members = trial.population(trial.good)
        for generation in range(_GENERATIONS):
            low, high = members.f[:, 0].min(), members.f[:, 0].max()
            f1 = (low + (high - low) * rng.uniform(-0.05, 1.05, len(trial.good))).clip(0, 1)
            children = trial.population(np.column_stack([f1, 1 - f1]))
            decided, members, offspring = trial.selected(selection, members, children, generation)
            members = members.replace(decided, offspring)
        extents.append(np.ptp(members.f[:, 0]))
    if (extent := np.mean(extents)) < 0.5:
        yield (
            "drops-ends",
            f"drops the ends of the front: after {_GENERATIONS} generations on one front, the "
            f"members span {extent:.0%} of it",
        )


def _inverted_fitness(trial: _Trial) -> Iterator[Habit]:
    """Points lie near a line from the best to the worst, so that most pairs are comparable."""
    wrong = pairs = 0
    for seed in range(_TRIALS):
        rng, (size, m) = np.random.default_rng(seed), trial.good.shape
        f = rng.random((2, size, 1)) + 0.1 * rng.random((2, size, m))
        members, children = map(trial.population, f)
        decided, members, offspring = trial.selected(trial.subject.build(), members, children)
        members = members.replace(decided, offspring)
        if (fitness := members.data.get("fitness")) is None or fitness.ndim != 1:
            return
        dominates = pareto.dominance(members.f)
        wrong += int((dominates & (fitness[:, None] > fitness)).sum())
        pairs += int(dominates.sum())
    if wrong > 0.15 * pairs:
        yield (
            "inverted-fitness",
            f"leaves a fitness that prefers dominated points: in {wrong} of {pairs} pairs the "
            "dominated member has the smaller, and so would win a tournament",
        )
