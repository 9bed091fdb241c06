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
from ._verdicts import blaming, same_arrays, untouched, without_global_draws

STEPS = 4


def check_learner(learner: Any) -> None:
    """Check that a learner gives every member a group, at the start and after replacements."""
    _check("learner", learner, _drive_learner)


def check_variation(variation: Any) -> None:
    """Check that a variation makes one child for each target, within the bounds.

    If it has `observe`, that must know its children by `offspring.index`, and not by their order.
    """
    component = _check("variation", variation, _drive_variation)
    _check_order_of_children(component)


def check_selection(selection: Any) -> None:
    """Check that a selection puts existing children in existing slots.

    It warns of one that prefers dominated or infeasible points, since that may be deliberate.
    """
    component = _check("selection", selection, _drive_selection)
    for habit in _suspect_preferences(component):
        warnings.warn(f"{_name(component)} {habit}. Is that meant?", RunWarning, stacklevel=2)


def _check(role: str, given: Any, drive: Callable[[Any, Situation], Iterator[Any]]) -> Component:
    """Drive a fresh component twice in each situation. `drive` yields what it returns."""
    try:
        component = resolve(role, anchor(given, Path()), role)
    except InputError as error:
        raise AssertionError(str(error)) from error
    for situation in situations():
        if weights := hooks.find(component.build(), "row_weights"):
            situation.size, n_objectives = np.shape(weights[0])
            situation.objectives = (1,) * n_objectives
        with blaming(_name(component), situation.name):
            first = list(drive(component.build(), situation))
            with without_global_draws():  # not the first time, when an import may draw
                second = list(drive(component.build(), situation))
        if not same_arrays(first, second):
            raise AssertionError(
                f"{_name(component)}, {situation.name}: the same seed gave two results; draw only "
                "from context.rng, and keep state on the object, not in its class or module"
            )
    return component


def _name(component: Component) -> str:
    return component.use.rpartition(":")[2]


def _drive_learner(learner: Any, situation: Situation) -> Iterator[Structure]:
    population, context = situation.begin()
    yield valid_structure(learner, untouched(learner.start, population, context), situation.size)
    for step in range(STEPS):
        context.generation = step
        offspring = situation.children(situation.size)
        replacements = situation.replacements(step, len(offspring))
        population = population.replace(replacements, offspring)
        structure = untouched(learner.update, population, replacements, offspring, context)
        yield valid_structure(learner, structure, situation.size)


def _drive_variation(variation: Any, situation: Situation) -> Iterator[Offspring]:
    population, context = situation.begin()
    structure = situation.structure(situation.size)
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


def _check_order_of_children(component: Component) -> None:
    if hooks.observer(component.build()) is None:
        return
    situation = Situation("when some evaluations fail, and children come back in other rows")
    with blaming(_name(component), situation.name):
        in_order = _outputs_after_observing(component.build(), situation, shift=0)
        repeated = _outputs_after_observing(component.build(), situation, shift=0)
        shifted = _outputs_after_observing(component.build(), situation, shift=3)
    # Outputs that differ even in the same order, such as timings, show nothing.
    if _close(in_order, repeated) and not _close(repeated, shifted):
        raise AssertionError(
            f"{_name(component)}, {situation.name}: `observe` depends on the order of the "
            "children; look up what `vary` noted by offspring.index, or keep it in offspring.data"
        )


def _outputs_after_observing(variation: Any, situation: Situation, shift: int) -> Floats:
    """Its children and diagnostics over a few steps, if `observe` gets rows rolled by `shift`.

    Whatever the shift, the same three children enter the same slots. All are given the first
    one's values, so that an archive of them does not depend on their order.
    """
    population, context = situation.begin()
    structure = situation.structure(situation.size)
    observe = hooks.observer(variation)
    assert observe is not None
    targets = ints(np.arange(situation.size))
    slots, entrants = [2, 5, 7], np.array([0, 1, 4])
    outputs: list[Any] = []
    for _ in range(STEPS):
        children = variation.vary(population, structure, targets, context)
        children = situation.evaluated(children, structure)
        outputs.append(children.x.ravel())
        outputs.append(list(hooks.diagnostics(variation).values()))
        copies_of_first = children.take(np.zeros_like(targets))
        children = children.changed(x=copies_of_first.x, f=copies_of_first.f)
        children = children.take(np.roll(targets, shift))
        replacements = Replacements(slots, (entrants + shift) % len(children))
        population = population.replace(replacements, children)
        observe(population, replacements, children, context)
    return np.concatenate(outputs)


def _close(a: Floats, b: Floats) -> bool:
    return a.shape == b.shape and np.allclose(a, b, rtol=1e-6, atol=1e-9, equal_nan=True)


def _drive_selection(selection: Any, situation: Situation) -> Iterator[Replacements]:
    population, context = situation.begin()
    for step in range(STEPS):
        context.generation = step
        offspring = situation.children(len(population))
        replacements = untouched(selection.select, population, offspring, context)
        yield valid_replacements(selection, replacements, situation.size)
        population = population.replace(replacements, offspring)


def _suspect_preferences(selection: Component) -> Iterator[str]:
    """It has a habit if it admits some plainly worse children, and no fewer than better ones."""
    own_weights = hooks.find(selection.build(), "row_weights")
    good = own_weights[0] if own_weights else pareto.weights(12, 2)
    dominated = np.add(good, 2)
    violated = np.ones((len(good), 1))
    met = -violated

    def admitted(members: dict[str, Any], children: dict[str, Any]) -> int:
        """How many children enter, long after any early leniency."""
        population, context = make_population(**members), make_context(generation=100_000)
        with blaming(_name(selection), "with plainly better or worse children"):
            offspring = make_offspring(population, **children)
            rows = selection.build().select(population, offspring, context).survivors(len(good))
        return int((rows >= len(good)).sum())

    too_many = max(admitted({"f": dominated}, {"f": good}), 1)
    if admitted({"f": good}, {"f": dominated}) >= too_many:
        yield "keeps dominated points as readily as those that dominate them"
    if admitted({"f": dominated, "g": met}, {"f": good, "g": violated}) >= too_many:
        yield "ignores violation: it drops feasible points for infeasible ones"
