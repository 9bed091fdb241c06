from collections import deque, namedtuple

import pytest

import moea_kit as mk
from moea_kit.selection import Crowding, Decomposition


class Holds:
    def __init__(self, **attributes):
        vars(self).update(attributes)

    def select(self, population, offspring, context):
        raise NotImplementedError


def test_parts_are_the_components_held_directly_each_once():
    a, b, c = Crowding(), mk.variation.DE(), mk.learners.NoLearning()
    half_a_learner = type("Starts", (), {"start": print})()
    wrapper = Holds(one=a, listed=[b, 3, a], named={"c": c}, kind=Crowding, other=half_a_learner)
    wrapper.itself = wrapper
    assert [id(part) for part in mk.hooks.parts(wrapper)] == [id(a), id(b), id(c)]


def test_a_hook_is_taken_from_the_outermost_parts_that_have_it():
    wrapper = Holds(a=Holds(hook=1, inner=Holds(hook=2)), b=Holds(inner=Holds(hook=3)))
    wrapper.b.outer = wrapper
    assert mk.hooks.find(wrapper, "hook") == [1, 3]
    assert mk.hooks.observer(wrapper) is None


def test_diagnostics_number_a_repeated_name_unless_a_wrapper_passed_it_on():
    def reports(numbers, **parts):
        return Holds(diagnostics=lambda: numbers, **parts)

    wrapper = reports(
        {"a": 1}, first=reports({"a": 1, "b": 2}), rest=[reports({"b": 2}), reports({"b": 3})]
    )
    wrapper.first.outer = wrapper
    assert mk.hooks.diagnostics(wrapper) == {"a": 1, "b": 2, "b (2)": 2, "b (3)": 3}


def test_rows_follow_weights_if_it_says_so_or_all_its_selections_do():
    follows, cyclic = mk.hooks.rows_follow_weights, Holds(a=Decomposition(), b=mk.variation.DE())
    cyclic.inner = Holds(outer=cyclic, a=Decomposition())
    assert follows(cyclic)
    assert not follows(Holds()) and not follows(Holds(a=Decomposition(), b=Crowding()))
    assert not follows(Holds(a=Decomposition(), rows_follow_weights=False))


@pytest.mark.parametrize(
    "hold",
    [
        lambda a, b: [(a, 0.3), (b, 0.7)],
        lambda a, b: {"first": {"part": a}, "second": [[b]]},
        lambda a, b: {a: 0.3, b: 0.7},
        lambda a, b: deque([namedtuple("Entry", "part")(a), b]),
    ],
)
def test_parts_are_found_in_any_nest_of_containers(hold):
    a, b, loop = Holds(), Holds(), []
    loop.append(loop)
    assert mk.hooks.parts(Holds(held=hold(a, b), loop=loop)) == [a, b]


@pytest.mark.parametrize("numbers", [None, [1], {"a": "many"}, {"a": [1, 2]}])
def test_diagnostics_that_are_not_numbers_are_named(numbers):
    with pytest.raises(mk.ComponentError, match=r"Holds\.diagnostics returned"):
        mk.hooks.diagnostics(Holds(diagnostics=lambda: numbers))
