"""The checks of learners, variations and selections: a few steps in each awkward situation."""

from collections.abc import Collection, Iterator
from typing import Any

import numpy as np

from .. import hooks
from .._core.contracts import valid_offspring, valid_replacements, valid_structure
from .._core.settings import defaults_of, settings_of
from .._core.values import Context, Floats, Offspring, Population, Replacements, Structure, ints
from .._recipes.component import Nesting, nesting_of
from ..hooks._abilities import abilities_of
from ..hooks._finding import with_parts
from ..hooks._initial_data import InitialData
from . import _steps
from ._learner_habits import learner_habits
from ._move_habits import Mover, move_habits
from ._selection_habits import selection_habits
from ._situations import Situation
from ._subject import Subject
from ._verdicts import untouched

_CHECKS_OF_STEPS = {
    "mating": _steps.check_mating,
    "crossover": _steps.check_crossover,
    "repair": _steps.check_repair,
    "mutation": _steps.check_mutation,
}


def check_learner(
    learner: Any, *, problem: Any = None, sampling: Any = None, allow: Collection[str] = ()
) -> None:
    """Check that a learner gives every member a group, at the start and after replacements."""
    subject = Subject("learner", learner, problem, sampling, allow)
    subject.check(_drive_learner)
    subject.warn(learner_habits(subject))


def check_variation(
    variation: Any, *, problem: Any = None, sampling: Any = None, allow: Collection[str] = ()
) -> None:
    """Check that a variation makes one child for each target, within the bounds.

    If it has `observe`, that must know its children by `offspring.index`, and not by their order.
    A step that is given as a setting is checked alone too: clipping would hide it.
    """
    subject = Subject("variation", variation, problem, sampling, allow)
    subject.check(_drive_variation)
    _check_order_of_children(subject)
    steps = list(_swapped_steps(subject.build()))
    for role, step in steps:
        _CHECKS_OF_STEPS[role](step, problem=problem, sampling=sampling, allow=allow)
    if not steps:
        subject.warn(move_habits(subject, _mover(subject), rows=24, may_stay=True))


def check_selection(
    selection: Any, *, problem: Any = None, sampling: Any = None, allow: Collection[str] = ()
) -> None:
    """Check that a selection puts existing children in existing slots."""
    subject = Subject("selection", selection, problem, sampling, allow)
    subject.check(_drive_selection)
    subject.warn(selection_habits(subject))


def _drive_learner(learner: Any, situation: Situation) -> Iterator[Structure]:
    (population, context), data = situation.begin(), abilities_of(learner).initial_data
    population = data.filled(population, context)
    yield valid_structure(learner, untouched(learner.start, population, context), situation.size)
    for step in range(situation.steps):
        situation.advance(context, step)
        offspring = data.filled(situation.children(situation.size), context)
        replacements = situation.replacements(step, len(offspring))
        population = population.replace(replacements, offspring)
        structure = untouched(learner.update, population, replacements, offspring, context)
        yield valid_structure(learner, structure, situation.size)


def _drive_selection(selection: Any, situation: Situation) -> Iterator[Replacements]:
    (population, context), abilities = situation.begin(), abilities_of(selection)
    data = abilities.initial_data
    population = data.filled(population, context)
    for step in range(situation.steps):
        situation.advance(context, step)
        weights = abilities.row_weights()
        context.weights = None if weights is None else np.array(weights)
        offspring = data.filled(situation.children(len(population)), context)
        replacements = untouched(selection.select, population, offspring, context)
        yield valid_replacements(selection, replacements, situation.size)
        population = population.replace(replacements, offspring)


def _drive_variation(variation: Any, situation: Situation) -> Iterator[Offspring]:
    observe, data = hooks.observer(variation), abilities_of(variation).initial_data
    population, context = _start_variation(variation, data, situation)
    structure = situation.structure(situation.size)
    for step in range(situation.steps):
        situation.advance(context, step)
        targets = ints((step + np.arange(situation.batch)) % situation.size)
        made = untouched(variation.vary, population, structure, targets, context)
        yield valid_offspring(variation, made, situation.batch, structure, context)
        if len(made := situation.evaluated(made, structure)):
            made, replacements = data.filled(made, context), situation.replacements(step, len(made))
            population = population.replace(replacements, made)
            if observe:
                untouched(observe, population, replacements, made, context)


def _start_variation(
    variation: Any, data: InitialData, situation: Situation
) -> tuple[Population, Context]:
    population, context = situation.begin()
    population = data.filled(population, context)
    _observe_start(variation, population, context)
    return population, context


def _observe_start(variation: Any, population: Population, context: Context) -> None:
    for observe_start in abilities_of(variation).observe_start:
        untouched(observe_start, population, context)


def _mover(subject: Subject) -> Mover:
    def move(x: Floats, context: Context) -> tuple[Floats, Floats]:
        variation, situation = subject.build(), subject.situation("", size=len(x))
        population = abilities_of(variation).initial_data.filled(
            situation.begin()[0].changed(x=x), context
        )
        _observe_start(variation, population, context)
        structure, targets = situation.structure(len(x)), ints(np.arange(len(x)))
        made = variation.vary(population, structure, targets, context)
        valid_offspring(variation, made, len(x), structure, context)
        return x[made.parent], made.x

    return move


def _swapped_steps(variation: Any) -> Iterator[tuple[str, Any]]:
    """The steps that are given to the variation or its parts, in place of their defaults."""
    for part in with_parts(variation):
        settings, defaults = settings_of(type(part)), defaults_of(type(part))
        for role in (role for role in _CHECKS_OF_STEPS if role in settings):
            step = getattr(part, role, None)
            is_step = nesting_of(settings[role].annotation) == Nesting(role, is_list=False)
            if is_step and not isinstance(step, str | None) and step != defaults.get(role):
                yield role, step


def _check_order_of_children(subject: Subject) -> None:
    if hooks.observer(subject.build()) is None:
        return
    situation = subject.situation(
        "when some evaluations fail, and children come back in other rows"
    )
    with subject.blamed(situation.name):
        in_order = _outputs_after_observing(subject.build(), situation, shift=0)
        repeated = _outputs_after_observing(subject.build(), situation, shift=0)
        shifted = _outputs_after_observing(subject.build(), situation, shift=3)
    # Outputs that differ even in the same order, such as timings, show nothing.
    if _close(in_order, repeated) and not _close(repeated, shifted):
        raise AssertionError(
            f"{subject.name}, {situation.name}: `observe` depends on the order of the "
            "children; look up what `vary` noted by offspring.index, or keep it in offspring.data"
        )


def _outputs_after_observing(variation: Any, situation: Situation, shift: int) -> Floats:
    """The children and diagnostics of a few steps, if `observe` gets rows rolled by `shift`.

    Whatever the shift, the same three children enter the same slots. All are given the first
    one's values, so that an archive of them does not depend on their order.
    """
    observe, data = hooks.observer(variation), abilities_of(variation).initial_data
    population, context = _start_variation(variation, data, situation)
    structure = situation.structure(situation.size)
    assert observe is not None
    targets = ints(np.arange(situation.size))
    slots, entrants = [2, 5, 7], np.array([0, 1, 4])
    outputs: list[Any] = []
    for _ in range(situation.steps):
        children = variation.vary(population, structure, targets, context)
        children = data.filled(situation.evaluated(children, structure), context)
        if len(children) < len(targets):  # the problem has failed
            break
        outputs.append(children.x.ravel())
        outputs.append(list(hooks.diagnostics(variation).values()))
        copies_of_first = children.take(np.zeros_like(targets))
        children = children.changed(x=copies_of_first.x, f=copies_of_first.f)
        children = children.take(np.roll(targets, shift))
        replacements = Replacements(slots, (entrants + shift) % len(children))
        population = population.replace(replacements, children)
        observe(population, replacements, children, context)
    return np.concatenate([[], *outputs])


def _close(a: Floats, b: Floats) -> bool:
    return a.shape == b.shape and np.allclose(a, b, rtol=1e-6, atol=1e-9, equal_nan=True)
