"""The checks of learners, variations and selections: a few steps in each awkward situation."""

import warnings
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import numpy as np

from .. import hooks, pareto
from .._core.contracts import valid_offspring, valid_replacements, valid_structure
from .._core.errors import InputError, RunWarning
from .._core.values import Floats, Offspring, Replacements, Structure, ints
from .._files.references import anchor
from .._recipes.component import Component, resolve
from ._builders import make_context, make_offspring, make_population
from ._situations import Situation, situations
from ._verdicts import blaming, same, untouched, without_global_draws

STEPS = 4


def check_learner(learner: Any) -> None:
    """Check that a learner gives every member a group, at the start and after replacements."""
    _check("learner", learner, _learn)


def check_variation(variation: Any) -> None:
    """Check that a variation makes one child for each target, within the bounds.

    If it has `observe`, that must know its children by `offspring.index`, and not by their order.
    """
    component = _check("variation", variation, _vary)
    situation = Situation("when some evaluations fail, and children come back in other rows")
    with blaming(_name(component), situation.name):
        states = [_observed(component.build(), situation, shift) for shift in (0, 0, 1)]
    if states[0] is not None and _alike(*states[:2]) and not _alike(*states[1:]):
        raise AssertionError(
            f"{_name(component)}, {situation.name}: `observe` depends on the order of the "
            "children; look up what `vary` noted by offspring.index, or keep it in offspring.data"
        )


def check_selection(selection: Any) -> None:
    """Check that a selection puts existing children in existing slots.

    It warns of one that prefers dominated or infeasible points, since that may be deliberate.
    """
    component = _check("selection", selection, _select)
    near = next(iter(hooks.find(component.build(), "row_weights")), pareto.weights(12, 2))
    far, violated = np.add(near, 2), np.ones((len(near), 1))
    met = -violated

    def admitted(members: dict[str, Any], children: dict[str, Any]) -> int:
        """How many children enter, long after any early leniency."""
        population, context = make_population(**members), make_context(generation=100_000)
        with blaming(_name(component), "with plainly better or worse children"):
            offspring = make_offspring(population, **children)
            rows = component.build().select(population, offspring, context).survivors(len(near))
        return int((rows >= len(near)).sum())

    better = admitted({"f": far}, {"f": near})
    habits = {
        "keeps dominated points as readily as those that dominate them": (
            admitted({"f": near}, {"f": far}) >= max(better, 1)
        ),
        "ignores violation: it drops feasible points for infeasible ones": (
            admitted({"f": far, "g": met}, {"f": near, "g": violated}) >= max(better, 1)
        ),
    }
    for habit in filter(habits.get, habits):
        warnings.warn(f"{_name(component)} {habit}. Is that meant?", RunWarning, stacklevel=2)


def _check(role: str, given: Any, drive: Callable[[Any, Situation], Iterator[Any]]) -> Component:
    try:
        component = resolve(role, anchor(given, Path()), role)
    except InputError as error:
        raise AssertionError(str(error)) from error
    for situation in situations():
        if weights := hooks.find(component.build(), "row_weights"):
            situation.size, situation.objectives = len(weights[0]), (1,) * len(weights[0][0])
        with blaming(_name(component), situation.name):
            first = list(drive(component.build(), situation))
            with without_global_draws():  # not the first time, when an import may draw
                second = list(drive(component.build(), situation))
        if not same(first, second):
            raise AssertionError(
                f"{_name(component)}, {situation.name}: the same seed gave two results; draw only "
                "from context.rng, and keep state on the object, not in its class or module"
            )
    return component


def _name(component: Component) -> str:
    return component.use.rpartition(":")[2]


def _learn(learner: Any, situation: Situation) -> Iterator[Structure]:
    population, context = situation.begin()
    yield valid_structure(learner, untouched(learner.start, population, context), situation.size)
    for step in range(STEPS):
        context.generation = step
        offspring = situation.children(situation.size)
        replacements = situation.replacements(step, len(offspring))
        population = population.replace(replacements, offspring)
        structure = untouched(learner.update, population, replacements, offspring, context)
        yield valid_structure(learner, structure, situation.size)


def _vary(variation: Any, situation: Situation) -> Iterator[Offspring]:
    (population, context), structure = situation.begin(), situation.structure(situation.size)
    observe = hooks.observer(variation)
    for observe_start in hooks.find(variation, "observe_start"):
        untouched(observe_start, population, context)
    for step in range(STEPS):
        context.generation = step
        targets = ints((step + np.arange(situation.batch)) % situation.size)
        made = untouched(variation.vary, population, structure, targets, context)
        yield valid_offspring(variation, made, situation.batch, structure, context)
        made = situation.evaluated(made, structure)
        replacements = situation.replacements(step, len(made))
        population = population.replace(replacements, made)
        if observe:
            untouched(observe, population, replacements, made, context)


def _observed(variation: Any, situation: Situation, shift: int) -> Floats | None:
    """What it makes and reports after observing the same children, in rows shifted by `shift`.

    They are given equal values, so that an archive of them does not depend on their order.
    """
    (population, context), structure = situation.begin(), situation.structure(situation.size)
    if (observe := hooks.observer(variation)) is None:
        return None
    targets = ints(np.arange(situation.size))
    made: list[Any] = []
    for _ in range(STEPS):
        children = situation.evaluated(
            variation.vary(population, structure, targets, context), structure
        )
        made += [children.x.ravel(), list(hooks.diagnostics(variation).values())]
        row, first = np.array([0, 1, 4]), children.take(0 * targets)
        children = children.changed(x=first.x, f=first.f)
        replacements = Replacements([2, 5, 7], (row + 3 * shift) % len(children))
        children = children.take(np.roll(targets, 3 * shift))
        population = population.replace(replacements, children)
        observe(population, replacements, children, context)
    return np.concatenate(made)


def _alike(a: Any, b: Any) -> bool:
    return bool(a.shape == b.shape and np.allclose(a, b, rtol=1e-6, atol=1e-9, equal_nan=True))


def _select(selection: Any, situation: Situation) -> Iterator[Replacements]:
    population, context = situation.begin()
    for step in range(STEPS):
        context.generation = step
        offspring = situation.children(len(population))
        replacements = untouched(selection.select, population, offspring, context)
        yield valid_replacements(selection, replacements, situation.size)
        population = population.replace(replacements, offspring)
