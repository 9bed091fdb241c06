"""Local search: each child is one small step from a good member."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Annotated, Any, NamedTuple

import numpy as np
from typing_extensions import Doc, override

from .._core.arguments import check_selection, checked_targets
from .._core.contracts import valid_points
from .._core.errors import ComponentError, SettingError
from .._core.protocols import Crossover, Mating, Mutation
from .._core.settings import Configurable, Probability, documented
from .._core.values import (
    Bools,
    Context,
    Floats,
    Ints,
    Offspring,
    Population,
    Replacements,
    Structure,
    offspring_of,
)
from ..hooks._abilities import abilities_of
from ..pareto._leaders import over_the_front, spread_weights
from ._columns import choice_columns, context_of, flag_columns, number_columns, permutation_columns
from ._differential import Differential
from ._flag_mutations import Exchange, Flip, Resetting
from ._mutation import Polynomial
from ._permutation_mutations import Insertion, Inversion, Swap
from ._repair import clip_in_place
from ._scalarised import Scalarised
from ._steps import checked_step, crossed_by, mated_by, parents_of
from ._uniform import UniformCrossover

WEIGHTED_SUMS = 20  # by which a child's success is judged

# Each list of steps: their role, and the columns that they are given.
_LISTS: dict[str, tuple[str, Callable[[Context], Bools]]] = {
    "permutations": ("mutation", permutation_columns),
    "flags": ("mutation", flag_columns),
    "choices": ("mutation", choice_columns),
    "numbers": ("mutation", number_columns),
    "crossovers": ("crossover", lambda context: ~permutation_columns(context)),
    "number_crossovers": ("crossover", number_columns),
    "permutation_crossovers": ("crossover", permutation_columns),
}
# The list for a step of this role that acts on one kind of variable only.
_ONLY_IN = {
    ("mutation", "permutations"): "permutations",
    ("mutation", "flags"): "flags",
    ("mutation", "choices"): "choices",
    ("crossover", "permutations"): "permutation_crossovers",
}


class _Step(NamedTuple):
    """A mutation, or a crossover of so many `parents`, and the columns that it is given."""

    name: str
    operator: Any
    columns: Bools
    parents: int = 0


def _list_of(*kinds: Callable[[], Any]) -> Any:
    return field(default_factory=lambda: [kind() for kind in kinds])


@documented
@dataclass
class Moves(Configurable):
    """Makes each child by one step: a mutation of one kind of variable, or a crossover.

    A step sees only the columns of its kind, and those for which the problem has none are left
    out. A mutation's rate is 1/n of its n columns. Each step's share follows its recent rate of
    success (probability matching; Goldberg, 1990). A child succeeds if it beats every member in
    violation, or else in one of 20 weighted sums.
    """

    mating: Annotated[Mating, Doc("chooses the parents")] = field(default_factory=Scalarised)
    permutations: Annotated[Sequence[Mutation], Doc("the mutations of permutations")] = _list_of(
        Inversion, Swap, Insertion
    )
    flags: Annotated[Sequence[Mutation], Doc("those of flags")] = _list_of(Flip, Exchange)
    choices: Annotated[Sequence[Mutation], Doc("those of choices")] = _list_of(Resetting)
    numbers: Annotated[Sequence[Mutation], Doc("those of all other variables")] = _list_of(
        Polynomial
    )
    crossovers: Annotated[Sequence[Crossover], Doc("of all but the permutations")] = _list_of(
        lambda: UniformCrossover(whole_choices=True)
    )
    number_crossovers: Annotated[Sequence[Crossover], Doc("of the numbers alone")] = _list_of(
        lambda: Differential(f=(0.0, 1.0))
    )
    permutation_crossovers: Annotated[Sequence[Crossover], Doc("of the permutations")] = _list_of()
    even: Annotated[Probability, Doc("the part of the children that the steps share evenly")] = 0.3
    memory: Annotated[Probability, Doc("the part of the record that outlasts a generation")] = 0.9

    @override
    def __post_init__(self) -> None:
        super().__post_init__()
        self.mating = checked_step("mating", self.mating)
        for key, (role, _) in _LISTS.items():
            for step in getattr(self, key):
                _refuse_if_misplaced(checked_step(role, step), role, key)
        self._layout: object = None
        self._steps: list[_Step] = []  # those that have columns in that layout
        self._shares = self._successes = self._tries = np.zeros(0)  # the last two fade by `memory`
        self._drawn = np.zeros(0, np.int64)  # the step of each child of the last batch
        self._members: Population | None = None  # when that batch was made

    def vary(
        self, population: Population, structure: Structure, targets: Ints, context: Context
    ) -> Offspring:
        targets = checked_targets(population, structure, targets, context)
        if self._layout != (layout := _layout_of(context)):
            self._layout, self._steps = layout, self._steps_for(context)
            self._shares = np.full(len(self._steps), 1 / len(self._steps))
            self._successes = self._tries = np.zeros(len(self._steps))
        steps = self._steps
        count = max(1, *(step.parents for step in steps))
        parents, pool = mated_by(self.mating, population, structure, targets, count, context)
        wheel = self._shares.cumsum()[:-1]
        self._drawn = wheel.searchsorted(context.rng.random(len(targets)), side="right")
        self._members = population

        y = population.x.take(parents[:, 0], axis=0)
        for k, step in enumerate(steps):
            if len(rows := np.flatnonzero(self._drawn == k)):
                at: Any = rows if step.columns.all() else np.ix_(rows, step.columns)
                y[at] = _stepped(step, population.x, parents[rows], context)
        clip_in_place(y, context.lower, context.upper)
        return offspring_of(y, parents[:, 0].copy(), pool)

    def observe(
        self,
        population: Population,
        replacements: Replacements,
        offspring: Offspring,
        context: Context,
    ) -> None:
        if self._members is None or offspring.index.max(initial=0) >= max(len(self._drawn), 1):
            raise ComponentError("observe needs the children of the last call of `vary`")
        drawn, count = self._drawn[offspring.index], len(self._shares)
        fade = self.memory ** (len(self._drawn) / len(self._members))
        succeeded = _beat_every_member(self._members, offspring)
        self._successes = fade * self._successes + np.bincount(drawn[succeeded], minlength=count)
        self._tries = fade * self._tries + np.bincount(self._drawn, minlength=count)
        rates = self._successes / np.maximum(self._tries, 1e-9)
        if rates.any():
            self._shares = self.even / count + (1 - self.even) * rates / rates.sum()

    def diagnostics(self) -> dict[str, float]:
        """Each step's present share."""
        shares = zip(self._steps, self._shares.tolist(), strict=True)
        return {f"share {k + 1} ({step.name})": share for k, (step, share) in enumerate(shares)}

    def _steps_for(self, context: Context) -> list[_Step]:
        steps = [
            _Step(type(step).__name__, step, columns(context), _parents_for(role, step))
            for key, (role, columns) in _LISTS.items()
            for step in getattr(self, key)
        ]
        if not (steps := [step for step in steps if step.columns.any()]):
            raise ComponentError("`moves` has no step for any of this problem's variables")
        return steps


def _refuse_if_misplaced(step: object, role: str, key: str) -> None:
    if (right := _ONLY_IN.get((role, abilities_of(step).acts_on), key)) != key:
        name = type(step).__name__
        raise SettingError(key, f"{name} would have nothing to act on here; list it in {right}")


def _parents_for(role: str, step: Any) -> int:
    return parents_of(step) if role == "crossover" else 0


def _layout_of(context: Context) -> object:
    """What decides the kind of each column."""
    return context.binary.tobytes(), context.choices, context.permutations


def _stepped(step: _Step, x: Floats, parents: Ints, context: Context) -> Floats:
    """The step's own columns of the children of these `parents`, which are rows of `x`."""
    own = context_of(step.columns, context)
    given = x.take(parents[:, : step.parents] if step.parents else parents[:, 0], axis=0)
    if own is not context:
        given = given.compress(step.columns, axis=-1)
    if step.parents:
        return crossed_by(step.operator, given, own)
    mutated = step.operator.mutate(given, 1 / given.shape[1], own)
    return valid_points(step.operator, mutated, given.shape)


def _beat_every_member(members: Population, children: Offspring) -> Bools:
    """In violation or, with no more than the least of that, in one of the weighted sums."""
    check_selection(members, children)
    least = members.violation.min()
    f = np.concatenate([members.f, children.f])
    violation = np.concatenate([members.violation, children.violation])
    sums = spread_weights(WEIGHTED_SUMS, f.shape[1]) @ over_the_front(f, violation).T
    best = sums.take(np.flatnonzero(members.violation == least), axis=1).min(axis=1, keepdims=True)
    is_better = (sums[:, len(members) :] < best - 1e-9).any(axis=0)
    return np.asarray((children.violation < least) | ((children.violation == least) & is_better))
