"""Each part of a wrapper is told of its own children, however the wrapper is written."""

import copy
import pickle
from collections import deque, namedtuple
from dataclasses import dataclass
from itertools import cycle

import numpy as np
import pytest

import moea_kit as mk
from moea_kit.testing import make_context, make_population, make_structure

from support import assert_same, bowls, problem, run

ROWS = np.arange(12)


class Notes:
    """Puts `value` in every variable of its children, and notes what it is told."""

    __slots__ = ("told", "value")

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
            lambda a, b: a.changed(x=a.x / 2, parent=[0, 0]).join(b.take([])),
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


def test_a_part_is_told_only_of_its_latest_batch_and_only_once():
    part = Notes()
    wrapper = Combines(part, part, lambda a, b: a.join(b))
    observe, population, context = mk.hooks.observer(wrapper), make_population(), make_context()
    for _ in range(2):
        made = wrapper.vary(population, make_structure(), ROWS, context)
        for _ in range(2):
            observe(population, mk.Replacements([], []), made, context)
    assert part.told == [([0, 1, 2], [0, 1, 2])] * 2


def test_a_part_sees_only_the_replacements_of_its_own_children():
    seen, population = [], make_population()
    children = mk.Offspring(np.zeros((4, 3)), [0, 1, 2, 3])
    pairs = mk.Replacements([7, 8, 9], [3, 0, 1])
    mk.hooks.observe_part(
        lambda *step: seen.extend(step), np.array([-1, 5, -1, 2]), population, pairs, children, None
    )
    assert (seen[1].slot.tolist(), seen[1].child.tolist()) == ([7, 9], [1, 0])
    assert (seen[2].index.tolist(), seen[2].parent.tolist()) == ([5, 2], [1, 3])


Pair = namedtuple("Pair", "weight part")


@pytest.mark.parametrize(
    ("hold", "reach"),
    [
        (lambda part: [part], lambda held: held[0]),
        (lambda part: {"a": part}, lambda held: held["a"]),
        (lambda part: deque([part]), lambda held: held[0]),
        (lambda part: [Pair(1, part)], lambda held: held[0].part),
        (lambda part: ({"a": (part,)},), lambda held: held[0]["a"][0]),
    ],
)
def test_a_part_that_the_wrapper_made_may_be_held_in_containers(hold, reach):
    class Holds:
        def __init__(self):
            self.part = Notes()
            self.held = hold(self.part)

        def vary(self, *arguments):
            assert reach(self.held) is self.part
            return reach(self.held).vary(*arguments)

    assert run(problem(), overrides={"variation": Holds}).diagnostics == {"told": 60}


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


def test_the_part_is_untouched_and_the_wrapper_sees_it_as_before():
    part = mk.variation.Swarm()
    before, wrapper = dict(vars(part)), Combines(part, Notes(), None)
    mk.hooks.observer(wrapper)
    assert vars(part).keys() == before.keys() and mk.hooks.parts(wrapper)[0] is part
    assert isinstance(wrapper.first, mk.variation.Swarm) and wrapper.first == part
    assert repr(wrapper.first) == repr(part) and wrapper.second in {mk.hooks.parts(wrapper)[1]}
    wrapper.first.inertia = 0.5
    assert part.inertia == 0.5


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


def test_a_part_with_its_own_deepcopy_keeps_signing_in_a_copy():
    class Copies(Notes):
        def __deepcopy__(self, memo):
            return Copies(self.value)

    wrapper = Combines(Copies(), Notes(), lambda a, b: b.join(a))
    observe = mk.hooks.observer(wrapper)
    wrapper, observe = copy.deepcopy((wrapper, observe))
    made = wrapper.vary(make_population(), make_structure(), ROWS, make_context())
    observe(make_population(), mk.Replacements([], []), made, make_context())
    assert wrapper.first.told == [([0, 1], [0, 1])]


def test_a_list_that_holds_itself_is_no_obstacle():
    loop = []
    loop.append(loop)
    wrapper = Combines(Notes(), Notes(), lambda a, b: a.join(b))
    vars(wrapper)["loop"] = loop
    assert told(wrapper) == [[([0, 1], [5, 6])], [([0, 1, 2], [5, 6, 7])]]


def test_a_wrapper_is_given_a_part_that_does_not_observe_as_it_is():
    class Checks(TakesTurns):
        def diagnostics(self):
            return {"plain": type(self.variations[0]) is mk.variation.DE}

    result = run(problem(), overrides={"variation": {"use": Checks, "variations": ["de"]}})
    assert result.diagnostics == {"plain": 1}
