"""Each part of a wrapper is told of its own children, however the wrapper is written."""

import copy
import pickle
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial
from itertools import cycle
from types import SimpleNamespace

import numpy as np
import pytest

import moea_kit as mk
from moea_kit.testing import make_context, make_population, make_structure

from support import assert_same, bowls, problem, run

ROWS = np.arange(12)


class Notes:
    """Puts `value` in every variable of its children, and notes what it is told."""

    def __init__(self, value=0.5):
        self.value, self.told = value, []

    def vary(self, population, structure, targets, context):
        return mk.Offspring(np.full((len(targets), 3), self.value), targets)

    def observe(self, population, replacements, offspring, context):
        self.told.append((offspring.index.tolist(), offspring.parent.tolist()))

    def diagnostics(self):
        return {"told": sum(len(index) for index, _ in self.told)}


@dataclass(frozen=True)
class Combines:
    first: mk.Variation
    second: mk.Variation
    how: object

    def vary(self, population, structure, targets, context):
        a = self.first.vary(population, structure, targets[:2], context)
        return self.how(a, self.second.vary(population, structure, targets[:3], context))


def told(wrapper, usable=slice(None)):
    population, context, observe = make_population(), make_context(), mk.hooks.observer(wrapper)
    made = wrapper.vary(population, make_structure(), ROWS[5:], context)
    children = made.changed(f=np.zeros((len(made), 2)), index=np.arange(len(made))).take(usable)
    observe(population, mk.Replacements([], []), children, context)
    return [part.told for part in mk.hooks.parts(wrapper)]


@pytest.mark.parametrize(
    ("how", "expected"),
    [
        (lambda a, b: b.join(a), [[([0, 1], [5, 6])], [([0, 1, 2], [5, 6, 7])]]),
        (lambda a, b: a.join(b).take([4, 1, 2]), [[([1], [6])], [([2, 0], [7, 5])]]),
        (
            lambda a, b: a.changed(x=a.x / 2).changed(parent=[0, 0]).join(b.take([])),
            [[([0, 1], [0, 0])], []],
        ),
        (lambda a, b: b, [[], [([0, 1, 2], [5, 6, 7])]]),
    ],
)
def test_children_that_are_equal_in_every_value_are_told_apart(how, expected):
    assert told(Combines(Notes(), Notes(), how)) == expected


def stacked(a, b, shift=0.0, renumber=0):
    return mk.Offspring(np.vstack([b.x, a.x]) + shift, np.append(b.parent, a.parent) + renumber)


@pytest.mark.parametrize(
    ("how", "usable", "expected"),
    [
        (stacked, slice(None), [[([0, 1], [5, 6])], [([0, 1, 2], [5, 6, 7])]]),
        (
            lambda a, b: b.take([0]).join(stacked(a, b.take([2]))),
            slice(None),
            [[([0, 1], [5, 6])], [([0, 2], [5, 7])]],
        ),
        (
            lambda a, b: b.take([0]).join(mk.Offspring(b.x[2:] / 2, [7])),
            slice(None),
            [[], [([0, 2], [5, 7])]],
        ),
        (
            lambda a, b: b.changed(x=b.x[::-1], parent=b.parent[::-1]),
            slice(None),
            [[], [([2, 1, 0], [7, 6, 5])]],
        ),
        (stacked, [2, 4], [[([1], [6])], [([2], [7])]]),
        (lambda a, b: stacked(a, b, renumber=3), [0, 3, 4], [[([0, 1], [8, 9])], [([0], [8])]]),
        (
            lambda a, b: stacked(a, b.take([2]), 0.1),
            slice(None),
            [[([0, 1], [5, 6])], [([2], [7])]],
        ),
    ],
)
def test_a_wrapper_may_build_new_children_from_its_parts_arrays(how, usable, expected):
    found = told(Combines(Notes(0.1), Notes(0.7), how), usable)
    assert found == expected


def test_altered_children_in_their_order_are_known_by_it():
    @dataclass
    class Jitters:
        part: mk.Variation

        def vary(self, population, structure, targets, context):
            made = self.part.vary(population, structure, 0 * targets, context)
            return mk.Offspring(made.x / 2, made.parent)

    assert told(Jitters(Notes()), [1, 4]) == [[([1, 4], [0, 0])]]


@pytest.mark.parametrize("how", [lambda a, b: a.join(b), stacked])
def test_a_part_that_is_called_twice_is_told_of_each_batch_with_its_notes_of_that(how):
    class Counts(Notes):
        def vary(self, population, structure, targets, context):
            self.size = len(targets)
            return mk.Offspring(np.full((self.size, 3), self.size / 10), targets)

        def observe(self, population, replacements, offspring, context):
            self.told.append((offspring.index.tolist(), self.size))

    part = Counts()
    wrapper = Combines(part, part, how)
    observe, population, context = mk.hooks.observer(wrapper), make_population(), make_context()
    for _ in range(2):
        made = wrapper.vary(population, make_structure(), ROWS, context)
        observe(population, mk.Replacements([], []), made, context)
    assert part.told == [([0, 1], 2), ([0, 1, 2], 3)] * 2 and part.size == 3


@pytest.mark.parametrize("name", ["swarm", "cma"])
def test_a_built_in_that_is_called_twice_finds_its_notes_on_the_longer_batch(name):
    @dataclass
    class Twice:
        part: mk.Variation

        def vary(self, population, structure, targets, context):
            halves = targets[:10], targets[10:]
            a, b = (self.part.vary(population, structure, half, context) for half in halves)
            return a.join(b)

    mix = {"use": "adaptive", "variations": [name]}
    bare, mixed = (
        run(problem(), overrides={"variation": {"use": Twice, "part": p}}) for p in (name, mix)
    )
    assert bare.evaluations == mixed.evaluations == 72 and not bare.failures


def test_a_part_that_was_not_called_is_told_of_nothing():
    wrapper, population = TakesTurns([Notes(), mk.variation.DE()]), make_population()
    observe = mk.hooks.observer(wrapper)
    for _ in range(2):
        made = wrapper.vary(population, make_structure(), ROWS[:2], make_context())
        observe(population, mk.Replacements([], []), made, make_context())
    assert wrapper.variations[0].told == [([0, 1], [0, 1])]


@pytest.mark.parametrize(
    ("returned", "parents"),
    [
        (lambda made: made.take([1, 0]), [6, 5]),
        (lambda made: made.take([1]).join(made.take([0])), [6, 5]),
        (lambda made: made.changed(parent=[3, 4]), [3, 4]),
        (lambda made: [made, made.take([1])][0], [5, 6]),
    ],
)
def test_a_childs_index_is_its_place_in_the_batch_that_the_part_returned(returned, parents):
    class Reworks(Notes):
        def vary(self, *arguments):
            return returned(super().vary(*arguments))

    assert told(Combines(Reworks(), Notes(), lambda a, b: b.join(a)))[0] == [([0, 1], parents)]


def test_a_part_sees_only_the_replacements_of_its_own_children():
    seen, population = [], make_population()
    children = mk.Offspring(np.zeros((4, 3)), [0, 1, 2, 3])
    pairs = mk.Replacements([7, 8, 9], [3, 0, 1])
    mk.hooks.observe_part(
        lambda *step: seen.extend(step), np.array([-1, 5, -1, 2]), population, pairs, children, None
    )
    assert (seen[1].slot.tolist(), seen[1].child.tolist()) == ([7, 9], [1, 0])
    assert (seen[2].index.tolist(), seen[2].parent.tolist()) == ([5, 2], [1, 3])


@pytest.mark.parametrize(
    "route",
    [
        lambda part: lambda *arguments: part.vary(*arguments),
        lambda part: partial(lambda parts, *arguments: next(parts).vary(*arguments), cycle([part])),
    ],
)
def test_a_wrapper_may_reach_its_part_by_any_route(route):
    class Holds:
        def __init__(self):
            self.part = Notes()
            self.call = route(self.part)

        def vary(self, *arguments):
            return self.call(*arguments)

    assert run(problem(), overrides={"variation": Holds}).diagnostics == {"told": 60}


def of_closures():
    notes = Notes()
    return SimpleNamespace(
        vary=lambda *arguments: notes.vary(*arguments), observe=notes.observe, told=notes.told
    )


class Aliased(Notes):
    def breed(self, population, structure, targets, context):
        return mk.Offspring(np.zeros((len(targets), 3)), targets)

    vary = breed


class Starred(Notes):
    def vary(*arguments):
        return mk.Offspring(np.zeros((len(arguments[3]), 3)), arguments[3])


@pytest.mark.parametrize("kind", [of_closures, Aliased, Starred])
def test_vary_need_not_be_an_ordinary_method(kind):
    found = told(Combines(kind(), kind(), lambda a, b: b.join(a)))
    assert found == [[([0, 1], [5, 6])], [([0, 1, 2], [5, 6, 7])]]


class TakesTurns:
    def __init__(self, variations: list[mk.Variation]):
        self.variations, self.turns = variations, cycle(tuple(variations))

    def vary(self, *arguments):
        return next(self.turns).vary(*arguments)


@pytest.mark.parametrize(
    "wrapper", [{"use": TakesTurns, "variations": [Notes, Notes]}, TakesTurns([Notes(), Notes()])]
)
def test_a_part_that_the_wrapper_was_given_may_be_held_anywhere(wrapper):
    result = run(problem(), overrides={"variation": wrapper})
    assert result.diagnostics == {"told": 36, "told (2)": 24}


def test_the_origin_survives_rounding():
    task = problem(bowls, upper=(9, 9, 9), integer=True)
    wrapper = Combines(Notes(), Notes(), lambda a, b: a.join(b))
    result = run(task, size=5, overrides={"variation": wrapper})
    assert result.diagnostics == {"told": 10, "told (2)": 15}


def test_a_part_is_not_told_of_a_plain_siblings_child_that_took_the_place_of_its_own():
    wrapper = Combines(Notes(), mk.variation.DE(), lambda a, b: a.take([0]).join(b.take([1])))
    observe, population, context = mk.hooks.observer(wrapper), make_population(), make_context()
    made = wrapper.vary(population, make_structure(), ROWS, context)
    observe(population, mk.Replacements([], []), made, context)
    assert wrapper.first.told == [([0], [0])]


def test_beside_a_plain_sibling_altered_children_are_still_known_by_their_parents():
    wrapper = Combines(Notes(), mk.variation.DE(), lambda a, b: stacked(a, b.take([2]), 0.1))
    observe, population, context = mk.hooks.observer(wrapper), make_population(), make_context()
    made = wrapper.vary(population, make_structure(), ROWS, context)
    observe(population, mk.Replacements([], []), made, context)
    assert wrapper.first.told == [([0, 1], [0, 1])]


def test_a_part_may_return_a_batch_that_it_made_earlier_or_in_another_thread():
    class Prefetches(Notes):
        def vary(self, *arguments):
            with ThreadPoolExecutor(1) as thread:
                ready = getattr(self, "next", None) or super().vary(*arguments)
                self.next = thread.submit(super().vary, *arguments).result()
            return ready

    result = run(problem(), overrides={"variation": TakesTurns([Prefetches()])})
    assert result.diagnostics == {"told": 60}


def test_asking_twice_marks_children_once_and_a_part_with_slots_is_told_of_all():
    class Slotted:
        __slots__ = ("told", "value")
        __init__, vary, observe = Notes.__init__, Notes.vary, Notes.observe

    wrapper = Combines(Notes(), Slotted(), lambda a, b: a.join(b))
    mk.hooks.observer(wrapper)
    assert told(wrapper) == [[([0, 1], [5, 6])], [([0, 1, 2, 3, 4], [5, 6, 5, 6, 7])]]


def test_an_observer_that_makes_no_children_is_told_of_all():
    class Counts(mk.variation.Polynomial):
        told = 0

        def observe(self, population, replacements, offspring, context):
            self.told += len(offspring)

        def diagnostics(self):
            return {"told": self.told}

    assert run(problem(), overrides={"variation.mutation": Counts}).diagnostics == {"told": 60}


@pytest.mark.parametrize("copied", [copy.deepcopy, lambda value: pickle.loads(pickle.dumps(value))])
def test_a_copy_of_a_run_goes_on_as_the_run_does(copied):
    wrapper = {"use": TakesTurns, "variations": ["swarm", "adaptive"]}
    first = mk.Optimizer(
        problem(), "ocea", seed=1, overrides={"population": 12, "variation": wrapper}
    )
    for _ in range(4):
        first.tell(bowls(first.ask()))
    first.ask()
    second = copied(first)
    for optimizer in (first, second):
        for _ in range(4):
            optimizer.tell(bowls(optimizer.pending))
            optimizer.ask()
    assert_same(first.result(), second.result())
    assert first.result().diagnostics == second.result().diagnostics


def test_an_update_that_a_second_call_overrides_is_warned_of():
    class Decays(Notes):
        def vary(self, *arguments):
            self.value *= 0.9
            return super().vary(*arguments)

        def observe(self, *step):
            self.value *= 1.1

    part = Decays()
    with pytest.warns(mk.RunWarning, match="assign its attribute 'value'"):
        told(Combines(part, part, lambda a, b: a.join(b)))
